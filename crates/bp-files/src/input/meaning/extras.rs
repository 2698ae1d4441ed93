//! The columns that change how a row is read: its unit, or a switch.

use bp_job::{InputError, Setting, Unit, message};

use super::column::Column;
use super::size::is_inches_of;
use super::words::Sense::{self, *};
use super::{Decision, Purpose};
use crate::input::notation::switch_state;
use crate::input::reading::Switch;

impl Decision<'_> {
    pub(super) fn choose_units(&mut self) {
        let size = self.size();
        let next = self.columns.get(size.place + 1);
        self.reading.inches = next.filter(|next| is_inches_of(next, size)).map(|next| next.place);
        let is_bytes = size.name.key == "bytes" && self.context.holds_data();
        let named = size.name.unit.or(is_bytes.then_some(Unit::Byte));
        let named = named.or(Unit::from_name(&size.name.key).filter(|unit| !unit.is_data()));
        let inches = self.reading.inches.map(|_| Unit::Inch);
        self.reading.unit = inches.or(self.context.unit).or(named);
        self.reading.has_dashed_feet = self.context.options.has_dashed_feet();
        self.reading.is_timed = size.name.has(Measure) || size.name.key == "time";
        self.reading.has_strange_unit = size.name.strange_unit;
        if self.context.unit.is_some() {
            return;
        }
        let is_unit = |text: &str| Unit::from_name(text).is_some();
        let holds_units = |column: &&Column<'_>| match column.name.any(&[Sense::Unit, Per]) {
            _ if column.name.any(&[Price, Count, Weight]) || column.name.key == "per" => false,
            true => column.filled().any(is_unit),
            // `M` alone may be a size of shirt, and `in` a direction.
            false => {
                column.all(is_unit)
                    && column.filled().any(|text| !matches!(text, "M" | "in" | "IN" | "In"))
                    && column.place == size.place + 1
            }
        };
        // Of several, the one that follows the sizes is theirs.
        let Some(column) = self
            .free()
            .filter(holds_units)
            .min_by_key(|column| column.place.wrapping_sub(size.place))
        else {
            return;
        };
        let mut units = column.filled().filter_map(Unit::from_name);
        match named {
            None => {
                self.reading.unit_column = Some(column.place);
                // Strip is ordered by the metre, and is not metres wide.
                let follows_count = self.reading.count.is_some_and(|at| at + 1 == column.place);
                let is_run = units.any(|unit| matches!(unit, Unit::Metre | Unit::Foot));
                if let Some(count) = self.count().filter(|_| {
                    follows_count
                        && is_run
                        && size.name.has(Side)
                        && !self.is_answered(Setting::CountColumn)
                }) {
                    self.warn(message!(
                        "took {} as the unit of the sizes, but it may be that of {}, which is then no count: {} confirms this",
                        column.shown(),
                        count.shown(),
                        Setting::CountColumn.with(self.option(count))
                    ));
                }
            }
            Some(named) if units.any(|unit| unit != named) => {
                let (size, name) = (size.shown(), column.shown());
                self.warn(message!(
                    "took the unit of {size} from its name, although {name} gives another; {} \
                     confirms this",
                    Setting::IgnoreColumn.with(self.option(column))
                ));
                self.doubted.push(column.place);
            }
            Some(_) => {}
        }
    }

    pub(super) fn choose_switch(&mut self) -> Result<(), InputError> {
        let switch = |column: &Column<'_>, is_inverse| {
            // Where some rows are ticked and none is crossed, the others are off.
            let has_off = column.filled().any(|text| switch_state(text) == Some(false));
            Some(Switch { place: column.place, is_inverse, blank: has_off && !is_inverse })
        };
        match self.context.options.switch_column.as_deref() {
            Some("none") => return Ok(()),
            Some(wanted) => {
                let inverse = wanted.strip_prefix("not:");
                self.reading.switch =
                    switch(self.named(inverse.unwrap_or(wanted))?, inverse.is_some());
                return Ok(());
            }
            None => {}
        }
        let is_switch = |column: &&Column<'_>| names_switch(column) && is_boolean(column);
        if let Some(column) = self.free().find(is_switch).filter(|_| self.purpose != Purpose::Data)
        {
            self.reading.switch = switch(column, column.name.has(Off));
        }
        Ok(())
    }
}

pub(super) fn names_switch(column: &Column<'_>) -> bool {
    column.name.any(&[On, Off]) && !column.name.any(&[Aside, Unknown, Material, Colour])
}

pub(super) fn is_boolean(column: &Column<'_>) -> bool {
    column.all(|text| switch_state(text).is_some())
}
