//! Unpacking (Lemma 6): from whole patterns of containers to bins of items.
//!
//! Equal bins are never listed one by one. The work follows the number of distinct containers.

use std::ops::Range;

use crate::part::{Part, slot_graph};
use crate::{Catalogue, Container, Pattern, TwoStage};

/// Some equal bins, and the items in each.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bins {
    /// The kind of the pattern that they come from.
    pub kind: usize,
    /// `(item, count)` pairs, by item; at least one.
    pub items: Vec<(usize, u64)>,
    /// How many such bins there are.
    pub count: u64,
}

/// The result of [`TwoStage::unpack`]. Each demanded piece is either in a bin or left over.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unpacked {
    /// The bins that are not empty.
    pub bins: Vec<Bins>,
    /// For each item, the pieces that found no slot.
    pub leftover: Vec<u64>,
}

/// The slots of one entry of a pattern, numbered bin after bin, go to containers in runs.
struct Run {
    container: Container,
    /// The entry's slots in each bin.
    per_bin: u128,
    slots: Range<u128>,
}

impl TwoStage {
    /// Lemma 6: fills the bought bins and `⌊x⌋` with containers, and those with items.
    ///
    /// If `x` is whole, the total size left over is at most the deficiency, so any greedy packing
    /// of it (Lemma 4) opens at most `2·def + 1` more bins.
    pub fn unpack(&self) -> Unpacked {
        let Self { catalogue, open, bought } = self;
        let mut all = bought.clone();
        all.absorb(Part { patterns: open.whole_patterns(), ..open.clone() });

        let mut patterns = fill(catalogue, &all.containers, &all.patterns);
        for pattern in &mut patterns {
            let items = catalogue.flatten(&pattern.slots).into_iter();
            pattern.slots = items.map(|(item, count)| (Container::single(item), count)).collect();
        }
        let mut leftover = all.items;
        let filled = fill(catalogue, &leftover, &patterns).into_iter().map(|pattern| {
            let (items, count) = (catalogue.flatten(&pattern.slots), pattern.value as u64);
            items.iter().for_each(|&(item, pieces)| leftover[item] -= pieces * count);
            Bins { kind: pattern.kind, items, count }
        });
        Unpacked { bins: filled.collect(), leftover }
    }
}

/// Assigns containers to the slots of whole patterns, and returns what the bins then hold.
fn fill(catalogue: &Catalogue, counts: &[u64], patterns: &[Pattern]) -> Vec<Pattern> {
    let mut edges = slot_graph(catalogue, counts, patterns).assignment();
    edges.sort_by_key(|edge| edge.right);
    let mut edges = edges.into_iter().peekable();
    let (mut filled, mut runs) = (Vec::with_capacity(patterns.len()), Vec::new());
    let mut entry = 0;
    for pattern in patterns {
        runs.clear();
        for &(_, per_bin) in &pattern.slots {
            let mut start = 0;
            while let Some(edge) = edges.next_if(|edge| edge.right == entry) {
                let slots = start..start + u128::from(edge.amount as u64);
                start = slots.end;
                runs.push(Run { container: Container(edge.left), per_bin: per_bin.into(), slots });
            }
            entry += 1;
        }
        cut_into_bins(pattern.kind, &runs, &mut filled);
    }
    filled
}

/// Neighbouring bins differ only where a run ends, so each run adds at most two kinds of bin.
fn cut_into_bins(kind: usize, runs: &[Run], filled: &mut Vec<Pattern>) {
    let ends = |run: &Run| [run.slots.end / run.per_bin, run.slots.end.div_ceil(run.per_bin)];
    let mut cuts: Vec<u128> = runs.iter().flat_map(ends).chain([0]).collect();
    cuts.sort_unstable();
    cuts.dedup();
    for bins in cuts.windows(2) {
        let contents = runs.iter().map(|run| {
            let start = run.slots.start.max(bins[0] * run.per_bin);
            let end = run.slots.end.min((bins[0] + 1) * run.per_bin);
            (run.container, end.saturating_sub(start) as u64)
        });
        filled.push(Pattern::new(kind, contents, (bins[1] - bins[0]) as f64));
    }
}
