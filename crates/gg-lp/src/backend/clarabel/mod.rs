//! Clarabel's interior point method.
//!
//! Clarabel solves `min q·v` subject to `M v + s = h` with `s` in a cone. It is given the dual LP,
//!
//! ```text
//! min -b·y   subject to   Aᵀ y ≤ c,   -y ≤ 0,
//! ```
//!
//! whose linear systems are the smaller ones when there are more columns than rows. Its variables
//! are then our duals, and its multipliers of the first block our `x`, both with the right sign.
//! It has no warm start, so each solve starts afresh.

mod inverse;
mod purify;

use ::clarabel::algebra::CscMatrix;
use ::clarabel::solver::{
    DefaultInfo, DefaultSettings, DefaultSolver, IPSolver, NonnegativeConeT, SolverStatus,
};

use super::program::Program;
use super::{Backend, BackendKind, Status};
use crate::Stop;

/// The relative gap and residuals that Clarabel aims at.
const TOLERANCE: f64 = 1e-10;
/// The same for a run that stalls and ends as `AlmostSolved`.
const STALLED_TOLERANCE: f64 = 1e-7;
/// A negative right-hand side is far if it exceeds this multiple of all demands together.
const FAR_LIMIT: f64 = 10.0;

/// The LP and the last answer. Its point is interior, less the values on their way to zero.
pub(super) struct Clarabel {
    program: Program,
    duals: Vec<f64>,
    work: u64,
}

impl Clarabel {
    pub fn new() -> Self {
        Self { program: Program::new(&[]), duals: Vec::new(), work: 0 }
    }

    /// A limit far above all demands, such as a huge stock, swamps them in Clarabel's tolerances.
    /// So it is first drawn in: if it still does not bind, the answer holds for the true LP.
    fn run_with_near_limits(&mut self, stop: &Stop) -> Status {
        let rhs = self.program.rhs.clone();
        let floor = -FAR_LIMIT * rhs.iter().map(|rhs| rhs.max(0.0)).sum::<f64>();
        let near: Vec<f64> = rhs.iter().map(|rhs| rhs.max(floor)).collect();
        let status = self.run(&near, self.program.largest_demand(), stop);
        if near == rhs || status == Status::Stopped {
            return status;
        }
        let negligible = TOLERANCE * typical_cost(&self.program);
        let far = || (0..rhs.len()).filter(|&row| rhs[row] < floor);
        if status == Status::Optimal && far().all(|row| self.duals[row] <= negligible) {
            far().for_each(|row| self.duals[row] = 0.0);
            return status;
        }
        self.run(&rhs, rhs.iter().map(|rhs| rhs.abs()).fold(0.0, f64::max), stop)
    }

    /// Runs Clarabel with demands and costs in units that bring them near 1, as its own
    /// equilibration scales by at most 10^4.
    fn run(&mut self, rhs: &[f64], demand_unit: f64, stop: &Stop) -> Status {
        let cost_unit = typical_cost(&self.program);
        let objective: Vec<f64> = rhs.iter().map(|rhs| -rhs / demand_unit).collect();
        let Some(mut solver) = dual_solver(&self.program, &objective, cost_unit) else {
            return Status::Failed;
        };
        let watched = stop.clone();
        solver.set_termination_callback(move |_: &DefaultInfo<f64>| watched.reached());
        solver.solve();
        self.work += effort(&self.program, &solver.info);

        let solution = &solver.solution;
        let status = translate(solution.status);
        if status != Status::Optimal {
            return status;
        }
        if !solution.x.iter().chain(&solution.z).all(|value| value.is_finite()) {
            return Status::Failed;
        }
        self.duals = solution.x.iter().map(|dual| dual.max(0.0) * cost_unit).collect();
        // Of a value and its reduced cost, one tends to zero: the smaller.
        let pairs = solution.z.iter().zip(&solution.s).take(self.program.columns());
        let values = pairs.map(|(&x, &reduced)| if x > reduced { x * demand_unit } else { 0.0 });
        self.program.point = Some(values.collect());
        Status::Optimal
    }
}

impl Backend for Clarabel {
    fn name(&self) -> &'static str {
        BackendKind::Clarabel.name()
    }

    fn reset(&mut self, rhs: &[f64]) {
        self.program = Program::new(rhs);
        self.duals = vec![0.0; rhs.len()];
    }

    fn add_column(&mut self, cost: f64, entries: &[(u32, f64)]) {
        self.program.push(cost, entries);
    }

    fn retain_columns(&mut self, keep: &[bool]) {
        self.program.retain(keep);
    }

    fn solve(&mut self, stop: &Stop) -> Status {
        if self.program.demands_nothing() {
            self.program.point = Some(vec![0.0; self.program.columns()]);
            Status::Optimal
        } else if self.program.has_uncovered_row() {
            Status::Infeasible
        } else if stop.reached() {
            Status::Stopped
        } else {
            self.run_with_near_limits(stop)
        }
    }

    fn duals(&self) -> &[f64] {
        &self.duals
    }

    fn primal(&mut self) -> Option<Vec<f64>> {
        purify::purify(&self.program, self.program.point.as_ref()?, &self.duals)
    }

    fn work(&self) -> u64 {
        self.work
    }
}

fn dual_solver(program: &Program, objective: &[f64], cost_unit: f64) -> Option<DefaultSolver<f64>> {
    let (rows, columns) = (program.rows(), program.columns());
    let entries = (0..columns)
        .flat_map(|j| program.column(j).iter().map(move |&(row, value)| (j, row as usize, value)))
        .chain((0..rows).map(|row| (columns + row, row, -1.0)));
    let (constraints, variables, values) = entries.collect();
    let matrix = CscMatrix::new_from_triplets(columns + rows, rows, constraints, variables, values);
    let mut limits: Vec<f64> = program.costs.iter().map(|cost| cost / cost_unit).collect();
    limits.resize(columns + rows, 0.0);

    let settings = DefaultSettings {
        verbose: false,
        max_threads: 1,
        tol_gap_abs: TOLERANCE,
        tol_gap_rel: TOLERANCE,
        tol_feas: TOLERANCE,
        reduced_tol_gap_abs: STALLED_TOLERANCE,
        reduced_tol_gap_rel: STALLED_TOLERANCE,
        reduced_tol_feas: STALLED_TOLERANCE,
        ..DefaultSettings::default()
    };
    let (quadratic, cones) = (CscMatrix::zeros((rows, rows)), [NonnegativeConeT(columns + rows)]);
    DefaultSolver::new(&quadratic, objective, &matrix, &limits, &cones, settings).ok()
}

/// Clarabel's "dual" is our LP. Its "primal" always has the solution `y = 0`, so a claim that it
/// is infeasible is numerical trouble. So is a doubtful certificate of infeasibility.
fn translate(status: SolverStatus) -> Status {
    match status {
        SolverStatus::Solved | SolverStatus::AlmostSolved => Status::Optimal,
        SolverStatus::DualInfeasible => Status::Infeasible,
        SolverStatus::CallbackTerminated | SolverStatus::MaxTime => Status::Stopped,
        SolverStatus::PrimalInfeasible
        | SolverStatus::AlmostPrimalInfeasible
        | SolverStatus::AlmostDualInfeasible
        | SolverStatus::MaxIterations
        | SolverStatus::NumericalError
        | SolverStatus::InsufficientProgress
        | SolverStatus::Unsolved => Status::Failed,
    }
}

/// The median positive cost. The largest would do badly, as it may be a penalty.
fn typical_cost(program: &Program) -> f64 {
    let mut costs: Vec<f64> = program.costs.iter().copied().filter(|&cost| cost > 0.0).collect();
    let middle = costs.len() / 2;
    if costs.is_empty() { 1.0 } else { *costs.select_nth_unstable_by(middle, f64::total_cmp).1 }
}

/// Each iteration factorises once and substitutes about ten times.
fn effort(program: &Program, info: &DefaultInfo<f64>) -> u64 {
    let factor = info.linsolver.nnzL as u64;
    let fill = factor.saturating_sub(program.nonzeros() as u64);
    u64::from(info.iterations + 2) * (60 * factor + fill * fill.isqrt() / 2)
}
