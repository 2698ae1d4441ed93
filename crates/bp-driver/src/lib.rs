//! One-dimensional bin packing and cutting stock, with a lower bound that anyone can check.

mod engine;
mod options;
mod progress;

pub use gg_lp::{BackendChoice, BackendKind, Stop};
pub use options::{Method, Options};
pub use progress::{Observer, Progress, Stage};
