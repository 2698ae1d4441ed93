//! Which row of the job goes into which bin.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::{Item, Piece, Plan, Problem};

/// Pieces of one row in one bin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Placement<'a> {
    /// The position of the row in [`Problem::items`], from 0.
    pub row: usize,
    /// The row.
    pub item: Item<'a>,
    /// The bin, from 0, in the order of [`Plan::patterns`]. `None` for pieces that are left over.
    pub bin: Option<u64>,
    /// How many of the row's pieces go there.
    pub count: u64,
}

/// Consecutive bins that each have room for `each` pieces of one kind, of which `taken` are given.
struct Slots {
    first_bin: Option<u64>,
    each: u64,
    total: u64,
    taken: u64,
}

impl Plan {
    /// Places every piece of `problem`, for which this is a plan, row by row.
    ///
    /// Placements are made as they are asked for, so memory follows the patterns and not the rows.
    pub fn assignment<'a>(&'a self, problem: &'a Problem) -> impl Iterator<Item = Placement<'a>> {
        let mut open: FxHashMap<_, VecDeque<Slots>> = FxHashMap::default();
        let mut offer = |pieces: &'a [Piece], first_bin, bins: u64| {
            for piece in pieces.iter().filter(|piece| piece.count > 0 && bins > 0) {
                let total = piece.count.saturating_mul(bins);
                let queue = open.entry((piece.size, piece.label.as_deref()));
                let slots = Slots { first_bin, each: piece.count, total, taken: 0 };
                queue.or_insert_with(|| VecDeque::with_capacity(1)).push_back(slots);
            }
        };
        let mut next_bin = 0u64;
        for pattern in &self.patterns {
            offer(&pattern.items, Some(next_bin), pattern.count);
            next_bin = next_bin.saturating_add(pattern.count);
        }
        offer(&self.missing, None, 1);

        let mut rows = problem.items.iter().enumerate().filter(|(_, item)| item.count > 0);
        let mut unfinished = None;
        std::iter::from_fn(move || {
            let whole_row = || rows.next().map(|(row, item)| (row, item, item.count));
            let (row, item, left) = unfinished.take().or_else(whole_row)?;
            let queue = open.get_mut(&(item.size, item.label));
            let (bin, count) = queue.and_then(|queue| take(queue, left)).unwrap_or((None, left));
            unfinished = (count < left).then_some((row, item, left - count));
            Some(Placement { row, item, bin, count })
        })
    }
}

/// Puts up to `wanted` pieces into the first bin with room for them.
fn take(queue: &mut VecDeque<Slots>, wanted: u64) -> Option<(Option<u64>, u64)> {
    let slots = queue.front_mut()?;
    let bin = slots.first_bin.map(|first| first.saturating_add(slots.taken / slots.each));
    let count = wanted.min(slots.each - slots.taken % slots.each);
    slots.taken += count;
    queue.pop_front_if(|slots| slots.taken >= slots.total);
    Some((bin, count))
}
