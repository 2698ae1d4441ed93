//! The Gilmore-Gomory LP by column generation, with lower bounds certified in integers.
//!
//! A *pattern* is a way to fill one bin. With `A` the matrix of all patterns, `b` the demands and
//! `c` the cost of each pattern's stock, the LP is
//!
//! ```text
//! min c·x   subject to   A x ≥ b,   x ≥ 0,
//! ```
//!
//! with one more row for each stock of limited quantity. [`solve`] returns a basic solution and a
//! [`Certificate`] that is valid whenever the run is stopped. [`tree`] solves the LP under the
//! decisions of a search, and [`backend`] has the trait behind which the master LP is solved.

#[cfg(not(any(feature = "simplex", feature = "clarabel", feature = "highs")))]
compile_error!("gg-lp needs an LP backend: enable the feature `simplex`, `clarabel` or `highs`");

pub mod backend;
mod certificate;
mod error;
mod instance;
mod master;
mod mix;
mod model;
mod pattern;
mod pricing;
mod simd;
mod solve;
mod stop;
pub mod tree;

pub use backend::{BackendChoice, BackendKind};
pub use certificate::Certificate;
pub use error::Error;
pub use instance::{Instance, Item, Stock};
pub use pattern::Pattern;
pub use solve::{Goal, Options, Solution, Status, solve};
pub use stop::Stop;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
