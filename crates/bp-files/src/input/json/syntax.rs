//! The parts of a JSON text, each as the text that was written.

use std::borrow::Cow;
use std::fmt;

use bp_job::InputError;
use bp_job::wording::printable;
use serde::de::{MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use crate::input::cell::{Cell, trim};

pub(super) type Fields<'a> = Vec<(Cow<'a, str>, &'a str)>;

/// Finds the lines of parts of `text`, which must be asked for in order.
pub(super) struct LineCounter<'a> {
    text: &'a str,
    offset: usize,
    line: u32,
}

impl<'a> LineCounter<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, offset: 0, line: 1 }
    }

    pub fn line_of(&mut self, part: &str) -> u32 {
        let offset = part.as_ptr().addr() - self.text.as_ptr().addr();
        self.line +=
            memchr::memchr_iter(b'\n', &self.text.as_bytes()[self.offset..offset]).count() as u32;
        self.offset = offset;
        self.line
    }
}

pub(super) fn cell(raw: &str) -> Result<Cell<'_>, InputError> {
    Ok(match raw.as_bytes().first() {
        Some(b'"') => match serde_json::from_str(raw).map_err(unexpected)? {
            Text(Cow::Borrowed(text)) => Cell::text(trim(text)),
            Text(Cow::Owned(text)) => Cell::text(trim(&text).to_owned()),
        },
        _ if raw == "null" => Cell::default(),
        _ => Cell::typed(raw),
    })
}

pub(super) fn keys(fields: &Fields<'_>) -> Vec<String> {
    fields.iter().map(|(key, _)| key.to_string()).collect()
}

/// A string that is borrowed unless it has escapes.
#[derive(Deserialize)]
struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

/// The keys and values of an object, in order and with any repeats.
pub(super) fn fields(object: &str) -> Result<Fields<'_>, InputError> {
    struct Object;
    impl<'a> Visitor<'a> for Object {
        type Value = Fields<'a>;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("an object")
        }

        fn visit_map<A: MapAccess<'a>>(self, mut map: A) -> Result<Fields<'a>, A::Error> {
            let entry = |(Text(key), value): (Text<'a>, &'a RawValue)| (key, value.get());
            std::iter::from_fn(|| map.next_entry().map(|next| next.map(entry)).transpose())
                .collect()
        }
    }
    serde_json::Deserializer::from_str(object).deserialize_map(Object).map_err(unexpected)
}

/// Calls `visit` with each element of an array, without holding them all.
pub(super) fn each_element<'a>(
    array: &'a str,
    visit: impl FnMut(&'a str) -> Result<(), InputError>,
) -> Result<(), InputError> {
    struct Array<'r, F>(F, &'r mut Result<(), InputError>);
    impl<'a, F: FnMut(&'a str) -> Result<(), InputError>> Visitor<'a> for Array<'_, F> {
        type Value = ();

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("an array")
        }

        fn visit_seq<A: SeqAccess<'a>>(mut self, mut elements: A) -> Result<(), A::Error> {
            while self.1.is_ok()
                && let Some(element) = elements.next_element::<&RawValue>()?
            {
                *self.1 = self.0(element.get());
            }
            Ok(())
        }
    }
    let mut visited = Ok(());
    let parsed =
        serde_json::Deserializer::from_str(array).deserialize_seq(Array(visit, &mut visited));
    visited.and(parsed.map_err(unexpected))
}

/// An error in the whole text, whose position is the file's.
pub(super) fn malformed(error: serde_json::Error) -> InputError {
    let (line, column) = (error.line() as u32, error.column());
    InputError::new(format!("not valid JSON at column {column}: {}", unexpected(error))).at(line)
}

/// An error in a part of the text, whose position would mislead.
fn unexpected(error: serde_json::Error) -> InputError {
    let text = error.to_string();
    let text = text.rsplit_once(" at line ").map_or(text.as_str(), |(text, _)| text);
    InputError::new(printable(&text.chars().take(200).collect::<String>()))
}
