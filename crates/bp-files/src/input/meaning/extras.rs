//! The columns that change how a row is read: its unit, a switch, or something to add.

use bp_job::{InputError, Setting, Unit, message};

use super::column::Column;
use super::size::is_inches_of;
use super::words::Sense::{self, *};
use super::{Decision, Purpose};
use crate::input::reading::{Switch, switch_state};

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
            None => self.reading.unit_column = Some(column.place),
            Some(named) if units.any(|unit| unit != named) => {
                let (size, name) = (size.shown(), column.shown());
                self.warn(message!(
                    "took the unit of {size} from its name, although {name} gives another; {} says \
                     which",
                    Setting::Unit
                ));
            }
            Some(_) => {}
        }
    }

    /// Warns of an allowance, spares or a kerf in the rows, which the plan leaves out.
    pub(super) fn doubt_extras(&mut self) {
        let (options, is_workshop) = (self.context.options, self.purpose == Purpose::Workshop);
        for column in self
            .free()
            .filter(|column| is_workshop && column.name.has(Extra) && column.largest() > 0.0)
        {
            let has = |word: &str| column.name.key.contains(word);
            let (given, advice) = match () {
                () if has("kerf") => (&options.kerf, message!("give {}", Setting::Kerf)),
                () if has("trim") => (&options.trim, message!("give {}", Setting::Trim)),
                () if has("spare") || column.name.has(Count) => (
                    &options.count_column,
                    message!("add it to the counts, or confirm them with {}", Setting::CountColumn),
                ),
                () if self.size().name.has(Cut) => continue,
                () => (
                    &options.size_column,
                    message!("add it to the sizes, or confirm them with {}", Setting::SizeColumn),
                ),
            };
            if given.is_none() {
                self.warn(message!("the plan leaves out {}: {}", column.shown(), advice));
            }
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
        for column in self.free() {
            let (name, option) = (&column.name, column.as_option());
            let is_boolean = column.all(|text| switch_state(text).is_some());
            let is_named = name.any(&[On, Off]) && !name.any(&[Aside, Unknown, Material, Colour]);
            let state = |text: &&str| switch_state(text).unwrap_or(false);
            let is_mixed = column.texts.iter().any(state) && !column.texts.iter().all(state);
            if is_boolean
                && is_named
                && self.purpose != Purpose::Data
                && self.reading.switch.is_none()
            {
                self.reading.switch = switch(column, name.has(Off));
                continue;
            }
            let is_unknown = name.senses == Unknown.into()
                || (name.is_bare() && name.has(Cut))
                || name.key == "done";
            let may_switch = is_named
                || (is_unknown && self.purpose == Purpose::Workshop && !column.is_numeric());
            let is_withdrawn = |text: &str| {
                text.len() > 5 && switch_state(text) == Some(false) && self.purpose != Purpose::Data
            };
            if (is_boolean && is_mixed && may_switch)
                || (name.key == "status" && column.filled().any(is_withdrawn))
            {
                self.warn(message!(
                    "took all rows, but {} may switch some off: {} keeps those that are on, and {} \
                     the others",
                    column.shown(),
                    Setting::SwitchColumn.with(&option),
                    Setting::SwitchColumn.with(format!("not:{option}"))
                ));
            }
        }
        Ok(())
    }
}
