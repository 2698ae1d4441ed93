//! The columns that only a stock table has: its costs.

use bp_job::{InputError, Setting, Unit, message};

use super::Decision;
use super::column::Column;
use super::words::Sense::{self, *};
use super::words::{Senses, words};

impl Decision<'_> {
    pub(super) fn choose_cost(&mut self) -> Result<(), InputError> {
        let free = self.columns.iter().filter(|column| !self.reading.uses(column.place));
        let is_price = |column: &&Column<'_>| {
            column.name.has(Price) && !column.all(|text| Unit::from_name(text).is_some())
                || is_rate(column.title)
        };
        let rank = |column: &&Column<'_>| {
            let is_derived = column.name.has(Total) || is_by_weight(column.title);
            (
                column.is_empty(),
                is_derived,
                per_length(column.title).is_some(),
                !column.name.is_bare(),
                column.name.key != "cost",
            )
        };
        let cost = match self.context.options.cost_column.as_deref() {
            Some("none") => return Ok(()),
            Some(wanted) => self.named(wanted)?,
            None => match free.filter(is_price).min_by_key(rank) {
                Some(cost) if is_by_weight(cost.title) || cost.name.has(Total) => {
                    return Err(InputError::new(message!(
                        "{} is not the price of one bar: add a column `Cost`, or give {} to use \
                         the least length",
                        cost.shown(),
                        Setting::CostColumn.with("none")
                    )));
                }
                Some(cost) => cost,
                None => {
                    self.reading.cost = self.header.cost.filter(|_| self.header.is_by_position);
                    return Ok(());
                }
            },
        };
        (self.reading.cost, self.reading.cost_per) = (Some(cost.place), per_length(cost.title));
        let is_basis = |column: &&Column<'_>| {
            let is_named = column.name.key == "per"
                || (column.name.has(Sense::Unit) && column.place == cost.place + 1);
            is_named
                || (column.name.has(Price)
                    && column.name.any(&[Sense::Unit, Per])
                    && !column.is_numeric())
        };
        self.reading.cost_per_column = self.free().find(is_basis).map(|column| column.place);
        Ok(())
    }

    pub(super) fn doubt_stock(&mut self) {
        let cost = self.reading.cost.map(|at| &self.columns[at]);
        if let Some(cost) = cost.filter(|cost| {
            !cost.is_empty()
                && cost.texts.contains(&"")
                && self.context.options.blank_cost.is_none()
        }) {
            self.warn(message!(
                "{} is blank in some rows, whose cost is then their length; {} makes them free",
                cost.shown(),
                Setting::BlankCost.with("0")
            ));
        }
        if self.size().title == "X" && self.reading.count.is_none() {
            self.warn("without `COPIES`, each bin is unlimited here, but PackingSolver has just one of it; add the column, with -1 for no limit");
        }
        let is_unknown = |column: &&Column<'_>| {
            let is_unnamed = column.name.senses == Unknown.into()
                || column.name.senses.is_empty()
                || column.name.key == "value";
            is_unnamed
                && column.is_numeric()
                && !column.is_running()
                && !self.reading.is_constraint(column.place)
        };
        let missing = match (cost, self.reading.count) {
            (None, _) if self.context.options.cost_column.is_none() => {
                message!(
                    "costs or quantities; {} takes it as costs, and the name `Quantity` as \
                          quantities",
                    Setting::CostColumn
                )
            }
            (_, None) => {
                "quantities, which the name `Quantity` would say; without them the stock is \
                 unlimited"
                    .into()
            }
            _ => return,
        };
        if let Some(column) = self.free().find(is_unknown) {
            self.warn(message!("did not use {}, which may hold {}", column.shown(), missing));
        }
    }
}

/// The length that a price is for, as in `Price/m`, `Cost per foot` or `Meterpreis`.
fn per_length(title: &str) -> Option<Unit> {
    words(title).iter().find_map(|word| match word.as_str() {
        "lfm" | "lfdm" | "ml" | "lm" | "mb" | "mètre" | "metro" | "meterpreis" | "meterprijs"
        | "метр" => Some(Unit::Metre),
        "lf" | "lft" | "plf" => Some(Unit::Foot),
        // As in `Price in euros`.
        "in" if !title.contains("/in") && !title.contains("per in") => None,
        word => Unit::from_name(word),
    })
}

/// Whether a price is for a weight, an area or a volume.
fn is_by_weight(title: &str) -> bool {
    let is_bulk = |word: &String| {
        matches!(word.as_str(), "t" | "ton" | "tonne" | "cwt" | "bf" | "mbf" | "кг" | "²" | "³")
    };
    Senses::of(title).has(Weight)
        || words(title).iter().any(is_bulk)
        || title.contains("m2")
        || title.contains("m3")
}

/// As in `€/m`.
fn is_rate(title: &str) -> bool {
    title.contains(['$', '€', '£', '¥'])
        || matches!(words(title).first().map(String::as_str), Some("eur" | "usd" | "gbp" | "chf"))
}
