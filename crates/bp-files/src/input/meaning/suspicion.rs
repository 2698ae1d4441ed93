//! What a column without a role looks like: an allowance, a switch, counts or other sizes.

use bp_job::{Message, Setting, Unit, message};

use super::column::Column;
use super::evidence::ROUNDING;
use super::extras::{is_boolean, names_switch};
use super::measures::is_by_weight;
use super::size::is_stock_length;
use super::words::Sense::{self, *};
use super::{Decision, Purpose};
use crate::input::notation::switch_state;

/// What a column may be, and the option that says whether it is.
pub(super) struct Suspicion {
    pub setting: Setting,
    pub warning: Message,
}

impl Decision<'_> {
    /// What the column looks like, if that matters even where it is the same in every row.
    pub(super) fn suspect(&self, column: &Column<'_>) -> Option<Suspicion> {
        let (name, size, is_data) = (&column.name, self.size(), self.purpose == Purpose::Data);
        let (shown, option) = (column.shown(), self.option(column));
        let is_extra = !is_data && name.has(Extra) && column.largest() > 0.0;
        let left_out = |setting: Setting, advice: Message| {
            (setting, message!("the plan leaves out {shown}: {}", advice))
        };
        let is_other_stock = || {
            let is_given =
                |bin| column.keys().len() == 1 && (column.share_of(bin) - 1.0).abs() < f64::EPSILON;
            is_stock_length(column, size)
                && self.context.stocks.is_empty()
                && !self.context.longest.is_none_or(is_given)
        };
        let state = |text: &&str| switch_state(text).unwrap_or(false);
        let is_mixed = || {
            is_boolean(column) && column.texts.iter().any(state) && !column.texts.iter().all(state)
        };
        let may_switch = !is_data
            && (name.is_unknown() || name.is_bare() && name.has(Cut) || name.key == "done");
        let is_withdrawn = |text: &str| text.len() > 5 && switch_state(text) == Some(false);
        let is_unit = |text: &str| text.len() > 1 && Unit::from_name(text).is_some() || text == "m";
        let follows_count = self.reading.count.is_some_and(|at| at + 1 == column.place);
        let is_multiple = || {
            size.pairs(column).any(|(size, all)| all >= 2.0 * size)
                && size
                    .pairs(column)
                    .all(|(size, all)| ((all / size).round() * size - all).abs() <= ROUNDING * all)
        };
        let could_be_size = || {
            let is_longer = column.is_numeric()
                && size.differs_from(column)
                && size.pairs(column).all(|(size, other)| (size..1.25 * size).contains(&other));
            name.is_unknown() && !is_data && is_longer
        };
        let (setting, warning) = match () {
            () if is_extra && name.key.contains("kerf") => {
                left_out(Setting::Kerf, message!("give {}", Setting::Kerf))
            }
            () if is_extra && name.key.contains("trim") => {
                left_out(Setting::Trim, message!("give {}", Setting::Trim))
            }
            () if is_extra && (name.key.contains("spare") || name.has(Count)) => {
                left_out(Setting::CountColumn, "add it to the counts".into())
            }
            () if is_extra && !size.name.has(Cut) => {
                left_out(Setting::SizeColumn, "add it to the sizes".into())
            }
            () if column.is_numeric()
                && (name.has(Length)
                    || name.key == "stock"
                        && size.pairs(column).all(|(piece, bar)| piece <= bar))
                && is_other_stock() =>
            {
                left_out(
                    Setting::Stock,
                    message!(
                        "{} or {} gives other lengths of stock",
                        Setting::Stock,
                        Setting::StockFile
                    ),
                )
            }
            () if (names_switch(column) || may_switch) && is_mixed()
                || !is_data && name.key == "status" && column.filled().any(is_withdrawn) =>
            {
                let [on, off] = [option.clone(), format!("not:{option}")]
                    .map(|it| Setting::SwitchColumn.with(it));
                let warning = message!(
                    "took all rows, but {shown} may switch some off: {} keeps those that are on, and {} the others",
                    on,
                    off
                );
                (Setting::SwitchColumn, warning)
            }
            () if follows_count && name.has(Sense::Unit) && column.filled().any(is_by_weight) => (
                Setting::CountColumn,
                message!(
                    "took the counts as pieces, but {shown} gives a weight or an area for some"
                ),
            ),
            () if name.is_unknown() && size.unit.is_none() && column.all(is_unit) => left_out(
                Setting::Unit,
                message!(
                    "if it holds the units of the sizes, name it `Unit` or give {}",
                    Setting::Unit
                ),
            ),
            () if self.count().is_none()
                && name.has(Total)
                && name.has(Length)
                && is_multiple() =>
            {
                let warning = message!(
                    "took each row as one piece, but {shown} is a multiple of the size: add a column of counts"
                );
                (Setting::CountColumn, warning)
            }
            () if could_be_size() => left_out(
                Setting::SizeColumn,
                message!("if it holds the sizes to cut, give {}", Setting::SizeColumn.with(option)),
            ),
            () if self.may_count(column) => {
                let mut choice = self.choice_of_count(column);
                if column.is_categorical() && !is_data {
                    choice =
                        message!("{}; {} makes groups of them", choice, self.with_group(column));
                }
                (
                    Setting::CountColumn,
                    message!(
                        "took each row as one piece, but {shown} looks like counts: {}",
                        choice
                    ),
                )
            }
            () => return None,
        };
        Some(Suspicion { setting, warning })
    }
}
