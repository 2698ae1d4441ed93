//! What a method hands back: the best packing, the best bound, and how they came about.

use std::time::Duration;

use gg_lp::{Certificate, Instance};

use super::Packing;
use super::rounding::{Audit, Round};
use crate::Stage;

/// The state of a solve, and in the end its result.
#[derive(Clone, Debug)]
pub(crate) struct Outcome {
    /// The best packing. It is incomplete only when the stock ran out.
    pub packing: Packing,
    /// The stage that found `packing`.
    pub found_by: Stage,
    /// The best prices. `None` stands for [`Certificate::volume`].
    pub certificate: Option<Certificate>,
    /// A bound proved by a finished search; `u128::MAX` if it proved that there is no plan.
    pub search_bound: u128,
    /// The certified value of the LP, in cost, if one ran.
    pub lp_bound: Option<f64>,
    /// The backend that solved the LP, if one ran.
    pub backend: Option<&'static str>,
    /// The rounds of the paper's rounding, if it ran.
    pub rounds: Vec<Round>,
    /// The checks of that rounding, if they were asked for.
    pub audit: Option<Audit>,
    /// The time spent in each stage.
    pub timings: Vec<(Stage, Duration)>,
    /// What the user should hear, such as a backend that failed.
    pub warnings: Vec<String>,
}

impl Outcome {
    /// A first packing, with the volume as its bound.
    pub fn new(packing: Packing, found_by: Stage) -> Self {
        Self {
            packing,
            found_by,
            certificate: None,
            search_bound: 0,
            lp_bound: None,
            backend: None,
            rounds: Vec::new(),
            audit: None,
            timings: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// The bound of the certificate; `None` if it proves that there is no plan.
    pub fn certified_bound(&self, instance: &Instance) -> Option<u128> {
        match &self.certificate {
            Some(certificate) => certificate.bound(instance),
            None => Certificate::volume(instance).bound(instance),
        }
    }

    /// The best bound on the cost; `None` if there is provably no plan.
    pub fn lower_bound(&self, instance: &Instance) -> Option<u128> {
        let bound = self.certified_bound(instance)?.max(self.search_bound);
        (bound < u128::MAX).then_some(bound)
    }
}
