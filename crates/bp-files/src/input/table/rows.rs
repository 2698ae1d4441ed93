//! Which rows of a table are parts.
//!
//! A row is left out only if it is plainly something else, and then with a note. A row that may be
//! a part with a fault is passed on, so that its fault is an error.

use bp_job::number::parse;
use bp_job::wording::quoted;
use bp_job::{InputError, Setting, limits, message};

use super::layout::Layout;
use super::signs::{
    first, heading, is_hardware, is_number_alone, is_plain_total, is_rule, is_total, is_zero,
    with_heading,
};
use crate::input::cell::{Cell, UNCALCULATED};
use crate::input::collect::Collector;
use crate::input::context::{Context, Role};
use crate::input::meaning::{HEADINGS, Mention, Name, Sense, Senses};
use crate::input::reading::Reading;
use crate::input::remarks::Skip;

/// One pass over the rows under a header.
pub(super) struct Rows<'a> {
    layout: &'a Layout,
    reading: &'a Reading,
    context: Context<'a>,
    /// The lines that add up the rows above them.
    sums: &'a [u32],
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
        sums: &'a [u32],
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
            sums,
            heading_column,
            heading,
            is_plain: reading.is_plain() && sums.is_empty() && context.role == Role::Items,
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
            None => self.add_in_full(line, cells, rows),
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
        if let Some(reason) = self.reason_to_skip(line, cells)? {
            self.last_line = line;
            if !is_rule(cells) {
                let text = if reason == Skip::Total || reason == Skip::NoPart {
                    first(cells)
                } else {
                    reading.title(cells)
                };
                rows.remarks().skip(reason, text, line);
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
    ) -> Result<Option<Skip>, InputError> {
        let reading = self.reading;
        let (size, count) =
            (Cell::at(cells, reading.size), reading.count.map(|at| Cell::at(cells, at)));
        let label = reading.label.map(|at| Cell::at(cells, at));
        let has_digit = |cell: &Cell<'_>| {
            cell.text.starts_with(|c: char| c.is_ascii_digit() && (c != '0' || cell.text.len() > 1))
        };
        let is_total = is_plain_total(first(cells))
            || label.is_some_and(|label| is_plain_total(&label.text))
            || self.sums.binary_search(&line).is_ok();
        let reason = if is_total {
            Some(Skip::Total)
        } else if size.is_merged && [count, label].iter().flatten().all(|cell| cell.is_merged) {
            Some(Skip::Merged)
        } else if has_digit(size) && count.is_none_or(has_digit) {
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

    /// For a row that lacks a plain size or a plain count.
    fn classify(
        &mut self,
        line: u32,
        cells: &[Cell<'_>],
        size: &Cell<'_>,
        count: Option<&Cell<'_>>,
    ) -> Result<Option<Skip>, InputError> {
        let reading = self.reading;
        let has_size =
            size.is_numeric() || reading.inches.is_some_and(|at| Cell::at(cells, at).is_numeric());
        let is_faulty = [Some(size), count]
            .iter()
            .flatten()
            .any(|cell| cell.is_error() || cell.text == UNCALCULATED);
        let lacks_count = count.is_some_and(Cell::is_blank) && self.context.role == Role::Items;
        let names_total =
            is_total(reading.title(cells)) || is_total(first(cells)) || is_total(&size.text);
        let is_comment = first(cells).starts_with('#')
            && (size.text == first(cells)
                || (self.layout.width > cells.len() && !count.is_some_and(Cell::is_numeric)));
        Ok(if names_total && (!has_size || lacks_count) {
            Some(Skip::Total)
        } else if is_faulty || (has_size && !(is_zero(size) && reading.inches.is_none())) {
            None
        } else if (is_comment && !has_size)
            || self.layout.is_header(cells)
            || is_rule(cells)
            || self.takes_heading(cells, size)
        {
            Some(Skip::NoPart)
        } else if reading.is_off(cells) {
            Some(Skip::SwitchedOff)
        } else if !has_size && self.takes_footer(line, cells, size, count) {
            Some(Skip::NoPart)
        } else if has_size || size.is_blank() {
            return self.classify_unsized(cells, has_size, count).map_err(|error| error.at(line));
        } else {
            None
        })
    }

    /// Whether the row is a heading or a remark, which is then remembered.
    fn takes_heading(&mut self, cells: &[Cell<'_>], size: &Cell<'_>) -> bool {
        let Some(heading) = heading(cells) else { return false };
        let names_stock = self.layout.width > 1 && Mention::of(&heading, None).names_stock();
        // A word or two in the place of a size are more likely a slip.
        let is_remark = size.is_blank() || heading != size.text || heading.split(' ').count() > 2;
        if !(names_stock || (is_remark && self.reading.count.is_some())) {
            return false;
        }
        self.is_below_table |= self.last_part > 0 && Senses::of(&heading) == Sense::Notes.into();
        self.heading = heading;
        true
    }

    /// Whether a row without a size stands below the table. If a part follows, it did not.
    fn takes_footer(
        &mut self,
        line: u32,
        cells: &[Cell<'_>],
        size: &Cell<'_>,
        count: Option<&Cell<'_>>,
    ) -> bool {
        let has_numbers =
            count.is_some_and(Cell::is_numeric) || size.text.contains(char::is_numeric);
        let is_words = if size.is_blank() {
            count.is_none()
        } else {
            !has_numbers || first(cells).ends_with(':')
        };
        // Another header may start a table of other things.
        let is_header = Name::new(&size.text).senses == Sense::Length.into();
        let is_table = self.layout.width > 1
            && self.layout.header_line > 0
            && !self.layout.header.is_by_position;
        let is_footer = self.is_below_table
            && is_table
            && is_words
            && !is_header
            && !(size.is_blank() && is_number_alone(cells));
        if is_footer {
            self.footer_fault
                .get_or_insert(parse::Fault::NotANumber.about("size", &size.text).at(line));
        }
        is_footer
    }

    /// For a row whose size is blank, or else zero.
    fn classify_unsized(
        &self,
        cells: &[Cell<'_>],
        has_zero: bool,
        count: Option<&Cell<'_>>,
    ) -> Result<Option<Skip>, InputError> {
        let (reading, is_item) = (self.reading, self.context.role == Role::Items);
        let asks_for_none =
            count.is_some_and(|count| count.is_blank() || (is_zero(count) && !has_zero));
        let is_numbered_blank =
            !has_zero && is_number_alone(cells) && count.is_none_or(Cell::is_empty);
        let is_bought =
            (!has_zero || reading.is_cut_list) && cells.iter().any(|cell| is_hardware(&cell.text));
        let is_grouped = self.heading_column.is_none() && !reading.groups.is_empty();
        Ok(Some(if (asks_for_none && is_item) || is_numbered_blank {
            Skip::NoPart
        } else if is_item && is_bought {
            Skip::Bought
        } else if has_zero || !is_item {
            return Ok(None);
        } else if self.context.options.skip_unsized {
            Skip::Unsized
        } else if is_grouped && !reading.cut_groups.contains(&reading.group_key(cells)) {
            Skip::UnsizedGroup
        } else {
            return Err(InputError::new(message!(
                "the size is missing; {} skips the rows without one",
                Setting::SkipUnsized
            )));
        }))
    }
}
