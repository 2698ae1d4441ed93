//! The studies of jobs with groups. The bench's own check knows no groups, so they only read a
//! plan's status and its run.

mod competing;
mod limits;

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use anyhow::{Result, ensure};
use serde::Deserialize;

use super::args::{Args, Study};
use super::binary::Binary;
use super::plan::RunFacts;
use super::report::{self, table::Table};
use super::results::Setup;
use crate::process::{self, Timed};

/// How long a run may go on beyond its limit before it is killed.
const PATIENCE: Duration = Duration::from_secs(20);

/// What a study found.
struct Findings {
    jobs: usize,
    tables: Vec<Table>,
    /// The runs that broke off, were killed or were wrong.
    faults: usize,
}

/// `binpack`, and the folder for its files.
struct Bench<'a> {
    args: &'a Args,
    binary: &'a Path,
    folder: &'a Path,
    time_limit: f64,
}

#[derive(Deserialize)]
struct Summary {
    status: String,
    run: RunFacts,
}

pub fn run(args: &Args, folder: &Path) -> Result<()> {
    let mut left_out = Vec::new();
    let binary = Binary::obtain(args, &mut left_out)?;
    let (jobs, time_limit) = (folder.join("jobs"), args.time_limit(1));
    fs::create_dir_all(&jobs)?;
    let bench = Bench { args, binary: &binary.path, folder: &jobs, time_limit };
    let Findings { jobs, tables, faults } = match args.study {
        Study::Limits => limits::run(&bench)?,
        _ => competing::run(&bench)?,
    };
    let setup = Setup::here(args, time_limit, jobs, left_out);
    let mut markdown = report::heading(&setup, &jobs.to_string());
    markdown.extend(tables.iter().map(Table::to_string));
    println!("{markdown}");
    fs::write(folder.join("report.md"), markdown)?;
    ensure!(faults == 0, "{faults} runs of binpack were wrong or broke off; the report lists them");
    Ok(())
}

impl Bench<'_> {
    /// `binpack` with the words of `line`.
    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(self.binary);
        command.args(line.split_whitespace()).current_dir(self.folder);
        command
    }

    /// `binpack solve` with the words of `line`, which prints the plan as JSON.
    fn solve(&self, line: &str) -> Command {
        let mut command = self.command(&format!("solve {line} --format=json"));
        command.arg(format!("--seed={}", self.args.seed));
        command.args(self.args.threads.map(|threads| format!("--threads={threads}")));
        command
    }

    fn time(&self, mut command: Command) -> Result<Timed> {
        process::time(&mut command, Duration::from_secs_f64(self.time_limit) + PATIENCE)
    }
}

/// The plan that a run printed, or what went wrong.
fn summary(timed: &Timed) -> Result<Summary, String> {
    let status = timed.status.ok_or("killed")?;
    let last_words = timed.stderr.lines().last().unwrap_or_default();
    serde_json::from_str(&timed.stdout).map_err(|_| format!("{status}: {last_words}"))
}
