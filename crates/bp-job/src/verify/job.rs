//! The verifier's own view of a problem or of one of its groups, in whole steps.

use super::Rejection;
use super::inventory::{self, Inventory, Pool, Supply, beyond_limits};
use crate::number::{common_scale, lcm};
use crate::{Number, Oversize, Problem};

/// A problem's lengths in units of `1 / scale`, and the stocks that serve it.
pub(super) struct Job<'a> {
    pub scale: u64,
    /// How many of the inventory's steps make one of its own.
    pub fineness: u64,
    pub kerf: u64,
    pub max_items: Option<u64>,
    pub bins_multiple: u64,
    /// Whether a bin may be empty, where there are more bins than pieces.
    pub has_bins_to_spare: bool,
    pub has_costs: bool,
    pub oversize: Oversize,
    /// The most room in one of its supplies.
    pub widest: Option<u64>,
    /// The length above which the policy for oversize pieces applies; `u64::MAX` without a policy.
    pub longest: u64,
    pub inventory: &'a Inventory<'a>,
    /// The places of the pools that serve it, in order.
    pub pools: &'a [usize],
}

impl<'a> Job<'a> {
    /// The rows and the rules are those of `problem`, and its stocks are not read.
    pub fn new(
        problem: &Problem,
        inventory: &'a Inventory<'a>,
        pools: &'a [usize],
    ) -> Result<Self, Rejection> {
        let serving = || pools.iter().map(|&pool| &inventory.pools[pool]);
        let losses = problem.trims().into_iter().chain([problem.kerf]);
        let scale = common_scale(problem.items.scale(), losses)
            .and_then(|scale| serving().try_fold(scale, |scale, pool| lcm(scale, pool.scale)))
            .filter(|&scale| inventory.scale.is_multiple_of(scale))
            .ok_or_else(beyond_limits)?;
        let fineness = inventory.scale / scale;
        let most =
            |room: fn(&Pool) -> Option<u64>| Some(serving().filter_map(room).max()? / fineness);
        let widest = most(|pool| pool.widest);
        let longest = match problem.oversize {
            Oversize::Error => u64::MAX,
            _ => (widest.or_else(|| most(|pool| Some(pool.widest_listed))))
                .filter(|&room| room > 0)
                .ok_or_else(beyond_limits)?,
        };
        Ok(Self {
            scale,
            fineness,
            kerf: inventory.kerf / fineness,
            max_items: problem.max_items,
            bins_multiple: problem.bins_multiple.unwrap_or(1),
            has_bins_to_spare: problem.bins_multiple.is_some() || problem.fixed_bins().is_some(),
            has_costs: problem.has_costs(),
            oversize: problem.oversize,
            widest,
            longest,
            inventory,
            pools,
        })
    }

    /// `length` in steps, if it is a whole number of them.
    pub fn steps(&self, length: Number) -> Option<u64> {
        inventory::steps(length, self.scale)
    }

    /// The room that a piece takes. One that has a bin to itself takes all of the longest.
    pub fn weight(&self, size: u64) -> u64 {
        size.min(self.longest).saturating_add(self.kerf)
    }

    /// The length of `supply` after trimming.
    pub fn room(&self, supply: &Supply<'_>) -> u64 {
        supply.room / self.fineness
    }

    /// All that serve it. For each of many groups, that is too many to go through.
    pub fn supplies(&self) -> impl Iterator<Item = &'a Supply<'a>> {
        let inventory = self.inventory;
        let places = self.pools.iter().flat_map(|&pool| &inventory.pools[pool].supplies);
        places.map(|&at| &inventory.supplies[at])
    }
}
