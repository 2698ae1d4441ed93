//! Recognising what separates the columns.
//!
//! A header settles it. Without one, the delimiter is that which finds a number in the most rows.
//! Commas and spaces also occur inside numbers, and where both readings fit, the user must choose.

use bp_job::number::parse::{is_first_group, whole};
use bp_job::wording::quoted;
use bp_job::{InputError, Setting, message};

use super::Grid;
use super::header::{Sample, named_header};
use crate::input::cell::Cell;
use crate::input::context::Context;
use crate::input::{DecimalMark, Delimiter};
use Delimiter::{Comma, Pipe, Semicolon, Space, Tab, Tilde};

pub(super) fn recognise(text: &str, context: Context<'_>) -> Result<Delimiter, InputError> {
    let samples = [Delimiter::None, Tab, Semicolon, Pipe, Tilde, Comma, Space]
        .map(|delimiter| (delimiter, Sample::of(Grid::Text(text, delimiter))));
    let headers = samples.iter().filter_map(|(delimiter, sample)| {
        let (_, columns) = named_header(sample, context)?;
        // Spaces are common inside a single name, such as `sequence length`.
        let is_split =
            if *delimiter == Space { columns.roles() > 1 } else { columns.names.len() > 1 };
        let rank = (columns.roles(), is_split && *delimiter != Space);
        (is_split || *delimiter == Delimiter::None).then_some((rank, *delimiter))
    });
    if let Some((_, delimiter)) =
        headers.rev().max_by_key(|&((roles, is_hard), _)| (is_hard, roles))
    {
        return Ok(delimiter);
    }

    let has_decimal_commas = context.options.decimal == Some(DecimalMark::Comma);
    // Without a header, a tilde marks a rounded number.
    let candidates = samples
        .iter()
        .filter(|entry| entry.0 != Tilde && (entry.0 != Comma || !has_decimal_commas));
    let rows = |sample: &Sample<'_>| sample.data().count();
    // A title with a year in it must not make a list a table of words.
    let score = |(delimiter, sample): &&(Delimiter, Sample<'_>)| {
        let split = sample.data().filter(|(_, cells)| cells.len() > 1).count();
        let is_rare = *delimiter != Delimiter::None && split * 2 < rows(sample);
        if is_rare { 0 } else { rows(sample) }
    };
    let best = candidates.rev().max_by_key(score).map_or(Delimiter::None, |entry| entry.0);
    if best != Delimiter::None {
        return Ok(best);
    }
    let [(_, lines), .., (_, commas), (_, spaces)] = &samples;
    if !has_decimal_commas && splits(lines, commas, Comma, context)? {
        return Ok(Comma);
    }
    Ok(if splits(lines, spaces, Space, context)? { Space } else { Delimiter::None })
}

/// Whether lines that each read as one number, such as `500,4` or `120 400`, are really several.
fn splits(
    lines: &Sample<'_>,
    split: &Sample<'_>,
    delimiter: Delimiter,
    context: Context<'_>,
) -> Result<bool, InputError> {
    let text = |line: u32| lines.data().find(|row| row.0 == line).map(|row| &row.1[0].text);
    let rows: Vec<_> = split.data().filter(|row| text(row.0).is_some()).collect();
    let pairs: Vec<_> = rows.iter().filter(|(_, cells)| cells.len() > 1).collect();
    let Some((line, first)) = pairs.first() else { return Ok(false) };
    if rows.len() == 1 && first.len() > 2 {
        return Ok(true);
    }
    let is_count = |cell: &Cell<'_>| whole(&cell.text).is_some_and(|n| n.to_string() == cell.text);
    if !pairs.iter().all(|(_, cells)| cells.len() == 2 && is_count(&cells[1])) {
        return Ok(false);
    }
    let groups = pairs.iter().all(|row| is_first_group(&row.1[0].text) && row.1[1].text.len() == 3);
    let advice = match (delimiter, pairs.len() == rows.len(), groups) {
        (_, true, false) => return Ok(true),
        (_, false, true) => return Ok(false),
        (Comma, true, true) if context.options.decimal.is_some() => return Ok(false),
        (Comma, true, true) => {
            message!(
                "{} reads a size and a count, {} thousands, and {} decimals",
                Setting::Delimiter.with("comma"),
                Setting::Decimal.with("point"),
                Setting::Decimal.with("comma")
            )
        }
        (Comma, false, false) => {
            message!(
                "{} reads decimals; for sizes and counts, every row needs its count",
                Setting::Decimal.with("comma")
            )
        }
        _ => message!(
            "{} reads a size and a count, and {} thousands",
            Setting::Delimiter.with("space"),
            Setting::Delimiter.with("none")
        ),
    };
    let shown = quoted(text(*line).map_or("", |text| text));
    Err(InputError::new(message!("{shown} is ambiguous: {}", advice)).at(*line))
}
