//! A question to the engine. Costs are those of its instance.

use containers::Constants;
use gg_lp::{BackendChoice, Certificate, Pattern};

use super::{Aim, Budgets};
use crate::{Method, Observer};

#[derive(Clone, Debug)]
pub(crate) struct Request {
    /// When the default method is done.
    pub aim: Aim,
    /// When it gives up.
    pub budgets: Budgets,
    pub seed: u64,
    /// Keeps the steps of the search behind its bound.
    pub wants_proof: bool,
    /// What the root LP starts from.
    pub warm_start: WarmStart,
    pub method: Method,
    pub backend: BackendChoice,
    /// The numbers that steer the rounding.
    pub constants: Constants,
    /// Checks each step of the rounding against its lemma.
    pub audit: bool,
    /// Leaves the rounding out of the default method.
    pub skip_rounding: bool,
    /// The most sizes for one LP. More are grouped.
    pub lp_sizes: usize,
    /// `None` is all cores.
    pub threads: Option<usize>,
    pub observer: Observer,
}

/// The end of an LP, for that of a similar instance with the same items to start from.
#[derive(Clone, Debug, Default)]
pub(crate) struct WarmStart {
    pub columns: Vec<Pattern>,
    pub prices: Option<Certificate>,
}

impl WarmStart {
    pub fn at(prices: Certificate) -> Self {
        Self { columns: Vec::new(), prices: Some(prices) }
    }
}
