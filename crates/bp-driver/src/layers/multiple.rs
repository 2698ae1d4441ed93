//! A number of bins that is a multiple of some other: the fewest bins, rounded up, and then balanced.

use gg_lp::{Instance, Stop};

use super::{Outside, Task, balance};
use crate::engine::{self, Deadline, Failure, Outcome};

/// The share of the time for finding the number of bins. Evening them out gets the rest.
const PACKING_SHARE: f64 = 0.9;

/// Packs an instance of one unlimited stock, with what is `outside` it. Returns an outcome whose
/// packing has empty bins if the pieces are too few, and a bound that is a `multiple` too.
pub(crate) fn pack(
    instance: &Instance,
    outside: Outside,
    multiple: u64,
    task: &Task<'_>,
    stop: &Stop,
) -> Result<(Outcome, u64), Failure> {
    let request = task.request(instance, outside.aim(task.tolerance, multiple));
    let mut outcome = engine::solve(instance, &request, &stop.share(PACKING_SHARE))?;
    let mut job = outside.spread(instance, &outcome);
    job.bins = (job.bins + outside.own_bins).next_multiple_of(multiple) - outside.own_bins;
    if job.bins > 0 {
        let start = std::mem::take(&mut outcome.packing);
        let even = balance::balance(&job, Some(start), &task.aside(), stop)?;
        outcome.log.absorb(even.log);
        outcome.packing = even.packing;
    }
    let bound = outside.least_bins(instance, &outcome).next_multiple_of(multiple);
    Ok((outcome, bound))
}
