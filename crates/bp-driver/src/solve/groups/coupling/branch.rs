//! Branch and bound on the groups' quotas.
//!
//! A node limits some quotas from above or below. It lets each group plan with all that the
//! others' lower limits leave, so the sum of their bounds is a bound. If the plans together take too
//! much of a stock, one group either has a smaller quota of it, or has more set aside for it.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::sync::Arc;

use super::{Coupling, Query, selection, terms};
use crate::Stop;
use crate::engine::Failure;
use crate::solve::proof::{Step, Term};

/// Bounds the memory.
const MOST_NODES: usize = 200_000;
/// A turn visits one node for this much of its work for an instance.
const NODE_WORK: u64 = 16_000;

/// The last decision on the way to a node.
#[derive(Clone, Copy)]
struct Decision {
    parent: Option<usize>,
    member: usize,
    stock: usize,
    /// The least and the most bins of the quota.
    range: (u64, u64),
}

/// What a proof needs of a node.
struct Visit {
    /// The sum of its members' bounds, and those.
    bound: Option<u128>,
    terms: Vec<Arc<Term>>,
    /// The first of its two decisions, if it has any.
    first_child: usize,
}

/// For each member and stock, the range of its quota.
type Ranges = Vec<Vec<(u64, u64)>>;

impl Coupling<'_> {
    /// Searches the node with the lowest bound first, until all are within `allowance` of the best.
    pub(super) fn branch(&mut self, allowance: u128, stop: &Stop) -> Result<(), Failure> {
        let Some(root) = self.bound else { return Ok(()) };
        let most_nodes = MOST_NODES.min((self.turn.work() / NODE_WORK).0 as usize);
        let mut decisions: Vec<Decision> = Vec::new();
        let mut open = BinaryHeap::from([(Reverse(root), None)]);
        // The lowest bound of the leaves, which the engine may not have settled.
        let mut floor = None::<u128>;
        let (mut visits, mut visited) = (0usize, BTreeMap::new());
        while let Some(&(Reverse(inherited), node)) = open.peek() {
            let is_near = self.standing().cost.is_some_and(|cost| cost <= inherited + allowance);
            if is_near || stop.reached() || decisions.len() >= most_nodes {
                break;
            }
            open.pop();
            let ranges = self.ranges(&decisions, node);
            let replies = self.cheapest(&self.quotas(&ranges), stop)?;
            let bound: Option<u128> = replies.iter().map(|reply| reply.bound).sum();
            if self.task.wants_proof {
                visited.insert(
                    node,
                    Visit { bound, terms: terms(&replies), first_child: decisions.len() },
                );
            }
            let Some(bound) = bound.map(|bound| bound.max(inherited)) else { continue };
            let selection = selection(&replies);
            match self.split(&selection, &ranges, node) {
                Some(children) => {
                    for child in children {
                        open.push((Reverse(bound), Some(decisions.len())));
                        decisions.push(child);
                    }
                }
                None => {
                    self.offer(selection);
                    floor = Some(floor.map_or(bound, |floor| floor.min(bound)));
                }
            }
            visits += 1;
            if visits.is_power_of_two() {
                self.exchange();
            }
        }
        self.exchange();
        let lowest = open.peek().map(|&(Reverse(bound), _)| bound);
        let bound = lowest.into_iter().chain(floor).chain(self.standing().cost).min();
        self.raise_bound(bound, |coupling| coupling.steps(&decisions, visited));
        Ok(())
    }

    /// The tree down to the nodes that reach the bound. As that is above the root's inherited one, the
    /// way to each leaf has such a node.
    fn steps(
        &self,
        decisions: &[Decision],
        mut visited: BTreeMap<Option<usize>, Visit>,
    ) -> Vec<Step> {
        let (mut steps, mut waiting) = (Vec::new(), vec![None]);
        while let Some(visit) = waiting.pop().and_then(|node| visited.remove(&node)) {
            if visit.bound.is_none_or(|own| self.bound.is_some_and(|bound| own >= bound)) {
                steps.push(Step::sum(visit.terms));
            } else {
                let Decision { member, stock, range: (_, most), .. } = decisions[visit.first_child];
                let (part, stock) = (self.members[member].group, self.stocks[stock].place);
                steps.push(Step::Quota { part, stock, most });
                waiting.extend([Some(visit.first_child + 1), Some(visit.first_child)]);
            }
        }
        steps
    }

    fn ranges(&self, decisions: &[Decision], node: Option<usize>) -> Ranges {
        let mut ranges =
            vec![self.quantities.iter().map(|&bins| (0, bins)).collect::<Vec<_>>(); self.len()];
        for at in std::iter::successors(node, |&at| decisions[at].parent) {
            let Decision { member, stock, range: (least, most), .. } = decisions[at];
            let range = &mut ranges[member][stock];
            *range = (range.0.max(least), range.1.min(most));
        }
        ranges
    }

    /// The most that each member can have.
    fn quotas(&self, ranges: &Ranges) -> Vec<Query> {
        let mut free = self.quantities.clone();
        for own in ranges {
            free.iter_mut().zip(own).for_each(|(free, range)| *free -= range.0);
        }
        let quota = |own: &Vec<(u64, u64)>| {
            own.iter().zip(&free).map(|(&(least, most), free)| most.min(least + free)).collect()
        };
        ranges.iter().map(quota).enumerate().collect()
    }

    /// Two branches that both rule out `selection`; `None` if it keeps within the quantities.
    fn split(
        &self,
        selection: &[usize],
        ranges: &Ranges,
        parent: Option<usize>,
    ) -> Option<[Decision; 2]> {
        let taken = |member: usize, stock| self.candidate(member, selection[member]).bins_of(stock);
        let overdrawn = (0..self.stocks.len()).filter_map(|stock| {
            let total: u64 = (0..self.len()).map(|member| taken(member, stock)).sum();
            (total > self.quantities[stock]).then(|| (stock, total - self.quantities[stock]))
        });
        // The longest stock matters most.
        let (stock, excess) =
            overdrawn.max_by(|a, b| self.stocks[a.0].length.total_cmp(&self.stocks[b.0].length))?;
        let beyond = |member: usize| taken(member, stock).saturating_sub(ranges[member][stock].0);
        let member = (0..self.len()).max_by_key(|&member| beyond(member))?;
        let most = taken(member, stock) - excess.min(beyond(member)).div_ceil(2);
        Some([(0, most), (most + 1, u64::MAX)].map(|range| Decision {
            parent,
            member,
            stock,
            range,
        }))
    }
}
