//! Solving the LP once and rounding it: the paper's algorithm, and the two baselines beside it.

use gg_lp::{Instance, Stop};

use super::{LP_SHARE, Lp, LpMethod, Rounder, WarmStart, has_no_solution, scale};
use crate::Stage;
use crate::engine::{Deadline, Failure, Outcome, Request, greedy};

/// Reduces `instance` as far as the constants or its size demand, solves the LP and rounds it.
///
/// If `stop` comes before the LP has any solution, the result is that of first fit decreasing.
pub(crate) fn round_one_lp(
    instance: &Instance,
    request: &Request,
    rounder: Rounder,
    stop: &Stop,
) -> Result<Outcome, Failure> {
    let mut outcome = Outcome::start(instance, request, Stage::Ffd, greedy::ffd);
    let stop = &scale::with_time_to_finish(&outcome, stop);
    let mut run = LpMethod { instance, request, outcome: &mut outcome };
    if request.constants.always_reduce {
        run.follow_paper(rounder, stop)?;
    } else if scale::applies(instance, request) {
        run.pack_coarsely(rounder, stop)?;
    } else {
        run.round_exact(rounder, stop)?;
    }
    Ok(outcome)
}

impl LpMethod<'_> {
    /// Rounds the LP of the instance itself. The paper's rounding tries seeds in a fixed order
    /// until it meets the bound.
    fn round_exact(&mut self, rounder: Rounder, stop: &Stop) -> Result<(), Failure> {
        let instance = self.instance;
        let lp_stop = stop.share(LP_SHARE);
        let solution = self.solve_lp(instance, Lp::Bounded, WarmStart::default(), &lp_stop)?;
        self.outcome.record_lp(instance, &solution);
        if has_no_solution(&solution) {
            return Ok(());
        }
        let first = self.round(rounder, instance, &solution.patterns, 0, stop)?;
        self.adopt(first);
        if rounder != Rounder::HobergRothvoss {
            return Ok(());
        }
        for attempt in 1..attempts(solution.patterns.len()) {
            if self.outcome.is_optimal(instance) || stop.reached() {
                break;
            }
            let found = self.round(rounder, instance, &solution.patterns, attempt, stop)?;
            let is_own = found.stage == Stage::HobergRothvoss;
            if is_own && found.rounded.packing.beats(&self.outcome.packing, instance) {
                self.adopt(found);
            }
        }
        Ok(())
    }
}

/// How many seeds to try, so that all of them together cost less than the LP did.
fn attempts(patterns: usize) -> u64 {
    (1500 / patterns.max(1)).clamp(2, 8) as u64
}
