//! The simplex solvers of HiGHS, on one model that stays alive.
//!
//! Changes are gathered and handed over at the next solve, as each call into HiGHS costs time in
//! proportion to the model. For `≥` rows of a minimisation, its row duals have our sign.

mod model;

use model::{Model, Simplex};

use super::program::{self, Program};
use super::{Backend, BackendKind, Basis, Status};
use crate::Stop;

/// HiGHS's tolerances are absolute, so demands and costs are scaled down to where a double still
/// resolves them.
const MAX_DEMAND: f64 = (1 << 26) as f64;
const MAX_COST: f64 = (1 << 16) as f64;

/// The LP, HiGHS's copy of it, and the last answer.
pub(super) struct Highs {
    program: Program,
    /// `None` until the first solve.
    model: Option<Model>,
    /// What the model holds of the program; `None` if it holds another.
    loaded: Option<Loaded>,
    suggestion: Option<Basis>,
    duals: Vec<f64>,
    work: u64,
}

/// How many leading columns the model holds, and in which units.
#[derive(Clone, Copy)]
struct Loaded {
    columns: usize,
    demand_unit: f64,
    cost_unit: f64,
}

impl Highs {
    pub fn new() -> Self {
        Self {
            program: Program::new(&[]),
            model: None,
            loaded: None,
            suggestion: None,
            duals: Vec::new(),
            work: 0,
        }
    }

    /// Brings the model up to date and solves it. `None` if HiGHS refuses a call.
    fn run(&mut self, model: &mut Model, stop: &Stop) -> Option<Status> {
        let program = &self.program;
        let wanted = Loaded {
            columns: program.columns(),
            demand_unit: unit(program.largest_demand(), MAX_DEMAND),
            cost_unit: unit(program.costs.iter().copied().fold(0.0, f64::max), MAX_COST),
        };
        // Added columns leave the last basis primal feasible. Any other start suits the dual.
        let (first_new, mut simplex) = match self.loaded.take() {
            Some(loaded) if loaded.cost_unit >= wanted.cost_unit => {
                self.loaded = Some(Loaded { columns: wanted.columns, ..loaded });
                (loaded.columns, Simplex::Primal)
            }
            _ => {
                model.restart(program.rhs.iter().map(|rhs| rhs / wanted.demand_unit).collect())?;
                self.loaded = Some(wanted);
                (0, Simplex::Dual)
            }
        };
        let Loaded { demand_unit, cost_unit, .. } = self.loaded?;
        let new_columns = first_new..program.columns();
        model
            .add_columns(new_columns.map(|j| (program.costs[j] / cost_unit, program.column(j))))?;
        if self.suggestion.take().is_some_and(|basis| model.set_basis(&basis)) {
            simplex = Simplex::Dual;
        }

        let mut status = model.run(simplex, stop);
        self.work += effort(program, model.iterations());
        if status == Status::Failed {
            // Most trouble comes from an ill-conditioned start.
            model.forget_basis()?;
            status = model.run(Simplex::Dual, stop);
            self.work += effort(program, model.iterations());
        }
        if status == Status::Optimal || (status == Status::Stopped && model.is_feasible()) {
            let (primal, duals) = model.solution()?;
            self.program.point = Some(primal.iter().map(|x| x.max(0.0) * demand_unit).collect());
            self.duals = duals.iter().map(|y| y.max(0.0) * cost_unit).collect();
        }
        Some(status)
    }
}

impl Backend for Highs {
    fn name(&self) -> &'static str {
        BackendKind::Highs.name()
    }

    fn reset(&mut self, rhs: &[f64]) {
        self.program = Program::new(rhs);
        self.duals = vec![0.0; rhs.len()];
        (self.loaded, self.suggestion) = (None, None);
    }

    fn add_column(&mut self, cost: f64, entries: &[(u32, f64)]) {
        self.program.push(cost, entries);
    }

    fn retain_columns(&mut self, keep: &[bool]) {
        self.program.retain(keep);
        if let Some(basis) = &mut self.suggestion {
            program::retain(&mut basis.columns, keep);
        }
        self.loaded = self.loaded.and_then(|loaded| {
            Some(Loaded { columns: self.model.as_mut()?.retain_columns(keep)?, ..loaded })
        });
    }

    fn solve(&mut self, stop: &Stop) -> Status {
        // These two cover every model without rows or columns, which HiGHS only calls "empty".
        if self.program.demands_nothing() {
            self.program.point = Some(vec![0.0; self.program.columns()]);
            return Status::Optimal;
        }
        if self.program.point.is_none() && self.program.has_uncovered_row() {
            return Status::Infeasible;
        }
        let Some(mut model) = self.model.take().or_else(Model::new) else { return Status::Failed };
        let status = self.run(&mut model, stop).unwrap_or(Status::Failed);
        if status == Status::Failed {
            self.loaded = None;
        }
        self.model = Some(model);
        status
    }

    fn duals(&self) -> &[f64] {
        &self.duals
    }

    fn primal(&mut self) -> Option<Vec<f64>> {
        self.program.point.clone()
    }

    fn basis(&self) -> Option<Basis> {
        let mut basis = self.loaded.and(self.model.as_ref())?.basis()?;
        basis.columns.resize(self.program.columns(), false);
        Some(basis)
    }

    fn suggest_basis(&mut self, basis: &Basis) {
        self.suggestion = Some(basis.clone());
    }

    fn work(&self) -> u64 {
        self.work
    }
}

/// The power of two that brings `largest` down to `limit`. Dividing by it loses no digit.
fn unit(largest: f64, limit: f64) -> f64 {
    (largest / limit).max(1.0).log2().ceil().exp2()
}

/// A solve sets up its matrices and factors, and each iteration touches a part of them.
fn effort(program: &Program, iterations: u64) -> u64 {
    let (rows, nonzeros) = (program.rows() as u64, program.nonzeros() as u64);
    100_000 + 100 * (rows + nonzeros) + iterations * (2_000 + 60 * rows + 2 * nonzeros)
}
