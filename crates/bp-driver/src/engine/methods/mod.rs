//! The named methods that need the LP. Each returns its own packing, even if another is better.

mod karmarkar_karp;
mod lp;
mod one_lp;
mod paper;
pub(crate) mod scale;
#[cfg(test)]
mod tests;

pub(super) use karmarkar_karp::karmarkar_karp;
pub(super) use one_lp::round_one_lp;
pub(super) use paper::no_guarantee;

use gg_lp::{Instance, Pattern, Stop};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::rounding::{self, Rounded};
use super::{Failure, Outcome, Packing, Request, WarmStart, greedy};
use crate::Stage;
use lp::{Lp, has_no_solution};

/// A way from a fractional solution to a whole one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rounder {
    HobergRothvoss,
    /// The whole part of each pattern, then best fit decreasing.
    Floor,
    /// Each pattern up with the probability of its fraction, then best fit decreasing.
    Random,
}

/// A solve of `instance`. Its steps work on a `part`: the instance itself or one made from it.
struct LpMethod<'a> {
    instance: &'a Instance,
    request: &'a Request,
    outcome: &'a mut Outcome,
}

/// A rounded packing, and the stage that may claim it.
struct Found {
    rounded: Rounded,
    stage: Stage,
}

/// The LP's share of the time when a rounding is still to follow.
const LP_SHARE: f64 = 0.8;

impl LpMethod<'_> {
    /// Rounds an LP solution of `part`. Each `attempt` has its own random choices.
    fn round(
        &mut self,
        rounder: Rounder,
        part: &Instance,
        patterns: &[(Pattern, f64)],
        attempt: u64,
        stop: &Stop,
    ) -> Result<Found, Failure> {
        let Request { constants, audit, seed, .. } = self.request;
        let seed = seed.wrapping_add(attempt.wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let from_slots = |slots: Packing| {
            let demands = Packing::default().missing(part);
            let packing = greedy::complete(part, slots.fill_slots(&demands));
            Rounded { packing, ..Rounded::default() }
        };
        let rounded = self.outcome.timed(self.instance, rounder.stage(), |_| match rounder {
            Rounder::HobergRothvoss => {
                rounding::round(part, patterns, constants, *audit, seed, stop)
            }
            Rounder::Floor => Ok(from_slots(whole_bins(patterns, |_| false))),
            Rounder::Random => {
                let mut rng = ChaCha8Rng::seed_from_u64(seed);
                Ok(from_slots(whole_bins(patterns, |fraction| rng.random::<f64>() < fraction)))
            }
        })?;
        rounded.warn(&mut self.outcome.log);
        // Stopped before its first round, the paper's rounding has only taken whole parts.
        let cut = rounder == Rounder::HobergRothvoss && rounded.rounds.is_empty() && stop.reached();
        Ok(Found { rounded, stage: if cut { Stage::FloorBfd } else { rounder.stage() } })
    }

    /// Makes `found` the result, better or not.
    fn adopt(&mut self, found: Found) {
        let Rounded { packing, rounds, audit, .. } = found.rounded;
        (self.outcome.rounds, self.outcome.audit) = (rounds, audit);
        self.outcome.set(self.instance, packing, found.stage);
    }
}

impl Rounder {
    fn stage(self) -> Stage {
        match self {
            Self::HobergRothvoss => Stage::HobergRothvoss,
            Self::Floor => Stage::FloorBfd,
            Self::Random => Stage::RandomRounding,
        }
    }
}

/// The whole part of each pattern, and one more bin where `round_up` says so of its fraction.
fn whole_bins(patterns: &[(Pattern, f64)], mut round_up: impl FnMut(f64) -> bool) -> Packing {
    // A value this close below a whole number is that number, seen through the LP's tolerance.
    const TOLERANCE: f64 = 1e-7;
    let bins = patterns.iter().map(|(pattern, value)| {
        let whole = (value + TOLERANCE).floor();
        (pattern.clone(), whole as u64 + u64::from(round_up(value - whole)))
    });
    Packing { bins: bins.filter(|bin| bin.1 > 0).collect() }
}
