//! Which column holds the counts.

use bp_job::{InputError, Setting, message};

use super::column::Column;
use super::evidence::is_total_of;
use super::name::{CountClaim, OF_STOCK};
use super::words::Sense::*;
use super::{Decision, place};
use crate::input::context::Role;
use crate::input::notation::bare_count;
use crate::input::values::is_unlimited;

/// Fewer rows than this may count 1, 2, 3 by chance.
pub(super) const RUN: usize = 4;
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
            self.reading.count =
                self.factor_of_total(None).or_else(|| self.number_off()).or_else(|| {
                    let is_marked = |text: &str| bare_count(text) != text && !text.contains(" - ");
                    let counts = |column: &&Column<'_>| {
                        column.name.is_unknown() && column.is_whole() && column.all(is_marked)
                    };
                    self.free().find(counts).map(|column| column.place)
                });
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
            let (taken, name, option) = (best.shown(), other.shown(), self.option(other));
            let is_multiple = best.pairs(other).all(|(each, all)| all == 0.0 || all % each == 0.0);
            if rival == CountClaim::Total && best.name.has(Per) {
                self.reading.count = Some(other.place);
                return Ok(());
            } else if rival == claim
                || best.values.iter().flatten().any(|value| value.fract() != 0.0)
                || (rival == CountClaim::Total && is_multiple)
            {
                let is_list = self.context.role == Role::Items;
                let setting = if is_list { Setting::CountColumn } else { Setting::QuantityColumn };
                return Err(InputError::new(message!(
                    "either {taken} or {name} may hold the counts: choose with {} or {}",
                    setting.with(self.option(best)),
                    setting.with(option)
                )));
            } else if rival <= CountClaim::Total
                && self.context.role == Role::Items
                && !other.name.has(Place)
            {
                self.doubted.push(other.place);
                self.warn(message!(
                    "took {taken} as the count, but {name} may be meant: {} takes that, and {} \
                     confirms this",
                    Setting::CountColumn.with(&option),
                    Setting::CountColumn.with(self.option(best))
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

    /// Warns if only its place or a weak name speaks for the count, and its values speak against.
    pub(super) fn doubt_count(&mut self) {
        /// A longer list whose first column ascends is a histogram.
        const TYPED: usize = 20;
        let (size, options) = (self.size(), self.context.options);
        let Some(count) = self.count().filter(|_| options.count_column.is_none()) else { return };
        let is_placed = self.header.is_by_position && count.name.count_claim(Role::Items).is_none();
        let fits = self.context.longest.is_none_or(|bin| count.share_of(bin) <= 1.0);
        let larger = size.pairs(count).filter(|(size, count)| count > size).count();
        let is_histogram = size.is_sorted() && size.texts.len() > TYPED;
        let may_be_size =
            size.is_whole() && fits && larger * 2 >= size.texts.len() && !is_histogram;
        let are_years = count.values.iter().flatten().all(|value| (1900.0..2100.0).contains(value));
        let numbers_rows = count.is_running() && count.values[0] <= Some(1.0);
        let (name, option) = (count.shown(), self.option(count));
        let other = match () {
            () if is_placed && may_be_size && options.size_column.is_none() => {
                message!("it may be the size: {} takes it so", Setting::SizeColumn.with(&option))
            }
            () if is_placed && (are_years || !count.title.is_empty())
                || numbers_rows && count.name.has(Number) && count.name.is_bare() =>
            {
                message!(
                    "it may number or name the rows: {} ignores it",
                    Setting::CountColumn.with("none")
                )
            }
            () => return,
        };
        let same = Setting::CountColumn.with(option);
        self.warn(message!("took {name} as the count, but {}, and {} confirms this", other, same));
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
        let is_factor = |factor: &&&Column<'_>| {
            let mut totals = others
                .iter()
                .filter(|total| total.place != factor.place && total.name.any(&[Total, Length]));
            factor.is_whole()
                && factor.largest() > 1.0
                && !factor.name.has(Length)
                && totals.any(|total| is_total_of(total, &[Some(size), Some(factor), count]))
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
            self.doubted.push(sets.place);
            self.warn(message!(
                "took {taken} as the count, but {name} may multiply it: {} does that, and {} \
                 confirms this",
                Setting::CountColumn.with(&product),
                Setting::CountColumn.with(self.option(count))
            ));
        }
    }
}
