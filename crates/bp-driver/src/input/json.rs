//! JSON and JSON Lines.
//!
//! Values are kept as the text that was written, so that decimals stay exact and each row knows
//! its line. A row is a size, an array `[size, count, label]`, or an object with a header's names.

use std::borrow::Cow;
use std::fmt;

use serde::de::{MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use super::Context;
use super::collect::{Cell, Collected, Collector, Custom, Entry, Role, collect};
use super::columns::{Columns, normalise};
use super::settings::{Settings, bin_length, length, whole_number};
use super::table::trim;
use crate::wording::{printable, quoted};
use crate::{InputError, Unit};

const ITEMS: [&str; 8] =
    ["items", "pieces", "parts", "cuts", "sizes", "lengths", "weights", "rows"];
const STOCKS: [&str; 3] = ["stocks", "stock", "bins"];
/// Keys that describe a job and cannot constrain it.
#[rustfmt::skip]
const REMARKS: [&str; 16] = [
    "name", "title", "id", "description", "comment", "comments", "note", "notes", "source",
    "expect", "meta", "metadata", "schema", "version", "date", "remarks",
];

pub(super) fn is_json(text: &str) -> bool {
    let mut marks = text.chars().filter(|c| !c.is_whitespace());
    matches!(
        (marks.next(), marks.next()),
        (Some('{'), None | Some('"' | '}'))
            | (Some('['), None | Some('[' | ']' | '{' | '"' | '-' | '0'..='9'))
    )
}

pub(super) fn read(text: &str, context: Context<'_>) -> Result<(Collected, Settings), InputError> {
    let values = || {
        let stream = serde_json::Deserializer::from_str(text).into_iter::<&RawValue>();
        stream.map(|value| value.map(RawValue::get).map_err(malformed))
    };
    let mut first_two = values();
    if let (Some(only), None) = (first_two.next().transpose()?, first_two.next()) {
        if only.starts_with('[') {
            return Ok((read_array(text, only, context)?, Settings::default()));
        }
        let fields = if only.starts_with('{') { fields(only)? } else { Vec::new() };
        if is_job(&fields, context) {
            return read_job(text, &fields, context);
        }
    }
    let rows = collect(context, Custom::Point, |rows| {
        let mut reader = RowReader::new(text, context);
        values().try_for_each(|value| reader.add(value?, rows))
    })?;
    Ok((rows, Settings::default()))
}

type Fields<'a> = Vec<(Cow<'a, str>, &'a str)>;

/// Whether an object is a job, and not the one row of a JSON Lines file.
fn is_job(fields: &Fields<'_>, context: Context<'_>) -> bool {
    let mut nested = fields.iter().filter(|(_, value)| value.starts_with(['[', '{'])).peekable();
    let names_rows = |key: &str| ITEMS.iter().chain(&STOCKS).any(|name| normalise(key).0 == *name);
    nested.peek().is_some()
        && (nested.any(|(key, _)| names_rows(key))
            || Columns::from_names(keys(fields), context).size.is_none())
}

fn read_job(
    text: &str,
    fields: &Fields<'_>,
    context: Context<'_>,
) -> Result<(Collected, Settings), InputError> {
    let (mut items, mut stocks, mut settings) = (None, None, Settings::default());
    let mut lines = LineCounter { text, offset: 0, line: 1 };
    let mut seen = Vec::new();
    for (key, raw) in fields.iter().filter(|(_, raw)| *raw != "null") {
        let (name, unit) = normalise(key);
        let mut read = || {
            let name = match name.as_str() {
                name if REMARKS.contains(&name) => return Ok(()),
                name if ITEMS.contains(&name) => "items",
                name if STOCKS.contains(&name) && raw.starts_with('[') => "stocks",
                "bin capacity" | "bin size" | "stock" | "stock length" => "capacity",
                "units" => "unit",
                name => name,
            };
            if seen.iter().any(|seen| seen == name) {
                return Err(InputError::new(format!("{} is given twice", quoted(name))));
            }
            seen.push(name.to_owned());
            let role = match name {
                "items" => Role::Items,
                "stocks" => Role::Stocks,
                _ => return set(&mut settings, (key, name, unit), &cell(raw)?, context),
            };
            let rows = Some(read_array(text, raw, Context { role, ..context })?);
            *(if role == Role::Items { &mut items } else { &mut stocks }) = rows;
            Ok(())
        };
        read().map_err(|error| error.at(lines.line_of(raw)))?;
    }
    if context.role == Role::Stocks {
        return Ok((stocks.unwrap_or_default(), settings));
    }
    let mut items: Collected = items.ok_or_else(|| InputError::new("the job has no `items`"))?;
    if let Some(stocks) = stocks {
        if settings.capacity.is_some() {
            return Err(InputError::new("give either `capacity` or `stocks`, not both"));
        }
        items.notes.extend(stocks.notes);
        settings.stocks = stocks.stocks;
    }
    Ok((items, settings))
}

/// Enters one of a job's single values. Any other key may be a constraint, so it is refused.
fn set(
    settings: &mut Settings,
    (key, name, unit): (&str, &str, Option<Unit>),
    value: &Cell<'_>,
    context: Context<'_>,
) -> Result<(), InputError> {
    let (text, mark) = (&value.text, context.options.decimal.filter(|_| !value.is_typed));
    let (slot, mut written) = match name {
        "capacity" => (&mut settings.capacity, bin_length(text, mark)?),
        "kerf" => (&mut settings.kerf, length(name, text, mark)?),
        "trim" => (&mut settings.trim, length(name, text, mark)?),
        "min offcut" => (&mut settings.min_offcut, length("shortest offcut", text, mark)?),
        "max items" => {
            let what = "item limit";
            settings.max_items = Some(whole_number(what, text, length(what, text, mark)?)?);
            return Ok(());
        }
        "unit" => {
            settings.unit = Unit::from_name(text);
            return Ok(());
        }
        _ => {
            let fault = format!("{} is not a setting or constraint that is supported", quoted(key));
            return Err(InputError::new(fault));
        }
    };
    written.unit = written.unit.or(unit);
    *slot = Some(written);
    Ok(())
}

fn read_array(text: &str, array: &str, context: Context<'_>) -> Result<Collected, InputError> {
    collect(context, Custom::Point, |rows| {
        let mut reader = RowReader::new(text, context);
        each_element(array, |value| reader.add(value, rows))
    })
}

/// Turns values into rows. Objects mostly repeat their keys, so the last ones are remembered.
struct RowReader<'a> {
    context: Context<'a>,
    lines: LineCounter<'a>,
    columns: Columns,
}

impl<'a> RowReader<'a> {
    fn new(text: &'a str, context: Context<'a>) -> Self {
        Self {
            context,
            lines: LineCounter { text, offset: 0, line: 1 },
            columns: Columns::default(),
        }
    }

    fn add(&mut self, value: &str, rows: &mut Collector<'_>) -> Result<(), InputError> {
        let line = self.lines.line_of(value);
        match value.as_bytes().first() {
            Some(b'{') => self.add_object(line, value, rows),
            Some(b'[') => self.add_array(line, value, rows),
            _ => cell(value).and_then(|size| rows.add(Entry::bare(line, &size))),
        }
        .map_err(|error| error.at(line))
    }

    fn add_object(
        &mut self,
        line: u32,
        value: &str,
        rows: &mut Collector<'_>,
    ) -> Result<(), InputError> {
        let fields = fields(value)?;
        if !fields.iter().map(|(key, _)| key.as_ref()).eq(&self.columns.names) {
            self.columns = Columns::from_names(keys(&fields), self.context);
            self.columns.announce(rows)?;
        }
        if self.columns.size.is_none() {
            return Err(InputError::new(
                "no key names the size: use `size`, or give `--size-column`",
            ));
        }
        let cells = fields.iter().map(|(_, value)| cell(value)).collect::<Result<Vec<_>, _>>()?;
        self.columns.add(line, &cells, rows)
    }

    fn add_array(
        &self,
        line: u32,
        value: &str,
        rows: &mut Collector<'_>,
    ) -> Result<(), InputError> {
        let (shape, numbers) = match self.context.role {
            Role::Items => ("[size, count, label]", 2),
            Role::Stocks => ("[length, cost, quantity, label]", 3),
        };
        let misshapen =
            || InputError::new(format!("expected {shape}, but found {}", quoted(value)));
        let mut cells = Vec::new();
        each_element(value, |element| {
            cells.push(cell(element)?);
            if cells.len() > numbers + 1 { Err(misshapen()) } else { Ok(()) }
        })?;
        // A number in the label's place is more likely a second dimension than a name.
        if cells.get(numbers).is_some_and(|label| label.is_typed) {
            return Err(misshapen());
        }
        rows.add(Entry {
            count: cells.get(numbers - 1),
            cost: cells.get(1).filter(|_| self.context.role == Role::Stocks),
            label: cells.get(numbers).map_or("", |label| &label.text),
            ..Entry::bare(line, cells.first().ok_or_else(misshapen)?)
        })
    }
}

/// Finds the lines of parts of `text`, which must be asked for in order.
struct LineCounter<'a> {
    text: &'a str,
    offset: usize,
    line: u32,
}

impl LineCounter<'_> {
    fn line_of(&mut self, part: &str) -> u32 {
        let offset = part.as_ptr().addr() - self.text.as_ptr().addr();
        self.line +=
            memchr::memchr_iter(b'\n', &self.text.as_bytes()[self.offset..offset]).count() as u32;
        self.offset = offset;
        self.line
    }
}

fn cell(raw: &str) -> Result<Cell<'_>, InputError> {
    Ok(match raw.as_bytes().first() {
        Some(b'"') => match serde_json::from_str(raw).map_err(unexpected)? {
            Text(Cow::Borrowed(text)) => Cell::text(trim(text)),
            Text(Cow::Owned(text)) => Cell::text(trim(&text).to_owned()),
        },
        _ if raw == "null" => Cell::default(),
        _ => Cell { text: raw.into(), is_typed: true },
    })
}

fn keys(fields: &Fields<'_>) -> Vec<String> {
    fields.iter().map(|(key, _)| key.to_string()).collect()
}

/// A string that is borrowed unless it has escapes.
#[derive(Deserialize)]
struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

/// The keys and values of an object, in order and with any repeats.
fn fields(object: &str) -> Result<Fields<'_>, InputError> {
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
fn each_element<'a>(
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
fn malformed(error: serde_json::Error) -> InputError {
    let (line, column) = (error.line() as u32, error.column());
    InputError::new(format!("not valid JSON at column {column}: {}", unexpected(error))).at(line)
}

/// An error in a part of the text, whose position would mislead.
fn unexpected(error: serde_json::Error) -> InputError {
    let text = error.to_string();
    let text = text.rsplit_once(" at line ").map_or(text.as_str(), |(text, _)| text);
    InputError::new(printable(&text.chars().take(200).collect::<String>()))
}
