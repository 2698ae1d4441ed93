//! The embedded revised simplex.
//!
//! Row `i` of `A x ≥ b` gets a surplus variable with column `-e_i`; these are variables `0..rows`.
//! A solve alternates two methods until the basis is feasible for both: the dual simplex mends
//! negative values, and the primal simplex mends negative reduced costs. Each runs on data that is
//! shifted to make its own side strictly feasible, which also breaks the ties of these very
//! degenerate LPs, and each result is judged on the true data.

mod dual;
mod factor;
mod markowitz;
mod primal;
mod ratio;
mod sparse;
mod state;

use self::factor::Factor;
use self::sparse::{Entry, Lines};
use super::{Backend, Basis, Status};
use crate::Stop;

/// A reduced cost above minus this counts as feasible.
const DUAL_TOLERANCE: f64 = 1e-9;
/// No smaller entry of the tableau is a pivot.
const PIVOT_TOLERANCE: f64 = 1e-7;
/// How often the two methods may take turns.
const MOST_TURNS: i32 = 12;

#[derive(Debug, Default)]
pub(super) struct Simplex {
    rhs: Vec<f64>,
    columns: Lines,
    rows: Lines,
    costs: Vec<f64>,
    /// The variable at each basis position.
    basic: Vec<usize>,
    is_basic: Vec<bool>,
    factor: Factor,
    is_factored: bool,

    shifted_rhs: Vec<f64>,
    shifted_costs: Vec<f64>,
    /// The value of the variable at each basis position.
    values: Vec<f64>,
    duals: Vec<f64>,
    reduced_costs: Vec<f64>,
    /// The squared lengths of the edges, counting only the variables of the reference set.
    /// Variables past its end have none yet.
    edge_weights: Vec<f64>,
    /// 1 for the variables of the reference set, 0 for the others.
    reference: Vec<f64>,

    /// The entering column of the tableau.
    column: Vec<f64>,
    scratch: [Vec<f64>; 2],
    /// A value above minus this counts as feasible.
    primal_tolerance: f64,
    suggested_duals: Vec<f64>,
    noise: u64,
    work: u64,
}

/// How one method ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Turn {
    Done,
    Ended(Status),
}

impl Backend for Simplex {
    fn name(&self) -> &'static str {
        "simplex"
    }

    fn reset(&mut self, rhs: &[f64]) {
        self.rhs = rhs.to_vec();
        self.columns.clear();
        (0..rhs.len()).for_each(|row| self.columns.push([Entry::new(row, -1.0)]));
        self.costs = vec![0.0; rhs.len()];
        self.basic = (0..rhs.len()).collect();
        self.is_basic = vec![true; rhs.len()];
        self.is_factored = false;
        self.duals = vec![0.0; rhs.len()];
        self.forget_edge_weights();
        let largest = rhs.iter().fold(0.0, |most: f64, value| most.max(value.abs()));
        self.primal_tolerance = (1e-14 * largest).max(1e-9);
    }

    fn add_column(&mut self, cost: f64, entries: &[(u32, f64)]) {
        self.columns.push(entries.iter().map(|&(index, value)| Entry { value, index }));
        self.costs.push(cost);
        self.is_basic.push(false);
    }

    fn retain_columns(&mut self, keep: &[bool]) {
        let rows = self.rhs.len();
        let kept = |variable: usize| variable < rows || keep[variable - rows];
        let mut renumbered = Vec::with_capacity(self.costs.len());
        (0..self.costs.len()).fold(0, |next, variable| {
            renumbered.push(next);
            next + usize::from(kept(variable))
        });
        self.basic.retain(|&variable| kept(variable));
        self.basic.iter_mut().for_each(|variable| *variable = renumbered[*variable]);
        self.is_factored &= self.basic.len() == rows;
        self.columns.retain(kept);
        retain_at(&mut self.costs, kept);
        retain_at(&mut self.is_basic, kept);
        retain_at(&mut self.edge_weights, kept);
        retain_at(&mut self.reference, kept);
    }

    fn solve(&mut self, stop: &Stop) -> Status {
        self.rows.transpose(&self.columns, self.rhs.len(), |row| row);
        self.work += 500 + 8 * self.columns.nonzeros() as u64;
        let mut status = self.take_turns(stop);
        if status == Status::Failed {
            self.suggest_basis(&Basis::default());
            status = self.take_turns(stop);
        }
        status
    }

    fn duals(&self) -> &[f64] {
        &self.duals
    }

    fn primal(&mut self) -> Option<Vec<f64>> {
        let rows = self.rhs.len();
        self.restore_true_data();
        // A primal run that was stopped is feasible only up to its shifts.
        if self.values.iter().any(|&value| value < -1e5 * self.primal_tolerance) {
            return None;
        }
        let mut primal = vec![0.0; self.costs.len() - rows];
        for (&variable, &value) in self.basic.iter().zip(&self.values) {
            if variable >= rows && value > self.primal_tolerance {
                primal[variable - rows] = value;
            }
        }
        Some(primal)
    }

    fn basis(&self) -> Option<Basis> {
        let (rows, columns) = self.is_basic.split_at(self.rhs.len());
        Some(Basis::new(columns.to_vec(), rows.to_vec()))
    }

    fn suggest_basis(&mut self, basis: &Basis) {
        let rows = self.rhs.len();
        let marked = |flags: &[bool], index: usize| flags.get(index) == Some(&true);
        self.basic = (0..self.costs.len())
            .filter(|&variable| match variable.checked_sub(rows) {
                None => marked(&basis.rows, variable),
                Some(column) => marked(&basis.columns, column),
            })
            .collect();
        self.is_factored = false;
        self.forget_edge_weights();
    }

    fn suggest_duals(&mut self, duals: &[f64]) {
        self.suggested_duals = duals.to_vec();
    }

    fn work(&self) -> u64 {
        self.work
    }
}

impl Simplex {
    fn take_turns(&mut self, stop: &Stop) -> Status {
        let mut suggested = Some(std::mem::take(&mut self.suggested_duals))
            .filter(|duals| duals.len() == self.rhs.len());
        for turn in 0..MOST_TURNS {
            let suggested = suggested.take();
            self.restore_true_data();
            // Smaller shifts in later turns leave less to mend once they are taken back.
            let shift = 1e3 * 0.3f64.powi(turn / 2);
            let outcome = if self.values.iter().any(|&value| value < -10.0 * self.primal_tolerance)
            {
                if let Some(duals) = suggested {
                    self.shift_basic_costs(&duals);
                }
                self.run_dual(shift * DUAL_TOLERANCE, stop)
            } else if self.reduced_costs.iter().any(|&cost| cost < -2.0 * DUAL_TOLERANCE) {
                self.run_primal(shift * self.primal_tolerance, stop)
            } else if self.values.iter().chain(&self.duals).all(|value| value.is_finite()) {
                return Status::Optimal;
            } else {
                return Status::Failed;
            };
            if let Turn::Ended(status) = outcome {
                return status;
            }
        }
        Status::Failed
    }

    /// More pivots than any sound run takes.
    fn most_pivots(&self) -> usize {
        2000 + 200 * self.rhs.len() + 20 * self.costs.len()
    }
}

fn retain_at<T>(values: &mut Vec<T>, keep: impl Fn(usize) -> bool) {
    let mut index = 0;
    values.retain(|_| {
        index += 1;
        keep(index - 1)
    });
}
