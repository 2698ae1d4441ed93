//! The exchanges of pieces between two patterns.
//!
//! A *lot* is `α` bins of one pattern and `β` of another. Giving each of the first `β·d` more pieces
//! of an item and each of the second `α·d` fewer keeps the total. Two lots are tried: one bin of
//! each, and the ratio of the two counts, which replaces both patterns entirely. A depth-first
//! search picks `d` for each item, and the best exchange is applied to as many lots as there are.

use std::cmp::Reverse;
use std::collections::hash_map::Entry;

use bp_job::number::gcd;
use gg_lp::{Instance, Pattern};
use rustc_hash::FxHashMap;

use super::offcut;
use crate::engine::Packing;

/// The patterns being polished.
pub(super) struct Exchanges<'a> {
    instance: &'a Instance,
    /// Entries keep their place; one that is used up has no bins.
    bins: Vec<(Pattern, u64)>,
    /// The entry of each pattern, by its fingerprint.
    entry_of: FxHashMap<u64, usize>,
    /// The `λ` of the objective, in squared lengths.
    pattern_cost: f64,
    steps: u64,
}

/// The search for the best exchange within one lot. Arrays have one value for each of its sides.
struct BestExchange {
    entries: [usize; 2],
    lot: [u64; 2],
    lots: u64,
    /// Each item of either pattern, with its counts.
    items: Vec<(usize, [u64; 2])>,
    chosen: Vec<[u64; 2]>,
    best: Option<Vec<[u64; 2]>>,
    best_worth: f64,
    last_step: u64,
}

/// A bin being filled.
#[derive(Clone, Copy)]
struct Side {
    free: u64,
    places: u64,
    fingerprint: u64,
}

/// Pairs with more sizes are left alone, which bounds the depth of the search.
const MOST_SIZES: usize = 200;

impl<'a> Exchanges<'a> {
    pub fn new(instance: &'a Instance, packing: Packing, pattern_weight: f64) -> Self {
        let pattern_cost = pattern_weight * (instance.capacity() as f64).powi(2);
        let entry_of = FxHashMap::default();
        let mut all = Self { instance, bins: Vec::new(), entry_of, pattern_cost, steps: 0 };
        for (pattern, bins) in packing.bins {
            all.add(pattern, bins);
        }
        all
    }

    /// The work done so far.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// Tries each pair of patterns, those with long offcuts first. Says whether any changed.
    pub fn sweep(&mut self, steps_per_pair: u64, mut exhausted: impl FnMut(u64) -> bool) -> bool {
        let mut order: Vec<usize> = (0..self.bins.len()).filter(|&e| self.bins[e].1 > 0).collect();
        order.sort_by_cached_key(|&entry| Reverse(offcut(self.instance, &self.bins[entry].0)));
        self.steps += self.bins.len() as u64;
        let mut changed = false;
        for (rank, mut loose) in order.iter().copied().enumerate() {
            for &tight in &order[rank..] {
                if exhausted(self.steps) {
                    return changed;
                }
                self.steps += 1;
                // The bin with the longer offcut goes on to the next partner, to lengthen it more.
                if let Some(loosest) = self.exchange([tight, loose], steps_per_pair) {
                    changed = true;
                    loose = loosest;
                }
            }
        }
        changed
    }

    pub fn into_bins(self) -> impl Iterator<Item = (Pattern, u64)> {
        self.bins.into_iter()
    }

    /// Applies an exchange that pays, if it finds one. Returns the new entry with more offcut.
    fn exchange(&mut self, entries: [usize; 2], steps: u64) -> Option<usize> {
        let [first, second] = entries.map(|entry| self.bins[entry].1);
        if entries[0] == entries[1] {
            return self.exchange_in_lots(entries, [1, 1], first / 2, steps);
        }
        let common = gcd(first, second);
        let one_each = self.exchange_in_lots(entries, [1, 1], first.min(second), steps);
        if one_each.is_some() || first == second || first.min(second) == 0 {
            return one_each;
        }
        self.exchange_in_lots(entries, [first / common, second / common], common, steps)
    }

    fn exchange_in_lots(
        &mut self,
        entries: [usize; 2],
        lot: [u64; 2],
        lots: u64,
        steps: u64,
    ) -> Option<usize> {
        let patterns = entries.map(|entry| &self.bins[entry].0);
        if lots == 0 || patterns[0].items().len() + patterns[1].items().len() > MOST_SIZES {
            return None;
        }
        let items = union(patterns);
        self.steps += 4 + items.len() as u64;
        let mut search = BestExchange {
            entries,
            lot,
            lots,
            chosen: Vec::with_capacity(items.len()),
            items,
            best: None,
            best_worth: 0.0,
            last_step: self.steps + steps,
        };
        let stocks = patterns.map(Pattern::stock);
        let empty = stocks.map(|stock| self.empty_side(stock));
        let present = [0, 1].map(|side| {
            let pieces = patterns[side].items().iter();
            pieces.fold(empty[side], |bin, &(item, count)| bin.with(self.instance, item, count))
        });
        // The margin keeps rounding errors from passing as gains, which could go round in circles.
        let worth = self.worth(&search, present);
        search.best_worth = worth + 1e-12 * worth.abs() + 1e-9 * self.pattern_cost;
        self.descend(&mut search, empty);

        let best = search.best?;
        for side in 0..2 {
            self.bins[entries[side]].1 -= lot[side] * lots;
        }
        let made = [0, 1].map(|side| {
            let counts = search.items.iter().zip(&best).map(|(item, new)| (item.0, new[side]));
            let pattern = Pattern::new(stocks[side], counts);
            (offcut(self.instance, &pattern), self.add(pattern, lot[side] * lots))
        });
        made.into_iter().max().map(|(_, entry)| entry)
    }

    /// Tries the counts of the next item, the most for the first side first.
    fn descend(&mut self, search: &mut BestExchange, sides: [Side; 2]) {
        self.steps += 1;
        let Some(&(item, [first, second])) = search.items.get(search.chosen.len()) else {
            let worth = self.worth(search, sides);
            if worth > search.best_worth {
                (search.best, search.best_worth) = (Some(search.chosen.clone()), worth);
            }
            return;
        };
        let size = self.instance.items()[item].size;
        let room = sides.map(|side| (side.free / size).min(side.places) as i64);
        let [first, second, alpha, beta] =
            [first, second, search.lot[0], search.lot[1]].map(|number| number as i64);
        let most = (room[0] - first).div_euclid(beta).min(second / alpha);
        let least = -(room[1] - second).div_euclid(alpha).min(first / beta);
        for shift in (least..=most).rev() {
            if self.steps >= search.last_step {
                return;
            }
            let counts = [first + beta * shift, second - alpha * shift].map(|count| count as u64);
            search.chosen.push(counts);
            self.descend(search, [0, 1].map(|k| sides[k].with(self.instance, item, counts[k])));
            search.chosen.pop();
        }
    }

    /// The part of the objective that depends on how the lots are filled.
    fn worth(&self, search: &BestExchange, sides: [Side; 2]) -> f64 {
        let taken = |entry: usize| -> u64 {
            (0..2)
                .filter(|&k| search.entries[k] == entry)
                .map(|k| search.lot[k] * search.lots)
                .sum()
        };
        let mut worth = 0.0;
        for (k, side) in sides.iter().enumerate() {
            worth += (side.free as f64).powi(2) * (search.lot[k] * search.lots) as f64;
            let stock = self.bins[search.entries[k]].0.stock();
            let is_empty = side.free == self.instance.stocks()[stock].capacity;
            let is_twin = k == 1 && side.fingerprint == sides[0].fingerprint;
            let stays = |&entry: &usize| self.bins[entry].1 > taken(entry);
            if !is_empty && !is_twin && !self.entry_of.get(&side.fingerprint).is_some_and(stays) {
                worth -= self.pattern_cost;
            }
        }
        worth
    }

    fn empty_side(&self, stock: usize) -> Side {
        Side {
            free: self.instance.stocks()[stock].capacity,
            places: self.instance.max_items().unwrap_or(u64::MAX),
            fingerprint: scramble(!(stock as u64)),
        }
    }

    /// Adds bins to the entry of `pattern`, and returns it. Empty bins are dropped.
    fn add(&mut self, pattern: Pattern, bins: u64) -> usize {
        let bins = if pattern.items().is_empty() { 0 } else { bins };
        match self.entry_of.entry(fingerprint(&pattern)) {
            Entry::Occupied(entry) if self.bins[*entry.get()].0 == pattern => {
                self.bins[*entry.get()].1 += bins;
                return *entry.get();
            }
            entry => entry.insert_entry(self.bins.len()),
        };
        self.bins.push((pattern, bins));
        self.bins.len() - 1
    }
}

impl Side {
    fn with(self, instance: &Instance, item: usize, count: u64) -> Self {
        Self {
            free: self.free - count * instance.items()[item].size,
            places: self.places - count,
            fingerprint: self.fingerprint.wrapping_add(scramble(item as u64).wrapping_mul(count)),
        }
    }
}

/// Each item of either pattern, largest first, with its count in both.
fn union(patterns: [&Pattern; 2]) -> Vec<(usize, [u64; 2])> {
    let first = patterns[0].items().iter().map(|&(item, count)| (item, [count, 0]));
    let second = patterns[1].items().iter().map(|&(item, count)| (item, [0, count]));
    let mut items: Vec<_> = first.chain(second).collect();
    items.sort_unstable();
    items.dedup_by(|next, kept| {
        let same = next.0 == kept.0;
        if same {
            kept.1[0] = next.1[0];
        }
        same
    });
    items
}

/// A hash that is a sum over pieces, so the search can keep it up to date. A collision can only
/// misjudge an exchange; bins are merged only if their patterns are equal.
fn fingerprint(pattern: &Pattern) -> u64 {
    pattern.items().iter().fold(scramble(!(pattern.stock() as u64)), |sum, &(item, count)| {
        sum.wrapping_add(scramble(item as u64).wrapping_mul(count))
    })
}

fn scramble(number: u64) -> u64 {
    const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
    let mixed = number.wrapping_add(ODD).wrapping_mul(ODD);
    (mixed ^ mixed >> 29).wrapping_mul(ODD).rotate_left(32) | 1
}
