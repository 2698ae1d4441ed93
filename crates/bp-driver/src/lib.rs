//! One-dimensional bin packing and cutting stock, with a lower bound that anyone can check.

mod engine;
mod error;
pub mod input;
pub mod limits;
mod number;
mod options;
mod plan;
mod problem;
mod progress;
pub mod report;
mod solve;
mod verify;

pub use containers::{Constants, InvalidConstants};
pub use engine::rounding::{Audit, Check, Round};
pub use error::{Error, InputError};
pub use gg_lp::{BackendChoice, BackendKind, Stop};
pub use number::{Number, Unit};
pub use options::{Method, Options};
pub use plan::{
    Certificate, CertificateKind, Pattern, Piece, Plan, Price, Run, Status, StockPrice,
};
pub use problem::{Item, Items, Problem, Stock, Supply};
pub use progress::{Observer, Progress, Stage};
pub use solve::solve;
pub use verify::Rejection;
