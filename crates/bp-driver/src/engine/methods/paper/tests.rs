use std::time::{Duration, Instant};

use gg_lp::Stock;
use rand::RngExt;

use super::*;
use crate::Stage;
use crate::engine::restrict::with_items;
use crate::engine::testing::{assert_valid, rng, uniform_job};
use crate::engine::{self, Outcome};

fn paper() -> Request {
    let (method, constants) = (Method::HobergRothvoss, Constants::paper());
    Request { method, constants, audit: true, ..Request::default() }
}

/// The bins above the bound, of a run that the theorem must cover.
fn gap(instance: &Instance, request: &Request) -> u64 {
    let outcome = engine::solve(instance, request, &Stop::never()).unwrap();
    assert_valid(instance, &outcome.packing);
    let (bins, guarantee) = (outcome.packing.bin_count(), outcome.guarantee.as_ref().unwrap());
    let most = guarantee.most_bins.unwrap_or_else(|| panic!("{guarantee}"));
    assert!(guarantee.holds && bins <= most);

    // The closed form of docs/algorithm.md.
    let lp = outcome.lp_bound.unwrap();
    let depth = instance.items().last().map_or(0, |item| (instance.capacity() / item.size).ilog2());
    assert!(most as f64 <= lp + (768.0 * f64::from(depth + 1) + 21.0) * lp.max(1.0).log2() + 56.0);

    let last = outcome.audit.as_ref().unwrap().checks.last().unwrap();
    assert_eq!(
        (&*last.name, last.value, last.limit),
        ("Theorem 2: bins", bins as f64, most as f64)
    );
    bins - outcome.lower_bound(instance).unwrap() as u64
}

/// What the audit says of a run on `reduced` in place of the reduction of Appendix A.
fn breaches(instance: &Instance, reduced: &Instance) -> String {
    let mut outcome = Outcome::new(Packing::default(), Stage::Ffd);
    let mut run = LpMethod { instance, request: &paper(), outcome: &mut outcome };
    let result = run.round_reduced(reduced, Rounder::HobergRothvoss, &Stop::never());
    result.err().map(|failure| failure.to_string()).unwrap_or_default()
}

/// Every piece rounded up to the largest of its group.
fn rounded_up(instance: &Instance, volume: u128) -> Instance {
    let groups = geometric::groups(instance.items(), volume).into_iter();
    with_items(instance, groups.map(|group| (group.largest, group.pieces * group.repeats))).unwrap()
}

fn reason(instance: &Instance, request: &Request, stop: &Stop) -> String {
    let guarantee = engine::solve(instance, request, stop).unwrap().guarantee.unwrap();
    assert!(!guarantee.holds && guarantee.most_bins.is_none());
    guarantee.reason.unwrap()
}

#[test]
fn the_gap_does_not_grow_with_the_counts_whatever_the_time_limit() {
    // At this limit other constants would group the sizes.
    let request =
        Request { lp_sizes: engine::lp_sizes_within(Some(Duration::from_millis(1))), ..paper() };
    for count in [1, 1000, 1_000_000, 1_000_000_000] {
        let instance = uniform_job(10_000, 2501..5000, 260, count, &mut rng(1));
        assert!(gap(&instance, &request) <= 40, "{count} pieces of each");
    }
}

#[test]
fn the_theorem_covers_jobs_of_every_shape() {
    let mut rng = rng(2);
    for _ in 0..200 {
        let capacity = rng.random_range(2..3000);
        let item = |_| {
            let size = (capacity as f64).powf(rng.random_range(0.0..1.0)) as u64;
            (size, 10_u64.pow(rng.random_range(0..7)))
        };
        let sizes = capacity % 40;
        let instance = Instance::new(capacity, (0..sizes).map(item)).unwrap();
        gap(&instance, &paper());
    }
}

#[test]
fn tiny_pieces_are_not_rounded_up_to_a_large_one() {
    let instance = Instance::new(10_000, [(6000, 1), (1, 200_000_000)]).unwrap();
    assert_eq!(gap(&instance, &paper()), 0);
    let message = breaches(&instance, &rounded_up(&instance, 20_000));
    assert!(message.contains("LP not raised") && message.contains("Theorem 2"), "{message}");
}

#[test]
fn the_audit_fails_if_the_sizes_are_grouped_a_second_time() {
    let instance = uniform_job(10_000, 2501..5000, 200, 1_000_000, &mut rng(3));
    let reduced = geometric::appendix_a(&instance).unwrap();
    assert_eq!(breaches(&instance, &reduced), "");
    let message = breaches(&instance, &rounded_up(&reduced, reduced.volume() / 120));
    assert!(message.contains("LP not raised") && message.contains("Theorem 2"), "{message}");
}

#[test]
fn the_audit_catches_each_slip_in_appendix_a() {
    let instance = uniform_job(1000, 1..500, 300, 1, &mut rng(4));
    let large = geometric::large_items(&instance);
    let grouped = |items, bins: u128| geometric::grouped(&instance, items, bins * 1000).unwrap();
    let with_sand = Instance::new(1000, [(400, 100), (1, 9000)]).unwrap();
    let sand_kept = geometric::grouped(&with_sand, with_sand.items(), 2000).unwrap();
    for (name, instance, reduced) in [
        ("Appendix A: sizes", &instance, grouped(large, 1)),
        ("Appendix A: set aside", &instance, grouped(large, 20)),
        ("Appendix A: none small", &with_sand, sand_kept),
    ] {
        let message = breaches(instance, &reduced);
        assert!(message.contains(name), "{name}: {message}");
    }
}

#[test]
fn a_job_beyond_the_theorem_says_why() {
    let (long, short) = (Stock::new(100, 5, None), Stock::new(70, 3, None));
    for (stocks, max_items, expected) in [
        (vec![long, short], None, "there are several stocks"),
        (vec![Stock::new(100, 1, Some(900))], None, "the stock is limited"),
        (vec![long], Some(3), "there is an item limit"),
    ] {
        let instance = Instance::with_stocks(stocks, [(40, 50), (25, 70)], max_items).unwrap();
        assert_eq!(reason(&instance, &paper(), &Stop::never()), expected);
    }
}

#[test]
fn an_lp_that_is_cut_short_or_a_rounding_that_falls_short_is_not_covered() {
    let instance = uniform_job(10_000, 2501..5000, 100, 1_000_000, &mut rng(5));
    let solve = |max_rounds| {
        let mut request = gg_lp::Options::default();
        (request.unbounded_patterns, request.max_rounds) = (true, max_rounds);
        gg_lp::solve(&instance, &request, &Stop::never()).unwrap()
    };
    assert!(matches!(premises(&instance, &solve(Some(2)), None), Err(Uncovered::LpCutShort(_))));
    assert!(premises(&instance, &solve(None), None).is_ok());
    let idle = Shortfall::Idle { before: 90, after: 80 };
    let reason = premises(&instance, &solve(None), Some(idle)).unwrap_err().to_string();
    assert_eq!(reason, "the walks idled, and left 80 of 90 patterns fractional");
}

#[test]
fn every_run_with_the_papers_constants_has_a_verdict_and_no_other_run() {
    let instance = uniform_job(1000, 251..500, 50, 10, &mut rng(6));
    let now = Stop::never().or_at(Instant::now());
    assert_eq!(reason(&instance, &paper(), &now), "the LP was cut short before it had a solution");
    for method in [Method::Auto, Method::Bfd, Method::KarmarkarKarp, Method::FloorBfd] {
        let reason = reason(&instance, &Request { method, ..paper() }, &Stop::never());
        assert_eq!(reason, "it is for the method `hoberg-rothvoss` only");
    }
    let mut request = paper();
    request.constants.entropy_share = 0.5;
    assert_eq!(engine::solve(&instance, &request, &Stop::never()).unwrap().guarantee, None);
}
