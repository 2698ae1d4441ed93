//! How much polish a plan gets, and when.

use std::time::Duration;

use gg_lp::{Instance, Stop};

use super::{gather, refine};
use crate::engine::{Deadline, Failure, Outcome, Rate, Work};
use crate::layers::Task;
use crate::{Effort, Method, Options, Stage};

/// The steps of gathering waste where a whole solve may take a millisecond.
const LIGHT: Rate = Rate::flat(1000);
/// The steps for a cut list under [`Effort::Quick`], by its sizes.
const QUICK: Rate = Rate { base: 0, each: 20, most: 5_000_000 };
/// The steps that all plans of a job share: a few tenths of a second.
const ALL_PLANS: Work = Work(50_000_000);
/// The share of the time that a preference gets.
const PREFERENCE_SHARE: f64 = 0.15;
/// Refining without one needs a moment, but gets no more than this share of a short limit.
const MOMENT: Duration = Duration::from_millis(100);
const MOMENT_SHARE: f64 = 0.03;

#[derive(Clone, Copy)]
pub(crate) struct Polish {
    /// The steps of gathering waste, by the number of sizes.
    gathering: Rate,
    refining: Refining,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Refining {
    None,
    /// For a moment, towards both few patterns and a long offcut.
    Both,
    Preferred,
}

impl Polish {
    /// A named method returns its own packing, and a quick plan that nobody cuts stays as it is.
    pub fn new(options: &Options, is_cut_list: bool) -> Self {
        let (gathering, refining) = match (options.polish || is_cut_list, options.effort) {
            _ if options.method != Method::Auto => (Rate::flat(0), Refining::None),
            (false, Effort::Quick) => (Rate::flat(0), Refining::None),
            (true, Effort::Quick) => (QUICK, Refining::None),
            (false, Effort::Full) => (LIGHT, Refining::None),
            (true, Effort::Full) => (LIGHT, Refining::Both),
        };
        let is_preferred = options.prefer.is_some() && options.method == Method::Auto;
        Self { gathering, refining: if is_preferred { Refining::Preferred } else { refining } }
    }

    /// When the search for the least cost must end.
    pub fn leaving_time(self, stop: &Stop) -> Stop {
        match (self.refining, stop.remaining()) {
            (Refining::Preferred, _) => stop.share(1.0 - PREFERENCE_SHARE),
            (Refining::Both, Some(left)) => stop.reserving(left.mul_f64(MOMENT_SHARE).min(MOMENT)),
            _ => stop.clone(),
        }
    }
}

/// Polishes the plan of `outcome`, which is one of this many `plans` that share the work.
pub(crate) fn apply(
    instance: &Instance,
    outcome: &mut Outcome,
    task: &Task<'_>,
    plans: u64,
    stop: &Stop,
) -> Result<(), Failure> {
    let Polish { gathering, refining } = task.polish;
    let steps = gathering.of(instance.items().len() as u64).min(ALL_PLANS / plans);
    if steps == Work::NONE && refining == Refining::None {
        return Ok(());
    }
    outcome.timed(instance, Stage::Polish, |outcome| {
        let mut packing = std::mem::take(&mut outcome.packing);
        if steps > Work::NONE {
            packing = gather(instance, packing, steps, stop);
        }
        if refining != Refining::None && !stop.reached() {
            packing = refine(instance, packing, task, plans, &mut outcome.log, stop)?;
        }
        outcome.packing = packing;
        Ok(())
    })
}
