//! Checking a plan against its problem.
//!
//! Nothing here uses the solver, its integer instance or `gg-lp`, so that a fault there cannot
//! vouch for itself. All arithmetic is in integers.

mod bound;
mod job;
mod packing;

use crate::{Plan, Problem};
use job::Job;

/// Why a plan is wrong.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Rejection(String);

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
