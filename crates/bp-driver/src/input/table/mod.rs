//! Tables, as text or as the sheet of a workbook.

mod delimiter;
mod layout;
mod split;

pub(super) use split::trim;

use super::collect::{Cell, Collected, Collector, Custom, Entry, collect};
use super::{Context, DecimalMark, Delimiter};
use crate::InputError;
use crate::wording::quoted;
use layout::{Layout, Sample};
use split::Splitter;

/// Where the rows come from.
#[derive(Clone, Copy)]
pub(super) enum Grid<'a> {
    Text(&'a str, Delimiter),
    /// Cells by row from 1 and by column from 0, in reading order.
    Sheet(&'a [(u32, u32, Cell<'a>)]),
}

pub(super) fn read_text(text: &str, context: Context<'_>) -> Result<Collected, InputError> {
    let delimiter = match context.options.delimiter {
        Some(delimiter) => delimiter,
        None => delimiter::recognise(text, context)?,
    };
    read(Grid::Text(text, delimiter), context)
}

pub(super) fn read(grid: Grid<'_>, context: Context<'_>) -> Result<Collected, InputError> {
    let layout = Layout::find(&Sample::of(grid), context)?;
    let custom = match grid {
        Grid::Text(_, Delimiter::Comma) => Custom::Point,
        Grid::Text(_, Delimiter::Semicolon) => Custom::Likely(DecimalMark::Comma),
        _ => Custom::Likely(DecimalMark::Point),
    };
    collect(context, custom, |rows| {
        layout.notes.iter().for_each(|note| rows.note(note.clone()));
        layout.columns.announce(rows).map_err(|error| error.at(layout.header_line))?;
        grid.each_row(|line, cells| add_row(&layout, line, cells, rows).map(|()| true))
    })
}

/// Whether the grid has a header that names a column of sizes.
pub(super) fn has_header(grid: Grid<'_>, context: Context<'_>) -> bool {
    layout::named_header(&Sample::of(grid), context).is_some()
}

impl<'a> Grid<'a> {
    /// Calls `visit` with each row that is not empty, for as long as it returns true.
    fn each_row(
        self,
        mut visit: impl FnMut(u32, &[Cell<'a>]) -> Result<bool, InputError>,
    ) -> Result<(), InputError> {
        let mut cells = Vec::new();
        match self {
            Self::Text(text, delimiter) => {
                let mut splitter = Splitter::new(text, delimiter);
                while let Some(line) = splitter.next_row(&mut cells)? {
                    if !cells.iter().all(Cell::is_empty) && !visit(line, &cells)? {
                        break;
                    }
                }
            }
            Self::Sheet(all) => {
                for row in all.chunk_by(|a, b| a.0 == b.0) {
                    cells.clear();
                    for (_, column, cell) in row {
                        cells.resize(*column as usize, Cell::default());
                        cells.push(Cell { text: cell.text.as_ref().into(), ..*cell });
                    }
                    if !visit(row[0].0, &cells)? {
                        break;
                    }
                }
            }
        }
        Ok(())
    }
}

#[inline]
fn add_row(
    layout: &Layout,
    line: u32,
    cells: &[Cell<'_>],
    rows: &mut Collector<'_>,
) -> Result<(), InputError> {
    let columns = &layout.columns;
    if line < layout.first_line {
        return Ok(());
    }
    if layout.is_list {
        let mut sizes = cells.iter().filter(|cell| !cell.is_empty());
        return sizes.try_for_each(|size| rows.add(Entry::bare(line, size)));
    }
    let text = |place: Option<usize>| place.and_then(|at| cells.get(at)).map_or("", |c| &c.text);
    let first = cells.iter().find(|cell| !cell.is_empty()).map_or("", |cell| &cell.text);
    if is_total(first) || is_total(text(columns.label)) {
        rows.note(format!("skipped the total on line {line}"));
        return Ok(());
    }
    if !text(columns.size).starts_with(|c: char| c.is_ascii_digit()) {
        if cells.iter().all(|cell| cell.is_empty() || is_rule(&cell.text)) {
            return Ok(());
        }
        let is_header = cells.iter().map(|cell| cell.text.as_ref()).eq(&columns.names);
        let is_comment = first.starts_with('#')
            && (text(columns.size) == first || cells.len() == 1 || layout.width > cells.len());
        // In a table with counts, a row of words alone asks for nothing.
        let is_remark = columns.count.is_some()
            && text(columns.count).is_empty()
            && cells.iter().filter(|cell| !cell.is_empty()).count() == 1
            && (text(columns.size).is_empty() || first.split(' ').count() > 2);
        if is_header || is_remark || (is_comment && !is_spreadsheet_error(first)) {
            rows.note(format!("skipped {} on line {line}", quoted(first)));
            return Ok(());
        }
    }
    if let Some(extra) = cells.iter().skip(layout.width).find(|cell| !cell.is_empty()) {
        let advice = format!(
            "{} is beyond the last column: a cell that holds the delimiter needs quotes",
            quoted(&extra.text)
        );
        return Err(InputError::new(advice).at(line));
    }
    columns.add(line, cells, rows)
}

#[inline]
fn is_total(text: &str) -> bool {
    const WORDS: [&str; 6] = ["total", "totals", "subtotal", "grand total", "summe", "gesamt"];
    text.starts_with(['t', 'T', 's', 'S', 'g', 'G'])
        && WORDS.iter().any(|word| text.trim_end_matches(':').eq_ignore_ascii_case(word))
}

/// As in the `---` or `:--:` under the header of a table in plain text.
fn is_rule(text: &str) -> bool {
    text.len() > 2 && text.bytes().all(|b| b"-=:+ ".contains(&b))
}

/// As in `#REF!`, `#N/A` or `####`, which stand where a size should.
fn is_spreadsheet_error(text: &str) -> bool {
    text.len() > 2 && !text.contains(|c: char| c.is_lowercase() || c == ' ')
}
