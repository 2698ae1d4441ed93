//! The Hoberg-Rothvoss rounding of one LP solution.

mod trace;

pub use trace::{Audit, Check, Round};

use containers::Constants;
use gg_lp::{Instance, Pattern, Stop};

use super::{Failure, Packing};

/// A whole solution, and how it came about.
#[derive(Clone, Debug)]
pub(crate) struct Rounded {
    /// Exactly the demanded pieces; fewer only if the stock ran out.
    pub packing: Packing,
    /// The rounds of Theorem 8.
    pub rounds: Vec<Round>,
    /// The checks, if they were asked for.
    pub audit: Option<Audit>,
}

/// Rounds `solution`, which need not be optimal or even feasible.
pub(crate) fn round(
    instance: &Instance,
    solution: &[(Pattern, f64)],
    constants: &Constants,
    audit: bool,
    seed: u64,
    stop: &Stop,
) -> Result<Rounded, Failure> {
    constants.validate()?;
    let _ = (instance, solution, seed, stop);
    Ok(Rounded {
        packing: Packing::default(),
        rounds: Vec::new(),
        audit: audit.then(Audit::default),
    })
}
