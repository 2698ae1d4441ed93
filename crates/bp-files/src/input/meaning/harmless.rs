//! The reasons why a column without a role cannot change the plan.

use rustc_hash::FxHashMap;

use super::account::Reason;
use super::column::Column;
use super::count::RUN;
use super::evidence::{clash, counts_up, has_digit, is_total_of};
use super::grouping::WIDE;
use super::measures::per_length;
use super::name::{Name, OF_STOCK};
use super::words::Sense::{self, *};
use super::words::Senses;
use super::{Decision, HEADINGS};
use crate::input::spelling::key;

/// Small numbers that count up may as well be gauges or diameters.
const THICKEST: f64 = 50.0;
/// A longer text than `R12A` is no mark.
const LONGEST_MARK: usize = 4;
/// The most columns that are tried as a factor.
const FACTORS: usize = 30;

/// Whether `name` says that its column cannot matter, whatever the values are.
pub(super) fn is_harmless(name: &Name) -> bool {
    let is_about_rows =
        [Index, Number, Label, Part, Data, Sense::Unit, Cut, Finished, On, Off, Stock];
    match () {
        () if name.any(&[
            Aside, Notes, Price, Length, Weight, Count, Sets, Total, Limit, Measure, Extra,
        ]) =>
        {
            true
        }
        () if name.any(&[Side, Size]) => name.has(Place),
        () if name.has(Code) => name.any(&[Kind, Place, Part]),
        () if name.any(OF_STOCK) || name.any(&[Kind, Group, Things]) => false,
        () => name.has(Place) || (name.any(&is_about_rows) && !is_qualified(name)),
    }
}

/// Whether the values are those of stock, although the name is harmless: a weight for a metre, a
/// `Wall` of 3.2, or a `No.` that repeats.
fn belies_name(column: &Column<'_>) -> bool {
    /// Mitres are larger.
    const THICKEST_WALL: f64 = 20.0;
    let (name, is_bare) = (&column.name, column.name.is_bare() && column.is_numeric());
    let has_fractions = column.values.iter().flatten().any(|value| value.fract() != 0.0);
    name.has(Weight) && per_length(column.title).is_some()
        || is_bare
            && name.senses == Place.into()
            && has_fractions
            && column.largest() < THICKEST_WALL
            && column.is_categorical()
        || is_bare && name.has(Number) && !column.is_sorted() && !column.is_distinct()
}

/// Whether `text` is a letter or can be spoken, unlike the code `NYY`.
fn is_word(text: &str) -> bool {
    let is_code =
        text.len() > 1 && text.bytes().all(|b| b.is_ascii_uppercase() && !b"AEIOU".contains(&b));
    !is_code && text.chars().all(|c| c.is_alphabetic() || c == ' ')
}

/// Whether `name` has a word that may be about the stock, as `Bar number` has.
fn is_qualified(name: &Name) -> bool {
    name.any(&[Unknown, Shape, Substance, Member])
}

impl Decision<'_> {
    /// `groups` has the group of each row.
    pub(super) fn harmless(&self, column: &Column<'_>, groups: &[Vec<String>]) -> Reason {
        let (name, size) = (&column.name, self.size());
        let is_words = || column.all(is_word);
        let is_marks = || column.texts.len() > RUN && column.all(|text| text.len() <= LONGEST_MARK);
        let is_bent =
            || self.reading.groups.iter().any(|it| self.columns[it.place].name.has(Diameter));
        let is_small = column.is_numeric() && column.largest() <= THICKEST;
        // Strips that are slit together have one length, and may be ordered by it or by weight.
        let is_of_strip = size.name.has(Side)
            && (name.has(Length) && !name.has(Total)
                || name.any(&[Length, Weight]) && self.count().is_none());
        let is_leg = || {
            let is_part =
                column.unit.is_some() && size.pairs(column).all(|(size, leg)| leg <= size);
            name.key.len() == 1 && self.has_legs()
                || is_part && column.largest() > WIDE * size.largest() && self.is_size_totalled()
        };
        let names_rows = name.any(&[Index, Number, Label, Part, Kind])
            && !name.any(OF_STOCK)
            && !(name.has(Kind) && is_qualified(name))
            || name.has(Code) && !self.reading.groups.is_empty();
        Some(match () {
            () if column.texts.iter().all(|text| *text == column.texts[0]) => {
                "it is the same in every row"
            }
            () if counts_up(column)
                && (!is_small || column.place == 0 || column.values[0] <= Some(1.0)) =>
            {
                "it is a serial number"
            }
            () if column.holds_dates() => "it holds dates",
            () if column.title == HEADINGS
                && !column.all(|text| has_digit(text) && !Senses::of(text).has(Place)) =>
            {
                "the headings name no materials"
            }
            () if is_harmless(name)
                && !is_of_strip
                && !self.may_be_article(column)
                && !belies_name(column) =>
            {
                "its name says that it does not matter"
            }
            () if names_rows
                && column.is_distinct()
                && !is_small
                && (!name.has(Kind) || is_marks()) =>
            {
                "it names each row"
            }
            () if (names_rows && name.has(Kind) || name.key == "product") && is_words() => {
                "it names kinds of part"
            }
            () if name.key == "shape" && is_bent() => "it says how a bar is bent",
            () if name.has(Section) && column.all(|text| Senses::of(text).has(Place)) => {
                "it names places"
            }
            () if column.all(|text| {
                !has_digit(text) && (text.split(' ').count() > 2 || text.starts_with("- "))
            }) && !name.any(OF_STOCK) =>
            {
                "it holds remarks"
            }
            () if column.is_numeric() && is_leg() => "it is a part of the piece's length",
            () if self.follows(column, groups) => "it follows from the other columns",
            () => return None,
        })
    }

    /// Whether the groups, the size and the count give its values.
    fn follows(&self, column: &Column<'_>, groups: &[Vec<String>]) -> bool {
        let (size, count) = (self.size(), self.count());
        let divides = |total: &Column<'_>| {
            total.name.has(Total) && total.pairs(column).all(|(all, each)| all % each == 0.0)
        };
        if column.name.any(&[Things, Per]) && column.is_whole() && count.is_some_and(divides) {
            return true;
        }
        // Whole numbers may be counts, unless rows of one group show that they agree.
        let shares_group = clash(groups, |row| row.to_string()).is_some();
        if clash(groups, |row| format!("={}", key(column.texts[row], None))).is_none() {
            return shares_group || !column.is_whole() || column.name.any(OF_STOCK);
        } else if !column.is_numeric() {
            return false;
        }
        let is_factor = |other| {
            column.is_whole()
                && count.is_some_and(|count| is_total_of(count, &[Some(column), Some(other)]))
        };
        !size.differs_from(column) && !column.values.contains(&None)
            || count.is_some_and(|count| count.values == column.values)
            || self.columns.iter().take(FACTORS).any(is_factor)
            || is_total_of(column, &[Some(size), count])
            || [None, count]
                .into_iter()
                .any(|count| is_proportional(column, [Some(size), count], groups))
    }
}

/// Whether `column` is the product of the `factors` and a number for each group, as a weight is.
fn is_proportional(
    column: &Column<'_>,
    factors: [Option<&Column<'_>>; 2],
    groups: &[Vec<String>],
) -> bool {
    /// Weights are printed to two or three digits.
    const ROUNDING: f64 = 0.02;
    /// One pair of rows agrees by chance too often.
    const EVIDENCE: usize = 2;
    let mut ratios = FxHashMap::default();
    let agrees = |(row, group): (usize, _)| {
        let product: Option<f64> = factors.iter().flatten().map(|it| it.values[row]).product();
        column.values[row].zip(product).is_some_and(|(value, product)| {
            let ratio = *ratios.entry(group).or_insert(value / product);
            (ratio * product - value).abs() <= ROUNDING * value
        })
    };
    // A length that is a little longer than the size may be the one to cut.
    groups.iter().enumerate().all(agrees)
        && groups.len() >= ratios.len() + EVIDENCE
        && ratios.values().all(|ratio| !(0.8..1.25).contains(ratio))
}
