//! The job in the whole numbers that a proof speaks of, as `docs/proofs.md` derives them.
//!
//! Every plan of the user's job is a plan of this one, so its bounds hold for both.

use std::collections::BTreeMap;

use bp_proof::Refusal;

use super::Rejection;
use super::bound::Part;
use super::job::{self, Job};
use crate::number::gcd;
use crate::{Number, Problem, Stock};

/// The job of `problem`, whose checked `parts` these are, and what a cost of 1 in it stands for.
pub(super) fn of(problem: &Problem, parts: &[Part]) -> Result<(bp_proof::Job, Number), Rejection> {
    let (stocks, whole) = (merged(problem), Job::new(problem)?);
    let is_usable = |stock: &Stock| job::is_usable(stock, whole.trims);
    let costs = stocks
        .iter()
        .map(|stock| stock.cost.in_units(whole.cost_scale).filter(|_| is_usable(stock)));
    let costs: Vec<u64> = costs.map(|cost| cost.unwrap_or(0) as u64).collect();
    let step = costs.iter().copied().fold(0, gcd).max(1);
    let offers = stocks
        .iter()
        .zip(costs)
        .map(|(stock, cost)| bp_proof::Stock::new(cost / step, stock.quantity));
    let mut job = bp_proof::Job::new(offers.collect()).map_err(beyond_limits)?;

    let mut add = |problem: &Problem, serving: &[usize], part: &Part| {
        let own = Job::new(problem)?;
        let rooms = serving.iter().filter(|&&at| is_usable(&stocks[at])).map(|&at| {
            let room = stocks[at].length.checked_sub(whole.trims).and_then(|room| own.steps(room));
            (at, room.unwrap_or(0) + own.kerf)
        });
        add_part(&mut job, &own, &part.demand, &rooms.collect::<Vec<_>>()).map_err(beyond_limits)
    };
    if problem.has_groups() {
        let groups = problem.parts(&stocks).map_err(|error| Rejection::new(error.reason()))?;
        for (group, part) in groups.parts.iter().zip(parts) {
            let serving = groups.stocks_of(group);
            add(&group.alone(&stocks, &serving), &serving, part)?;
        }
    } else {
        let all: Vec<usize> = (0..stocks.len()).collect();
        parts.iter().try_for_each(|part| add(problem, &all, part))?;
    }
    Ok((job, Number::ratio(step.into(), whole.cost_scale)))
}

/// The job of packing `problem` into bins that are all lighter than `load`.
///
/// With equal counts, some bins have one piece more than the others. Each size then grows by a shift,
/// and each bin by as many shifts as it has pieces.
pub(super) fn below_load(
    problem: &Problem,
    bins: u64,
    load: Number,
) -> Result<bp_proof::Job, Rejection> {
    let mut demand = BTreeMap::<u64, u64>::new();
    problem
        .items
        .scaled()
        .filter(|row| row.count > 0)
        .for_each(|row| *demand.entry(row.size).or_default() += row.count);
    let step = demand.keys().copied().fold(0, gcd).max(1);
    let load = load.in_units(problem.items.scale()).and_then(|load| u64::try_from(load).ok());
    let load = load.ok_or_else(|| Rejection::new("`load_lower_bound` is no possible load"))?;
    let (capacity, pieces) = (load.div_ceil(step).saturating_sub(1), problem.items.pieces());

    let (each, fuller) = (pieces / bins, pieces % bins);
    let (shift, kinds) = match problem.equal_counts {
        true if fuller > 0 && each > 0 => {
            let (mut wanted, mut lightest) = (each + 1, 0u64);
            for (size, &count) in &demand {
                lightest = lightest.saturating_add((size / step).saturating_mul(count.min(wanted)));
                wanted -= count.min(wanted);
            }
            (
                capacity.saturating_sub(lightest) + 1,
                vec![(Some(each + 1), Some(fuller)), (Some(each), None)],
            )
        }
        true => (0, vec![(Some(pieces.div_ceil(bins)), None)]),
        false => (0, vec![(problem.max_items, None)]),
    };
    let items = demand.iter().map(|(size, &count)| ((size / step).saturating_add(shift), count));
    let capacities =
        kinds.iter().map(|kind| capacity.saturating_add(shift.saturating_mul(kind.0.unwrap_or(0))));
    let mut job =
        bp_proof::Job::new(kinds.iter().map(|kind| bp_proof::Stock::new(1, kind.1)).collect())
            .map_err(beyond_limits)?;
    job.add_part(items.filter(|item| item.0 > 0), capacities.enumerate(), kinds[0].0)
        .map_err(beyond_limits)?;
    Ok(job)
}

/// The stocks, with those that differ only in quantity made one.
fn merged(problem: &Problem) -> Vec<Stock> {
    let (given, mut places, mut stocks) = (problem.stocks(), BTreeMap::new(), Vec::<Stock>::new());
    for stock in &given {
        let key = (stock.length, stock.cost, &stock.label, &stock.groups);
        let place = *places.entry(key).or_insert(stocks.len());
        match stocks.get_mut(place) {
            Some(same) => {
                same.quantity = same.quantity.zip(stock.quantity).map(|(a, b)| a.saturating_add(b))
            }
            None => stocks.push(stock.clone()),
        }
    }
    stocks
}

/// `rooms` are the places of the part's stocks, and what each holds with one kerf added.
///
/// Pieces that take no room are left out if the fewest bins by volume have slots for them. If not,
/// they get size 1 on a scale so fine that they displace nothing.
fn add_part(
    job: &mut bp_proof::Job,
    own: &Job,
    demand: &[(u64, u64)],
    rooms: &[(usize, u64)],
) -> Result<(), Refusal> {
    let widest = rooms.iter().map(|room| room.1).max().unwrap_or(0).max(1);
    let sharing = || demand.iter().filter(|entry| entry.0.saturating_add(own.kerf) <= widest);
    let volume: u128 = sharing().map(|&(size, count)| u128::from(size) * u128::from(count)).sum();
    let most = own.max_items.unwrap_or(u64::MAX);
    let has_slots = !own.has_bins_to_spare
        && volume.div_ceil(widest.into()) * u128::from(most)
            >= sharing().map(|entry| u128::from(entry.1)).sum();
    let stretch = match demand.first() {
        Some(&(0, zeros)) if own.kerf == 0 && !has_slots => zeros.min(most) + 1,
        _ => 1,
    };
    let capacity = |room: u64| room.saturating_add(1).saturating_mul(stretch) - 1;
    let items = demand.iter().map(|&(size, count)| match own.weight(size) {
        0 => (u64::from(stretch > 1), count),
        _ if size > own.longest => (capacity(widest), count),
        weight => (weight.saturating_mul(stretch), count),
    });
    job.add_part(
        items.filter(|item| item.0 > 0),
        rooms.iter().map(|&(at, room)| (at, capacity(room))),
        own.max_items,
    )
}

fn beyond_limits(refusal: Refusal) -> Rejection {
    Rejection::new(format!("no proof can be checked for this job: {refusal}"))
}
