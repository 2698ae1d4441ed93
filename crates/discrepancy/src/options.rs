//! How to walk, how far, and when to give up.

use std::fmt;

use crate::Error;

/// How a partial colouring moves along each random direction. Both ways keep every mean.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Walk {
    /// Jump to one of the two boundaries, so that every step freezes a coordinate or makes a
    /// constraint tight.
    #[default]
    BoundaryJump,
    /// The textbook walk: Gaussian steps of [`Options::step`] in the whole free subspace, cut
    /// short at a boundary.
    SmallSteps,
}

/// Settings for the walks. Start from `Options::default()`.
///
/// ```
/// use std::time::{Duration, Instant};
///
/// let deadline = Instant::now() + Duration::from_secs(1);
/// let late = || Instant::now() >= deadline;
/// let options = discrepancy::Options::default().stop_at_half(true).stop_when(&late);
/// ```
#[derive(Clone, Copy)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default, deny_unknown_fields))]
#[must_use]
pub struct Options<'a> {
    pub(crate) walk: Walk,
    pub(crate) step: f64,
    pub(crate) stop_at_half: bool,
    pub(crate) attempts: usize,
    #[cfg_attr(feature = "serde", serde(skip))]
    stop: Option<&'a (dyn Fn() -> bool + Sync)>,
}

impl<'a> Options<'a> {
    /// The kind of walk. Default: [`Walk::BoundaryJump`].
    pub fn walk(self, walk: Walk) -> Self {
        Self { walk, ..self }
    }

    /// The standard deviation of a small step, from 1e-6 to 1. Default: 0.01.
    pub fn step(self, step: f64) -> Self {
        Self { step, ..self }
    }

    /// Ends a partial colouring once half of all coordinates are 0 or 1. Default: `false`, which
    /// goes on until no freedom is left.
    pub fn stop_at_half(self, stop_at_half: bool) -> Self {
        Self { stop_at_half, ..self }
    }

    /// The most walks that one partial colouring may take, at least 1. Default: 8.
    pub fn attempts(self, attempts: usize) -> Self {
        Self { attempts, ..self }
    }

    /// Asks `stop` before every step. Once it says `true`, a partial colouring returns the point it
    /// has reached, and a full rounding tosses a coin for each coordinate that is still free.
    /// Either result says that it was stopped.
    pub fn stop_when(self, stop: &'a (dyn Fn() -> bool + Sync)) -> Self {
        Self { stop: Some(stop), ..self }
    }

    pub(crate) fn should_stop(&self) -> bool {
        self.stop.is_some_and(|stop| stop())
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        if !(1e-6..=1.0).contains(&self.step) {
            return Err(Error::InvalidOption { name: "step", range: "from 1e-6 to 1" });
        }
        if self.attempts == 0 {
            return Err(Error::InvalidOption { name: "attempts", range: "at least 1" });
        }
        Ok(())
    }
}

impl Default for Options<'_> {
    fn default() -> Self {
        Self { walk: Walk::default(), step: 0.01, stop_at_half: false, attempts: 8, stop: None }
    }
}

impl fmt::Debug for Options<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("walk", &self.walk)
            .field("step", &self.step)
            .field("stop_at_half", &self.stop_at_half)
            .field("attempts", &self.attempts)
            .finish_non_exhaustive()
    }
}
