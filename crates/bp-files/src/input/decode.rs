//! From a file to text: size limits, and files that are no text.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::Path;

use bp_job::text::{self, Decoded, HEAD};
use bp_job::{InputError, limits};

use super::meaning::known_words;

/// How an .xlsx or .ods file starts.
pub(super) const ZIP: &[u8] = b"PK\x03\x04";
/// How an .xls file starts.
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

/// How the files start that people bring, and that are not read.
const SIGNATURES: [(&[u8], &str); 14] = [
    (b"PAR1\x15", "Parquet"),
    (b"ARROW1", "Arrow"),
    (b"\x93NUMPY", "a NumPy array"),
    (b"\x89HDF", "HDF5"),
    (b"SQLite format 3", "an SQLite database"),
    (b"\x89PNG", "a PNG picture"),
    (b"\xff\xd8\xff", "a JPEG picture"),
    (b"\x28\xb5\x2f\xfd", "compressed with Zstandard"),
    (b"\xfd7zXZ", "compressed with xz"),
    (b"{\\rtf", "an RTF document"),
    (b"ISO-10303-21", "an IFC or STEP model"),
    (b"BF2D@", "BVBS"),
    (b"  0\r\nSECTION", "a DXF drawing"),
    (b"  0\nSECTION", "a DXF drawing"),
];

/// The error for a file in the format of this `name`.
pub(super) fn not_read(name: &str) -> InputError {
    InputError::new(format!("the file is {name}, which is not read: save the list as CSV or .xlsx"))
}

pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(COMPOUND_FILE)
}

pub(super) fn load_file(path: &Path) -> Result<Vec<u8>, InputError> {
    let mut file = File::open(path).map_err(unreadable)?;
    let metadata = file.metadata().map_err(unreadable)?;
    let length = if metadata.is_file() { metadata.len() } else { 0 };
    if length > limits::FILE_BYTES {
        return Err(too_large());
    }
    // Counting first keeps a file with too many rows out of memory.
    if length > limits::ROWS as u64 {
        io::copy(&mut file, &mut LineLimit::default()).map_err(unreadable)?;
        file.rewind().map_err(unreadable)?;
    }
    load(file, length as usize)
}

pub(super) fn load(source: impl Read, expected: usize) -> Result<Vec<u8>, InputError> {
    const CHUNK: u64 = 1 << 20;
    let mut source = source.take(limits::FILE_BYTES + 1);
    let (mut bytes, mut lines) = (Vec::with_capacity(expected + 1), LineLimit::default());
    loop {
        let start = bytes.len();
        let read = source.by_ref().take(CHUNK).read_to_end(&mut bytes).map_err(unreadable)?;
        if start == 0 && !is_workbook(&bytes) {
            refuse_binary(&bytes)?;
        }
        lines.count(&bytes[start..]).map_err(unreadable)?;
        if bytes.len() as u64 > limits::FILE_BYTES {
            return Err(too_large());
        } else if (read as u64) < CHUNK {
            return Ok(bytes);
        }
    }
}

/// A byte-order mark overrules `label`, the name of an encoding.
pub(super) fn decode(bytes: Vec<u8>, label: Option<&str>) -> Result<Decoded, InputError> {
    text::decode(bytes, label, known_words)
}

fn refuse_binary(bytes: &[u8]) -> Result<(), InputError> {
    let head = &bytes[..bytes.len().min(HEAD)];
    let is_wide = text::names_encoding(head);
    let fault = match head {
        [0x1f, 0x8b, ..] => "compressed with gzip: unpack it first",
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => "UTF-32: save it as UTF-8",
        [b'%', b'P', b'D', b'F', ..] => "a PDF: save the table as .xlsx or CSV",
        _ if let Some((_, name)) = SIGNATURES.iter().find(|known| head.starts_with(known.0)) => {
            return Err(not_read(name));
        }
        _ if !is_wide && head.contains(&0) => "neither text nor a workbook",
        _ => return Ok(()),
    };
    Err(InputError::new(format!("the file is {fault}")))
}

fn too_large() -> InputError {
    InputError::new("the file is larger than the limit of 1 GiB")
}

fn unreadable(error: io::Error) -> InputError {
    match error.kind() {
        io::ErrorKind::FileTooLarge => {
            InputError::new("the file has more than the limit of 50 million lines")
        }
        _ => InputError::new(format!("cannot read the file: {error}")),
    }
}

/// A sink that fails after too many lines.
#[derive(Default)]
struct LineLimit(usize);

impl LineLimit {
    /// Room for a header and titles above the most rows.
    const MOST: usize = limits::ROWS + 1000;

    fn count(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.0 += memchr::memchr_iter(b'\n', bytes).count();
        if self.0 > Self::MOST {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        Ok(())
    }
}

impl io::Write for LineLimit {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.count(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
