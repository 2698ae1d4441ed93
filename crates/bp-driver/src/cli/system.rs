//! What Unix knows of files, streams and signals. Other systems do without.

use std::path::Path;

#[cfg(not(unix))]
pub use other::*;
#[cfg(unix)]
pub use unix::*;

pub const STDIN: i32 = 0;
pub const STDOUT: i32 = 1;
pub const STDERR: i32 = 2;

/// Whether `path`, whose folder is canonical, stands for an open stream of some process.
pub fn names_descriptor(path: &Path) -> bool {
    path.parent().is_some_and(|folder| {
        folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd"))
    })
}

/// The number of that stream, if the process is this one.
pub fn own_descriptor(path: &Path) -> Option<i32> {
    let is_own = path.starts_with("/dev/fd")
        || std::fs::canonicalize("/proc/self").is_ok_and(|own| path.starts_with(own));
    let number: u16 = path.file_name()?.to_str()?.parse().ok()?;
    (is_own && names_descriptor(path)).then_some(number.into())
}

#[cfg(unix)]
#[allow(unsafe_code, reason = "the standard library wraps neither `dup` by number nor `signal`")]
mod unix {
    use std::ffi::c_int;
    use std::fs::{File, Metadata};
    use std::io;
    use std::os::fd::BorrowedFd;
    use std::os::unix::fs::{MetadataExt, fchown};

    /// Another handle on a stream that the process was started with.
    pub fn duplicate(number: i32) -> io::Result<File> {
        // SAFETY: it is a standard stream, or was seen to be open before the process opened any
        // file, and the process closes only what it opened.
        let stream = unsafe { BorrowedFd::borrow_raw(number) };
        stream.try_clone_to_owned().map(File::from)
    }

    pub fn is_same_file(a: Option<&Metadata>, b: Option<&Metadata>) -> bool {
        a.zip(b).is_some_and(|(a, b)| (a.dev(), a.ino()) == (b.dev(), b.ino()))
    }

    pub fn copy_owner(old: &Metadata, new: &File) -> io::Result<()> {
        let own = new.metadata()?;
        if (own.uid(), own.gid()) == (old.uid(), old.gid()) {
            return Ok(());
        }
        fchown(new, Some(old.uid()), Some(old.gid()))
    }

    /// Runs `install`, which takes over SIGHUP, SIGINT and SIGTERM, but leaves those ignored that
    /// were, as under `nohup` or in a script's background job.
    pub fn keeping_ignored(install: impl FnOnce()) {
        const SIGNALS: [c_int; 3] = [1, 2, 15];
        const SIG_IGN: usize = 1;
        unsafe extern "C" {
            fn signal(number: c_int, handler: usize) -> usize;
        }
        // SAFETY: ignoring a signal installs no code, and these numbers are the same on every Unix.
        let ignore = |number| unsafe { signal(number, SIG_IGN) };
        let ignored: Vec<_> = SIGNALS.into_iter().filter(|&it| ignore(it) == SIG_IGN).collect();
        install();
        for number in ignored {
            ignore(number);
        }
    }
}

#[cfg(not(unix))]
mod other {
    use std::fs::{File, Metadata};
    use std::io;

    pub fn duplicate(_: i32) -> io::Result<File> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn is_same_file(_: Option<&Metadata>, _: Option<&Metadata>) -> bool {
        false
    }

    pub fn copy_owner(_: &Metadata, _: &File) -> io::Result<()> {
        Ok(())
    }

    pub fn keeping_ignored(install: impl FnOnce()) {
        install();
    }
}
