//! A table without a count, whose counts may be under a name that is not known.

use bp_job::{InputError, Message, Setting, message};

use super::column::Column;
use super::count::RUN;
use super::evidence::counts_up;
use super::name::OF_STOCK;
use super::words::Sense::*;
use super::{Decision, Purpose};

/// A larger number in a data set measures something.
const MOST_COPIES: f64 = 100.0;

impl Decision<'_> {
    /// Whether the table has no counts, unless they are in `column`.
    pub(super) fn may_count(&self, column: &Column<'_>) -> bool {
        let name = &column.name;
        let is_other = name.any(OF_STOCK)
            || name.any(&[
                Length, Measure, Weight, Price, Aside, Notes, Index, Code, Label, Kind, Group,
                Limit, Stock, Extra, Data,
            ])
            || (name.any(&[Place, Part]) && !name.any(&[Things, Sets]) && name.key != "order");
        let mut values = column.values.iter().flatten();
        let is_whole = column.is_numeric()
            && column.unit.is_none()
            && values.clone().all(|value| value.fract() == 0.0);
        let may_be_index =
            column.place == 0 && (name.senses != Unknown.into() || self.purpose == Purpose::Data);
        let is_serial = counts_up(column) && (column.texts.len() > RUN || may_be_index)
            || column.is_sorted() && name.has(Number) && column.is_distinct();
        let is_small = column.largest() <= MOST_COPIES && !column.values.contains(&Some(0.0));
        let is_plausible = self.purpose != Purpose::Data
            || is_small
            || self.columns.len() == 2 && self.size().is_distinct();
        self.count().is_none()
            && !is_other
            && is_whole
            && !is_serial
            && is_plausible
            && values.any(|&value| value > 1.0)
    }

    pub(super) fn choice_of_count(&self, column: &Column<'_>) -> Message {
        let [it, none] =
            [self.option(column), "none".into()].map(|it| Setting::CountColumn.with(it));
        message!("{} takes them, and {} takes each row once", it, none)
    }

    /// Asks where taking each row once would be a guess.
    pub(super) fn ask_for_count(&self) -> Result<(), InputError> {
        let is_measured = |it: &&Column<'_>| {
            it.name.has(Count) && (it.name.unit.is_some() || it.name.has(Weight))
        };
        if let Some(column) = self.free().find(is_measured).filter(|_| self.count().is_none()) {
            let (name, choice) = (column.shown(), self.choice_of_count(column));
            return Err(InputError::new(message!(
                "{name} has a unit, so its numbers are no counts: add a column of pieces, or else {}",
                choice
            )));
        }
        let likely: Vec<_> = self.free().filter(|column| self.may_count(column)).collect();
        let is_likely = self.purpose == Purpose::Workshop
            || self.purpose == Purpose::Unclear && self.columns.len() == 2;
        // A list of sizes that never repeat has been added up, so its counts must be somewhere.
        if let (&[column], true) = (&likely[..], is_likely && self.size().is_distinct()) {
            // As in 1, 1, 2, 2, 3, which numbers the products that the pieces are for.
            let is_ordinal = column.is_sorted() && column.is_categorical()
                || column.is_running()
                || column.name.key == "order";
            let is_full = column.values.iter().all(|value| *value >= Some(1.0));
            if !is_ordinal && is_full && self.reading.label != Some(column.place) {
                let (name, choice) = (column.shown(), self.choice_of_count(column));
                return Err(InputError::new(message!("{name} looks like counts: {}", choice)));
            }
        }
        Ok(())
    }
}
