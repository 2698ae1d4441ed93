//! Fewer distinct patterns on the same bars.
//!
//! A large-neighbourhood search: it takes out all bins of a few patterns, and [`Rebuild`] cuts their
//! pieces from the same bars in no more patterns. Most moves only change the plan, and so lead to
//! one from which a pattern can be dropped.

mod fill;
mod pair;
mod rebuild;

use gg_lp::{Instance, Pattern, Stop};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::offcut;
use crate::engine::{Packing, Work};
use rebuild::{Bar, Rebuild};

/// Most moves take out up to this many patterns. More seldom succeed where the pieces are large.
const FEW_PATTERNS: usize = 10;
/// This share of the moves takes out up to that many, which is how plans of small pieces shrink.
const LARGE_MOVES: f64 = 0.1;
const MANY_PATTERNS: usize = 64;
/// This share of the moves takes patterns of few bins. The others take patterns that share sizes.
const RARE_MOVES: f64 = 0.3;
/// Each pattern of a move is the best of up to this many draws.
const MOST_DRAWS: usize = 10;
/// A move takes no further pattern once it has this many sizes.
const MOST_SIZES: usize = 100;
/// A pattern of more sizes stays as it is, which bounds the depth of the search.
const MOST_SIZES_EACH: usize = 200;

/// When the search ends. A step takes about 35 ns.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    /// After this many for each pattern, if none of them has dropped one.
    pub patience: Work,
    /// After this many in all.
    pub most: Work,
}

/// All bins of one pattern.
#[derive(Clone)]
struct PatternBins {
    pattern: Pattern,
    bins: u64,
    /// The length that the pieces may take.
    room: u64,
}

struct Neighbourhoods<'a> {
    instance: &'a Instance,
    runs: Vec<PatternBins>,
    rebuild: Rebuild,
    rng: ChaCha8Rng,
}

/// Cuts the pieces of a normalised `packing` in fewer patterns, if it can. It takes no further bar
/// of any stock, and offcuts of at least `kept` get no shorter.
pub(super) fn reduce(
    instance: &Instance,
    packing: Packing,
    kept: u64,
    steps: Limits,
    seed: u64,
    stop: &Stop,
) -> Packing {
    let least = least_patterns(instance, &packing);
    let (open, mut bins): (Vec<_>, Vec<_>) =
        packing.bins.iter().cloned().partition(|bin| bin.0.items().len() <= MOST_SIZES_EACH);
    let runs = open.into_iter().map(|(pattern, bins)| {
        let spare = Some(offcut(instance, &pattern)).filter(|&offcut| offcut < kept);
        PatternBins { room: pattern.load(instance) + spare.unwrap_or(0), pattern, bins }
    });
    let mut search = Neighbourhoods {
        instance,
        runs: runs.collect(),
        rebuild: Rebuild::new(instance.max_items().unwrap_or(u64::MAX), seed),
        rng: ChaCha8Rng::seed_from_u64(!seed),
    };
    let mut last_gain = 0;
    while search.runs.len() > least.max(1) && !stop.reached() {
        let (before, done) = (search.runs.len(), search.rebuild.steps);
        if Work(done) >= steps.most.min(Work(last_gain) + steps.patience * before as u64) {
            break;
        }
        search.make_move();
        if search.runs.len() < before {
            last_gain = search.rebuild.steps;
        }
    }
    bins.extend(search.runs.into_iter().map(|run| (run.pattern, run.bins)));
    let mut found = Packing { bins };
    found.normalise();
    if found.bins.len() < packing.bins.len() { found } else { packing }
}

/// Each size is in some pattern, so one piece of each must fit into one bar of each pattern.
fn least_patterns(instance: &Instance, packing: &Packing) -> usize {
    let mut items: Vec<usize> =
        packing.bins.iter().flat_map(|bin| bin.0.items()).map(|piece| piece.0).collect();
    items.sort_unstable();
    items.dedup();
    let sizes = || items.iter().map(|&item| instance.items()[item].size);
    let by_length = sizes().map(u128::from).sum::<u128>().div_ceil(instance.capacity().into());
    let by_limit = (items.len() as u64).div_ceil(instance.max_items().unwrap_or(u64::MAX));
    let large = sizes().filter(|&size| 2 * size > instance.capacity()).count();
    large.max(by_length as usize).max(by_limit as usize)
}

impl Neighbourhoods<'_> {
    fn make_move(&mut self) {
        let chosen = self.choose();
        let first = self.runs.len() - chosen;
        let mut pieces: Vec<(usize, u64)> = Vec::new();
        let mut bars: Vec<Bar> = Vec::new();
        for run in &self.runs[first..] {
            pieces.extend(run.pattern.items().iter().map(|&(item, n)| (item, n * run.bins)));
            let stock = run.pattern.stock();
            match bars.iter_mut().find(|bar| (bar.stock, bar.room) == (stock, run.room)) {
                Some(bar) => bar.left += run.bins,
                None => bars.push(Bar { stock, room: run.room, left: run.bins }),
            }
        }
        let pieces = Pattern::new(0, pieces);
        if let Some(runs) = self.rebuild.run(self.instance, pieces.items(), bars, chosen) {
            self.runs.truncate(first);
            self.runs.extend(runs);
        }
    }

    /// Moves the patterns of the next move to the end, and returns their number.
    fn choose(&mut self) -> usize {
        let all = self.runs.len();
        let most = if self.rng.random_bool(LARGE_MOVES) { MANY_PATTERNS } else { FEW_PATTERNS };
        let wanted = self.rng.random_range(2..=most.min(all));
        let favours_rare = self.rng.random_bool(RARE_MOVES);
        let mut items: Vec<usize> = Vec::new();
        for chosen in 0..wanted {
            if chosen >= 2 && items.len() > MOST_SIZES {
                return chosen;
            }
            let open = all - chosen;
            let draws = if chosen == 0 { 1 } else { self.rng.random_range(1..=MOST_DRAWS) };
            let drawn = (0..draws).map(|_| self.rng.random_range(0..open));
            let best = drawn.min_by_key(|&at| {
                let run = &self.runs[at];
                let shares = || run.pattern.items().iter().any(|piece| items.contains(&piece.0));
                if favours_rare { run.bins } else { u64::from(!shares()) }
            });
            self.rebuild.steps += (draws * (2 + items.len() / 16)) as u64;
            self.runs.swap(best.unwrap_or(0), open - 1);
            for &(item, _) in self.runs[open - 1].pattern.items() {
                if !items.contains(&item) {
                    items.push(item);
                }
            }
        }
        wanted
    }
}
