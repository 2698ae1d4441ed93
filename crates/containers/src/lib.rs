//! Two-stage packing.

mod constants;

pub use constants::{Constants, InvalidConstants};
