//! The cheapest whole bins that have room for a volume and slots for a number of pieces.
//!
//! No plan costs less than they do. With many pieces to a bin some plan mostly costs just that, so
//! they are also the bins to fill.

use std::sync::Arc;

use gg_lp::Instance;

use super::argument::{self, SearchBound};
use super::need::{Need, slot_price};

/// Some bins of each stock.
#[derive(Clone, Debug, Default)]
pub(super) struct Mix {
    /// `(stock, bins)`, shortest stock first, with no zero.
    parts: Vec<(usize, u64)>,
    bins: u64,
    capacity: u128,
    /// Whether these are all the bins that there are, and too few.
    is_short: bool,
    /// The cost, if it is proved that no cheaper bins will do.
    least_cost: Option<u128>,
    slot_price: u128,
    /// The steps that finding it took.
    pub steps: u64,
}

/// A stock, and the price that one bin holds when a piece is priced at its size and a slot's price.
#[derive(Clone, Copy)]
struct Offer {
    stock: usize,
    cost: u128,
    capacity: u128,
    holds: u128,
    available: u64,
}

/// Branch and bound on the bins of each stock, most price for the money first.
struct MixTree {
    offers: Vec<Offer>,
    slots: u64,
    slot_price: u128,
    best: Vec<u64>,
    best_cost: u128,
    steps: u64,
    last_step: u64,
}

/// What some bins leave to the others, and their cost.
#[derive(Clone, Copy)]
struct Left {
    volume: i128,
    pieces: i128,
    cost: u128,
}

impl Mix {
    /// The cheapest of the `available` bins for `need` that about `steps` find.
    pub fn cheapest(instance: &Instance, available: &[u64], need: Need, steps: u64) -> Self {
        let slots = instance.max_items().unwrap_or(u64::MAX).min(need.pieces.max(1));
        let slot_price = u128::from(slot_price(instance, available, need));
        let stocks = instance.stocks().iter().zip(available).enumerate();
        let mut offers: Vec<Offer> = (stocks.filter(|entry| *entry.1.1 > 0))
            .map(|(stock, (kind, &available))| {
                let (cost, capacity) = (kind.cost.into(), kind.capacity.into());
                let holds = capacity + slot_price * u128::from(slots);
                Offer { stock, cost, capacity, holds, available }
            })
            .collect();
        offers.sort_by(|a, b| {
            (a.cost * b.holds).cmp(&(b.cost * a.holds)).then(b.capacity.cmp(&a.capacity))
        });
        // Finding the price of a slot takes some dozen passes over the stocks.
        let first_step = offers.len() as u64 * if slot_price > 0 { 50 } else { 4 };
        let mut search = MixTree {
            best: offers.iter().map(|offer| offer.available.min(need.pieces)).collect(),
            offers,
            slots,
            slot_price,
            best_cost: u128::MAX,
            steps: first_step,
            last_step: (2 * first_step).saturating_add(steps),
        };
        let is_finished =
            search.run(Left { volume: need.volume as i128, pieces: need.pieces.into(), cost: 0 });

        let parts = search.offers.iter().zip(&search.best).filter(|part| *part.1 > 0);
        let mut parts: Vec<(usize, u64)> =
            parts.map(|(offer, &bins)| (offer.stock, bins)).collect();
        let capacity = |stock: usize| u128::from(instance.stocks()[stock].capacity);
        parts.sort_by_key(|part| capacity(part.0));
        let is_short = search.best_cost == u128::MAX;
        Self {
            bins: parts.iter().fold(0, |sum, part| sum.saturating_add(part.1)),
            capacity: parts.iter().map(|part| capacity(part.0) * u128::from(part.1)).sum(),
            parts,
            is_short,
            least_cost: (is_finished && !is_short).then_some(search.best_cost),
            slot_price,
            steps: search.steps,
        }
    }

    /// What follows for any plan, if these are the bins for the whole instance.
    pub fn bound(&self) -> SearchBound {
        let argument = Some(Arc::new(argument::line("mix", [self.slot_price])));
        SearchBound { least: self.least_cost.unwrap_or(0), argument }
    }

    /// Whether these bins still hold `need`, or no others would.
    pub fn holds(&self, instance: &Instance, need: Need) -> bool {
        let slots = self.bins.saturating_mul(instance.max_items().unwrap_or(u64::MAX));
        self.is_short || (self.capacity >= need.volume && slots >= need.pieces)
    }

    pub fn bins(&self) -> u64 {
        self.bins
    }

    /// The room in all bins.
    pub fn capacity(&self) -> u128 {
        self.capacity
    }

    pub fn longest(&self) -> Option<usize> {
        self.parts.last().map(|part| part.0)
    }

    pub fn bins_of_longest(&self) -> u64 {
        self.parts.last().map_or(0, |part| part.1)
    }

    /// Notes that `bins` of `stock` are filled. A stock from outside the mix spoils it.
    pub fn take(&mut self, instance: &Instance, stock: usize, bins: u64) {
        match self.parts.last_mut() {
            Some(part) if part.0 == stock && part.1 >= bins => {
                (part.1, self.bins) = (part.1 - bins, self.bins - bins);
                self.capacity -= u128::from(instance.stocks()[stock].capacity) * u128::from(bins);
                self.parts.pop_if(|part| part.1 == 0);
            }
            _ => *self = Self::default(),
        }
    }
}

impl MixTree {
    /// Tries the mixes depth first, with the most bins first. Returns false if it gave up.
    fn run(&mut self, mut left: Left) -> bool {
        // For each stock so far, its bins and what was left before them.
        let mut path: Vec<(u64, Left)> = Vec::new();
        loop {
            if left.cost < self.best_cost {
                if left.volume <= 0 && left.pieces <= 0 {
                    self.best_cost = left.cost;
                    self.best = path.iter().map(|level| level.0).collect();
                } else if let Some(offer) = self.offers.get(path.len()) {
                    let for_volume = (left.volume.max(0) as u128).div_ceil(offer.capacity);
                    let for_pieces = (left.pieces.max(0) as u128).div_ceil(self.slots.into());
                    path.push((
                        for_volume.max(for_pieces).min(offer.available.into()) as u64 + 1,
                        left,
                    ));
                }
            }
            left = loop {
                let depth = path.len();
                let Some((bins, before)) = path.last_mut() else { return true };
                self.steps += 1;
                if self.steps > self.last_step {
                    return false;
                }
                if *bins > 0 {
                    *bins -= 1;
                    let after = before.after(&self.offers[depth - 1], *bins, self.slots);
                    // If not, fewer bins would only leave more to stocks that are no better.
                    if self.is_promising(after, self.offers.get(depth)) {
                        break after;
                    }
                }
                path.pop();
            };
        }
    }

    /// Whether the stocks from `next` on might hold what is `left` for less than the best mix.
    fn is_promising(&self, left: Left, next: Option<&Offer>) -> bool {
        let Some(next) = next else { return left.volume <= 0 && left.pieces <= 0 };
        let Ok(price @ 1..) = u128::try_from(left.volume + left.pieces * self.slot_price as i128)
        else {
            return true;
        };
        let whole = (price / next.holds).saturating_mul(next.cost);
        let part = (price % next.holds * next.cost).div_ceil(next.holds);
        left.cost.saturating_add(whole).saturating_add(part) < self.best_cost
            || self.best_cost == u128::MAX
    }
}

impl Left {
    fn after(&self, offer: &Offer, bins: u64, slots: u64) -> Self {
        let bins = u128::from(bins);
        Self {
            volume: self.volume - (bins * offer.capacity) as i128,
            pieces: self.pieces - (bins * u128::from(slots)) as i128,
            cost: self.cost + bins * offer.cost,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::need::quantities;
    use crate::engine::testing::{rng, stock_job};

    /// The least cost of the stocks from `stock` on, by trying every number of bins.
    fn by_enumeration(instance: &Instance, stock: usize, volume: u64, pieces: u64) -> Option<u128> {
        let Some(kind) = instance.stocks().get(stock) else {
            return (volume == 0 && pieces == 0).then_some(0);
        };
        let slots = instance.max_items().unwrap_or(1000);
        let enough = volume.div_ceil(kind.capacity).max(pieces.div_ceil(slots));
        let costs = (0..=enough.min(kind.quantity.unwrap_or(u64::MAX))).filter_map(|bins| {
            let left =
                (volume.saturating_sub(bins * kind.capacity), pieces.saturating_sub(bins * slots));
            Some(
                u128::from(bins * kind.cost) + by_enumeration(instance, stock + 1, left.0, left.1)?,
            )
        });
        costs.min()
    }

    #[test]
    fn a_cost_is_given_only_if_it_is_the_least() {
        let mut cut_short = 0;
        for seed in 0..1000 {
            let instance = stock_job(&mut rng(seed));
            let available = quantities(&instance);
            let need = Need::of(&instance);
            let least = by_enumeration(&instance, 0, need.volume as u64, need.pieces);
            let found = |steps| Mix::cheapest(&instance, &available, need, steps).least_cost;
            assert_eq!(found(u64::MAX), least, "{instance:?}");
            assert!(found(0).is_none() || found(0) == least);
            cut_short += u32::from(found(0) != least);
        }
        assert!(cut_short > 0);
    }
}
