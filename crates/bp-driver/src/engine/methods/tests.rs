use std::time::Duration;

use gg_lp::{Certificate, Instance, Stock, Stop};

use super::scale;
use crate::engine::testing::{assert_valid, plain_job, rng, stock_job, uniform_job};
use crate::engine::{self, Outcome, Request, greedy};
use crate::{Constants, Method, Stage};

const LP_METHODS: [(Method, Stage); 4] = [
    (Method::HobergRothvoss, Stage::HobergRothvoss),
    (Method::KarmarkarKarp, Stage::KarmarkarKarp),
    (Method::FloorBfd, Stage::FloorBfd),
    (Method::RandomRounding, Stage::RandomRounding),
];

/// No clock stops these runs.
fn solve(instance: &Instance, request: &Request) -> Outcome {
    let outcome = engine::solve(instance, request, &Stop::never()).unwrap();
    assert_valid(instance, &outcome.packing);
    if outcome.packing.is_complete(instance) {
        assert!(outcome.lower_bound(instance).unwrap() <= outcome.packing.cost(instance));
    }
    outcome
}

fn with(method: Method) -> Request {
    Request {
        method,
        lp_sizes: engine::lp_sizes_within(Some(Duration::from_secs(10))),
        ..Request::default()
    }
}

/// A request under which the LP takes no more than 200 sizes.
fn hurried(method: Method) -> Request {
    Request { lp_sizes: engine::lp_sizes_within(Some(Duration::from_millis(1))), ..with(method) }
}

/// Checks a certificate of one stock by a table over the capacity.
fn assert_holds(instance: &Instance, certificate: &Certificate) {
    let mut best = vec![0; instance.capacity() as usize + 1];
    for (item, price) in instance.items().iter().zip(&certificate.prices) {
        for _ in 0..item.demand.min(instance.capacity() / item.size) {
            for room in (item.size as usize..best.len()).rev() {
                best[room] = best[room].max(best[room - item.size as usize] + price);
            }
        }
    }
    assert!(best[best.len() - 1] <= certificate.max_pattern_price[0]);
}

#[test]
fn every_method_packs_every_kind_of_job_under_its_own_name() {
    let mut rng = rng(1);
    for case in 0..300 {
        let instance = if case % 2 == 0 { plain_job(&mut rng) } else { stock_job(&mut rng) };
        let constants = if case % 3 == 0 { Constants::paper() } else { Constants::practical() };
        for (method, stage) in LP_METHODS {
            let outcome = solve(&instance, &Request { constants, ..with(method) });
            assert_eq!(outcome.found_by, stage);
        }
    }
}

#[test]
fn the_lp_bound_is_that_of_the_true_sizes_whatever_was_grouped() {
    let instance = uniform_job(1000, 251..500, 120, 1, &mut rng(2));
    let exact = solve(&instance, &with(Method::FloorBfd)).lp_bound.unwrap();
    let paper = Request { constants: Constants::paper(), ..with(Method::HobergRothvoss) };
    for request in [paper, with(Method::KarmarkarKarp)] {
        assert!((solve(&instance, &request).lp_bound.unwrap() - exact).abs() < 1e-4);
    }
}

#[test]
fn the_lp_methods_beat_greedy_packing_on_huge_counts() {
    let instance = uniform_job(1000, 251..500, 60, 1_000_000_000_000, &mut rng(3));
    for (method, _) in LP_METHODS {
        let outcome = solve(&instance, &with(method));
        let above = outcome.packing.cost(&instance) - outcome.lower_bound(&instance).unwrap();
        assert!(above < 100_000, "{method:?} is {above} bins above its bound");
    }
}

#[test]
fn too_many_sizes_are_grouped_and_the_bound_holds_for_the_true_ones() {
    let instance = uniform_job(30_011, 7503..15_005, 3000, 1, &mut rng(4));
    let request = hurried(Method::HobergRothvoss);
    assert!(scale::applies(&instance, &request));
    let outcome = solve(&instance, &request);
    assert_holds(&instance, outcome.certificate.as_ref().unwrap());
    let bound = outcome.lower_bound(&instance).unwrap() as f64;
    assert_eq!(outcome.lp_bound.map(f64::ceil), Some(bound));
    assert!(outcome.packing.bin_count() as f64 <= 1.01 * bound);
    assert!(greedy::bfd(&instance).bin_count() as f64 >= 1.05 * bound);
}

#[test]
fn later_levels_and_finer_passes_close_in_on_the_bound() {
    for (range, count) in [(100_001..500_000, 1), (250_001..500_000, 9)] {
        let instance = uniform_job(1_000_000, range, 9000, count, &mut rng(8));
        let request = Request {
            lp_sizes: engine::lp_sizes_within(Some(Duration::from_millis(400))),
            ..Request::default()
        };
        assert!(!scale::is_within_reach(&instance, &request));
        let mut outcome = Outcome::start(&instance, &request, Stage::Bfd, greedy::bfd);
        scale::improve(&instance, &request, &Stop::never(), &mut outcome).unwrap();
        assert_valid(&instance, &outcome.packing);
        let gap = outcome.packing.cost(&instance) - outcome.lower_bound(&instance).unwrap();
        assert!(gap <= 2 + u128::from(count) / 2, "{gap} bins with {count} pieces of each size");
    }
}

#[test]
fn frequent_sizes_among_rare_ones_keep_their_exact_fits() {
    let rare = uniform_job(100_000, 15_000..60_000, 1500, 1, &mut rng(9));
    let rare = rare.items().iter().map(|item| (item.size, item.demand));
    let frequent = [(33_333, 300_000), (50_001, 100_000), (49_999, 100_000)];
    let instance = Instance::new(100_000, rare.chain(frequent)).unwrap();
    let outcome = solve(&instance, &hurried(Method::HobergRothvoss));
    assert!(outcome.packing.cost(&instance) <= outcome.lower_bound(&instance).unwrap() + 12);
}

#[test]
fn an_lp_that_starts_from_its_halves_has_the_same_value() {
    let instance = uniform_job(12_000, 3800..6800, 6000, 1000, &mut rng(10));
    assert!(instance.items().len() > 2400);
    let outcome =
        solve(&instance, &Request { method: Method::HobergRothvoss, ..Request::default() });
    assert_holds(&instance, outcome.certificate.as_ref().unwrap());
    assert!(outcome.packing.cost(&instance) <= outcome.lower_bound(&instance).unwrap() + 2);
}

#[test]
fn rounding_sizes_down_does_not_take_the_lp_bound_below_the_volume() {
    let instance = uniform_job(5000, 1..2500, 600, 1, &mut rng(7));
    let outcome = solve(&instance, &hurried(Method::HobergRothvoss));
    assert!(outcome.lp_bound.unwrap() >= Certificate::volume(&instance).value(&instance));
}

#[test]
fn grouping_respects_stocks_and_the_item_limit() {
    let items = uniform_job(100_000, 1..60_000, 700, 3, &mut rng(5));
    let items = || items.items().iter().map(|item| (item.size, item.demand));
    let short = Stock::new(70_001, 60, Some(300));
    for (quantity, max_items) in [(None, None), (None, Some(3)), (Some(100), None)] {
        let stocks = vec![Stock::new(100_000, 100, quantity), short, Stock::new(2, 0, None)];
        let instance = Instance::with_stocks(stocks, items(), max_items).unwrap();
        for (method, _) in LP_METHODS {
            let outcome = solve(&instance, &hurried(method));
            assert_eq!(outcome.packing.is_complete(&instance), quantity.is_none());
        }
    }
}

#[test]
fn a_run_that_is_stopped_at_once_does_not_claim_the_rounding() {
    let instance = uniform_job(1000, 251..500, 400, 1, &mut rng(6));
    let stop = Stop::never().or_at(std::time::Instant::now());
    for method in [Method::HobergRothvoss, Method::KarmarkarKarp] {
        let outcome = engine::solve(&instance, &with(method), &stop).unwrap();
        assert_valid(&instance, &outcome.packing);
        assert!(matches!(outcome.found_by, Stage::Ffd | Stage::FloorBfd));
    }
}

#[test]
fn an_item_limit_is_a_bound_of_its_own() {
    let instance = Instance::with_stocks(vec![Stock::new(100, 1, None)], [(1, 10)], Some(3));
    let instance = instance.unwrap();
    let outcome = solve(&instance, &with(Method::Bfd));
    assert_eq!(outcome.lower_bound(&instance), Some(4));
    assert!(outcome.is_optimal(&instance));
}
