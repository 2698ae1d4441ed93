//! Grouping down to a given number of sizes.
//!
//! Neighbouring sizes are merged so that each group is rounded by about the same volume. Frequent
//! sizes and the gaps between clusters therefore stay as they are. A large capacity is also scaled
//! down to a grid, on which pricing is a small table.
//!
//! Rounded *up*, every pattern of the coarse instance is one of the original. Rounded *down*, every
//! pattern of the original is one of the coarse instance, so its certificates hold for the original.

use gg_lp::{Certificate, Error, Instance, Item, Stock};

use super::Reduction;

/// The steps of the grid in the largest stock. It is divisible by 1 to 12, so a size that fits up
/// to 12 times in a bin still does after it is rounded up.
const GRID: u64 = 27_720;

/// Pieces of which more fit in a bin are set aside: best fit wastes less than one of them per bin.
const MOST_PIECES: u64 = 200;

/// Which end of a group gives it its size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Up,
    Down,
}

/// A reduction to few sizes, and where each item went.
pub(crate) struct Coarse {
    pub reduction: Reduction,
    /// For each group, the position after its last item and its size in the reduced instance.
    groups: Vec<(usize, u64)>,
}

impl Coarse {
    /// Reduces `instance` to at most `sizes` sizes.
    pub fn new(instance: &Instance, sizes: usize, direction: Direction) -> Result<Self, Error> {
        let items = kept_items(instance);
        let capacity = instance.capacity();
        // A piece below one step would vanish on the grid.
        let on_grid =
            capacity > GRID && items.last().is_none_or(|item| item.size > capacity / GRID);
        let steps = if on_grid { GRID } else { capacity };

        let mut start = 0;
        let mut groups = Vec::new();
        let mut pairs = Vec::new();
        for end in group_ends(items, sizes, direction) {
            let end_size = if direction == Direction::Up { start } else { end - 1 };
            let size = scaled(items[end_size].size, steps, capacity, direction);
            pairs.push((size, items[start..end].iter().map(|item| item.demand).sum()));
            groups.push((end, size));
            start = end;
        }
        let stocks = instance.stocks().iter().map(|stock| {
            let room = scaled(stock.capacity, steps, capacity, Direction::Down).max(1);
            Stock::new(room, stock.cost, stock.quantity)
        });
        let instance = Instance::with_stocks(stocks.collect(), pairs, instance.max_items())?;
        let slot_size = |item: &Item| scaled(item.size, capacity, steps, Direction::Down);
        let slot_sizes = instance.items().iter().map(slot_size).collect();
        Ok(Self { reduction: Reduction { instance, slot_sizes }, groups })
    }

    /// The number of sizes before grouping, without those that were set aside.
    pub fn sizes_grouped(&self) -> usize {
        self.groups.last().map_or(0, |group| group.0)
    }

    /// Gives each item of `original` the price of its group, and those set aside none. The result
    /// is a certificate only if the sizes were rounded [`Direction::Down`].
    pub fn spread_prices(&self, original: &Instance, mut certificate: Certificate) -> Certificate {
        let mut prices = Vec::with_capacity(original.items().len());
        for &(end, size) in &self.groups {
            let position = self.reduction.instance.position(size);
            prices.resize(end, position.map_or(0, |position| certificate.prices[position]));
        }
        prices.resize(original.items().len(), 0);
        certificate.prices = prices;
        certificate
    }
}

/// The items that are not set aside. Under a tight item limit even a tiny piece takes a place.
fn kept_items(instance: &Instance) -> &[Item] {
    let items = instance.items();
    if instance.max_items().is_some_and(|limit| limit <= MOST_PIECES) {
        return items;
    }
    &items[..items.partition_point(|item| item.size * MOST_PIECES >= instance.capacity())]
}

/// `length × to / from`, rounded.
fn scaled(length: u64, to: u64, from: u64, direction: Direction) -> u64 {
    let (product, from) = (u128::from(length) * u128::from(to), u128::from(from));
    (if direction == Direction::Up { product.div_ceil(from) } else { product / from }) as u64
}

/// The ends of at most `sizes` groups, such that the largest rounded volume of a group is about as
/// small as it can be.
fn group_ends(items: &[Item], sizes: usize, direction: Direction) -> Vec<usize> {
    if items.len() <= sizes {
        return (1..=items.len()).collect();
    }
    // No volume reaches 2^102. Sixteen halvings find the exponent to within 0.002.
    let (mut too_small, mut enough) = (-1.0, 103.0_f64);
    let mut best = vec![items.len()];
    for _ in 0..16 {
        let exponent = f64::midpoint(too_small, enough);
        match ends_within(items, exponent.exp2(), sizes, direction) {
            Some(ends) => (best, enough) = (ends, exponent),
            None => too_small = exponent,
        }
    }
    best
}

/// The longest groups that are each rounded by at most `volume`, if `sizes` of them are enough.
fn ends_within(
    items: &[Item],
    volume: f64,
    sizes: usize,
    direction: Direction,
) -> Option<Vec<usize>> {
    let mut ends = Vec::new();
    let (mut start, mut pieces, mut rounded) = (0, 0, 0.0);
    for (position, pair) in items.windows(2).enumerate() {
        pieces += pair[0].demand;
        rounded += match direction {
            Direction::Up => (items[start].size - pair[1].size) as f64 * pair[1].demand as f64,
            Direction::Down => (pair[0].size - pair[1].size) as f64 * pieces as f64,
        };
        if rounded > volume {
            (start, pieces, rounded) = (position + 1, 0, 0.0);
            ends.push(start);
            if ends.len() >= sizes {
                return None;
            }
        }
    }
    ends.push(items.len());
    Some(ends)
}
