//! The numbers that steer the rounding.

/// The numbers that steer the rounding.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Constants {
    /// Applies the reduction of Appendix A always, not only when the LP would be too large.
    pub always_reduce: bool,
    /// The classes `σ ≤ 2^-small_from` are small.
    pub small_from: u32,
}

/// A value of [`Constants`] with which the rounding cannot run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("invalid constants: {0}")]
pub struct InvalidConstants(&'static str);

impl Constants {
    /// The paper's values, which carry its proof.
    pub const fn paper() -> Self {
        Self { always_reduce: true, small_from: 72 }
    }

    /// Values tuned by measurement.
    pub const fn practical() -> Self {
        Self { always_reduce: false, small_from: 4 }
    }

    /// Checks that the rounding can run with these values.
    ///
    /// # Errors
    /// Names the first value that is out of range.
    pub fn validate(&self) -> Result<(), InvalidConstants> {
        if self.small_from < 4 {
            return Err(InvalidConstants("a small class must glue at least two containers"));
        }
        Ok(())
    }
}

impl Default for Constants {
    fn default() -> Self {
        Self::practical()
    }
}
