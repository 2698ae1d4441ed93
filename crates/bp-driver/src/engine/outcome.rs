//! What a method hands back: the best packing, the best bound, and how they came about.

use std::time::Instant;

use gg_lp::{Certificate, Instance, Solution, Stop};

use super::argument::SearchBound;
use super::rounding::{Audit, Round};
use super::{Aim, Log, Packing, Request, WarmStart, Work, bounds};
use crate::{Guarantee, Observer, Progress, Stage};

/// The state of a solve, and in the end its result.
#[derive(Clone, Debug)]
pub(crate) struct Outcome {
    /// The best packing. It is incomplete only when the stock ran out.
    pub packing: Packing,
    /// The stage that found `packing`.
    pub found_by: Stage,
    /// The best prices. `None` stands for [`Certificate::volume`].
    pub certificate: Option<Certificate>,
    /// The best bound of a finished search.
    pub search_bound: SearchBound,
    /// The certified value of the LP, in cost, if one ran.
    pub lp_bound: Option<f64>,
    /// The rounds of the paper's rounding, if it ran.
    pub rounds: Vec<Round>,
    /// The checks of that rounding, if they were asked for.
    pub audit: Option<Audit>,
    /// What the theorem promises, for a run with the paper's constants.
    pub guarantee: Option<Guarantee>,
    pub log: Log,
    /// When the solve is done.
    pub aim: Aim,
    /// What the root LP starts from, and afterwards what it ended with.
    pub warm_start: WarmStart,
    observer: Observer,
    /// The stage that is running.
    stage: Stage,
}

impl Outcome {
    /// A first packing, with the volume as its bound.
    pub fn new(packing: Packing, found_by: Stage) -> Self {
        Self {
            packing,
            found_by,
            certificate: None,
            search_bound: SearchBound::default(),
            lp_bound: None,
            rounds: Vec::new(),
            audit: None,
            guarantee: None,
            log: Log::default(),
            aim: Aim::OPTIMUM,
            warm_start: WarmStart::default(),
            observer: Observer::default(),
            stage: found_by,
        }
    }

    /// Begins a solve with the packing of `pack` and the bounds that need no LP. From here on the
    /// observer of `request` hears of each stage, plan and bound.
    pub fn start(
        instance: &Instance,
        request: &Request,
        stage: Stage,
        pack: impl FnOnce(&Instance) -> Packing,
    ) -> Self {
        let mut outcome = Self::new(Packing::default(), stage);
        if instance.max_items().is_some() {
            outcome.offer_certificate(instance, bounds::counting(instance));
        }
        outcome.observer = request.observer.clone();
        outcome.timed(instance, stage, |outcome| outcome.set(instance, pack(instance), stage));
        outcome
    }

    /// Runs `work` as `stage`: announces it, and adds its time to the stage's total.
    pub fn timed<T>(
        &mut self,
        instance: &Instance,
        stage: Stage,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.stage = stage;
        self.tell(instance);
        let began = Instant::now();
        let result = work(self);
        self.log.add_time(stage, began.elapsed());
        result
    }

    /// Takes work that was `done` off the `budget`.
    pub fn spend(&mut self, budget: &mut Work, done: Work) {
        budget.spend(done);
        self.log.work += done;
    }

    /// Keeps `packing` if it [beats](Packing::beats) the one held, and says whether it did.
    pub fn offer(&mut self, instance: &Instance, packing: Packing, found_by: Stage) -> bool {
        let better = packing.beats(&self.packing, instance);
        if better {
            self.set(instance, packing, found_by);
        }
        better
    }

    /// Replaces the packing, better or not.
    pub fn set(&mut self, instance: &Instance, packing: Packing, found_by: Stage) {
        self.packing = packing;
        self.found_by = found_by;
        self.tell(instance);
    }

    /// Keeps `certificate` if it proves strictly more, and says whether it did.
    pub fn offer_certificate(&mut self, instance: &Instance, certificate: Certificate) -> bool {
        let rank = |certificate: &Certificate| {
            (certificate.bound(instance).unwrap_or(u128::MAX), certificate.value(instance))
        };
        let held = self.certificate.as_ref();
        let better =
            rank(&certificate) > held.map_or_else(|| rank(&Certificate::volume(instance)), rank);
        if better {
            self.certificate = Some(certificate);
            self.tell(instance);
        }
        better
    }

    /// Records the bound and the backends of an LP solution of `instance`.
    pub fn record_lp(&mut self, instance: &Instance, solution: &Solution) {
        self.log.record_backends(solution.backend, &solution.failed_backends);
        self.record_lp_certificate(instance, solution.certificate.clone());
    }

    /// Records prices for `instance` that come from an LP. No certificate is worth more than the
    /// LP, so the best one held gives `lp_bound`, even if these prices are worse.
    pub fn record_lp_certificate(&mut self, instance: &Instance, certificate: Certificate) {
        self.offer_certificate(instance, certificate);
        let value = match &self.certificate {
            Some(held) => held.value(instance),
            None => Certificate::volume(instance).value(instance),
        };
        if value.is_finite() {
            self.lp_bound = Some(value);
        }
    }

    /// Whether the packing is complete and meets the bound.
    pub fn is_optimal(&self, instance: &Instance) -> bool {
        self.lower_bound(instance).is_some_and(|bound| self.packing.cost(instance) <= bound)
            && self.packing.is_complete(instance)
    }

    /// Whether nothing is left to do: the aim is met, or there provably is no plan.
    pub fn is_settled(&self, instance: &Instance) -> bool {
        self.lower_bound(instance).is_none_or(|bound| {
            self.aim.is_met(u128::MAX, bound)
                || self.aim.is_met(self.packing.cost(instance), bound)
                    && self.packing.is_complete(instance)
        })
    }

    /// Whether it is settled, or must end anyway.
    pub fn is_over(&self, instance: &Instance, stop: &Stop) -> bool {
        self.is_settled(instance) || stop.reached()
    }

    /// Takes over whatever an `earlier` outcome for the same instance has that is strictly better.
    pub fn keep_best(&mut self, instance: &Instance, earlier: Self) {
        self.offer(instance, earlier.packing, earlier.found_by);
        if let Some(certificate) = earlier.certificate
            && certificate.bound(instance) != self.certified_bound(instance)
        {
            self.offer_certificate(instance, certificate);
        }
        self.search_bound.raise(earlier.search_bound);
        self.lp_bound = self.lp_bound.or(earlier.lp_bound);
        self.log.absorb(earlier.log);
    }

    /// Keeps only what is true of the packing in an instance with other stocks.
    pub fn forget_bounds(&mut self) {
        (self.certificate, self.lp_bound) = (None, None);
        (self.search_bound, self.warm_start) = Default::default();
    }

    /// Tells the observer where the solve stands.
    pub fn tell(&self, instance: &Instance) {
        if self.observer.is_listening() {
            let complete = self.packing.is_complete(instance);
            self.observer.tell(Progress {
                stage: self.stage,
                best: complete.then(|| self.packing.cost(instance) as f64),
                bound: self.lower_bound(instance).map_or(f64::INFINITY, |bound| bound as f64),
            });
        }
    }

    /// The bound of the certificate; `None` if it proves that there is no plan.
    pub fn certified_bound(&self, instance: &Instance) -> Option<u128> {
        match &self.certificate {
            Some(certificate) => certificate.bound(instance),
            None => Certificate::volume(instance).bound(instance),
        }
    }

    /// Whether the best bound is above the certificate's.
    pub fn rests_on_search(&self, instance: &Instance) -> bool {
        self.lower_bound(instance) != self.certified_bound(instance)
    }

    /// The best bound on the cost; `None` if there is provably no plan.
    pub fn lower_bound(&self, instance: &Instance) -> Option<u128> {
        let bound = self.certified_bound(instance)?.max(self.search_bound.least);
        (bound < u128::MAX).then_some(bound)
    }
}
