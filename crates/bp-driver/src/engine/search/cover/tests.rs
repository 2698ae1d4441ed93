//! The listing and the beliefs against plain enumeration, and the search on planted plans.

use gg_lp::Stop;
use gg_lp::tree::Solver;
use rand::RngExt;

use super::beliefs::Partial;
use super::*;
use crate::engine::Request;
use crate::engine::testing::{assert_valid, planted_triplets, rng};

#[test]
fn the_list_has_the_patterns_that_all_counts_give() {
    let mut total = 0;
    for seed in 0..300 {
        let rng = &mut rng(seed);
        let mut items: Vec<(u64, u16)> =
            (0..6).map(|_| (rng.random_range(5..35), rng.random_range(1..4))).collect();
        items.sort_unstable_by(|a, b| b.cmp(a));
        let (slots, spare) = (rng.random_range(2..=SLOTS), rng.random_range(0..4));
        let list = List::new(&items, (60, slots), (3, spare), &mut 0).unwrap();
        let mut listed: Vec<Vec<u16>> = list.patterns.iter().map(|p| p.pieces().to_vec()).collect();
        let all = (0..4096).filter_map(|code: usize| {
            let count = |item: usize| code >> (2 * item) & 3;
            let pieces: Vec<u16> = (0..6).flat_map(|item| vec![item as u16; count(item)]).collect();
            let load: u64 = pieces.iter().map(|&item| items[usize::from(item)].0).sum();
            let is_wanted = (0..6).all(|item| count(item) <= items[item].1.into());
            (is_wanted && pieces.len() <= slots && (60 - spare..=60).contains(&load))
                .then_some(pieces)
        });
        let mut all: Vec<_> = all.collect();
        all.sort();
        listed.sort();
        assert_eq!(listed, all, "seed {seed}");
        total += all.len();
    }
    assert!(total > 500, "only {total}");
}

#[test]
fn without_cycles_the_promise_is_the_weight_of_all_covers() {
    // The patterns are 60 + 30 + 10, 60 + 23 + 17 and 49 + 34 + 17: a chain.
    let items = [60, 49, 34, 30, 23, 17, 10].map(|size| (size, 1));
    let mut list = List::new(&items, (100, 3), (2, 0), &mut 0).unwrap();
    assert_eq!(list.patterns.len(), 3);
    list.loose = vec![0.5; items.len()];
    let covers = (0..8).filter_map(|chosen: usize| {
        let patterns = (0..3).filter(|at| chosen >> at & 1 == 1).map(|at| &list.patterns[at]);
        let mut pieces: Vec<u16> = patterns.flat_map(|pattern| pattern.pieces().to_vec()).collect();
        pieces.sort_unstable();
        pieces.is_sorted_by(|a, b| a < b).then(|| 0.5f32.powi((7 - pieces.len()) as i32))
    });
    let weight: f32 = covers.sum();
    let mut partial = Partial::new(&list);
    partial.propagate(&list, 50, &mut Vec::new());
    assert!((partial.promise - weight.ln()).abs() < 1e-3, "{} {weight}", partial.promise);
}

#[test]
fn covers_alone_find_planted_plans() {
    for seed in 0..10 {
        let (instance, request) = (planted_triplets(30, &mut rng(seed)), Request::default());
        let (solver, stop) = (Solver::new(&request.backend).unwrap(), Stop::never());
        let mut state = SearchState::new(&instance, solver, &request, 0, &stop);
        let mut covers = Covers::new(Node::root(&instance, []));
        assert!(Covers::may_apply(&instance));
        while state.best_cost > 30 {
            assert!(covers.step(&mut state).unwrap(), "seed {seed}");
        }
        assert_valid(&instance, &state.best);
    }
}
