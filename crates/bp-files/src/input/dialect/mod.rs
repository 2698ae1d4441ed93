//! Texts that are neither tables nor JSON. Most are rewritten as a table, and read as one.

pub(super) mod keyed;
mod kiss;
pub(super) mod line;
mod listings;
mod typed;

use bp_job::InputError;

use super::Delimiter;
use super::cell::{Cell, trim};
use super::collect::Collected;
use super::context::{Context, Role};
use super::settings::Settings;
use super::table::{Grid, Row};

/// The lines that a format is recognised by.
const SAMPLE: usize = 100;

/// `None` if `text` is in none of these formats.
pub(super) fn read(
    text: &str,
    context: Context<'_>,
) -> Result<Option<(Collected, Settings)>, InputError> {
    let alone = |rows| Some((rows, Settings::default()));
    if listings::is_markup(text) {
        return listings::read_junit(text, context).map(alone);
    } else if context.role == Role::Stocks || context.options.delimiter.is_some() {
        return Ok(None);
    }
    listings::refuse_settings(text)?;
    for delimiter in [Delimiter::Comma, Delimiter::Semicolon, Delimiter::Tab] {
        if let Some(job) = keyed::read(Grid::Text(text, delimiter), context)? {
            return Ok(Some(job));
        }
    }
    for read in [kiss::read, listings::read_du, listings::read_log, typed::read] {
        if let Some(rows) = read(text, context)? {
            return Ok(alone(rows));
        }
    }
    Ok(None)
}

/// The lines that are not empty, each with its number.
fn lines(text: &str) -> impl Iterator<Item = (u32, &str)> + Clone {
    (1..).zip(text.lines().map(trim)).filter(|(_, line)| !line.is_empty())
}

/// The start of a table with these `names`.
fn header<'a>(names: &[&'a str]) -> Vec<Row<'a>> {
    vec![(0, names.iter().map(|&name| Cell::text(name)).collect())]
}
