//! The cost of jobs with several stocks.

use super::table::{Table, or_dash, seconds, share};
use super::tally::{Score, Tally};
use crate::bench::results::{Answer, Results};
use crate::bench::solver::Solver;

pub fn totals(results: &Results) -> Table {
    let headers = [
        "Solver",
        "Proved",
        "No plan",
        "Mean gap",
        "Worst gap",
        "Cheaper than peer",
        "Equal",
        "Dearer",
        "Time (s)",
    ];
    let mut table = Table::new("Totals", headers);
    table.note("The gap is how far a cost lies above the best bound of any solver.");
    for solver in results.solvers() {
        let tally = Tally::of(results, solver, None);
        let gaps: Vec<f64> = (results.runs(solver))
            .filter_map(|(trial, run)| {
                let excess = trial.excess(run)?;
                Some(100.0 * excess as f64 / (run.answer.as_ref()?.value - excess).max(1) as f64)
            })
            .collect();
        let worst = gaps.iter().copied().reduce(f64::max);
        let mean = worst.map(|_| gaps.iter().sum::<f64>() / gaps.len() as f64);
        let score = Score::between(results, solver, Solver::PackingSolver);
        let has_rival = results.setup.peer.is_some() && solver != Solver::PackingSolver;

        let mut cells = vec![solver.to_string(), share(tally.proved, tally.instances)];
        cells.push(tally.no_plan.to_string());
        cells.extend([mean, worst].map(|gap| or_dash(gap.map(|gap| format!("{gap:.4}%")))));
        cells.extend(
            [score.better, score.equal, score.worse].map(|n| or_dash(has_rival.then_some(n))),
        );
        cells.push(seconds(tally.seconds));
        table.row(cells);
    }
    table
}

pub fn jobs(results: &Results) -> Table {
    let solvers = results.solvers();
    let headers = ["Job", "Sizes", "Stocks", "Best bound"].map(str::to_owned);
    let mut table = Table::new(
        "Cost of each job",
        headers.into_iter().chain(solvers.iter().map(Solver::to_string)),
    );
    for trial in &results.trials {
        let bound = or_dash(trial.answers().map(|answer| answer.bound).max());
        let facts = [trial.name.clone(), trial.sizes.to_string(), trial.stocks.to_string(), bound];
        let cost = |&solver| or_dash(trial.answer(solver).map(|answer: &Answer| answer.value));
        table.row(facts.into_iter().chain(solvers.iter().map(cost)));
    }
    table
}
