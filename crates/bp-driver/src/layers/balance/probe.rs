//! Asking the engine whether a load is enough.

use super::proof::{Prices, Proof};
use super::{Bisection, longest_first};
use crate::Stage;
use crate::engine::argument::Claim;
use crate::engine::{self, Aim, Budgets, Failure, Request, Work};

impl Bisection<'_> {
    /// Finds a plan within `load` or raises the bound above it, and says whether `budgets` were
    /// enough for either. A plan then gets about `exchanges` in work.
    pub(super) fn probe(
        &mut self,
        load: u64,
        budgets: Budgets,
        exchanges: Work,
    ) -> Result<bool, Failure> {
        let Some(instance) = self.job.instance(load) else { return Ok(false) };
        self.tell(Stage::Search);
        let bins = u128::from(self.job.bins);
        let request = Request {
            // A probe that is repeated should not repeat its choices.
            seed: self.task.options.seed.wrapping_add(self.probes << 32),
            wants_proof: self.task.wants_proof,
            warm_start: std::mem::take(&mut self.warm_start),
            ..self.task.question(Aim::AtMost(bins), budgets)
        };
        self.probes += 1;
        let mut outcome = engine::solve(&instance, &request, self.stop)?;
        self.warm_start = std::mem::take(&mut outcome.warm_start);
        self.result.log.absorb(std::mem::take(&mut outcome.log));
        if outcome.lower_bound(&instance).is_none_or(|bound| bound > bins) {
            self.result.lower_bound = load + 1;
            self.result.claim = request.wants_proof.then(|| Claim::of(&instance, &outcome));
            if let Some(prices) =
                outcome.certificate.and_then(|found| Prices::refuting(self.job, &found))
            {
                self.result.proof = Proof { load: load + 1, prices: Some(prices) };
            }
        } else if outcome.packing.cost(&instance) <= bins && outcome.packing.is_complete(&instance)
        {
            self.offer(
                longest_first::complete(self.job, outcome.packing),
                outcome.found_by,
                exchanges,
            );
        } else {
            return Ok(false);
        }
        Ok(true)
    }
}
