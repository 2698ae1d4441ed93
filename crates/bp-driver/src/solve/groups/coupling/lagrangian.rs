//! Pricing the shared stock: Dantzig-Wolfe decomposition, with whole plans as columns.
//!
//! Charge a toll `t ≥ 0` for each bin of a shared stock, and let every group plan as if it had
//! all of it. A selection that keeps within the quantities `q` pays at most `t·q` in tolls, so
//!
//! ```text
//! cost ≥ Σ (least charge of each group) - t·q.
//! ```
//!
//! With costs left out, a positive right side proves that there is no such selection. The tolls
//! come from an LP in floats, but the bound holds for any, and is worked out in integers.

use gg_lp::Instance;
use gg_lp::backend::Status;

use super::member::{Candidate, Member, Score, Tariff};
use super::{Coupling, Query, selection, terms};
use crate::engine::Failure;
use crate::solve::proof::Step;
use crate::{Method, Stop};

/// Each round asks about every group. Later ones gain little, as each adds a column for each group.
const ROUNDS: usize = 12;
/// A round that closes less than this share of the gap between the bound and the LP is idle. The
/// rest of that gap is mostly the engine's, which tolls cannot close.
const LEAST_PROGRESS: f64 = 0.05;
const MOST_IDLE_ROUNDS: u32 = 2;
/// Tolls are whole numbers on a scale where the dearest bin costs at least this.
const RESOLUTION: u64 = 1000;
/// In the LP, leaving a bin's worth of pieces over costs as much as this many of the dearest bin.
const PENALTY: f64 = 16.0;
/// The steps of polishing that gather a plan's waste in one bin: under a millisecond.
const GATHERING_STEPS: u64 = 200_000;
/// Of more groups than this, an even sample gives the tolls, as the LP is slow on many.
const MOST_IN_LP: usize = 600;
/// A weight in the LP's solution below this is noise.
const NOISE: f64 = 1e-6;

/// The best fractional selection among the candidates.
struct Mixture {
    /// For each member, the weight of each candidate.
    weights: Vec<Vec<f64>>,
    tolls: Vec<f64>,
    cost: f64,
    is_complete: bool,
}

impl Coupling<'_> {
    /// Raises the bound, and rounds each round's LP solution to a selection.
    pub(super) fn find_tolls(&mut self, allowance: u128, stop: &Stop) -> Result<(), Failure> {
        self.seed(stop)?;
        let mut tolls = self.tolls.clone().unwrap_or_else(|| self.first_tolls());
        let (mut highest, mut is_complete) = (f64::NEG_INFINITY, true);
        let (mut gap, mut idle) = (f64::INFINITY, 0);
        for _ in 0..ROUNDS {
            if self.standing().is_settled(allowance) || stop.reached() {
                break;
            }
            let known = self.candidate_count();
            let value = self.price(&tolls, true, stop)?;
            if value > highest {
                (highest, self.tolls) = (value, Some(tolls.clone()));
            }
            if !is_complete {
                self.price(&tolls, false, stop)?;
            }
            let is_stalled = self.candidate_count() == known;
            let Some(mixture) = self.mix(stop)? else { break };
            self.round(&mixture.weights, stop)?;
            is_complete = mixture.is_complete;
            let is_tight =
                self.bound.is_some_and(|bound| bound as f64 >= mixture.cost * (1.0 - NOISE));
            let narrower = mixture.cost - highest;
            idle += u32::from(is_complete && narrower > gap * (1.0 - LEAST_PROGRESS));
            gap = narrower;
            if is_tight || idle == MOST_IDLE_ROUNDS || (is_stalled && tolls == mixture.tolls) {
                break;
            }
            // The LP's tolls swing widely while it has few columns, so go only half way to them.
            tolls = match self.tolls.as_ref().filter(|_| is_complete && !is_stalled) {
                Some(best) => best.iter().zip(&mixture.tolls).map(|(a, b)| (a + b) / 2.0).collect(),
                None => mixture.tolls,
            };
        }
        self.tolls.get_or_insert(tolls);
        Ok(())
    }

    /// Finds plans without shared stock, which can always be selected together, and from them
    /// plans with one bin of it. Scarce offcuts are mostly best used so, and tolls find that slowly.
    fn seed(&mut self, stop: &Stop) -> Result<(), Failure> {
        let without = self.ask_everyone(vec![0; self.stocks.len()]);
        let replies = self.cheapest(&without, stop)?;
        let steps = (self.task.options.method == Method::Auto).then_some(GATHERING_STEPS);
        for (member, reply) in self.members.iter_mut().zip(replies) {
            member.vary(reply.candidate, steps.filter(|_| !stop.reached()), stop)?;
        }
        self.exchange();
        if let Some(mixture) = self.mix(stop)? {
            self.round(&mixture.weights, stop)?;
        }
        Ok(())
    }

    /// Tolls that make each shared stock as dear for its length as the last stock that the
    /// pieces' volume reaches, when the cheapest is used first.
    fn first_tolls(&self) -> Vec<f64> {
        let shared = self.stocks.iter().zip(&self.quantities);
        let mut offers: Vec<(f64, f64)> = shared
            .map(|(stock, &bins)| (stock.cost as f64 / stock.length, stock.length * bins as f64))
            .collect();
        let mut volume = 0.0;
        for member in &self.members {
            let own = member.candidates[0].score.missing as f64 / Score::STEPS;
            volume += own;
            let private =
                member.stocks.iter().zip(&member.model.stocks).filter(|s| s.0.1.is_none());
            let rates = private.map(|(&(cost, _), stock)| cost as f64 / stock.length.to_f64());
            offers.extend(rates.min_by(f64::total_cmp).map(|rate| (rate, own)));
        }
        offers.sort_by(|a, b| a.0.total_cmp(&b.0));
        let last = offers.iter().find(|(_, length)| {
            volume -= length;
            volume <= 0.0
        });
        let rate = last.or(offers.last()).map_or(0.0, |offer| offer.0);
        self.stocks.iter().map(|stock| (rate * stock.length - stock.cost as f64).max(0.0)).collect()
    }

    /// Asks every group for its plan under `tolls`, and returns the bound that they give.
    fn price(&mut self, tolls: &[f64], with_costs: bool, stop: &Stop) -> Result<f64, Failure> {
        let tariff = self.tariff(tolls, with_costs);
        let weight = tariff.weight;
        let replies = self.ask(&self.ask_everyone(self.quantities.clone()), &tariff, stop)?;

        let charged =
            replies.iter().try_fold(0u128, |sum, reply| Some(sum.saturating_add(reply.bound?)));
        let refund = tariff.refund(&self.quantities);
        let bound = match charged.map(|charged| charged.saturating_sub(refund)) {
            Some(rest) if with_costs => Some(rest.div_ceil(weight.into())),
            Some(0) => Some(0),
            _ => None,
        };
        self.raise_bound(bound, |coupling| {
            let tolls = coupling.tolls_by_place(&tariff);
            vec![Step::Sum { weight, terms: terms(&replies), tolls }]
        });
        self.offer(selection(&replies));
        Ok(charged.map_or(f64::INFINITY, |charged| {
            (charged as f64 - refund as f64) / weight.max(1) as f64
        }))
    }

    /// `tolls` in whole numbers.
    pub(super) fn tariff(&self, tolls: &[f64], with_costs: bool) -> Tariff {
        let fine = RESOLUTION.div_ceil(self.dearest);
        let (weight, scale) = match tolls.iter().copied().fold(0.0, f64::max) {
            _ if with_costs => (fine, fine as f64),
            highest => (0, RESOLUTION as f64 / highest.max(NOISE)),
        };
        let most = Instance::MAX_CAPACITY.saturating_sub(weight * self.dearest);
        let tolls = tolls.iter().map(|toll| ((toll * scale).round() as u64).min(most)).collect();
        Tariff { weight, tolls }
    }

    /// Solves the LP that mixes each group's candidates; `None` if the backend does not finish.
    fn mix(&self, stop: &Stop) -> Result<Option<Mixture>, Failure> {
        let (groups, dearest) = (self.len(), self.dearest as f64);
        let longest = self.stocks.iter().map(|stock| stock.length).fold(0.0, f64::max);
        let cost = |candidate: &Candidate| {
            let bins = candidate.score.missing as f64 / Score::STEPS / longest;
            // However little is left over, it takes a whole bin to mend.
            let penalty = if bins > 0.0 { PENALTY * (bins + 1.0) } else { 0.0 };
            candidate.score.cost as f64 / dearest + penalty
        };
        let sample = || self.members.iter().step_by(groups.div_ceil(MOST_IN_LP));
        let (rows, mut backend) = (sample().count(), self.task.options.backend.create()?);
        let limits =
            self.quantities.iter().map(|&bins| -(bins as f64) * (rows as f64 / groups as f64));
        backend.reset(&std::iter::repeat_n(1.0, rows).chain(limits).collect::<Vec<_>>());
        for (member, row) in sample().zip(0..) {
            for candidate in &member.candidates {
                let usage =
                    candidate.usage.iter().map(|&(at, bins)| ((rows + at) as u32, -(bins as f64)));
                let entries: Vec<_> = [(row, 1.0)].into_iter().chain(usage).collect();
                backend.add_column(cost(candidate), &entries);
            }
        }
        let solved =
            (backend.solve(stop) == Status::Optimal).then(|| backend.duals()[rows..].to_vec());
        let Some((duals, values)) = solved.and_then(|duals| Some((duals, backend.primal()?)))
        else {
            return Ok(None);
        };

        let charge = |candidate: &Candidate| {
            cost(candidate)
                + candidate.usage.iter().map(|&(at, bins)| duals[at] * bins as f64).sum::<f64>()
        };
        let refund: f64 =
            duals.iter().zip(&self.quantities).map(|(dual, &bins)| dual * bins as f64).sum();
        let tolls = duals.iter().map(|dual| (dual * dearest).max(0.0)).collect();
        let mut mixture =
            Mixture { weights: Vec::new(), tolls, cost: -refund * dearest, is_complete: true };
        let mut values = values.into_iter();
        for Member { candidates, .. } in &self.members {
            let least = candidates.iter().map(charge).fold(f64::INFINITY, f64::min);
            let weights: Vec<f64> = if rows == groups {
                values.by_ref().take(candidates.len()).collect()
            } else {
                // Each group splits itself evenly among the plans that the tolls make cheapest.
                let is_best = |candidate: &&Candidate| charge(candidate) <= least + NOISE;
                let share = 1.0 / candidates.iter().filter(is_best).count() as f64;
                candidates.iter().map(|own| if is_best(&own) { share } else { 0.0 }).collect()
            };
            let mut used = candidates.iter().zip(&weights).filter(|(_, weight)| **weight > NOISE);
            mixture.is_complete &= used.all(|(candidate, _)| candidate.score.missing == 0);
            mixture.cost += least * dearest;
            mixture.weights.push(weights);
        }
        Ok(Some(mixture))
    }

    fn ask_everyone(&self, quota: Vec<u64>) -> Vec<Query> {
        (0..self.len()).map(|at| (at, quota.clone())).collect()
    }

    fn candidate_count(&self) -> usize {
        self.members.iter().map(|member| member.candidates.len()).sum()
    }
}
