//! Instances with fewer sizes, and the way back to the true ones.
//!
//! A reduction sets the small pieces aside and gives each group of the others a single size. A
//! packing of the reduced instance is then read as *slots*, which the true pieces take. The small
//! pieces, and any that found no slot, are sprinkled over the bins by best fit.

mod coarse;
pub(super) mod geometric;
mod pool;
#[cfg(test)]
mod tests;

pub(super) use coarse::{Coarse, Direction};
pub(super) use pool::Pool;

use gg_lp::{Error, Instance, Stock};

use super::{Packing, greedy};

/// A reduced instance. Its stocks are those of the original, in the same order.
pub(super) struct Reduction {
    pub instance: Instance,
    /// The size of each item of `instance`, in the units of the original.
    pub slot_sizes: Vec<u64>,
}

impl Reduction {
    /// Lemma 3 (Appendix A). With `U` the volume in bins, pieces below `1/U` of a bin are set
    /// aside, and the others are rounded up within groups of two to three bins' worth.
    ///
    /// At most `U/2 + 1` sizes remain, and the value of the LP rises by `O(log U)`.
    pub fn appendix_a(instance: &Instance) -> Result<Self, Error> {
        let large = geometric::large_items(instance);
        let groups = geometric::groups(large, 2 * u128::from(instance.capacity()));
        let items = groups.iter().map(|group| (group.largest, group.pieces * group.repeats));
        let instance = with_items(instance, items)?;
        let slot_sizes = instance.items().iter().map(|item| item.size).collect();
        Ok(Self { instance, slot_sizes })
    }

    /// Turns a packing of the reduced instance into one of `original`, with all its pieces.
    pub fn restore(&self, original: &Instance, slots: &Packing) -> Packing {
        let mut packing = Packing::default();
        Pool::after(original, &packing).fill(slots, &self.slot_sizes, &mut packing);
        greedy::complete(original, packing)
    }
}

/// The pieces and the stock that `packing` leaves. Its items have other positions.
pub(super) fn remainder(instance: &Instance, packing: &Packing) -> Result<Instance, Error> {
    let mut stocks: Vec<Stock> = instance.stocks().to_vec();
    for (pattern, bins) in &packing.bins {
        if let Some(quantity) = &mut stocks[pattern.stock()].quantity {
            *quantity = quantity.saturating_sub(*bins);
        }
    }
    let sizes = instance.items().iter().map(|item| item.size);
    Instance::with_stocks(stocks, sizes.zip(packing.missing(instance)), instance.max_items())
}

/// Other `(size, demand)` pairs for the stocks and the item limit of `instance`.
pub(super) fn with_items(
    instance: &Instance,
    items: impl IntoIterator<Item = (u64, u64)>,
) -> Result<Instance, Error> {
    Instance::with_stocks(instance.stocks().to_vec(), items, instance.max_items())
}
