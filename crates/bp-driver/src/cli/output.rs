//! Standard output, standard error, and where a report may go without destroying anything.

use std::fmt::Display;
use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf, is_separator};

use anyhow::{Context, Result, ensure};

use super::job::is_standard_stream;
use super::replace::{folder, replace};
use super::system::{self, STDERR, STDIN, STDOUT};
use crate::Problem;

/// Where a result goes.
#[derive(PartialEq, Eq)]
pub enum Destination {
    Stdout,
    /// A stream that the process was started with. Writing to it, and not to its file by name,
    /// keeps the position that it shares with other writers.
    Descriptor(i32, PathBuf),
    /// A regular file, which need not exist yet.
    File(PathBuf),
    /// A device, a pipe or another process's stream, which must not be replaced.
    Stream(PathBuf),
}

impl Destination {
    /// Fails now, and not after the solve, if `path` cannot be written or is one of the `inputs`.
    pub fn new<'a>(
        path: Option<&Path>,
        mut inputs: impl Iterator<Item = &'a Path>,
    ) -> Result<Self> {
        let path = path.filter(|path| !is_standard_stream(path));
        let found = metadata(path, STDOUT);
        let is_input = |input: &Path| {
            let input = Some(input).filter(|input| !is_standard_stream(input));
            let real = |path: Option<&Path>| fs::canonicalize(path?).ok();
            found.as_ref().is_some_and(Metadata::is_file)
                && (system::is_same_file(found.as_ref(), metadata(input, STDIN).as_ref())
                    || real(input).is_some_and(|input| real(path) == Some(input)))
        };
        let name = path.map_or("standard output".into(), |path| path.display().to_string());
        ensure!(!inputs.any(is_input), "will not write over {name}, which is the input");
        match path {
            Some(path) => Self::at(path, found.as_ref()).with_context(|| cannot_write(path)),
            None => Ok(Self::Stdout),
        }
    }

    /// A reader that closes its pipe has had all it wants, which is no error.
    pub fn write(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        self.deliver(write).map(drop)
    }

    /// The same. Returns whether all was written.
    pub fn deliver(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<bool> {
        let (written, name) = match self {
            Self::Stdout => (write(&mut io::stdout().lock()), Path::new("the output")),
            Self::Descriptor(number, path) => {
                (system::duplicate(*number).and_then(|mut file| write(&mut file)), &**path)
            }
            Self::Stream(path) => (
                File::options().append(true).open(path).and_then(|mut file| write(&mut file)),
                &**path,
            ),
            Self::File(path) => (replace(path, write), &**path),
        };
        match written {
            Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(false),
            written => written.map(|()| true).with_context(|| cannot_write(name)),
        }
    }

    /// `found` is what is at `path` now.
    fn at(path: &Path, found: Option<&Metadata>) -> Result<Self> {
        ensure!(!found.is_some_and(Metadata::is_dir), "it is a folder");
        let real = follow_links(path)?;
        let is_open_as = |&number: &i32| {
            found.is_some_and(Metadata::is_file)
                && system::is_same_file(found, metadata(None, number).as_ref())
        };
        let named = system::own_descriptor(&real);
        ensure!(named.is_none() || found.is_some(), "it is not open");
        match named.or_else(|| [STDOUT, STDERR].into_iter().find(is_open_as)) {
            Some(STDOUT) => return Ok(Self::Stdout),
            Some(number) => return Ok(Self::Descriptor(number, real)),
            None => {}
        }
        ensure!(!found.is_some_and(|file| file.permissions().readonly()), "it is read-only");
        if system::names_descriptor(&real) || found.is_some_and(|found| !found.is_file()) {
            return Ok(Self::Stream(real));
        }
        tempfile::tempfile_in(folder(&real))?;
        Ok(Self::File(real))
    }
}

/// Writes `bytes` to `path` as the command writes its files: all or nothing.
pub fn write_file(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let written = Destination::new(Some(path), [].into_iter()).and_then(|to| to.write(all(bytes)));
    written.map_err(|error| {
        let kind = error.downcast_ref().map_or(ErrorKind::Other, io::Error::kind);
        io::Error::new(kind, format!("{error:#}"))
    })
}

pub fn print(bytes: &[u8]) -> Result<()> {
    Destination::Stdout.write(all(bytes))
}

/// What writes just these `bytes`.
pub fn all(bytes: &[u8]) -> impl FnOnce(&mut dyn Write) -> io::Result<()> {
    |out| out.write_all(bytes).and_then(|()| out.flush())
}

/// Writes a line to standard error. Unlike `eprintln!`, it does not panic if that is closed.
pub fn tell(message: impl Display) {
    let _ = io::stderr().write_all(format!("{message}\n").as_bytes());
}

/// Says how the job was read.
pub fn tell_about_reading(problem: &Problem) {
    let notes = problem.columns().into_iter().chain(problem.notes().iter().map(String::as_str));
    notes.for_each(|note| tell(format_args!("note: {note}")));
    problem.warnings().iter().for_each(|warning| tell(format_args!("warning: {warning}")));
}

/// What is at `path`, or without one at the standard stream of this number.
fn metadata(path: Option<&Path>, stream: i32) -> Option<Metadata> {
    path.map_or_else(|| system::duplicate(stream)?.metadata(), fs::metadata).ok()
}

/// Where `path` leads, whether or not a file is there. So a link stays a link, even a dangling one.
/// The name of an open stream is not followed to its file.
fn follow_links(path: &Path) -> Result<PathBuf> {
    /// As many as Linux follows.
    const MOST_LINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        // `Path` itself overlooks a last `/` or `/.`.
        let text = path.to_string_lossy();
        let is_folder = text.strip_suffix('.').unwrap_or(&text).ends_with(is_separator);
        let name = path.file_name().filter(|_| !is_folder).context("it is the name of a folder")?;
        let real = fs::canonicalize(folder(&path))?.join(name);
        match fs::read_link(&real) {
            Ok(target) if !system::names_descriptor(&real) => path = folder(&real).join(target),
            _ => return Ok(real),
        }
    }
    anyhow::bail!("it leads through too many links")
}

fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}
