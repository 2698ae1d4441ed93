//! The cells of a sheet as its user sees them, whatever program saved it.

use std::fmt::Display;
use std::io::{Cursor, Read};

use bp_job::wording::printable;
use bp_job::{InputError, Unit};

use crate::input::cell::{Cell, UNCALCULATED};

/// Rows are laid out in full, so a value far to the right costs time in proportion.
const COLUMNS: u32 = 1024;
/// Cells share their strings or repeat, so their text can be far longer than the unpacked file.
const TEXT_BYTES: usize = 100 << 20;
/// What a cell that the file does not spell out counts for against that limit: about its memory.
const REPEAT_BYTES: usize = 32;

pub(super) trait Book {
    fn tabs(&self) -> Vec<Tab>;
    fn sheet(&mut self, name: &str) -> Result<Sheet, InputError>;
}

#[derive(Clone)]
pub(super) struct Tab {
    pub name: String,
    pub is_hidden: bool,
}

#[derive(Clone, Default)]
pub(super) struct Sheet {
    /// The cells that are not empty, by row from 1 and by column from 0.
    pub cells: Vec<(u32, u32, Cell<'static>)>,
    /// Some number format names a unit, and it is not known which cells have it.
    pub may_hide_units: bool,
    /// The formulas whose saved value is zero or nothing.
    void_formulas: Vec<(u32, u32)>,
    has_calculated_formula: bool,
}

/// Cells that are merged down a column.
#[derive(Clone, Copy)]
pub(super) struct Merge {
    pub column: u32,
    pub first_line: u32,
    pub last_line: u32,
}

/// How much text all the sheets of a workbook have held.
#[derive(Default)]
pub(super) struct TextLimit(usize);

impl TextLimit {
    fn charge(&mut self, bytes: usize) -> Result<(), InputError> {
        self.0 += bytes;
        if self.0 > TEXT_BYTES {
            return Err(InputError::new("the cells hold more than the limit of 100 MiB of text"));
        }
        Ok(())
    }

    pub fn charge_repeat(&mut self) -> Result<(), InputError> {
        self.charge(REPEAT_BYTES)
    }
}

impl Sheet {
    pub fn add(
        &mut self,
        (line, column): (u32, u32),
        cell: Cell<'static>,
        limit: &mut TextLimit,
    ) -> Result<(), InputError> {
        if cell.is_empty() {
            return Ok(());
        } else if column >= COLUMNS {
            let fault = "the row has a value beyond the limit of 1,024 columns";
            return Err(InputError::new(fault).at(line));
        }
        limit.charge(cell.text.len())?;
        self.cells.push((line, column, cell));
        Ok(())
    }

    /// Records that a formula gave `value`, before any unit is added to it.
    pub fn add_formula(&mut self, place: (u32, u32), value: &Cell<'_>) {
        if value.is_empty() || value.text == "0" {
            self.void_formulas.push(place);
        } else if value.text != UNCALCULATED {
            self.has_calculated_formula = true;
        }
    }

    /// A program that writes formulas without calculating them saves zero or nothing for them all.
    pub fn distrust_void_formulas(&mut self) {
        if self.has_calculated_formula {
            return;
        }
        let mut void = std::mem::take(&mut self.void_formulas);
        void.sort_unstable();
        void.retain(|&(_, column)| column < COLUMNS);
        self.cells.retain(|&(line, column, _)| void.binary_search(&(line, column)).is_err());
        self.cells
            .extend(void.iter().map(|&(line, column)| (line, column, Cell::text(UNCALCULATED))));
    }

    /// Puts the cells in reading order, and gives merged cells the value of their first.
    pub fn finish(mut self, merges: &[Merge], limit: &mut TextLimit) -> Result<Self, InputError> {
        let place = |cell: &(u32, u32, Cell<'_>)| (cell.0, cell.1);
        self.cells.sort_by_key(place);
        // A row without a value of its own only makes the one above it taller.
        let mut lines: Vec<u32> = self.cells.iter().map(|cell| cell.0).collect();
        lines.dedup();
        let mut copies = Vec::new();
        for &Merge { column, first_line, last_line } in merges {
            let Ok(at) = self.cells.binary_search_by_key(&(first_line, column), place) else {
                continue;
            };
            let below = &lines[lines.partition_point(|&line| line <= first_line)..];
            for &line in below.iter().take_while(|&&line| line <= last_line) {
                let cell = Cell { is_merged: true, ..self.cells[at].2.clone() };
                limit.charge(REPEAT_BYTES + cell.text.len())?;
                copies.push((line, column, cell));
            }
        }
        // A value that a merged cell covers is not seen, so the copy goes before it.
        self.cells.splice(..0, copies);
        self.cells.sort_by_key(place);
        self.cells.dedup_by_key(|cell| place(cell));
        Ok(self)
    }
}

/// A number, followed by what `shown` says of its unit. `shown` is the text after its digits.
pub(super) fn number(value: f64, shown: &str) -> Cell<'static> {
    let (text, shown) = (float_text(value), shown.trim());
    let per = shown.rsplit_once('/').and_then(|(_, unit)| Unit::from_name(unit.trim()));
    Cell::typed(match (Unit::from_name(shown), per) {
        (Some(unit), _) => format!("{text} {unit}"),
        (_, Some(unit)) => format!("{text}/{unit}"),
        _ => text,
    })
}

/// The part `name` of an archive, whose unpacked size has been checked.
pub(super) fn part(bytes: &[u8], name: &str) -> Option<String> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).ok()?;
    let mut text = String::new();
    archive.by_name(name).ok()?.read_to_string(&mut text).ok()?;
    Some(text)
}

pub(super) fn damaged(cause: impl Display) -> InputError {
    InputError::new(format!("not a readable workbook: {}", printable(&cause.to_string())))
}

/// The shortest decimal that gives `value`. If that is long, then all its digits, which show noise
/// for what it is.
fn float_text(value: f64) -> String {
    let shortest = value.to_string();
    let digits = shortest.trim_start_matches(['0', '.']).len();
    if shortest.len() > 40 {
        format!("{value:e}")
    } else if digits == 16 && value.fract() != 0.0 && value.abs() < 1e7 {
        format!("{value:.18e}")
    } else {
        shortest
    }
}
