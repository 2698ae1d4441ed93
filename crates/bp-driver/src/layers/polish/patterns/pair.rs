//! The last one or two patterns of a rebuild.
//!
//! With `f` bins of one pattern and `g` of the other, a demand `d` needs counts with `a f + b g = d`.
//! The sum `f + g` is known, so the few counts that one large size can have give all values of `f`.

use bp_job::number::gcd;
use rand::RngExt;

use super::rebuild::{Choice, Rebuild};

/// The most counts of one size that are tried in each pattern, when looking for numbers of bins.
const MOST_COUNTS: usize = 12;
/// The steps for one split of the bins, for each size.
const STEPS_PER_SIZE: u64 = 12;

/// The most counts of a size that are tried for one that divides evenly.
const MOST_TRIES: u64 = 256;

/// The counts that a demand has in the two patterns at `first`, and the shifts that are `more`.
struct Shares {
    demand: usize,
    size: u64,
    first: [u64; 2],
    more: u64,
}

/// What is left of each of the two bars.
#[derive(Clone, Copy)]
struct Space {
    length: [u64; 2],
    places: [u64; 2],
}

impl Rebuild {
    /// Cuts all that is left in one pattern, or in two if `most` allows. At most two kinds of bar
    /// are left, and the pieces are no longer than they are.
    pub fn finish(&mut self, most: usize) -> bool {
        let mut bars = (0..self.bars.len()).filter(|&bar| self.bars[bar].left > 0);
        let (Some(bar), other) = (bars.next(), bars.next()) else { return false };
        let bins = self.bars[bar].left;
        if let Some(other) = other {
            return self.split([bar, other], [bins, self.bars[other].left]);
        }
        let Some(&uneven) = self.demands.iter().find(|demand| demand.left % bins != 0) else {
            let counts = self.demands.iter().map(|demand| demand.left / bins).collect();
            self.found.push(Choice { bar, bins, counts });
            return true;
        };
        if most < 2 {
            return false;
        }
        let (mean, fit) = (uneven.left / bins, self.bars[bar].room / uneven.size);
        let mut splits = Vec::new();
        for low in (0..=mean).rev().take(MOST_COUNTS) {
            let rest = uneven.left - low * bins;
            for high in (mean + 1..=fit.min(low + rest)).take(MOST_COUNTS) {
                self.steps += 1;
                if rest.is_multiple_of(high - low) {
                    let some = rest / (high - low);
                    splits.push(some.min(bins - some));
                }
            }
        }
        splits.sort_unstable();
        splits.dedup();
        splits.into_iter().any(|few| self.split([bar, bar], [bins - few, few]))
    }

    /// Looks for two patterns with these numbers of `bins`.
    fn split(&mut self, bars: [usize; 2], bins: [u64; 2]) -> bool {
        let common = gcd(bins[0], bins[1]);
        // As many pieces make `shift[0]` in each bin of the first pattern as `shift[1]` in the other.
        let shift = [bins[1] / common, bins[0] / common];
        let mut space =
            Space { length: bars.map(|bar| self.bars[bar].room), places: [self.max_items; 2] };
        let (mut open, mut settled) = (Vec::new(), Vec::new());
        for (at, demand) in self.demands.iter().enumerate().filter(|(_, demand)| demand.left > 0) {
            let fit = |side: usize| (space.length[side] / demand.size).min(space.places[side]);
            let most = fit(0).min(demand.left / bins[0]);
            let least =
                demand.left.saturating_sub(fit(1).saturating_mul(bins[1])).div_ceil(bins[0]);
            let mut counts = (least..=most).rev().take(shift[0].min(MOST_TRIES) as usize);
            self.steps += 2;
            let Some(count) = counts.find(|count| {
                self.steps += 1;
                (demand.left - count * bins[0]).is_multiple_of(bins[1])
            }) else {
                return false;
            };
            let first = [count, (demand.left - count * bins[0]) / bins[1]];
            let more = (count - least) / shift[0];
            // What each pattern holds in any case is taken at once.
            let sure = [count - more * shift[0], first[1]];
            let Some(rest) = space.less(demand.size, sure) else { return false };
            space = rest;
            settled.push((at, sure));
            if more > 0 {
                open.push(Shares { demand: at, size: demand.size, first: sure, more });
            }
        }
        let mut counts = [vec![0; self.demands.len()], vec![0; self.demands.len()]];
        for (at, sure) in settled {
            (counts[0][at], counts[1][at]) = (sure[0], sure[1]);
        }
        let last_step = self.steps + STEPS_PER_SIZE * (1 + open.len() as u64);
        if !self.share_out(&open, shift, space, last_step, &mut counts) {
            return false;
        }
        let choices = counts.into_iter().enumerate();
        self.found.extend(choices.map(|(k, counts)| Choice {
            bar: bars[k],
            bins: bins[k],
            counts,
        }));
        true
    }

    /// Gives each shift of the `open` demands to one pattern or the other.
    fn share_out(
        &mut self,
        open: &[Shares],
        shift: [u64; 2],
        space: Space,
        last_step: u64,
        counts: &mut [Vec<u64>; 2],
    ) -> bool {
        let Some((shares, later)) = open.split_first() else { return true };
        let fit = |side: usize| {
            ((space.length[side] / shares.size).min(space.places[side]) / shift[side])
                .min(shares.more)
        };
        let (least, most) = (shares.more - fit(1), fit(0));
        self.steps += 2;
        if least > most {
            return false;
        }
        let first = self.rng.random_range(least..=most);
        for own in (first..=most).chain((least..first).rev()) {
            self.steps += 1;
            if self.steps >= last_step {
                break;
            }
            let added = [own * shift[0], (shares.more - own) * shift[1]];
            let rest = space.less(shares.size, added);
            if rest.is_some_and(|rest| self.share_out(later, shift, rest, last_step, counts)) {
                (0..2).for_each(|k| counts[k][shares.demand] = shares.first[k] + added[k]);
                return true;
            }
        }
        false
    }
}

impl Space {
    fn less(mut self, size: u64, counts: [u64; 2]) -> Option<Self> {
        for (side, count) in counts.into_iter().enumerate() {
            self.length[side] = self.length[side].checked_sub(size.checked_mul(count)?)?;
            self.places[side] = self.places[side].checked_sub(count)?;
        }
        Some(self)
    }
}
