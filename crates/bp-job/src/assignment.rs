//! Which row of the job goes into which bin.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::number::lcm;
use crate::{Item, Number, Oversize, Piece, Plan, Problem};

/// Pieces of one row in one bin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Placement<'a> {
    /// The position of the row in [`Problem::items`], from 0.
    pub row: usize,
    /// The row.
    pub item: Item<'a>,
    /// The bin, from 0, in the order of [`Plan::patterns`]. `None` for pieces that are left over
    /// or skipped.
    pub bin: Option<u64>,
    /// The size of what goes there: the row's, unless its pieces were truncated or split.
    pub size: Number,
    /// How many of the row's pieces, or of their parts, go there.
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
        // By group, the row's size, label, and whether they are the rests of split pieces.
        let mut open: FxHashMap<_, VecDeque<Slots>> = FxHashMap::default();
        let cuts = self.longest_cuts();
        let mut offer = |group: &'a str, piece: &'a Piece, first_bin, bins: u64| {
            let whole = piece.cut_from.as_deref().copied();
            let is_rest = whole.is_some() && cuts.get(group) != Some(&piece.size);
            let total = piece.count.saturating_mul(bins);
            if total > 0 {
                let named = Some(group).filter(|name| !name.is_empty());
                let key = (named, whole.unwrap_or(piece.size), piece.label.as_deref(), is_rest);
                let slots = Slots { first_bin, each: piece.count, total, taken: 0 };
                open.entry(key).or_insert_with(|| VecDeque::with_capacity(1)).push_back(slots);
            }
        };
        let mut next_bin = 0u64;
        for pattern in &self.patterns {
            let group = pattern.group.as_deref().unwrap_or("");
            pattern
                .items
                .iter()
                .for_each(|piece| offer(group, piece, Some(next_bin), pattern.count));
            next_bin = next_bin.saturating_add(pattern.count);
        }
        self.unplaced().for_each(|(group, piece)| offer(group, piece, None, 1));

        let mut rows = problem.items.iter().enumerate().filter(|(_, item)| item.count > 0);
        let (mut unfinished, mut rest) = (None, None);
        std::iter::from_fn(move || {
            let next = unfinished.take().or_else(|| rest.take()).or_else(|| {
                let (row, item) = rows.next()?;
                let whole = Placement { row, item, bin: None, size: item.size, count: item.count };
                let room = cuts.get(item.group.unwrap_or("")).filter(|&&room| item.size > room);
                let Some(mut parts) = room.and_then(|&room| parts(whole, room, problem.oversize))
                else {
                    return Some((whole, false));
                };
                let first = parts.next();
                rest = parts.next().map(|part| (part, true));
                Some((first.unwrap_or(whole), false))
            });
            let (left, is_rest) = next?;
            let group = left.item.group.filter(|_| !self.groups.is_empty());
            let queue = open.get_mut(&(group, left.item.size, left.item.label, is_rest));
            let (bin, count) =
                queue.and_then(|queue| take(queue, left.count)).unwrap_or((None, left.count));
            if count < left.count {
                unfinished = Some((Placement { count: left.count - count, ..left }, is_rest));
            }
            Some(Placement { bin, count, ..left })
        })
    }

    /// For each group with truncated or split pieces, the length that they were cut to.
    fn longest_cuts(&self) -> FxHashMap<&str, Number> {
        let packed = self.patterns.iter().flat_map(|pattern| {
            pattern.items.iter().map(|piece| (pattern.group.as_deref().unwrap_or(""), piece))
        });
        let mut cuts = FxHashMap::default();
        for (group, piece) in packed.chain(self.unplaced()) {
            if piece.cut_from.is_some() && !piece.size.is_zero() {
                let longest = cuts.entry(group).or_insert(piece.size);
                *longest = piece.size.max(*longest);
            }
        }
        cuts
    }
}

/// What `policy` makes of a `whole` row that is longer than `room`.
fn parts(
    whole: Placement<'_>,
    room: Number,
    policy: Oversize,
) -> Option<impl Iterator<Item = Placement<'_>>> {
    let scale = lcm(whole.size.denominator(), room.denominator())?;
    let steps = |length: Number| u64::try_from(length.in_units(scale)?).ok();
    Some(policy.parts(steps(whole.size)?, steps(room)?).map(move |(size, each)| Placement {
        size: Number::ratio(size.into(), scale),
        count: whole.count.saturating_mul(each),
        ..whole
    }))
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
