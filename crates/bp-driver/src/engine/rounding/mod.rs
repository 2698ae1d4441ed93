//! The Hoberg-Rothvoss rounding of one LP solution (the proof of Theorem 2).
//!
//! The whole part of the solution is bought. Then each round (Theorem 8) rebuilds the containers,
//! walks until at most half of the fractional patterns are left, and buys what became whole. The
//! number of bins of each stock never changes, and the deficiency grows by a constant a round. In
//! the end the last few patterns are bought, and what has no slot is packed greedily.

mod audit;
mod finish;
#[cfg(test)]
mod tests;
pub(super) mod theorem;
mod trade;
mod walk;

pub(super) use audit::audit_whole_run;
pub(super) use bp_job::{Audit, Check, Round};

use containers::{Constants, Container, SizeClass, Step, TwoStage};
use gg_lp::{Instance, Pattern, Stop};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::{Failure, Log, Packing, Warning};
use audit::Auditor;

/// A whole solution, and how it came about.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rounded {
    /// Exactly the demanded pieces; fewer only if the stock ran out.
    pub packing: Packing,
    /// The rounds of Theorem 8.
    pub rounds: Vec<Round>,
    /// The checks, if they were asked for.
    pub audit: Option<Audit>,
    /// Why the rounds ended before their time, if they did.
    pub shortfall: Option<Shortfall>,
}

/// Why a rounding did not run as the paper says. Its packing is valid all the same.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Shortfall {
    #[error("the rounding was cut short")]
    Stopped,
    #[error("a walk failed: {0}")]
    WalkFailed(discrepancy::Error),
    #[error("the walks idled, and left {after} of {before} patterns fractional")]
    Idle { before: usize, after: usize },
}

impl Rounded {
    /// Adds a walk's error to `log`.
    pub fn warn(&self, log: &mut Log) {
        if let Some(Shortfall::WalkFailed(error)) = &self.shortfall {
            log.warn(Warning::WalkFailed(error.clone()));
        }
    }
}

/// Rounds `solution`, which need not be optimal or even feasible. Each pattern must fit its stock.
///
/// Once `stop` is reached no walk goes on, and the rest is packed greedily.
pub(crate) fn round(
    instance: &Instance,
    solution: &[(Pattern, f64)],
    constants: &Constants,
    audit: bool,
    seed: u64,
    stop: &Stop,
) -> Result<Rounded, Failure> {
    Rounding::new(instance, solution, constants, audit, seed, stop)?.run()
}

/// The state of one rounding.
struct Rounding<'a> {
    instance: &'a Instance,
    constants: Constants,
    stop: &'a Stop,
    stage: TwoStage,
    rng: ChaCha8Rng,
    auditor: Option<Auditor>,
    /// The best packing that was unpacked so far.
    best: Option<Packing>,
    /// The first thing that went wrong. It ends the rounds.
    shortfall: Option<Shortfall>,
    walk_options: discrepancy::Options<'static>,
}

/// A round gives up after this many walks in a row that freeze no pattern.
const IDLE_WALKS: u32 = 8;

impl<'a> Rounding<'a> {
    fn new(
        instance: &'a Instance,
        solution: &[(Pattern, f64)],
        constants: &Constants,
        audit: bool,
        seed: u64,
        stop: &'a Stop,
    ) -> Result<Self, Failure> {
        constants.validate()?;
        let constants = keeping_item_limit(*constants, instance);
        let stage = start(instance, solution)?;
        Ok(Self {
            instance,
            constants,
            stop,
            auditor: audit.then(|| Auditor::new(constants, &stage)),
            stage,
            rng: ChaCha8Rng::seed_from_u64(seed),
            best: None,
            shortfall: None,
            walk_options: discrepancy::Options::default(),
        })
    }

    fn run(mut self) -> Result<Rounded, Failure> {
        let mut rounds = Vec::new();
        self.split();
        let mut finished = false;
        while !finished && self.has_enough_patterns() && self.can_go_on() {
            rounds.push(self.halve()?);
            finished = self.shortfall.is_none() && self.finishes_early()?;
        }
        if !finished {
            self.finish()?;
        }
        let mut packing = self.best.unwrap_or_default();
        packing.normalise();
        let audit = self.auditor.map(Auditor::into_audit).transpose()?;
        Ok(Rounded { packing, rounds, audit, shortfall: self.shortfall })
    }

    /// Whether nothing has gone wrong and time is left.
    fn can_go_on(&mut self) -> bool {
        if self.shortfall.is_none() && self.stop.reached() {
            self.shortfall = Some(Shortfall::Stopped);
        }
        self.shortfall.is_none()
    }

    /// One round of Theorem 8. With the paper's constants a single walk halves.
    fn halve(&mut self) -> Result<Round, Failure> {
        let before = self.stage.fractional();
        let mut round = Round::default();
        round.fractional_before = before;
        self.audit(|auditor, _| auditor.begin_round());

        let incidences = self.stage.rebuild(&self.constants, |step, stage| {
            if let Step::Reassigned(_, glued) = step {
                round.glued = round.glued.saturating_add(glued.slots);
            }
            if let Some(auditor) = &mut self.auditor {
                auditor.rebuilt(step, stage);
            }
        })?;
        round.shadows = incidences.shadows();
        self.audit(|auditor, _| auditor.matrices(&incidences));

        let (mut left, mut idle) = (before, 0);
        while 2 * left > before && idle < IDLE_WALKS && self.can_go_on() {
            self.walk(&incidences, &mut round)?;
            let earlier = std::mem::replace(&mut left, self.stage.fractional());
            idle = if left < earlier { 0 } else { idle + 1 };
        }
        self.split();

        round.fractional_after = left;
        round.deficiency = self.stage.deficiency();
        if 2 * left > before {
            self.shortfall.get_or_insert(Shortfall::Idle { before, after: left });
        }
        if self.shortfall != Some(Shortfall::Stopped) {
            self.audit(|auditor, _| auditor.end_round(before, left));
        }
        self.auditor.as_ref().map_or(Ok(()), Auditor::verdict)?;
        Ok(round)
    }

    /// Lemma 7.
    fn split(&mut self) {
        self.stage.split();
        self.audit(Auditor::split);
    }

    /// The condition of Theorem 8, and that every walk of a round could hold the stocks' counts.
    fn has_enough_patterns(&self) -> bool {
        let Some(smallest) = self.instance.items().last() else { return false };
        let classes = SizeClass::of(smallest.size, self.instance.capacity()).index() + 1;
        let patterns = self.stage.fractional();
        let held = walk::held_sums(self.stage.patterns()).len().max(1);
        patterns as f64 >= self.constants.patterns_per_class * f64::from(classes)
            && self.constants.entropy_share * (patterns / 2 + 1) as f64 >= held as f64
    }

    fn audit(&mut self, check: impl FnOnce(&mut Auditor, &TwoStage)) {
        if let Some(auditor) = &mut self.auditor {
            check(auditor, &self.stage);
        }
    }
}

/// Lemma 5, for the part of `solution` that the stock allows.
fn start(instance: &Instance, solution: &[(Pattern, f64)]) -> Result<TwoStage, containers::Error> {
    /// The LP's own tolerance: a value this close to a whole number is whole.
    const WHOLE: f64 = 1e-7;

    let quantity = |stock: &gg_lp::Stock| stock.quantity.map_or(f64::INFINITY, |bins| bins as f64);
    let mut stock_left: Vec<f64> = instance.stocks().iter().map(quantity).collect();
    let mut patterns = Vec::with_capacity(solution.len());
    for (pattern, value) in solution.iter().filter(|(_, value)| *value > 0.0) {
        let left = &mut stock_left[pattern.stock()];
        let value = value.min(*left).min(Instance::MAX_PIECES as f64);
        *left -= value;
        let value = if (value - value.round()).abs() < WHOLE { value.round() } else { value };
        let slots = pattern.items().iter().map(|&(item, count)| (Container::single(item), count));
        patterns.push(containers::Pattern::new(pattern.stock(), slots, value));
    }
    let items: Vec<_> = instance.items().iter().map(|item| (item.size, item.demand)).collect();
    TwoStage::start(instance.capacity(), &items, patterns)
}

/// A glued container may take the slot of one large piece, and so break an item limit. Where the
/// limit can bind, no class is small: then each slot takes one piece at most.
fn keeping_item_limit(mut constants: Constants, instance: &Instance) -> Constants {
    let Some(limit) = instance.max_items() else { return constants };
    let (mut room, mut most_pieces) = (instance.capacity(), 0);
    for item in instance.items().iter().rev() {
        let pieces = item.demand.min(room / item.size);
        room -= pieces * item.size;
        most_pieces += pieces;
    }
    if most_pieces > limit {
        constants.small_from = constants.small_from.max(u64::BITS);
    }
    constants
}
