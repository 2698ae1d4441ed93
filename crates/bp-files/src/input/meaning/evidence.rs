//! What the values of a column show.

use rustc_hash::FxHashMap;

use super::column::Column;
use super::materials::{Mention, is_rebar};
use crate::input::spelling::key;

/// A total is printed to fewer digits than its factors give.
pub(super) const ROUNDING: f64 = 0.005;

/// Whether all of a column's values name materials or sections, and differ only where those do.
pub(super) fn names_stock(column: &Column<'_>, size: &Column<'_>) -> bool {
    let mut rows = column.texts.iter().zip(&size.values).filter(|(text, _)| !text.is_empty());
    let mut spellings = FxHashMap::default();
    let names_stock = |(text, size): (&&str, &Option<f64>)| {
        let mention = Mention::of(text, None);
        let first = spellings
            .entry((mention.section.clone(), mention.substance.clone()))
            .or_insert_with(|| key(text, None));
        let is_only_spelling = mention.names_stock() && *first == key(text, None);
        let is_pure = mention.is_pure && (mention.names_stock() || mention.has_shape);
        (is_pure || is_only_spelling) && mention == Mention::of(text, *size)
    };
    column.filled().count() * 2 > column.texts.len()
        && (column.all(is_rebar) || rows.all(names_stock))
}

/// Whether two rows that agree in `by` differ in `column`.
pub(super) fn varies_within(column: &Column<'_>, by: &Column<'_>) -> bool {
    let groups: Vec<_> = by.texts.iter().map(|text| vec![key(text, None)]).collect();
    clash(&groups, |row| if by.texts[row].is_empty() { "" } else { column.texts[row] }.into())
        .is_some()
}

/// Whether `total` is the product of the `factors` in every row, in their unit or a coarser one.
pub(super) fn is_total_of(total: &Column<'_>, factors: &[Option<&Column<'_>>]) -> bool {
    let product =
        |row: usize| factors.iter().flatten().map(|it| it.values[row]).product::<Option<f64>>();
    let rows =
        || total.values.iter().enumerate().filter_map(|(row, total)| Some((product(row)?, *total)));
    let agrees = |scale: f64| {
        rows().all(|(all, total)| {
            total.is_some_and(|total| (all / scale - total).abs() <= ROUNDING * total)
        })
    };
    [1.0, 12.0, 100.0, 1000.0].into_iter().any(agrees) && rows().count() * 2 > total.values.len()
}

/// Whether its values count up, as `7`, `8` or `D-01`, `D-02` or `a`, `b` do.
pub(super) fn counts_up(column: &Column<'_>) -> bool {
    fn split(text: &str) -> (&str, Option<u64>) {
        let stem = text.trim_end_matches(|c: char| c.is_ascii_digit());
        match text.as_bytes() {
            &[letter] if letter.is_ascii_alphabetic() => ("", Some(letter.into())),
            _ => (stem, text[stem.len()..].parse().ok()),
        }
    }
    let texts: Vec<_> = column.filled().collect();
    texts.len() > 1
        && texts.windows(2).all(|pair| match (split(pair[0]), split(pair[1])) {
            ((stem, Some(number)), (next_stem, Some(next))) => {
                stem == next_stem && next.checked_sub(number) == Some(1)
            }
            _ => false,
        })
}

pub(super) fn has_digit(text: &str) -> bool {
    text.contains(char::is_numeric)
}

/// As in `4040` or `TT-6501`.
pub(super) fn is_code(text: &str) -> bool {
    !text.contains(' ') && text.chars().filter(char::is_ascii_digit).count() > 2
}

/// Whether its values are like `1`, `2` or `A1`, `A2`, which number the sections of a job.
pub(super) fn is_numbered(column: &Column<'_>) -> bool {
    column.all(|text| text.chars().filter(char::is_ascii_digit).count() == 1)
}

/// Two rows of one group that mention different sections, or different materials.
pub(super) fn clash_of_mentions(
    groups: &[Vec<String>],
    mention: impl Fn(usize) -> Mention,
) -> Option<[usize; 2]> {
    let mentions: Vec<_> = (0..groups.len()).map(mention).collect();
    clash(groups, |row| mentions[row].section.clone())
        .or_else(|| clash(groups, |row| mentions[row].substance.clone()))
}

/// Two rows of one group that have different values. An empty value is none.
pub(super) fn clash(groups: &[Vec<String>], value: impl Fn(usize) -> String) -> Option<[usize; 2]> {
    let mut first = FxHashMap::default();
    let mut values =
        (0..groups.len()).map(|row| (row, value(row))).filter(|(_, value)| !value.is_empty());
    values.find_map(|(row, value)| {
        let (other_row, other) = first.entry(&groups[row]).or_insert((row, value.clone()));
        (*other != value).then_some([*other_row, row])
    })
}
