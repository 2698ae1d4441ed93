//! The verifier's own view of a problem, in whole steps.

use super::Rejection;
use crate::number::common_scale;
use crate::{Number, Oversize, Problem, Stock};

/// A problem's lengths in units of `1 / scale`, and its costs in units of `1 / cost_scale`.
pub(super) struct Job {
    pub scale: u64,
    pub cost_scale: u64,
    pub kerf: u64,
    /// The trim of both ends together.
    pub trims: Number,
    pub max_items: Option<u64>,
    pub bins_multiple: u64,
    /// Whether a bin may be empty, where there are more bins than pieces.
    pub has_bins_to_spare: bool,
    pub has_costs: bool,
    pub oversize: Oversize,
    /// The length above which the policy for oversize pieces applies; `u64::MAX` without a policy.
    pub longest: u64,
    /// The stocks of which there is at least one bin with room in it, cheapest first.
    pub supplies: Vec<Supply>,
}

pub(super) struct Supply {
    pub stock: Stock,
    /// The length after trimming.
    pub room: u64,
    pub cost: u64,
}

impl Job {
    pub fn new(problem: &Problem) -> Result<Self, Rejection> {
        Self::scaled(problem)
            .ok_or_else(|| Rejection::new("the job's numbers are beyond the limits"))
    }

    /// A job with a fixed number of bins, as if each had the length of the `largest` load.
    pub fn of_one_length(problem: &Problem, largest: Number) -> Result<Self, Rejection> {
        let mut job = Self {
            scale: problem.items.scale(),
            cost_scale: 1,
            kerf: 0,
            trims: Number::ZERO,
            max_items: problem.max_items,
            bins_multiple: 1,
            has_bins_to_spare: true,
            has_costs: false,
            oversize: Oversize::Error,
            longest: u64::MAX,
            supplies: Vec::new(),
        };
        let room = job
            .steps(largest)
            .ok_or_else(|| Rejection::new("`largest_load` is no possible load"))?;
        job.supplies.push(Supply { stock: Stock::new(largest), room, cost: 1 });
        Ok(job)
    }

    /// `length` in steps, if it is a whole number of them. A load may be above the limit on sizes.
    pub fn steps(&self, length: Number) -> Option<u64> {
        length.in_units(self.scale).filter(|&steps| steps < 1 << 62).map(|steps| steps as u64)
    }

    /// The room that a piece takes. One that has a bin to itself takes all of the longest.
    pub fn weight(&self, size: u64) -> u64 {
        size.min(self.longest).saturating_add(self.kerf)
    }

    fn scaled(problem: &Problem) -> Option<Self> {
        let mut stocks = problem.stocks();
        let (start, end) = (problem.trim, problem.end_trim.unwrap_or(problem.trim));
        let lengths = stocks.iter().map(|stock| stock.length).chain([problem.kerf, start, end]);
        let scale = common_scale(problem.items.scale(), lengths)?;
        let both_ends = start.checked_add(end)?;
        let listed = stocks.iter().map(|stock| stock.length).max().unwrap_or_default();
        stocks.retain(|stock| is_usable(stock, both_ends));
        stocks.sort_by_key(|stock| stock.cost);
        let longest = match problem.oversize {
            Oversize::Error => u64::MAX,
            _ => {
                let length = stocks.iter().map(|stock| stock.length).max().unwrap_or(listed);
                whole(length.checked_sub(both_ends)?, scale).filter(|&room| room > 0)?
            }
        };
        let cost_scale = common_scale(1, stocks.iter().map(|stock| stock.cost))?;
        let supplies = stocks.into_iter().map(|stock| {
            let room = whole(stock.length, scale)? - whole(both_ends, scale)?;
            Some(Supply { room, cost: whole(stock.cost, cost_scale)?, stock })
        });
        Some(Self {
            scale,
            cost_scale,
            kerf: whole(problem.kerf, scale)?,
            trims: both_ends,
            max_items: problem.max_items,
            bins_multiple: problem.bins_multiple.unwrap_or(1),
            has_bins_to_spare: problem.bins_multiple.is_some(),
            has_costs: problem.has_costs(),
            oversize: problem.oversize,
            longest,
            supplies: supplies.collect::<Option<_>>()?,
        })
    }
}

/// Whether there is a bin of `stock` that has room after `trims`.
pub(super) fn is_usable(stock: &Stock, trims: Number) -> bool {
    stock.quantity != Some(0) && stock.length > trims
}

/// Staying below 2^53 keeps every product of a length or a cost with a count within 128 bits.
fn whole(number: Number, scale: u64) -> Option<u64> {
    number.in_units(scale).filter(|&steps| steps < 1 << 53).map(|steps| steps as u64)
}
