//! Bins above the LP against the number of distinct sizes.
//!
//! The LP's ceiling is taken as the best certified bound of any run on the instance. Where no run
//! finished the LP that is lower, so the figures never understate an excess.

use std::collections::BTreeSet;

use super::plot::{Axis, Plot, Series};
use super::table::{Table, or_dash};
use crate::bench::results::Results;
use crate::bench::solver::Solver;

/// One solver on some instances of one family.
struct Cell {
    mean: f64,
    worst: u64,
    was_cut: bool,
}

pub fn tables(results: &Results) -> Vec<Table> {
    let solvers = results.solvers();
    let table = |family: &str| {
        let headers = ["Sizes".to_owned()].into_iter().chain(solvers.iter().map(Solver::to_string));
        let mut table = Table::new(title(family), headers);
        table.note(
            "The mean, and the worst in brackets. A star marks a run that reached the time limit.",
        );
        for sizes in steps(results).into_iter().map(Some).chain([None]) {
            let cells = solvers.iter().map(|&solver| {
                or_dash(cell(results, family, solver, sizes).map(
                    |Cell { mean, worst, was_cut }| {
                        format!("{mean:.2} ({worst}){}", if was_cut { " *" } else { "" })
                    },
                ))
            });
            table.row(
                [sizes.map_or("all".to_owned(), |sizes| sizes.to_string())]
                    .into_iter()
                    .chain(cells),
            );
        }
        table
    };
    results.families().into_iter().map(table).collect()
}

/// A plot for each family, with the name of its file.
pub fn plots(results: &Results) -> Vec<(String, Plot)> {
    let steps = steps(results);
    let plot = |family: &str| {
        let line = |solver: Solver| {
            let point =
                |&sizes| Some((sizes as f64, cell(results, family, solver, Some(sizes))?.mean));
            Series { name: solver.to_string(), points: steps.iter().filter_map(point).collect() }
        };
        let series: Vec<Series> = results.solvers().into_iter().map(line).collect();
        let highest =
            series.iter().flat_map(|line| &line.points).fold(1.0, |top, point| point.1.max(top));
        let [fewest, most] = [steps.first(), steps.last()].map(|sizes| *sizes.unwrap_or(&1) as f64);
        let plot = Plot {
            title: title(family),
            x: Axis::logarithmic("distinct sizes", fewest * 0.9, most * 1.1),
            y: Axis::logarithmic_from_zero("bins above the rounded-up LP, mean", highest),
            series,
            has_markers: true,
        };
        (format!("{family}.svg"), plot)
    };
    results.families().into_iter().map(plot).collect()
}

fn title(family: &str) -> String {
    format!("Bins above the LP: {family}")
}

fn steps(results: &Results) -> BTreeSet<usize> {
    results.trials.iter().map(|trial| trial.sizes).collect()
}

/// `None` if there are no such instances, or the solver has no plan for one of them.
fn cell(results: &Results, family: &str, solver: Solver, sizes: Option<usize>) -> Option<Cell> {
    let (mut excesses, mut was_cut) = (Vec::new(), false);
    for (trial, run) in results.runs(solver) {
        if trial.family == family && sizes.is_none_or(|sizes| trial.sizes == sizes) {
            let ceiling = trial.answers().filter_map(|answer| answer.certified_bins).max()?;
            excesses.push(run.answer.as_ref()?.value.saturating_sub(ceiling));
            was_cut |= run.seconds >= results.setup.time_limit;
        }
    }
    let mean = excesses.iter().sum::<u64>() as f64 / excesses.len() as f64;
    Some(Cell { mean, worst: excesses.into_iter().max()?, was_cut })
}
