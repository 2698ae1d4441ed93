//! `binpack verify`.

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::args::VerifyArgs;
use super::job::is_standard_stream;
use super::output::{print, tell, tell_about_reading};
use super::{NO_PLAN, SUCCESS};
use crate::{Plan, Stop};

/// A plan is several times the size of its job.
const PLAN_BYTES: u64 = 4 * crate::limits::FILE_BYTES;

pub fn run(args: &VerifyArgs) -> Result<u8> {
    let paths = [&args.job.file, &args.plan].into_iter().chain(&args.proof);
    ensure!(
        paths.filter(|path| is_standard_stream(path)).count() <= 1,
        "only one of the job{} can come from standard input",
        if args.proof.is_some() { ", the plan and the proof" } else { " and the plan" }
    );
    let open_proof = |path| {
        open(path, bp_proof::limits::BYTES, "the proof is larger than the limit of 1 GiB")
            .context(name(path))
    };
    let proof = args.proof.as_deref().map(open_proof).transpose()?;
    let problem = args.job.read()?;
    tell_about_reading(&problem);
    let plan = read_plan(&args.plan).context(name(&args.plan))?;
    let verdict = match proof {
        Some(proof) => crate::verify_proof(&problem, &plan, BufReader::new(proof), &Stop::never()),
        None => crate::verify(&problem, &plan),
    };
    match verdict {
        Ok(verdict) => {
            print(format!("{}\n", verdict.to_full_message()).as_bytes())?;
            Ok(if plan.status.is_complete() { SUCCESS } else { NO_PLAN })
        }
        Err(rejection) => {
            tell(format_args!("error: the plan is rejected: {rejection}"));
            Ok(NO_PLAN)
        }
    }
}

fn name(path: &Path) -> String {
    if is_standard_stream(path) { "standard input".into() } else { path.display().to_string() }
}

/// Standard input, or a file of at most `most` bytes.
fn open(path: &Path, most: u64, too_large: &'static str) -> Result<Box<dyn Read>> {
    if is_standard_stream(path) {
        return Ok(Box::new(io::stdin().lock()));
    }
    let file = File::open(path).context("cannot read the file")?;
    ensure!(!file.metadata()?.is_dir(), "cannot read the file: it is a folder");
    ensure!(file.metadata()?.len() <= most, too_large);
    Ok(Box::new(file))
}

fn read_plan(path: &Path) -> Result<Plan> {
    const TOO_LARGE: &str = "the plan is larger than the limit of 4 GiB";
    let source = open(path, PLAN_BYTES, TOO_LARGE)?;
    let mut json = Vec::new();
    source.take(PLAN_BYTES + 1).read_to_end(&mut json).context("cannot read the file")?;
    ensure!(json.len() as u64 <= PLAN_BYTES, TOO_LARGE);
    Ok(Plan::from_json(json)?)
}
