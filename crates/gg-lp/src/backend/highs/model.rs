//! A safe handle on a HiGHS model.
//!
//! The `highs` crate owns the model and sets its options. Bases, column deletion and callbacks are
//! only in the C API, which takes arrays without their lengths: each is sized here from the model.
#![allow(unsafe_code)]

use std::ffi::{c_char, c_int, c_void};
use std::ptr;

use highs_sys::{self as sys, HighsCallbackDataIn, HighsCallbackDataOut, HighsInt};

use crate::Stop;
use crate::backend::{Basis, Status};

/// A silent, single-threaded model of `≥` rows and nonnegative columns, with presolve off.
pub(super) struct Model(::highs::Model);

// SAFETY: a model owns all its data. The only state that HiGHS ties to a thread is its task
// scheduler, which it looks up anew in each run, and which has no workers at `threads = 1`.
unsafe impl Send for Model {}

/// The values of the option `simplex_strategy`.
#[derive(Clone, Copy)]
pub(super) enum Simplex {
    Dual = 1,
    Primal = 4,
}

impl Model {
    pub fn new() -> Option<Self> {
        let mut model = ::highs::Model::try_new(::highs::ColProblem::new()).ok()?;
        model.make_quiet();
        model.try_set_option("threads", 1).ok()?;
        model.try_set_option("solver", "simplex").ok()?;
        model.try_set_option("presolve", "off").ok()?;
        // At the default of 1e-7, pricing would keep finding columns that HiGHS does not take.
        model.try_set_option("dual_feasibility_tolerance", 1e-9).ok()?;
        Some(Self(model))
    }

    /// Drops all rows and columns, keeps the options, and adds a row for each entry of `rhs`.
    pub fn restart(&mut self, rhs: Vec<f64>) -> Option<()> {
        let (rows, upper) = (HighsInt::try_from(rhs.len()).ok()?, vec![f64::INFINITY; rhs.len()]);
        let highs = self.0.as_mut_ptr();
        // SAFETY: the model is live.
        accepted(unsafe { sys::Highs_clearModel(highs) })?;
        // SAFETY: both bounds have `rows` entries, and with no nonzeros the matrix is not read.
        accepted(unsafe {
            let (lower, upper) = (rhs.as_ptr(), upper.as_ptr());
            sys::Highs_addRows(highs, rows, lower, upper, 0, ptr::null(), ptr::null(), ptr::null())
        })
    }

    /// Appends `(cost, entries)` columns. They are nonbasic, so the basis stays valid.
    pub fn add_columns<'a>(
        &mut self,
        columns: impl Iterator<Item = (f64, &'a [(u32, f64)])>,
    ) -> Option<()> {
        let (mut costs, mut starts, mut rows, mut values) = (vec![], vec![], vec![], vec![]);
        for (cost, entries) in columns {
            costs.push(cost);
            starts.push(HighsInt::try_from(rows.len()).ok()?);
            for &(row, value) in entries {
                rows.push(HighsInt::try_from(row).ok()?);
                values.push(value);
            }
        }
        let (lower, upper) = (vec![0.0; costs.len()], vec![f64::INFINITY; costs.len()]);
        let (count, nonzeros) = (costs.len().try_into().ok()?, rows.len().try_into().ok()?);
        // SAFETY: four arrays have `count` entries and two have `nonzeros`. HiGHS checks the rows.
        accepted(unsafe {
            sys::Highs_addCols(
                self.0.as_mut_ptr(),
                count,
                costs.as_ptr(),
                lower.as_ptr(),
                upper.as_ptr(),
                nonzeros,
                starts.as_ptr(),
                rows.as_ptr(),
                values.as_ptr(),
            )
        })
    }

    /// Deletes the columns for which `keep` is false, and returns how many are left.
    pub fn retain_columns(&mut self, keep: &[bool]) -> Option<usize> {
        let mut mask: Vec<HighsInt> = (0..self.0.num_cols())
            .map(|column| (keep.get(column) == Some(&false)).into())
            .collect();
        // SAFETY: the mask has an entry for each column.
        accepted(unsafe { sys::Highs_deleteColsByMask(self.0.as_mut_ptr(), mask.as_mut_ptr()) })?;
        Some(self.0.num_cols())
    }

    /// Whether HiGHS took the basis. It completes or trims one that is singular.
    pub fn set_basis(&mut self, basis: &Basis) -> bool {
        let statuses = |basic: &[bool], count: usize| -> Vec<HighsInt> {
            let status = |index| match basic.get(index) {
                Some(true) => sys::kHighsBasisStatusBasic,
                _ => sys::kHighsBasisStatusLower,
            };
            (0..count).map(status).collect()
        };
        let columns = statuses(&basis.columns, self.0.num_cols());
        let rows = statuses(&basis.rows, self.0.num_rows());
        // SAFETY: there is a status for each column and each row.
        accepted(unsafe {
            sys::Highs_setBasis(self.0.as_mut_ptr(), columns.as_ptr(), rows.as_ptr())
        })
        .is_some()
    }

    pub fn basis(&self) -> Option<Basis> {
        let (mut columns, mut rows) = (vec![0; self.0.num_cols()], vec![0; self.0.num_rows()]);
        // SAFETY: HiGHS writes only a valid basis, which has a status for each column and row.
        accepted(unsafe {
            sys::Highs_getBasis(self.0.as_ptr(), columns.as_mut_ptr(), rows.as_mut_ptr())
        })?;
        let basic = |statuses: Vec<HighsInt>| {
            statuses.into_iter().map(|status| status == sys::kHighsBasisStatusBasic).collect()
        };
        Some(Basis::new(basic(columns), basic(rows)))
    }

    pub fn forget_basis(&mut self) -> Option<()> {
        // SAFETY: the model is live.
        accepted(unsafe { sys::Highs_clearSolver(self.0.as_mut_ptr()) })
    }

    /// Solves, asking `stop` at each iteration. The option `time_limit` would not do: it sees no
    /// flags, and counts the time of all runs of the model together.
    pub fn run(&mut self, simplex: Simplex, stop: &Stop) -> Status {
        if self.0.try_set_option("simplex_strategy", simplex as i32).is_err() {
            return Status::Failed;
        }
        let (highs, data) = (self.0.as_mut_ptr(), ptr::from_ref(stop).cast_mut().cast());
        // SAFETY: the model is live, and `stop` outlives the time for which the callback is on.
        let (outcome, status) = unsafe {
            sys::Highs_setCallback(highs, Some(interrupt), data);
            sys::Highs_startCallback(highs, sys::kHighsCallbackSimplexInterrupt);
            let outcome = sys::Highs_run(highs);
            sys::Highs_stopCallback(highs, sys::kHighsCallbackSimplexInterrupt);
            (outcome, sys::Highs_getModelStatus(highs))
        };
        accepted(outcome).map_or(Status::Failed, |()| translate(status))
    }

    /// The simplex iterations of the last run.
    pub fn iterations(&self) -> u64 {
        self.info(c"simplex_iteration_count").and_then(|count| count.try_into().ok()).unwrap_or(0)
    }

    /// Whether the last run ended at a feasible point.
    pub fn is_feasible(&self) -> bool {
        self.info(c"primal_solution_status") == Some(sys::SOLUTION_STATUS_FEASIBLE)
    }

    /// The column values and the row duals of the last run.
    pub fn solution(&self) -> Option<(Vec<f64>, Vec<f64>)> {
        if !self.is_feasible() {
            return None;
        }
        let (mut primal, mut duals) = (vec![0.0; self.0.num_cols()], vec![0.0; self.0.num_rows()]);
        // SAFETY: a current solution has a value for each column and each row, and HiGHS skips
        // the arrays that are null.
        accepted(unsafe {
            let (x, y, skipped) = (primal.as_mut_ptr(), duals.as_mut_ptr(), ptr::null_mut());
            sys::Highs_getSolution(self.0.as_ptr(), x, skipped, skipped, y)
        })?;
        Some((primal, duals))
    }

    /// A figure of the last run. `None` once the model has changed.
    fn info(&self, name: &std::ffi::CStr) -> Option<HighsInt> {
        let mut value = 0;
        // SAFETY: the name ends in a zero byte, and HiGHS writes one integer.
        let outcome =
            unsafe { sys::Highs_getIntInfoValue(self.0.as_ptr(), name.as_ptr(), &raw mut value) };
        (outcome == sys::STATUS_OK).then_some(value)
    }
}

/// The LP is never unbounded, and no limit but the callback is set. So all else is trouble,
/// above all `Unknown`: a solution that misses the tolerances once it is unscaled.
fn translate(status: HighsInt) -> Status {
    match status {
        sys::MODEL_STATUS_OPTIMAL => Status::Optimal,
        sys::MODEL_STATUS_INFEASIBLE | sys::MODEL_STATUS_UNBOUNDED_OR_INFEASIBLE => {
            Status::Infeasible
        }
        sys::MODEL_STATUS_REACHED_INTERRUPT => Status::Stopped,
        _ => Status::Failed,
    }
}

/// A warning is no refusal: an interrupted run gives one.
fn accepted(outcome: HighsInt) -> Option<()> {
    (outcome != sys::STATUS_ERROR).then_some(())
}

/// # Safety
/// `stop` points to a live [`Stop`], and `answer` is null or valid for writing.
unsafe extern "C" fn interrupt(
    _kind: c_int,
    _message: *const c_char,
    _progress: *const HighsCallbackDataOut,
    answer: *mut HighsCallbackDataIn,
    stop: *mut c_void,
) {
    // SAFETY: HiGHS passes its own `answer`, and the pointer that `Model::run` gave it.
    if let (Some(answer), Some(stop)) = unsafe { (answer.as_mut(), stop.cast::<Stop>().as_ref()) } {
        // Written either way, as HiGHS keeps the answer from one run to the next.
        answer.user_interrupt = stop.reached().into();
    }
}
