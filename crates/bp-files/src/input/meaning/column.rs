//! A column's name beside what its values show.

use std::cell::OnceCell;

use bp_job::Unit;
use bp_job::number::DecimalMark;
use bp_job::number::parse::{self, Written};
use bp_job::wording::quoted;
use rustc_hash::FxHashSet;

use super::name::Name;
use crate::input::cell::Cell;
use crate::input::notation::bare_count;
use crate::input::spelling::key;

/// One column of the rows that are weighed. Floats will do, as they only decide what it means.
pub(super) struct Column<'a> {
    pub place: usize,
    /// The name as written. It is empty without a header.
    pub title: &'a str,
    pub name: Name,
    /// The cell of each row. A blank one is empty.
    pub texts: Vec<&'a str>,
    /// The value of each row, as written.
    pub values: Vec<Option<f64>>,
    /// The unit of the name, or else of the first value that has one.
    pub unit: Option<Unit>,
    /// The options say that it does not matter, so its name claims nothing.
    pub is_ignored: bool,
    /// An earlier column has the same name.
    pub repeats_name: bool,
    numeric: usize,
    keys: OnceCell<FxHashSet<String>>,
}

impl<'a> Column<'a> {
    pub fn new(
        place: usize,
        title: &'a str,
        rows: &[&'a [Cell<'a>]],
        mark: DecimalMark,
        is_ignored: bool,
    ) -> Self {
        let name = if is_ignored { Name::default() } else { Name::new(title) };
        let mut column = Self {
            place,
            title,
            unit: name.unit,
            name,
            texts: Vec::new(),
            values: Vec::new(),
            is_ignored,
            repeats_name: false,
            numeric: 0,
            keys: OnceCell::new(),
        };
        for cell in rows.iter().map(|cells| Cell::at(cells, place)) {
            let mark = if cell.is_typed { DecimalMark::Point } else { mark };
            let text = Some(bare_count(&cell.text)).filter(|count| parse::whole(count).is_some());
            let text = text.unwrap_or(&cell.text);
            let is_numeric = parse::is_numeric(text);
            let written = is_numeric.then(|| parse::read(text, Some(mark)).ok()).flatten();
            column.unit = column.unit.or(written.and_then(|written| written.unit));
            column.numeric += usize::from(is_numeric);
            column.texts.push(if cell.is_blank() { "" } else { &cell.text });
            column.values.push(written.map(|written| written.value_in(column.unit).to_f64()));
        }
        column
    }

    /// Its name for a message.
    pub fn shown(&self) -> String {
        if self.title.is_empty() {
            format!("column {}", self.place + 1)
        } else {
            quoted(self.title)
        }
    }

    pub fn filled(&self) -> impl Iterator<Item = &'a str> {
        self.texts.iter().copied().filter(|text| !text.is_empty())
    }

    pub fn is_empty(&self) -> bool {
        self.filled().next().is_none()
    }

    /// Whether it has values, and `holds` for them all.
    pub fn all(&self, holds: impl FnMut(&'a str) -> bool) -> bool {
        !self.is_empty() && self.filled().all(holds)
    }

    /// Whether at least half of its values are numbers.
    pub fn is_numeric(&self) -> bool {
        self.numeric > 0 && self.numeric * 2 >= self.filled().count()
    }

    /// Whether every row has a whole number without a unit.
    pub fn is_whole(&self) -> bool {
        let is_whole = |value: &Option<f64>| value.is_some_and(|value| value.fract() == 0.0);
        self.unit.is_none() && self.numeric > 0 && self.values.iter().all(is_whole)
    }

    /// Whether each of several values is one more than the one before.
    pub fn is_running(&self) -> bool {
        let follows =
            |pair: &[Option<f64>]| pair[0].zip(pair[1]).is_some_and(|(a, b)| b == a + 1.0);
        self.values.len() > 1 && self.values.windows(2).all(follows)
    }

    /// Whether no value is below the one before.
    pub fn is_sorted(&self) -> bool {
        self.values.is_sorted()
    }

    pub fn largest(&self) -> f64 {
        self.values.iter().flatten().copied().fold(0.0, f64::max)
    }

    /// Its values, each spelt one way.
    pub fn keys(&self) -> &FxHashSet<String> {
        self.keys.get_or_init(|| {
            let texts: FxHashSet<&str> = self.filled().collect();
            texts.into_iter().map(|text| key(text, self.name.unit)).collect()
        })
    }

    /// Whether it has several values, and some of them more than once.
    pub fn is_categorical(&self) -> bool {
        (2..self.filled().count()).contains(&self.keys().len())
    }

    /// Whether no two rows have the same value.
    pub fn is_distinct(&self) -> bool {
        self.keys().len() == self.filled().count()
    }

    /// Whether some row has a number in both, and not the same.
    pub fn differs_from(&self, other: &Self) -> bool {
        /// Two exports of one length in different units are rounded apart.
        const ROUNDING: f64 = 1e-9;
        self.pairs(other).any(|(own, other)| (own - other).abs() > ROUNDING * own)
    }

    /// The numbers of both in each row that has them, in this column's unit.
    pub fn pairs(&self, other: &Self) -> impl Iterator<Item = (f64, f64)> {
        let factor = ratio(other.unit, self.unit);
        let rows = self.values.iter().zip(&other.values);
        rows.filter_map(move |(own, other)| Some(((*own)?, (*other)? * factor)))
    }

    /// The share of `bin` that its largest value takes.
    pub fn share_of(&self, bin: Written) -> f64 {
        self.largest() * ratio(self.unit, bin.unit) / bin.value.to_f64()
    }

    /// Whether it holds dates or times, as in `2024-03-08`, `8.3.2024` or `12:30`.
    pub fn holds_dates(&self) -> bool {
        self.all(|text| {
            let date = text.split([' ', 'T']).next().unwrap_or(text);
            let parts: Vec<_> = date.split(['-', '.', '/', ':']).collect();
            let numbers: Option<Vec<u64>> = parts.iter().map(|part| parse::whole(part)).collect();
            match numbers.as_deref() {
                Some([1900..2200, 1..=12, 1..=31] | [1..=31, 1..=31, 1900..2200]) => true,
                // `20/20/2` is a section.
                Some([1..=31, 1..=31, _]) => parts[2].len() == 2,
                Some(_) => date.contains(':'),
                None => false,
            }
        })
    }
}

/// How many of `to` make one of `from`: one, where either is not known.
fn ratio(from: Option<Unit>, to: Option<Unit>) -> f64 {
    let units = from.zip(to).filter(|(from, to)| from.base() == to.base());
    units.map_or(1.0, |(from, to)| from.steps() as f64 / to.steps() as f64)
}
