//! The best partial plan, where the stock is short.
//!
//! Packing the greatest length is again a cutting stock problem: make the real stock free, and for
//! each size add an unlimited stock of just that length, whose cost is the size. Whatever ends up
//! in those is left over. The pieces that remain are then packed once more at the true costs.

use gg_lp::{Instance, Stock, Stop};

use super::Task;
use crate::Method;
use crate::engine::{self, Aim, Deadline, Failure, Outcome, Packing, restrict};

/// The share of the time for packing the most. Packing that at the least cost gets the rest.
const FULLEST_SHARE: f64 = 0.75;
/// With more sizes than this there would be too many stocks, and the first partial plan stands.
const MOST_SIZES: usize = 500;

/// Replaces the partial packing of `outcome` if one that leaves less over, or costs less, is found.
pub(crate) fn pack_more(
    instance: &Instance,
    kerf: u64,
    outcome: &mut Outcome,
    task: &Task<'_>,
    stop: &Stop,
) -> Result<(), Failure> {
    if task.options.method != Method::Auto || instance.items().len() > MOST_SIZES || stop.reached()
    {
        return Ok(());
    }
    let rank = |packing: &Packing| {
        let missing = instance.items().iter().zip(packing.missing(instance));
        let length = missing.map(|(item, n)| u128::from(item.size - kerf) * u128::from(n));
        (length.sum::<u128>(), !packing.is_complete(instance), packing.cost(instance))
    };
    let offer = |outcome: &mut Outcome, found: Outcome| {
        outcome.log.absorb(found.log);
        if rank(&found.packing) < rank(&outcome.packing) {
            (outcome.packing, outcome.found_by) = (found.packing, found.found_by);
        }
    };
    let fullest = pack_most(instance, kerf, task, &stop.share(FULLEST_SHARE))?;
    offer(outcome, fullest);
    let cheapest = pack_again(instance, &outcome.packing, task, stop)?;
    offer(outcome, cheapest);
    Ok(())
}

fn pack_most(
    given: &Instance,
    kerf: u64,
    task: &Task<'_>,
    stop: &Stop,
) -> Result<Outcome, Failure> {
    let (items, real) = (given.items(), given.stocks());
    let free = real.iter().map(|stock| Stock::new(stock.capacity, 0, stock.quantity));
    let left_over = items.iter().map(|item| Stock::new(item.size, (item.size - kerf).max(1), None));
    let instance = restrict::with_stocks(given, free.chain(left_over).collect())?;
    let mut outcome = cheapest(&instance, task, stop)?;
    outcome.packing.bins.retain(|(pattern, _)| pattern.stock() < real.len());
    Ok(outcome)
}

/// Solves for just the pieces of `packing`.
fn pack_again(
    instance: &Instance,
    packing: &Packing,
    task: &Task<'_>,
    stop: &Stop,
) -> Result<Outcome, Failure> {
    let part = restrict::reopened(instance, packing, &Packing::default())?;
    let mut outcome = cheapest(&part, task, stop)?;
    outcome.packing = outcome.packing.renumbered(&part, instance);
    Ok(outcome)
}

fn cheapest(instance: &Instance, task: &Task<'_>, stop: &Stop) -> Result<Outcome, Failure> {
    engine::solve(instance, &task.question(Aim::OPTIMUM, task.budgets(instance)), stop)
}
