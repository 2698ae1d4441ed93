//! What the paper's theorem promises for one run.

use std::fmt;

use serde::{Deserialize, Serialize};

/// Whether the theorem of Hoberg and Rothvoss covers a run with the paper's constants.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Guarantee {
    /// Whether the theorem covers the run.
    pub holds: bool,
    /// If it does, the most bins that the theorem allows this run.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub most_bins: Option<u64>,
    /// If it does not, why.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

/// As in `holds: at most 712 bins`.
impl fmt::Display for Guarantee {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.most_bins, &self.reason) {
            (Some(most), _) if self.holds => write!(f, "holds: at most {most} bins"),
            (_, Some(reason)) => write!(f, "does not hold: {reason}"),
            _ => f.write_str("does not hold"),
        }
    }
}

impl Guarantee {
    /// The theorem covers the run, and allows it `most_bins`.
    #[doc(hidden)]
    pub fn at_most(most_bins: u64) -> Self {
        Self { holds: true, most_bins: Some(most_bins), reason: None }
    }

    /// The theorem does not cover the run.
    #[doc(hidden)]
    pub fn none(reason: impl fmt::Display) -> Self {
        Self { holds: false, most_bins: None, reason: Some(reason.to_string()) }
    }
}
