//! How far a plan is from its bound, in the unit that all costs of the job are multiples of.

use std::sync::Arc;

use crate::engine::Outcome;
use crate::engine::argument::Claim;
use crate::layers::Task;
use crate::solve::model::{Model, whole_units};
use crate::solve::proof::Term;
use crate::{Number, Progress, Stage};

/// The best complete plan's cost, if there is one, and a bound, unless there provably is none.
#[derive(Clone, Copy)]
pub(super) struct Standing {
    pub cost: Option<u128>,
    pub bound: Option<u128>,
}

impl Standing {
    pub fn gap(self) -> Option<u128> {
        Some(self.cost?.saturating_sub(self.bound?))
    }

    pub fn is_settled(self, allowance: u128) -> bool {
        self.bound.is_none() || self.gap().is_some_and(|gap| gap <= allowance)
    }

    /// How far above its bound the cost of the whole job may be.
    pub fn allowance(self, task: &Task<'_>) -> u128 {
        let bound = self.bound.unwrap_or(0);
        task.tolerance.above(bound) - bound
    }

    pub fn is_near_enough(self, task: &Task<'_>) -> bool {
        self.gap().is_some_and(|gap| gap <= self.allowance(task))
    }

    pub fn tell(self, task: &Task<'_>) {
        let best = self.cost.map(|cost| cost as f64);
        let bound = self.bound.map_or(f64::INFINITY, |bound| bound as f64);
        task.observer.tell(Progress { stage: Stage::Search, best, bound });
    }
}

/// Where a group stands on its own, in multiples of `unit`.
pub(super) fn own_standing(model: &Model<'_>, outcome: &Outcome, unit: Number) -> Standing {
    let (instance, step) = (&model.instance, u128::from(whole_units(model.cost(1), unit)));
    let is_complete = model.stranded == 0 && outcome.packing.is_complete(instance);
    Standing {
        cost: is_complete.then(|| outcome.packing.cost(instance) * step),
        bound: outcome
            .lower_bound(instance)
            .filter(|_| model.stranded == 0)
            .map(|bound| bound * step),
    }
}

/// The same bound for a proof. `stocks` are the places of the model's in the job.
pub(super) fn own_term(
    part: usize,
    stocks: Vec<usize>,
    model: &Model<'_>,
    outcome: &Outcome,
    unit: Number,
) -> Arc<Term> {
    let (claim, multiplier) =
        (Claim::of(&model.instance, outcome), whole_units(model.cost(1), unit));
    Arc::new(Term { part, stocks, claim, multiplier })
}
