//! Dealing labels so that they split few patterns.
//!
//! A place in a pattern of `n` bins is a column of `n` pieces. A pattern stays whole if each of its
//! columns goes to one label, so each label looks for columns that add up to its count. Where there
//! are none, one pattern is split to make the column that is missing, and both parts serve the
//! labels that follow. This is tried in several random orders.

use std::cmp::Reverse;
use std::ops::Range;

use rand::SeedableRng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_chacha::ChaCha8Rng;

/// The most orders that are tried, and the steps that they share: a few milliseconds.
const ATTEMPTS: u32 = 60;
const MOST_STEPS: u64 = 300_000;
/// The steps of one label's search for columns, beyond one for each run.
const STEPS_PER_LABEL: u64 = 300;

/// Bins of one pattern that have the same labels.
#[derive(Clone)]
pub(super) struct LabelledBins {
    /// The place of the pattern among those that were given.
    pub pattern: usize,
    pub bins: u64,
    /// The kinds in each bin, with their counts.
    pub kinds: Vec<(usize, u64)>,
}

/// The places that one size has in a run, and that have no label yet.
#[derive(Clone, Copy)]
struct Columns {
    run: usize,
    height: u64,
    open: u64,
}

struct Arranger<'a> {
    patterns: &'a [(&'a gg_lp::Pattern, u64)],
    /// The pieces of each kind.
    counts: &'a [u64],
    runs: Vec<LabelledBins>,
    rng: ChaCha8Rng,
    steps: u64,
}

/// Labels for `patterns` in fewer runs than `to_beat`, in the order of the patterns. `kinds_of` has
/// the kinds of each item, and `counts` the pieces of each kind.
pub(super) fn arrange(
    patterns: &[(&gg_lp::Pattern, u64)],
    kinds_of: &[Range<usize>],
    counts: &[u64],
    mut to_beat: usize,
) -> Option<Vec<LabelledBins>> {
    let rng = ChaCha8Rng::seed_from_u64(0);
    let mut arranger = Arranger { patterns, counts, runs: Vec::new(), rng, steps: 0 };
    let mut items: Vec<usize> = (0..kinds_of.len()).collect();
    let mut best = None;
    for attempt in 0..ATTEMPTS {
        let whole = |(pattern, &(_, bins))| LabelledBins { pattern, bins, kinds: Vec::new() };
        arranger.runs = patterns.iter().enumerate().map(whole).collect();
        let is_better = items.iter().all(|&item| {
            arranger.label(item, kinds_of[item].clone(), attempt % 2 == 1).is_some()
                && arranger.runs.len() < to_beat
        });
        if is_better {
            to_beat = arranger.runs.len();
            best = Some(std::mem::take(&mut arranger.runs));
        }
        if to_beat == patterns.len() || arranger.steps > MOST_STEPS {
            break;
        }
        items.shuffle(&mut arranger.rng);
    }
    let mut runs = best?;
    runs.iter_mut().for_each(|run| run.kinds.sort_unstable());
    runs.sort_by_key(|run| (run.pattern, Reverse(run.bins)));
    Some(runs)
}

impl Arranger<'_> {
    /// Gives all places of `item` to its `kinds`: the rarest first and the tallest columns first,
    /// unless the order `is_random`. `None` if the steps are used up.
    fn label(&mut self, item: usize, kinds: Range<usize>, is_random: bool) -> Option<()> {
        let columns = self.runs.iter().enumerate().map(|(at, run)| Columns {
            run: at,
            height: run.bins,
            open: self.patterns[run.pattern].0.count(item),
        });
        let mut columns: Vec<Columns> = columns.filter(|columns| columns.open > 0).collect();
        let mut kinds: Vec<usize> = kinds.collect();
        self.steps += self.runs.len() as u64;
        match is_random {
            true => kinds.shuffle(&mut self.rng),
            false => kinds.sort_by_key(|&kind| self.counts[kind]),
        }
        for kind in kinds {
            match is_random {
                true => columns.shuffle(&mut self.rng),
                false => columns.sort_by_key(|columns| Reverse(columns.height)),
            }
            let (mut taken, short) = self.nearest_sum(&columns, self.counts[kind]);
            let taller = |&at: &usize| columns[at].open > taken[at] && columns[at].height > short;
            let taller: Vec<usize> = (0..columns.len()).filter(taller).collect();
            // Without a taller column the places are used up, and the rest is left over.
            if let Some(&at) = taller.choose(&mut self.rng).filter(|_| short > 0) {
                let run = &mut self.runs[columns[at].run];
                run.bins -= short;
                columns[at].height -= short;
                let part = LabelledBins { bins: short, ..run.clone() };
                columns.push(Columns { run: self.runs.len(), height: short, ..columns[at] });
                taken.push(taken[at] + 1);
                self.runs.push(part);
            }
            for (columns, count) in columns.iter_mut().zip(taken).filter(|entry| entry.1 > 0) {
                columns.open -= count;
                self.runs[columns.run].kinds.push((kind, count));
            }
            columns.retain(|columns| columns.open > 0);
            if self.steps > MOST_STEPS {
                return None;
            }
        }
        Some(())
    }

    /// How many of each of `columns` come nearest to `count` from below, and what they lack. No
    /// further column fits into that.
    fn nearest_sum(&mut self, columns: &[Columns], count: u64) -> (Vec<u64>, u64) {
        let last_step = self.steps + STEPS_PER_LABEL + columns.len() as u64;
        let (mut taken, mut short) = (vec![0; columns.len()], count);
        let mut best = (taken.clone(), u64::MAX);
        let mut first = 0;
        loop {
            for (columns, taken) in columns.iter().zip(&mut taken).skip(first) {
                *taken = columns.open.min(short / columns.height);
                short -= *taken * columns.height;
            }
            self.steps += 1 + (columns.len() - first) as u64;
            let fits = |(columns, &taken): (&Columns, &u64)| {
                taken < columns.open && columns.height <= short
            };
            if short < best.1 && !columns.iter().zip(&taken).any(fits) {
                best = (taken.clone(), short);
            }
            // Fewer of the last columns leave a gap that nothing after them could fill.
            let earlier = taken.iter().take(columns.len().saturating_sub(1)).rposition(|&n| n > 0);
            let Some(at) = earlier.filter(|_| best.1 > 0 && self.steps < last_step) else {
                return best;
            };
            let last = columns.len() - 1;
            short += columns[at].height + taken[last] * columns[last].height;
            (taken[at], first) = (taken[at] - 1, at + 1);
        }
    }
}
