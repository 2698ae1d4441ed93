//! A whole solution of an integer instance.

use gg_lp::{Instance, Pattern};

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

    /// The total cost of the bins.
    pub fn cost(&self, instance: &Instance) -> u128 {
        let cost = |pattern: &Pattern| u128::from(instance.stocks()[pattern.stock()].cost);
        self.bins.iter().map(|(pattern, count)| cost(pattern) * u128::from(*count)).sum()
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
