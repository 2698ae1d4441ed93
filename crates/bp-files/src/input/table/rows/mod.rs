//! Which rows of a table are parts.
//!
//! A row is left out only if it is plainly something else, and then with a note. A row that may be
//! a part with a fault is passed on, so that its fault is an error.

mod odd;

use bp_job::number::{DecimalMark, parse};
use bp_job::wording::quoted;
use bp_job::{InputError, Setting, limits, message};

use super::layout::Layout;
use super::signs::{first, heading, is_plain_total, is_rule, skip, with_heading};
use super::totals::{self, Totals};
use crate::input::cell::{Cell, UNCALCULATED};
use crate::input::collect::Collector;
use crate::input::context::{Context, Role};
use crate::input::meaning::HEADINGS;
use crate::input::notation::{DASHED_FEET, clock_time, dashed_feet, size_in_text};
use crate::input::reading::Reading;
use crate::input::remarks::Skip;

/// One pass over the rows under a header.
pub(super) struct Rows<'a> {
    layout: &'a Layout,
    reading: &'a Reading,
    context: Context<'a>,
    totals: &'a Totals,
    /// The place of the column that the headings are put in, if that is used.
    heading_column: Option<usize>,
    heading: String,
    /// Nothing but its own cells says how a row is read.
    is_plain: bool,
    last_part: u32,
    /// The rows since the last part, which a gap or a total parts from it.
    is_below_table: bool,
    last_line: u32,
    /// The fault of a row that was taken for a footer, in case a part follows it.
    footer_fault: Option<InputError>,
}

impl<'a> Rows<'a> {
    pub fn new(
        layout: &'a Layout,
        reading: &'a Reading,
        totals: &'a Totals,
        context: Context<'a>,
    ) -> Self {
        let heading_column = reading.groups.iter().map(|group| group.place).find(|&at| {
            reading.names.get(at).is_some_and(|name| name == HEADINGS)
                && at >= layout.header.names.len()
        });
        let heading = layout.heading.clone();
        Self {
            layout,
            reading,
            context,
            totals,
            heading_column,
            heading,
            is_plain: reading.is_plain()
                && totals.is_empty()
                && context.options.skip_lines.is_empty()
                && context.role == Role::Items,
            last_part: 0,
            is_below_table: false,
            last_line: 0,
            footer_fault: None,
        }
    }

    #[inline]
    pub fn add(
        &mut self,
        line: u32,
        cells: &[Cell<'_>],
        rows: &mut Collector<'_>,
    ) -> Result<(), InputError> {
        match self.plain_part(cells) {
            Some((size, count, label)) => {
                (self.last_part, self.last_line, self.is_below_table) = (line, line, false);
                rows.add_whole(size, count, label, line)
            }
            None => self.add_in_full(line, cells, rows).map_err(|error| self.advise(error, cells)),
        }
    }

    /// Adds the option that gets past an odd row, unless the `error` names a better one.
    fn advise(&self, error: InputError, cells: &[Cell<'_>]) -> InputError {
        let size = Cell::at(cells, self.reading.size);
        let Some(line) = error.line().filter(|_| self.context.role == Role::Items) else {
            return error;
        };
        match () {
            () if error.reason().mentions().next().is_some() => error,
            () if !size.is_numeric() && dashed_feet(&size.text).is_some() => error.advising(
                message!("{} reads it as feet and inches", Setting::Unit.with(DASHED_FEET)),
            ),
            () if self.names_size(cells) => {
                error.advising("a table with other columns seems to start here".into())
            }
            () if self.is_unsized(cells, size) => error.advising(message!(
                "{} leaves the row out, and {} all such rows",
                Setting::SkipLine.with(line),
                Setting::SkipUnsized
            )),
            () if size.is_numeric() && !self.reading.constraints.is_empty() => error,
            () => error.advising(message!("{} leaves the row out", Setting::SkipLine.with(line))),
        }
    }

    /// The size, count and label of a row that raises no question, as in a large data set.
    #[inline]
    fn plain_part<'c>(&self, cells: &'c [Cell<'_>]) -> Option<(u64, u64, &'c str)> {
        if !self.is_plain || cells.len() != self.layout.width || self.footer_fault.is_some() {
            return None;
        }
        let whole = |at: usize| {
            parse::whole(&cells.get(at).filter(|cell| !cell.is_merged)?.text)
                .filter(|&value| (1..=limits::PIECES).contains(&value))
        };
        let (size, count) = (whole(self.reading.size)?, self.reading.count.map_or(Some(1), whole)?);
        let label = self.reading.label.map_or("", |at| &Cell::at(cells, at).text);
        (cells.len() == 1 || !(is_plain_total(first(cells)) || is_plain_total(label)))
            .then_some((size, count, label))
    }

    fn add_in_full(
        &mut self,
        line: u32,
        cells: &[Cell<'_>],
        rows: &mut Collector<'_>,
    ) -> Result<(), InputError> {
        let reading = self.reading;
        if let Some(reason) = self.reason_to_skip(line, cells, rows)? {
            self.last_line = line;
            if !is_rule(cells) {
                let text = if reason == Skip::Total || reason == Skip::NoPart {
                    first(cells)
                } else {
                    reading.title(cells)
                };
                skip(reason, text, line, cells, rows.remarks());
            }
            return Ok(());
        }
        if let Some(fault) = self.footer_fault.take() {
            return Err(fault);
        }
        (self.last_part, self.last_line, self.is_below_table) = (line, line, false);
        if let Some(extra) = cells.iter().skip(self.layout.width).find(|cell| !cell.is_empty()) {
            let advice = format!(
                "{} is beyond the last column: a cell that holds the delimiter needs quotes",
                quoted(&extra.text)
            );
            return Err(InputError::new(advice).at(line));
        }
        let last = reading.size.max(reading.count.unwrap_or_default());
        if self.layout.is_spaced
            && cells.len() < self.layout.header.names.len()
            && last > 1 + usize::from(reading.count.is_some())
        {
            let advice = "the row has fewer cells than the header, and spaces do not show which are missing: save it as CSV, or fill them with `-`";
            return Err(InputError::new(advice).at(line));
        }
        match self.heading_column {
            Some(at) => reading.add(line, &with_heading(cells, at, &self.heading), rows),
            None => reading.add(line, cells, rows),
        }
    }

    fn reason_to_skip(
        &mut self,
        line: u32,
        cells: &[Cell<'_>],
        rows: &mut Collector<'_>,
    ) -> Result<Option<Skip>, InputError> {
        let (reading, options) = (self.reading, self.context.options);
        if options.skip_lines.contains(&line) {
            return Ok(Some(Skip::Chosen));
        }
        let (size, count) =
            (Cell::at(cells, reading.size), reading.count.map(|at| Cell::at(cells, at)));
        let label = reading.label.map(|at| Cell::at(cells, at));
        let has_digit = |cell: &Cell<'_>| {
            cell.text.starts_with(|c: char| c.is_ascii_digit() && (c != '0' || cell.text.len() > 1))
        };
        let is_named =
            is_plain_total(first(cells)) || label.is_some_and(|label| is_plain_total(&label.text));
        let is_total = match is_named.then(|| parse::read(&size.text, Some(DecimalMark::Point))) {
            Some(Err(_)) => true,
            Some(Ok(size)) if line > self.totals.last_weighed => {
                let (row, is_likely) = ((line, reading.title(cells)), rows.is_largest(size.value));
                totals::settle(
                    row,
                    is_likely,
                    "it has the name of a total",
                    options,
                    rows.remarks(),
                )
            }
            _ => self.totals.has(line),
        };
        let reason = if is_total {
            Some(Skip::Total)
        } else if size.is_merged && [count, label].iter().flatten().all(|cell| cell.is_merged) {
            Some(Skip::Merged)
        } else if options.skip_unsized && self.is_unsized(cells, size) {
            Some(Skip::Unsized)
        } else if (has_digit(size)
            || reading.has_sizes_in_text && size_in_text(&size.text).is_some())
            && count.is_none_or(has_digit)
        {
            return Ok(None);
        } else {
            self.is_below_table |= self.last_part > 0 && line > self.last_line + 1;
            self.classify(line, cells, size, count)?
        };
        self.is_below_table |= reason == Some(Skip::Total);
        if let Some(error) = cells.iter().find(|cell| cell.is_error()).filter(|_| reason.is_some())
        {
            return Err(InputError::new(format!(
                "the row holds the error {}",
                quoted(&error.text)
            ))
            .at(line));
        }
        Ok(reason)
    }

    /// Whether the row has the name of the sizes, as a header does.
    fn names_size(&self, cells: &[Cell<'_>]) -> bool {
        let name = self.layout.header.names.get(self.reading.size).filter(|name| !name.is_empty());
        name.is_some_and(|name| cells.iter().any(|cell| cell.text == *name))
    }

    /// Whether a part has something else than a size, as `40x40x40` or `to measure`.
    fn is_unsized(&self, cells: &[Cell<'_>], size: &Cell<'_>) -> bool {
        let is_size = || {
            parse::read(&size.text, None) != Err(parse::Fault::NotANumber)
                || dashed_feet(&size.text).is_some()
        };
        !(size.is_blank()
            || size.text == UNCALCULATED
            || self.reading.has_sizes_in_text
            || is_size()
            || size.is_error()
            || self.names_size(cells)
            || self.reading.is_timed && clock_time(&size.text).is_some()
            || is_rule(cells)
            || heading(cells).is_some() && self.layout.width > 1)
    }
}
