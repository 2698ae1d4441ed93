//! The default method: ever dearer stages, until plan and bound meet or the time is up.

use gg_lp::tree::{Node, Request, Solver};
use gg_lp::{Error, Goal, Instance, Pattern, Stop};

use super::methods::{self, scale};
use super::{Failure, Outcome, fill, greedy, polish, rounding, search};
use crate::{Options, Stage};

/// The root LP's share of the time. If that is too little, the search goes on with it.
const LP_SHARE: f64 = 0.6;

pub(crate) fn run(instance: &Instance, options: &Options, stop: &Stop) -> Result<Outcome, Failure> {
    options.constants.validate()?;
    let mut outcome = Outcome::start(instance, options, Stage::Bfd, greedy::bfd);
    match improve(instance, options, stop, &mut outcome) {
        // The plan and the bound so far are sound, whatever became of the LP.
        Err(Failure::Lp(error @ Error::BackendsFailed)) => {
            outcome.warnings.push(format!("{error}; the search ended early"))
        }
        result => result?,
    }
    outcome.timed(instance, Stage::Polish, |outcome| {
        let packing = std::mem::take(&mut outcome.packing);
        outcome.packing =
            polish::polish(instance, packing, polish::effort(instance, options), stop);
    });
    Ok(outcome)
}

fn improve(
    instance: &Instance,
    options: &Options,
    stop: &Stop,
    outcome: &mut Outcome,
) -> Result<(), Failure> {
    let finished = |outcome: &Outcome| outcome.is_settled(instance) || stop.reached();
    if instance.stocks().len() > 1 && !finished(outcome) {
        let packing = outcome.timed(instance, Stage::Bfd, |_| greedy::bfd_into_longest(instance));
        outcome.offer(instance, packing, Stage::Bfd);
    }
    let is_within_reach = scale::is_within_reach(instance, options);
    if is_within_reach && instance.stocks().len() == 1 && !finished(outcome) {
        let packing = outcome.timed(instance, Stage::Fill, |_| fill::fill(instance, stop));
        outcome.offer(instance, packing, Stage::Fill);
    }
    if scale::applies(instance, options) && !finished(outcome) {
        scale::improve(instance, options, stop, outcome)?;
    }
    if !is_within_reach || finished(outcome) {
        return Ok(());
    }
    let mut solver = Solver::new(&options.backend)?;
    let root = outcome.timed(instance, Stage::Lp, |outcome| {
        solve_root(instance, &mut solver, &methods::share_of(stop, LP_SHARE), outcome)
    })?;
    if !options.skip_rounding && !finished(outcome) {
        outcome.timed(instance, Stage::HobergRothvoss, |outcome| {
            round(instance, options, &root, stop, outcome)
        })?;
    }
    if !finished(outcome) {
        search::improve(instance, options, root, solver, stop, outcome)?;
    }
    Ok(())
}

/// Solves the LP until its rounded bound is settled, or proves the greedy plan optimal.
fn solve_root(
    instance: &Instance,
    solver: &mut Solver,
    stop: &Stop,
    outcome: &mut Outcome,
) -> Result<Node, Failure> {
    let mut root = Node::root(instance, outcome.packing.bins.iter().map(|bin| &bin.0));
    if outcome.packing.is_complete(instance) {
        root.set_cutoff(outcome.packing.cost(instance).saturating_sub(1), false);
    }
    let mut request = Request::default();
    request.goal = Goal::Bound;
    solver.solve(&mut root, &request, stop)?;
    outcome.record_backends(solver.backend(), solver.failed_backends());
    if let Some(certificate) = root.certificate() {
        outcome.record_lp_certificate(instance, certificate.clone());
    }
    Ok(root)
}

/// The paper's rounding of the root's solution.
fn round(
    instance: &Instance,
    options: &Options,
    root: &Node,
    stop: &Stop,
    outcome: &mut Outcome,
) -> Result<(), Failure> {
    let solution: Vec<(Pattern, f64)> =
        root.solution().map(|(pattern, bins)| (pattern.clone(), bins)).collect();
    let rounded = rounding::round(
        instance,
        &solution,
        &options.constants,
        options.audit,
        options.seed,
        stop,
    )?;
    outcome.offer(instance, rounded.packing, Stage::HobergRothvoss);
    (outcome.rounds, outcome.audit) = (rounded.rounds, rounded.audit);
    Ok(())
}
