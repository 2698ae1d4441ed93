//! Cutting given pieces from given bars in at most so many patterns.
//!
//! A randomised construction takes one pattern at a time, and never goes back: a new move does more
//! than backtracking would.
//! A pattern's number of bins uses up a size, or nearly, or a kind of bar, and high numbers come
//! first. Its waste comes out of the slack, which is the length of the bars less that of the pieces.
//! The last two patterns are found together.

use gg_lp::{Instance, Pattern};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::PatternBins;
use super::fill::Filler;

/// The most counts of one size that start a pattern.
const MOST_COUNTS: usize = 6;
/// A seed that leaves a few pieces of its size counts for this share of its bins.
const INEXACT_WEIGHT: f32 = 0.6;
/// The most noise multiplies a seed's score by up to the square of one more than this.
const MOST_NOISE: f32 = 3.0;
/// The most seeds that are tried for one pattern.
const MOST_SEEDS: usize = 300;

/// Bars of one stock and usable length.
#[derive(Clone, Copy)]
pub(super) struct Bar {
    pub stock: usize,
    pub room: u64,
    pub left: u64,
}

/// One size, and how many of its pieces are still to be cut.
#[derive(Clone, Copy)]
pub(super) struct Demand {
    pub item: usize,
    pub size: u64,
    pub left: u64,
}

/// A pattern of the search: `bins` of the bar numbered `bar`, with a count for each demand.
pub(super) struct Choice {
    pub bar: usize,
    pub bins: u64,
    pub counts: Vec<u64>,
}

/// The start of a pattern: `count` pieces of one demand in each of `bins` bins.
#[derive(Clone, Copy)]
pub(super) struct Seed {
    score: f32,
    pub bar: usize,
    pub bins: u64,
    pub demand: usize,
    pub count: u64,
}

/// The random leanings of one rebuild, each from 0 to 1.
#[derive(Clone, Copy, Default)]
pub(super) struct Style {
    /// How far the order of the seeds strays from that of their numbers of bins.
    noise: f32,
    /// At 0 a pattern may waste all the slack, and at 1 only its bins' share.
    pub thrift: f64,
    /// How often a size that a pattern cannot use up gets a random count, and not the highest.
    pub restraint: f64,
}

/// The state of a rebuild, whose memory and random numbers serve one after the other.
pub(super) struct Rebuild {
    /// The work of all searches so far.
    pub steps: u64,
    pub max_items: u64,
    /// By decreasing size.
    pub demands: Vec<Demand>,
    pub bars: Vec<Bar>,
    pub found: Vec<Choice>,
    pub rng: ChaCha8Rng,
    pub fillers: Vec<Filler>,
    pub style: Style,
}

impl Rebuild {
    pub fn new(max_items: u64, seed: u64) -> Self {
        Self {
            steps: 0,
            max_items,
            demands: Vec::new(),
            bars: Vec::new(),
            found: Vec::new(),
            rng: ChaCha8Rng::seed_from_u64(seed),
            fillers: Vec::new(),
            style: Style::default(),
        }
    }

    /// At most `most` patterns that cut exactly `pieces` from `bars`, if it finds them.
    pub fn run(
        &mut self,
        instance: &Instance,
        pieces: &[(usize, u64)],
        bars: Vec<Bar>,
        most: usize,
    ) -> Option<Vec<PatternBins>> {
        let demand =
            |&(item, left): &(usize, u64)| Demand { item, size: instance.items()[item].size, left };
        self.demands.clear();
        self.demands.extend(pieces.iter().map(demand));
        self.bars = bars;
        self.found.clear();
        self.steps += 20 + 4 * pieces.len() as u64;
        let (noise, thrift, restraint) = self.rng.random::<(f32, f64, f64)>();
        self.style = Style { noise: noise * noise, thrift, restraint: restraint / 2.0 };
        self.construct(most)?;
        let runs = self.found.iter().map(|choice| {
            let Bar { stock, room, .. } = self.bars[choice.bar];
            let counts = self.demands.iter().zip(&choice.counts).map(|(d, &n)| (d.item, n));
            PatternBins { pattern: Pattern::new(stock, counts), bins: choice.bins, room }
        });
        Some(runs.filter(|run| !run.pattern.items().is_empty()).collect())
    }

    fn construct(&mut self, mut most: usize) -> Option<()> {
        while self.demands.iter().any(|demand| demand.left > 0) {
            self.steps += 4 + (self.demands.len() + self.bars.len()) as u64;
            let (slack, least) = self.bounds().filter(|&(_, least)| least <= most)?;
            if least <= 2 && self.finish(most) {
                break;
            } else if most <= 2 {
                return None;
            }
            let choice = self.seeds().into_iter().take(MOST_SEEDS).find_map(|seed| {
                Some(Choice { bar: seed.bar, bins: seed.bins, counts: self.complete(seed, slack)? })
            })?;
            self.bars[choice.bar].left -= choice.bins;
            for (demand, count) in self.demands.iter_mut().zip(&choice.counts) {
                demand.left -= count * choice.bins;
            }
            self.found.push(choice);
            most -= 1;
        }
        Some(())
    }

    /// The slack and a bound on the number of patterns; `None` if the pieces cannot fit.
    fn bounds(&self) -> Option<(u128, usize)> {
        let bars = || self.bars.iter().filter(|bar| bar.left > 0);
        let demands = || self.demands.iter().filter(|demand| demand.left > 0);
        let times = |length: u64, count: u64| u128::from(length) * u128::from(count);
        let longest = bars().map(|bar| bar.room).max()?;
        let bins: u64 = bars().map(|bar| bar.left).sum();
        let volume: u128 = demands().map(|demand| times(demand.size, demand.left)).sum();
        let slack =
            bars().map(|bar| times(bar.room, bar.left)).sum::<u128>().checked_sub(volume)?;
        let pieces: u64 = demands().map(|demand| demand.left).sum();
        if pieces > bins.saturating_mul(self.max_items) || demands().next()?.size > longest {
            return None;
        }
        // Martello and Toth's bound: the room beside a large piece is lost unless smaller ones fill it.
        let is_large = |demand: &&Demand| 2 * demand.size > longest;
        let mut small = demands().rev().take_while(|demand| !is_large(demand)).peekable();
        let (mut fillers, mut lost, mut large_pieces, mut large_sizes) = (0, 0, 0, 0);
        for large in demands().take_while(is_large) {
            let gap = longest - large.size;
            while let Some(demand) = small.next_if(|demand| demand.size <= gap) {
                fillers += times(demand.size, demand.left);
            }
            let filled = fillers.min(times(gap, large.left));
            (fillers, lost) = (fillers - filled, lost + times(gap, large.left) - filled);
            (large_pieces, large_sizes) = (large_pieces + large.left, large_sizes + 1);
        }
        let one_of_each = demands().map(|demand| demand.size).sum::<u64>().div_ceil(longest);
        let least = (one_of_each as usize).max(large_sizes).max(bars().count());
        (large_pieces <= bins && volume + lost <= times(longest, bins)).then_some((slack, least))
    }

    /// The ways to start the next pattern, best first.
    fn seeds(&mut self) -> Vec<Seed> {
        let mut seeds = Vec::with_capacity(4 * self.demands.len());
        for (at, bar) in self.bars.iter().enumerate().filter(|(_, bar)| bar.left > 0) {
            if self.bars.len() > 1 {
                seeds.push(Seed {
                    score: bar.left as f32,
                    bar: at,
                    bins: bar.left,
                    demand: 0,
                    count: 0,
                });
            }
            for (demand, &Demand { size, left, .. }) in self.demands.iter().enumerate() {
                let fit = (bar.room / size).min(left).min(self.max_items);
                let fewest = left.div_ceil(bar.left).max(1);
                for count in (fewest..=fit).take(MOST_COUNTS) {
                    let bins = left / count;
                    let is_exact = bins * count == left;
                    if is_exact || 2 * count * size < bar.room {
                        let score = bins as f32 * if is_exact { 1.0 } else { INEXACT_WEIGHT };
                        seeds.push(Seed { score, bar: at, bins, demand, count });
                    }
                }
            }
        }
        for seed in &mut seeds {
            let draw = 1.0 + MOST_NOISE * self.style.noise * self.rng.random::<f32>();
            seed.score *= draw * draw;
        }
        seeds.sort_unstable_by(|a, b| b.score.total_cmp(&a.score));
        self.steps += 3 * seeds.len() as u64;
        seeds
    }
}
