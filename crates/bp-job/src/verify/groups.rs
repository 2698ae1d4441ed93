//! A plan with groups: each group is checked as a job of its own, and then what binds them.
//!
//! The groups' bounds add up. The plan's own certificate is for all pieces and stocks thrown
//! together, which only makes the job easier, so its bound holds as well.

use std::collections::BTreeMap;

use super::bound::{Part, Pricing};
use super::inventory::Inventory;
use super::job::Job;
use super::{Checks, Rejection, check_bounds, check_plain, figures, packing, require, sharing};
use crate::wording::group_name;
use crate::{Number, Plan, Problem, Setting, message};

pub(super) fn check(
    problem: &Problem,
    plan: &Plan,
    checks: &mut Checks,
) -> Result<Pricing, Rejection> {
    let stocks = problem.stocks();
    let parted = problem.parts(&stocks).map_err(|error| Rejection::new(error.reason()))?;
    let parts = &parted.parts;
    let inventory = Inventory::new(problem, &stocks, &parted.pools)?;
    if let ([only], []) = (&parts[..], &plan.groups[..]) {
        let job = Job::new(&only.problem, &inventory, &only.pools)?;
        return check_plain(&job, &only.problem, only.name, plan, checks);
    }
    if plan.groups.is_empty() {
        let groups = parts.len();
        return Err(Rejection::new(message!(
            "it does not keep the job's {groups} groups apart; {} checks it without groups",
            Setting::GroupBy.with("none")
        )));
    }
    let mut patterns = plan.patterns_by_group();
    require!(
        patterns.iter().map(Vec::len).sum::<usize>() == plan.patterns.len(),
        "a pattern belongs to none of its groups"
    );
    let places: BTreeMap<&str, usize> =
        plan.groups.iter().zip(0..).map(|(group, at)| (group.name.as_str(), at)).collect();

    let all: Vec<usize> = (0..parted.pools.len()).collect();
    let whole = Job::new(problem, &inventory, &all)?;
    let (mut pooled, mut uses) = (BTreeMap::<u64, u64>::new(), Vec::new());
    let (mut bins, mut cost, mut checked) = (0u64, Some(Number::ZERO), Vec::new());
    for part in parts {
        let Some(&place) = places.get(part.name) else {
            return Err(Rejection::new(format!("it lacks the group {}", group_name(part.name))));
        };
        let within = |fault: Rejection| fault.in_group(part.name);
        let patterns = std::mem::take(&mut patterns[place]);
        let own = plan.groups[place].plan(patterns.iter().map(|&(_, p)| p.clone()).collect());
        let job = Job::new(&part.problem, &inventory, &part.pools)?;
        let demand = packing::check(&job, &part.problem, &own).map_err(within)?;
        let pricing = check_bounds(&job, &demand, &own, checks).map_err(within)?;
        bins = bins.saturating_add(pricing.bins);
        cost = cost.zip(pricing.cost).map(|(sum, own)| sum.checked_add(own).unwrap_or(sum));
        for &(size, count) in &demand {
            let size = size.min(job.longest).saturating_mul(job.fineness);
            let total = pooled.entry(size).or_default();
            *total = total.saturating_add(count);
        }
        checked.push(Part { demand, bins: pricing.bins, cost: pricing.cost, group: Some(place) });
        uses.extend(patterns.into_iter().map(|(_, pattern)| (pattern, &part.pools[..])));
    }
    require!(plan.groups.len() == parts.len(), "it has more groups than the job");
    sharing::check(&inventory, &uses)?;
    check_totals(plan)?;
    figures::check(problem, &inventory, plan, &mut checks.unchecked)?;

    let pooled: Vec<_> = pooled.into_iter().collect();
    let together = check_bounds(&whole, &pooled, plan, checks)?;
    let cost = cost.zip(together.cost).map(|(apart, together)| apart.max(together));
    Ok(Pricing { bins: bins.max(together.bins), cost, parts: checked, ..together })
}

fn check_totals(plan: &Plan) -> Result<(), Rejection> {
    let groups = || plan.groups.iter();
    let bins: u128 = groups().map(|group| u128::from(group.bins)).sum();
    require!(bins == plan.bins.into(), "`bins` is {}, but the groups add up to {bins}", plan.bins);
    let cost = groups().try_fold(Number::ZERO, |sum, group| sum.checked_add(group.cost?));
    require!(cost == plan.cost, "`cost` is not the sum of the groups' costs");
    require!(
        groups().flat_map(|group| &group.missing).eq(&plan.missing)
            && groups().flat_map(|group| &group.skipped).eq(&plan.skipped),
        "its missing or skipped pieces are not those of its groups"
    );
    require!(
        plan.status.is_complete() == plan.missing.is_empty(),
        "`status` disagrees with the list of missing pieces"
    );
    Ok(())
}
