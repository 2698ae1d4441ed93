//! Strong branching: solving both sides of a few pairs before choosing one.
//!
//! It makes a node many times as dear, so it is for trees that have proved large.

use gg_lp::tree::Node;

use super::dominance::dominant_bins;
use super::state::SearchState;
use crate::engine::Failure;

/// A side counts as gaining this share of a step of the cost more, so that the other still matters
/// where it gains nothing.
const LEAST_GAIN: f64 = 1e-3;

/// The first of `pairs` that has a side with no plan, or else the one whose sides raise the LP of `node`
/// most, by the product of their gains.
pub(super) fn best_pair(
    node: &Node,
    pairs: &[(usize, usize)],
    state: &mut SearchState,
) -> Result<Option<(usize, usize)>, Failure> {
    if pairs.len() < 2 {
        return Ok(pairs.first().copied());
    }
    let mut node = node.clone();
    state.solve(&mut node, None)?;
    let (value, least) = (node.value(), LEAST_GAIN * node.cost_step() as f64);
    let mut best = (0.0, None);
    for &(a, b) in pairs {
        let mut score = 1.0;
        for side in [Node::join, Node::separate] {
            let Some(raised) = optimum(side(&node, a, b), state)? else { return Ok(Some((a, b))) };
            score *= (raised - value).max(0.0) + least;
        }
        if score > best.0 {
            best = (score, Some((a, b)));
        }
    }
    Ok(best.1)
}

/// The LP's value as the tree would find it; `None` if that closes `node`.
fn optimum(mut node: Node, state: &mut SearchState) -> Result<Option<f64>, Failure> {
    let (bins, work) = dominant_bins(state.instance, &node);
    state.count_work(work);
    if !bins.is_empty() {
        node = node.fix(&bins);
    }
    state.solve(&mut node, None)?;
    Ok((!node.is_pruned()).then(|| node.value()))
}

#[cfg(test)]
mod tests {
    use gg_lp::Stop;
    use gg_lp::tree::Solver;

    use super::*;
    use crate::engine::Request;
    use crate::engine::search::branching::Affinities;
    use crate::engine::testing::{rng, uniform_job};

    #[test]
    fn it_chooses_as_solving_each_side_from_nothing_does() {
        let mut later = 0;
        for seed in 0..40 {
            let (instance, request) =
                (uniform_job(1000, 200..500, 15, 1, &mut rng(seed)), Request::default());
            let (solver, stop) = (Solver::new(&request.backend).unwrap(), Stop::never());
            let state = &mut SearchState::new(&instance, solver, &request, 0, &stop);
            let mut fresh = Node::root(&instance, []);
            fresh.forbid_exchanges();
            let mut node = fresh.clone();
            state.solve(&mut node, None).unwrap();
            let pairs: Vec<_> =
                Affinities::of(&node).pairs().iter().map(|entry| entry.0).take(6).collect();
            let chosen = best_pair(&node, &pairs, state).unwrap().unwrap();

            let mut score = |(a, b)| {
                let sides = [fresh.join(a, b), fresh.separate(a, b)];
                let gains = sides.map(|side| optimum(side, state).unwrap().unwrap() - node.value());
                (gains[0] + LEAST_GAIN) * (gains[1] + LEAST_GAIN)
            };
            let best = pairs.iter().map(|&pair| score(pair)).fold(0.0, f64::max);
            assert!(score(chosen) > 0.99 * best, "seed {seed}");
            later += u32::from(chosen != pairs[0]);
        }
        assert!(later > 10, "only {later}");
    }
}
