//! The peer: PackingSolver, driven by `xtask/peer/driver.py`.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::{cargo, python};

/// Pinned, so that a result can be replayed.
pub const PACKAGE: &str = "packingsolver==0.1.1233";

pub struct Peer {
    python: PathBuf,
}

impl Peer {
    pub fn install() -> Result<Self> {
        Ok(Self { python: python::environment("packingsolver", 12, &[PACKAGE])? })
    }

    /// The command that solves the [`Problem`](super::job::Problem) in the JSON file `problem`.
    pub fn command(&self, problem: &Path, time_limit: f64) -> Command {
        let mut command = Command::new(&self.python);
        command.arg(cargo::root().join("xtask/peer/driver.py"));
        command.arg(problem).arg(time_limit.to_string());
        command
    }
}
