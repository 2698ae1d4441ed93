//! This run against an earlier one, on the instances and solvers that both have.

use std::collections::BTreeMap;

use super::table::{Table, or_dash, ratio, seconds};
use super::tally::{self, Score};
use crate::bench::results::{Results, Run};

pub fn tables(results: &Results, earlier: &Results) -> [Table; 2] {
    let headers = [
        "Solver",
        "In both",
        "Better",
        "Worse",
        "Proved",
        "Proved before",
        "Time (s)",
        "Time before (s)",
        "Time / before",
    ];
    let mut totals = Table::new("Against the earlier run", headers);
    let setup = &earlier.setup;
    totals.note(&format!(
        "That was commit {} on {}, with a limit of {} s and seed {}.",
        setup.commit, setup.hardware, setup.time_limit, setup.seed
    ));
    let mut losses = Table::new("Lost since then", ["Instance", "Solver", "Now", "Before"]);

    let before: BTreeMap<_, _> =
        earlier.trials.iter().map(|trial| ((&trial.family, &trial.name), trial)).collect();
    for solver in results.solvers() {
        let pairs: Vec<_> = (results.runs(solver))
            .filter_map(|(trial, now)| {
                Some((trial, now, before.get(&(&trial.family, &trial.name))?.run(solver)?))
            })
            .collect();
        let score = Score::of(pairs.iter().map(|&(_, now, then)| (now, then)));
        let counts = [pairs.len(), score.better, score.worse].into_iter().chain(score.proved);
        let [now, then] = score.seconds;
        let cells = counts.map(|count| count.to_string()).chain([
            seconds(now),
            seconds(then),
            ratio(now, then),
        ]);
        totals.row([solver.to_string()].into_iter().chain(cells));

        for (trial, now, then) in pairs {
            if tally::value(now) > tally::value(then) || (then.is_proved() && !now.is_proved()) {
                losses.row([trial.name.clone(), solver.to_string(), outcome(now), outcome(then)]);
            }
        }
    }
    [totals, losses]
}

fn outcome(run: &Run) -> String {
    or_dash(run.answer.as_ref().map(|answer| format!("{} (bound {})", answer.value, answer.bound)))
}
