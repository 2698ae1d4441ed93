//! Which stock a bin is cut from.

use std::cmp::Reverse;

use gg_lp::{Instance, Pattern};

use crate::engine::Packing;

/// Moves the bins to the cheapest stocks that hold them, and drops bins for which none is left.
///
/// The fullest bin chooses first. Whatever holds it holds all later ones, so by an exchange
/// argument no other assignment of these bins is cheaper, and none places more of them.
pub(crate) fn restock(instance: &Instance, packing: Packing) -> Packing {
    let stocks = instance.stocks();
    let mut by_price: Vec<usize> = (0..stocks.len()).collect();
    by_price.sort_by_key(|&k| (stocks[k].cost, stocks[k].capacity, stocks[k].quantity.is_none()));
    let mut by_load: Vec<(Reverse<u64>, usize)> = (packing.bins.iter().enumerate())
        .map(|(entry, (pattern, _))| (Reverse(pattern.load(instance)), entry))
        .filter(|&(load, _)| load.0 > 0)
        .collect();
    by_load.sort_unstable();

    let mut inventory = Inventory::full(instance);
    let mut bins = Vec::with_capacity(by_load.len());
    for (Reverse(load), entry) in by_load {
        let (pattern, mut left) = (&packing.bins[entry].0, packing.bins[entry].1);
        for &stock in by_price.iter().filter(|&&stock| stocks[stock].capacity >= load) {
            let taken = inventory.take(stock, left);
            if taken > 0 {
                bins.push((Pattern::new(stock, pattern.items().iter().copied()), taken));
                left -= taken;
            }
            if left == 0 {
                break;
            }
        }
    }
    Packing { bins }
}

/// The bins that are still to be had.
pub(super) struct Inventory<'a> {
    instance: &'a Instance,
    left: Vec<u64>,
}

/// New bins that start with pieces of one size.
#[derive(Clone, Copy)]
pub(super) struct Opening {
    pub stock: usize,
    pub bins: u64,
    pub pieces_each: u64,
}

impl<'a> Inventory<'a> {
    pub fn full(instance: &'a Instance) -> Self {
        let left = instance.stocks().iter().map(|stock| stock.quantity.unwrap_or(u64::MAX));
        Self { instance, left: left.collect() }
    }

    pub fn empty(instance: &'a Instance) -> Self {
        Self { instance, left: vec![0; instance.stocks().len()] }
    }

    /// What `packing` leaves; `None` if it exceeds a quantity.
    pub fn after(instance: &'a Instance, packing: &Packing) -> Option<Self> {
        let mut inventory = Self::full(instance);
        let mut bins = packing.bins.iter();
        bins.all(|(pattern, bins)| inventory.take(pattern.stock(), *bins) == *bins)
            .then_some(inventory)
    }

    /// Takes bins for some of `count` pieces of `size`; `None` if no stock that fits is left.
    ///
    /// The stock is the one with the least cost per length that is likely to be used, given the
    /// `smallest` size and the volume that are still to come.
    pub fn open_for(
        &mut self,
        size: u64,
        count: u64,
        smallest: u64,
        volume_to_come: u128,
    ) -> Option<Opening> {
        let stocks = self.instance.stocks();
        let limit = self.instance.max_items().unwrap_or(u64::MAX);
        let pieces_each = |stock: usize| (stocks[stock].capacity / size).min(limit).min(count);
        let likely_load = |stock: usize| {
            let each = pieces_each(stock);
            let free = stocks[stock].capacity - each * size;
            let share = volume_to_come / u128::from(count.div_ceil(each));
            let room = if free < smallest { 0 } else { free };
            let room = room.min((limit - each).saturating_mul(size));
            u128::from(each * size) + share.min(u128::from(room))
        };
        let mut usable =
            (0..stocks.len()).filter(|&k| self.left[k] > 0 && stocks[k].capacity >= size);
        let stock = if stocks.len() == 1 {
            usable.next()?
        } else {
            let rated = usable.map(|k| (u128::from(stocks[k].cost), likely_load(k), k));
            let best = rated.min_by(|a, b| {
                let waste = |&(_, load, k): &(u128, u128, usize)| {
                    (u128::from(stocks[k].capacity) - load, Reverse(load))
                };
                (a.0 * b.1).cmp(&(b.0 * a.1)).then_with(|| waste(a).cmp(&waste(b)))
            });
            best?.2
        };
        let pieces_each = pieces_each(stock);
        Some(Opening { stock, bins: self.take(stock, count / pieces_each), pieces_each })
    }

    /// Takes up to `bins` of `stock`, and returns how many there were.
    fn take(&mut self, stock: usize, bins: u64) -> u64 {
        let taken = bins.min(self.left[stock]);
        self.left[stock] -= taken;
        taken
    }
}
