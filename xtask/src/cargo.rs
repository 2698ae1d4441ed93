//! Running cargo on the workspace, and what a build with HiGHS needs.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::process;

/// The top folder of the workspace.
pub fn root() -> PathBuf {
    // The value at run time comes first: a shared target folder may hold another clone's build.
    let xtask = env::var_os("CARGO_MANIFEST_DIR").unwrap_or(env!("CARGO_MANIFEST_DIR").into());
    Path::new(&xtask).parent().map(Path::to_owned).unwrap_or_default()
}

/// The folder that cargo builds in.
pub fn target_dir() -> Result<PathBuf> {
    let metadata = process::read(&mut command("metadata --no-deps --format-version 1"))?;
    let metadata: serde_json::Value = serde_json::from_str(&metadata)?;
    metadata["target_directory"].as_str().map(PathBuf::from).context("cargo names no target folder")
}

/// A cargo command, from arguments that are separated by spaces.
///
/// Cargo runs HiGHS's build script again whenever a change of features reaches one of that script's
/// dependencies. With `ccache` installed, the C++ is still compiled only once.
pub fn command(arguments: &str) -> Command {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.current_dir(root()).args(arguments.split_whitespace());
    if process::is_installed("ccache") {
        cargo.env("CMAKE_C_COMPILER_LAUNCHER", "ccache");
        cargo.env("CMAKE_CXX_COMPILER_LAUNCHER", "ccache");
        // Each run of the script has its own folder, whose name must not enter ccache's keys.
        cargo.env("CCACHE_BASEDIR", "/").env("CCACHE_NOHASHDIR", "1");
    }
    cargo
}

/// Why this machine cannot build HiGHS, as far as that shows without trying.
pub fn highs_obstacle() -> Option<String> {
    let tool = |variable, default: &str| env::var(variable).unwrap_or(default.to_owned());
    let mut missing = Vec::new();
    if !process::is_installed(&tool("CMAKE", "cmake")) {
        missing.push("cmake");
    }
    if cfg!(unix) && env::var_os("CXX").is_none() && !process::is_installed("c++") {
        missing.push("a C++ compiler");
    }
    if cfg!(target_os = "linux") && lacks_libclang() {
        missing.push("libclang (Debian: libclang-dev)");
    }
    (!missing.is_empty()).then(|| format!("building it needs {}", missing.join(" and ")))
}

fn lacks_libclang() -> bool {
    env::var_os("LIBCLANG_PATH").is_none()
        && !process::is_installed("llvm-config")
        && process::read(Command::new("/sbin/ldconfig").arg("-p"))
            .is_ok_and(|libraries| !libraries.contains("libclang"))
}
