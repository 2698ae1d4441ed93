//! Is there enough of each stock for all groups together?
//!
//! A pattern describes its stock by length, cost and label, and several of the job's stocks may
//! answer to that while serving different groups. So this is a transport problem, which augmenting
//! paths settle.

use std::collections::{BTreeMap, VecDeque};

use super::{Rejection, require};
use crate::{Pattern, Stock};

/// `uses` are the patterns, each with the places in `stocks` of those that serve its group.
pub(super) fn check(stocks: &[Stock], uses: &[(&Pattern, &[usize])]) -> Result<(), Rejection> {
    let mut wanted = BTreeMap::<Vec<usize>, u64>::new();
    for &(pattern, serving) in uses {
        let answers = |&at: &usize| {
            let stock = &stocks[at];
            let is_named = |cost| cost == stock.cost && pattern.stock_label == stock.label;
            stock.length == pattern.stock && pattern.stock_cost.is_none_or(is_named)
        };
        let sources: Vec<usize> = serving.iter().copied().filter(answers).collect();
        require!(
            pattern.stock_cost.is_some()
                || sources.iter().all(|&at| stocks[at].cost == stocks[sources[0]].cost),
            "a pattern has no `stock_cost` to tell which stock of length {} it takes",
            pattern.stock
        );
        if sources.iter().all(|&at| stocks[at].quantity.is_some()) {
            let count = wanted.entry(sources).or_default();
            *count = count.saturating_add(pattern.count);
        }
    }
    let orders: Vec<_> = wanted.into_iter().collect();
    allot(stocks, &orders).map(drop).map_err(|order| {
        let length = orders[order].0.first().map(|&at| stocks[at].length).unwrap_or_default();
        Rejection::new(format!(
            "the groups together take more bins of length {length} than there are"
        ))
    })
}

/// Fills each order, which is a list of places in `stocks` and a number of bins, from the first of
/// them that the others can spare. Returns each order's places and bins, or the order that is short.
pub fn allot(
    stocks: &[Stock],
    orders: &[(Vec<usize>, u64)],
) -> Result<Vec<Vec<(usize, u64)>>, usize> {
    let mut transport = Transport {
        sources: orders.iter().map(|order| &*order.0).collect(),
        left: stocks.iter().map(|stock| stock.quantity.unwrap_or(u64::MAX)).collect(),
        given: vec![BTreeMap::new(); stocks.len()],
    };
    for (order, &(_, mut short)) in orders.iter().enumerate() {
        while short > 0 {
            short -=
                Some(transport.augment(order, short)).filter(|&found| found > 0).ok_or(order)?;
        }
    }
    let mut allotted = vec![Vec::new(); orders.len()];
    for (stock, given) in transport.given.into_iter().enumerate() {
        given.into_iter().for_each(|(order, bins)| allotted[order].push((stock, bins)));
    }
    Ok(allotted)
}

struct Transport<'a> {
    /// For each order of bins, the stocks that can fill it.
    sources: Vec<&'a [usize]>,
    /// For each stock, the bins that are not given out.
    left: Vec<u64>,
    /// For each stock, the bins that each order has of it.
    given: Vec<BTreeMap<usize, u64>>,
}

impl Transport<'_> {
    /// Finds up to `most` more bins for `order`, moving other orders to other stocks if need be.
    fn augment(&mut self, order: usize, most: u64) -> u64 {
        // For each stock that is reached: the order that would take it, in place of which stock.
        let mut reached = BTreeMap::<usize, (usize, Option<usize>)>::new();
        let mut queue = VecDeque::from([(order, None, most)]);
        while let Some((taker, instead, most)) = queue.pop_front() {
            for &stock in self.sources[taker] {
                if reached.contains_key(&stock) {
                    continue;
                }
                reached.insert(stock, (taker, instead));
                let amount = most.min(self.left[stock]);
                if amount == 0 {
                    let holders = self.given[stock].iter().filter(|(_, held)| **held > 0);
                    queue.extend(
                        holders.map(|(&holder, &held)| (holder, Some(stock), most.min(held))),
                    );
                    continue;
                }
                self.left[stock] -= amount;
                let mut next = Some(stock);
                while let Some(stock) = next {
                    let (taker, instead) = reached[&stock];
                    *self.given[stock].entry(taker).or_default() += amount;
                    if let Some(released) = instead {
                        *self.given[released].entry(taker).or_default() -= amount;
                    }
                    next = instead;
                }
                return amount;
            }
        }
        0
    }
}
