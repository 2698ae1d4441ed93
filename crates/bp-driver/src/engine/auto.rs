//! The default method.

use gg_lp::{Instance, Stop};

use super::{Failure, Outcome, greedy};
use crate::{Options, Stage};

/// Best fit decreasing.
pub(crate) fn run(instance: &Instance, options: &Options, _: &Stop) -> Result<Outcome, Failure> {
    Ok(Outcome::start(instance, options, Stage::Bfd, greedy::bfd))
}
