//! First fit and best fit decreasing, on counts.
//!
//! Pieces come largest first. First fit takes the oldest bin with room, best fit the fullest one
//! (the oldest among equals), and a bin is opened only when none has room. The bins are exactly
//! those of the textbook algorithms, but the work follows the number of distinct sizes.

mod open_bins;
mod stock;
#[cfg(test)]
mod tests;

pub(crate) use stock::restock;

use gg_lp::{Instance, Stock};

use super::Packing;
use open_bins::{OpenBins, Rule};
use stock::Inventory;

/// First fit decreasing.
pub(crate) fn ffd(instance: &Instance) -> Packing {
    extend(instance, Packing::default(), Rule::FirstFit)
}

/// Best fit decreasing.
pub(crate) fn bfd(instance: &Instance) -> Packing {
    extend(instance, Packing::default(), Rule::BestFit)
}

/// Best fit decreasing into the stocks as long as `chosen`, after which each bin moves to the
/// cheapest that holds it. This wins where the stock that is cheapest by length leaves an awkward rest.
pub(crate) fn bfd_into(instance: &Instance, chosen: usize) -> Packing {
    let capacity = instance.stocks()[chosen].capacity;
    let stocks = instance.stocks().iter().map(|stock| {
        let quantity = if stock.capacity == capacity { stock.quantity } else { Some(0) };
        Stock::new(stock.capacity, stock.cost, quantity)
    });
    let alone = super::restrict::with_stocks(instance, stocks.collect());
    complete(instance, alone.map(|alone| bfd(&alone)).unwrap_or_default())
}

/// Best fit decreasing of all missing pieces, into the free space of `packing` and then new bins.
///
/// Each given bin must fit its stock. Surplus pieces are dropped first, and so are bins for which
/// there is no stock. The result is incomplete only if the stock ran out. It has no empty bin, but
/// equal bins may be separate entries.
pub(crate) fn complete(instance: &Instance, packing: Packing) -> Packing {
    extend(instance, packing, Rule::BestFit)
}

fn extend(instance: &Instance, mut packing: Packing, rule: Rule) -> Packing {
    packing.drop_surplus(instance);
    if Inventory::after(instance, &packing).is_none() {
        packing = restock(instance, packing);
    }
    let (packing, complete) = place_missing(instance, packing, rule);
    if instance.stocks().len() == 1 {
        return packing;
    }
    let packing = restock(instance, packing);
    if complete {
        return packing;
    }
    // Moving bins to shorter stock may have freed a long one.
    let mut packing = packing;
    loop {
        let before = packing.volume(instance);
        packing = restock(instance, place_missing(instance, packing, rule).0);
        if packing.volume(instance) == before {
            return packing;
        }
    }
}

/// One pass over the missing pieces. Also says whether all of them found a place.
fn place_missing(instance: &Instance, packing: Packing, rule: Rule) -> (Packing, bool) {
    let missing = packing.missing(instance);
    let wanted = || instance.items().iter().zip(&missing).enumerate().filter(|(_, (_, n))| **n > 0);
    let smallest = wanted().next_back().map_or(u64::MAX, |(_, (item, _))| item.size);
    let mut volume_to_come: u128 =
        wanted().map(|(_, (item, &count))| u128::from(item.size) * u128::from(count)).sum();

    let mut inventory =
        Inventory::after(instance, &packing).unwrap_or_else(|| Inventory::empty(instance));
    let mut bins = OpenBins::new(instance, packing, rule, smallest);
    let mut complete = true;
    for (position, (item, &count)) in wanted() {
        volume_to_come -= u128::from(item.size) * u128::from(count);
        let mut left = bins.place(position, count);
        while left > 0 {
            let Some(opening) = inventory.open_for(item.size, left, smallest, volume_to_come)
            else {
                complete = false;
                break;
            };
            bins.open(position, opening);
            left -= opening.bins * opening.pieces_each;
        }
    }
    (bins.into_packing(), complete)
}
