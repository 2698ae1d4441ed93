//! The job in whole numbers. It comes from the caller, never from the proof.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use crate::Refusal;
use crate::limits::NUMBER;
use crate::refusal::require;

const UNKNOWN: &str = "a stock is unknown, or named twice";

/// Parts whose pieces share no bin, and the stocks that they draw on together.
#[derive(Clone, Debug)]
pub struct Job {
    pub(crate) stocks: Vec<Stock>,
    pub(crate) parts: Vec<Part>,
}

/// A kind of bin.
#[derive(Clone, Copy, Debug)]
pub struct Stock {
    pub(crate) cost: u64,
    pub(crate) quantity: Option<u64>,
}

/// The capacities of some stocks. Parts share it, so that many parts with many stocks stay small.
#[derive(Clone, Debug)]
pub struct Pool(Arc<BTreeMap<usize, u64>>);

/// The pools of a part, of which no two have the same stock.
#[derive(Clone, Debug)]
pub(crate) struct Capacities(Vec<Pool>);

#[derive(Clone, Debug)]
pub(crate) struct Part {
    /// `(size, count)` by strictly decreasing size.
    pub items: Vec<(u64, u64)>,
    /// The capacity of each stock that serves it, by the stock's place in the job.
    pub capacities: Capacities,
    pub pieces: u64,
    /// The most pieces in a bin.
    pub max_items: u64,
}

impl Stock {
    /// Bins of this cost each, of which there are `quantity`, or any number.
    pub fn new(cost: u64, quantity: Option<u64>) -> Self {
        Self { cost, quantity }
    }
}

impl Pool {
    /// These `(stock, capacity)` pairs.
    ///
    /// # Errors
    /// A capacity is zero or not below 2^53, or a stock is named twice.
    pub fn new(stocks: impl IntoIterator<Item = (usize, u64)>) -> Result<Self, Refusal> {
        let mut capacities = BTreeMap::new();
        for (stock, capacity) in stocks {
            require!((1..NUMBER).contains(&capacity), "a capacity is out of range");
            require!(capacities.insert(stock, capacity).is_none(), "{UNKNOWN}");
        }
        Ok(Self(Arc::new(capacities)))
    }
}

impl Capacities {
    pub fn len(&self) -> usize {
        self.0.iter().map(|pool| pool.0.len()).sum()
    }

    pub fn get(&self, stock: &usize) -> Option<&u64> {
        self.0.iter().find_map(|pool| pool.0.get(stock))
    }

    /// The stocks, pool by pool.
    pub fn keys(&self) -> impl Iterator<Item = &usize> {
        self.0.iter().flat_map(|pool| pool.0.keys())
    }
}

impl Job {
    /// A job with no parts yet.
    ///
    /// # Errors
    /// A cost is not below 2^53.
    pub fn new(stocks: Vec<Stock>) -> Result<Self, Refusal> {
        require!(stocks.iter().all(|stock| stock.cost < NUMBER), "a cost is not below 2^53");
        Ok(Self { stocks, parts: Vec::new() })
    }

    /// Adds the part that packs `(size, count)` pairs into the `(stock, capacity)` pairs, with at
    /// most `max_items` pieces in a bin.
    ///
    /// # Errors
    /// A size or a capacity is zero, a number or the total count is not below 2^53, or a stock is
    /// unknown or named twice.
    pub fn add_part(
        &mut self,
        items: impl IntoIterator<Item = (u64, u64)>,
        stocks: impl IntoIterator<Item = (usize, u64)>,
        max_items: Option<u64>,
    ) -> Result<(), Refusal> {
        self.add_pooled_part(items, vec![Pool::new(stocks)?], max_items)
    }

    /// [`Job::add_part`] with the stocks of `pools`. It does not go through the largest of them.
    ///
    /// # Errors
    /// As for [`Job::add_part`].
    pub fn add_pooled_part(
        &mut self,
        items: impl IntoIterator<Item = (u64, u64)>,
        mut pools: Vec<Pool>,
        max_items: Option<u64>,
    ) -> Result<(), Refusal> {
        let (mut counts, mut pieces) = (BTreeMap::new(), 0u64);
        for (size, count) in items.into_iter().filter(|item| item.1 > 0) {
            pieces = pieces.saturating_add(count);
            require!(
                (1..NUMBER).contains(&size) && pieces < NUMBER,
                "a size or a count is out of range"
            );
            *counts.entry(size).or_default() += count;
        }
        pools.sort_by_key(|pool| Reverse(pool.0.len()));
        let mut last = pools.iter().filter_map(|pool| pool.0.keys().next_back());
        let (mut others, mut seen) =
            (pools.iter().skip(1).flat_map(|it| it.0.keys()), BTreeSet::new());
        require!(
            last.all(|&stock| stock < self.stocks.len())
                && others.all(|stock| !pools[0].0.contains_key(stock) && seen.insert(stock)),
            "{UNKNOWN}"
        );
        let max_items = max_items.unwrap_or(pieces).min(pieces);
        self.parts.push(Part {
            items: counts.into_iter().rev().collect(),
            capacities: Capacities(pools),
            pieces,
            max_items,
        });
        Ok(())
    }
}

/// The most that a plan of `pieces` in bins of these `costs` need cost to break `bound`, where
/// `None` says that there is no plan. It is negative if none can.
///
/// Without its empty bins a plan has no more bins than pieces, and its cost is a sum of the costs.
pub(crate) fn budget(bound: Option<u128>, pieces: u128, costs: impl Iterator<Item = u64>) -> i128 {
    let (step, dearest) =
        costs.fold((0, 0), |(step, most), cost| (gcd(step, cost), cost.max(most)));
    let most = i128::try_from(pieces.saturating_mul(dearest.into())).unwrap_or(i128::MAX);
    let below = bound.map_or(most, |bound| i128::try_from(bound).map_or(most, |bound| bound - 1));
    let budget = below.min(most);
    budget - budget.rem_euclid(step.max(1).into())
}

pub(crate) fn gcd(mut a: u64, mut b: u64) -> u64 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}

/// A product that cannot overflow.
pub(crate) fn times(a: u64, b: u64) -> u128 {
    u128::from(a) * u128::from(b)
}
