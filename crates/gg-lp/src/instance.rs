//! The exact integer problem.

use crate::Error;

/// One size, and how many pieces of it are wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Item {
    /// The room that one piece takes.
    pub size: u64,
    /// The number of pieces.
    pub demand: u64,
}

/// One kind of bin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stock {
    /// The room in one bin.
    pub capacity: u64,
    /// The cost of one bin. It may be zero.
    pub cost: u64,
    /// How many bins there are; `None` is unlimited.
    pub quantity: Option<u64>,
}

/// Items of distinct sizes, largest first, and the stocks to pack them into.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    items: Vec<Item>,
    stocks: Vec<Stock>,
    max_items: Option<u64>,
}

impl Stock {
    /// A kind of bin; a `quantity` of `None` is unlimited.
    pub fn new(capacity: u64, cost: u64, quantity: Option<u64>) -> Self {
        Self { capacity, cost, quantity }
    }
}

impl Instance {
    /// The largest capacity, and the largest cost of a bin.
    pub const MAX_CAPACITY: u64 = 1_000_000_000_000_000;
    /// The largest number of pieces in all.
    pub const MAX_PIECES: u64 = 4_000_000_000_000_000;

    /// Plain bin packing of `(size, demand)` pairs: one unlimited stock of cost 1.
    ///
    /// # Errors
    /// As for [`Instance::with_stocks`].
    pub fn new(capacity: u64, items: impl IntoIterator<Item = (u64, u64)>) -> Result<Self, Error> {
        Self::with_stocks(vec![Stock::new(capacity, 1, None)], items, None)
    }

    /// Packing into several stocks, with at most `max_items` pieces to a bin.
    ///
    /// Pairs of equal size are merged and pairs of zero demand left out. Stocks keep their order.
    ///
    /// # Errors
    /// There is no stock; a size, a capacity or `max_items` is zero; an item fits no stock; or a
    /// number is above [`Self::MAX_CAPACITY`] or [`Self::MAX_PIECES`].
    pub fn with_stocks(
        stocks: Vec<Stock>,
        items: impl IntoIterator<Item = (u64, u64)>,
        max_items: Option<u64>,
    ) -> Result<Self, Error> {
        let require = |holds: bool, fault| holds.then_some(()).ok_or(Error::InvalidInstance(fault));
        let mut items: Vec<Item> = items
            .into_iter()
            .filter(|&(_, demand)| demand > 0)
            .map(|(size, demand)| Item { size, demand })
            .collect();
        let widest = stocks.iter().map(|stock| stock.capacity).max().unwrap_or(0);
        let pieces: u128 = items.iter().map(|item| u128::from(item.demand)).sum();
        require(!stocks.is_empty(), "there is no stock")?;
        require(stocks.iter().all(|stock| stock.capacity > 0), "a capacity is zero")?;
        require(widest <= Self::MAX_CAPACITY, "a capacity is above 10^15")?;
        require(
            stocks.iter().all(|stock| stock.cost <= Self::MAX_CAPACITY),
            "a cost is above 10^15",
        )?;
        require(max_items != Some(0), "the item limit is zero")?;
        require(items.iter().all(|item| item.size > 0), "a size is zero")?;
        require(items.iter().all(|item| item.size <= widest), "an item fits no stock")?;
        require(pieces <= u128::from(Self::MAX_PIECES), "there are more than 4 x 10^15 pieces")?;

        items.sort_unstable_by_key(|item| std::cmp::Reverse(item.size));
        items.dedup_by(|next, kept| {
            let same = next.size == kept.size;
            if same {
                kept.demand += next.demand;
            }
            same
        });
        Ok(Self { items, stocks, max_items })
    }

    /// The items, by strictly decreasing size, each with a positive demand.
    pub fn items(&self) -> &[Item] {
        &self.items
    }

    /// The stocks, in the order given.
    pub fn stocks(&self) -> &[Stock] {
        &self.stocks
    }

    /// The most pieces that a bin may hold.
    pub fn max_items(&self) -> Option<u64> {
        self.max_items
    }

    /// The largest capacity of any stock.
    pub fn capacity(&self) -> u64 {
        self.stocks.iter().map(|stock| stock.capacity).max().unwrap_or(0)
    }

    /// The total size of all pieces.
    pub fn volume(&self) -> u128 {
        self.items.iter().map(|item| u128::from(item.size) * u128::from(item.demand)).sum()
    }

    /// The number of pieces.
    pub fn pieces(&self) -> u64 {
        self.items.iter().map(|item| item.demand).sum()
    }

    /// The position in [`Instance::items`] of the item of this size.
    pub fn position(&self, size: u64) -> Option<usize> {
        self.items.binary_search_by(|item| size.cmp(&item.size)).ok()
    }
}
