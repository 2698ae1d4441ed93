use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use containers::Family;
use gg_lp::Stock;
use rand::RngExt;

use super::*;
use crate::engine::testing::{assert_valid, plain_job, rng, stock_job};

type Solution = Vec<(Pattern, f64)>;

fn lp(instance: &Instance) -> Solution {
    gg_lp::solve(instance, &gg_lp::Options::default(), &Stop::never()).unwrap().patterns
}

fn ceiling(solution: &Solution) -> u64 {
    (solution.iter().map(|(_, value)| value).sum::<f64>() - 1e-6).ceil() as u64
}

/// Rounds under the audit, and checks the packing.
fn audited(instance: &Instance, solution: &Solution, constants: &Constants, seed: u64) -> Rounded {
    let rounded = round(instance, solution, constants, true, seed, &Stop::never());
    let rounded = rounded.unwrap_or_else(|failure| panic!("seed {seed}: {failure}"));
    assert_valid(instance, &rounded.packing);
    assert!(
        rounded.rounds.iter().all(|round| 2 * round.fractional_after <= round.fractional_before)
    );
    rounded
}

/// `(size, demand)` pairs for bins of 1000.
fn items(seed: u64, count: usize, sizes: std::ops::Range<u64>, most: u64) -> Vec<(u64, u64)> {
    let mut rng = rng(seed);
    (0..count).map(|_| (rng.random_range(sizes.clone()), rng.random_range(1..=most))).collect()
}

/// Many random patterns, and demands that they nearly meet. No LP gives so many so quickly.
fn planted(seed: u64, patterns: usize, sizes: &[u64]) -> (Instance, Solution) {
    let mut rng = rng(seed);
    let mut covered = vec![1.0; sizes.len()];
    let mut pattern = |_| {
        let (mut room, mut pieces, value) = (1000, Vec::new(), rng.random_range(0.05..0.95));
        for item in (0..40).map(|_| rng.random_range(0..sizes.len())) {
            if sizes[item] <= room {
                room -= sizes[item];
                covered[item] += value;
                pieces.push((item, 1));
            }
        }
        (Pattern::new(0, pieces), value)
    };
    let solution = (0..patterns).map(&mut pattern).collect();
    let items = sizes.iter().zip(covered).map(|(&size, covered)| (size, covered as u64));
    (Instance::new(1000, items).unwrap(), solution)
}

/// The example of docs/algorithm.md.
#[test]
fn the_worked_example_packs_into_three_bins() {
    let instance = Instance::new(100, [(60, 1), (50, 1), (40, 1), (30, 3), (20, 3)]).unwrap();
    let solution = [
        (vec![(0, 1), (2, 1)], 0.5),
        (vec![(0, 1), (4, 2)], 0.5),
        (vec![(1, 2)], 0.5),
        (vec![(2, 1), (3, 2)], 0.5),
        (vec![(3, 2), (4, 2)], 1.0),
    ];
    let solution = solution.map(|(items, value)| (Pattern::new(0, items), value)).to_vec();
    let mut stage = start(&instance, &solution).unwrap();
    stage.split();
    let incidences = stage.rebuild(&Constants::practical(), |_, _| ()).unwrap();
    let family = Family::new(&incidences, &[0.5; 4], 1, &Constants::practical()).unwrap();
    let rows: Vec<_> = family.intervals.into_iter().map(|interval| interval.rows).collect();
    assert_eq!(rows, [0..2, 2..4]);

    stage.set_values(&[1.0, 0.0, 1.0, 0.0]).unwrap();
    assert_eq!((stage.deficiency(), stage.unpack().leftover), (0.2, vec![0, 0, 0, 0, 1]));
    let bins =
        |seed| audited(&instance, &solution, &Constants::practical(), seed).packing.bin_count();
    assert_eq!((0..8).map(bins).collect::<Vec<_>>(), [3; 8]);
}

#[test]
fn practical_ends_within_one_bin_of_the_lp() {
    for seed in 0..12 {
        let sizes = if seed % 2 == 0 { 251..500 } else { 20..700 };
        let instance = Instance::new(1000, items(seed, 120, sizes, 3)).unwrap();
        let solution = lp(&instance);
        let rounded = audited(&instance, &solution, &Constants::practical(), seed);
        assert!(rounded.packing.bin_count() <= ceiling(&solution) + 1, "seed {seed}");
    }
}

#[test]
fn practical_glues_and_uses_levels_on_small_items() {
    for seed in 0..4 {
        let instance = Instance::new(1000, items(seed, 120, 8..125, 10)).unwrap();
        let solution = lp(&instance);
        let rounded = audited(&instance, &solution, &Constants::practical(), seed);
        let first = &rounded.rounds[0];
        assert!(first.glued > 0 && first.shadows > 0 && first.levels > 0, "seed {seed}: {first:?}");
        assert!(rounded.packing.bin_count() <= ceiling(&solution) + 1, "seed {seed}");
    }
}

#[test]
fn paper_halves_with_one_walk_and_holds_every_prefix() {
    let (instance, solution) = planted(1, 2500, &[400, 330, 260, 190, 140, 60, 30]);
    let rounded = audited(&instance, &solution, &Constants::paper(), 1);
    assert!(rounded.rounds[0].intervals >= 3);
    assert!(rounded.rounds.iter().all(|round| round.walks == 1 && round.entropy <= 1.0 / 16.0));
    let checks = rounded.audit.unwrap().checks;
    let prefixes: Vec<_> =
        checks.iter().filter(|check| check.name.starts_with("Lemma 17")).collect();
    assert!(!prefixes.is_empty() && prefixes.iter().all(|check| check.limit == 0.0));
}

#[test]
fn any_valid_constants_pass_the_audit() {
    let mut levels = 0;
    for seed in 0..60 {
        let mut rng = rng(seed);
        let mut constants = if seed % 2 == 0 { Constants::paper() } else { Constants::practical() };
        constants.small_from = rng.random_range(2..7);
        constants.glue_exponent = rng.random_range(1.0 / f64::from(constants.small_from)..1.0);
        constants.large_group_weight = rng.random_bool(0.5).then(|| rng.random_range(0.01..4.0));
        constants.small_group_weight = rng.random_range(0.01..4.0);
        constants.group_exponent = rng.random_range(0.0..1.0);
        constants.interval_weight = rng.random_range(0.1..30.0);
        constants.interval_exponent = rng.random_range(1.0..1.3);
        constants.lambda_per_level = rng.random_range(0.0..3_f64).powi(2);
        constants.entropy_share = rng.random_range(0.02..0.95);
        constants.patterns_per_class = rng.random_range(0.0..3.0);
        let sizes: Vec<u64> = (1..50).rev().map(|step| step * step / 8 + step).collect();
        let (instance, solution) = planted(seed, 120, &sizes);
        let rounds = audited(&instance, &solution, &constants, seed).rounds;
        levels += rounds.iter().filter(|round| round.levels > 0).count();
    }
    assert!(levels > 10, "only {levels} rounds had levels");
}

#[test]
fn invalid_constants_are_refused() {
    let mut constants = Constants::practical();
    constants.entropy_share = 2.0;
    let instance = Instance::new(10, [(3, 1)]).unwrap();
    let failure = round(&instance, &[], &constants, false, 0, &Stop::never()).unwrap_err();
    assert!(matches!(failure, Failure::Constants(_)));
}

#[test]
fn any_solution_gives_exactly_the_demand_within_stock_and_item_limits() {
    for seed in 0..600 {
        let mut rng = rng(seed);
        let instance = if seed % 2 == 0 { plain_job(&mut rng) } else { stock_job(&mut rng) };
        let mut solution = lp(&instance);
        for (_, value) in solution.iter_mut().filter(|_| seed % 3 > 0) {
            let spoilt = [0.0, -1e-9, f64::NAN, *value - 1e-6, *value * 0.7, *value + 2.3, 1e30];
            *value = spoilt[rng.random_range(0..spoilt.len())];
        }
        audited(&instance, &solution, &Constants::practical(), seed);
        audited(&instance, &solution, &Constants::paper(), seed);
    }
}

#[test]
fn the_walk_keeps_each_stocks_count() {
    let stocks =
        vec![Stock::new(1000, 10, None), Stock::new(800, 6, Some(11)), Stock::new(650, 4, Some(9))];
    for seed in 0..6 {
        let instance =
            Instance::with_stocks(stocks.clone(), items(seed, 90, 30..480, 3), None).unwrap();
        let solution = lp(&instance);
        let cost = |(pattern, value): &(Pattern, f64)| stocks[pattern.stock()].cost as f64 * value;
        let rounded = audited(&instance, &solution, &Constants::practical(), seed);
        assert!(rounded.rounds.len() >= 2 && rounded.packing.is_complete(&instance));
        assert!(
            rounded.packing.cost(&instance) as f64 <= solution.iter().map(cost).sum::<f64>() + 20.0
        );
    }
}

#[test]
fn gluing_runs_only_where_the_item_limit_cannot_bind() {
    let items = items(3, 120, 8..300, 10);
    for (limit, glues) in [(8, false), (125, true)] {
        let stocks = vec![Stock::new(1000, 1, None)];
        let instance = Instance::with_stocks(stocks, items.clone(), Some(limit)).unwrap();
        let solution = lp(&instance);
        let rounded = audited(&instance, &solution, &Constants::practical(), 0);
        assert_eq!(rounded.rounds.iter().any(|round| round.glued > 0), glues);
        assert!(rounded.packing.bin_count() <= ceiling(&solution) + 1);
    }
}

#[test]
fn counts_of_a_trillion_and_bins_of_a_billion_pieces_work() {
    let capacity = 4_000_000_000;
    let mut rng = rng(5);
    let sizes = (0..60).map(|step| (1.44_f64.powi(step) as u64) + step as u64);
    let items: Vec<_> = sizes.map(|size| (size, rng.random_range(1..1_000_000_000_000))).collect();
    let instance = Instance::new(capacity, items).unwrap();
    let alone = |(position, item): (usize, &gg_lp::Item)| {
        let pieces = capacity / item.size;
        (Pattern::new(0, [(position, pieces)]), item.demand as f64 / pieces as f64)
    };
    let solution: Solution = instance.items().iter().enumerate().map(alone).collect();
    let rounded = audited(&instance, &solution, &Constants::practical(), 0);
    assert!(rounded.rounds[0].shadows > 1_000_000_000);
    assert!(rounded.packing.bin_count() <= ceiling(&solution) + 3);
}

#[test]
fn a_seed_gives_one_packing_with_or_without_the_audit() {
    let (instance, solution) = planted(2, 80, &[450, 380, 310, 270, 150, 55, 20]);
    let run = |audit, seed| {
        round(&instance, &solution, &Constants::practical(), audit, seed, &Stop::never()).unwrap()
    };
    assert_eq!(run(true, 7).packing, run(false, 7).packing);
    assert_ne!(run(false, 7).packing, run(false, 8).packing);
    assert!(run(false, 7).audit.is_none());
}

#[test]
fn a_stop_ends_with_a_complete_packing() {
    let (instance, solution) = planted(3, 80, &[450, 380, 310, 270, 150, 55, 20]);
    let stop = Stop::never().or_when(Arc::new(AtomicBool::new(true)));
    let rounded = round(&instance, &solution, &Constants::practical(), true, 0, &stop).unwrap();
    assert!(rounded.rounds.is_empty() && rounded.packing.is_complete(&instance));
    assert_eq!(rounded.shortfall, Some(Shortfall::Stopped));
    assert_valid(&instance, &rounded.packing);
}

#[test]
fn a_leftover_displaces_smaller_pieces_until_all_fit() {
    let instance =
        Instance::new(100, [(60, 1), (50, 1), (45, 1), (40, 1), (35, 1), (65, 1)]).unwrap();
    let bin = |sizes: &[u64]| {
        (Pattern::new(0, sizes.iter().map(|&size| (instance.position(size).unwrap(), 1))), 1)
    };
    let mut packing = Packing { bins: vec![bin(&[50, 40]), bin(&[60, 35]), bin(&[65])] };
    let leftover = packing.missing(&instance);
    trade::trade(&instance, &mut packing, &leftover);
    assert_eq!(packing.bins, [bin(&[50, 45]), bin(&[60, 40]), bin(&[65, 35])]);
}

#[test]
fn a_walk_that_fails_is_reported_and_fails_the_audit() {
    let (instance, solution) = planted(3, 80, &[450, 380, 310, 270, 150, 55, 20]);
    let (constants, stop) = (Constants::practical(), Stop::never());
    let run = |audit| {
        let mut rounding =
            Rounding::new(&instance, &solution, &constants, audit, 0, &stop).unwrap();
        rounding.walk_options = rounding.walk_options.attempts(0);
        rounding.run()
    };
    let (rounded, mut log) = (run(false).unwrap(), Log::default());
    assert_valid(&instance, &rounded.packing);
    rounded.warn(&mut log);
    let warnings: Vec<_> = log.warnings.iter().map(ToString::to_string).collect();
    let error = "option `attempts` must be at least 1";
    assert_eq!(warnings, [format!("a walk failed: {error}; the rounding ended greedily")]);
    assert!(run(true).unwrap_err().to_string().contains(error));
}
