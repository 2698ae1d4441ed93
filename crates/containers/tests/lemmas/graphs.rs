//! Observation 1, and Lemmas 9 and 11.

use containers::PackingGraph;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use crate::{flow, random};

type Sides = (Vec<(u64, u64)>, Vec<(u64, f64)>);

fn sides(rng: &mut ChaCha8Rng) -> Sides {
    let left =
        (0..rng.random_range(0..9)).map(|_| (rng.random_range(1..20), rng.random_range(0..4)));
    let left = left.collect();
    let slot = |rng: &mut ChaCha8Rng| (rng.random_range(1..20), rng.random_range(0.0..3.0));
    (left, (0..rng.random_range(0..9)).map(|_| slot(rng)).collect())
}

#[test]
fn observation_1_the_greedy_assignment_is_optimal() {
    for seed in 0..1000 {
        let (left, right) = sides(&mut random::rng(seed));
        let graph = PackingGraph::new(left.clone(), right.clone()).unwrap();
        let mut unpacked: Vec<f64> = left.iter().map(|node| node.1 as f64).collect();
        let mut room: Vec<f64> = right.iter().map(|node| node.1).collect();
        for edge in graph.assignment() {
            assert!(left[edge.left].0 <= right[edge.right].0 && edge.amount > 0.0, "seed {seed}");
            unpacked[edge.left] -= edge.amount;
            room[edge.right] -= edge.amount;
        }
        assert!(unpacked.iter().chain(&room).all(|&rest| rest > -1e-9), "seed {seed}");
        let size: f64 = left.iter().zip(unpacked).map(|(node, rest)| node.0 as f64 * rest).sum();
        assert!((size - flow::deficiency(&graph)).abs() < 1e-8, "seed {seed}");
        assert!((size - graph.deficiency()).abs() < 1e-8, "seed {seed}");
    }
}

#[test]
fn lemma_9_lost_slots_cost_at_most_their_size() {
    for seed in 0..500 {
        let rng = &mut random::rng(seed);
        let (left, mut right) = sides(rng);
        let before = flow::deficiency(&PackingGraph::new(left.clone(), right.clone()).unwrap());
        let (sigma, mut lost) = (rng.random_range(1..20), 0.0);
        for slot in right.iter_mut().filter(|slot| slot.0 <= sigma) {
            if rng.random_bool(0.5) {
                lost += slot.1;
                slot.0 = rng.random_range(0..=slot.0);
            }
        }
        let after = PackingGraph::new(left, right).unwrap().deficiency();
        assert!(after <= before + sigma as f64 * lost + 1e-8, "seed {seed}");
    }
}

#[test]
fn lemma_11_red_is_whole_and_packed_and_blue_loses_one_slot_at_most() {
    for seed in 0..1000 {
        let rng = &mut random::rng(seed);
        let (left, right) = sides(rng);
        let sigma = rng.random_range(1..20);
        let share = |&(size, slots): &(u64, f64)| {
            if size <= sigma { slots * rng.random_range(0.0..1.0) } else { 0.0 }
        };
        let shares: Vec<f64> = right.iter().map(share).collect();
        let graph = PackingGraph::new(left.clone(), right).unwrap();
        let parts = graph.decompose(&shares).unwrap();

        for ((red, blue), &(_, count)) in parts.red.left().iter().zip(parts.blue.left()).zip(&left)
        {
            assert_eq!(red.multiplicity + blue.multiplicity, count as f64, "seed {seed}");
            assert!(
                red.multiplicity.fract() == 0.0 && red.multiplicity.min(blue.multiplicity) >= 0.0
            );
        }
        assert!(flow::deficiency(&parts.red) < 1e-7, "seed {seed}");
        let limit = flow::deficiency(&graph) + sigma as f64;
        assert!(flow::deficiency(&parts.blue) <= limit + 1e-8, "seed {seed}");
    }
}
