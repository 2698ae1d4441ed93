//! `auto` against brute force.

use gg_lp::{Instance, Stock, Stop};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use crate::engine::testing::{assert_valid, rng, uniform_job};
use crate::engine::{self, Outcome};
use crate::{Options, Stage};

fn solve(instance: &Instance, threads: usize) -> Outcome {
    let options = Options { time_limit: None, threads: Some(threads), ..Options::default() };
    engine::run(instance, &options, &Stop::never()).unwrap()
}

/// The least cost, by trying each piece in each open bin and in a new bin of each stock.
fn brute_force(instance: &Instance) -> Option<u128> {
    struct Trial<'a> {
        instance: &'a Instance,
        /// The room and the free slots of each open bin.
        bins: Vec<(u64, u64)>,
        used: Vec<u64>,
        best: Option<u128>,
    }
    fn place(trial: &mut Trial, sizes: &[u64], cost: u128) {
        if trial.best.is_some_and(|best| cost >= best) {
            return;
        }
        let Some((&size, rest)) = sizes.split_first() else { return trial.best = Some(cost) };
        for bin in 0..trial.bins.len() {
            let (room, slots) = trial.bins[bin];
            if room >= size && slots > 0 && !trial.bins[..bin].contains(&(room, slots)) {
                trial.bins[bin] = (room - size, slots - 1);
                place(trial, rest, cost);
                trial.bins[bin] = (room, slots);
            }
        }
        for (index, stock) in trial.instance.stocks().iter().enumerate() {
            if stock.capacity >= size && stock.quantity != Some(trial.used[index]) {
                trial.used[index] += 1;
                trial.bins.push((
                    stock.capacity - size,
                    trial.instance.max_items().unwrap_or(u64::MAX) - 1,
                ));
                place(trial, rest, cost + u128::from(stock.cost));
                trial.bins.pop();
                trial.used[index] -= 1;
            }
        }
    }
    let sizes: Vec<u64> =
        instance.items().iter().flat_map(|item| vec![item.size; item.demand as usize]).collect();
    let mut trial =
        Trial { instance, bins: Vec::new(), used: vec![0; instance.stocks().len()], best: None };
    place(&mut trial, &sizes, 0);
    trial.best
}

/// Checks that `auto` finds and proves what brute force does. Returns whether that took a search.
fn agrees(instance: &Instance) -> bool {
    let (outcome, best) = (solve(instance, 1), brute_force(instance));
    assert_valid(instance, &outcome.packing);
    let cost = outcome.packing.is_complete(instance).then(|| outcome.packing.cost(instance));
    assert_eq!((cost, outcome.lower_bound(instance)), (best, best), "{instance:?}");
    outcome.certified_bound(instance) != best
}

/// Pieces that fill a few bins exactly, and are then nudged: the LP is tight and the plan is hard.
fn tight_job(rng: &mut ChaCha8Rng) -> Instance {
    let capacity = rng.random_range(30..300);
    let mut sizes = Vec::new();
    for _ in 0..rng.random_range(2..6) {
        let first = rng.random_range(capacity / 4..capacity * 3 / 5);
        let second = rng.random_range((capacity - first) / 3..(capacity - first) * 2 / 3);
        sizes.extend([first, second, capacity - first - second]);
    }
    for _ in 0..3 {
        let (from, to) = (rng.random_range(0..sizes.len()), rng.random_range(0..sizes.len()));
        sizes[from] -= 1;
        sizes[to] += 1;
    }
    Instance::new(capacity, sizes.into_iter().map(|size| (size, 1))).unwrap()
}

/// Instances whose optimum is above the rounded-up LP. The first is by Rietz, Scheithauer and Terno.
fn gap_jobs() -> Vec<Instance> {
    let jobs: [(u64, &[(u64, u64)]); 2] =
        [(132, &[(44, 2), (33, 3), (12, 6)]), (30, &[(15, 3), (10, 5), (6, 9)])];
    jobs.into_iter()
        .map(|(capacity, items)| Instance::new(capacity, items.iter().copied()).unwrap())
        .collect()
}

#[test]
fn one_stock_agrees_with_brute_force() {
    for seed in 0..4000 {
        let rng = &mut rng(seed);
        agrees(&tight_job(rng));
    }
}

#[test]
fn search_proves_optima_above_the_rounded_up_lp() {
    let proved = gap_jobs().iter().filter(|instance| agrees(instance)).count();
    assert!(proved > 0, "{proved}");
}

#[test]
fn several_stocks_agree_with_brute_force() {
    let (mut searched, mut infeasible) = (0, 0);
    for seed in 0..3000 {
        let rng = &mut rng(seed);
        let stock = |rng: &mut ChaCha8Rng| {
            let capacity = rng.random_range(20..100);
            let cost = if rng.random_bool(0.5) { capacity } else { rng.random_range(0..100) };
            Stock::new(capacity, cost, rng.random_bool(0.6).then(|| rng.random_range(0..4)))
        };
        let stocks: Vec<Stock> = (0..rng.random_range(1..5)).map(|_| stock(rng)).collect();
        let widest = stocks.iter().map(|stock| stock.capacity).max().unwrap();
        let items: Vec<_> = (0..rng.random_range(1..6))
            .map(|_| (rng.random_range(3..=widest * 2 / 3), rng.random_range(1..4)))
            .collect();
        let max_items = rng.random_bool(0.3).then(|| rng.random_range(1..5));
        let instance = Instance::with_stocks(stocks, items, max_items).unwrap();
        searched += u32::from(agrees(&instance));
        infeasible += u32::from(brute_force(&instance).is_none());
    }
    assert!(searched > 300 && infeasible > 100, "{searched} searched, {infeasible} infeasible");
}

#[test]
fn the_plan_does_not_depend_on_the_threads() {
    let mut late = 0;
    for seed in 0..12 {
        let rng = &mut rng(seed);
        let triplets = (0..40).flat_map(|_| {
            let (first, second) = (rng.random_range(380..490), rng.random_range(250..255));
            [(first, 1), (second, 1), (1000 - first - second, 1)]
        });
        let planted = Instance::new(1000, triplets.collect::<Vec<_>>()).unwrap();
        for instance in [planted, uniform_job(1000, 150..500, 90, 1, rng)] {
            let (alone, together) = (solve(&instance, 1), solve(&instance, 2));
            assert!(alone.is_optimal(&instance));
            assert_eq!((&alone.packing, alone.found_by), (&together.packing, together.found_by));
            late +=
                u32::from(matches!(alone.found_by, Stage::Repair | Stage::Diving | Stage::Search));
        }
    }
    assert!(late > 0, "no job reached the search");
}
