//! Solving the LP of a part, from the best start at hand.

use gg_lp::{Certificate, Goal, Instance, Pattern, Solution, Status, Stop};

use super::LpMethod;
use crate::Stage;
use crate::engine::restrict::{renumbered, with_items};
use crate::engine::{Deadline, Failure, WarmStart, Work, greedy};

/// An LP of more sizes starts from the solutions of its two halves. Below, that gains nothing.
const MOST_SIZES_AT_ONCE: usize = 2400;
/// Each half's share of the time that is left. It has an eighth of the work.
const HALF_SHARE: f64 = 0.4;
/// Beyond this many sizes times capacity, an LP is left within a tenth of a bin of the volume.
const FINE: u128 = 25_000_000;

/// Which LP to solve, and how far.
#[derive(Clone, Copy)]
pub(super) enum Lp {
    /// To its optimum, over patterns within the demand.
    Bounded,
    /// To its optimum, over all patterns, as in the paper.
    Unbounded,
    /// On few sizes that stand for many: for about this much counted `work`, or until its cost is
    /// within `tolerance` of the volume, relatively.
    Coarse { work: Work, tolerance: f64, is_bounded: bool },
}

impl LpMethod<'_> {
    /// Solves the LP of `part`.
    pub(super) fn solve_lp(
        &mut self,
        part: &Instance,
        lp: Lp,
        mut warm: WarmStart,
        stop: &Stop,
    ) -> Result<Solution, Failure> {
        if warm.columns.is_empty() && !matches!(lp, Lp::Coarse { .. }) {
            warm.columns = self.solve_halves(part, stop)?;
        }
        let mut settings = gg_lp::Options::default();
        settings.backend = self.request.backend.clone();
        settings.goal = Goal::Optimum;
        settings.unbounded_patterns =
            matches!(lp, Lp::Unbounded | Lp::Coarse { is_bounded: false, .. });
        if let Lp::Coarse { work, .. } = lp {
            settings.max_work = Some(work.0);
        }
        self.outcome.timed(self.instance, Stage::Lp, |outcome| {
            let greedy = greedy::ffd(part);
            settings.enough = near_volume(part, greedy.bin_count(), lp);
            (settings.start, settings.prices) = (warm.columns, warm.prices);
            if settings.start.is_empty() {
                settings.start = greedy.bins.into_iter().map(|bin| bin.0).collect();
            }
            let solution = gg_lp::solve(part, &settings, stop)?;
            outcome.log.record_backends(solution.backend, &solution.failed_backends);
            Ok(solution)
        })
    }

    /// The patterns of two LPs, each on every other size; none if `part` is small or its stock must
    /// be shared. Together they are a basis of the whole, and where sizes are dense a nearly optimal one.
    fn solve_halves(&mut self, part: &Instance, stop: &Stop) -> Result<Vec<Pattern>, Failure> {
        let mut patterns = Vec::new();
        if part.items().len() <= MOST_SIZES_AT_ONCE
            || part.stocks().iter().any(|stock| stock.quantity.is_some())
        {
            return Ok(patterns);
        }
        for first in 0..2 {
            if stop.reached() {
                return Ok(Vec::new());
            }
            let items = part.items()[first..].iter().step_by(2);
            let half = with_items(part, items.map(|item| (item.size, item.demand)))?;
            let stop = stop.share(HALF_SHARE);
            let solution = self.solve_lp(&half, Lp::Bounded, WarmStart::default(), &stop)?;
            if has_no_solution(&solution) {
                return Ok(Vec::new());
            }
            patterns.extend(solution.patterns.iter().map(|(bin, _)| renumbered(bin, &half, part)));
        }
        Ok(patterns)
    }
}

/// Whether the LP was stopped before it had anything to round.
pub(super) fn has_no_solution(solution: &Solution) -> bool {
    solution.status == Status::Stopped && solution.patterns.is_empty()
}

/// The cost at which the LP of `part` is close enough to the volume bound to be left.
///
/// Many fine sizes can fill bins almost exactly in countless ways, and column generation then
/// creeps towards the volume for far longer than it took to come within a tenth of a bin.
fn near_volume(part: &Instance, bins: u64, lp: Lp) -> Option<f64> {
    let volume = Certificate::volume(part);
    let (value, bound) = (volume.value(part), volume.bound(part)? as f64);
    let within_a_tenth = bound.min(value * (1.0 + 0.1 / bins.max(1) as f64));
    match lp {
        Lp::Coarse { tolerance, .. } => Some(within_a_tenth.max(value * (1.0 + tolerance))),
        Lp::Bounded | Lp::Unbounded => {
            let is_fine = part.items().len() as u128 * u128::from(part.capacity()) > FINE;
            is_fine.then_some(within_a_tenth)
        }
    }
}
