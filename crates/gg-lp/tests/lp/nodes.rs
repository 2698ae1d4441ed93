//! The bounds of nodes under each kind of decision, against brute force.

use gg_lp::tree::{Node, Request, Solver};
use gg_lp::{BackendChoice, Instance, Pattern, Stop};

use crate::jobs::{all_patterns, optimum, random_job};

fn solved(mut node: Node) -> Node {
    let mut solver = Solver::new(&BackendChoice::default()).unwrap();
    solver.solve(&mut node, &Request::default(), &Stop::never()).unwrap();
    node
}

fn plain_root(instance: &Instance) -> Node {
    let mut root = solved(Node::root(instance, []));
    root.forbid_exchanges();
    solved(root)
}

#[test]
fn no_decision_or_limit_cuts_off_an_optimal_plan() {
    for seed in 0..500 {
        let instance = random_job(seed);
        let patterns = all_patterns(&instance, false);
        let Some(best) = optimum(&instance, &patterns) else { continue };
        let mut root = plain_root(&instance);
        root.set_cutoff(best, true);
        let singles: Vec<usize> = (0..instance.items().len())
            .filter(|&item| instance.items()[item].demand == 1)
            .collect();
        root.add_cuts(singles.as_chunks::<3>().0);
        let root = solved(root);
        assert!(!root.is_pruned(), "seed {seed}");

        let (a, b) = (seed as usize / 2 % instance.items().len(), instance.items().len() - 1);
        let apart = |pattern: &Pattern| {
            if a == b { pattern.count(a) < 2 } else { pattern.count(a) * pattern.count(b) == 0 }
        };
        let (joined, separated) = (solved(root.join(a, b)), solved(root.separate(a, b)));
        let without: Vec<Pattern> =
            patterns.iter().filter(|pattern| apart(pattern)).cloned().collect();
        let open = if optimum(&instance, &without) == Some(best) { &separated } else { &joined };
        assert!(!open.is_pruned(), "seed {seed}");
        assert!(separated.solution().all(|entry| apart(entry.0)), "seed {seed}");

        let sides = [root.limit_stock(0, 0, Some(2)), root.limit_stock(0, 3, None)];
        assert!(sides.into_iter().any(|side| !solved(side).is_pruned()), "seed {seed}");
    }
}

#[test]
fn each_decision_can_raise_the_bound() {
    let instance = Instance::new(10, [(6, 1), (5, 2), (4, 1)]).unwrap();
    let root = plain_root(&instance);
    assert_eq!(root.bound(), 2);
    assert_eq!(solved(root.join(0, 2)).bound(), 2);
    assert_eq!(solved(root.join(1, 2)).bound(), 3);
    assert_eq!(solved(root.separate(1, 1)).bound(), 3);
    assert_eq!(solved(root.limit_stock(0, 4, None)).bound(), 4);
    assert_eq!(solved(root.limit_stock(0, 0, Some(1))).bound(), u128::MAX);

    let fixed = solved(root.fix(&[(Pattern::new(0, [(1, 1), (2, 1)]), 5)]));
    assert_eq!((fixed.fixed()[0].1, fixed.bound()), (1, 3));
}

#[test]
fn a_cut_closes_the_gap_of_three_pieces_that_fit_in_pairs() {
    let instance = Instance::new(100, [(42, 1), (41, 1), (40, 1)]).unwrap();
    let mut root = plain_root(&instance);
    assert!((root.value() - 1.5).abs() < 1e-6);
    assert_eq!(root.add_cuts(&[[2, 0, 1], [0, 0, 1], [0, 1, 9]]), 1);
    assert!((solved(root).raw_bound() - 2.0).abs() < 1e-5);
}
