//! The checks of `bp-job`, with the solver's [`Stop`].

use std::io::BufRead;

use crate::{Plan, Problem, Rejection, Stop, Verdict};

/// Checks that `plan` packs `problem`, and that its certificate gives the bound that it states.
///
/// The [`Verdict`] says what could not be checked: a bound that rests on search, which takes
/// [`verify_proof`], or a certificate whose knapsack is too large. Every other field is checked,
/// or named in [`Verdict::unchecked`].
///
/// # Errors
/// The first fault found.
pub fn verify(problem: &Problem, plan: &Plan) -> Result<Verdict, Rejection> {
    verify_until(problem, plan, &Stop::never())
}

/// [`verify`], but once `stop` is reached the certificate is left unchecked.
///
/// # Errors
/// The first fault found.
pub fn verify_until(problem: &Problem, plan: &Plan, stop: &Stop) -> Result<Verdict, Rejection> {
    bp_job::verify::verify(problem, plan, asking(stop))
}

/// [`verify_until`], and then a check of `proof`, as [`Proof::as_bytes`](crate::Proof::as_bytes) gives it.
///
/// A verdict comes only if no bound is left unchecked: every bound and status of the plan follows from
/// its certificates and the proof.
///
/// ```
/// use bp_driver::{Options, Problem, Stop, solve, verify, verify_proof};
///
/// // The LP of this job needs 5 bins, and every plan 6.
/// let mut problem = Problem::new(30);
/// for (size, count) in [(15, 3), (10, 5), (6, 9)] {
///     problem.add(size, count)?;
/// }
/// let mut options = Options::default();
/// options.proof = true;
/// let plan = solve(&problem, &options)?;
/// assert!(!verify(&problem, &plan)?.proves_optimal());
///
/// let proof = plan.proof.as_ref().expect("it is small").as_bytes();
/// assert!(verify_proof(&problem, &plan, proof, &Stop::never())?.proves_optimal());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// The first fault found. A proof that is too large to check, or is not checked to its end before
/// `stop`, is one.
pub fn verify_proof(
    problem: &Problem,
    plan: &Plan,
    proof: impl BufRead,
    stop: &Stop,
) -> Result<Verdict, Rejection> {
    bp_job::verify::verify_proof(problem, plan, proof, asking(stop))
}

fn asking(stop: &Stop) -> impl bp_job::verify::Stop {
    let stop = stop.clone();
    move || stop.reached()
}
