//! One group of a coupling: its plans so far, and its instance under a quota and tolls.

use std::ops::Add;
use std::sync::Arc;

use bp_job::number::gcd;
use gg_lp::{Instance, Pattern, Stock};

use crate::engine::argument::Claim;
use crate::engine::{Failure, Log, Outcome, Packing, Work};
use crate::layers::{Task, polish};
use crate::solve::groups::schedule::Turn;
use crate::solve::groups::with_own_stock;
use crate::solve::model::Model;
use crate::solve::proof::Term;
use crate::{Stage, Stop};

pub(super) struct Member<'a> {
    /// The group's place in the job.
    pub group: usize,
    pub model: &'a Model<'a>,
    /// For each stock of the model, its cost and its place among the shared ones.
    pub stocks: Vec<(u64, Option<usize>)>,
    /// And its place in the job.
    pub places: Vec<usize>,
    /// Its plans so far. The first is empty, and so fits any quota.
    pub candidates: Vec<Candidate>,
    /// What the engine said of quotas at the true costs.
    pub answers: Vec<Answer>,
    /// All that is known of its charges, if the stocks are few enough to use that.
    pub claims: Vec<Arc<Term>>,
}

/// A plan for one group.
pub(super) struct Candidate {
    pub packing: Packing,
    pub found_by: Stage,
    pub score: Score,
    /// The shared stocks that it takes bins of, and how many.
    pub usage: Vec<(usize, u64)>,
}

/// Less is better, and a complete plan is better than any other.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Score {
    /// The length that is left over, rounded up to [`Score::STEPS`] steps in the user's unit.
    pub missing: u128,
    pub cost: u128,
}

/// What the engine says of a quota.
#[derive(Clone)]
pub(super) struct Reply {
    pub candidate: usize,
    /// No complete plan within the quota is charged less; `None` if there is none.
    pub bound: Option<u128>,
    /// The same for a proof, if one is wanted.
    pub term: Option<Arc<Term>>,
}

pub(super) struct Answer {
    /// The most bins of each shared stock.
    pub quota: Vec<u64>,
    pub reply: Reply,
    /// The turn in which it was asked. A later one may have more time or effort.
    pub turn: Turn,
}

/// What a bin is charged: `weight` times its cost, and the toll of a shared stock.
#[derive(Clone, PartialEq)]
pub(super) struct Tariff {
    pub weight: u64,
    pub tolls: Vec<u64>,
}

/// A group's instance with only some of its stock, at other costs.
pub(super) struct Restricted<'a> {
    whole: &'a Instance,
    pub instance: Instance,
    /// The model's stock for each of the instance's.
    stocks: Vec<usize>,
    /// The first this many items of the model fit none of them.
    dropped: usize,
    /// The charge for a cost of 1 in the instance.
    step: u64,
}

impl Score {
    /// Fine enough to rank partial plans, whatever step each group counts its lengths in.
    pub const STEPS: f64 = 1e6;
}

impl Add for Score {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { missing: self.missing + other.missing, cost: self.cost + other.cost }
    }
}

impl Candidate {
    pub fn fits(&self, quota: &[u64]) -> bool {
        self.usage.iter().all(|&(stock, bins)| bins <= quota[stock])
    }

    pub fn bins_of(&self, stock: usize) -> u64 {
        self.usage.iter().find(|entry| entry.0 == stock).map_or(0, |entry| entry.1)
    }

    /// Takes its bins out of those that are `left`, which it must fit.
    pub fn take(&self, left: &mut [u64]) {
        self.usage.iter().for_each(|&(stock, bins)| left[stock] -= bins);
    }

    pub fn release(&self, left: &mut [u64]) {
        self.usage.iter().for_each(|&(stock, bins)| left[stock] += bins);
    }
}

impl Tariff {
    pub fn true_costs(stocks: usize) -> Self {
        Self { weight: 1, tolls: vec![0; stocks] }
    }

    /// The tolls on these `bins`.
    pub fn refund(&self, bins: &[u64]) -> u128 {
        self.tolls.iter().zip(bins).map(|(&toll, &bins)| u128::from(toll) * u128::from(bins)).sum()
    }
}

impl<'a> Member<'a> {
    /// Keeps a plan, unless one as good takes the same bins, and returns that one's number.
    pub fn add(&mut self, packing: Packing, found_by: Stage) -> usize {
        let (mut cost, mut usage) = (0, Vec::<(usize, u64)>::new());
        for (pattern, bins) in &packing.bins {
            let (each, shared) = self.stocks[pattern.stock()];
            cost += u128::from(each) * u128::from(*bins);
            match usage.iter_mut().find(|entry| Some(entry.0) == shared) {
                Some(entry) => entry.1 += bins,
                None => usage.extend(shared.map(|stock| (stock, *bins))),
            }
        }
        usage.sort_unstable();
        let model = self.model;
        let left_over = model.instance.volume() - packing.volume(&model.instance);
        let length = model.length(1).to_f64() * left_over as f64 / model.zeros.stretch() as f64;
        let missing = (length * Score::STEPS).ceil() as u128 + u128::from(model.stranded > 0);
        let score = Score { missing, cost };
        let is_as_good = |known: &Candidate| known.usage == usage && known.score <= score;
        self.candidates.iter().rposition(is_as_good).unwrap_or_else(|| {
            self.candidates.push(Candidate { packing, found_by, score, usage });
            self.candidates.len() - 1
        })
    }

    /// Adds the plans that cut a complete candidate's emptiest bin from a cheaper shared stock.
    /// `gathering` is the steps for emptying that bin further first.
    pub fn vary(
        &mut self,
        candidate: usize,
        gathering: Option<u64>,
        stop: &Stop,
    ) -> Result<(), Failure> {
        /// Of more stocks than this, an even sample is taken.
        const MOST: usize = 64;
        let Candidate { packing, found_by, score, .. } = &self.candidates[candidate];
        let (mut packing, found_by, instance) = (packing.clone(), *found_by, &self.model.instance);
        if score.missing > 0 {
            return Ok(());
        }
        if let Some(steps) = gathering {
            packing =
                polish::gather(&with_own_stock(self.model, &packing)?, packing, Work(steps), stop);
        }
        let Some((emptiest, bins)) = packing.bins.iter_mut().min_by_key(|bin| bin.0.load(instance))
        else {
            return Ok(());
        };
        *bins -= 1;
        let (emptiest, load) = (emptiest.clone(), emptiest.load(instance));
        let is_better = |&at: &usize| {
            let (cost, shared) = self.stocks[at];
            shared.is_some()
                && cost < self.stocks[emptiest.stock()].0
                && load <= instance.stocks()[at].capacity
        };
        let better: Vec<usize> = (0..self.stocks.len()).filter(is_better).collect();
        for &stock in better.iter().step_by(better.len().div_ceil(MOST).max(1)) {
            let mut varied = packing.clone();
            varied.bins.push((Pattern::new(stock, emptiest.items().iter().copied()), 1));
            varied.normalise();
            self.add(varied, found_by);
        }
        Ok(())
    }

    /// An answer for this quota or a larger one, whose plan fits, and that asking again in this
    /// `turn` would not better.
    pub fn recall(&self, quota: &[u64], turn: Turn) -> Option<&Answer> {
        self.answers.iter().rev().find(|answer| {
            let candidate = &self.candidates[answer.reply.candidate];
            let is_exact = match answer.reply.bound {
                Some(bound) => candidate.score == Score { missing: 0, cost: bound },
                None => true,
            };
            (is_exact || answer.turn == turn)
                && candidate.fits(quota)
                && self
                    .stocks
                    .iter()
                    .filter_map(|stock| stock.1)
                    .all(|at| quota[at] <= answer.quota[at])
        })
    }

    /// Adds the claim of the LP's prices under `quota`, which holds under any other as well. Says whether
    /// it is new.
    pub fn claim_by_lp(
        &mut self,
        quota: Vec<u64>,
        task: &Task<'_>,
        log: &mut Log,
        stop: &Stop,
    ) -> Result<bool, Failure> {
        let part = self.restricted(&quota, &Tariff::true_costs(quota.len()))?;
        if part.dropped > 0 {
            self.claims.push(part.term(self, &Outcome::new(Packing::default(), Stage::Lp)));
            return Ok(true);
        }
        let mut options = gg_lp::Options::default();
        options.backend = task.options.backend.clone();
        let solution = gg_lp::solve(&part.instance, &options, stop)?;
        log.record_backends(solution.backend, &solution.failed_backends);
        let claim = Claim::of_prices(&part.instance, &solution.certificate);
        let is_new = self
            .claims
            .iter()
            .all(|term| (&term.claim.stocks, term.claim.least) != (&claim.stocks, claim.least));
        self.claims.extend(is_new.then(|| part.term_of(self, claim)));
        Ok(is_new)
    }

    pub fn restricted(&self, quota: &[u64], tariff: &Tariff) -> Result<Restricted<'a>, Failure> {
        let whole: &'a Instance = &self.model.instance;
        let (mut stocks, mut bins) = (Vec::new(), Vec::new());
        for (at, (&(cost, shared), stock)) in self.stocks.iter().zip(whole.stocks()).enumerate() {
            let charge = tariff.weight * cost + shared.map_or(0, |at| tariff.tolls[at]);
            let quantity = shared.map(|at| quota[at]).or(stock.quantity);
            if quantity != Some(0) {
                stocks.push(at);
                bins.push(Stock::new(
                    stock.capacity,
                    charge,
                    quantity.filter(|&q| q < whole.pieces()),
                ));
            }
        }
        let step = bins.iter().fold(0, |step, bin| gcd(step, bin.cost));
        bins.iter_mut().for_each(|bin| bin.cost = bin.cost.checked_div(step).unwrap_or(1));
        let widest = bins.iter().map(|bin| bin.capacity).max().unwrap_or(0);
        let dropped = whole.items().partition_point(|item| item.size > widest);
        if bins.is_empty() {
            // Even an instance without items needs a stock.
            bins.push(Stock::new(1, 1, None));
        }
        let items = whole.items()[dropped..].iter().map(|item| (item.size, item.demand));
        let instance = Instance::with_stocks(bins, items, whole.max_items())?;
        Ok(Restricted { whole, instance, stocks, dropped, step })
    }
}

impl Restricted<'_> {
    /// The least that a complete plan for the group is charged; `None` if there is none.
    pub fn bound(&self, outcome: &Outcome) -> Option<u128> {
        let bound = outcome.lower_bound(&self.instance).filter(|_| self.dropped == 0)?;
        Some(bound.saturating_mul(self.step.into()))
    }

    /// The same for a proof, if this is the instance of `member`.
    pub fn term(&self, member: &Member<'_>, outcome: &Outcome) -> Arc<Term> {
        let (items, stocks) = (member.model.instance.items(), self.instance.stocks());
        let claim = match self.dropped {
            0 => Claim::of(&self.instance, outcome),
            _ => Claim::too_large(items.len(), &stocks[..self.stocks.len()]),
        };
        self.term_of(member, claim)
    }

    fn term_of(&self, member: &Member<'_>, claim: Claim) -> Arc<Term> {
        let stocks = self.stocks.iter().map(|&at| member.places[at]).collect();
        Arc::new(Term { part: member.group, stocks, claim, multiplier: self.step })
    }

    /// A packing of the group within the quota, as one of this instance.
    pub fn narrowed(&self, packing: &Packing) -> Packing {
        let own = |stock| self.stocks.partition_point(|&other| other < stock);
        packing.renumbered(self.whole, &self.instance).restocked(own)
    }

    /// A packing of this instance as one of the group's.
    pub fn widened(&self, packing: &Packing) -> Packing {
        packing.renumbered(&self.instance, self.whole).restocked(|stock| self.stocks[stock])
    }
}
