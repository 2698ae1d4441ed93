//! Finding the header among the first rows of a table.

use bp_job::{InputError, Unit};

use super::Grid;
use crate::input::ReadOptions;
use crate::input::cell::Cell;
use crate::input::context::Context;
use crate::input::meaning::{Header, Sense, Senses, place};

/// As many columns as a spreadsheet has.
pub(super) const WIDEST: usize = 16_384;

/// The first rows that are not empty, with their lines.
pub(super) struct Sample<'a> {
    pub rows: Vec<(u32, Vec<Cell<'a>>)>,
    /// What stopped the sampling early.
    pub fault: Option<InputError>,
}

impl<'a> Sample<'a> {
    const ROWS: usize = 100;
    const CELLS: usize = 100_000;

    pub fn of(grid: Grid<'a>) -> Self {
        let (mut rows, mut total) = (Vec::new(), 0);
        let end = grid.each_row(|line, cells| {
            total += cells.len();
            rows.push((line, cells.to_vec()));
            Ok(rows.len() < Self::ROWS && (total < Self::CELLS || rows.len() < 2))
        });
        Self { rows, fault: end.err() }
    }

    /// The rows that hold a number.
    pub fn data(&self) -> impl Iterator<Item = &(u32, Vec<Cell<'a>>)> {
        self.rows.iter().filter(|(_, cells)| has_number(cells))
    }
}

/// The row that names a column of sizes and the most others, with its place in the sample.
pub(super) fn named_header(sample: &Sample<'_>, context: Context<'_>) -> Option<(usize, Header)> {
    // Any row has a second column, so a number does not show which is the header.
    if context.options.size_column.as_deref().is_some_and(|name| place(name, &[]).is_some()) {
        let options = ReadOptions { size_column: None, ..context.options.clone() };
        let (at, header) = named_header(sample, Context { options: &options, ..context })?;
        let is_first = !sample.rows[..at]
            .iter()
            .any(|row| has_number(&row.1) && row.1.len() == header.names.len());
        return is_first.then(|| (at, Header::new(header.names, context)));
    }
    let candidates = sample.rows.iter().enumerate().filter_map(|(at, (_, cells))| {
        let numbers = cells.iter().filter(|cell| cell.is_numeric()).count();
        if numbers * 2 >= cells.len() || cells.len() > WIDEST {
            return None;
        }
        let columns = Header::new(names(cells), context);
        let (size, below) = (columns.size?, &sample.rows[at + 1..]);
        let has_numbers =
            |at: usize| below.iter().any(|row| row.1.get(at).is_some_and(Cell::is_numeric));
        let has_sizes =
            has_numbers(size) || (numbers == 0 && columns.size_claims(context).any(has_numbers));
        // A row of data may well have a label such as `width`, but hardly two such names.
        let is_header = match columns.roles() {
            1 => numbers == 0 && (has_sizes || sample.rows.len() == 1),
            _ => has_sizes || (numbers == 0 && below.iter().all(|row| row.1.len() > size)),
        };
        is_header.then_some((at, columns))
    });
    candidates.min_by_key(|(at, columns)| (std::cmp::Reverse(columns.roles()), *at))
}

/// Whether `cells` are the second row of `header`: its units, or the names under a shared one.
pub(super) fn continues_header(cells: &[Cell<'_>], header: &Header) -> bool {
    let is_unit =
        |cell: &Cell<'_>| Unit::from_name(cell.text.trim_matches(['(', ')', '[', ']'])).is_some();
    let is_filler = |cell: &Cell<'_>| is_unit(cell) || matches!(&*cell.text, "" | "-" | "pcs");
    let size = Cell::at(cells, header.size.unwrap_or_default());
    let is_qualified = Senses::of(&size.text).any(&[
        Sense::Cut,
        Sense::Finished,
        Sense::Per,
        Sense::Total,
        Sense::Length,
    ]);
    let is_split = cells.iter().filter(|cell| !cell.is_empty()).count() > 1
        && is_qualified
        && !size.text.contains(' ');
    let is_repeat = cells.iter().map(|cell| cell.text.as_ref()).eq(&header.names);
    !has_number(cells)
        && !is_repeat
        && (is_unit(size)
            || is_split
            || cells.iter().all(is_filler)
            || cells.iter().any(|cell| cell.is_merged))
}

/// The names of a header of two rows. One above holds for the columns after it that have none.
pub(super) fn joined_names(above: &[String], below: &[Cell<'_>]) -> Vec<String> {
    let mut shared = "";
    let join = |at: usize| {
        let (own, cell) = (above.get(at).map_or("", String::as_str), Cell::at(below, at));
        let is_alone = cell.is_blank() || cell.is_merged;
        if is_alone || !own.is_empty() {
            shared = if is_alone { "" } else { own };
        }
        match cell.text.trim_matches(['(', ')', '[', ']']) {
            _ if is_alone => own.to_owned(),
            unit if Unit::from_name(unit).is_some() || unit.len() < cell.text.len() => {
                format!("{shared} ({unit})")
            }
            name => format!("{shared} {name}").trim_start().to_owned(),
        }
    };
    (0..above.len().max(below.len())).map(join).collect()
}

pub(super) fn has_number(cells: &[Cell<'_>]) -> bool {
    let is_comment =
        cells.first().is_some_and(|cell| cell.text == "#" || cell.text.starts_with("# "));
    !is_comment && cells.iter().any(Cell::is_numeric)
}

pub(super) fn names(cells: &[Cell<'_>]) -> Vec<String> {
    cells.iter().map(|cell| cell.text.to_string()).collect()
}
