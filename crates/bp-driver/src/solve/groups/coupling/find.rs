//! Which groups are linked by limited stock that they might run out of.

use bp_job::number::gcd;

use super::grid::Grid;
use super::member::Member;
use super::{Coupling, SharedStock};
use crate::engine::{Log, Packing};
use crate::layers::Task;
use crate::solve::groups::rack::Rack;
use crate::solve::groups::schedule::Turn;
use crate::solve::model::{Model, whole_units};
use crate::{Stage, Stock};

/// The most groups whose claims are kept for `allot`.
const MOST_ALLOTTED: usize = 1000;

/// The couplings of a job, whose `models` have the stocks at these `places`. No group is in two.
pub(in crate::solve::groups) fn find<'a>(
    rack: &Rack<'_>,
    places: &[Vec<usize>],
    models: &'a [Model<'a>],
    task: &'a Task<'a>,
) -> Vec<Coupling<'a>> {
    let (stocks, unit) = (rack.stocks, rack.unit);
    let stocks_of = |group: usize| places[group].iter().copied();
    let mut users = vec![Vec::new(); stocks.len()];
    for group in 0..models.len() {
        let limited = stocks_of(group).filter(|&stock| stocks[stock].quantity.is_some());
        limited.for_each(|stock| users[stock].push(group));
    }
    let pieces: Vec<u64> = models.iter().map(|model| model.instance.pieces()).collect();
    for (stock, users) in stocks.iter().zip(&mut users) {
        let most: u64 = users.iter().map(|&group| pieces[group]).sum();
        if users.len() < 2 || stock.quantity >= Some(most) {
            users.clear();
        }
    }

    let (mut is_taken, mut numbers) = (vec![false; models.len()], vec![None; stocks.len()]);
    let mut couplings = Vec::new();
    for first in 0..models.len() {
        let (mut waiting, mut groups, mut shared) = (vec![first], Vec::new(), Vec::new());
        while let Some(group) = waiting.pop() {
            if std::mem::replace(&mut is_taken[group], true) {
                continue;
            }
            groups.push(group);
            for at in stocks_of(group) {
                if !users[at].is_empty() && numbers[at].is_none() {
                    numbers[at] = Some(shared.len());
                    shared.push((at, &stocks[at]));
                    waiting.extend(&users[at]);
                }
            }
        }
        if groups.len() < 2 {
            continue;
        }
        groups.sort_unstable();
        let cost = |stock: &Stock| whole_units(stock.cost, unit);
        let members = groups.iter().map(|&group| {
            let stocks = stocks_of(group).map(|at| (cost(&stocks[at]), numbers[at])).collect();
            let (model, candidates, answers) = (&models[group], Vec::new(), Vec::new());
            let places = stocks_of(group).collect();
            let mut member =
                Member { group, model, stocks, places, candidates, answers, claims: Vec::new() };
            member.add(Packing::default(), Stage::Bfd);
            member
        });
        let members: Vec<_> = members.collect();
        let quantities: Vec<_> =
            shared.iter().map(|(_, stock)| stock.quantity.unwrap_or(0)).collect();
        let costs = || members.iter().flat_map(|member| &member.stocks).map(|stock| stock.0);
        couplings.push(Coupling {
            unit,
            step: costs().fold(0, gcd).max(1),
            dearest: costs().max().unwrap_or(0).max(1),
            has_grid: members.len() <= MOST_ALLOTTED && Grid::new(&quantities).is_some(),
            quantities,
            stocks: (shared.iter())
                .map(|&(place, stock)| SharedStock {
                    place,
                    length: stock.length.to_f64(),
                    cost: cost(stock),
                })
                .collect(),
            best: vec![0; members.len()],
            members,
            bound: Some(0),
            task,
            own_terms: Vec::new(),
            argument: Vec::new(),
            is_binding: false,
            tolls: None,
            turn: Turn::FIRST,
            log: Log::default(),
        });
    }
    couplings
}
