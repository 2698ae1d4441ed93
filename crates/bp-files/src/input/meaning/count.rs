//! Which column holds the counts.

use bp_job::{InputError, Setting, message};

use super::column::Column;
use super::name::{CountClaim, OF_STOCK};
use super::words::Sense::*;
use super::{Decision, Purpose, place};
use crate::input::context::Role;
use crate::input::values::is_unlimited;

/// Fewer rows than this may count 1, 2, 3 by chance.
const RUN: usize = 4;
/// A larger number beside a mark is more likely that of a part in a catalogue.
const MOST_OF_A_MARK: f64 = 1000.0;

impl<'a> Decision<'a> {
    pub(super) fn choose_count(&mut self) -> Result<(), InputError> {
        if let Some(wanted) = self.context.options.count_column.as_deref() {
            let is_name = place(wanted, &self.header.names).is_some();
            match wanted.split_once('*').filter(|_| !is_name) {
                Some((sets, count)) => {
                    self.reading.sets = Some(self.named(sets)?.place);
                    self.reading.count = Some(self.named(count)?.place);
                }
                None if wanted == "none" && !is_name => {}
                None => self.reading.count = Some(self.named(wanted)?.place),
            }
            return Ok(());
        }
        let is_unnamed = |at: usize| self.columns[at].name.count_claim(self.context.role).is_none();
        if self.header.is_by_position && self.header.count.is_some_and(is_unnamed) {
            self.reading.count = self.header.count;
            return Ok(());
        }
        let is_label =
            |place| self.context.options.label_column.is_some() && self.header.label == Some(place);
        let others = self
            .columns
            .iter()
            .filter(|column| column.place != self.reading.size && !is_label(column.place));
        let mut claims: Vec<_> =
            others.filter_map(|column| Some((self.claim(column)?, column))).collect();
        claims.sort_by_key(|&(claim, column)| {
            (column.is_empty() || column.unit.is_some(), claim, column.place)
        });
        let Some(&(claim, best)) = claims.first() else {
            self.reading.count = self.factor_of_total(None).or_else(|| self.number_off());
            return Ok(());
        };
        self.reading.count = Some(best.place);
        if let Some(total) = self.product_of(best) {
            self.reading.count = Some(total.place);
            return Ok(());
        }
        for &(rival, other) in
            claims[1..].iter().filter(|(_, other)| other.is_whole() && best.differs_from(other))
        {
            let (taken, name, option) = (best.shown(), other.shown(), other.as_option());
            let is_multiple = best.pairs(other).all(|(each, all)| all == 0.0 || all % each == 0.0);
            if rival == CountClaim::Total && best.name.has(Per) {
                self.reading.count = Some(other.place);
                return Ok(());
            } else if rival == claim
                || best.values.iter().flatten().any(|value| value.fract() != 0.0)
                || (rival == CountClaim::Total && is_multiple)
            {
                let advice = if self.context.role == Role::Items {
                    message!("choose with {}", Setting::CountColumn)
                } else {
                    "rename one".into()
                };
                return Err(InputError::new(message!(
                    "either {taken} or {name} may hold the counts: {}",
                    advice
                )));
            } else if rival <= CountClaim::Total
                && self.context.role == Role::Items
                && !other.name.has(Place)
            {
                self.warn(message!(
                    "took {taken} as the count, but {name} may be meant: {} takes that",
                    Setting::CountColumn.with(&option)
                ));
            }
        }
        self.reading.sets = self.factor_of_total(Some(best));
        if self.reading.sets.is_none()
            && claim != CountClaim::Total
            && self.context.role == Role::Items
        {
            self.choose_sets(best);
        }
        Ok(())
    }

    /// Asks or warns if there is no count, but a column looks like one.
    pub(super) fn doubt_count(&mut self) -> Result<(), InputError> {
        if self.context.options.count_column.is_some() {
            return Ok(());
        } else if let Some(count) = self.reading.count.map(|at| &self.columns[at]) {
            let is_unnamed =
                count.name.count_claim(Role::Items).is_none() && !count.title.is_empty();
            if (count.name.has(Number) && count.name.is_bare() || is_unnamed)
                && count.is_running()
                && count.values[0] <= Some(1.0)
            {
                let name = count.shown();
                self.warn(message!(
                    "took {name} as the count, but it may number the rows: {} ignores it",
                    Setting::CountColumn.with("none")
                ));
            }
            return Ok(());
        }
        let size = self.size();
        let may_count = |column: &&Column<'_>| {
            let name = &column.name;
            let is_other = name.any(OF_STOCK)
                || name.any(&[
                    Length, Measure, Weight, Price, Aside, Notes, Index, Code, Label, Kind, Group,
                    Limit, Stock, Extra,
                ])
                || (name.any(&[Place, Part]) && !name.any(&[Things, Sets]) && name.key != "order");
            let is_amount =
                column.values.iter().flatten().all(|&value| value >= 1.0) || size.is_sorted();
            let is_numbering = column.is_running()
                || (column.is_sorted()
                    && name.has(Number)
                    && column.keys().len() == column.texts.len());
            let has_counts = column.is_whole()
                || column.all(|text| text.trim_matches(['x', '×', ' ']).parse::<u16>().is_ok())
                    && !column.is_numeric();
            !is_other
                && has_counts
                && is_amount
                && !is_numbering
                && column.texts.iter().any(|&text| text != "1")
        };
        let likely: Vec<_> = self
            .free()
            .filter(may_count)
            .filter(|column| !self.reading.is_constraint(column.place))
            .collect();
        let Some(column) =
            likely.iter().find(|column| column.name.any(&[Number, Total, Sets])).or(likely.first())
        else {
            return Ok(());
        };
        // A list of sizes that never repeat has been added up, so its counts must be somewhere.
        let is_tally = size.keys().len() == size.texts.len();
        let (name, option) = (column.shown(), column.as_option());
        let choice = message!(
            "{} takes them, and {} takes each row once",
            Setting::CountColumn.with(&option),
            Setting::CountColumn.with("none")
        );
        let is_pair = self.columns.len() == 2;
        // As in 1, 1, 2, 2, 3, which numbers the products that the pieces are for.
        let is_ordinal =
            (column.is_sorted() && column.is_categorical()) || column.name.key == "order";
        let (is_possible, is_likely) = match self.purpose {
            Purpose::Workshop => (true, true),
            Purpose::Unclear => {
                (self.free().count() == 1 || column.name.any(&[Number, Total, Sets]), is_pair)
            }
            Purpose::Data => (is_tally && is_pair, false),
        };
        if is_likely && is_tally && likely.len() == 1 && !is_ordinal {
            return Err(InputError::new(message!("{name} looks like counts: {}", choice)));
        } else if is_possible {
            self.warn(message!(
                "took each row as one piece, but {name} looks like counts: {}",
                choice
            ));
        }
        Ok(())
    }

    /// The claim of a column's name, unless it is weak and the values speak against it.
    fn claim(&self, column: &Column<'_>) -> Option<CountClaim> {
        let claim = column.name.count_claim(self.context.role)?;
        let is_numbering = column.name.has(Number)
            && column.is_running()
            && column.values.len() >= RUN
            && column.values[0] <= Some(1.0);
        let is_whole = column.unit.is_none()
            && column.values.iter().flatten().all(|value| value.fract() == 0.0);
        let may_be_empty = self.context.role == Role::Stocks || column.texts.is_empty();
        let has_counts = column.is_numeric() && is_whole && !is_numbering
            || (may_be_empty && column.all(is_unlimited))
            || (may_be_empty && column.is_empty());
        (has_counts || !matches!(claim, CountClaim::Weak(_))).then_some(claim)
    }

    /// A column of totals that is `count` times another column of counts in every row.
    fn product_of(&self, count: &Column<'_>) -> Option<&'a Column<'a>> {
        let is_count = |column: &&Column<'_>| {
            column.is_whole() && !column.name.any(&[Length, Price, Weight, Aside, Side, Size])
        };
        let counts: Vec<_> = self.free().filter(is_count).collect();
        let mut totals = counts.iter().copied().filter(|column| column.name.has(Total));
        totals.find(|total| {
            counts.iter().filter(|factor| factor.place != total.place).any(|factor| {
                let products = count.pairs(factor).map(|(count, factor)| Some(count * factor));
                products.eq(total.values.iter().copied())
            })
        })
    }

    /// A column `No.` after the marks of a schedule counts the pieces, unless it only goes up.
    fn number_off(&self) -> Option<usize> {
        let marks = self
            .columns
            .iter()
            .find(|column| column.name.has(Part) || column.name.key.ends_with("pos"))?;
        let counts = |column: &&Column<'_>| {
            let is_named = matches!(column.name.key.as_str(), "no" | "nr");
            is_named
                && column.place > marks.place
                && column.is_whole()
                && !column.is_sorted()
                && column.largest() < MOST_OF_A_MARK
        };
        self.free().find(counts).map(|column| column.place)
    }

    /// The column that multiplies the size and `count` to a total length in every row. This finds
    /// counts in any language.
    fn factor_of_total(&self, count: Option<&Column<'_>>) -> Option<usize> {
        /// A total is printed to fewer digits than its factors give.
        const ROUNDING: f64 = 0.005;
        /// No report has more columns that are not understood.
        const CANDIDATES: usize = 30;
        let size = self.size();
        if self.context.role == Role::Stocks || size.texts.len() < 2 || !size.name.has(Length) {
            return None;
        }
        let numeric =
            self.free().filter(|column| column.is_numeric() && !column.name.any(OF_STOCK));
        let others = numeric
            .filter(|column| !column.name.any(&[Price, Weight, Aside, Data, Measure, Index]));
        let others: Vec<_> = others.take(CANDIDATES).collect();
        let is_product = |factor: &Column<'_>, total: &Column<'_>, scale: f64| {
            (0..size.texts.len()).all(|row| {
                let factors = [Some(size), Some(factor), count].into_iter().flatten();
                let product: Option<f64> = factors.map(|column| column.values[row]).product();
                let both = product.zip(total.values[row]);
                both.is_some_and(|(product, total)| {
                    (product / scale - total).abs() <= ROUNDING * total
                })
            })
        };
        let is_factor = |factor: &&&Column<'_>| {
            let mut totals = others
                .iter()
                .filter(|total| total.place != factor.place && total.name.any(&[Total, Length]));
            let scales = [1.0, 12.0, 100.0, 1000.0];
            factor.is_whole()
                && factor.largest() > 1.0
                && !factor.name.has(Length)
                && totals.any(|total| scales.iter().any(|&scale| is_product(factor, total, scale)))
        };
        others.iter().find(is_factor).map(|factor| factor.place)
    }

    /// Bar schedules count the members, and the bars in each.
    fn choose_sets(&mut self, count: &Column<'_>) {
        let is_sets = |column: &&Column<'_>| {
            let name = &column.name;
            let is_named = name.has(Sets) || (name.has(Count) && name.has(Place));
            is_named && column.is_whole() && column.largest() > 1.0 && !name.has(Total)
        };
        let Some(sets) = self.free().find(is_sets) else { return };
        if count.name.has(Per) && !sets.name.has(Per) {
            self.reading.sets = Some(sets.place);
        } else {
            let (taken, name, product) =
                (count.shown(), sets.shown(), format!("{}*{}", sets.place + 1, count.place + 1));
            self.warn(message!(
                "took {taken} as the count, but {name} may multiply it: {} does that",
                Setting::CountColumn.with(&product)
            ));
        }
    }
}
