//! Taking one candidate for each group, within the quantities.

use std::collections::VecDeque;

use super::member::{Candidate, Score};
use super::{Coupling, Query};
use crate::Stop;
use crate::engine::Failure;

/// The groups that are offered the spare bins at once. It is fixed, and not the number of threads,
/// because it changes the plan.
const BATCH: usize = 8;
/// The most pairs of candidates that one exchange looks at: some hundredths of a second.
const EXCHANGE_WORK: usize = 5_000_000;

impl Coupling<'_> {
    /// Rounds a fractional selection. Groups take their heaviest candidate, the surest first, and
    /// those that were split or find it gone plan anew with what is left.
    pub(super) fn round(&mut self, weights: &[Vec<f64>], stop: &Stop) -> Result<(), Failure> {
        /// A candidate with this weight is the LP's whole choice.
        const WHOLE: f64 = 0.999;
        let heaviest = |(at, weights): (usize, &Vec<f64>)| {
            let best = weights.iter().zip(0..).max_by(|a, b| a.0.total_cmp(b.0));
            best.map_or((0.0, at, 0), |(&weight, number)| (weight, at, number))
        };
        let mut order: Vec<(f64, usize, usize)> =
            weights.iter().enumerate().map(heaviest).collect();
        order.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (mut selection, mut left) = (vec![0; self.len()], self.quantities.clone());
        let mut split = Vec::new();
        for (weight, at, number) in order {
            let fits = self.candidate(at, number).fits(&left);
            selection[at] = if fits { number } else { self.best_within(at, &left) };
            self.candidate(at, selection[at]).take(&mut left);
            split.extend((!fits || weight < WHOLE).then_some(at));
        }
        let selection = self.sweep(selection, &split, stop)?;
        self.offer(self.exchanged(selection));
        Ok(())
    }

    /// Lets each of `members` plan with its own bins and all spare ones, and take what is better.
    pub(super) fn sweep(
        &mut self,
        mut selection: Vec<usize>,
        members: &[usize],
        stop: &Stop,
    ) -> Result<Vec<usize>, Failure> {
        let Some(mut left) = self.spare(&selection) else { return Ok(selection) };
        let mut waiting = VecDeque::from(members.to_vec());
        while !waiting.is_empty() && !stop.reached() {
            let batch: Vec<usize> = waiting.drain(..BATCH.min(waiting.len())).collect();
            let query = |at: usize| {
                let mut quota = left.clone();
                self.candidate(at, selection[at]).release(&mut quota);
                (at, quota)
            };
            let queries: Vec<Query> = batch.into_iter().map(query).collect();
            let replies = self.cheapest(&queries, stop)?;
            for (&(at, _), reply) in queries.iter().zip(replies) {
                self.candidate(at, selection[at]).release(&mut left);
                selection[at] = self.best_within(at, &left);
                let (taken, found) =
                    (self.candidate(at, selection[at]), self.candidate(at, reply.candidate));
                // Another of the batch took bins that the better plan needs.
                waiting.extend((found.score < taken.score).then_some(at));
                taken.take(&mut left);
            }
        }
        Ok(selection)
    }

    /// Betters the best selection among the known candidates.
    pub(super) fn exchange(&mut self) {
        self.offer(self.exchanged(self.best.clone()));
    }

    /// Moves groups to better candidates, alone or with one other group that makes room.
    fn exchanged(&self, mut selection: Vec<usize>) -> Vec<usize> {
        let Some(mut left) = self.spare(&selection) else { return selection };
        let (mut work, mut has_moved) = (0, true);
        while std::mem::take(&mut has_moved) {
            for at in 0..self.len() {
                let held = self.candidate(at, selection[at]);
                held.release(&mut left);
                selection[at] = self.best_within(at, &left);
                if let Some((own, other, theirs)) =
                    self.best_trade(at, &selection, &mut left, &mut work)
                {
                    self.candidate(other, selection[other]).release(&mut left);
                    self.candidate(other, theirs).take(&mut left);
                    (selection[at], selection[other], has_moved) = (own, theirs, true);
                }
                has_moved |= self.candidate(at, selection[at]).score < held.score;
                self.candidate(at, selection[at]).take(&mut left);
            }
        }
        selection
    }

    /// A better candidate for the member `at`, whose bins count as `left`, and another member with
    /// the candidate that makes room for it at a smaller loss.
    fn best_trade(
        &self,
        at: usize,
        selection: &[usize],
        left: &mut [u64],
        work: &mut usize,
    ) -> Option<(usize, usize, usize)> {
        let held = self.candidate(at, selection[at]).score;
        // The best trade so far, with the pair's scores after it and before it.
        let mut best: Option<(_, Score, Score)> = None;
        for (own, wanted) in self.members[at].candidates.iter().enumerate() {
            if wanted.score >= held || *work > EXCHANGE_WORK {
                continue;
            }
            let Some(&(lacking, _)) =
                wanted.usage.iter().find(|&&(stock, bins)| bins > left[stock])
            else {
                continue;
            };
            *work += self.len();
            for (other, &chosen) in selection.iter().enumerate() {
                let given_up = self.candidate(other, chosen);
                if other == at || given_up.bins_of(lacking) == 0 {
                    continue;
                }
                given_up.release(left);
                if wanted.fits(left) {
                    wanted.take(left);
                    *work += self.members[other].candidates.len();
                    let theirs = self.best_within(other, left);
                    wanted.release(left);
                    let after = wanted.score + self.candidate(other, theirs).score;
                    let before = held + given_up.score;
                    let (best_after, best_before) =
                        best.map(|best| (best.1, best.2)).unwrap_or_default();
                    if after + best_before < before + best_after {
                        best = Some(((own, other, theirs), after, before));
                    }
                }
                given_up.take(left);
            }
        }
        best.map(|best| best.0)
    }

    /// The member's best candidate that fits `quota`; of equals, the one that takes least.
    pub(super) fn best_within(&self, member: usize, quota: &[u64]) -> usize {
        let bins = |candidate: &Candidate| candidate.usage.iter().map(|entry| entry.1).sum::<u64>();
        let fitting =
            self.members[member].candidates.iter().zip(0..).filter(|(c, _)| c.fits(quota));
        fitting.min_by_key(|(c, _)| (c.score, bins(c))).map_or(0, |(_, number)| number)
    }
}
