//! Is there enough of each stock for all groups together?
//!
//! A pattern describes its stock by length, cost and label, and several of the job's stocks may
//! answer to that while serving different groups. So this is a transport problem, which augmenting
//! paths settle.

use std::collections::{BTreeMap, VecDeque};

use rustc_hash::FxHashMap;

use super::inventory::{Inventory, one_pool};
use super::{Rejection, require};
use crate::{Pattern, Plan, Problem};

/// Bins of one pattern that come from one of the job's stocks.
pub struct Taking<'a> {
    /// What is cut from them.
    pub pattern: &'a Pattern,
    /// The place of the stock among the job's.
    pub stock: usize,
    /// How many there are.
    pub bins: u64,
}

/// The stock of each bin that has pieces, in the order of the patterns. Where several stocks look
/// alike, limited ones go first. `None` if the job has too few.
pub fn takings<'a>(problem: &Problem, plan: &'a Plan) -> Option<Vec<Taking<'a>>> {
    let stocks = problem.stocks();
    let parted = problem.has_groups().then(|| problem.parts(&stocks)).transpose().ok()?;
    let plain = one_pool(&stocks);
    let pools = parted.as_ref().map_or(&plain[..], |parted| &parted.pools);
    let inventory = Inventory::new(problem, &stocks, pools).ok()?;
    let parts = parted.as_ref().map_or(&[][..], |parted| &parted.parts);
    let by_group: FxHashMap<_, _> = parts.iter().map(|it| (it.name, &it.pools[..])).collect();
    let all: Vec<usize> = (0..pools.len()).collect();
    let unnamed = if let [only] = parts { &only.pools[..] } else { &all };

    let mut orders = Orders::default();
    let cut = plan.patterns.iter().filter(|pattern| !pattern.items.is_empty());
    let cut = cut.map(|pattern| {
        let named = pattern.group.as_deref().and_then(|name| by_group.get(name).copied());
        let sources = inventory.answering(pattern, named.unwrap_or(unnamed));
        (pattern, orders.add(&inventory, sources, pattern.count))
    });
    let cut: Vec<_> = cut.collect();
    let mut allotted = allot(&inventory, &orders.all).ok()?;
    let bins = |&at: &usize| (at, stocks[at].quantity.unwrap_or(u64::MAX));
    let mut shelves: Vec<VecDeque<_>> =
        inventory.supplies.iter().map(|supply| supply.places.iter().map(bins).collect()).collect();
    let mut takings = Vec::new();
    for (pattern, order) in cut {
        draw(&mut allotted[order], pattern.count, |supply, bins| {
            draw(&mut shelves[supply], bins, |stock, bins| {
                takings.push(Taking { pattern, stock, bins });
            });
        });
    }
    Some(takings)
}

/// `uses` are the patterns, each with the pools that serve its group.
pub(super) fn check(
    inventory: &Inventory<'_>,
    uses: &[(&Pattern, &[usize])],
) -> Result<(), Rejection> {
    let (supplies, mut orders) = (&inventory.supplies, Orders::default());
    for &(pattern, pools) in uses {
        let sources = inventory.answering(pattern, pools);
        require!(
            sources.iter().all(|&at| supplies[at].cost == supplies[sources[0]].cost),
            "a pattern has no `stock_cost` to tell which stock of length {} it takes",
            pattern.stock
        );
        if sources.iter().all(|&at| supplies[at].quantity.is_some()) {
            orders.add(inventory, sources, pattern.count);
        }
    }
    allot(inventory, &orders.all).map(drop).map_err(|order| {
        let first = orders.all[order].0.first();
        let length = first.map(|&at| supplies[at].stock.length).unwrap_or_default();
        Rejection::new(format!(
            "the groups together take more bins of length {length} than there are"
        ))
    })
}

/// Numbers of bins, each with the supplies that they may come from.
#[derive(Default)]
struct Orders {
    all: Vec<(Vec<usize>, u64)>,
    places: FxHashMap<Vec<usize>, usize>,
}

impl Orders {
    /// Returns the place of the order that has these `sources`.
    fn add(&mut self, inventory: &Inventory<'_>, mut sources: Vec<usize>, bins: u64) -> usize {
        sources.sort_by_key(|&at| {
            let supply = &inventory.supplies[at];
            (supply.quantity.is_none(), supply.stock.groups.is_none(), supply.places[0])
        });
        let place = *self.places.entry(sources).or_insert_with_key(|sources| {
            self.all.push((sources.clone(), 0));
            self.all.len() - 1
        });
        self.all[place].1 = self.all[place].1.saturating_add(bins);
        place
    }
}

/// Places, each with a number of bins.
type Lots = VecDeque<(usize, u64)>;

/// Takes `wanted` bins from the front of `lots`.
fn draw(lots: &mut Lots, mut wanted: u64, mut take: impl FnMut(usize, u64)) {
    while let Some((place, left)) = lots.front_mut().filter(|_| wanted > 0) {
        let bins = wanted.min(*left);
        (wanted, *left) = (wanted - bins, *left - bins);
        take(*place, bins);
        lots.pop_front_if(|lot| lot.1 == 0);
    }
}

/// Fills each order from the first of its supplies that the others can spare. Returns what each
/// order gets, or the order that is short.
fn allot(inventory: &Inventory<'_>, orders: &[(Vec<usize>, u64)]) -> Result<Vec<Lots>, usize> {
    let stocks = &inventory.supplies;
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
    let lots = |(order, sources): (usize, &&[usize])| {
        let given = sources.iter().filter_map(|&at| Some((at, *transport.given[at].get(&order)?)));
        given.filter(|lot| lot.1 > 0).collect()
    };
    Ok(transport.sources.iter().enumerate().map(lots).collect())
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
            // A stock with bins left goes first, to spare the look at the holders of the others.
            let sources = self.sources[taker];
            for &stock in sources.iter().find(|&&at| self.left[at] > 0).into_iter().chain(sources) {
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
