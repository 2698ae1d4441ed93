//! Putting the true sizes back, and reclaiming the slack that rounding left.
//!
//! Bins are filled one after another. Each slot takes the largest piece that fits in the slot plus
//! the bin's slack. That is never worse than a piece of the slot's own size: the one passed over
//! fits wherever the one taken would have gone. So if the slots can hold all pieces, all are placed,
//! and what the first bins save is left over in the last.

use gg_lp::{Instance, Pattern};

use crate::engine::Packing;

/// The pieces that are not packed yet.
pub(crate) struct Pool<'a> {
    instance: &'a Instance,
    left: Vec<u64>,
    /// A union-find forest that leads from each item to the next one that may have pieces left.
    next: Vec<usize>,
}

impl<'a> Pool<'a> {
    /// The pieces that `packing` leaves.
    pub fn after(instance: &'a Instance, packing: &Packing) -> Self {
        let left = packing.missing(instance);
        Self { instance, next: (1..=left.len()).collect(), left }
    }

    /// Fills the bins of `slots`, whose items have `slot_sizes`, and appends them to `packing`.
    pub fn fill(&mut self, slots: &Packing, slot_sizes: &[u64], packing: &mut Packing) {
        for (pattern, bins) in &slots.bins {
            let mut bins = *bins;
            while bins > 0 {
                let bin = self.take_bin(pattern, slot_sizes);
                let again = bin.items().iter().map(|&(item, count)| self.left[item] / count).min();
                let Some(again) = again.map(|again| again.min(bins - 1)) else { break };
                bin.items().iter().for_each(|&(item, count)| self.left[item] -= count * again);
                packing.bins.push((bin, 1 + again));
                bins -= 1 + again;
            }
        }
    }

    /// Takes the pieces for one bin.
    fn take_bin(&mut self, slots: &Pattern, slot_sizes: &[u64]) -> Pattern {
        let rows = || slots.items().iter().map(|&(slot, count)| (slot_sizes[slot], count));
        let reserved: i128 = rows().map(|(size, count)| i128::from(size) * i128::from(count)).sum();
        // Should the slots overfill the bin, the first piece makes up for it.
        let mut slack = i128::from(self.instance.stocks()[slots.stock()].capacity) - reserved;
        let mut pieces = Vec::with_capacity(slots.items().len() + 1);
        for (slot_size, mut open) in rows() {
            let slot_size = i128::from(slot_size);
            while open > 0 {
                // The last slot of a size is kept back, to take up the slack of the others.
                let mut count = (open - 1).max(1);
                let mut gain = slot_size;
                if let Some(item) = self.largest_within(slot_size + slack) {
                    gain -= i128::from(self.instance.items()[item].size);
                    count = count.min(self.left[item]);
                    if gain < 0 && count > 1 {
                        count = count.min((slack / -gain) as u64);
                    }
                    self.left[item] -= count;
                    pieces.push((item, count));
                }
                slack += gain * i128::from(count);
                open -= count;
            }
        }
        Pattern::new(slots.stock(), pieces)
    }

    fn largest_within(&mut self, room: i128) -> Option<usize> {
        let first = self.instance.items().partition_point(|item| i128::from(item.size) > room);
        let mut found = first;
        while self.left.get(found) == Some(&0) {
            found = self.next[found];
        }
        let mut passed = first;
        while passed < found {
            passed = std::mem::replace(&mut self.next[passed], found);
        }
        (found < self.left.len()).then_some(found)
    }
}
