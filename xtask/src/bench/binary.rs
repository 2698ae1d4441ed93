//! Building `binpack`, and finding out which backends it has.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

use super::args::Args;
use super::solver::Backend;
use crate::{cargo, process};

/// A private copy of `binpack`, which no build can replace in the middle of a run.
pub struct Binary {
    pub path: PathBuf,
    /// Those of the wanted backends that it has.
    pub backends: Vec<Backend>,
    _folder: TempDir,
}

impl Binary {
    /// Builds or takes the binary, and adds a note to `left_out` for each backend that it lacks.
    pub fn obtain(args: &Args, left_out: &mut Vec<String>) -> Result<Self> {
        let mut backends = args.backends().to_vec();
        let original = match &args.binary {
            Some(path) => path.clone(),
            None => build(&mut backends, left_out)?,
        };
        let folder = TempDir::new_in(cargo::target_dir()?).or_else(|_| TempDir::new())?;
        let path = folder.path().join(file_name());
        fs::copy(&original, &path)
            .with_context(|| format!("cannot read {}", original.display()))?;

        let sample = folder.path().join("sample.txt");
        fs::write(&sample, "2\n10\n4 3\n3 2\n")?;
        backends.retain(|&backend| {
            let refusal = try_backend(&path, &sample, backend).err();
            refusal.map(|error| left_out.push(format!("{backend}: {error}"))).is_none()
        });
        ensure!(
            !backends.is_empty() || args.backends().is_empty(),
            "no backend is left to run\n{}",
            left_out.join("\n")
        );
        Ok(Self { path, backends, _folder: folder })
    }
}

/// Builds with HiGHS only if it is wanted, and without it if that fails.
fn build(backends: &mut Vec<Backend>, left_out: &mut Vec<String>) -> Result<PathBuf> {
    let build = |features: &str| {
        let arguments = format!("build --release --package bp-driver --bin binpack {features}");
        process::run(&mut cargo::command(&arguments))?;
        anyhow::Ok(cargo::target_dir()?.join("release").join(file_name()))
    };
    if backends.contains(&Backend::Highs) {
        let obstacle = match cargo::highs_obstacle() {
            Some(obstacle) => obstacle,
            None => {
                eprintln!("building with HiGHS, which takes long the first time");
                eprintln!("(`--backend simplex,clarabel` leaves it out)");
                match build("--features highs") {
                    Ok(path) => return Ok(path),
                    Err(error) => error.to_string(),
                }
            }
        };
        left_out.push(format!("highs: {obstacle}"));
        backends.retain(|&backend| backend != Backend::Highs);
    }
    build("")
}

/// Only a refusal of the usage counts. A backend that is there and breaks must fail the run.
fn try_backend(binary: &Path, sample: &Path, backend: Backend) -> Result<()> {
    let output = Command::new(binary)
        .arg("solve")
        .arg(sample)
        .arg(format!("--backend={backend}"))
        .output()?;
    let message = String::from_utf8_lossy(&output.stderr);
    let reason = message.lines().next().unwrap_or_default().trim_start_matches("error: ");
    ensure!(output.status.code() != Some(2), "{reason}");
    Ok(())
}

fn file_name() -> String {
    format!("binpack{}", env::consts::EXE_SUFFIX)
}
