//! One way to fill one bin.

use smallvec::SmallVec;

use crate::Instance;

/// A stock and the pieces in it, as positions in an [`Instance`].
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pattern {
    stock: usize,
    items: SmallVec<[(usize, u64); 4]>,
}

impl Pattern {
    /// A bin of `stock` that holds `(item, count)` pairs, given in any order and maybe repeated.
    pub fn new(stock: usize, items: impl IntoIterator<Item = (usize, u64)>) -> Self {
        let mut items: SmallVec<[(usize, u64); 4]> =
            items.into_iter().filter(|&(_, count)| count > 0).collect();
        items.sort_unstable();
        items.dedup_by(|next, kept| {
            let same = next.0 == kept.0;
            if same {
                kept.1 = kept.1.saturating_add(next.1);
            }
            same
        });
        Self { stock, items }
    }

    /// The position of the stock.
    pub fn stock(&self) -> usize {
        self.stock
    }

    /// `(item, count)` pairs by increasing position, so largest size first. No count is zero.
    pub fn items(&self) -> &[(usize, u64)] {
        &self.items
    }

    /// How many pieces of `item` the bin holds.
    pub fn count(&self, item: usize) -> u64 {
        self.items.iter().find(|entry| entry.0 == item).map_or(0, |entry| entry.1)
    }

    /// The number of pieces.
    pub fn pieces(&self) -> u64 {
        self.items.iter().fold(0, |sum, entry| sum.saturating_add(entry.1))
    }

    /// The total size of the pieces.
    ///
    /// # Panics
    /// If the pattern names an item that `instance` does not have.
    pub fn load(&self, instance: &Instance) -> u64 {
        self.items.iter().fold(0, |sum, &(item, count)| {
            sum.saturating_add(instance.items()[item].size.saturating_mul(count))
        })
    }

    /// Gives each item its new number. Returns false, and spoils the pattern, if one has none.
    pub(crate) fn renumber(&mut self, number: impl Fn(usize) -> Option<usize>) -> bool {
        for entry in &mut self.items {
            let Some(item) = number(entry.0) else { return false };
            entry.0 = item;
        }
        if !self.items.is_sorted_by(|a, b| a.0 < b.0) {
            *self = Self::new(self.stock, std::mem::take(&mut self.items));
        }
        true
    }
}
