//! The LP solvers behind column generation, and the trait for adding one.

mod choice;
#[cfg(feature = "clarabel")]
mod clarabel;
#[cfg(feature = "highs")]
mod highs;
#[cfg(any(feature = "clarabel", feature = "highs"))]
mod program;
#[cfg(feature = "simplex")]
mod simplex;

pub use choice::{BackendChoice, BackendKind};

use crate::Stop;

/// An incremental solver for `min c·x` subject to `A x ≥ b` and `x ≥ 0`.
///
/// Costs are never negative, so the LP is never unbounded. Entries of `A` and `b` have any sign.
/// No bound depends on a backend's accuracy: its duals are rounded to integers and priced exactly.
pub trait Backend: Send {
    /// A short lower-case name for reports.
    fn name(&self) -> &'static str;

    /// Starts again with no columns and one row for each entry of `rhs`.
    fn reset(&mut self, rhs: &[f64]);

    /// Appends a column. `entries` are `(row, value)` pairs by strictly increasing row.
    fn add_column(&mut self, cost: f64, entries: &[(u32, f64)]);

    /// Removes the columns for which `keep` is false; the others keep their order.
    ///
    /// Only columns whose reduced cost was clearly positive at the last solve are removed.
    fn retain_columns(&mut self, keep: &[bool]);

    /// Solves the LP, from the last solution if the backend can.
    fn solve(&mut self, stop: &Stop) -> Status;

    /// After [`Status::Optimal`], one dual value for each row.
    ///
    /// Up to the backend's tolerance, `y ≥ 0` and every reduced cost `c_j - y·A_j` is `≥ 0`.
    fn duals(&self) -> &[f64];

    /// A basic feasible solution, one value for each column: at most one is positive per row.
    ///
    /// After [`Status::Optimal`] it is optimal. After [`Status::Stopped`] it is the best at hand,
    /// or `None`.
    fn primal(&mut self) -> Option<Vec<f64>>;

    /// The current basis, if the backend has one.
    fn basis(&self) -> Option<Basis> {
        None
    }

    /// Suggests where the next solve starts. The suggestion may be singular, infeasible or of the
    /// wrong size; a backend repairs or ignores it.
    fn suggest_basis(&mut self, _basis: &Basis) {}

    /// Suggests duals that are nearly optimal, for the next solve only. A backend may ignore them.
    fn suggest_duals(&mut self, _duals: &[f64]) {}

    /// The effort spent so far, in rough nanoseconds counted from operations and not from a clock.
    fn work(&self) -> u64 {
        0
    }
}

/// How a solve ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// Primal and duals are optimal within the backend's tolerance.
    Optimal,
    /// No `x` satisfies the rows.
    Infeasible,
    /// The [`Stop`] was reached.
    Stopped,
    /// Numerical trouble, or any other outcome.
    Failed,
}

/// Which variables are basic.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Basis {
    /// For each column, whether it is basic.
    pub columns: Vec<bool>,
    /// For each row, whether its surplus is basic.
    pub rows: Vec<bool>,
}

impl Basis {
    /// A basis from its basic columns and the rows whose surplus is basic.
    pub fn new(columns: Vec<bool>, rows: Vec<bool>) -> Self {
        Self { columns, rows }
    }
}
