//! Virtual environments for the Python tools, kept in cargo's target folder.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::{cargo, process};

/// The interpreter of the environment `name`, with `packages` from PyPI on Python 3.`minor` or
/// later. It is set up on first use, and again when `packages` change.
pub fn environment(name: &str, minor: u32, packages: &[&str]) -> Result<PathBuf> {
    let folder = cargo::target_dir()?.join("venv").join(name);
    let python = folder.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" });
    let (stamp, wanted) = (folder.join("packages.txt"), packages.join("\n"));
    if fs::read_to_string(&stamp).is_ok_and(|found| found == wanted) && is_recent(&python, minor) {
        return Ok(python);
    }

    let base = candidates()
        .find(|python| is_recent(python, minor))
        .with_context(|| format!("{name} needs Python 3.{minor} or later, on PATH or in pyenv"))?;
    eprintln!("installing {} in {}", packages.join(" and "), folder.display());
    process::read(Command::new(base).args(["-m", "venv", "--clear"]).arg(&folder))?;
    process::read(Command::new(&python).args(["-m", "pip", "install"]).args(packages))?;
    fs::write(stamp, wanted)?;
    Ok(python)
}

fn candidates() -> impl Iterator<Item = PathBuf> {
    let versioned = (10..20).map(|minor| format!("python3.{minor}"));
    let on_path = ["python3".to_owned(), "python".to_owned()].into_iter().chain(versioned);
    on_path.map(PathBuf::from).chain(std::iter::once_with(pyenv_versions).flatten())
}

/// pyenv's shims only run the version that is selected, so the others are looked up.
fn pyenv_versions() -> Vec<PathBuf> {
    let Ok(root) = process::read(Command::new("pyenv").arg("root")) else { return Vec::new() };
    let versions = fs::read_dir(Path::new(&root).join("versions")).into_iter().flatten().flatten();
    let mut found: Vec<PathBuf> = versions.map(|entry| entry.path().join("bin/python")).collect();
    found.sort();
    found
}

fn is_recent(python: &Path, minor: u32) -> bool {
    let test = format!("import sys; sys.exit(sys.version_info < (3, {minor}))");
    process::read(Command::new(python).args(["-c", &test])).is_ok()
}
