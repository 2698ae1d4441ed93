//! Do a plan's certificates and its proof together show all bounds that it states?
//!
//! Each group has the better of its certificate's bound and the proof's. The groups' bounds add up,
//! and for groups that compete for stock the proof may have a better one together.

use std::io::BufRead;

use bp_proof::{Bound, Measure};

use super::Stop;
use super::bound::Pricing;
use super::{Rejection, integer_job, require};
use crate::{Number, Plan, Problem, Status};

/// What every complete plan takes at least.
#[derive(Clone, Copy)]
struct Least {
    bins: u64,
    cost: Number,
}

pub(super) fn check(
    problem: &Problem,
    plan: &Plan,
    pricing: &Pricing,
    proof: impl BufRead,
    stop: impl Stop,
) -> Result<(), Rejection> {
    let (job, unit) = integer_job::of(problem, &pricing.parts)?;
    let bounds = read(&job, proof, stop)?;
    let (single, joint): (Vec<_>, Vec<_>) = bounds.iter().partition(|bound| bound.parts.len() == 1);
    // `None` stands for no plan.
    let raised = |least: Option<Least>, bound: &Bound| {
        let (least, shown) = least.zip(bound.least)?;
        let cost = Number::ratio(unit.numerator().saturating_mul(shown), unit.denominator());
        Some(match bound.measure {
            Measure::Bins => {
                Least { bins: least.bins.max(shown.try_into().unwrap_or(u64::MAX)), ..least }
            }
            Measure::Cost => Least { cost: least.cost.max(cost), ..least },
            _ => least,
        })
    };

    let certified =
        pricing.parts.iter().map(|part| Some(Least { bins: part.bins, cost: part.cost? }));
    let mut parts: Vec<Option<Least>> = certified.collect();
    single.iter().for_each(|bound| parts[bound.parts[0]] = raised(parts[bound.parts[0]], bound));
    for (part, &least) in pricing.parts.iter().zip(&parts) {
        if let Some(group) = part.group.map(|place| &plan.groups[place]) {
            confirm(least, group.status, group.lower_bound, group.cost_lower_bound)
                .map_err(|fault| fault.in_group(&group.name))?;
        }
    }

    let (mut is_alone, mut blocks) = (vec![true; parts.len()], Vec::new());
    for bound in joint {
        let is_apart = bound.parts.iter().all(|&part| std::mem::take(&mut is_alone[part]));
        require!(is_apart, "its proof has a group in two bounds on several");
        blocks.push(raised(total(bound.parts.iter().map(|&part| parts[part])), bound));
    }
    blocks.extend(parts.iter().zip(is_alone).filter(|part| part.1).map(|part| *part.0));
    let least = total(blocks).zip(pricing.cost).map(|(least, certified)| {
        let bins = least.bins.checked_next_multiple_of(problem.bins_multiple.unwrap_or(1));
        Least {
            bins: bins.unwrap_or(least.bins).max(pricing.bins),
            cost: least.cost.max(certified),
        }
    });
    confirm(least, plan.status, plan.lower_bound, plan.cost_lower_bound)
}

/// The same for a fixed number of bins, whose certificate shows the load `certified`.
pub(super) fn check_load(
    problem: &Problem,
    plan: &Plan,
    certified: Number,
    proof: impl BufRead,
    stop: impl Stop,
) -> Result<(), Rejection> {
    let Some(stated) = plan.load_lower_bound.filter(|&stated| stated > certified) else {
        let nothing = bp_proof::Job::new(Vec::new()).map_err(refused)?;
        return read(&nothing, proof, stop).map(drop);
    };
    let bounds = read(&integer_job::below_load(problem, plan.bins, stated)?, proof, stop)?;
    require!(
        bounds.iter().any(|bound| bound.least.is_none_or(|least| least > plan.bins.into())),
        "its proof does not show that every plan has a load of at least {stated}"
    );
    Ok(())
}

fn read(
    job: &bp_proof::Job,
    proof: impl BufRead,
    stop: impl Stop,
) -> Result<Vec<Bound>, Rejection> {
    bp_proof::check(job, proof, stop).map_err(refused)
}

fn refused(refusal: bp_proof::Refusal) -> Rejection {
    Rejection::new(format!("its proof is refused: {refusal}"))
}

fn total(parts: impl IntoIterator<Item = Option<Least>>) -> Option<Least> {
    parts.into_iter().try_fold(Least { bins: 0, cost: Number::ZERO }, |sum, part| {
        let Least { bins, cost } = part?;
        Some(Least {
            bins: sum.bins.saturating_add(bins),
            cost: sum.cost.checked_add(cost).unwrap_or(sum.cost),
        })
    })
}

/// Checks what a plan or a group states against what is shown.
fn confirm(
    shown: Option<Least>,
    status: Status,
    bins: u64,
    cost: Option<Number>,
) -> Result<(), Rejection> {
    let Some(shown) = shown else { return Ok(()) };
    require!(status != Status::Infeasible, "its proof does not show that the stock is too short");
    if let Some(cost) = cost {
        require!(
            cost <= shown.cost,
            "its bound on the cost is {cost}, but its proof shows only {}",
            shown.cost
        );
    }
    require!(
        bins <= shown.bins,
        "its bound on the bins is {bins}, but its proof shows only {}",
        shown.bins
    );
    Ok(())
}
