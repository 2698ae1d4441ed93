//! The solver proper. It sees only the exact integer instance: no units, labels, kerf, files or
//! options.

mod aim;
pub(crate) mod argument;
mod auto;
pub(crate) mod bounds;
mod budgets;
mod construct;
mod deadline;
mod fill;
pub(crate) mod greedy;
mod log;
mod methods;
mod mix;
mod need;
mod outcome;
mod packing;
mod reduction;
mod request;
pub(crate) mod restrict;
mod rounding;
mod search;
mod slots;
mod subproblem;
#[cfg(test)]
pub(crate) mod testing;
mod work;

pub(crate) use aim::{Aim, Tolerance};
pub(crate) use budgets::{Budgets, lp_work};
pub(crate) use deadline::Deadline;
pub(crate) use log::{Log, Warning};
pub(crate) use methods::scale::lp_sizes_within;
pub(crate) use outcome::Outcome;
pub(crate) use packing::Packing;
pub(crate) use request::{Request, WarmStart};
pub(crate) use work::{Rate, Work};

use gg_lp::{Instance, Stop};

use crate::{Method, Stage};
use methods::Rounder;

/// Why a method gave no result. A limit reached is not one of these.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Failure {
    #[error(transparent)]
    Lp(#[from] gg_lp::Error),
    #[error("the audit failed: {0}")]
    Audit(String),
    #[error(transparent)]
    Constants(#[from] containers::InvalidConstants),
    #[error(transparent)]
    Containers(#[from] containers::Error),
}

/// The one way in. Answers `request`, or gives the best so far once `stop` is reached.
pub(crate) fn solve(
    instance: &Instance,
    request: &Request,
    stop: &Stop,
) -> Result<Outcome, Failure> {
    request.constants.validate()?;
    let round_one_lp = |rounder| methods::round_one_lp(instance, request, rounder, stop);
    let mut outcome = match request.method {
        Method::Ffd => Outcome::start(instance, request, Stage::Ffd, greedy::ffd),
        Method::Bfd => Outcome::start(instance, request, Stage::Bfd, greedy::bfd),
        Method::Auto => auto::run(instance, request, stop)?,
        Method::HobergRothvoss => round_one_lp(Rounder::HobergRothvoss)?,
        Method::FloorBfd => round_one_lp(Rounder::Floor)?,
        Method::RandomRounding => round_one_lp(Rounder::Random)?,
        Method::KarmarkarKarp => methods::karmarkar_karp(instance, request, stop)?,
    };
    outcome.guarantee = outcome.guarantee.take().or_else(|| methods::no_guarantee(request));
    outcome.packing.normalise();
    Ok(outcome)
}
