//! The backends side by side, under the method that solves the LP once: `hoberg-rothvoss`.

use super::table::{Table, or_dash, seconds};
use crate::bench::results::{Results, Run, Trial};
use crate::bench::solver::{Method, Solver};

pub fn table(results: &Results) -> Table {
    let headers = [
        "Solver",
        "LP time (s)",
        "Cut by the limit",
        "Fell back",
        "Largest disagreement",
        "on",
        "Most above `root_lp`",
        "on",
    ];
    let mut table = Table::new("LP backends", headers);
    table.note(
        "The disagreement is how far `lp_bound` lies below the best backend's, relative to that, \
         on runs that the time limit did not cut.",
    );
    let limit = results.setup.time_limit;
    for solver in results.solvers().into_iter().filter(|&solver| solves_once(solver)) {
        let wanted = solver.variant().and_then(|variant| variant.backend).map(|b| b.to_string());
        let answers = || results.answers(solver);
        let finished = results.runs(solver).filter(|(_, run)| run.seconds < limit);
        let excess = |trial: &Trial, run: &Run| Some(lp_bound(run)? - trial.root_lp?);
        let cells = [
            solver.to_string(),
            seconds(answers().filter_map(|answer| answer.timings.get("lp")).sum()),
            results.runs(solver).filter(|(_, run)| run.seconds >= limit).count().to_string(),
            answers().filter(|a| a.backend.is_some() && a.backend != wanted).count().to_string(),
        ];
        let worst = [largest(finished, shortfall), largest(results.runs(solver), excess)];
        table.row(cells.into_iter().chain(worst.into_iter().flatten()));
    }
    table
}

fn solves_once(solver: Solver) -> bool {
    solver.variant().is_some_and(|variant| variant.method == Method::HobergRothvoss)
}

fn lp_bound(run: &Run) -> Option<f64> {
    run.answer.as_ref()?.lp_bound
}

/// `None` if no other backend has a value to compare with.
fn shortfall(trial: &Trial, run: &Run) -> Option<f64> {
    let rivals = trial.runs.iter().filter(|other| solves_once(other.solver));
    let best =
        rivals.filter(|other| other.solver != run.solver).filter_map(lp_bound).reduce(f64::max)?;
    Some(((best - lp_bound(run)?) / best).max(0.0))
}

/// The largest value of `measure`, and the instance that has it.
fn largest<'a>(
    runs: impl Iterator<Item = (&'a Trial, &'a Run)>,
    measure: impl Fn(&Trial, &Run) -> Option<f64>,
) -> [String; 2] {
    let values = runs.filter_map(|(trial, run)| Some((measure(trial, run)?, &trial.name)));
    let worst = values.max_by(|a, b| a.0.total_cmp(&b.0));
    [or_dash(worst.map(|(value, _)| format!("{value:.1e}"))), or_dash(worst.map(|(_, name)| name))]
}
