//! The job's stocks, indexed once, so that a group or a pattern finds its own without a look at all.

use std::cmp::Ordering;
use std::ops::Range;

use super::Rejection;
use crate::number::{common_scale, gcd};
use crate::{Number, Pattern, Problem, Stock};

/// Lengths are in units of `1 / scale`, and costs in units of `1 / cost_scale`.
pub(super) struct Inventory<'a> {
    pub scale: u64,
    pub cost_scale: u64,
    pub kerf: u64,
    /// The trim of both ends together.
    pub trims: u64,
    /// The stocks of which there is a bin with room in it, by length, cost, label and pool.
    pub supplies: Vec<Supply<'a>>,
    pub pools: Vec<Pool>,
    /// The places of the supplies, with the cheapest room first.
    by_value: Vec<usize>,
}

/// Stocks of one pool that differ at most in quantity, and are all limited or all not.
pub(super) struct Supply<'a> {
    /// The first of them.
    pub stock: &'a Stock,
    /// Their places among the job's stocks.
    pub places: Vec<usize>,
    pub quantity: Option<u64>,
    /// The length after trimming.
    pub room: u64,
    pub cost: u64,
    pub pool: usize,
}

/// The stocks that serve just the same groups.
#[derive(Default)]
pub(super) struct Pool {
    /// The places of its supplies.
    pub supplies: Vec<usize>,
    /// The least scale in which the lengths of its stocks are whole.
    pub scale: u64,
    /// The most room in a supply.
    pub widest: Option<u64>,
    /// The most room in a stock, even one that is sold out.
    pub widest_listed: u64,
    /// What all its costs are multiples of.
    cost_step: u64,
    /// For each supply, with the cheapest room first: its rank in that order among all pools, and
    /// the room and the cost of all bins up to its own.
    running: Vec<(usize, u128, u128)>,
}

impl<'a> Inventory<'a> {
    /// Each of `pools` has places in `stocks`, which are those of `problem`.
    pub fn new(
        problem: &Problem,
        stocks: &'a [Stock],
        pools: &[Vec<usize>],
    ) -> Result<Self, Rejection> {
        let mut inventory = Self::scaled(problem, stocks, pools).ok_or_else(beyond_limits)?;
        inventory.rank();
        Ok(inventory)
    }

    /// For a fixed number of bins, as if each were the `largest` load.
    pub fn of_one_length(problem: &Problem, largest: &'a Stock) -> Result<Self, Rejection> {
        let scale = problem.items.scale();
        let room = steps(largest.length, scale)
            .ok_or_else(|| Rejection::new("`largest_load` is no possible load"))?;
        let supply =
            Supply { stock: largest, places: vec![0], quantity: None, room, cost: 1, pool: 0 };
        let (supplies, pools) = (vec![supply], vec![Pool { scale, ..Pool::default() }]);
        let mut inventory =
            Self { scale, cost_scale: 1, kerf: 0, trims: 0, supplies, pools, by_value: Vec::new() };
        inventory.rank();
        Ok(inventory)
    }

    /// The places of the supplies in `pools` that `pattern` describes, cheapest first. Without a
    /// cost it describes any, and then also any label unless it has one.
    pub fn answering(&self, pattern: &Pattern, pools: &[usize]) -> Vec<usize> {
        let is_served = |&at: &usize| pools.binary_search(&self.supplies[at].pool).is_ok();
        let (all, label) = (0..self.supplies.len(), &pattern.stock_label);
        let same_length = self.narrow(all, |supply| supply.stock.length.cmp(&pattern.stock));
        let Some(cost) = pattern.stock_cost else {
            let is_named = |&at: &usize| label.is_none() || self.supplies[at].stock.label == *label;
            return same_length.filter(is_served).filter(is_named).collect();
        };
        let alike = self.narrow(same_length, |supply| {
            (supply.stock.cost, &supply.stock.label).cmp(&(cost, label))
        });
        if alike.len() <= pools.len() {
            return alike.filter(is_served).collect();
        }
        let in_pool = |pool| self.narrow(alike.clone(), |supply| supply.pool.cmp(pool));
        pools.iter().flat_map(in_pool).collect()
    }

    /// [`bp_proof::certificate::least_cost`] of a `volume` in the supplies of `pools`, each of
    /// which holds its room and one kerf. A bisection finds the first that is not used up.
    pub fn least_cost(&self, pools: &[usize], volume: u128) -> Option<u128> {
        let pools = || pools.iter().map(|&pool| &self.pools[pool]);
        let before = |rank: usize| {
            let last = pools().filter_map(|pool| {
                pool.running[..pool.running.partition_point(|entry| entry.0 < rank)].last()
            });
            last.fold((0u128, 0u128), |(held, paid), entry| {
                (held.saturating_add(entry.1), paid.saturating_add(entry.2))
            })
        };
        if volume == 0 {
            return Some(0);
        }
        let (mut rank, mut end) = (0, self.by_value.len());
        while rank < end {
            let middle = rank.midpoint(end);
            if before(middle + 1).0 < volume { rank = middle + 1 } else { end = middle }
        }
        let (last, (held, paid)) = (&self.supplies[*self.by_value.get(rank)?], before(rank));
        // A bin that holds nothing stands for the other costs, to whose multiples the rest is rounded.
        let step = pools().fold(0, |step, pool| gcd(step, pool.cost_step));
        let offers = [(last.cost, last.room + self.kerf, last.quantity), (step, 0, None)];
        Some(paid.saturating_add(bp_proof::certificate::least_cost(&offers, volume - held)?))
    }

    /// The part of `range`, which is sorted by `order`, that is equal by it.
    fn narrow(&self, range: Range<usize>, order: impl Fn(&Supply<'_>) -> Ordering) -> Range<usize> {
        let supplies = &self.supplies[range.clone()];
        range.start + supplies.partition_point(|supply| order(supply).is_lt())
            ..range.start + supplies.partition_point(|supply| order(supply).is_le())
    }

    fn scaled(problem: &Problem, stocks: &'a [Stock], members: &[Vec<usize>]) -> Option<Self> {
        let [start, end] = problem.trims();
        let lengths = stocks.iter().map(|stock| stock.length).chain([problem.kerf, start, end]);
        let scale = common_scale(problem.items.scale(), lengths)?;
        let both_ends = start.checked_add(end)?;
        let is_usable = |stock: &Stock| is_usable(stock, both_ends);
        let costs = stocks.iter().filter(|stock| is_usable(stock)).map(|stock| stock.cost);
        let (cost_scale, trims) = (common_scale(1, costs)?, whole(both_ends, scale)?);
        let room = |stock: &Stock| Some(whole(stock.length, scale)?.saturating_sub(trims));

        let (mut supplies, mut pools) = (Vec::new(), Vec::new());
        for (pool, places) in members.iter().enumerate() {
            let listed = || places.iter().map(|&at| &stocks[at]);
            pools.push(Pool {
                scale: common_scale(1, listed().map(|stock| stock.length))?,
                widest_listed: listed().filter_map(room).max().unwrap_or(0),
                ..Pool::default()
            });
            for (&at, stock) in places.iter().zip(listed()).filter(|entry| is_usable(entry.1)) {
                let (room, cost) = (room(stock)?, whole(stock.cost, cost_scale)?);
                let quantity = stock.quantity;
                supplies.push(Supply { stock, places: vec![at], quantity, room, cost, pool });
            }
        }
        let key =
            |it: &Supply<'a>| (it.room, it.cost, &it.stock.label, it.pool, it.quantity.is_none());
        supplies.sort_by_key(key);
        supplies.dedup_by(|next, kept| {
            let is_same = key(next) == key(kept);
            if is_same {
                kept.places.append(&mut next.places);
                kept.quantity = kept.quantity.zip(next.quantity).map(|(a, b)| a.saturating_add(b));
            }
            is_same
        });
        let kerf = whole(problem.kerf, scale)?;
        Some(Self { scale, cost_scale, kerf, trims, supplies, pools, by_value: Vec::new() })
    }

    /// Enters the supplies in their pools.
    fn rank(&mut self) {
        let times = |a: u64, b: u64| u128::from(a) * u128::from(b);
        self.by_value = (0..self.supplies.len()).collect();
        self.by_value.sort_by(|&a, &b| {
            let (a, b) = (&self.supplies[a], &self.supplies[b]);
            times(a.cost, b.room + self.kerf).cmp(&times(b.cost, a.room + self.kerf))
        });
        for (rank, &at) in self.by_value.iter().enumerate() {
            let Supply { quantity, room, cost, pool, .. } = self.supplies[at];
            let pool = &mut self.pools[pool];
            let (_, held, paid) = pool.running.last().copied().unwrap_or_default();
            let all = |each| quantity.map_or(u128::MAX, |quantity| times(each, quantity));
            let (held, paid) =
                (held.saturating_add(all(room + self.kerf)), paid.saturating_add(all(cost)));
            pool.running.push((rank, held, paid));
            pool.supplies.push(at);
            pool.widest = pool.widest.max(Some(room));
            pool.cost_step = gcd(pool.cost_step, cost);
        }
    }
}

/// The pools of a job in which all of `stocks` serve every piece.
pub(super) fn one_pool(stocks: &[Stock]) -> [Vec<usize>; 1] {
    [(0..stocks.len()).collect()]
}

/// Whether there is a bin of `stock` that has room after `trims`.
fn is_usable(stock: &Stock, trims: Number) -> bool {
    stock.quantity != Some(0) && stock.length > trims
}

/// `length` in steps, if it is a whole number of them. A load may be above the limit on sizes.
pub(super) fn steps(length: Number, scale: u64) -> Option<u64> {
    length.in_units(scale).filter(|&steps| steps < 1 << 62).map(|steps| steps as u64)
}

pub(super) fn beyond_limits() -> Rejection {
    Rejection::new("the job's numbers are beyond the limits")
}

/// Staying below 2^53 keeps every product of a length or a cost with a count within 128 bits.
fn whole(number: Number, scale: u64) -> Option<u64> {
    steps(number, scale).filter(|&steps| steps < 1 << 53)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bisection_gives_the_cost_of_going_through_all_stocks() {
        let stock = |n: u64| {
            let stock = Stock::new(5 + n * 7 % 11).with_cost(n * n % 5 * (2 + n % 3 * 2));
            if n == 13 { stock } else { stock.with_quantity(n % 4) }
        };
        let stocks: Vec<Stock> = (0..24).map(stock).collect();
        let pools: Vec<Vec<usize>> = (0..3).map(|pool| (pool..24).step_by(3).collect()).collect();
        let mut problem = Problem::with_stocks(stocks.clone());
        problem.kerf = 1.into();
        let inventory = Inventory::new(&problem, &stocks, &pools).unwrap();
        for serving in [&[0][..], &[1], &[2], &[0, 2], &[1, 2], &[0, 1, 2]] {
            let own = inventory.supplies.iter().filter(|supply| serving.contains(&supply.pool));
            let offers: Vec<_> = own.map(|it| (it.cost, it.room + 1, it.quantity)).collect();
            for volume in 0..500 {
                let expected = bp_proof::certificate::least_cost(&offers, volume);
                assert_eq!(inventory.least_cost(serving, volume), expected, "{serving:?} {volume}");
            }
        }
    }
}
