//! `binpack solve`.

use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Instant;

use anyhow::Result;
use bp_driver::{Error, Plan, report};

use crate::NO_PLAN;
use crate::args::SolveArgs;
use crate::output::{Destination, tell};
use crate::progress::{ProgressLine, interrupt_flag};

pub fn run(args: &SolveArgs, start: Instant) -> Result<ExitCode> {
    let output = &args.output;
    let destination = Destination::new(output.output.as_deref(), args.job.files())?;
    let problem = args.job.read()?;
    let read = start.elapsed();
    problem.notes().iter().for_each(|note| tell(format_args!("note: {note}")));

    let mut options = args.solver.options();
    let interrupted = interrupt_flag();
    options.stop = options.stop.or_when(Arc::clone(&interrupted));
    if let Some(deadline) = options.time_limit.and_then(|limit| start.checked_add(limit)) {
        options.stop = options.stop.or_at(deadline);
    }
    let line = ProgressLine::on_terminal();
    options.observer = line.as_ref().map(ProgressLine::observer).unwrap_or_default();
    let solved = bp_driver::solve(&problem, &options);
    drop(line);
    // From here on, Ctrl-C ends the process at once.
    if interrupted.swap(true, Ordering::Relaxed) {
        tell("note: interrupted, so this is the best plan so far");
    }

    let shortage = solved.as_ref().err().map(ToString::to_string);
    let mut plan = match solved {
        Ok(plan) => plan,
        Err(Error::ShortStock(plan)) => *plan,
        Err(error) => return Err(error.into()),
    };
    tell_about_run(&plan, problem.notes().len(), options.audit);
    plan.run.timings.insert("read".into(), read.as_secs_f64());
    plan.run.timings.insert("total".into(), start.elapsed().as_secs_f64());
    plan.run.peak_memory_bytes = peak_memory();
    if shortage.is_none() || output.partial {
        destination.write(|out| report::write(&problem, &plan, output.format, out))?;
    }
    // Freeing millions of patterns one by one takes time that the exit does not need.
    std::mem::forget(plan);
    Ok(shortage.map_or(ExitCode::SUCCESS, |shortage| {
        let advice = if output.partial { "" } else { "; `--partial` writes that plan" };
        tell(format_args!("error: {shortage}{advice}"));
        ExitCode::from(NO_PLAN)
    }))
}

fn tell_about_run(plan: &Plan, told: usize, wants_audit: bool) {
    plan.run
        .warnings
        .iter()
        .skip(told)
        .for_each(|warning| tell(format_args!("warning: {warning}")));
    match &plan.run.audit {
        Some(audit) => tell(audit.to_string().trim_end()),
        None if wants_audit => {
            tell(
                "note: the rounding did not run, so there is no audit; `--method hoberg-rothvoss` runs it",
            );
        }
        None => {}
    }
}

/// The high-water mark of resident memory, on systems that keep it in `/proc`.
fn peak_memory() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.trim().strip_suffix(" kB")?.parse::<u64>().ok()? * 1024)
}
