//! `auto` against brute force.

use gg_lp::tree::{Node, Solver};
use gg_lp::{Instance, Stock, Stop};

use super::branching::BranchingRule;
use super::state::SearchState;
use super::state::Technique;
use super::tree::Prover;
use crate::Stage;
use crate::engine::testing::{
    assert_shown, assert_valid, brute_force, gap_job, planted_triplets, rng, tight_job,
    tiny_stock_job, uniform_job,
};
use crate::engine::{self, Outcome, Request};

fn solve(instance: &Instance, threads: usize) -> Outcome {
    let request = Request { threads: Some(threads), ..Request::default() };
    engine::solve(instance, &request, &Stop::never()).unwrap()
}

/// The cost and the bound that the tree reaches with no help from any other stage. Its proof checks.
fn tree_alone(instance: &Instance, rule: BranchingRule) -> (u128, u128) {
    let (solver, stop) = (Solver::new(&Request::default().backend).unwrap(), Stop::never());
    let request = Request { wants_proof: true, ..Request::default() };
    let mut state = SearchState::new(instance, solver, &request, 0, &stop);
    let mut prover = Prover::new(Node::root(instance, []), rule);
    while !state.is_settled() {
        assert!(prover.step(&mut state).unwrap(), "the tree gave up on {instance:?}");
    }
    assert_shown(instance, &state.shown);
    (state.best_cost, state.bound)
}

/// Checks that `auto`, and the tree alone, find and prove what brute force does. Returns the
/// optimum, and whether the certificate falls short of it.
fn agrees(instance: &Instance) -> (Option<u128>, bool) {
    let (outcome, best) = (solve(instance, 1), brute_force(instance));
    assert_valid(instance, &outcome.packing);
    let cost = outcome.packing.is_complete(instance).then(|| outcome.packing.cost(instance));
    assert_eq!((cost, outcome.lower_bound(instance)), (best, best), "{instance:?}");
    let expected = best.unwrap_or(u128::MAX);
    assert_eq!(tree_alone(instance, BranchingRule::Balanced), (expected, expected), "{instance:?}");
    (best, outcome.certified_bound(instance) != best)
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
        let (bins, rule) = (
            10 + seed / 3,
            if seed % 2 == 0 { BranchingRule::Balanced } else { BranchingRule::Largest },
        );
        let instance = planted_triplets(bins, &mut rng(seed));
        assert_eq!(tree_alone(&instance, rule), (bins.into(), bins.into()), "seed {seed}");
    }
}

#[test]
fn several_stocks_agree_with_brute_force() {
    let (mut searched, mut infeasible) = (0, 0);
    for seed in 0..3000 {
        let instance = tiny_stock_job(&mut rng(seed));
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
