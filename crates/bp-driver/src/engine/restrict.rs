//! Some of an instance's pieces as an instance of their own, and the way there and back.
//!
//! A restriction keeps the sizes, the order of the stocks and the item limit. So its items are known
//! by their sizes, however many restrictions lie between it and the whole.

use gg_lp::{Error, Instance, Pattern, Stock};

use super::Packing;

/// Other `(size, demand)` pairs, for the stocks of `whole`.
pub(crate) fn with_items(
    whole: &Instance,
    items: impl IntoIterator<Item = (u64, u64)>,
) -> Result<Instance, Error> {
    Instance::with_stocks(whole.stocks().to_vec(), items, whole.max_items())
}

/// The pieces of `whole`, for other `stocks`.
pub(crate) fn with_stocks(whole: &Instance, stocks: Vec<Stock>) -> Result<Instance, Error> {
    let items = whole.items().iter().map(|item| (item.size, item.demand));
    Instance::with_stocks(stocks, items, whole.max_items())
}

/// The pieces of the `opened` bins, for the stock that the `kept` ones leave.
pub(crate) fn reopened(
    whole: &Instance,
    opened: &Packing,
    kept: &Packing,
) -> Result<Instance, Error> {
    let pieces = opened.bins.iter().flat_map(|(pattern, bins)| {
        pattern.items().iter().map(move |&(item, count)| (whole.items()[item].size, count * bins))
    });
    Instance::with_stocks(stocks_left(whole, kept), pieces, whole.max_items())
}

/// The pieces and the stock that `packing` leaves.
pub(crate) fn remainder(whole: &Instance, packing: &Packing) -> Result<Instance, Error> {
    let pieces = whole.items().iter().map(|item| item.size).zip(packing.missing(whole));
    Instance::with_stocks(stocks_left(whole, packing), pieces, whole.max_items())
}

/// A `pattern` of one instance as a pattern of another, which has all its sizes.
pub(crate) fn renumbered(pattern: &Pattern, from: &Instance, to: &Instance) -> Pattern {
    let item = |&(item, count): &(usize, u64)| Some((to.position(from.items()[item].size)?, count));
    Pattern::new(pattern.stock(), pattern.items().iter().filter_map(item))
}

impl Packing {
    /// [`renumbered`] for each bin.
    pub fn renumbered(&self, from: &Instance, to: &Instance) -> Self {
        let bins = self.bins.iter().map(|(pattern, bins)| (renumbered(pattern, from, to), *bins));
        Self { bins: bins.collect() }
    }
}

fn stocks_left(whole: &Instance, packing: &Packing) -> Vec<Stock> {
    let mut stocks = whole.stocks().to_vec();
    for (pattern, bins) in &packing.bins {
        let left = &mut stocks[pattern.stock()].quantity;
        *left = left.map(|quantity| quantity.saturating_sub(*bins));
    }
    stocks
}
