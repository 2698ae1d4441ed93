//! Finding the header and the columns in the first rows of a table.

use super::Grid;
use crate::input::Context;
use crate::input::collect::{Cell, Role};
use crate::input::columns::{Columns, place};
use crate::wording::{listed, quoted};
use crate::{InputError, Unit};

/// The first rows that are not empty, with their lines.
pub(super) struct Sample<'a> {
    pub rows: Vec<(u32, Vec<Cell<'a>>)>,
    /// What stopped the sampling early.
    fault: Option<InputError>,
}

/// How to read the rows of a table.
#[derive(Default)]
pub(super) struct Layout {
    pub columns: Columns,
    pub header_line: u32,
    /// Rows before this line are titles or the header.
    pub first_line: u32,
    /// The number of columns.
    pub width: usize,
    /// Every cell is a size.
    pub is_list: bool,
    pub notes: Vec<String>,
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

impl Layout {
    pub fn find(sample: &Sample<'_>, context: Context<'_>) -> Result<Self, InputError> {
        let (titles, mut layout) = match named_header(sample, context) {
            Some((at, columns)) => (at, Self::under_header(sample, at, columns)?),
            None => {
                Self::by_position(sample, context).map_err(|e| sample.fault.clone().unwrap_or(e))?
            }
        };
        let options = context.options;
        let Columns { size, count, label, names, .. } = &layout.columns;
        let asked = [&options.size_column, &options.count_column, &options.label_column];
        for (wanted, found) in asked.into_iter().zip([size, count, label]) {
            let is_found = found.is_some_and(|at| at < layout.width);
            if let Some(wanted) = wanted.as_deref().filter(|&name| !is_found && name != "none") {
                let known = listed(names.iter().map(|name| quoted(name)), names.len());
                let known = if names.is_empty() { known } else { format!(" among {known}") };
                return Err(InputError::new(format!(
                    "there is no column {}{known}",
                    quoted(wanted)
                )));
            }
        }
        if titles > 0 {
            let lines = sample.rows[..titles].iter().map(|(line, cells)| {
                let first = cells.iter().find(|cell| !cell.is_empty());
                format!("{} on line {line}", quoted(first.map_or("", |cell| &cell.text)))
            });
            layout.notes.insert(0, format!("skipped {}", listed(lines, titles)));
        }
        Ok(layout)
    }

    fn under_header(
        sample: &Sample<'_>,
        at: usize,
        mut columns: Columns,
    ) -> Result<Self, InputError> {
        let header_line = sample.rows[at].0;
        let is_row = |cells: &[Cell<'_>]| {
            let places = [columns.size, columns.count].into_iter().flatten();
            places.map(|at| cells.get(at)).all(|cell| cell.is_some_and(Cell::is_numeric))
        };
        if let Some((line, _)) = sample.rows[..at].iter().find(|(_, cells)| is_row(cells)) {
            let fault =
                format!("this looks like a row, but the header is below, on line {header_line}");
            return Err(InputError::new(fault).at(*line));
        }
        // The sheet of a workbook has no cell after its header's last name, but may have notes there.
        let is_sheet = sample.rows.iter().flat_map(|row| &row.1).any(|cell| cell.is_typed);
        let width = if is_sheet { usize::MAX } else { columns.names.len() };
        let mut first_line = header_line + 1;
        if let Some((line, cells)) = sample.rows.get(at + 1)
            && let Some(unit) = row_of_units(cells, &columns)
        {
            (first_line, columns.unit) = (line + 1, columns.unit.or(unit));
        }
        Ok(Self { columns, header_line, first_line, width, ..Self::default() })
    }

    /// Without a known name for the sizes, the first numeric column holds them and a second the
    /// counts. Returns the number of title rows as well.
    fn by_position(sample: &Sample<'_>, context: Context<'_>) -> Result<(usize, Self), InputError> {
        let Some(start) = sample.rows.iter().position(|(_, cells)| has_number(cells)) else {
            let fault = InputError::new("found no column of sizes");
            return Err(sample.rows.first().map_or(fault.clone(), |row| fault.at(row.0)));
        };
        let (first_line, first) = &sample.rows[start];
        let width = sample.data().map(|(_, cells)| cells.len()).max().unwrap_or(0);
        let mut layout = Self { first_line: *first_line, width, ..Self::default() };
        let (numeric, mut words) = classify(sample, width);
        if sample.rows.len() == start + 1
            && numeric.len() > 2
            && words.is_empty()
            && context.role == Role::Items
            && context.options.size_column.is_none()
        {
            return Ok((start, Self { is_list: true, ..layout }));
        }

        let above = start.checked_sub(1).map(|at| &sample.rows[at]);
        let header = above.filter(|(_, cells)| cells.len() == first.len());
        if let Some((line, cells)) = header {
            // `12O0` is a slip in the first row, and not the name of a column.
            let is_slip = |cell: &Cell<'_>| cell.text.starts_with(|c: char| c.is_ascii_digit());
            if numeric.iter().filter_map(|&at| cells.get(at)).any(is_slip) {
                layout.first_line = *line;
            }
            layout.header_line = *line;
        }
        let names = header.filter(|_| layout.first_line == *first_line).map(|row| names(&row.1));
        layout.columns = Columns::from_names(names.unwrap_or_default(), context);
        let is_times = |cell: &Cell<'_>| matches!(&*cell.text, "x" | "X" | "×" | "*");
        let is_between =
            |at: usize| at > 0 && numeric.contains(&(at - 1)) && numeric.contains(&(at + 1));
        let times =
            words.iter().position(|&at| first.get(at).is_some_and(is_times) && is_between(at));
        if times.map(|at| words.remove(at)).is_some() && context.options.size_column.is_none() {
            let advice = "either number may be the count: choose with `--size-column`";
            return Err(InputError::new(advice).at(*first_line));
        }
        layout.assign(&numeric, &words, context).map_err(|error| error.at(*first_line))?;
        Ok((start - usize::from(header.is_some()), layout))
    }

    fn assign(
        &mut self,
        numeric: &[usize],
        words: &[usize],
        context: Context<'_>,
    ) -> Result<(), InputError> {
        let (columns, options) = (&mut self.columns, context.options);
        let free: Vec<usize> = numeric.iter().copied().filter(|&at| !columns.uses(at)).collect();
        let needs_count = columns.count.is_none() && options.count_column.is_none();
        match (context.role, columns.size, free.as_slice()) {
            (_, None, _) if options.size_column.is_some() => return Ok(()),
            (_, None, &[size]) => columns.size = Some(size),
            (Role::Items, None, &[size, count]) if needs_count && columns.names.is_empty() => {
                (columns.size, columns.count) = (Some(size), Some(count));
            }
            (Role::Items, Some(_), &[count]) if needs_count => columns.count = Some(count),
            (Role::Items, Some(_), free) if free.is_empty() || !needs_count => {}
            (Role::Stocks, None, &[size, cost, count]) if columns.names.is_empty() => {
                (columns.size, columns.cost, columns.count) = (Some(size), Some(cost), Some(count));
            }
            (Role::Stocks, ..) => {
                return Err(InputError::new(
                    "name the columns `length`, `cost` and `quantity` in a header",
                ));
            }
            (Role::Items, ..) => {
                return Err(InputError::new(
                    "cannot tell which column holds the sizes and which the counts: name them \
                     `size` and `count` in a header, or give `--size-column` and `--count-column`",
                ));
            }
        }
        if columns.label.is_none() && options.label_column.is_none() {
            columns.label = words.iter().copied().find(|&at| !columns.uses(at));
        }
        if options.size_column.is_none() && (self.width > 1 || !columns.names.is_empty()) {
            let roles = [
                ("size", columns.size),
                ("cost", columns.cost),
                ("count", columns.count),
                ("label", columns.label),
            ];
            let roles = roles.into_iter().filter_map(|(role, at)| {
                let name = columns.names.get(at?).map(|name| format!(" ({})", quoted(name)));
                Some(format!("column {}{} as the {role}", at? + 1, name.unwrap_or_default()))
            });
            self.notes.push(format!("no header names the sizes, so read {}", listed(roles, 0)));
        }
        Ok(())
    }
}

/// The row that names a column of sizes and the most others, with its place in the sample.
pub(super) fn named_header(sample: &Sample<'_>, context: Context<'_>) -> Option<(usize, Columns)> {
    /// As many columns as a spreadsheet has.
    const WIDEST_HEADER: usize = 16_384;
    let wanted = context.options.size_column.as_deref();
    let by_number = wanted.is_some_and(|name| place(name, &[]).is_some());
    let candidates = sample.rows.iter().enumerate().filter_map(|(at, (_, cells))| {
        let numbers = cells.iter().filter(|cell| cell.is_numeric()).count();
        if by_number || numbers * 2 >= cells.len() || cells.len() > WIDEST_HEADER {
            return None;
        }
        let columns = Columns::from_names(names(cells), context);
        let (size, below) = (columns.size?, &sample.rows[at + 1..]);
        let has_sizes = below.iter().any(|row| row.1.get(size).is_some_and(Cell::is_numeric));
        // A row of data may well have a label such as `width`, but hardly two such names.
        let is_header = match columns.roles() {
            1 => numbers == 0 && (has_sizes || sample.rows.len() == 1),
            _ => has_sizes || (numbers == 0 && below.iter().all(|row| row.1.len() > size)),
        };
        is_header.then_some((at, columns))
    });
    candidates.min_by_key(|(at, columns)| (std::cmp::Reverse(columns.roles()), *at))
}

/// If `cells` are the units of the header above them, that of the sizes, if it has one.
fn row_of_units(cells: &[Cell<'_>], columns: &Columns) -> Option<Option<Unit>> {
    let unit = |cell: &Cell<'_>| Unit::from_name(cell.text.trim_matches(['(', ')', '[', ']']));
    let own = cells.get(columns.size?).and_then(unit);
    let is_filler =
        |cell: &Cell<'_>| unit(cell).is_some() || matches!(&*cell.text, "" | "-" | "pcs");
    (!has_number(cells) && (own.is_some() || cells.iter().all(is_filler))).then_some(own)
}

/// The columns that hold mostly numbers, and those that hold mostly words.
fn classify(sample: &Sample<'_>, width: usize) -> (Vec<usize>, Vec<usize>) {
    let mut votes = vec![(0, 0); width];
    for (_, cells) in sample.data() {
        for (cell, (numbers, filled)) in cells.iter().zip(&mut votes) {
            *numbers += usize::from(cell.is_numeric());
            *filled += usize::from(!cell.is_empty());
        }
    }
    (0..width).filter(|&at| votes[at].1 > 0).partition(|&at| votes[at].0 * 2 >= votes[at].1)
}

fn has_number(cells: &[Cell<'_>]) -> bool {
    let is_comment =
        cells.first().is_some_and(|cell| cell.text == "#" || cell.text.starts_with("# "));
    !is_comment && cells.iter().any(Cell::is_numeric)
}

fn names(cells: &[Cell<'_>]) -> Vec<String> {
    cells.iter().map(|cell| cell.text.to_string()).collect()
}
