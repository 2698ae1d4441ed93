//! Instances with more distinct sizes than the LP can take in the time allowed.
//!
//! The bound and the plan each come from LPs on a few hundred or thousand sizes: see `bound` and
//! `descent`. Both get better with more sizes, so `auto` repeats them with ever more, each time
//! guided by the best prices so far.
//!
//! The numbers of sizes follow from the value of the time limit, never from the clock.

mod bound;
mod descent;

use std::time::Duration;

use gg_lp::{Certificate, Instance, Stop};

use super::{Lp, LpMethod, Rounder};
use crate::engine::{Deadline, Failure, Outcome, Rate, Request};

/// The sizes in the first LPs of `auto`, which take a few hundredths of a second each.
const FIRST_SIZES: usize = 250;
/// The most sizes of an LP whatever the time, and of a grouped one where no limit sets the effort.
const MOST_SIZES: usize = 6000;
const MOST_SIZES_UNTIMED: usize = 2000;
/// The sizes that one LP takes in ten seconds, and the fewest that are ever grouped.
const SIZES_IN_TEN_SECONDS: f64 = 1800.0;
const FEWEST_SIZES: f64 = 200.0;
/// A bound gets at most this share of the time that is left, as the plan matters more.
const BOUND_SHARE: f64 = 0.4;
/// The counted work after which an LP is left: by the cube of its sizes. That is about three times
/// what most take.
const LP_WORK: Rate = Rate { base: 200_000_000, each: 4, most: u64::MAX };

/// Whether `instance` has too many sizes for one LP within the time limit.
pub(crate) fn applies(instance: &Instance, request: &Request) -> bool {
    instance.items().len() > request.lp_sizes
}

/// Whether an LP on the true sizes may still gain something in the time that grouping leaves.
pub(crate) fn is_within_reach(instance: &Instance, request: &Request) -> bool {
    instance.items().len() <= request.lp_sizes * 4 / 3
}

/// Improves the packing and the bound of `outcome` through ever finer LPs, until they meet or `stop`
/// is reached. It ends sooner if the true LP is within reach, or if no deadline would end it.
pub(crate) fn improve(
    instance: &Instance,
    request: &Request,
    stop: &Stop,
    outcome: &mut Outcome,
) -> Result<(), Failure> {
    let stop = with_time_to_finish(outcome, stop);
    let rounder = if request.skip_rounding { Rounder::Floor } else { Rounder::HobergRothvoss };
    let is_prelude = is_within_reach(instance, request);
    let is_endless = !is_prelude && stop.remaining().is_some();
    let finest = match (is_prelude, is_endless) {
        (true, _) => single_pass_sizes(request),
        (false, true) => MOST_SIZES,
        (false, false) => coarse_sizes(request),
    };
    let mut run = LpMethod { instance, request, outcome };
    let (mut sizes, mut bounded) = (FIRST_SIZES.min(finest), 0);
    for pass in 0.. {
        if std::mem::replace(&mut bounded, sizes) < sizes {
            run.bound_coarsely(sizes, &stop.share(BOUND_SHARE))?;
        }
        if !run.outcome.is_settled(instance)
            && let Some(found) = run.descend(rounder, sizes, pass, &stop)?
            && found.rounded.packing.beats(&run.outcome.packing, instance)
        {
            run.adopt(found);
        }
        let is_last = sizes == finest && !is_endless;
        if is_last || run.outcome.is_over(instance, &stop) {
            break;
        }
        // With a third more sizes, a pass takes about as long as all before it.
        sizes = (sizes + sizes / 3).min(finest);
    }
    Ok(())
}

/// The most sizes for one LP on the true sizes. Its time grows about as their cube.
pub(crate) fn lp_sizes_within(time_limit: Option<Duration>) -> usize {
    let seconds = time_limit.map_or(f64::INFINITY, |limit| limit.as_secs_f64());
    (SIZES_IN_TEN_SECONDS * (seconds / 10.0).cbrt()).clamp(FEWEST_SIZES, MOST_SIZES as f64) as usize
}

/// The most sizes of a grouped LP, which must leave time for others.
pub(super) fn coarse_sizes(request: &Request) -> usize {
    (request.lp_sizes * 3 / 5).min(MOST_SIZES_UNTIMED)
}

/// The sizes of a bound and a descent that together take a small part of the time.
fn single_pass_sizes(request: &Request) -> usize {
    coarse_sizes(request) * 2 / 3
}

/// Moves the deadline forward by the time to put the true sizes back. That takes a few passes over
/// all of them, so it is judged by the greedy packing that began the solve.
pub(super) fn with_time_to_finish(outcome: &Outcome, stop: &Stop) -> Stop {
    stop.reserving(2 * outcome.log.timings.first().map_or(Duration::ZERO, |timing| timing.1))
}

/// An LP on about `sizes` sizes, which is left within `tolerance` of the volume, relatively.
fn coarse_lp(sizes: usize, tolerance: f64, is_bounded: bool) -> Lp {
    Lp::Coarse { work: LP_WORK.of((sizes as u64).pow(3)), tolerance, is_bounded }
}

impl LpMethod<'_> {
    /// One bound and one descent, for a named method. Only the paper's rounding gets the later
    /// levels: the baselines show what one rounding does.
    pub(super) fn pack_coarsely(&mut self, rounder: Rounder, stop: &Stop) -> Result<(), Failure> {
        let sizes = single_pass_sizes(self.request);
        self.bound_coarsely(sizes, &stop.share(BOUND_SHARE))?;
        if let Some(found) = self.descend(rounder, sizes, 0, stop)? {
            self.adopt(found);
        }
        Ok(())
    }

    /// The best prices so far.
    fn prices(&self) -> Certificate {
        self.outcome.certificate.clone().unwrap_or_else(|| Certificate::volume(self.instance))
    }
}
