//! The default method: ever dearer stages, until plan and bound meet or the time is up.

use std::sync::atomic::Ordering;

use gg_lp::tree::{self, Node, Solver};
use gg_lp::{Error, Goal, Instance, Pattern, Stop};

use super::methods::scale;
use super::subproblem::Subproblem;
use super::{
    Deadline, Failure, Outcome, Request, WarmStart, Warning, Work, budgets, construct, greedy,
    rounding, search,
};
use crate::Stage;

/// The root LP's share of the time. If that is too little, the search goes on with it.
const LP_SHARE: f64 = 0.6;
/// That of an LP with many sizes: cut short, it rounds to far too many bins.
const LARGE_LP_SHARE: f64 = 0.9;
const LARGE_LP_SIZES: usize = 1000;
/// The work of the paper's rounding, which does not count its own, for each pattern of the LP.
const ROUNDING_PER_PATTERN: Work = Work(5000);

pub(super) fn run(instance: &Instance, request: &Request, stop: &Stop) -> Result<Outcome, Failure> {
    let mut outcome = Outcome::start(instance, request, Stage::Bfd, greedy::bfd);
    (outcome.aim, outcome.warm_start) = (request.aim, request.warm_start.clone());
    construct::improve(instance, request, stop, &mut outcome);
    match improve(instance, request, stop, &mut outcome) {
        // The plan and the bound so far are sound, whatever became of the LP.
        Err(Failure::Lp(Error::BackendsFailed)) => outcome.log.warn(Warning::NoBackendLeft),
        result => result?,
    }
    Ok(outcome)
}

/// The stages with an LP: on a part, on grouped sizes or on the whole, as the budget allows.
fn improve(
    instance: &Instance,
    request: &Request,
    stop: &Stop,
    outcome: &mut Outcome,
) -> Result<(), Failure> {
    let (work, sizes) = (request.budgets.lp, instance.items().len());
    if work == Work::NONE
        || outcome.is_over(instance, stop)
        || (outcome.packing.cost(instance) <= construct::near_enough(instance, request, outcome)
            && outcome.packing.is_complete(instance))
    {
        return Ok(());
    }
    if work.is_limited() {
        return match budgets::affords_lp(work, sizes) {
            true => improve_by_lp(instance, request, work, stop, outcome),
            false => improve_part(instance, request, work, stop, outcome),
        };
    }
    if let Some(work) = budgets::before_large_lp(sizes) {
        improve_part(instance, request, work, stop, outcome)?;
    }
    if scale::applies(instance, request) && !outcome.is_over(instance, stop) {
        scale::improve(instance, request, stop, outcome)?;
    }
    if scale::is_within_reach(instance, request) && !outcome.is_over(instance, stop) {
        improve_by_lp(instance, request, work, stop, outcome)?;
    }
    Ok(())
}

/// Packs a part of the plan again in about `work`. The bounds found hold for that part alone.
fn improve_part(
    instance: &Instance,
    request: &Request,
    work: Work,
    stop: &Stop,
    outcome: &mut Outcome,
) -> Result<(), Failure> {
    if !outcome.packing.is_complete(instance) {
        return Ok(());
    }
    let mut part =
        Subproblem::new(instance, &outcome.packing, |sizes| budgets::affords_lp(work, sizes))?;
    let mut found = Outcome::new(std::mem::take(&mut part.start), outcome.found_by);
    if !found.is_settled(&part.instance) {
        let request = Request { audit: false, wants_proof: false, ..request.clone() };
        improve_by_lp(&part.instance, &request, work, stop, &mut found)?;
        outcome.offer(instance, part.complete(instance, &found.packing), found.found_by);
        outcome.log.absorb(found.log);
    }
    Ok(())
}

/// The LP, its rounding, and the search.
fn improve_by_lp(
    instance: &Instance,
    request: &Request,
    mut budget: Work,
    stop: &Stop,
    outcome: &mut Outcome,
) -> Result<(), Failure> {
    let mut solver = Solver::new(&request.backend)?;
    solver.work_limit().store(budget.0, Ordering::Relaxed);
    let root = outcome.timed(instance, Stage::Lp, |outcome| {
        let share = if instance.items().len() > LARGE_LP_SIZES { LARGE_LP_SHARE } else { LP_SHARE };
        solve_root(instance, &mut solver, &stop.share(share), outcome)
    })?;
    outcome.spend(&mut budget, Work(solver.work()));
    if !request.skip_rounding && !outcome.is_over(instance, stop) {
        outcome.timed(instance, Stage::HobergRothvoss, |outcome| {
            round(instance, request, &root, stop, outcome)
        })?;
        outcome.spend(&mut budget, ROUNDING_PER_PATTERN * root.solution().count() as u64);
    }
    if !outcome.is_over(instance, stop) {
        search::improve(instance, request, root, solver, budget, stop, outcome)?;
    }
    Ok(())
}

/// Solves the LP until its rounded bound is settled, proves the best plan optimal, or has a
/// solution that should round to within the gap.
fn solve_root(
    instance: &Instance,
    solver: &mut Solver,
    stop: &Stop,
    outcome: &mut Outcome,
) -> Result<Node, Failure> {
    let start = outcome.packing.bins.iter().map(|bin| &bin.0);
    let mut root = Node::root(instance, outcome.warm_start.columns.iter().chain(start));
    outcome.warm_start.prices.iter().for_each(|prices| root.suggest_prices(prices));
    if outcome.packing.is_complete(instance) {
        root.set_cutoff(outcome.packing.cost(instance).saturating_sub(1), false);
    }
    if let Some(ceiling) = outcome.aim.ceiling() {
        root.set_cutoff(ceiling, false);
    }
    let mut request = tree::Request::default();
    request.goal = Goal::Bound;
    // Half of the gap is left for the rounding.
    let bound = outcome.lower_bound(instance).unwrap_or(0);
    request.enough = Some(bound.midpoint(outcome.aim.target(bound)) as f64);
    solver.solve(&mut root, &request, stop)?;
    outcome.log.record_backends(solver.backend(), solver.failed_backends());
    if let Some(certificate) = root.certificate() {
        outcome.record_lp_certificate(instance, certificate.clone());
    }
    let columns = root.solution().map(|(pattern, _)| pattern.clone()).collect();
    outcome.warm_start = WarmStart { columns, prices: root.certificate().cloned() };
    Ok(root)
}

/// The paper's rounding of the root's solution.
fn round(
    instance: &Instance,
    request: &Request,
    root: &Node,
    stop: &Stop,
    outcome: &mut Outcome,
) -> Result<(), Failure> {
    let solution: Vec<(Pattern, f64)> =
        root.solution().map(|(pattern, bins)| (pattern.clone(), bins)).collect();
    let rounded = rounding::round(
        instance,
        &solution,
        &request.constants,
        request.audit,
        request.seed,
        stop,
    )?;
    rounded.warn(&mut outcome.log);
    outcome.offer(instance, rounded.packing, Stage::HobergRothvoss);
    (outcome.rounds, outcome.audit) = (rounded.rounds, rounded.audit);
    Ok(())
}
