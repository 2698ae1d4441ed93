//! The job in the whole numbers that a proof speaks of, as `docs/proofs.md` derives them.
//!
//! Every plan of the user's job is a plan of this one, so its bounds hold for both.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;

use bp_proof::{Pool, Refusal};
use rustc_hash::FxHashMap;

use super::Rejection;
use super::bound::Part;
use super::inventory::{Inventory, one_pool};
use super::job::Job;
use crate::number::gcd;
use crate::{Number, Problem, Stock};

/// The job of `problem`, whose checked `parts` these are, and what a cost of 1 in it stands for.
pub(super) fn of(problem: &Problem, parts: &[Part]) -> Result<(bp_proof::Job, Number), Rejection> {
    let stocks = merged(problem);
    let groups = problem.has_groups().then(|| problem.parts(&stocks)).transpose();
    let groups = groups.map_err(|error| Rejection::new(error.reason()))?;
    let plain = one_pool(&stocks);
    let pools = groups.as_ref().map_or(&plain[..], |groups| &groups.pools);
    let inventory = Inventory::new(problem, &stocks, pools)?;
    let mut costs = vec![0; stocks.len()];
    for supply in &inventory.supplies {
        supply.places.iter().for_each(|&at| costs[at] = supply.cost);
    }
    let step = costs.iter().copied().fold(0, gcd).max(1);
    let offers = stocks
        .iter()
        .zip(costs)
        .map(|(stock, cost)| bp_proof::Stock::new(cost / step, stock.quantity));
    let mut job = bp_proof::Job::new(offers.collect()).map_err(beyond_limits)?;

    let mut known = Pools::default();
    let mut add = |problem: &Problem, pools: &[usize], part: &Part| {
        let own = Job::new(problem, &inventory, pools)?;
        add_part(&mut job, &own, &part.demand, &mut known).map_err(beyond_limits)
    };
    match &groups {
        Some(groups) => (groups.parts.iter().zip(parts))
            .try_for_each(|(group, part)| add(&group.problem, &group.pools, part))?,
        None => parts.iter().try_for_each(|part| add(problem, &[0], part))?,
    }
    Ok((job, Number::ratio(step.into(), inventory.cost_scale)))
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

/// The capacities of each pool, for each scale and stretch that a part has it in.
type Pools = FxHashMap<(usize, u64, u64), Pool>;

/// Pieces that take no room are left out if the fewest bins by volume have slots for them. If not,
/// they get size 1 on a scale so fine that they displace nothing.
fn add_part(
    job: &mut bp_proof::Job,
    own: &Job<'_>,
    demand: &[(u64, u64)],
    known: &mut Pools,
) -> Result<(), Refusal> {
    let widest = own.widest.map_or(1, |room| room + own.kerf);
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
    let mut pools = Vec::new();
    for &pool in own.pools {
        pools.push(match known.entry((pool, own.scale, stretch)) {
            Entry::Occupied(entry) => entry.get().clone(),
            Entry::Vacant(entry) => {
                let places = own.inventory.pools[pool].supplies.iter();
                let capacities = places.map(|&at| &own.inventory.supplies[at]).flat_map(|supply| {
                    let holds = capacity(own.room(supply) + own.kerf);
                    supply.places.iter().map(move |&at| (at, holds))
                });
                entry.insert(Pool::new(capacities)?).clone()
            }
        });
    }
    job.add_pooled_part(items.filter(|item| item.0 > 0), pools, own.max_items)
}

fn beyond_limits(refusal: Refusal) -> Rejection {
    Rejection::new(format!("no proof can be checked for this job: {refusal}"))
}
