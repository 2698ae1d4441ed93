//! Where the rows of a table start, and which columns they have.

use bp_job::number::parse;
use bp_job::{InputError, Setting, message};

use super::header::{
    Sample, WIDEST, continues_header, has_number, joined_names, named_header, names,
};
use super::signs::{heading, is_rule, skip};
use crate::input::cell::Cell;
use crate::input::context::{Context, Role};
use crate::input::meaning::{Header, Name, OF_STOCK, undecided};
use crate::input::remarks::{Remarks, Skip};

/// How to read the rows of a table.
#[derive(Default)]
pub(super) struct Layout {
    pub header: Header,
    /// The rows of the header as written, which a long report repeats.
    header_rows: Vec<Vec<String>>,
    /// The title above the header, which is the first of any headings between the rows.
    pub heading: String,
    pub header_line: u32,
    /// Rows before this line are titles or the header.
    pub first_line: u32,
    /// The number of columns.
    pub width: usize,
    /// Spaces part the cells, so an empty one shifts the others.
    pub is_spaced: bool,
    /// Every cell is a size.
    pub is_list: bool,
    pub remarks: Remarks,
}

impl Layout {
    pub fn find(sample: &Sample<'_>, context: Context<'_>) -> Result<Self, InputError> {
        let (titles, mut layout) = match named_header(sample, context) {
            Some((at, columns)) => (at, Self::under_header(sample, at, columns, context)?),
            None => {
                Self::by_position(sample, context).map_err(|e| sample.fault.clone().unwrap_or(e))?
            }
        };
        let Header { size, count, label, names, .. } = &layout.header;
        let options = context.options;
        let asked = [&options.size_column, &options.count_column, &options.label_column];
        for (wanted, found) in asked.into_iter().zip([size, count, label]) {
            let is_found = found.is_some_and(|at| at < layout.width.min(WIDEST));
            if let Some(wanted) = wanted
                .as_deref()
                .filter(|&name| !is_found && (name != "none" || std::ptr::eq(found, size)))
            {
                return Err(context.no_column(wanted, names));
            }
        }
        for (line, cells) in &sample.rows[..titles] {
            let first = cells.iter().find(|cell| !cell.is_empty());
            skip(
                Skip::NoPart,
                first.map_or("", |cell| &cell.text),
                *line,
                cells,
                &mut layout.remarks,
            );
            layout.heading = heading(cells).unwrap_or_default();
        }
        Ok(layout)
    }

    /// Whether `cells` repeat the header, or all of it that has a role.
    pub fn is_header(&self, cells: &[Cell<'_>]) -> bool {
        let used = cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |at| at + 1);
        self.header_rows.iter().any(|row| {
            let is_lost = |name: &String| Name::new(name).any(OF_STOCK);
            cells[..used].iter().map(|cell| cell.text.as_ref()).eq(row.iter().take(used))
                && (used..row.len()).all(|at| {
                    ![self.header.size, self.header.count].contains(&Some(at)) && !is_lost(&row[at])
                })
        })
    }

    fn under_header(
        sample: &Sample<'_>,
        at: usize,
        mut columns: Header,
        context: Context<'_>,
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
        let (mut first_line, mut header_rows) = (header_line + 1, vec![columns.names.clone()]);
        if let Some((line, cells)) =
            sample.rows.get(at + 1).filter(|row| continues_header(&row.1, &columns))
        {
            first_line = line + 1;
            header_rows.push(names(cells));
            let joined = Header::new(joined_names(&columns.names, cells), context);
            let has_given =
                |given: &Option<String>, at: Option<usize>| given.is_none() || at.is_some();
            if joined.size.is_some() && has_given(&context.options.count_column, joined.count) {
                columns = joined;
            }
        }
        Ok(Self { header: columns, header_rows, header_line, first_line, width, ..Self::default() })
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
        let names_at = sample.rows[..start].iter().rposition(|(_, cells)| !is_rule(cells));
        let above = names_at.map(|at| &sample.rows[at]);
        // A row of names above the numbers makes them a row of a table, and no list.
        let has_names =
            above.is_some_and(|(_, cells)| cells.len() == first.len() || cells.len() > WIDEST);
        if sample.rows.len() == start + 1
            && !has_names
            && numeric.len() > 2
            && words.is_empty()
            && context.role == Role::Items
            && context.options.size_column.is_none()
        {
            return Ok((start, Self { is_list: true, ..layout }));
        }
        if width.max(above.map_or(0, |row| row.1.len())) > WIDEST {
            return Err(InputError::new("the table has more than the limit of 16,384 columns"));
        }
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
        layout.header_rows.extend(names.clone());
        layout.header = Header::new(names.unwrap_or_default(), context);
        layout.header.is_by_position = true;
        context.found_columns(undecided(&layout.header.names, width));
        // A name that claims the sizes is wrong if there are no numbers under it.
        layout
            .header
            .size
            .take_if(|at| context.options.size_column.is_none() && !numeric.contains(at));
        let is_times = |cell: &Cell<'_>| matches!(&*cell.text, "x" | "X" | "×" | "*");
        let is_between =
            |at: usize| at > 0 && numeric.contains(&(at - 1)) && numeric.contains(&(at + 1));
        let times =
            words.iter().position(|&at| first.get(at).is_some_and(is_times) && is_between(at));
        if times.map(|at| words.remove(at)).is_some() && context.options.size_column.is_none() {
            let [left, right] = [0, 1].map(|at| Setting::SizeColumn.with(numeric[at] + 1));
            let advice =
                message!("either number may be the count: choose with {} or {}", left, right);
            return Err(InputError::new(advice).at(*first_line));
        }
        layout.assign(&numeric, &words, context).map_err(|error| error.at(*first_line))?;
        // No count has a unit or a fraction.
        let is_whole = |at: usize| {
            let mut cells =
                sample.data().map(|row| Cell::at(&row.1, at)).filter(|it| it.is_numeric());
            cells.all(|it| {
                parse::read(&it.text, None)
                    .ok()
                    .is_none_or(|it| it.unit.is_none() && !it.is_fraction)
            })
        };
        let Header { size, count, names, .. } = &mut layout.header;
        if names.is_empty()
            && !context.options.names_columns()
            && context.role == Role::Items
            && size.is_some_and(is_whole)
            && count.is_some_and(|at| !is_whole(at))
        {
            std::mem::swap(size, count);
        }
        Ok((names_at.filter(|_| header.is_some()).unwrap_or(start), layout))
    }

    fn assign(
        &mut self,
        numeric: &[usize],
        words: &[usize],
        context: Context<'_>,
    ) -> Result<(), InputError> {
        let (columns, options) = (&mut self.header, context.options);
        let ignored = context.ignored(&columns.names);
        let is_free = |at: &usize| !columns.uses(*at) && !ignored.contains(at);
        let mut free: Vec<usize> = numeric.iter().copied().filter(is_free).collect();
        if free.iter().any(|&at| !columns.rules_out(at)) || columns.size.is_some() {
            free.retain(|&at| !columns.rules_out(at));
        }
        let needs_count = columns.count.is_none() && options.count_column.is_none();
        match (context.role, columns.size, free.as_slice()) {
            (_, None, _) if options.size_column.is_some() => return Ok(()),
            (_, None, &[size]) => columns.size = Some(size),
            (Role::Items, None, &[size, count]) if needs_count && columns.names.is_empty() => {
                (columns.size, columns.count) = (Some(size), Some(count));
            }
            (Role::Items, None, &[size, _])
                if columns.count.is_none() && columns.names.is_empty() =>
            {
                columns.size = Some(size)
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
                return Err(InputError::new(message!(
                    "cannot tell which column holds the sizes and which the counts: name them \
                     `size` and `count` in a header, or give {} and {}",
                    Setting::SizeColumn,
                    Setting::CountColumn
                )));
            }
        }
        if columns.label.is_none() && options.label_column.is_none() {
            columns.label = words.iter().copied().find(|&at| !columns.uses(at));
        }
        Ok(())
    }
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
