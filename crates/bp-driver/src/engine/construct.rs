//! The stages of the default method that need no LP: bounds, packings, and exchanges.

use std::cmp::Reverse;

use gg_lp::{Instance, Stock, Stop};

use super::fill::{self, Style};
use super::mix::Mix;
use super::need::{Need, quantities};
use super::{Aim, Budgets, Outcome, Rate, Request, Work, bounds, greedy, lp_work};
use crate::Stage;

/// The work of one pass of filling, by sizes. With very many, the later stages need the time more.
const FILL_WORK: Rate = Rate { base: 300_000, each: 3000, most: 200_000_000 };
/// The work of a greedy packing for each size.
const GREEDY_PER_SIZE: Work = Work(50);
/// How many stocks get a greedy packing of their own.
const MOST_STOCKS_ALONE: usize = 6;
/// The most work towards the cheapest whole bins, and that of one step.
const MOST_MIX_WORK: Work = Work(6_000_000);
const MIX_STEP_WORK: Work = Work(30);
/// Where an LP may follow, exchanges take at most this much work, and this part of what the LP would.
const MOST_REFILL_WORK: Work = Work(500_000_000);
const REFILL_SHARE: u64 = 8;
/// A solve on a budget spends nothing on the last part in this many of the cost.
const NEGLIGIBLE: u128 = 10_000;

/// Improves the plan and the bound of `outcome`, which holds best fit decreasing.
pub(super) fn improve(instance: &Instance, request: &Request, stop: &Stop, outcome: &mut Outcome) {
    if outcome.is_over(instance, stop) {
        return;
    }
    let Budgets { packing: mut budget, lp } = request.budgets;
    raise_bound(instance, &mut budget, outcome);
    let sizes = instance.items().len() as u64;
    for style in [Style::Many, Style::Free, Style::Few] {
        if outcome.is_over(instance, stop) {
            return;
        }
        let work = (budget / 4).min(FILL_WORK.of(sizes));
        let (packing, work) =
            outcome.timed(instance, Stage::Fill, |_| fill::fill(instance, style, work, stop));
        outcome.offer(instance, packing, Stage::Fill);
        outcome.spend(&mut budget, work);
    }
    for stock in worth_trying_alone(instance) {
        if !outcome.is_over(instance, stop) {
            let packing =
                outcome.timed(instance, Stage::Bfd, |_| greedy::bfd_into(instance, stock));
            outcome.offer(instance, packing, Stage::Bfd);
            outcome.spend(&mut budget, GREEDY_PER_SIZE * sizes);
        }
    }
    if !outcome.is_over(instance, stop) {
        let packing = outcome.timed(instance, Stage::Ffd, |_| greedy::ffd(instance));
        outcome.offer(instance, packing, Stage::Ffd);
        outcome.spend(&mut budget, GREEDY_PER_SIZE * sizes);
    }
    if !outcome.is_over(instance, stop) {
        let beside_lp = (lp_work(sizes as usize) / REFILL_SHARE).min(MOST_REFILL_WORK);
        let work = if lp == Work::NONE { budget } else { budget.min(beside_lp) };
        exchange(instance, request, work, stop, outcome);
    }
}

/// The cost at which no more is spent on exchanges or an LP.
pub(super) fn near_enough(instance: &Instance, request: &Request, outcome: &Outcome) -> u128 {
    let bound = outcome.lower_bound(instance).unwrap_or(u128::MAX);
    let is_lenient = request.budgets.packing.is_limited()
        && matches!(outcome.aim, Aim::Near { multiple: 1, .. });
    let negligible = if is_lenient { bound / NEGLIGIBLE } else { 0 };
    outcome.aim.target(bound).max(bound.saturating_add(negligible))
}

/// Of several stocks, the longest and the next few that are unlimited and take every piece.
fn worth_trying_alone(instance: &Instance) -> Vec<usize> {
    let (stocks, largest) =
        (instance.stocks(), instance.items().first().map_or(0, |item| item.size));
    let is_enough = |&stock: &usize| {
        let Stock { capacity, quantity, .. } = stocks[stock];
        capacity == instance.capacity() || (quantity.is_none() && capacity >= largest)
    };
    let mut chosen: Vec<usize> =
        (0..stocks.len()).filter(|_| stocks.len() > 1).filter(is_enough).collect();
    chosen.sort_by_key(|&stock| (Reverse(stocks[stock].capacity), stocks[stock].cost));
    chosen.dedup_by_key(|stock| stocks[*stock].capacity);
    chosen.truncate(MOST_STOCKS_ALONE);
    chosen
}

fn raise_bound(instance: &Instance, budget: &mut Work, outcome: &mut Outcome) {
    let available = quantities(instance);
    let certificates = [
        bounds::lonely_pieces(instance),
        bounds::crowded_bins(instance),
        bounds::scarce_slots(instance),
        bounds::priced_slots(instance, &available),
    ];
    for certificate in certificates.into_iter().flatten() {
        // Prices make a plan long, so they must gain a whole step on those that it has.
        let or_infinite = |bound: Option<u128>| bound.unwrap_or(u128::MAX);
        if or_infinite(certificate.bound(instance)) > or_infinite(outcome.certified_bound(instance))
        {
            outcome.offer_certificate(instance, certificate);
        }
    }
    if available.len() > 1 {
        let need = Need::of(instance);
        let steps = (*budget / 8).min(MOST_MIX_WORK).0 / MIX_STEP_WORK.0;
        let mix = Mix::cheapest(instance, &available, need, steps);
        outcome.search_bound.raise(mix.bound());
        outcome.spend(budget, MIX_STEP_WORK * mix.steps);
    }
}

fn exchange(
    instance: &Instance,
    request: &Request,
    work: Work,
    stop: &Stop,
    outcome: &mut Outcome,
) {
    let target = near_enough(instance, request, outcome);
    if outcome.packing.cost(instance) <= target || !outcome.packing.is_complete(instance) {
        return;
    }
    let (packing, done) = outcome.timed(instance, Stage::Refill, |outcome| {
        fill::refill(instance, outcome.packing.clone(), target, work, request.seed, stop)
    });
    outcome.offer(instance, packing, Stage::Refill);
    outcome.log.work += done;
}
