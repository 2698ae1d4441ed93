//! From a problem to a verified plan.

mod assemble;
mod balance;
mod bounds;
mod groups;
mod kinds;
mod labels;
mod model;
mod multiple;
mod prefer;
mod proof;
mod shortage;

use std::time::{Duration, Instant};

use crate::engine::{self, Failure};
use crate::{Error, InputError, Number, Observer, Options, Plan, Problem, Progress, Stop};
use assemble::assemble;
use model::{Model, merged_stocks};

/// Packs `problem`. The plan has passed the checks of [`verify`](crate::verify), all but the
/// knapsack behind its certificate.
///
/// # Errors
/// [`Error::Input`] if an item fits no stock, a group has none, a length is beyond the [`limits`](crate::limits) or
/// the backend is not compiled in; [`Error::ShortStock`] if the stock runs out.
pub fn solve(problem: &Problem, options: &Options) -> Result<Plan, Error> {
    let start = Instant::now();
    let backend = options.backend.kind();
    if let Some(missing) = backend.filter(|kind| !kind.is_available()) {
        return Err(Failure::Lp(gg_lp::Error::BackendMissing(missing)).into());
    }
    problem.check_settings()?;
    options.check(problem)?;
    let (wants_proof, mut options) = (options.proof, options.clone());
    options.polish |= problem.is_cut_list();
    let mut plan = if let Some(bins) = problem.fixed_bins() {
        balance::solve(problem, bins, options, start)?
    } else if problem.has_groups() {
        groups::solve(problem, &options, start)?
    } else {
        solve_plain(problem, options, start)?
    };
    plan.backend = plan.backend.or(backend.map(|kind| kind.name().to_owned()));
    plan.add_warnings_first(problem.warning_messages());
    plan.run.warnings.splice(..0, problem.notes().iter().chain(&plan.warnings).cloned());
    if wants_proof && plan.proof.is_none() {
        plan.run.warnings.push("the proof outgrew its limit of 128 MiB, and was dropped".into());
    }
    bp_job::verify::check(problem, &plan)?;
    plan.run.timings.insert("total".into(), start.elapsed().as_secs_f64());
    if plan.status.is_complete() { Ok(plan) } else { Err(Error::ShortStock(Box::new(plan))) }
}

fn solve_plain(problem: &Problem, mut options: Options, start: Instant) -> Result<Plan, Error> {
    let model = Model::new(problem, &merged_stocks(problem)?)?;
    let stop = engine_stop(&options, start);
    options.observer = in_user_costs(&options.observer, model.cost(1));
    options.gap = options.gap.in_steps_of(model.cost(1));
    if let Some(multiple) = problem.bins_multiple {
        return multiple::solve(problem, &model, multiple, &options, &stop);
    }
    let for_cost = prefer::cost_stop(&options, &stop);
    let mut outcome = engine::run(&model.instance, &options, &for_cost)?;
    if !outcome.packing.is_complete(&model.instance) {
        shortage::pack_more(&model.instance, model.kerf, &mut outcome, &options, &for_cost)?;
    }
    if prefer::applies(&options) {
        prefer::refine(&model.instance, &mut outcome, &options, 1, &stop)?;
    }
    let proof = options.proof.then(|| proof::of_plain(&model, &outcome, problem.has_costs()));
    let mut plan = assemble(problem, &model, outcome)?;
    plan.proof = proof.flatten();
    Ok(plan)
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Lp(error @ gg_lp::Error::BackendMissing(_)) => {
                InputError::new(error.to_string()).into()
            }
            Failure::Constants(error) => InputError::new(error.to_string()).into(),
            Failure::Audit(breach) => Self::Audit(breach),
            failure => Self::Backend(failure.to_string()),
        }
    }
}

/// Stops the engine early enough to label, check and write its plan within the time limit.
///
/// That work follows the rows and sizes as building the model did, which is therefore its measure.
fn engine_stop(options: &Options, start: Instant) -> Stop {
    const FINISH_PER_BUILD: u32 = 4;
    let now = Instant::now();
    let own = options.time_limit.map(|limit| limit.saturating_sub(now - start));
    let left = own.into_iter().chain(options.stop.remaining()).min();
    let left = left.map(|left: Duration| left.saturating_sub((now - start) * FINISH_PER_BUILD));
    match left.and_then(|left| now.checked_add(left)) {
        Some(deadline) => options.stop.clone().or_at(deadline),
        None => options.stop.clone(),
    }
}

/// `observer`, for an engine that counts in multiples of `step`.
fn in_user_costs(observer: &Observer, step: Number) -> Observer {
    let (observer, step) = (observer.clone(), step.to_f64());
    Observer::new(move |progress| {
        let (best, bound) = (progress.best.map(|best| best * step), progress.bound * step);
        observer.tell(Progress { best, bound, ..progress });
    })
}
