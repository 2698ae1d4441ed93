//! Filling one bin at a time as fully as possible, within the length and the item limit.
//!
//! Each bin gets the largest piece that is left, and is repeated as often as its pieces allow, so
//! the work follows the sizes and not the counts. With many pieces to a bin this mostly meets the
//! bound, where the LP would be slowest.
//!
//! What makes or breaks it is which pieces are left for the last bins. If `n` pieces are left for
//! `B` bins, a bin that takes `n / B` of them, rounded either way, keeps length and item limit in
//! step. Once that ratio is whole it stays so, and the last pieces have just the right mean size.

mod bin;
mod pool;
mod refill;
#[cfg(test)]
mod tests;

pub(super) use refill::refill;

use gg_lp::{Instance, Pattern, Stop};

use super::mix::Mix;
use super::need::{Need, quantities};
use super::{Packing, Work, greedy};
use bin::{BinFiller, BinSpec};
use pool::Pool;

/// The work of one step of a bin's search, and of a bin apart from those, in rough nanoseconds.
const STEP_WORK: u64 = 12;
const BIN_WORK: u64 = 120;
/// The search steps for one bin. The fewest still find a closing pair among dense sizes.
const FEWEST_STEPS: u64 = 12;
const MOST_STEPS: u64 = 4000;
/// A pass must finish to be of use, so it may take this much more work for each size than it has.
const OVERRUN_PER_SIZE: u64 = 5000;
/// Bins between two looks at the clock.
const BINS_PER_CHECK: usize = 64;

/// How many pieces a bin aims at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Style {
    /// The mean number, rounded up: for an item limit, and for sizes within a narrow range.
    Many,
    /// The mean number, rounded down, however loose that leaves the bin. This gets rid of the largest
    /// pieces where they keep the others from fitting tightly.
    Few,
    /// Any number, of pieces as large as can be (minimum bin slack, after Gupta and Ho).
    Free,
}

/// One pass over some pieces.
struct Pass<'a> {
    instance: &'a Instance,
    style: Style,
    pool: Pool,
    /// What the pool holds.
    need: Need,
    /// For each stock, the bins that are still to be had.
    available: Vec<u64>,
    /// The most room that a bin may leave without a search for a fuller one.
    most_slack: u64,
    work: u64,
    bins: Vec<(Pattern, u64)>,
}

/// Packs the instance in about `work`, and returns how much it took. Pieces that are left when the
/// stock runs out or `stop` is reached go to best fit decreasing.
pub(super) fn fill(instance: &Instance, style: Style, work: Work, stop: &Stop) -> (Packing, Work) {
    let demands = instance.items().iter().map(|item| item.demand).enumerate();
    let mut pass = Pass::new(instance, style, Pool::new(instance, demands), quantities(instance));
    pass.run(work.0, stop);
    let packing = Packing { bins: pass.bins };
    let is_final = pass.need.pieces == 0 && instance.stocks().len() == 1;
    (if is_final { packing } else { greedy::complete(instance, packing) }, Work(pass.work))
}

impl<'a> Pass<'a> {
    fn new(instance: &'a Instance, style: Style, pool: Pool, available: Vec<u64>) -> Self {
        let (pieces, volume) = pool.totals();
        let (need, bins) = (Need { pieces, volume }, Vec::new());
        Self { instance, style, pool, need, available, most_slack: u64::MAX, work: 0, bins }
    }

    /// Fills bins until the pool is empty, nothing in it fits, or `stop` is reached.
    fn run(&mut self, work: u64, stop: &Stop) {
        let (mut filler, mut pieces) = (BinFiller::default(), Vec::new());
        let mut mix = Mix::default();
        let mut sizes_left = self.pool.len() as u64;
        let most_work = work.saturating_add(OVERRUN_PER_SIZE * sizes_left);
        while let Some(largest) = self.pool.next(0) {
            if self.bins.len() % BINS_PER_CHECK == BINS_PER_CHECK - 1
                && (self.work > most_work || stop.reached())
            {
                break;
            }
            if !mix.holds(self.instance, self.need) {
                let steps = work.saturating_sub(self.work) / STEP_WORK / sizes_left.max(8);
                mix = Mix::cheapest(self.instance, &self.available, self.need, steps);
                self.work += STEP_WORK * mix.steps;
            }
            let Some(stock) = self.stock_for(self.pool.size(largest), &mix) else {
                // Best fit will find that these pieces fit nowhere.
                self.pool.take(largest, self.pool.count(largest));
                continue;
            };
            let mut spec = self.spec(stock, largest, &mix);
            // Each pattern uses up a size or a bin. What one saves goes to the later, harder ones.
            let patterns = mix.bins().clamp(1, sizes_left.max(1));
            let share = work.saturating_sub(self.work) / STEP_WORK / patterns;
            spec.steps = (2 * share).clamp(FEWEST_STEPS, MOST_STEPS);

            let steps = filler.steps;
            pieces.clear();
            pieces.extend(filler.fill(&mut self.pool, largest, spec));
            self.work += BIN_WORK + STEP_WORK * (filler.steps - steps);
            let times = self.repeat(&mut pieces, stock, spec.pieces.is_some(), &mix);
            sizes_left -= pieces.iter().filter(|p| self.pool.count(p.0) == 0).count() as u64;
            mix.take(self.instance, stock, times);
        }
    }

    /// The longest stock of the mix or, for a piece too long for it, the cheapest by length.
    fn stock_for(&self, size: u64, mix: &Mix) -> Option<usize> {
        let stocks = self.instance.stocks();
        let fits = |&stock: &usize| stocks[stock].capacity >= size && self.available[stock] > 0;
        let rate = |stock: usize| stocks[stock].cost as f64 / stocks[stock].capacity as f64;
        mix.longest()
            .filter(fits)
            .or_else(|| (0..stocks.len()).filter(fits).min_by(|&a, &b| rate(a).total_cmp(&rate(b))))
    }

    /// The next bin's part of the pieces and of the room that the mix has to spare.
    fn spec(&self, stock: usize, largest: usize, mix: &Mix) -> BinSpec {
        let capacity = self.instance.stocks()[stock].capacity;
        let slots = self.instance.max_items().unwrap_or(u64::MAX);
        let (bins, pieces) = (mix.bins().max(1), self.need.pieces);
        let share = pieces as f64 * capacity as f64 / mix.capacity().max(1) as f64;
        // The later bins, which are no longer, must be able to take the rest.
        let least = pieces.saturating_sub(slots.saturating_mul(bins - 1)).max(1);
        // A piece of more than half a bin has that bin in any case, and should fill it.
        let is_alone = 2 * self.pool.size(largest) > capacity;
        let style = if self.style == Style::Few && is_alone { Style::Free } else { self.style };
        let wanted = match style {
            Style::Many => Some(share.ceil()),
            Style::Few => Some(share.floor()),
            Style::Free => None,
        };
        let spare = mix.capacity().saturating_sub(self.need.volume) as f64;
        BinSpec {
            capacity,
            slots,
            pieces: wanted.map(|wanted| (wanted as u64).max(least).min(slots)),
            prefers_full: style == Style::Free
                || (style == Style::Many && (share.ceil() as u64) < slots),
            enough: ((spare / (2 * bins) as f64) as u64).min(self.most_slack),
            steps: 0,
        }
    }

    /// Adds the bin of `pieces`, which are out of the pool, as often as it pays. Returns how often.
    fn repeat(
        &mut self,
        pieces: &mut Vec<(usize, u64)>,
        stock: usize,
        has_aim: bool,
        mix: &Mix,
    ) -> u64 {
        let pattern = Pattern::new(stock, pieces.iter().copied());
        pieces.clear();
        pieces.extend_from_slice(pattern.items());
        let held = pattern.pieces();
        let mut times = self.available[stock];
        if self.instance.stocks().len() > 1 && mix.longest() == Some(stock) {
            times = times.min(mix.bins_of_longest());
        }
        for &(place, count) in pieces.iter() {
            times = if self.pool.count(place) < count {
                1
            } else {
                times.min(1 + self.pool.count(place) / count)
            };
        }
        let load: u64 = pieces.iter().map(|&(place, count)| self.pool.size(place) * count).sum();
        if times > 1 && has_aim {
            times = times.min(self.until_mean_is_whole(stock, held, load));
        }
        if times > 1 {
            pieces.iter().for_each(|&(place, count)| self.pool.take(place, count * (times - 1)));
        }
        self.available[stock] -= times;
        self.need.pieces -= held * times;
        self.need.volume -= u128::from(load) * u128::from(times);
        let items = pieces.iter().map(|&(place, count)| (self.pool.item(place), count));
        self.bins.push((Pattern::new(stock, items), times));
        times
    }

    /// After how many bins of `held` pieces and this `load` the aim changes.
    fn until_mean_is_whole(&self, stock: usize, held: u64, load: u64) -> u64 {
        let capacity = self.instance.stocks()[stock].capacity as f64;
        let (pieces, bins) = (self.need.pieces as f64, self.need.volume as f64 / capacity);
        let (mean, filled) = (pieces / bins, load as f64 / capacity);
        let whole =
            if held as f64 > mean * filled { mean.ceil() - 1.0 } else { mean.floor() + 1.0 };
        // The mean then wavers about a whole number, which must not be followed bin by bin.
        let least = bins / self.pool.len() as f64 / 16.0;
        ((pieces - whole * bins) / (held as f64 - whole * filled)).max(least).max(1.0) as u64
    }
}
