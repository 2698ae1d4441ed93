//! A bound from few sizes that loses almost nothing: each piece is shared between two points.
//!
//! Cut the bin into equal cells. A piece that ends inside a cell counts partly as the point below
//! and partly as the point above, in the shares that keep its size. The LP on these points prices
//! them, and a true size gets the price on the straight line between its two points.
//!
//! No true pattern is dearer than the dearest pattern of points: its pieces can be rounded to their
//! points at random, each with its mean kept, so that the sum never passes the next whole cell.
//! Rounding sizes down would lose half a cell on every piece. This loses only where the prices bend.

use gg_lp::{Certificate, Error, Instance, Item, Stock};

use super::MOST_PIECES;

/// Demands are multiplied up to about this many pieces, so that shares of one are whole numbers.
const FINE_PIECES: u64 = 1 << 30;
/// The most different prices in a certificate, which a verifier needs time for. It takes their
/// square in time if no bin holds over three pieces, and several times that otherwise.
const MOST_SHALLOW_STEPS: u64 = 20_000;
const MOST_DEEP_STEPS: u64 = 10_000;
/// So many steps in a cell are as good as the line itself.
const FINEST_STEPS: u64 = 1 << 16;

/// An instance on the points of a grid. Its patterns must not be bounded by its demands.
pub(crate) struct Grid {
    pub instance: Instance,
    /// The cells in the longest stock.
    cells: u64,
    /// Under a tight item limit even the point 0 takes a place. Each point then has size 1 more
    /// than its cells, and a cell is one longer than the limit.
    item_limit: Option<u64>,
}

impl Grid {
    /// The finest grid on which `original` has about `points` sizes.
    pub fn new(original: &Instance, points: usize) -> Result<Self, Error> {
        let (capacity, cells) = (original.capacity(), most_cells(original, points));
        let is_tiny = |item: &Item| split(item.size, cells, capacity).0 == 0;
        let item_limit = (original.max_items())
            .filter(|&limit| limit <= MOST_PIECES && original.items().last().is_some_and(is_tiny));
        let factor = (FINE_PIECES / original.pieces().max(1)).max(1);

        let mut pairs = Vec::new();
        for (below, items) in by_cell(original, cells) {
            let (mut pieces, mut beyond) = (0, 0);
            for item in items {
                pieces += item.demand * factor;
                beyond += wide(item.demand * factor) * wide(split(item.size, cells, capacity).1);
            }
            let above = beyond.div_ceil(wide(capacity)) as u64;
            pairs.push((size_of(below, item_limit), pieces - above));
            pairs.push((size_of(below + 1, item_limit), above));
        }
        pairs.retain(|&(size, _)| size > 0);
        let stocks = original.stocks().iter().map(|stock| {
            let room = (wide(stock.capacity) * wide(cells)).div_ceil(wide(capacity)) as u64;
            let room = item_limit.map_or(room, |limit| room * (limit + 1) + limit);
            Stock::new(room, stock.cost, stock.quantity.map(|bins| bins.saturating_mul(factor)))
        });
        let instance = Instance::with_stocks(stocks.collect(), pairs, original.max_items())?;
        Ok(Self { instance, cells, item_limit })
    }

    /// The prices of `original`'s items at the points, as a start for the LP.
    pub fn sample(&self, original: &Instance, certificate: &Certificate) -> Certificate {
        let (items, mut sampled) = (original.items(), certificate.clone());
        let price = |point: &Item| {
            let size =
                wide(point.size) * wide(original.capacity()) / wide(self.instance.capacity());
            let fitting = items.partition_point(|item| wide(item.size) > size);
            certificate.prices[fitting.min(items.len() - 1)]
        };
        sampled.prices = self.instance.items().iter().map(price).collect();
        sampled
    }

    /// Turns a certificate of the points into one of `original`. The line between two points is
    /// rounded down to steps, up to `steps` in each cell.
    pub fn interpolate(
        &self,
        original: &Instance,
        mut certificate: Certificate,
        steps: u64,
    ) -> Certificate {
        let steps = self.checkable(original, steps);
        let dearest = certificate.max_pattern_price.iter().chain(&certificate.prices).max();
        let excess_bits = (wide(dearest.copied().unwrap_or(0)) * wide(steps)) >> 52;
        let shift = u128::BITS - excess_bits.leading_zeros();
        let price = |point| {
            let position = self.instance.position(size_of(point, self.item_limit));
            wide(position.map_or(0, |position| certificate.prices[position]))
        };

        let (capacity, mut prices) = (original.capacity(), Vec::new());
        for (below, items) in by_cell(original, self.cells) {
            let (low, high) = (price(below), price(below + 1));
            prices.extend(items.iter().map(|item| {
                let step = wide(split(split(item.size, self.cells, capacity).1, steps, capacity).0);
                ((low * (wide(steps) - step) + high * step) >> shift) as u64
            }));
        }
        certificate.prices = prices;
        for most in &mut certificate.max_pattern_price {
            *most = ((wide(*most) * wide(steps)) >> shift) as u64;
        }
        certificate
    }

    /// The steps in a cell that keep the certificate quick to check: `wanted`, or fewer, or the
    /// line itself if the sizes are few enough.
    fn checkable(&self, original: &Instance, wanted: u64) -> u64 {
        let smallest = original.items().last().map_or(1, |item| item.size);
        let is_shallow = original.capacity() / smallest <= 3;
        let most = if is_shallow { MOST_SHALLOW_STEPS } else { MOST_DEEP_STEPS };
        if is_shallow && original.items().len() as u64 <= most {
            return FINEST_STEPS;
        }
        wanted.min(most / self.instance.items().len().max(1) as u64).max(1)
    }
}

/// The size in the grid's instance of the point after this many cells.
fn size_of(point: u64, item_limit: Option<u64>) -> u64 {
    item_limit.map_or(point, |limit| point * (limit + 1) + 1)
}

/// The whole cells in `size`, and how far it reaches into the next, in parts of `capacity`.
fn split(size: u64, cells: u64, capacity: u64) -> (u64, u64) {
    let product = wide(size) * wide(cells);
    ((product / wide(capacity)) as u64, (product % wide(capacity)) as u64)
}

/// Each cell in which an item ends, as its lower point and those items.
fn by_cell(instance: &Instance, cells: u64) -> impl Iterator<Item = (u64, &[Item])> {
    let (mut items, capacity) = (instance.items(), instance.capacity());
    std::iter::from_fn(move || {
        let below = split(items.first()?.size, cells, capacity).0;
        let least = wide(below) * wide(capacity);
        let count = items.partition_point(|item| wide(item.size) * wide(cells) >= least);
        Some((below, items.split_off(..count)?))
    })
}

/// About the most cells with which the items end in fewer than `points` of them.
fn most_cells(instance: &Instance, points: usize) -> u64 {
    /// More cells gain nothing that floats can show, and the sizes of the points could overflow.
    const MOST_CELLS: u64 = 1 << 32;
    let is_few = |cells| by_cell(instance, cells).nth(points).is_none();
    let (mut few, mut many) = (1, instance.capacity().min(MOST_CELLS) + 1);
    while few + 1 < many {
        let middle = u64::midpoint(few, many);
        *(if is_few(middle) { &mut few } else { &mut many }) = middle;
    }
    // Prices tend to jump just above a half and a third. A point there would take a whole cell of
    // larger pieces down across the jump.
    let is_fine = |&cells: &u64| cells == instance.capacity() || matches!(cells % 6, 1 | 5);
    (1..=few).rev().find(is_fine).unwrap_or(1)
}

fn wide(number: u64) -> u128 {
    number.into()
}
