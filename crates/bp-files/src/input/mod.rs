//! Reading a job from the files that people have.
//!
//! The format is recognised from the content: a table (CSV, TSV, a workbook or a bare list), JSON
//! or JSON Lines, BPPLIB, OR-Library or VPSolver. What is left out is listed in [`Problem::notes`].
//! Where another reading may be meant, [`Problem::warnings`] says so; where either would be a
//! guess, it is an error. Both name the option which settles it.

mod assemble;
mod benchmark;
mod cell;
mod collect;
mod constraints;
mod context;
mod decode;
mod groups;
mod json;
mod meaning;
mod options;
mod reading;
mod remarks;
mod settings;
mod spelling;
mod table;
mod values;
mod vpsolver;
mod workbook;

pub use bp_job::number::DecimalMark;
pub use options::{Delimiter, InputFormat, ReadOptions};

use std::io::Read;
use std::path::Path;

use bp_job::wording::quoted;
use bp_job::{InputError, Problem, Setting, Stock, Unit, message};

use collect::Collected;
use context::{Context, Form, Role};
use decode::decode;
use remarks::Remarks;
use settings::Settings;

/// Reads the job in the file at `path`.
///
/// # Errors
/// The file cannot be read, is not valid, is ambiguous or is beyond the [`limits`](bp_job::limits).
pub fn read_file(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Problem, InputError> {
    let path = path.as_ref();
    read_job(|| decode::load_file(path), &path.display().to_string(), options)
}

/// Reads a job from `source`. `name` stands for it in messages.
///
/// # Errors
/// As for [`read_file`].
pub fn read(source: impl Read, name: &str, options: &ReadOptions) -> Result<Problem, InputError> {
    read_job(|| decode::load(source, 0), name, options)
}

/// Whether the stock `table` gives the lengths, quantities and costs of `stocks`, which are in `unit`.
pub(crate) fn reads_back<'a>(
    table: &[u8],
    unit: Option<Unit>,
    stocks: impl Iterator<Item = &'a Stock>,
) -> bool {
    parse(table.to_vec(), Context::for_stock(&ReadOptions::default())).is_ok_and(|(rows, _)| {
        let read = rows.stocks.iter().filter(|row| row.cost_per.is_none());
        read.map(|row| (row.length.value_in(unit), row.quantity, row.cost))
            .eq(stocks.map(|stock| (stock.length, stock.quantity, Some(stock.cost))))
    })
}

fn read_job(
    load: impl FnOnce() -> Result<Vec<u8>, InputError>,
    name: &str,
    options: &ReadOptions,
) -> Result<Problem, InputError> {
    let mut given = Settings::from_options(options)?;
    let unit = options.unit.as_deref().map(|name| {
        Unit::from_suffix(name)
            .ok_or_else(|| InputError::new(format!("there is no unit {}", quoted(name))))
    });
    let unit = unit.transpose()?;
    let mut remarks = Remarks::default();
    if let Some(path) = &options.stock_file {
        let name = path.display().to_string();
        let stock = read_stock(path, options).map_err(|error| error.in_file(Some(&name)))?;
        remarks.append(&format!("{name}: "), stock.remarks);
        given.stocks.extend(stock.stocks);
    }
    let (longest, stocks) = (given.longest(), &given.stocks);
    let context = Context { options, role: Role::Items, form: Form::Table, longest, stocks, unit };
    let parsed = load().and_then(|bytes| parse(bytes, context));
    let job =
        parsed.and_then(|(rows, found)| assemble::assemble(&given.or(found), rows, name, remarks));
    job.map_err(|error| error.in_file(Some(name)))
}

fn read_stock(path: &Path, options: &ReadOptions) -> Result<Collected, InputError> {
    let (rows, _) = parse(decode::load_file(path)?, Context::for_stock(&options.for_stock()))?;
    if rows.stocks.is_empty() { Err(InputError::new("there is no stock")) } else { Ok(rows) }
}

fn parse(bytes: Vec<u8>, context: Context<'_>) -> Result<(Collected, Settings), InputError> {
    let options = context.options;
    if decode::is_workbook(&bytes) {
        return workbook::read(&bytes, context);
    }
    let mut decoded = decode(bytes, options.encoding.as_deref())?;
    remove_wrapping(&mut decoded.text);
    let text = decoded.text.as_str();
    if text.trim_start().is_empty() {
        // A list of sizes, or of JSON Lines, has nothing else when a data set is empty.
        let empty = context.knows_bins().then(Default::default);
        return empty.ok_or_else(|| InputError::new("the file is empty"));
    }
    let format = match options.format {
        Some(format) => format,
        None if json::is_json(text) => InputFormat::Json,
        None if context.role == Role::Stocks || options.describes_table() => InputFormat::Table,
        None => benchmark::recognise(text, context)?.unwrap_or(InputFormat::Table),
    };
    if options.instance.is_some() && format != InputFormat::OrLibrary {
        return Err(InputError::new(message!(
            "it has no instances or sheets for {} to choose from",
            Setting::Instance
        )));
    }
    let (mut rows, settings) = match format {
        InputFormat::Table => (table::read_text(text, context)?, Settings::default()),
        InputFormat::Json => json::read(text, context)?,
        InputFormat::Bpplib => benchmark::read_bpplib(text, context)?,
        InputFormat::OrLibrary => benchmark::read_or_library(text, context)?,
        InputFormat::Makespan => benchmark::read_makespan(text, context)?,
        InputFormat::Vbp => vpsolver::read(text, context)?,
    };
    if let Some(note) = decoded.note {
        rows.remarks.note(note);
    }
    let has_columns = rows.columns.is_some() || rows.items.is_empty();
    if let Some(wanted) = options.group_by.as_deref().filter(|&name| name != "none" && !has_columns)
    {
        return Err(meaning::no_column(wanted, &[]));
    }
    Ok((rows, settings))
}

/// Empties the lines of a Markdown fence around the text, and of `//` comments above it.
fn remove_wrapping(text: &mut String) {
    let is_wrapping = |line: &&str| line.starts_with("```") || line.starts_with("//");
    let head = text.split_inclusive('\n').take_while(is_wrapping);
    let (lines, length) =
        head.fold((0, 0), |(lines, length), line| (lines + 1, length + line.len()));
    if lines > 0 {
        text.replace_range(..length, &"\n".repeat(lines));
        text.truncate(text.trim_end().trim_end_matches("\n```").len());
    }
}
