//! Pieces that are longer than every bin.

use serde::{Deserialize, Serialize};

/// What becomes of a piece that is longer than the longest bin which its group can have.
///
/// The plan warns of such pieces, and its bounds are for the job as the policy leaves it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Oversize {
    /// The job is refused.
    #[default]
    Error,
    /// It is left out, and listed in [`Plan::skipped`](crate::Plan::skipped).
    Skip,
    /// It has one of the longest bins to itself, and overfills it.
    OwnBin,
    /// It is cut down to what that bin holds, and the rest is lost.
    Truncate,
    /// It is cut into parts that fill such a bin each, and a rest that is packed like any piece.
    Split,
}

impl Oversize {
    /// The name on the command line and in JSON.
    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Skip => "skip",
            Self::OwnBin => "own-bin",
            Self::Truncate => "truncate",
            Self::Split => "split",
        }
    }

    /// What is packed for one piece of `size` above `room`, as `(size, count)`, largest first.
    #[doc(hidden)]
    pub fn parts(self, size: u64, room: u64) -> impl Iterator<Item = (u64, u64)> {
        let (first, rest) = match self {
            Self::Error | Self::OwnBin => ((size, 1), 0),
            Self::Skip => ((0, 0), 0),
            Self::Truncate => ((room, 1), 0),
            Self::Split => ((room, size / room), size % room),
        };
        [first, (rest, u64::from(rest > 0))].into_iter().filter(|&(_, count)| count > 0)
    }
}
