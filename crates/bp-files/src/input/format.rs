//! From the bytes of a file to the reader of its format.

use bp_job::{InputError, Setting, message};

use super::collect::Collected;
use super::context::{Context, Role};
use super::decode::{self, decode};
use super::settings::Settings;
use super::{InputFormat, benchmark, dialect, json, notation, table, vpsolver, workbook};

pub(super) fn parse(
    bytes: Vec<u8>,
    context: Context<'_>,
) -> Result<(Collected, Settings), InputError> {
    let options = context.options;
    if decode::is_workbook(&bytes) {
        context.found_format("workbook");
        return workbook::read(&bytes, context);
    }
    let mut decoded = decode(bytes, options.encoding.as_deref())?;
    remove_wrapping(&mut decoded.text);
    let spelt =
        options.has_dashed_feet().then(|| notation::without_dashes(&decoded.text)).flatten();
    let text = spelt.as_deref().unwrap_or(&decoded.text);
    if text.trim_start().is_empty() {
        // A list of sizes, or of JSON Lines, has nothing else when a data set is empty.
        let empty = context.knows_bins().then(Default::default);
        return empty.ok_or_else(|| InputError::new("the file is empty"));
    }
    if options.format.is_none()
        && !json::is_json(text)
        && let Some((mut rows, settings)) = dialect::read(text, context)?
    {
        decoded.note.into_iter().for_each(|note| rows.remarks.note(note));
        return Ok((rows, settings));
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
    context.found_format(match format {
        InputFormat::Table => "table",
        InputFormat::Json => "JSON",
        InputFormat::Bpplib => "BPPLIB",
        InputFormat::OrLibrary => "OR-Library",
        InputFormat::Makespan => "makespan instance",
        InputFormat::Vbp => "VPSolver",
    });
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
        return Err(context.no_column(wanted, &[]));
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
