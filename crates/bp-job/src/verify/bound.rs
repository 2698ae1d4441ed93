//! Do the prices give the bounds that the plan states?
//!
//! If no bin of stock `k` holds more than `M_k` in price and all pieces are priced `P` together,
//! a complete plan has at least `P / max M_k` bins. It costs at least as much as the cheapest bins,
//! whole or not, that hold `P`, rounded up to a multiple of what all costs are multiples of.

use rustc_hash::FxHashMap;

use super::job::Job;
use super::{Rejection, require};
use crate::{Certificate, CertificateKind, Number, Plan, Status};

/// A certificate applied to a job.
pub(super) struct Pricing {
    /// The price of each size of the demand.
    pub prices: Vec<u64>,
    /// For each supply, the price that no bin is claimed to exceed. Volume needs no such claim.
    pub limits: Vec<u64>,
    /// The bound on the bins.
    pub bins: u64,
    /// The bound on the cost; `None` if all bins together hold too little.
    pub cost: Option<Number>,
    /// For a whole plan, its groups in the job's order; without groups, the job itself.
    pub parts: Vec<Part>,
}

/// The pieces of a group, and the bounds of its own certificate.
pub(super) struct Part {
    /// `(size, count)` by increasing size.
    pub demand: Vec<(u64, u64)>,
    pub bins: u64,
    pub cost: Option<Number>,
    /// Its place among the plan's groups, if that has any.
    pub group: Option<usize>,
}

/// Checks every statement about bounds, taking the limits on a bin's price on trust.
pub(super) fn check(
    job: &Job<'_>,
    demand: &[(u64, u64)],
    plan: &Plan,
) -> Result<Pricing, Rejection> {
    let pricing = apply(job, demand, &plan.certificate)?;
    let (stated, bins) = (plan.certificate.bound, pricing.bins);
    require!(stated <= bins, "the certificate states a bound of {stated}, but gives only {bins}");
    require!(stated <= plan.lower_bound, "`lower_bound` is below the certificate's bound");
    require!(
        plan.certificate.load_bound.is_none(),
        "it has a bound on the load, but the job has no fixed number of bins"
    );
    require!(
        job.has_costs || plan.certificate.cost_bound.is_none(),
        "its certificate has a `cost_bound`, but the job has no costs"
    );
    if let Some((stated, cost)) = plan.certificate.cost_bound.zip(pricing.cost) {
        require!(
            stated <= cost,
            "the certificate states a cost of {stated}, but gives only {cost}"
        );
    }
    require!(
        match plan.cost {
            Some(_) => plan.cost_lower_bound.is_some() || !plan.status.is_complete(),
            None => plan.cost_lower_bound.is_none(),
        },
        "it has only one of `cost` and `cost_lower_bound`"
    );
    if !plan.status.is_complete() {
        return Ok(pricing);
    }
    let Some(least_cost) = pricing.cost else {
        return Err(Rejection::new("its certificate denies that any complete plan exists"));
    };
    require!(plan.lower_bound.max(bins) <= plan.bins, "its lower bound is above its own bins");
    let is_met = match plan.cost.zip(plan.cost_lower_bound) {
        Some((cost, bound)) => {
            require!(bound.max(least_cost) <= cost, "its lower bound is above its own cost");
            bound == cost
        }
        None => plan.lower_bound == plan.bins,
    };
    require!(is_met == (plan.status == Status::Optimal), "`status` disagrees with the lower bound");
    Ok(pricing)
}

fn apply(
    job: &Job<'_>,
    demand: &[(u64, u64)],
    certificate: &Certificate,
) -> Result<Pricing, Rejection> {
    let (prices, limits): (Vec<u64>, Vec<u64>) = match certificate.kind {
        CertificateKind::Volume => {
            (demand.iter().map(|&(size, _)| job.weight(size)).collect(), Vec::new())
        }
        CertificateKind::Prices => (prices(job, demand, certificate)?, limits(job, certificate)?),
    };
    let total: u128 =
        demand.iter().zip(&prices).map(|(&(_, n), &price)| u128::from(n) * u128::from(price)).sum();
    let (most, cost) = match certificate.kind {
        CertificateKind::Volume => (
            job.widest.map(|room| room + job.kerf),
            job.inventory.least_cost(job.pools, total.saturating_mul(job.fineness.into())),
        ),
        CertificateKind::Prices => (limits.iter().copied().max(), least_cost(job, &limits, total)),
    };
    let bins = u64::try_from(total.div_ceil(most.unwrap_or(0).max(1).into())).unwrap_or(u64::MAX);
    let bins = bins.checked_next_multiple_of(job.bins_multiple).unwrap_or(u64::MAX);
    let cost = cost.map(|cost| Number::ratio(cost, job.inventory.cost_scale));
    Ok(Pricing { prices, limits, bins, cost, parts: Vec::new() })
}

pub(super) fn prices(
    job: &Job<'_>,
    demand: &[(u64, u64)],
    certificate: &Certificate,
) -> Result<Vec<u64>, Rejection> {
    let mut steps: Vec<_> = certificate.prices.iter().collect();
    steps.sort_by_key(|step| step.size);
    require!(steps.windows(2).all(|pair| pair[0].size != pair[1].size), "a size has two prices");
    require!(steps.iter().all(|step| step.price < 1 << 53), "a price is not below 2^53");
    let (mut steps, mut price) = (steps.into_iter().peekable(), 0);
    let prices = demand.iter().map(|&(size, _)| {
        let size = Number::ratio(size.into(), job.scale);
        while let Some(step) = steps.next_if(|step| step.size <= size) {
            price = step.price;
        }
        price
    });
    Ok(prices.collect())
}

fn limits(job: &Job<'_>, certificate: &Certificate) -> Result<Vec<u64>, Rejection> {
    let Some(overall) = certificate.max_pattern_price else {
        return Err(Rejection::new("the certificate has no `max_pattern_price`"));
    };
    require!(overall < 1 << 53, "`max_pattern_price` is not below 2^53");
    let mut by_length = FxHashMap::default();
    for entry in &certificate.stocks {
        let limit = by_length.entry(entry.stock).or_insert(overall);
        *limit = entry.max_pattern_price.min(*limit);
    }
    Ok(job
        .supplies()
        .map(|it| by_length.get(&it.stock.length).copied().unwrap_or(overall))
        .collect())
}

fn least_cost(job: &Job<'_>, limits: &[u64], total: u128) -> Option<u128> {
    let stocks = job.supplies().zip(limits);
    let stocks = stocks.map(|(supply, &holds)| (supply.cost, holds, supply.quantity));
    bp_proof::certificate::least_cost(&stocks.collect::<Vec<_>>(), total)
}
