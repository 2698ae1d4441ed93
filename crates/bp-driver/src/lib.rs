//! One-dimensional bin packing and cutting stock, with a lower bound that anyone can check.

mod engine;
mod options;
mod progress;

pub use containers::{Constants, InvalidConstants};
pub use engine::rounding::{Audit, Check, Round};
pub use gg_lp::{BackendChoice, BackendKind, Stop};
pub use options::{Method, Options};
pub use progress::{Observer, Progress, Stage};
