//! The stocks of a job with groups, in the orders that let a group find its few without a look at all.

use std::cmp::Ordering;

use bp_job::number::gcd;

use crate::solve::model::Model;
use crate::{InputError, Number, Problem, Stock};

/// Stocks are known by their places in the job.
pub(super) struct Rack<'a> {
    pub stocks: &'a [Stock],
    /// Each as the engine would see it in a step of the whole job; `None` if it cannot be used.
    pub whole: Vec<Option<gg_lp::Stock>>,
    /// What all costs are multiples of.
    pub unit: Number,
    /// The steps in a length of 1.
    pub scale: u64,
    pub pools: Vec<Pool>,
    /// What the user should hear of the stocks.
    pub notes: Vec<String>,
}

/// The stocks that serve the same groups.
pub(super) struct Pool {
    /// Those that can be used: the cheapest for their length first, and of equals the longest.
    pub by_rate: Vec<usize>,
    /// The longest that is listed and the longest that can be used, which decide what is oversize.
    longest: Vec<usize>,
    /// A few whose costs have the greatest common divisor of all.
    divisors: Vec<usize>,
}

impl<'a> Rack<'a> {
    pub fn new(
        problem: &Problem,
        stocks: &'a [Stock],
        pools: &[Vec<usize>],
    ) -> Result<Self, InputError> {
        let empty = problem.without_rows();
        let model = Model::new(&empty, stocks)?;
        let is_free = model.cost(1).is_zero();
        let mut whole = vec![None; stocks.len()];
        for (&place, stock) in model.sources.iter().zip(model.instance.stocks()) {
            let cost = if is_free { 0 } else { stock.cost };
            whole[place] = Some(gg_lp::Stock::new(stock.capacity, cost, stocks[place].quantity));
        }
        let pools = pools.iter().map(|places| Pool::new(places, stocks, &whole)).collect();
        let unit = if is_free { 1.into() } else { model.cost(1) };
        Ok(Self { stocks, whole, unit, scale: model.scale, pools, notes: model.notes })
    }

    /// A stock that can be used.
    pub fn at(&self, place: usize) -> gg_lp::Stock {
        self.whole[place].unwrap_or(gg_lp::Stock::new(1, 0, Some(0)))
    }

    /// The volume of a group's pieces, with their kerf, in the rack's steps.
    pub fn volume(&self, model: &Model<'_>) -> f64 {
        let steps = model.instance.volume() as f64 / model.zeros.stretch() as f64;
        steps * self.scale as f64 / model.scale as f64
    }

    /// The stocks of `pools` that make of each piece what all of them would.
    pub fn longest(&self, pools: &[usize]) -> Vec<usize> {
        sorted(pools.iter().flat_map(|&pool| &self.pools[pool].longest).copied().collect())
    }

    /// Those, the `used` ones, and enough others to give `volume` the bound that all of them would.
    pub fn shortlist(&self, pools: &[usize], volume: f64, mut used: Vec<usize>) -> Vec<usize> {
        for pool in pools.iter().map(|&pool| &self.pools[pool]) {
            // The margin is far above the error of the floats.
            let mut left = 1.001 * volume;
            let cheapest = pool.by_rate.iter().take_while(|&&place| {
                let is_needed = left > 0.0;
                left -= room_of_all(self.at(place));
                is_needed
            });
            used.extend(cheapest.chain(&pool.longest).chain(&pool.divisors));
        }
        sorted(used)
    }
}

impl Pool {
    fn new(places: &[usize], stocks: &[Stock], whole: &[Option<gg_lp::Stock>]) -> Self {
        let mut usable: Vec<_> = places.iter().filter_map(|&at| Some((at, whole[at]?))).collect();
        usable.sort_by(|a, b| by_rate(a.1, b.1).then(b.1.capacity.cmp(&a.1.capacity)));
        let by_rate: Vec<usize> = usable.iter().map(|entry| entry.0).collect();
        let longest = |places: &[usize]| places.iter().copied().max_by_key(|&at| stocks[at].length);
        let mut step = 0;
        usable.retain(|(_, stock)| {
            let divisor = gcd(step, stock.cost);
            std::mem::replace(&mut step, divisor) != divisor
        });
        Self {
            longest: longest(places).into_iter().chain(longest(&by_rate)).collect(),
            divisors: usable.into_iter().map(|entry| entry.0).collect(),
            by_rate,
        }
    }
}

/// What all bins of `stock` hold together.
pub(super) fn room_of_all(stock: gg_lp::Stock) -> f64 {
    stock.quantity.map_or(f64::INFINITY, |bins| bins as f64 * stock.capacity as f64)
}

/// Orders by the cost of a unit of length.
pub(super) fn by_rate(a: gg_lp::Stock, b: gg_lp::Stock) -> Ordering {
    let times = |cost: u64, capacity: u64| u128::from(cost) * u128::from(capacity);
    times(a.cost, b.capacity).cmp(&times(b.cost, a.capacity))
}

fn sorted(mut places: Vec<usize>) -> Vec<usize> {
    places.sort_unstable();
    places.dedup();
    places
}
