//! What a row is that lacks a plain size or a plain count.

use bp_job::number::parse;
use bp_job::{InputError, Setting, message};

use super::Rows;
use crate::input::cell::{Cell, UNCALCULATED};
use crate::input::context::Role;
use crate::input::meaning::{Mention, Name, Sense, Senses};
use crate::input::remarks::Skip;
use crate::input::table::signs::{
    first, heading, is_hardware, is_number_alone, is_rule, is_total, is_zero,
};

impl Rows<'_> {
    /// Why to skip the row, if it is no part.
    pub(super) fn classify(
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
