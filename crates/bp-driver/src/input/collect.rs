//! From cells to items or stocks, for every format.
//!
//! Two things can be known only after the last row: which mark a file uses for decimals, and the
//! finest of its units. A file that needs either is read a second time.

use std::borrow::Cow;

use super::settings::{StockRow, is_unlimited, whole_number};
use super::{Context, DecimalMark};
use crate::number::parse::{self, Fault, Written};
use crate::wording::{counted, quoted};
use crate::{InputError, Items, Number, Unit, limits};

/// What the rows of a table are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Items,
    Stocks,
}

/// One value of a row, without the white space around it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Cell<'a> {
    pub text: Cow<'a, str>,
    /// The file stores it as a number, so that its point is a decimal point.
    pub is_typed: bool,
}

/// The cells of one row that matter. `count` and `cost` are `None` where there is no such column.
#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    pub line: u32,
    pub size: &'a Cell<'a>,
    pub count: Option<&'a Cell<'a>>,
    pub cost: Option<&'a Cell<'a>>,
    pub label: &'a str,
    /// The unit of the size's column.
    pub unit: Option<Unit>,
}

/// What the kind of file says about its decimal mark.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Custom {
    /// A point is always a decimal point.
    Point,
    /// This mark is a decimal mark, unless it could as well group thousands.
    Likely(DecimalMark),
}

/// The rows of one file.
#[derive(Default)]
pub(super) struct Collected {
    pub items: Items,
    pub stocks: Vec<StockRow>,
    pub unit: Option<Unit>,
    /// The sizes name several units, and no header says which is the main one.
    pub mixes_units: bool,
    pub uses_fractions: bool,
    pub notes: Vec<String>,
}

/// One pass over the rows.
pub(super) struct Collector<'a> {
    context: Context<'a>,
    rows: Collected,
    mark: Option<DecimalMark>,
    /// Whether some number proves a decimal point, and whether one proves a decimal comma.
    proved: [bool; 2],
    /// The first number with two readings for each mark.
    doubts: [Option<InputError>; 2],
    /// Whether one of those is a size that fits no bin if its mark groups thousands.
    thousands_are_too_long: bool,
    finest: Option<Unit>,
    first_bare: Option<u32>,
    noisy: Option<(u64, String)>,
    rounded: u64,
}

/// Calls `feed` once or twice to add all rows.
pub(super) fn collect(
    context: Context<'_>,
    custom: Custom,
    mut feed: impl FnMut(&mut Collector<'_>) -> Result<(), InputError>,
) -> Result<Collected, InputError> {
    let mut pass = Collector::new(context, context.options.decimal, None);
    feed(&mut pass)?;
    let mark = pass.settle_mark(custom)?;
    if mark != pass.mark || pass.rows.mixes_units {
        pass = Collector::new(context, mark, pass.finest.filter(|_| pass.rows.mixes_units));
        feed(&mut pass)?;
    }
    pass.finish()
}

impl<'a> Cell<'a> {
    pub fn text(text: impl Into<Cow<'a, str>>) -> Self {
        Self { text: text.into(), is_typed: false }
    }

    pub fn is_empty(&self) -> bool {
        self.text.is_empty()
    }

    pub fn is_numeric(&self) -> bool {
        parse::is_numeric(&self.text)
    }
}

impl<'a> Entry<'a> {
    /// One piece without a label.
    pub fn bare(line: u32, size: &'a Cell<'a>) -> Self {
        Self { line, size, count: None, cost: None, label: "", unit: None }
    }
}

impl<'a> Collector<'a> {
    fn new(context: Context<'a>, mark: Option<DecimalMark>, unit: Option<Unit>) -> Self {
        Self {
            context,
            rows: Collected { unit, ..Collected::default() },
            mark,
            proved: [false; 2],
            doubts: [None, None],
            thousands_are_too_long: false,
            finest: None,
            first_bare: None,
            noisy: None,
            rounded: 0,
        }
    }

    pub fn add(&mut self, entry: Entry<'_>) -> Result<(), InputError> {
        match self.context.role {
            Role::Items => self.add_item(entry),
            Role::Stocks => self.add_stock(entry),
        }
        .map_err(|error| error.at(entry.line))
    }

    /// Tells the user something, once, and only the first few things.
    pub fn note(&mut self, note: String) {
        const MOST: usize = 20;
        let notes = &mut self.rows.notes;
        if notes.len() <= MOST && !notes.contains(&note) {
            notes.push(if notes.len() < MOST { note } else { "more notes are left out".into() });
        }
    }

    fn add_item(&mut self, entry: Entry<'_>) -> Result<(), InputError> {
        let size = self.number("size", entry.size, entry.line)?;
        let count = entry.count.map_or(Ok(1), |cell| self.count("count", cell, entry.line))?;
        let Some(written) = size else {
            self.thousands_are_too_long |= self.is_too_long_as_thousands(&entry);
            return Ok(());
        };
        self.rows.uses_fractions |= written.is_fraction;
        let mut size = self.in_job_unit(written, &entry)?;
        if let Some(places) = self.context.options.round_up {
            let rounded = size.rounded_up(places).unwrap_or(size);
            self.rounded += u64::from(rounded != size);
            size = rounded;
        }
        self.rows.items.push(size, count, entry.label, entry.line)
    }

    fn is_too_long_as_thousands(&self, entry: &Entry<'_>) -> bool {
        let readings = [DecimalMark::Point, DecimalMark::Comma]
            .map(|mark| parse::read(&entry.size.text, Some(mark)));
        readings.into_iter().flatten().any(|size| {
            let unit = size.unit.or(entry.unit);
            self.context.longest.is_some_and(|longest| size.value > longest.value_in(unit))
        })
    }

    fn add_stock(&mut self, entry: Entry<'_>) -> Result<(), InputError> {
        let length = self.number("length", entry.size, entry.line)?;
        let quantity = entry.count.filter(|cell| !is_unlimited(&cell.text));
        let quantity = quantity.map(|cell| self.count("quantity", cell, entry.line)).transpose()?;
        let cost = entry.cost.filter(|cell| !cell.is_empty()).map(|cell| {
            let text = cell.text.trim_matches(['$', '€', '£', '¥']).trim();
            self.number("cost", &Cell { text: text.into(), ..*cell }, entry.line)
        });
        let cost = cost.transpose()?.flatten().map(|cost| cost.value);
        let Some(mut length) = length else { return Ok(()) };
        if length.value.is_zero() {
            return Err(InputError::new("the length is zero"));
        } else if self.rows.stocks.len() == limits::STOCKS {
            return Err(InputError::new("there are more than 10,000 kinds of stock"));
        }
        length.unit = length.unit.or(entry.unit);
        let label = (!entry.label.is_empty()).then(|| entry.label.to_owned());
        self.rows.stocks.push(StockRow { length, cost, quantity, label });
        Ok(())
    }

    /// `None` if the number has two readings, so that this pass is not the last.
    #[inline]
    fn number(
        &mut self,
        what: &str,
        cell: &Cell<'_>,
        line: u32,
    ) -> Result<Option<Written>, InputError> {
        let mark = if cell.is_typed { Some(DecimalMark::Point) } else { self.mark };
        match parse::read(&cell.text, mark) {
            Ok(written) => {
                if let Some(mark) = written.mark.filter(|_| !cell.is_typed) {
                    self.proved[mark as usize] = true;
                }
                if written.was_noisy {
                    let first =
                        || format!("{} on line {line} as {}", quoted(&cell.text), written.value);
                    self.noisy.get_or_insert_with(|| (0, first())).0 += 1;
                }
                Ok(Some(written))
            }
            Err(fault @ Fault::Ambiguous(mark)) => {
                self.doubts[mark as usize]
                    .get_or_insert_with(|| fault.about(what, &cell.text).at(line));
                Ok(None)
            }
            Err(fault) => Err(fault.about(what, &cell.text)),
        }
    }

    fn count(&mut self, what: &str, cell: &Cell<'_>, line: u32) -> Result<u64, InputError> {
        if let Some(count) = parse::whole(&cell.text).filter(|&count| count <= limits::PIECES) {
            return Ok(count);
        }
        let words = ["pieces", "pcs.", "pcs", "pc", "ea", "x", "×"];
        let text = words.iter().find_map(|word| cell.text.strip_suffix(word)).unwrap_or(&cell.text);
        let bare = Cell { text: text.trim_end().into(), ..*cell };
        // A count is whole, so the comma of `1,200` can only group thousands. `2,000` may be two.
        if let Err(Fault::Ambiguous(mark)) = parse::read(&bare.text, None)
            && !bare.text.ends_with("000")
            && mark == DecimalMark::Comma
        {
            self.proved[mark.other() as usize] = true;
        }
        let written = self.number(what, &bare, line)?;
        written.map_or(Ok(0), |written| whole_number(what, &cell.text, written))
    }

    fn in_job_unit(&mut self, written: Written, entry: &Entry<'_>) -> Result<Number, InputError> {
        let Some(own) = written.unit.or(entry.unit) else {
            self.first_bare.get_or_insert(entry.line);
            return Ok(written.value);
        };
        let unit = *self.rows.unit.get_or_insert(entry.unit.unwrap_or(own));
        self.rows.mixes_units |= own != unit && entry.unit.is_none();
        if self.finest.is_none_or(|finest| own.is_finer_than(finest)) {
            self.finest = Some(own);
        }
        own.convert(written.value, unit)
            .ok_or_else(|| Fault::TooFine.about("size", &entry.size.text))
    }

    fn settle_mark(&mut self, custom: Custom) -> Result<Option<DecimalMark>, InputError> {
        use DecimalMark::{Comma, Point};
        let [points, commas] = std::mem::take(&mut self.doubts);
        let is_decimal = |mark| custom == Custom::Likely(mark) && self.thousands_are_too_long;
        match (self.proved, points, commas) {
            (_, None, None) => Ok(self.mark),
            ([true, false], ..) => Ok(Some(Point)),
            ([false, true], ..) => Ok(Some(Comma)),
            ([false, false], Some(_), None) if custom == Custom::Point || is_decimal(Point) => {
                Ok(Some(Point))
            }
            ([false, false], None, Some(_)) if is_decimal(Comma) => Ok(Some(Comma)),
            (_, _, Some(doubt)) | (_, Some(doubt), None) => Err(doubt),
        }
    }

    fn finish(mut self) -> Result<Collected, InputError> {
        // Beside `8'` or `2.4 m`, a bare number is as likely to be in inches or millimetres.
        let is_coarse = matches!(self.rows.unit, Some(Unit::Foot | Unit::Metre));
        if let Some(line) = self.first_bare.filter(|_| self.rows.mixes_units || is_coarse) {
            let advice = "this size has no unit, but others have: give it one, or name one in the \
                          header, as in `Length (mm)`";
            return Err(InputError::new(advice).at(line));
        }
        if let Some((count, first)) = self.noisy.take() {
            let count = counted(count, "number");
            self.rows.notes.push(format!("took floating-point noise off {count}, reading {first}"));
        }
        if self.rounded > 0 {
            let count = counted(self.rounded, "size");
            self.rows.notes.push(format!("rounded {count} up; the bound is for the rounded sizes"));
        }
        Ok(self.rows)
    }
}
