//! Pieces that two bins can exchange so that a given load passes from the fuller to the lighter.
//!
//! Any load strictly between zero and their difference brings both nearer to each other. One size
//! for another is tried first. Then all sums of a few pieces on each side are listed, and two sorted
//! lists of `2^w` give the best of `4^w` exchanges in one pass.

use std::ops::RangeInclusive;

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_chacha::ChaCha8Rng;

use super::loads::EqualBins;
use super::{Counts, FixedBins, multiples};

/// The work for each size of the two bins, for each listed sum, and for an exchange of many copies.
const SIZE_WORK: u64 = 10;
const SUM_WORK: u64 = 10;
const MULTIPLE_WORK: u64 = 100;

/// `(item, count)` pairs that go to the lighter bin, and those that come back.
pub(super) type Transfer = [Vec<(usize, u64)>; 2];

/// Two bins, and the search for their best exchange.
pub(super) struct Pair<'a> {
    job: &'a FixedBins,
    runs: [&'a EqualBins; 2],
    /// The load to pass, which is at most half the difference.
    wanted: u64,
    /// How many more pieces may go than come back.
    net_pieces: RangeInclusive<i64>,
    /// How far the best exchange so far is from the wanted load.
    miss: u64,
    pub work: u64,
}

/// A total size, and which pieces of a sample make it.
type Sum = (u64, u32);

impl<'a> Pair<'a> {
    pub fn new(
        job: &'a FixedBins,
        fuller: &'a EqualBins,
        lighter: &'a EqualBins,
        wanted: u64,
    ) -> Self {
        let (more, fewer) = (fuller.pieces as i64, lighter.pieces as i64);
        let net_pieces = match job.counts {
            Counts::AtMost(limit) => {
                let limit = limit.min(fuller.pieces + lighter.pieces) as i64;
                more - limit..=limit - fewer
            }
            Counts::Equal => (more - fewer).min(0)..=(more - fewer).max(0),
        };
        Self { job, runs: [fuller, lighter], wanted, net_pieces, miss: u64::MAX, work: 0 }
    }

    /// Moves pieces of one size, or swaps those of one size for as many of another.
    pub fn by_sizes(&mut self) -> Option<Transfer> {
        let ([fuller, lighter], job) = (self.runs, self.job);
        let size = |entry: &(usize, u64)| job.items[entry.0].0;
        let (mut best, mut smaller, mut fitting) = (None, 0, 0);
        for given in &fuller.items {
            self.work += 2 * SIZE_WORK;
            let most = given.1.min(*self.net_pieces.end() as u64);
            if let Some(count) = self.copies(size(given), most) {
                best = Some((given.0, None, count));
            }
            let skip = |from: usize, least: u64| {
                from + lighter.items[from..].iter().take_while(|back| size(back) >= least).count()
            };
            smaller = skip(smaller, size(given));
            fitting = skip(fitting.max(smaller), size(given).saturating_sub(self.wanted));
            // The sizes on either side of the wanted difference, and the nearest, for many copies.
            for place in [fitting, fitting.saturating_sub(1).max(smaller), smaller] {
                if let Some(back) = lighter.items.get(place)
                    && let Some(count) = self.copies(size(given) - size(back), given.1.min(back.1))
                {
                    best = Some((given.0, Some(back.0), count));
                }
            }
            if self.miss == 0 {
                break;
            }
        }
        best.map(|(given, back, count)| {
            [vec![(given, count)], back.map(|back| (back, count)).into_iter().collect()]
        })
    }

    /// The best exchange among up to `width` pieces of each bin, if it is better than any so far.
    pub fn by_sums(&mut self, width: usize, rng: &mut ChaCha8Rng) -> Option<Transfer> {
        let samples = self.runs.map(|run| sample(run, width, rng));
        let [given, back] = samples.each_ref().map(|sample| self.sums(sample));
        let (most_given, most_back) = (samples[0].len() as i64, samples[1].len() as i64);
        let mut best = None;
        if self.net_pieces.contains(&most_given) && self.net_pieces.contains(&-most_back) {
            best = self.closest(&given, &back);
        } else {
            let (given, back) = (by_pieces(&given, most_given), by_pieces(&back, most_back));
            for (pieces, given) in (0..).zip(&given) {
                for (pieces_back, back) in (0..).zip(&back) {
                    if self.net_pieces.contains(&(pieces - pieces_back)) {
                        best = self.closest(given, back).or(best);
                    }
                }
            }
        }
        best.map(|masks| chosen(&samples, masks))
    }

    /// A random exchange that changes what the two bins hold, and makes the fuller no fuller.
    pub fn sideways(&mut self, width: usize, rng: &mut ChaCha8Rng) -> Option<Transfer> {
        let mut samples = self.runs.map(|run| sample(run, width, rng));
        // Swapping all pieces, or two of one size, would change nothing.
        let [given, back] = &mut samples;
        given.shuffle(rng);
        given.pop();
        back.retain(|item| !given.contains(item));
        let [given, back] = samples.each_ref().map(|sample| self.sums(sample));
        let difference = self.runs[0].load - self.runs[1].load;
        let (mut found, mut place) = (Vec::new(), 0);
        for given in given.iter().filter(|given| given.1 != 0) {
            while back.get(place).is_some_and(|back| back.0 + difference < given.0) {
                place += 1;
            }
            let Some(back) = back.get(place) else { break };
            let net = i64::from(given.1.count_ones()) - i64::from(back.1.count_ones());
            if back.0 <= given.0 && self.net_pieces.contains(&net) {
                found.push((given.1, back.1));
            }
        }
        found.choose(rng).map(|&masks| chosen(&samples, masks))
    }

    /// The best exchange of many copies, if it is better than any so far.
    pub fn by_multiples(&mut self) -> Option<Transfer> {
        let pieces = |side: &[(usize, u64)]| side.iter().map(|piece| piece.1 as i64).sum::<i64>();
        let mut best = None;
        for (load, transfer) in multiples::exchanges(self.job, self.runs, self.wanted) {
            self.work += MULTIPLE_WORK;
            if self.net_pieces.contains(&(pieces(&transfer[0]) - pieces(&transfer[1])))
                && self.improves(load)
            {
                best = Some(transfer);
            }
        }
        best
    }

    /// Whether an exchange passes just the wanted load.
    pub fn is_exact(&self) -> bool {
        self.miss == 0
    }

    /// The best number, up to `most`, of copies that each pass `load`, if it is the best so far.
    fn copies(&mut self, load: u64, most: u64) -> Option<u64> {
        if load == 0 || most == 0 {
            return None;
        }
        let count = if most == 1 { 1 } else { ((self.wanted + load / 2) / load).clamp(1, most) };
        self.improves(load * count).then_some(count)
    }

    fn improves(&mut self, load: u64) -> bool {
        let miss = load.abs_diff(self.wanted);
        let is_better =
            miss < self.miss && load > 0 && load < self.runs[0].load - self.runs[1].load;
        if is_better {
            self.miss = miss;
        }
        is_better
    }

    /// The sums of all subsets, in increasing order.
    fn sums(&mut self, sample: &[usize]) -> Vec<Sum> {
        let mut sums = Vec::with_capacity(1 << sample.len());
        sums.push((0, 0));
        for (place, &item) in sample.iter().enumerate() {
            let known = sums.len();
            sums.extend_from_within(..);
            for sum in &mut sums[known..] {
                *sum = (sum.0 + self.job.items[item].0, sum.1 | 1 << place);
            }
            // The two halves are sorted, which a stable sort only merges.
            sums.sort_by_key(|sum| sum.0);
        }
        self.work += 2 * SUM_WORK * sums.len() as u64;
        sums
    }

    fn closest(&mut self, given: &[Sum], back: &[Sum]) -> Option<(u32, u32)> {
        self.work += SUM_WORK * (given.len() + back.len()) as u64 / 2;
        let (mut best, mut place) = (None, 0);
        for given in given {
            while back.get(place).is_some_and(|back| back.0 + self.wanted < given.0) {
                place += 1;
            }
            for back in back[place.saturating_sub(1)..].iter().take(2) {
                if self.improves(given.0.saturating_sub(back.0)) {
                    best = Some((given.1, back.1));
                }
            }
        }
        best
    }
}

/// The pieces of each sample that its mask names.
fn chosen(samples: &[Vec<usize>; 2], masks: (u32, u32)) -> Transfer {
    [(&samples[0], masks.0), (&samples[1], masks.1)].map(|(sample, mask)| {
        let places = (0..sample.len()).filter(|place| mask >> place & 1 == 1);
        places.map(|place| (sample[place], 1)).collect()
    })
}

/// The items of all pieces of a bin, or of about `width` at random. Each size has the same chance.
fn sample(run: &EqualBins, width: usize, rng: &mut ChaCha8Rng) -> Vec<usize> {
    if run.pieces <= width as u64 {
        return run
            .items
            .iter()
            .flat_map(|&(item, count)| std::iter::repeat_n(item, count as usize))
            .collect();
    }
    let mut sample = Vec::with_capacity(width);
    for _ in 0..4 * width {
        let (item, count) = run.items[rng.random_range(0..run.items.len())];
        if sample.len() < width
            && (sample.iter().filter(|&&taken| taken == item).count() as u64) < count
        {
            sample.push(item);
        }
    }
    sample
}

/// The sums of 0 pieces, of 1, and so on.
fn by_pieces(sums: &[Sum], most: i64) -> Vec<Vec<Sum>> {
    let mut lists = vec![Vec::new(); most as usize + 1];
    sums.iter().for_each(|&sum| lists[sum.1.count_ones() as usize].push(sum));
    lists
}
