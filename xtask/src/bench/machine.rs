//! The commit and the hardware that go with each figure.

use std::process::Command;
use std::{env, fs, thread};

use crate::{cargo, process};

pub fn commit() -> String {
    let git = |arguments: &[&str]| {
        process::read(Command::new("git").current_dir(cargo::root()).args(arguments))
    };
    match (git(&["rev-parse", "--short", "HEAD"]), git(&["status", "--porcelain"])) {
        (Ok(commit), Ok(changes)) if changes.is_empty() => commit,
        (Ok(commit), _) => format!("{commit} with changes"),
        (Err(_), _) => "unknown".to_owned(),
    }
}

pub fn hardware() -> String {
    let sysctl = |name| process::read(Command::new("sysctl").args(["-n", name])).ok();
    let processor =
        proc_field("/proc/cpuinfo", "model name").or_else(|| sysctl("machdep.cpu.brand_string"));
    let cores = thread::available_parallelism().ok().map(|cores| format!("{cores} cores"));
    let memory = proc_field("/proc/meminfo", "MemTotal")
        .and_then(|total| total.trim_end_matches(" kB").parse::<f64>().ok())
        .map(|kibibytes| format!("{:.0} GiB", kibibytes / f64::from(1 << 20)));
    let system = Some(format!("{} {}", env::consts::OS, env::consts::ARCH));
    [processor, cores, memory, system].into_iter().flatten().collect::<Vec<_>>().join(", ")
}

fn proc_field(file: &str, name: &str) -> Option<String> {
    let text = fs::read_to_string(file).ok()?;
    let (_, value) = text.lines().find(|line| line.starts_with(name))?.split_once(':')?;
    Some(value.trim().to_owned())
}
