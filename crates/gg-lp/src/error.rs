//! What can go wrong. A limit reached is a status, not an error.

use crate::BackendKind;

/// Why an LP could not be set up or solved.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The instance breaks a rule of [`Instance::with_stocks`](crate::Instance::with_stocks).
    #[error("invalid instance: {0}")]
    InvalidInstance(&'static str),
    /// The backend's cargo feature is off.
    #[error("the {0} backend is not compiled in: build with `--features {0}`")]
    BackendMissing(BackendKind),
    /// Every available backend ran into numerical trouble.
    #[error("every LP backend failed numerically")]
    BackendsFailed,
}
