//! Which stages find the plans, where the time goes, and what the paper's rounding is worth.

use std::collections::BTreeSet;

use super::table::{Table, seconds};
use super::tally::Score;
use crate::bench::results::{Answer, Results};
use crate::bench::solver::{Method, Solver, Variant};

pub fn winners(results: &Results) -> Table {
    let solvers = variants(results, |variant| variant.method == Method::Auto);
    let stages =
        |answer: &Answer| answer.found_by.iter().map(|stage| (stage.clone(), 1.0)).collect();
    by_stage("Stage that gave the final plan", results, &solvers, stages, |count| {
        format!("{count:.0}")
    })
}

pub fn times(results: &Results) -> Table {
    let stages = |answer: &Answer| answer.timings.clone().into_iter().collect();
    by_stage("Seconds by stage", results, &variants(results, |_| true), stages, seconds)
}

pub fn rounding(results: &Results) -> Table {
    let headers = [
        "Solver",
        "Better with",
        "Equal",
        "Better without",
        "Proved with",
        "Proved without",
        "Time with (s)",
        "Time without (s)",
    ];
    let mut table = Table::new("With and without the paper's rounding", headers);
    for without in variants(results, |variant| variant.skip_rounding) {
        let with = Solver::Binpack(Variant { skip_rounding: false, ..without });
        if results.solvers().contains(&with) {
            let score = Score::between(results, with, Solver::Binpack(without));
            let counts = [score.better, score.equal, score.worse].into_iter().chain(score.proved);
            let counts = counts.map(|count| count.to_string());
            table.row(
                [with.to_string()].into_iter().chain(counts).chain(score.seconds.map(seconds)),
            );
        }
    }
    table
}

fn variants(results: &Results, wanted: impl Fn(&Variant) -> bool) -> Vec<Variant> {
    results.solvers().into_iter().filter_map(Solver::variant).filter(wanted).collect()
}

/// A row for each solver and a column for each stage, with the sums of `amounts`.
fn by_stage(
    title: &str,
    results: &Results,
    variants: &[Variant],
    amounts: impl Fn(&Answer) -> Vec<(String, f64)>,
    show: impl Fn(f64) -> String,
) -> Table {
    let of = |variant: &Variant| results.answers(Solver::Binpack(*variant)).flat_map(&amounts);
    let stages: BTreeSet<String> = variants.iter().flat_map(of).map(|(stage, _)| stage).collect();
    let mut stages: Vec<String> = stages.into_iter().collect();
    stages.sort_by_key(|stage| stage == "total");

    let mut table = Table::new(title, ["Solver"].into_iter().chain(stages.iter().map(|s| &**s)));
    for variant in variants {
        let sum = |stage: &String| {
            show(of(variant).filter(|(name, _)| name == stage).fold(0.0, |sum, (_, x)| sum + x))
        };
        table
            .row([Solver::Binpack(*variant).to_string()].into_iter().chain(stages.iter().map(sum)));
    }
    table
}
