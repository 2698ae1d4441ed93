//! Which groups are linked by limited stock that they might run out of.

use bp_job::number::gcd;

use super::member::Member;
use super::{Contest, Contested};
use crate::engine::{Log, Packing};
use crate::solve::model::{Model, whole_units};
use crate::{Number, Stage, Stock};

/// The contests of a job whose costs are multiples of `unit`. No group is in two.
pub(in crate::solve::groups) fn find<'a>(
    stocks: &[Stock],
    serving: &[Vec<usize>],
    models: &'a [Model<'a>],
    unit: Number,
    wants_proof: bool,
) -> Vec<Contest<'a>> {
    let stocks_of = |group: usize| models[group].sources.iter().map(move |&at| serving[group][at]);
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

    let (mut is_taken, mut places) = (vec![false; models.len()], vec![None; stocks.len()]);
    let mut contests = Vec::new();
    for first in 0..models.len() {
        let (mut waiting, mut groups, mut contested) = (vec![first], Vec::new(), Vec::new());
        while let Some(group) = waiting.pop() {
            if std::mem::replace(&mut is_taken[group], true) {
                continue;
            }
            groups.push(group);
            for at in stocks_of(group) {
                if !users[at].is_empty() && places[at].is_none() {
                    places[at] = Some(contested.len());
                    contested.push((at, &stocks[at]));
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
            let stocks = stocks_of(group).map(|at| (cost(&stocks[at]), places[at])).collect();
            let (model, candidates, answers) = (&models[group], Vec::new(), Vec::new());
            let places = stocks_of(group).collect();
            let mut member = Member { group, model, stocks, places, candidates, answers };
            member.add(Packing::default(), Stage::Bfd);
            member
        });
        let members: Vec<_> = members.collect();
        let costs = || members.iter().flat_map(|member| &member.stocks).map(|stock| stock.0);
        contests.push(Contest {
            unit,
            step: costs().fold(0, gcd).max(1),
            dearest: costs().max().unwrap_or(0).max(1),
            quantities: contested.iter().map(|(_, stock)| stock.quantity.unwrap_or(0)).collect(),
            stocks: (contested.iter())
                .map(|&(place, stock)| Contested {
                    place,
                    length: stock.length.to_f64(),
                    cost: cost(stock),
                })
                .collect(),
            best: vec![0; members.len()],
            members,
            bound: Some(0),
            wants_proof,
            own_terms: Vec::new(),
            argument: Vec::new(),
            is_binding: false,
            tolls: None,
            turn: 0,
            log: Log::default(),
        });
    }
    contests
}
