//! The record of the last job that was booked on a rack. It is also the rack's lock, since the
//! rack's own file is replaced.

use std::fmt::{self, Write as _};
use std::fs::{self, File};
use std::io::{self, ErrorKind, Write as _};
use std::path::{Path, PathBuf};

use crate::Problem;

const HEADER: &str = "binpack-booking 1";

/// Fingerprints of a job's rows, and of the rack that it was taken from.
#[derive(Clone, Copy)]
pub struct Booking {
    job: u64,
    rack: u64,
}

/// While it lives, no other run books on the rack.
pub struct Lock(File);

/// FNV-1a. The standard library's hashes may change between releases, so none can be stored.
struct Fingerprint(u64);

impl Booking {
    pub fn new(problem: &Problem, rack: &[u8]) -> Self {
        let mut job = Fingerprint::of(&[]);
        for item in problem.items.iter().filter(|item| item.count > 0) {
            let [label, group] = [item.label, item.group].map(Option::unwrap_or_default);
            let _ = write!(job, "{}\0{}\0{label}\0{group}\0", item.size, item.count);
        }
        Self { job: job.0, rack: Fingerprint::of(rack).0 }
    }

    /// Whether the last booking on the rack at `path` was of the same job, and was not undone.
    pub fn repeats_last(self, path: &Path) -> bool {
        let text = fs::read_to_string(record(path)).unwrap_or_default();
        Self::parse(&text).is_some_and(|last| last.job == self.job && last.rack != self.rack)
    }

    fn parse(text: &str) -> Option<Self> {
        let mut lines = text.lines();
        lines.next().filter(|&first| first == HEADER)?;
        let mut value = |name| u64::from_str_radix(lines.next()?.strip_prefix(name)?, 16).ok();
        Some(Self { job: value("job ")?, rack: value("rack ")? })
    }
}

impl Lock {
    /// Waits for another run's booking on the rack at `path`, which takes a moment.
    pub fn take(path: &Path) -> io::Result<Self> {
        let file = match File::create_new(record(path)) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {
                File::options().write(true).open(record(path))?
            }
            created => {
                // Whoever may book on the rack must be able to lock it.
                let (file, rack) = (created?, fs::metadata(path)?);
                let _ = super::system::copy_owner(&rack, &file);
                file.set_permissions(rack.permissions())?;
                file
            }
        };
        match file.lock() {
            Err(error) if error.kind() != ErrorKind::Unsupported => Err(error),
            _ => Ok(Self(file)),
        }
    }

    pub fn record(mut self, Booking { job, rack }: Booking) -> io::Result<()> {
        self.0.set_len(0)?;
        self.0.write_all(format!("{HEADER}\njob {job:016x}\nrack {rack:016x}\n").as_bytes())
    }
}

impl Fingerprint {
    fn of(bytes: &[u8]) -> Self {
        let mut fingerprint = Self(0xcbf2_9ce4_8422_2325);
        fingerprint.add(bytes);
        fingerprint
    }

    fn add(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.0 = (self.0 ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        }
    }
}

impl fmt::Write for Fingerprint {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.add(text.as_bytes());
        Ok(())
    }
}

fn record(rack: &Path) -> PathBuf {
    rack.with_added_extension("booked")
}
