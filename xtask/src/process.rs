//! Running other programs.

use std::fs::File;
use std::io::{Read, Seek};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use wait_timeout::ChildExt;

/// What a timed program left behind.
pub struct Timed {
    /// `None` if it was killed at its deadline.
    pub status: Option<ExitStatus>,
    pub stdout: String,
    pub stderr: String,
    /// From just before its start to its exit.
    pub seconds: f64,
}

/// Runs `command` on this program's own streams, and fails if it does.
pub fn run(command: &mut Command) -> Result<()> {
    let status = command.status().with_context(|| format!("cannot start `{}`", show(command)))?;
    ensure!(status.success(), "`{}` ended with {status}", show(command));
    Ok(())
}

/// The trimmed output of `command`. If it fails, the error holds its standard error.
pub fn read(command: &mut Command) -> Result<String> {
    let output = command.output().with_context(|| format!("cannot start `{}`", show(command)))?;
    let stderr = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "`{}` failed: {}", show(command), stderr.trim());
    Ok(String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

/// Runs `command` against the clock, and kills it after `deadline`.
pub fn time(command: &mut Command, deadline: Duration) -> Result<Timed> {
    // Files never fill up as pipes do, so no reading thread competes with the program.
    let (stdout, stderr) = (tempfile::tempfile()?, tempfile::tempfile()?);
    command.stdin(Stdio::null()).stdout(stdout.try_clone()?).stderr(stderr.try_clone()?);
    let start = Instant::now();
    let mut child = command.spawn().with_context(|| format!("cannot start `{}`", show(command)))?;
    let (status, seconds) = wait(&mut child, start, deadline)?;
    Ok(Timed { status, stdout: contents(stdout)?, stderr: contents(stderr)?, seconds })
}

/// Sends `command` a SIGINT `after` its start, and returns the seconds from then to its exit, at
/// most those of `patience`. `None` if it had ended before.
pub fn interrupt(
    command: &mut Command,
    after: Duration,
    patience: Duration,
) -> Result<Option<f64>> {
    command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    let mut child = command.spawn().with_context(|| format!("cannot start `{}`", show(command)))?;
    if child.wait_timeout(after)?.is_some() {
        return Ok(None);
    }
    let start = Instant::now();
    let sent = run(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]));
    let seconds = wait(&mut child, start, patience)?.1;
    sent.map(|()| Some(seconds))
}

/// Whether `program --version` works.
pub fn is_installed(program: &str) -> bool {
    read(Command::new(program).arg("--version")).is_ok()
}

/// The command as one would type it.
pub fn show(command: &Command) -> String {
    let words = [command.get_program()].into_iter().chain(command.get_args());
    words.map(|word| word.to_string_lossy()).collect::<Vec<_>>().join(" ")
}

/// Waits for `child`, and kills it after `deadline`. Returns its status, and the seconds since `start`.
fn wait(
    child: &mut Child,
    start: Instant,
    deadline: Duration,
) -> Result<(Option<ExitStatus>, f64)> {
    let status = child.wait_timeout(deadline)?;
    let seconds = start.elapsed().as_secs_f64();
    if status.is_none() {
        child.kill()?;
        child.wait()?;
    }
    Ok((status, seconds))
}

fn contents(mut file: File) -> Result<String> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_program_that_overruns_is_killed() {
        let timed = time(Command::new("sleep").arg("600"), Duration::from_millis(1)).unwrap();
        assert!(timed.status.is_none());
    }

    #[test]
    fn both_streams_and_the_exit_code_are_kept() {
        let mut command = Command::new("sh");
        command.args(["-c", "echo plan; echo note >&2; exit 3"]);
        let timed = time(&mut command, Duration::from_secs(600)).unwrap();
        assert_eq!((&*timed.stdout, &*timed.stderr), ("plan\n", "note\n"));
        assert_eq!(timed.status.and_then(|status| status.code()), Some(3));
    }
}
