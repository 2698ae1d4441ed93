//! `auto` against brute force.

use gg_lp::tree::{Node, Solver};
use gg_lp::{Instance, Stock, Stop};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::branching::Taste;
use super::desk::Desk;
use super::lane::Technique;
use super::tree::Prover;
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

/// The cost and the bound that the tree reaches with no help from any other stage.
fn tree_alone(instance: &Instance, taste: Taste) -> (u128, u128) {
    let (solver, stop) = (Solver::new(&Options::default().backend).unwrap(), Stop::never());
    let mut desk = Desk::new(instance, solver, 0, 0, &stop);
    let mut prover = Prover::new(Node::root(instance, []), taste);
    while !desk.is_settled() {
        assert!(prover.step(&mut desk).unwrap(), "the tree gave up on {instance:?}");
    }
    (desk.best_cost, desk.bound)
}

/// Checks that `auto`, and the tree alone, find and prove what brute force does. Returns the
/// optimum, and whether the certificate falls short of it.
fn agrees(instance: &Instance) -> (Option<u128>, bool) {
    let (outcome, best) = (solve(instance, 1), brute_force(instance));
    assert_valid(instance, &outcome.packing);
    let cost = outcome.packing.is_complete(instance).then(|| outcome.packing.cost(instance));
    assert_eq!((cost, outcome.lower_bound(instance)), (best, best), "{instance:?}");
    let expected = best.unwrap_or(u128::MAX);
    assert_eq!(tree_alone(instance, Taste::Balanced), (expected, expected), "{instance:?}");
    (best, outcome.certified_bound(instance) != best)
}

/// `bins` bins of 1,000, each cut into three.
fn planted_triplets(bins: u64, rng: &mut ChaCha8Rng) -> Instance {
    let triplets = (0..bins).flat_map(|_| {
        let first = rng.random_range(380..490);
        let second = rng.random_range(250..=(1000 - first) / 2);
        [(first, 1), (second, 1), (1000 - first - second, 1)]
    });
    Instance::new(1000, triplets.collect::<Vec<_>>()).unwrap()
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

/// A variation on two instances whose optimum is above the rounded-up LP: the sizes are scaled up
/// and shortened a little, so that equal pieces differ and cuts apply.
fn gap_job(rng: &mut ChaCha8Rng) -> Instance {
    let jobs = [(132, [(44, 2), (33, 3), (12, 6)]), (30, [(15, 3), (10, 5), (6, 9)])];
    let (capacity, items) = jobs[usize::from(rng.random_bool(0.5))];
    let spread = rng.random_range(1..=if capacity == 30 { 2 } else { 6 });
    let sizes = items.into_iter().flat_map(|(size, count)| vec![size; count]);
    Instance::new(100 * capacity, sizes.map(|size| (100 * size - rng.random_range(0..spread), 1)))
        .unwrap()
}

#[test]
fn one_stock_agrees_with_brute_force() {
    for seed in 0..4000 {
        agrees(&tight_job(&mut rng(seed)));
    }
}

#[test]
fn search_proves_optima_above_the_rounded_up_lp() {
    let proved = (0..60).filter(|&seed| agrees(&gap_job(&mut rng(seed))).1).count();
    assert!(proved >= 20, "only {proved} jobs had a gap");
}

#[test]
fn the_tree_never_refutes_a_planted_plan() {
    for seed in 0..60 {
        let (bins, taste) =
            (10 + seed / 3, if seed % 2 == 0 { Taste::Balanced } else { Taste::Largest });
        let instance = planted_triplets(bins, &mut rng(seed));
        assert_eq!(tree_alone(&instance, taste), (bins.into(), bins.into()), "seed {seed}");
    }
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
        let (best, took_search) = agrees(&instance);
        searched += u32::from(took_search);
        infeasible += u32::from(best.is_none());
    }
    assert!(searched > 300 && infeasible > 100, "{searched} searched, {infeasible} infeasible");
}

#[test]
fn the_plan_does_not_depend_on_the_threads() {
    let mut late = 0;
    for seed in 0..12 {
        let rng = &mut rng(seed);
        let planted = planted_triplets(40, rng);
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

#[test]
fn one_long_bar_beats_two_that_are_cheaper_by_length() {
    let total = 20_000 * 20_001 / 2;
    let stocks = vec![Stock::new(total, 1000, None), Stock::new(total / 100 * 97, 900, None)];
    let instance = Instance::with_stocks(stocks, (1..=20_000).map(|size| (size, 1)), None).unwrap();
    assert_eq!(solve(&instance, 1).packing.cost(&instance), 1000);
}
