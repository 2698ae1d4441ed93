//! Do the time limit and Ctrl-C hold on large jobs of every kind, and is a quick run linear?

use std::fmt::Write;
use std::fs;
use std::time::Duration;

use anyhow::Result;
use rand::RngExt;

use super::{Bench, Findings, PATIENCE, summary};
use crate::bench::generate::stream;
use crate::bench::report::table::{Table, or_dash, seconds};
use crate::process::{self, Timed};
use Rack::{Kept, Plain, Priced, Shared, Short, ShortKept};

/// Each case is also run with a tenth of its groups, stocks, rows and labels.
#[rustfmt::skip]
const CASES: [Case; 20] = [
    //    groups   rack       stocks  rows       labels   options
    case(1,       Plain,     1,      1_000_000, 0,       "--capacity=6000"),
    case(1,       Plain,     1,      1_000_000, 500_000, "--capacity=6000"),
    case(1,       Plain,     1,      1_000_000, 500_000, "--bins=1000"),
    case(1,       Plain,     1,      1_000_000, 500_000, "--capacity=6000 --bins-multiple=64"),
    case(1,       Shared,    10_000, 200,       0,       ""),
    case(1,       Shared,    10_000, 100_000,   100_000, ""),
    case(1,       Priced,    10_000, 10_000,    0,       ""),
    case(1,       Short,     10_000, 100_000,   1000,    ""),
    case(100_000, Plain,     1,      300_000,   0,       "--capacity=6000"),
    case(100_000, Priced,    3,      300_000,   300_000, ""),
    case(100_000, Shared,    3,      300_000,   0,       ""),
    case(10_000,  Short,     1,      30_000,    0,       ""),
    case(10,      Shared,    10_000, 10_000,    0,       ""),
    case(1000,    Shared,    10_000, 5000,      0,       ""),
    case(1000,    Priced,    10_000, 5000,      0,       ""),
    case(10_000,  Shared,    10_000, 50_000,    50_000,  ""),
    case(10_000,  Kept,      10_000, 50_000,    0,       ""),
    case(10_000,  Short,     10_000, 50_000,    0,       ""),
    case(1000,    ShortKept, 10_000, 50_000,    0,       ""),
    case(1000,    Shared,    1000,   1_000_000, 500_000, ""),
];

#[rustfmt::skip]
const HEADERS: [&str; 11] = [
    "Job", "Status", "Seconds", "Read, write", "MB", "Ctrl-C s", "Quick s", "Quick MB",
    "Time x", "Memory x", "Beyond",
];
const NOTE: &str = "`Ctrl-C s` is from the signal to the exit. The factors are the growth of a quick \
    run from a tenth of the job. `Beyond` names what is above 1.2 times the limit plus reading and \
    writing, 1 GB, a second plus writing, or a factor of 15.";

#[derive(Clone, Copy)]
struct Case {
    groups: u64,
    rack: Rack,
    stocks: u64,
    rows: u64,
    labels: u64,
    options: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Rack {
    /// No stock file.
    Plain,
    /// Unlimited stocks, each with its price.
    Priced,
    /// An unlimited bar, and offcuts for any group.
    Shared,
    /// The same, with each offcut kept for one group.
    Kept,
    /// Only limited stocks, which hold about half of the job.
    Short,
    ShortKept,
}

/// One run.
struct Measured {
    status: String,
    seconds: f64,
    reading: f64,
    writing: f64,
    megabytes: f64,
}

pub(super) fn run(bench: &Bench<'_>) -> Result<Findings> {
    let (mut table, mut jobs, mut faults) = (Table::new("Limits", HEADERS), 0, 0);
    table.note(NOTE);
    let cases = CASES.map(|case| if bench.args.quick { case.tenth().tenth() } else { case });
    for case in cases.into_iter().filter(|case| bench.args.selects(&case.name())) {
        let mut row = vec![case.name()];
        match figures(bench, case)? {
            Ok(figures) => row.extend(figures),
            Err(fault) => {
                row.push(fault);
                faults += 1;
            }
        }
        eprintln!("{}", row.join("  "));
        row.resize(HEADERS.len(), String::new());
        table.row(row);
        jobs += 1;
    }
    Ok(Findings { jobs, tables: vec![table], faults })
}

/// The cells of `case` after its name, or how its first run failed.
fn figures(bench: &Bench<'_>, case: Case) -> Result<Result<[String; 10], String>> {
    let (job, limit) = (case.write(bench)?, bench.time_limit);
    let run = |line: String| bench.time(bench.solve(&line)).map(|timed| measure(&timed));
    let full = match run(format!("{job} --time-limit={limit}"))? {
        Ok(full) => full,
        Err(fault) => return Ok(Err(fault)),
    };
    let mut long = bench.solve(&format!("{job} --time-limit=600"));
    let signal_after = Duration::from_secs_f64(1.5 * full.reading + limit / 2.0);
    let delay = process::interrupt(&mut long, signal_after, PATIENCE)?;
    let quick = |job: &str| run(format!("{job} --effort=quick --time-limit=none")).map(Result::ok);
    let (large, small) = (quick(&job)?, quick(&case.tenth().write(bench)?)?);
    let growth =
        |figure: fn(&Measured) -> f64| Some(figure(large.as_ref()?) / figure(small.as_ref()?));
    let (slower, larger) = (growth(|run| run.seconds), growth(|run| run.megabytes));
    let beyond = [
        ("time", full.seconds > 1.2 * limit + full.reading + full.writing),
        ("memory", full.megabytes > 1000.0),
        ("Ctrl-C", delay.is_some_and(|delay| delay > 1.0 + full.writing)),
        ("growth", [slower, larger].iter().any(|factor| factor.is_none_or(|it| it > 15.0))),
    ];
    let beyond: Vec<_> = beyond.iter().filter(|entry| entry.1).map(|entry| entry.0).collect();
    let short = |figure: Option<f64>| or_dash(figure.map(|figure| format!("{figure:.1}")));
    Ok(Ok([
        full.status,
        seconds(full.seconds),
        seconds(full.reading + full.writing),
        short(Some(full.megabytes)),
        or_dash(delay.map(seconds)),
        or_dash(large.as_ref().map(|run| seconds(run.seconds))),
        short(large.as_ref().map(|run| run.megabytes)),
        short(slower),
        short(larger),
        beyond.join(", "),
    ]))
}

fn measure(timed: &Timed) -> Result<Measured, String> {
    let plan = summary(timed)?;
    let timing = |name: &str| plan.run.timings.get(name).copied().unwrap_or(0.0);
    Ok(Measured {
        seconds: timed.seconds,
        reading: timing("read"),
        writing: timed.seconds - timing("total"),
        megabytes: plan.run.peak_memory_bytes.unwrap_or(0) as f64 / 1e6,
        status: plan.status,
    })
}

const fn case(
    groups: u64,
    rack: Rack,
    stocks: u64,
    rows: u64,
    labels: u64,
    options: &'static str,
) -> Case {
    Case { groups, rack, stocks, rows, labels, options }
}

impl Case {
    /// As in `g1000-shared10000-r5000-l0`.
    fn name(self) -> String {
        let Self { groups, rack, stocks, rows, labels, options } = self;
        let mode = options.rsplit("--").next().filter(|last| last.starts_with("bins"));
        let mode = mode.map_or(String::new(), |mode| format!("-{}", mode.replace('=', "")));
        format!("g{groups}-{rack:?}{stocks}-r{rows}-l{labels}{mode}").to_lowercase()
    }

    fn tenth(self) -> Self {
        let [groups, stocks, rows, labels] = [self.groups, self.stocks, self.rows, self.labels]
            .map(|count| if count < 10 { count } else { count / 10 });
        Self { groups, stocks, rows, labels, ..self }
    }

    /// Writes its files, and returns the words that name them to `binpack solve`.
    fn write(self, bench: &Bench<'_>) -> Result<String> {
        let name = self.name();
        let rng = &mut stream(bench.args.seed, &name);
        let (mut list, mut volume) = ("length,qty,material,label\n".to_owned(), 0);
        for row in 0..self.rows {
            let (length, count): (u64, u64) =
                (rng.random_range(300..=2900), rng.random_range(1..=4));
            let label = row.checked_rem(self.labels).map_or(String::new(), |it| format!("p{it}"));
            writeln!(list, "{length},{count},m{},{label}", row % self.groups)?;
            volume += length * count;
        }
        fs::write(bench.folder.join(format!("{name}.csv")), list)?;
        if self.rack == Plain {
            return Ok(format!("{name}.csv {}", self.options));
        }
        let mut rack = "length,cost,quantity,material\n".to_owned();
        for stock in 0..self.stocks {
            let is_kept = matches!(self.rack, Kept | ShortKept);
            let group = if is_kept { format!("m{}", stock % self.groups) } else { String::new() };
            let length: u64 = rng.random_range(if self.rack == Shared { 500 } else { 2900 }..6000);
            let bars = |share: u64| (volume / (share * self.stocks * length)).max(1);
            match self.rack {
                Short | ShortKept => writeln!(rack, "{length},{},{},{group}", length / 2, bars(2)),
                _ if stock == 0 => writeln!(rack, "6000,3000,unlimited,"),
                Priced => writeln!(
                    rack,
                    "{length},{},unlimited,",
                    length * rng.random_range(48..60) / 100
                ),
                _ => writeln!(rack, "{length},0,{},{group}", bars(4)),
            }?;
        }
        fs::write(bench.folder.join(format!("{name}.stock.csv")), rack)?;
        Ok(format!("{name}.csv --stock-file={name}.stock.csv --kerf=3 --partial"))
    }
}
