//! What can be wrong with an input.

/// An input that does not describe a two-stage packing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An item or a container has size zero.
    #[error("an item or a container has size zero")]
    Empty,
    /// An item, a container or a pattern is larger than the bin.
    #[error("an item, a container or a pattern is larger than the bin")]
    Overfull,
    /// A container is not in the catalogue.
    #[error("a container is not in the catalogue")]
    UnknownContainer,
    /// A value or a multiplicity is out of its range, or not a number.
    #[error("a value or a multiplicity is out of range")]
    InvalidValue,
    /// A list has the wrong length.
    #[error("expected {expected} numbers, found {found}")]
    Length {
        /// The length that is needed.
        expected: usize,
        /// The length that was given.
        found: usize,
    },
    /// There are more pieces than [`TwoStage::MAX_PIECES`](crate::TwoStage::MAX_PIECES).
    #[error("there are more than 2^52 pieces")]
    TooManyPieces,
    /// The constants are out of range.
    #[error(transparent)]
    Constants(#[from] crate::InvalidConstants),
}

impl Error {
    pub(crate) fn check_length(expected: usize, found: usize) -> Result<(), Self> {
        if expected == found { Ok(()) } else { Err(Self::Length { expected, found }) }
    }

    pub(crate) fn check_values(values: impl IntoIterator<Item = f64>) -> Result<(), Self> {
        let valid = values.into_iter().all(|value| value.is_finite() && value >= 0.0);
        if valid { Ok(()) } else { Err(Self::InvalidValue) }
    }
}
