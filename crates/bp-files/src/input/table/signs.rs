//! The signs by which a row is something other than a part.

use bp_job::number::{DecimalMark, parse};
use bp_job::wording::quoted;

use crate::input::Assumption;
use crate::input::cell::Cell;
use crate::input::dialect::line::is_part;
use crate::input::meaning::{Sense, Senses, words};
use crate::input::remarks::{Remarks, Skip};

/// The text of a row that is a heading: one cell of words, or a name with a colon and its value.
pub(super) fn heading(cells: &[Cell<'_>]) -> Option<String> {
    let mut filled = cells.iter().filter(|cell| !cell.is_empty());
    match (filled.next()?, filled.next(), filled.next()) {
        (only, None, _) if !only.is_numeric() => Some(only.text.to_string()),
        (name, Some(value), None) if name.text.ends_with(':') && !value.is_numeric() => {
            Some(format!("{} {}", name.text, value.text))
        }
        _ => None,
    }
}

/// Records that the row of `cells` is left out. A title that reads like a part gets a warning.
pub(super) fn skip(reason: Skip, text: &str, line: u32, cells: &[Cell<'_>], remarks: &mut Remarks) {
    remarks.skip(reason, text, line);
    let whole = || cells.iter().map(|cell| &*cell.text).collect::<Vec<_>>().join(" ");
    if reason == Skip::NoPart && !text.starts_with('#') && is_part(&whole()) {
        let warning =
            format!("line {line}: skipped {}, although it reads like a part", quoted(text));
        remarks.assume(Assumption::Headings, warning);
    }
}

/// `cells`, with `heading` at `place`.
pub(super) fn with_heading<'a>(cells: &[Cell<'a>], place: usize, heading: &str) -> Vec<Cell<'a>> {
    let mut cells = cells.to_vec();
    cells.resize(place, Cell::default());
    cells.push(Cell::text(heading.to_owned()));
    cells
}

/// Whether `text` starts or ends with a word for a total, as in `Total IPE 200` or `Grand total`.
pub(super) fn is_total(text: &str) -> bool {
    let words = words(text);
    [words.first(), words.last()]
        .into_iter()
        .flatten()
        .any(|word| Senses::of_word(word).has(Sense::Total))
}

/// Whether `text` can only be a total, whatever numbers follow it.
#[inline]
pub(super) fn is_plain_total(text: &str) -> bool {
    const WORDS: [&str; 6] = ["total", "totals", "subtotal", "grand total", "summe", "gesamt"];
    text.starts_with(['t', 'T', 's', 'S', 'g', 'G', '*'])
        && WORDS.iter().any(|word| text.trim_matches([':', '*']).eq_ignore_ascii_case(word))
}

pub(super) fn is_hardware(text: &str) -> bool {
    let senses = Senses::of(text);
    senses.has(Sense::Hardware) && !senses.has(Sense::Member)
}

/// As in the `---` or `:--:` under the header of a table in plain text.
pub(super) fn is_rule(cells: &[Cell<'_>]) -> bool {
    let is_line = |text: &str| text.len() > 2 && text.bytes().all(|b| b"-=:+ ".contains(&b));
    cells.iter().all(|cell| cell.is_empty() || is_line(&cell.text))
}

pub(super) fn is_zero(cell: &Cell<'_>) -> bool {
    parse::read(&cell.text, Some(DecimalMark::Point)).is_ok_and(|written| written.value.is_zero())
}

pub(super) fn is_number_alone(cells: &[Cell<'_>]) -> bool {
    parse::whole(first(cells)).is_some()
        && cells.iter().filter(|cell| !cell.is_empty()).count() == 1
}

pub(super) fn first<'c>(cells: &'c [Cell<'_>]) -> &'c str {
    cells.iter().find(|cell| !cell.is_empty()).map_or("", |cell| &cell.text)
}
