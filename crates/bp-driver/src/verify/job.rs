//! The verifier's own view of a problem, in whole steps.

use super::Rejection;
use crate::number::common_scale;
use crate::{Number, Problem, Stock};

/// A problem's lengths in units of `1 / scale`, and its costs in units of `1 / cost_scale`.
pub(super) struct Job {
    pub scale: u64,
    pub cost_scale: u64,
    pub kerf: u64,
    pub max_items: Option<u64>,
    pub has_costs: bool,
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

    /// `length` in steps, if it is a whole number of them.
    pub fn steps(&self, length: Number) -> Option<u64> {
        whole(length, self.scale)
    }

    fn scaled(problem: &Problem) -> Option<Self> {
        let mut stocks = problem.stocks();
        let lengths = stocks.iter().map(|stock| stock.length).chain([problem.kerf, problem.trim]);
        let scale = common_scale(problem.items.scale(), lengths)?;
        let both_ends = problem.trim.checked_add(problem.trim)?;
        stocks.retain(|stock| stock.quantity != Some(0) && stock.length > both_ends);
        stocks.sort_by_key(|stock| stock.cost);
        let cost_scale = common_scale(1, stocks.iter().map(|stock| stock.cost))?;
        let supplies = stocks.into_iter().map(|stock| {
            let room = whole(stock.length, scale)? - whole(both_ends, scale)?;
            Some(Supply { room, cost: whole(stock.cost, cost_scale)?, stock })
        });
        Some(Self {
            scale,
            cost_scale,
            kerf: whole(problem.kerf, scale)?,
            max_items: problem.max_items,
            has_costs: problem.has_costs(),
            supplies: supplies.collect::<Option<_>>()?,
        })
    }
}

/// Staying below 2^53 keeps every product of a length or a cost with a count within 128 bits.
fn whole(number: Number, scale: u64) -> Option<u64> {
    number.in_units(scale).filter(|&steps| steps < 1 << 53).map(|steps| steps as u64)
}
