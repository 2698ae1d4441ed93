//! The bins of a greedy packing in progress.
//!
//! Equal neighbouring bins form a *run*. Once a rule has picked a bin for a size it keeps picking
//! it until it has no room, so one size fills whole runs and splits at most one, into three.
//!
//! Sizes only shrink, so two heaps do the searching: runs *wait* by free space until the current
//! size fits, and are then *ready* in the rule's order.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use gg_lp::{Instance, Pattern};

use super::stock::Opening;
use crate::engine::Packing;

/// Which of the bins with room takes the next piece.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rule {
    FirstFit,
    BestFit,
}

pub(super) struct OpenBins<'a> {
    instance: &'a Instance,
    rule: Rule,
    /// The last size to come: a run with less room is closed.
    smallest: u64,
    given: Vec<(Pattern, u64)>,
    runs: Vec<BinRange>,
    additions: Vec<Addition>,
    /// `(free, run)`.
    waiting: BinaryHeap<(u64, usize)>,
    /// `(free under best fit, age, run)`.
    ready: BinaryHeap<Reverse<(u64, u64, usize)>>,
    bin_count: u64,
}

#[derive(Clone, Copy)]
struct BinRange {
    /// How many bins are older.
    age: u64,
    bins: u64,
    free: u64,
    /// How many more pieces the item limit allows in each bin.
    places: u64,
    stock: usize,
    /// The given entry that the run comes from, or `NONE`.
    given: usize,
    /// The latest addition, or `NONE`.
    latest: usize,
}

/// Pieces added to each bin of a run. The parts of a split run share their earlier additions.
struct Addition {
    item: usize,
    count: u64,
    previous: usize,
}

const NONE: usize = usize::MAX;

impl<'a> OpenBins<'a> {
    pub fn new(instance: &'a Instance, given: Packing, rule: Rule, smallest: u64) -> Self {
        let room = given.bins.len() + 16;
        let mut open = Self {
            instance,
            rule,
            smallest,
            given: Vec::new(),
            runs: Vec::with_capacity(room),
            additions: Vec::with_capacity(room),
            waiting: BinaryHeap::with_capacity(room),
            ready: BinaryHeap::new(),
            bin_count: 0,
        };
        for (entry, (pattern, bins)) in given.bins.iter().enumerate().filter(|(_, bin)| bin.1 > 0) {
            let mut run = open.new_run(pattern.stock(), *bins);
            run.free = run.free.saturating_sub(pattern.load(instance));
            run.places = run.places.saturating_sub(pattern.pieces());
            run.given = entry;
            open.insert(run);
        }
        open.given = given.bins;
        open
    }

    /// Puts up to `count` pieces of `item` into the open bins, and returns how many are left.
    pub fn place(&mut self, item: usize, mut count: u64) -> u64 {
        let size = self.instance.items()[item].size;
        while let Some(&(free, index)) = self.waiting.peek().filter(|top| top.0 >= size) {
            self.waiting.pop();
            let rank = if self.rule == Rule::BestFit { free } else { 0 };
            self.ready.push(Reverse((rank, self.runs[index].age, index)));
        }
        while count > 0 {
            let Some(Reverse((_, _, index))) = self.ready.pop() else { break };
            let mut run = self.runs[index];
            let each = if count == 1 { 1 } else { (run.free / size).min(run.places).min(count) };
            let bins = if run.bins == 1 { 1 } else { (count / each).min(run.bins) };
            count -= bins * each;
            if bins < run.bins {
                // The younger bins keep their turn for the pieces that are left.
                let rest = BinRange { age: run.age + bins, bins: run.bins - bins, ..run };
                let rank = if self.rule == Rule::BestFit { rest.free } else { 0 };
                self.ready.push(Reverse((rank, rest.age, self.runs.len())));
                self.runs.push(rest);
                run.bins = bins;
            }
            self.runs[index] = self.with_pieces(run, item, each);
            self.queue(index);
        }
        count
    }

    /// Opens bins with pieces of `item`.
    pub fn open(&mut self, item: usize, opening: Opening) {
        let run = self.new_run(opening.stock, opening.bins);
        let run = self.with_pieces(run, item, opening.pieces_each);
        self.insert(run);
    }

    /// The bins that hold something.
    pub fn into_packing(self) -> Packing {
        let Self { mut given, runs, additions, .. } = self;
        let mut pieces = Vec::new();
        let mut changed = Vec::new();
        given.iter_mut().for_each(|entry| entry.1 = 0);
        for run in runs {
            if run.latest == NONE {
                given[run.given].1 += run.bins;
                continue;
            }
            pieces.clear();
            let mut next = run.latest;
            while let Some(addition) = additions.get(next) {
                pieces.push((addition.item, addition.count));
                next = addition.previous;
            }
            let old = given.get(run.given).map_or(&[][..], |entry| entry.0.items());
            let items = old.iter().chain(pieces.iter().rev()).copied();
            changed.push((Pattern::new(run.stock, items), run.bins));
        }
        given.retain(|(pattern, bins)| *bins > 0 && !pattern.items().is_empty());
        if given.is_empty() {
            return Packing { bins: changed };
        }
        given.append(&mut changed);
        Packing { bins: given }
    }

    fn new_run(&mut self, stock: usize, bins: u64) -> BinRange {
        let age = self.bin_count;
        self.bin_count = age.saturating_add(bins);
        BinRange {
            age,
            bins,
            free: self.instance.stocks()[stock].capacity,
            places: self.instance.max_items().unwrap_or(u64::MAX),
            stock,
            given: NONE,
            latest: NONE,
        }
    }

    fn with_pieces(&mut self, run: BinRange, item: usize, count: u64) -> BinRange {
        self.additions.push(Addition { item, count, previous: run.latest });
        BinRange {
            free: run.free - count * self.instance.items()[item].size,
            places: run.places - count,
            latest: self.additions.len() - 1,
            ..run
        }
    }

    fn insert(&mut self, run: BinRange) {
        self.runs.push(run);
        self.queue(self.runs.len() - 1);
    }

    fn queue(&mut self, index: usize) {
        let run = &self.runs[index];
        if run.free >= self.smallest && run.places > 0 {
            self.waiting.push((run.free, index));
        }
    }
}
