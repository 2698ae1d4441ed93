//! What the sheet opens with: the bars to buy and to take from the rack, and what goes back.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::io;

use bp_job::verify::Taking;
use bp_job::wording::printable;
use bp_job::{Number, Plan, Problem};
use rustc_hash::FxHashMap;

use super::stock::takings;
use super::summary::{Lengths, group_title};

/// Bars or offcuts of one group and length.
pub(super) struct Line {
    pub group: String,
    pub count: u64,
    pub length: String,
    pub label: String,
    /// The cost of one and of all, for what is bought at a price of its own.
    pub costs: Option<[Number; 2]>,
}

/// The lists that have lines, after their titles. Stock that is limited or free is on the rack.
pub(super) fn lists(problem: &Problem, plan: &Plan) -> io::Result<Vec<(&'static str, Vec<Line>)>> {
    const TITLES: [&str; 3] = ["To buy", "From the rack", "Back to the rack, after cutting"];
    if problem.fixed_bins().is_some() {
        return Ok(Vec::new());
    }
    let stocks = problem.stocks();
    let has_prices = problem.has_prices();
    let mut lists = TITLES.map(|_| BTreeMap::<_, u64>::new());
    let mut places = FxHashMap::default();
    for Taking { pattern, stock, bins: bars } in takings(problem, plan)? {
        let (known, stock) = (places.len(), &stocks[stock]);
        let group = (*places.entry(&pattern.group).or_insert(known), &pattern.group);
        let mut add = |list: usize, length, cost| {
            *lists[list].entry((group, Reverse(length), &stock.label, cost)).or_default() += bars;
        };
        let is_on_rack = stock.quantity.is_some() || stock.cost.is_zero();
        let cost = Some(stock.cost).filter(|cost| has_prices && !cost.is_zero());
        add(usize::from(is_on_rack), stock.length, cost);
        if pattern.reusable == Some(true) {
            add(2, problem.freed(pattern.offcut), None);
        }
    }
    let lists = lists.map(|list| {
        let lines = list.into_iter().map(|(((_, group), length, label, cost), count)| Line {
            group: group.as_deref().map(group_title).unwrap_or_default(),
            count,
            length: Lengths(problem).with_unit(length.0),
            label: printable(label.as_deref().unwrap_or("")),
            costs: cost.and_then(|each: Number| Some([each, each.scaled(count, 1)?])),
        });
        lines.collect::<Vec<_>>()
    });
    Ok(TITLES.into_iter().zip(lists).filter(|(_, lines)| !lines.is_empty()).collect())
}
