//! A whole solution of an integer instance.

use std::cmp::Reverse;

use gg_lp::{Instance, Pattern};

use super::slots::{self, Fit};

/// Patterns, each with its number of bins. It may hold only part of the demand.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Packing {
    pub bins: Vec<(Pattern, u64)>,
}

impl Packing {
    /// The number of bins.
    pub fn bin_count(&self) -> u64 {
        self.bins.iter().map(|(_, count)| count).sum()
    }

    /// The number of bins of each stock.
    pub fn bins_by_stock(&self, instance: &Instance) -> Vec<u64> {
        let mut used = vec![0; instance.stocks().len()];
        self.bins.iter().for_each(|(pattern, bins)| used[pattern.stock()] += bins);
        used
    }

    /// The total cost of the bins.
    pub fn cost(&self, instance: &Instance) -> u128 {
        let cost = |pattern: &Pattern| u128::from(instance.stocks()[pattern.stock()].cost);
        self.bins.iter().map(|(pattern, count)| cost(pattern) * u128::from(*count)).sum()
    }

    /// The total size of the packed pieces.
    pub fn volume(&self, instance: &Instance) -> u128 {
        let load = |pattern: &Pattern| u128::from(pattern.load(instance));
        self.bins.iter().map(|(pattern, count)| load(pattern) * u128::from(*count)).sum()
    }

    /// For each item, how many pieces are not packed yet.
    pub fn missing(&self, instance: &Instance) -> Vec<u64> {
        let mut missing: Vec<u64> = instance.items().iter().map(|item| item.demand).collect();
        for (pattern, bins) in &self.bins {
            for &(item, count) in pattern.items() {
                missing[item] = missing[item].saturating_sub(count.saturating_mul(*bins));
            }
        }
        missing
    }

    /// Whether every piece is packed.
    pub fn is_complete(&self, instance: &Instance) -> bool {
        self.missing(instance).iter().all(|&count| count == 0)
    }

    /// Whether this packing is strictly better. More packed volume is better, so a complete packing
    /// beats every other; at equal volume the cheaper one is. Neither may hold surplus pieces.
    pub fn beats(&self, other: &Self, instance: &Instance) -> bool {
        let rank = |packing: &Self| (Reverse(packing.volume(instance)), packing.cost(instance));
        rank(self) < rank(other)
    }

    /// Takes out the pieces beyond the demand, from the last entries first.
    pub fn drop_surplus(&mut self, instance: &Instance) {
        let demands = || instance.items().iter().map(|item| item.demand).collect::<Vec<_>>();
        let mut wanted = demands();
        let within_demand = self.bins.iter().all(|(pattern, bins)| {
            pattern.items().iter().all(|&(item, count)| {
                let left = wanted[item].checked_sub(count.saturating_mul(*bins));
                left.inspect(|&left| wanted[item] = left).is_some()
            })
        });
        if !within_demand {
            *self = slots::fill(self, &demands(), Fit::Exact);
        }
    }

    /// Reads the patterns as slots, and puts the `wanted` pieces of each item, largest first, into
    /// slots of their size or larger. Pieces without a slot and bins without a piece are left out.
    pub fn fill_slots(&self, wanted: &[u64]) -> Self {
        slots::fill(self, wanted, Fit::OrLarger)
    }

    /// The same bins, with each stock under another number.
    pub fn restocked(&self, number: impl Fn(usize) -> usize) -> Self {
        let bins = self.bins.iter().map(|(pattern, bins)| {
            (Pattern::new(number(pattern.stock()), pattern.items().iter().copied()), *bins)
        });
        Self { bins: bins.collect() }
    }

    /// Drops empty bins, sorts the rest and makes equal ones a single entry.
    pub fn normalise(&mut self) {
        self.bins.retain(|(pattern, count)| *count > 0 && !pattern.items().is_empty());
        self.bins.sort_unstable();
        self.bins.dedup_by(|next, kept| {
            let same = next.0 == kept.0;
            if same {
                kept.1 += next.1;
            }
            same
        });
    }
}
