//! Checking a plan against its problem.
//!
//! Nothing here uses the solver, its integer instance or `gg-lp`, so that a fault there cannot
//! vouch for itself. All arithmetic is in integers.

mod bound;
mod job;
mod knapsack;
mod packing;
mod verdict;

pub use verdict::Verdict;

use std::collections::BTreeSet;

use crate::{CertificateKind, Plan, Problem};
use bound::Pricing;
use job::Job;
use knapsack::{Finding, Good};

/// Why a plan is wrong.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Rejection(String);

/// Checks that `plan` packs `problem`, and that its certificate gives the bound that it states.
///
/// The [`Verdict`] says what could not be checked: a bound that rests on search, or a certificate
/// whose knapsack is too large. Offcuts, waste and other derived figures are not checked.
///
/// # Errors
/// The first fault found.
pub fn verify(problem: &Problem, plan: &Plan) -> Result<Verdict, Rejection> {
    let job = Job::new(problem)?;
    let demand = packing::check(&job, problem, plan)?;
    let pricing = bound::check(&job, &demand, plan)?;
    let is_checked = match plan.certificate.kind {
        CertificateKind::Volume => true,
        CertificateKind::Prices => check_limits(&job, &demand, &pricing)?,
    };
    Ok(Verdict::new(plan, &pricing, is_checked))
}

/// The checks that take linear time: all but the knapsack behind the certificate.
pub(crate) fn check(problem: &Problem, plan: &Plan) -> Result<(), Rejection> {
    let job = Job::new(problem)?;
    let demand = packing::check(&job, problem, plan)?;
    bound::check(&job, &demand, plan).map(drop)
}

impl Rejection {
    pub(crate) fn new(reason: impl Into<String>) -> Self {
        Self(reason.into())
    }
}

/// Whether every stock's limit on the price of a bin could be confirmed.
fn check_limits(job: &Job, demand: &[(u64, u64)], pricing: &Pricing) -> Result<bool, Rejection> {
    /// Some tens of seconds, counted in work so that the verdict is the same on every machine.
    const EFFORT: u64 = 4_000_000_000;
    let goods: Vec<Good> = (demand.iter().zip(&pricing.prices))
        .map(|(&(size, copies), &price)| Good {
            weight: size.saturating_add(job.kerf),
            price,
            copies,
        })
        .collect();
    let claims: BTreeSet<_> = (job.supplies.iter().zip(&pricing.limits))
        .map(|(supply, &limit)| (supply.room, supply.stock.length, limit))
        .collect();
    let (mut effort, mut is_checked) = (EFFORT, true);
    for (room, length, limit) in claims {
        let finding = knapsack::check(&goods, room + job.kerf, job.max_items, limit, &mut effort);
        require!(
            finding != Finding::Exceeded,
            "a bin of length {length} can hold a price above its `max_pattern_price` of {limit}"
        );
        is_checked &= finding == Finding::Holds;
    }
    Ok(is_checked)
}

/// Rejects with a formatted reason unless the condition holds.
macro_rules! require {
    ($condition:expr, $($reason:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::Rejection::new(format!($($reason)+)));
        }
    };
}
use require;
