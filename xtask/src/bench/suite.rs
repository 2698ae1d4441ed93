//! Which jobs to run: where they come from, the filters, and their known optima.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use super::args::{Args, Study};
use super::generate;
use super::job::{self, Job};
use crate::cargo;

/// The families of BPPLIB that were built to defeat the solvers of the classic ones.
const NOT_CLASSIC: &[&str] = &["ai", "ani", "gi"];
const QUICK_PER_FAMILY: usize = 5;
const EXTENSIONS: &[&str] = &["txt", "bpp", "csv"];

/// The selected jobs, and a note on the fixtures that had to be left out.
///
/// Generated jobs are written to `folder`.
pub fn collect(args: &Args, folder: &Path) -> Result<(Vec<Job>, Vec<String>)> {
    let (mut jobs, mut left_out) = (Vec::new(), Vec::new());
    if args.suite.is_empty() {
        jobs = select_jobs(args, generate::jobs(args, folder));
        jobs.iter().try_for_each(Job::write)?;
        if args.study == Study::Suite {
            left_out.extend(add_fixtures(args, &mut jobs)?);
        }
    } else {
        let mut files = Vec::new();
        args.suite.iter().try_for_each(|path| find_files(path, &mut files))?;
        files.retain(|file| args.suite.contains(file) || is_instance(file, &args.optima));
        for file in select(args, files, |file| (job::family_of(file), job::stem(file))) {
            let job = Job::read(&file, args.capacity, args.max_items);
            jobs.push(job.with_context(|| format!("cannot read {}", file.display()))?);
        }
    }

    ensure!(!jobs.is_empty(), "no instance passes the filters");
    for wanted in args.family.iter().filter(|&family| family != "classic") {
        let found = jobs.iter().any(|job| &job.family == wanted);
        ensure!(found, "no selected instance is of the family `{wanted}`");
    }
    for file in &args.optima {
        add_optima(file, &mut jobs).with_context(|| format!("cannot use {}", file.display()))?;
    }
    Ok((jobs, left_out))
}

/// Adds the fixtures that the bench's own reader knows. The others show off input formats, and
/// are named in the returned note.
fn add_fixtures(args: &Args, jobs: &mut Vec<Job>) -> Result<Option<String>> {
    let (mut files, mut unread) = (Vec::new(), Vec::new());
    find_files(&cargo::root().join("fixtures"), &mut files)?;
    files.retain(|file| file.extension().is_none_or(|extension| extension != "md"));
    let mut fixtures = Vec::new();
    for file in files {
        match Job::read(&file, args.capacity, args.max_items) {
            Ok(job) => fixtures.push(job),
            Err(_) => unread.push(job::stem(&file)),
        }
    }
    jobs.extend(select_jobs(args, fixtures));
    let is_missed = !unread.is_empty() && wants_family(args, "fixtures");
    Ok(is_missed.then(|| format!("fixtures that are not plain instances: {}", unread.join(", "))))
}

fn select_jobs(args: &Args, jobs: Vec<Job>) -> Vec<Job> {
    select(args, jobs, |job| (job.family.clone(), job.name.clone()))
}

/// The candidates that pass the filters, by family and name.
fn select<T>(args: &Args, candidates: Vec<T>, key: impl Fn(&T) -> (String, String)) -> Vec<T> {
    let mut families: BTreeMap<String, Vec<(String, T)>> = BTreeMap::new();
    for candidate in candidates {
        let (family, name) = key(&candidate);
        if wants_family(args, &family) && args.selects(&name) {
            families.entry(family).or_default().push((name, candidate));
        }
    }
    let first = args.first.map(usize::from).or(args.quick.then_some(QUICK_PER_FAMILY));
    let thin = |mut members: Vec<(String, T)>| {
        members.sort_by(|a, b| a.0.cmp(&b.0));
        members.into_iter().step_by(args.every.get()).take(first.unwrap_or(usize::MAX))
    };
    families.into_values().flat_map(thin).map(|(_, candidate)| candidate).collect()
}

fn wants_family(args: &Args, family: &str) -> bool {
    let covers = |wanted: &String| {
        wanted == family || (wanted == "classic" && !NOT_CLASSIC.contains(&family))
    };
    args.family.is_empty() || args.family.iter().any(covers)
}

fn find_files(path: &Path, files: &mut Vec<PathBuf>) -> Result<()> {
    if path.is_file() {
        files.push(path.to_owned());
        return Ok(());
    }
    for entry in fs::read_dir(path).with_context(|| format!("cannot open {}", path.display()))? {
        find_files(&entry?.path(), files)?;
    }
    files.sort();
    Ok(())
}

fn is_instance(file: &Path, optima: &[PathBuf]) -> bool {
    let extension = file.extension().unwrap_or_default();
    EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
        && optima.iter().all(|optima| optima.canonicalize().ok() != file.canonicalize().ok())
}

fn add_optima(file: &Path, jobs: &mut [Job]) -> Result<()> {
    #[derive(Deserialize)]
    struct Known {
        instance: String,
        optimum: Option<u64>,
        root_lp: Option<f64>,
        record_seconds: Option<f64>,
    }
    let mut table = csv::Reader::from_path(file)?;
    ensure!(table.headers()?.iter().any(|name| name == "optimum"), "it has no column `optimum`");
    for row in table.deserialize() {
        let known: Known = row?;
        for job in jobs.iter_mut().filter(|job| job.name == known.instance) {
            job.optimum = known.optimum.or(job.optimum);
            job.root_lp = known.root_lp.or(job.root_lp);
            job.record_seconds = known.record_seconds.or(job.record_seconds);
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bench::args;

    fn selected(filters: &str) -> String {
        let all =
            vec!["gi/x1", "hard/b2", "hard/b10", "hard/ab", "hard/b3", "ani/201_a", "ani/x201_"];
        let key = |path: &&str| path.split_once('/').map(|(a, b)| (a.into(), b.into())).unwrap();
        select(&args::parse(filters), all, key).join(" ")
    }

    #[test]
    fn filters_apply_within_each_family_by_name() {
        assert_eq!(selected("--family classic"), "hard/ab hard/b10 hard/b2 hard/b3");
        assert_eq!(selected("--family gi,ani --first 1"), "ani/201_a gi/x1");
        assert_eq!(selected("--every 2"), "ani/201_a gi/x1 hard/ab hard/b2");
        assert_eq!(selected("--name 201_"), "ani/201_a ani/x201_");
        assert_eq!(selected("--name ^201_,^b --first 2"), "ani/201_a hard/b10 hard/b2");
    }
}
