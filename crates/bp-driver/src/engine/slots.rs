//! Putting pieces into the slots of whole patterns.
//!
//! Each piece of a pattern is a *slot*, which any piece of its size or smaller can take. Pieces
//! come largest first and take the smallest free slot that fits. That places the most volume, keeps
//! a pattern as it is where its own pieces are wanted, and leaves the largest slots empty.

use gg_lp::Pattern;

use super::Packing;

/// Whether a piece may take a slot that is larger than itself.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fit {
    Exact,
    OrLarger,
}

/// The bins of `slots`, with as many of the `wanted` pieces as find a slot. Empty bins are left out.
pub(super) fn fill(slots: &Packing, wanted: &[u64], fit: Fit) -> Packing {
    let mut placements = assign(slots, wanted, fit);
    placements.sort_unstable_by_key(|placement| (placement.entry, placement.from));
    let mut bins = Vec::with_capacity(slots.bins.len());
    let mut active: Vec<&Placement> = Vec::new();
    for of_entry in placements.chunk_by(|a, b| a.entry == b.entry) {
        let stock = slots.bins[of_entry[0].entry].0.stock();
        let mut ahead = of_entry.iter().peekable();
        let mut at = 0;
        // The content changes only where a placement starts or ends.
        loop {
            active.retain(|placement| placement.to > at);
            active.extend(std::iter::from_fn(|| ahead.next_if(|next| next.from == at)));
            let ends = active.iter().map(|placement| placement.to);
            let Some(next) = ends.chain(ahead.peek().map(|next| next.from)).min() else { break };
            if !active.is_empty() {
                let pieces = active.iter().map(|placement| (placement.item, placement.count));
                bins.push((Pattern::new(stock, pieces), next - at));
            }
            at = next;
        }
    }
    Packing { bins }
}

/// `count` pieces of `item` in each of the bins `from..to` of one entry of a packing.
struct Placement {
    entry: usize,
    from: u64,
    to: u64,
    item: usize,
    count: u64,
}

/// The slots of one size in all bins of one entry. They are filled bin by bin.
struct SlotRow {
    item: usize,
    entry: usize,
    per_bin: u64,
    bins: u64,
    /// The first bin with a free slot, and how many of its slots are taken.
    bin: u64,
    taken: u64,
}

fn assign(slots: &Packing, wanted: &[u64], fit: Fit) -> Vec<Placement> {
    let mut rows = Vec::new();
    for (entry, (pattern, bins)) in slots.bins.iter().enumerate().filter(|(_, bin)| bin.1 > 0) {
        let row =
            |&(item, per_bin)| SlotRow { item, entry, per_bin, bins: *bins, bin: 0, taken: 0 };
        rows.extend(pattern.items().iter().map(row));
    }
    // Earlier entries come off the stack first, so that the holes gather in the last ones.
    rows.sort_unstable_by_key(|row| (row.item, std::cmp::Reverse(row.entry)));

    let mut placements = Vec::with_capacity(rows.len());
    let mut rows = rows.into_iter().peekable();
    let mut free: Vec<SlotRow> = Vec::new();
    for (item, &count) in wanted.iter().enumerate() {
        if fit == Fit::Exact {
            free.clear();
        }
        free.extend(std::iter::from_fn(|| rows.next_if(|row| row.item == item)));
        let mut left = count;
        while left > 0 {
            let Some(row) = free.last_mut() else { break };
            let placement = row.take(item, left);
            left -= placement.count * (placement.to - placement.from);
            placements.push(placement);
            if row.bin == row.bins {
                free.pop();
            }
        }
    }
    placements
}

impl SlotRow {
    /// Places some of `pieces` pieces: in whole bins if it can, else in the current bin.
    fn take(&mut self, item: usize, pieces: u64) -> Placement {
        let count = pieces.min(self.per_bin - self.taken);
        let bins =
            if count == self.per_bin { (pieces / count).min(self.bins - self.bin) } else { 1 };
        let from = self.bin;
        self.taken += count;
        if self.taken == self.per_bin {
            self.bin += bins;
            self.taken = 0;
        }
        Placement { entry: self.entry, from, to: from + bins, item, count }
    }
}
