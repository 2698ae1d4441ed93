//! The Lovett-Meka walk over any vectors.

mod columns;
mod constraints;
mod error;
mod options;
mod partial;
mod subspace;
mod walk;

pub use constraints::Constraints;
pub use error::Error;
pub use options::{Options, Walk};
pub use partial::{PartialColouring, Status, TOLERANCE, partial_colouring};
