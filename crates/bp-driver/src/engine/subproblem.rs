//! The part of a plan that is most worth an LP, where the whole instance is too large for one.
//!
//! A piece of more than half a bin leaves little to choose, and filling settles that well. So the
//! part is made of the other bins: in turn the loosest, and one from across the rest for company.

use std::cmp::Reverse;

use gg_lp::{Error, Instance, Pattern};

use super::{Packing, restrict};

/// Some bins of a plan as an instance of their own.
pub(super) struct Subproblem {
    pub instance: Instance,
    /// Those bins, as a packing of that instance.
    pub start: Packing,
    kept: Packing,
}

impl Subproblem {
    /// Opens bins of the complete `packing` for as long as `is_affordable` allows their number of
    /// sizes.
    pub fn new(
        whole: &Instance,
        packing: &Packing,
        is_affordable: impl Fn(usize) -> bool,
    ) -> Result<Self, Error> {
        let mut is_taken = vec![false; whole.items().len()];
        let (mut sizes, mut is_open) = (0, vec![false; packing.bins.len()]);
        for entry in by_promise(whole, packing) {
            let pattern = &packing.bins[entry].0;
            let new_sizes = pattern.items().iter().filter(|piece| !is_taken[piece.0]).count();
            if !is_open[entry] && is_affordable(sizes + new_sizes) {
                (sizes, is_open[entry]) = (sizes + new_sizes, true);
                pattern.items().iter().for_each(|piece| is_taken[piece.0] = true);
            }
        }
        let (mut opened, mut kept) = (Packing::default(), Packing::default());
        for (bin, is_open) in packing.bins.iter().zip(is_open) {
            if is_open { &mut opened } else { &mut kept }.bins.push(bin.clone());
        }
        let instance = restrict::reopened(whole, &opened, &kept)?;
        Ok(Self { start: opened.renumbered(whole, &instance), instance, kept })
    }

    /// The plan of `whole`, with `packing` in place of the bins that were opened.
    pub fn complete(mut self, whole: &Instance, packing: &Packing) -> Packing {
        self.kept.bins.extend(packing.renumbered(&self.instance, whole).bins);
        self.kept
    }
}

/// The entries to open, best first. Each comes twice.
fn by_promise(instance: &Instance, packing: &Packing) -> impl Iterator<Item = usize> {
    let capacity = |pattern: &Pattern| instance.stocks()[pattern.stock()].capacity;
    let is_shared = |&entry: &usize| {
        let pattern = &packing.bins[entry].0;
        pattern.items().iter().all(|piece| 2 * instance.items()[piece.0].size <= capacity(pattern))
    };
    let mut loosest: Vec<usize> = (0..packing.bins.len()).filter(is_shared).collect();
    let mut scattered = loosest.clone();
    loosest.sort_by_cached_key(|&entry| {
        let (pattern, bins) = &packing.bins[entry];
        Reverse(u128::from(capacity(pattern) - pattern.load(instance)) * u128::from(*bins))
    });
    // Reversing the bits of its number spreads any first few entries evenly over all.
    scattered.sort_unstable_by_key(|entry| entry.reverse_bits());
    loosest.into_iter().zip(scattered).flat_map(<[usize; 2]>::from)
}
