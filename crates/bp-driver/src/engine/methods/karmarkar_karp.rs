//! The algorithm of Karmarkar and Karp, which needs `O(log² OPT)` bins more than the LP.
//!
//! Each round groups the pieces geometrically, which discards a few and does not raise the LP's
//! value. A basic solution has at most one fractional pattern per group, so buying its whole part
//! halves the volume.
//!
//! The discarded and the small pieces go by best fit into the bins that were bought. That can only
//! improve on bins of their own, which the proof gives them.

use gg_lp::{Error, Instance, Item, Status, Stop};

use super::{Lp, LpMethod, WarmStart, has_no_solution, scale, whole_bins};
use crate::Stage;
use crate::engine::reduction::geometric;
use crate::engine::restrict::remainder;
use crate::engine::{Deadline, Failure, Outcome, Packing, Request, greedy};

/// Packs by iterated geometric grouping, and bounds the cost by one more LP on the true sizes.
///
/// If `stop` comes before the first LP has a solution, the result is that of first fit decreasing.
pub(crate) fn karmarkar_karp(
    instance: &Instance,
    request: &Request,
    stop: &Stop,
) -> Result<Outcome, Failure> {
    let mut outcome = Outcome::start(instance, request, Stage::Ffd, greedy::ffd);
    let stop = &scale::with_time_to_finish(&outcome, stop);
    let mut run = LpMethod { instance, request, outcome: &mut outcome };
    if let Some(slots) = run.buy_slots(&stop.share(0.7))? {
        run.outcome.timed(instance, Stage::KarmarkarKarp, |outcome| {
            let packing = slots.fill_slots(&Packing::default().missing(instance));
            outcome.set(instance, greedy::complete(instance, packing), Stage::KarmarkarKarp);
        });
    }
    run.bound(WarmStart::default(), stop)?;
    Ok(outcome)
}

impl LpMethod<'_> {
    /// The whole patterns of all rounds. Every rounded size is a true one, and is named as such.
    /// `None` if the first round was stopped too early to buy any.
    fn buy_slots(&mut self, stop: &Stop) -> Result<Option<Packing>, Failure> {
        let mut slots = Packing::default();
        let mut part = self.group(self.instance, geometric::large_items(self.instance))?;
        while !part.items().is_empty() {
            let solution =
                self.solve_lp(&part, Lp::Bounded, WarmStart::default(), &stop.share(0.7))?;
            if has_no_solution(&solution) && slots.bins.is_empty() {
                return Ok(None);
            }
            let bought = whole_bins(&solution.patterns, |_| false);
            slots.bins.extend(bought.renumbered(&part, self.instance).bins);
            if bought.bins.is_empty() || solution.status == Status::Infeasible || stop.reached() {
                break;
            }
            let filled = bought.fill_slots(&Packing::default().missing(&part));
            let rest = remainder(&part, &filled)?;
            part = self.group(&rest, rest.items())?;
        }
        Ok(Some(slots))
    }

    /// Groups `items` by two bins' worth, or by more if that leaves too many sizes for the LP.
    fn group(&self, part: &Instance, items: &[Item]) -> Result<Instance, Error> {
        let grouped = |volume| geometric::grouped(part, items, volume);
        let by_two_bins = grouped(2 * u128::from(part.capacity()))?;
        if scale::applies(&by_two_bins, self.request) {
            return grouped(part.volume().div_ceil(scale::coarse_sizes(self.request) as u128));
        }
        Ok(by_two_bins)
    }
}
