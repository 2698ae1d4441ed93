//! Probing: joining many pairs at once, because the LP cannot do without any of them.
//!
//! Take the pairs that the LP solution keeps together, and add one row that denies them: not all share
//! a bin. If that closes the node, every plan joins them all. If not, the new solution shows which
//! pairs can be parted, and the others are tried again.
//!
//! A branch on one such pair would cost as much as the branch on all. And where a node's LP exceeds
//! its target by too little for floats, parting its firmest pairs still does so clearly.

use gg_lp::Status;
use gg_lp::tree::Node;

use super::branching::Affinities;
use super::state::SearchState;
use crate::engine::Failure;

/// A pair is tried if the LP keeps it together at least this much.
const LEAST_AFFINITY: f64 = 0.99;
/// A pair is given up once it is parted by this share of what the loosest one is. A low share takes
/// few LPs, and the pairs that it loses come again in the next probe.
const PARTED_SHARE: f64 = 0.01;

pub(super) struct Probe {
    /// The node in which the pairs are denied.
    pub node: Node,
    pub pairs: Vec<(usize, usize)>,
}

pub(super) enum Finding {
    Open(Probe),
    /// Every plan joins the pairs.
    Forced(Probe),
    Nothing,
}

impl Probe {
    /// A probe on the two largest pieces of the bins that the solved `node` is nearly sure of.
    pub fn new(node: &Node, affinities: &Affinities) -> Option<Self> {
        let demands: Vec<u64> = node.pieces().map(|piece| piece.1).collect();
        let (mut is_free, mut pairs) = (vec![true; demands.len()], Vec::new());
        for (pattern, _) in node.solution() {
            if let &[(a, _), (b, _), ..] = pattern.items()
                && is_free[a]
                && is_free[b]
                && demands[a].min(demands[b]) == 1
                && affinities.between(a, b) > LEAST_AFFINITY
            {
                (is_free[a], is_free[b]) = (false, false);
                pairs.push((a, b));
            }
        }
        (!pairs.is_empty()).then(|| Self { node: node.deny(&pairs), pairs })
    }

    /// Solves one LP.
    pub fn step(mut self, target: u128, state: &mut SearchState) -> Result<Finding, Failure> {
        match state.solve(&mut self.node, Some(target as f64))? {
            Status::Infeasible => return Ok(Finding::Forced(self)),
            Status::Stopped => return Ok(Finding::Nothing),
            _ => {}
        }
        let affinities = Affinities::of(&self.node);
        state.count_work(affinities.work());
        let parted = |&(a, b): &(usize, usize)| 1.0 - affinities.between(a, b);
        let most = self.pairs.iter().map(parted).fold(0.0, f64::max);
        self.pairs.retain(|pair| parted(pair) < PARTED_SHARE * most);
        if self.pairs.is_empty() || most <= 0.0 {
            return Ok(Finding::Nothing);
        }
        Ok(Finding::Open(Self { node: self.node.deny(&self.pairs), ..self }))
    }
}

#[cfg(test)]
mod tests {
    use gg_lp::tree::Solver;
    use gg_lp::{Instance, Stop};
    use rand::RngExt;

    use super::*;
    use crate::engine::Request;
    use crate::engine::testing::{brute_force, rng};

    /// Whether `sizes` go into the `rooms` with the first two apart, by trying every way.
    fn packs_apart(sizes: &[u64], rooms: &mut [u64]) -> bool {
        fn packs(sizes: &[u64], rooms: &mut [u64]) -> bool {
            let Some((&size, rest)) = sizes.split_first() else { return true };
            (0..rooms.len()).any(|bin| {
                let mut rooms = rooms.to_vec();
                rooms[bin].checked_sub(size).is_some_and(|room| {
                    rooms[bin] = room;
                    packs(rest, &mut rooms)
                })
            })
        }
        (rooms[0], rooms[1]) = (rooms[0] - sizes[0], rooms[1] - sizes[1]);
        packs(&sizes[2..], rooms)
    }

    #[test]
    fn no_plan_parts_a_forced_pair() {
        let (mut forced, mut in_vain) = (0, 0);
        for seed in 0..1000 {
            let rng = &mut rng(seed);
            let mut sizes: Vec<u64> = (0..10).map(|_| rng.random_range(150..600)).collect();
            sizes.sort_unstable_by(|a, b| b.cmp(a));
            sizes.dedup();
            let instance = Instance::new(1000, sizes.iter().map(|&size| (size, 1))).unwrap();
            let (target, request) = (brute_force(&instance).unwrap(), Request::default());
            let (solver, stop) = (Solver::new(&request.backend).unwrap(), Stop::never());
            let state = &mut SearchState::new(&instance, solver, &request, 0, &stop);
            let mut node = Node::root(&instance, []);
            node.forbid_exchanges();
            node.set_cutoff(target, true);
            state.solve(&mut node, None).unwrap();
            let mut next = Probe::new(&node, &Affinities::of(&node));
            while let Some(probe) = next.take() {
                match probe.step(target, state).unwrap() {
                    Finding::Open(probe) => next = Some(probe),
                    Finding::Nothing => in_vain += 1,
                    Finding::Forced(probe) => {
                        for (a, b) in probe.pairs {
                            let mut order = sizes.clone();
                            order.swap(0, a);
                            order.swap(1, b);
                            let rooms = &mut vec![1000; target as usize];
                            assert!(!packs_apart(&order, rooms), "seed {seed}");
                            forced += 1;
                        }
                    }
                }
            }
        }
        assert!(forced > 50 && in_vain > 50, "{forced} forced, {in_vain} in vain");
    }
}
