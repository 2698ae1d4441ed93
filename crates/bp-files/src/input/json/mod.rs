//! JSON and JSON Lines.
//!
//! Values are kept as the text that was written, so that decimals stay exact and each row knows
//! its line. A row is a size, an array `[size, count, label]`, or an object with a header's names.

mod rows;
mod syntax;

use bp_job::wording::quoted;
use bp_job::{InputError, Unit};
use serde_json::value::RawValue;

use super::cell::Cell;
use super::collect::Collected;
use super::context::{Context, Form, Role};
use super::meaning::{Header, Name, Sense, place};
use super::notation::switch_state;
use super::settings::Settings;
use super::values::{bin_length, length, whole_number};
use syntax::{Fields, LineCounter, cell, each_element, fields, keys, malformed};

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
    let context = Context { form: Form::JsonRows, ..context };
    let mut first_two = values(text);
    if let (Some(only), None) = (first_two.next().transpose()?, first_two.next()) {
        let fields = if only.starts_with('{') { fields(only)? } else { Vec::new() };
        if only.starts_with('[') || (only.starts_with('{') && is_map(&fields, context)) {
            return Ok((read_rows(text, only, context)?, Settings::default()));
        } else if is_job(&fields, context) {
            return read_job(text, &fields, Context { form: Form::Records, ..context });
        }
    }
    Ok((read_lines(text, context)?, Settings::default()))
}

fn values(text: &str) -> impl Iterator<Item = Result<&str, InputError>> {
    let stream = serde_json::Deserializer::from_str(text).into_iter::<&RawValue>();
    stream.map(|value| value.map(RawValue::get).map_err(malformed))
}

/// Reads values that follow one another.
fn read_lines(text: &str, context: Context<'_>) -> Result<Collected, InputError> {
    rows::read(text, context, |visit| values(text).try_for_each(|value| visit(value?)))
}

/// Whether an object is a map from names to sizes, and neither a job nor a row.
fn is_map(fields: &Fields<'_>, context: Context<'_>) -> bool {
    /// The keys that make an object a row. Any other word for a size may well be a name.
    const SIZES: [&str; 9] =
        ["size", "length", "len", "x", "tokens", "width", "weight", "duration", "bytes"];
    /// No row of numbers alone has more keys.
    const WIDEST_ROW: usize = 50;
    let is_size = |raw: &str| cell(raw).is_ok_and(|cell| cell.is_numeric());
    let is_row = || match context.options.size_column.as_deref() {
        Some(wanted) => place(wanted, &keys(fields)).is_some(),
        // A program's own keys are single words, and the names of its tests or files are not.
        None if fields.iter().any(|(key, _)| {
            key.contains("::") || key.contains('/') || key.starts_with("test_")
        }) =>
        {
            false
        }
        None => {
            let header = Header::new(keys(fields), context);
            let size = header.size.map(|at| Name::new(&fields[at].0).key);
            size.is_some_and(|key| {
                SIZES.contains(&key.as_str())
                    || header.roles() > 1
                    || fields.iter().any(|(key, _)| Name::new(key).senses == Sense::Index.into())
                    || fields.len() == 1
            })
        }
    };
    let has_settings = fields.iter().any(|(key, _)| {
        key == "capacity" || ITEMS.contains(&key.as_ref()) && fields.len() <= WIDEST_ROW
    });
    let are_rows = fields.iter().all(|(_, raw)| raw.starts_with('{')) && !has_settings;
    context.role == Role::Items
        && (are_rows
            || (fields.iter().all(|(_, raw)| is_size(raw))
                && (fields.len() > WIDEST_ROW || !(has_settings || is_row()))))
}

/// Whether an object is a job, and not the one row of a JSON Lines file.
fn is_job(fields: &Fields<'_>, context: Context<'_>) -> bool {
    let mut nested = fields.iter().filter(|(_, value)| value.starts_with(['[', '{'])).peekable();
    let names_rows =
        |key: &str| ITEMS.iter().chain(&STOCKS).any(|name| Name::new(key).key == *name);
    nested.peek().is_some()
        && (nested.any(|(key, _)| names_rows(key))
            || Header::new(keys(fields), context).size.is_none())
}

fn read_job(
    text: &str,
    fields: &Fields<'_>,
    context: Context<'_>,
) -> Result<(Collected, Settings), InputError> {
    let (mut items, mut stocks, mut settings) = (None, None, Settings::default());
    let (mut lines, mut seen, mut options) =
        (LineCounter::new(text), Vec::new(), context.options.clone());
    for (key, raw) in fields.iter().filter(|(_, raw)| *raw != "null") {
        let (Name { key: name, unit, .. }, line) = (Name::new(key), lines.line_of(raw));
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
            match name {
                "items" => items = Some((*raw, line)),
                "stocks" => {
                    stocks = Some(read_rows(text, raw, context.for_stock(&options.for_stock()))?)
                }
                "group by" => options.group_by = options.group_by.take().or(Some(names(raw)?)),
                _ => set(&mut settings, (key, name, unit), &cell(raw)?, context)?,
            }
            Ok(())
        };
        read().map_err(|error| error.at(line))?;
    }
    let stocks = stocks.unwrap_or_default();
    if context.role == Role::Stocks {
        return Ok((stocks, settings));
    }
    let (items, line) = items.ok_or_else(|| InputError::new("the job has no `items`"))?;
    if settings.capacity.is_some() && seen.iter().any(|name| name == "stocks") {
        return Err(InputError::new("give either `capacity` or `stocks`, not both"));
    }
    settings.stocks = stocks.stocks;
    if !context.knows_bins() {
        options.bins = settings.bins;
    }
    let own = Context { longest: settings.longest(), stocks: &settings.stocks, ..context };
    let context =
        Context { options: &options, ..if context.longest.is_some() { context } else { own } };
    let mut items = read_rows(text, items, context).map_err(|error| error.at(line))?;
    items.remarks.append_stock("", stocks.remarks);
    Ok((items, settings))
}

/// A name or a list of names, as `--group-by` takes them.
fn names(raw: &str) -> Result<String, InputError> {
    if !raw.starts_with('[') {
        return Ok(cell(raw)?.text.into_owned());
    }
    let mut names = Vec::new();
    each_element(raw, |name| cell(name).map(|name| names.push(name.text)))?;
    Ok(if names.is_empty() { "none".into() } else { names.join(",") })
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
        "end trim" => (&mut settings.end_trim, length(name, text, mark)?),
        "min offcut" => (&mut settings.min_offcut, length("shortest offcut", text, mark)?),
        "max items" | "bins" | "bins multiple" => {
            let (slot, what) = match name {
                "max items" => (&mut settings.max_items, "item limit"),
                "bins" => (&mut settings.bins, "number of bins"),
                _ => (&mut settings.bins_multiple, "multiple of bins"),
            };
            *slot = Some(whole_number(what, text, length(what, text, mark)?)?);
            return Ok(());
        }
        "equal counts" => {
            let fault = || InputError::new(format!("{} is neither true nor false", quoted(key)));
            settings.equal_counts = switch_state(text).ok_or_else(fault)?;
            return Ok(());
        }
        "unit" => {
            settings.unit = Unit::from_name(text).or(Unit::of_time(text));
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

/// Reads an array of rows, or a map from names to sizes.
fn read_rows(text: &str, rows: &str, context: Context<'_>) -> Result<Collected, InputError> {
    if rows.starts_with('{') && context.role == Role::Items {
        return rows::read_map(text, &fields(rows)?, context);
    }
    rows::read(text, context, |visit| each_element(rows, visit))
}
