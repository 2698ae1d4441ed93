//! A plan for a fixed number of bins.
//!
//! Some bin holds the largest piece, and some at least the mean load, rounded up to a multiple of
//! what all sizes are multiples of. Prices show more: if no bin that is lighter than `load_bound`
//! holds more than its limit, and all pieces together are priced above the sum of those limits, then
//! some bin is not lighter.

use bp_proof::certificate::{Finding, Good, check_limit};

use super::inventory::Inventory;
use super::job::Job;
use super::{Checks, Rejection, bound, figures, packing, require};
use crate::number::gcd;
use crate::{CertificateKind, Number, Plan, Problem, Status, Stock};

/// Returns the load that the certificate shows.
pub(super) fn check(
    problem: &Problem,
    bins: u64,
    plan: &Plan,
    checks: &mut Checks,
) -> Result<Number, Rejection> {
    let (Some(largest), Some(stated), Some(certified)) =
        (plan.largest_load, plan.load_lower_bound, plan.certificate.load_bound)
    else {
        return Err(Rejection::new("it is not a plan for a fixed number of bins"));
    };
    require!(plan.bins == bins, "it has {} bins, but the job asks for {bins}", plan.bins);
    require!(plan.status.is_complete(), "it is partial");
    require!(
        plan.lower_bound.max(plan.certificate.bound) <= bins,
        "its lower bound is above its own bins"
    );
    let costs = [plan.cost, plan.cost_lower_bound, plan.certificate.cost_bound];
    require!(
        costs == [None; 3] && plan.groups.is_empty(),
        "it has costs or groups, but the job has none"
    );
    let stock = Stock::new(largest);
    let inventory = Inventory::of_one_length(problem, &stock)?;
    let job = Job::new(problem, &inventory, &[0])?;
    let demand = packing::check(&job, problem, plan)?;
    check_loads(&job, problem, plan, largest)?;
    figures::check(problem, &inventory, plan, &mut checks.unchecked)?;
    require!(
        certified <= stated && stated <= largest,
        "its bounds and its largest load are out of order"
    );
    require!(
        (stated == largest) == (plan.status == Status::Optimal),
        "`status` disagrees with the lower bound"
    );

    let load =
        job.steps(certified).ok_or_else(|| Rejection::new("`load_bound` is no possible load"))?;
    match plan.certificate.kind {
        CertificateKind::Volume => {
            let shown = by_volume(&demand, bins);
            let length = Number::ratio(shown, job.scale);
            require!(
                u128::from(load) <= shown,
                "the certificate states a load of {certified}, but gives only {length}"
            );
        }
        CertificateKind::Prices => by_prices(&job, problem, plan, &demand, load, checks)?,
    }
    Ok(certified)
}

fn check_loads(
    job: &Job<'_>,
    problem: &Problem,
    plan: &Plan,
    largest: Number,
) -> Result<(), Rejection> {
    let (mut fullest, mut counts) = (0, (u64::MAX, 0));
    for pattern in &plan.patterns {
        // The check of the packing has shown that these sums are small.
        let sizes =
            pattern.items.iter().map(|piece| job.steps(piece.size).unwrap_or(0) * piece.count);
        let (load, pieces): (u64, u64) =
            (sizes.sum(), pattern.items.iter().map(|piece| piece.count).sum());
        (fullest, counts) = (fullest.max(load), (counts.0.min(pieces), counts.1.max(pieces)));
    }
    let fullest = Number::ratio(fullest.into(), job.scale);
    require!(
        fullest == largest,
        "`largest_load` is {largest}, but the fullest bin holds {fullest}"
    );
    let (fewest, most) = counts;
    require!(
        !problem.equal_counts || most <= fewest.saturating_add(1),
        "its bins have from {fewest} to {most} pieces, which are not equal counts"
    );
    Ok(())
}

fn by_volume(demand: &[(u64, u64)], bins: u64) -> u128 {
    let volume: u128 =
        demand.iter().map(|&(size, count)| u128::from(size) * u128::from(count)).sum();
    let step = u128::from(demand.iter().fold(0, |step, entry| gcd(step, entry.0)).max(1));
    let largest = demand.last().map_or(0, |entry| entry.0);
    volume.div_ceil(bins.max(1).into()).next_multiple_of(step).max(largest.into())
}

fn by_prices(
    job: &Job<'_>,
    problem: &Problem,
    plan: &Plan,
    demand: &[(u64, u64)],
    load: u64,
    checks: &mut Checks,
) -> Result<(), Rejection> {
    let certificate = &plan.certificate;
    let prices = bound::prices(job, demand, certificate)?;
    let most = certificate
        .max_pattern_price
        .ok_or_else(|| Rejection::new("the certificate has no `max_pattern_price`"))?;
    let most_if_short = certificate.max_short_pattern_price.unwrap_or(most);
    require!(most.max(most_if_short) < 1 << 53, "`max_pattern_price` is not below 2^53");

    // `(bins, their item limit, their limit on the price)`.
    let pieces: u64 = demand.iter().map(|entry| entry.1).sum();
    let (each, rest) = (pieces / plan.bins, pieces % plan.bins);
    let kinds = match problem.equal_counts {
        true if rest > 0 => {
            vec![(rest, Some(each + 1), most), (plan.bins - rest, Some(each), most_if_short)]
        }
        true => vec![(plan.bins, Some(each), most)],
        false => vec![(plan.bins, problem.max_items, most)],
    };
    let times = |a: u64, b: u64| u128::from(a) * u128::from(b);
    let total: u128 = demand.iter().zip(&prices).map(|(entry, &price)| times(entry.1, price)).sum();
    let held: u128 = kinds.iter().map(|&(bins, _, most)| times(bins, most)).sum();
    require!(total > held, "the certificate's prices do not show its `load_bound`");

    let (Some(effort), Some(lighter)) = (&mut checks.effort, load.checked_sub(1)) else {
        return Ok(());
    };
    let goods: Vec<Good> = (demand.iter().zip(prices))
        .map(|(&(weight, copies), price)| Good::new(weight, price, copies))
        .collect();
    for (_, max_items, most) in kinds {
        let finding = check_limit(&goods, lighter, max_items, most, effort);
        require!(
            finding != Finding::Exceeded,
            "a bin below `load_bound` can hold a price above its limit of {most}"
        );
        checks.limits_hold &= finding == Finding::Holds;
    }
    Ok(())
}
