//! The plan as JSON, with one line for each field, pattern and round.

use std::io::{self, Write};

use bp_job::Plan;
use bp_job::wording::steers;
use serde::Serialize;
use serde_json::ser::Formatter;

pub(super) fn write(plan: &Plan, out: &mut impl Write) -> io::Result<()> {
    plan.serialize(&mut serde_json::Serializer::with_formatter(&mut *out, Outline::default()))?;
    writeln!(out)
}

/// Breaks lines in the two outer levels only.
#[derive(Default)]
struct Outline {
    depth: usize,
    has_entry: bool,
}

impl Outline {
    fn open<W: Write + ?Sized>(&mut self, out: &mut W, bracket: &[u8]) -> io::Result<()> {
        (self.depth, self.has_entry) = (self.depth + 1, false);
        out.write_all(bracket)
    }

    fn entry<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.has_entry = true;
        let separator: &[u8] = match self.depth {
            1 => b",\n  ",
            2 => b",\n    ",
            _ if first => return Ok(()),
            _ => b", ",
        };
        out.write_all(&separator[usize::from(first)..])
    }

    fn close<W: Write + ?Sized>(&mut self, out: &mut W, bracket: &[u8]) -> io::Result<()> {
        match self.depth {
            1 => out.write_all(b"\n")?,
            2 if self.has_entry => out.write_all(b"\n  ")?,
            _ => {}
        }
        (self.depth, self.has_entry) = (self.depth - 1, true);
        out.write_all(bracket)
    }
}

impl Formatter for Outline {
    /// JSON itself lets some control characters stand.
    fn write_string_fragment<W: Write + ?Sized>(
        &mut self,
        out: &mut W,
        mut text: &str,
    ) -> io::Result<()> {
        while !text.bytes().all(|b| b <= b'~')
            && let Some((at, c)) = text.char_indices().find(|&(_, c)| c > '~' && steers(c))
        {
            write!(out, "{}\\u{:04x}", &text[..at], u32::from(c))?;
            text = &text[at + c.len_utf8()..];
        }
        out.write_all(text.as_bytes())
    }

    fn begin_array<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.open(out, b"[")
    }

    fn begin_array_value<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.entry(out, first)
    }

    fn end_array<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.close(out, b"]")
    }

    fn begin_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.open(out, b"{")
    }

    fn begin_object_key<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.entry(out, first)
    }

    fn begin_object_value<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(b": ")
    }

    fn end_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.close(out, b"}")
    }
}
