//! Excel's two formats, .xlsx and .xls.

use std::io::Cursor;

use bp_job::{InputError, Unit};
use calamine::{Data, Dimensions, ExcelDateTime, Reader, SheetType, SheetVisible, Xls, Xlsx};
use rustc_hash::FxHashMap;

use super::sheet::{Book, Merge, Sheet, Tab, TextLimit, damaged, number, part};
use crate::input::cell::{Cell, UNCALCULATED, trim};

/// An .xlsx workbook.
pub(super) struct NewBook<'a> {
    book: Xlsx<Cursor<&'a [u8]>>,
    /// It asks to be calculated when it is opened, as one that a script wrote does.
    is_stale: bool,
    limit: TextLimit,
}

/// An .xls workbook.
pub(super) struct OldBook<'a> {
    book: Xls<Cursor<&'a [u8]>>,
    may_hide_units: bool,
    limit: TextLimit,
}

impl<'a> NewBook<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self, InputError> {
        let book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
        let settings = part(bytes, "xl/workbook.xml").unwrap_or_default();
        let marks = [r#"fullCalcOnLoad="1""#, r#"fullCalcOnLoad="true""#, r#"calcMode="manual""#];
        let is_stale =
            marks.iter().any(|mark| settings.contains(mark)) || !settings.contains("calcPr");
        Ok(Self { book, is_stale, limit: TextLimit::default() })
    }

    /// What the number formats show after the digits, for the cells where that names a unit.
    fn units(&mut self, name: &str) -> Result<FxHashMap<(u32, u32), String>, InputError> {
        let mut reader = self.book.worksheet_cells_reader(name).map_err(damaged)?;
        let formats = reader.styles().iter().map(|style| style.number_format.as_ref());
        let units: Vec<_> = formats.map(|format| unit_of_format(&format?.format_code)).collect();
        let mut cells = FxHashMap::default();
        if units.iter().any(Option::is_some) {
            while let Some((row, column, style)) = reader.next_style_id().map_err(damaged)? {
                cells.extend(units[style].clone().map(|unit| ((row, column), unit)));
            }
        }
        Ok(cells)
    }
}

impl Book for NewBook<'_> {
    fn tabs(&self) -> Vec<Tab> {
        tabs(self.book.sheets_metadata())
    }

    /// The cells are streamed, as a full range would be as large as its corners are far apart.
    fn sheet(&mut self, name: &str) -> Result<Sheet, InputError> {
        let units = self.units(name)?;
        let merged = self.book.merge_cells_by_sheet_name(name).map_err(damaged)?;
        let mut reader = self.book.worksheet_cells_reader(name).map_err(damaged)?;
        let mut sheet = Sheet::default();
        while let Some(found) = reader.next_cell_with_formula().map_err(damaged)? {
            let (place, value) = (place(found.pos), Data::from(found.value));
            if found.formula.is_some() {
                sheet.add_formula(place, &cell(&value, ""));
            }
            let cell = match value {
                Data::Empty if found.formula.is_some() => Cell::text(UNCALCULATED),
                _ => cell(&value, units.get(&found.pos).map_or("", |unit| unit)),
            };
            sheet.add(place, cell, &mut self.limit)?;
        }
        if self.is_stale {
            sheet.distrust_void_formulas();
        }
        sheet.finish(&merges(&merged), &mut self.limit)
    }
}

impl<'a> OldBook<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self, InputError> {
        let book = Xls::new(Cursor::new(bytes))
            .map_err(|cause| damaged(format!("it is damaged or encrypted ({cause})")))?;
        Ok(Self { book, may_hide_units: has_unit_format(bytes), limit: TextLimit::default() })
    }
}

impl Book for OldBook<'_> {
    fn tabs(&self) -> Vec<Tab> {
        tabs(self.book.sheets_metadata())
    }

    fn sheet(&mut self, name: &str) -> Result<Sheet, InputError> {
        let values = self.book.worksheet_range(name).map_err(damaged)?;
        let formulas = self.book.worksheet_formula(name).map_err(damaged)?;
        let merged = self.book.merge_cells_by_sheet_name(name).map_err(damaged)?;
        let absolute = |start: Option<(u32, u32)>, row: usize, column: usize| {
            let (top, left) = start.unwrap_or_default();
            (top + row as u32, left + column as u32)
        };
        let mut sheet = Sheet::default();
        sheet.may_hide_units = self.may_hide_units;
        for (row, column, value) in values.used_cells() {
            let at = absolute(values.start(), row, column);
            sheet.add(place(at), cell(value, ""), &mut self.limit)?;
        }
        for (row, column, _) in formulas.used_cells() {
            let at = absolute(formulas.start(), row, column);
            sheet.add_formula(place(at), &cell(values.get_value(at).unwrap_or(&Data::Empty), ""));
        }
        sheet.distrust_void_formulas();
        sheet.finish(&merges(&merged), &mut self.limit)
    }
}

fn tabs(sheets: &[calamine::Sheet]) -> Vec<Tab> {
    let sheets = sheets.iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let tab = |sheet: &calamine::Sheet| Tab {
        name: sheet.name.clone(),
        is_hidden: sheet.visible != SheetVisible::Visible,
    };
    sheets.map(tab).collect()
}

fn place((row, column): (u32, u32)) -> (u32, u32) {
    (row.saturating_add(1), column)
}

fn merges(ranges: &[Dimensions]) -> Vec<Merge> {
    let merge = |range: &Dimensions| {
        let (first_line, column) = place(range.start);
        Merge { column, first_line, last_line: place(range.end).0 }
    };
    ranges.iter().map(merge).collect()
}

/// `shown` is what the cell's format shows after a number.
fn cell(value: &Data, shown: &str) -> Cell<'static> {
    match value {
        Data::Int(value) if shown.is_empty() => Cell::typed(value.to_string()),
        Data::Int(value) => number(*value as f64, shown),
        Data::Float(value) => number(*value, shown),
        Data::DateTime(date) => Cell::text(date_text(date)),
        Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => {
            Cell::text(trim(text).to_owned())
        }
        Data::Bool(value) => Cell::text(value.to_string()),
        Data::Error(error) => Cell::text(error.to_string()),
        Data::Empty => Cell::default(),
    }
}

/// A date may be a label. It is never a number, although Excel turns `3/8` into the eighth of March.
fn date_text(date: &ExcelDateTime) -> String {
    if date.is_duration() || date.as_f64() < 1.0 {
        let seconds = (date.as_f64() * 86_400.0).round() as u64;
        return format!("{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    }
    match date.to_ymd_hms_milli() {
        (year, month, day, 0, 0, ..) => format!("{year}-{month:02}-{day:02}"),
        (year, month, day, hour, minute, ..) => {
            format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}")
        }
    }
}

/// The text that a format such as `0.00 "m"` shows after the digits, if it names a unit.
fn unit_of_format(code: &str) -> Option<String> {
    let code = code.replace("General", "0");
    // What is shown since the last digit, once there was one.
    let (mut shown, mut chars) = (None::<String>, code.chars());
    while let Some(c) = chars.next() {
        let is_after_digit = shown.as_deref() == Some("");
        let text: String = match c {
            ';' => break,
            // From 1 to 9 they are a fixed denominator, as in `??/16`.
            '0'..='9' | '#' | '?' => {
                shown = Some(String::new());
                continue;
            }
            // A last comma shows thousands, so the unit is not that of the value.
            ',' | '%' if is_after_digit => {
                shown = None;
                continue;
            }
            '\\' => chars.next().into_iter().collect(),
            '_' | '*' => chars.next().map(|_| " ").into_iter().collect(),
            '[' => chars.find(|&c| c == ']').map(|_| " ").into_iter().collect(),
            // A lone quote is an inch mark whose backslash is gone.
            '"' if !chars.as_str().split(';').next().is_some_and(|rest| rest.contains('"')) => {
                c.into()
            }
            '"' => chars.by_ref().take_while(|&c| c != '"').collect(),
            _ => c.into(),
        };
        shown.iter_mut().for_each(|shown| shown.push_str(&text));
    }
    let shown = shown?;
    Unit::from_name(shown.rsplit('/').next()?.trim()).map(|_| shown)
}

/// Whether an .xls file has a `Format` record that names a unit. The library does not give them.
fn has_unit_format(bytes: &[u8]) -> bool {
    const FORMAT: &[u8] = b"\x1e\x04";
    memchr::memmem::find_iter(bytes, FORMAT).any(|at| {
        // The record's length, the format's number, the text's length, and whether it is UTF-16.
        let [_, 0, _, _, length, 0, wide @ (0 | 1), text @ ..] = &bytes[at + FORMAT.len()..] else {
            return false;
        };
        let text = text.iter().step_by(usize::from(*wide) + 1).take((*length).into());
        unit_of_format(&text.map(|&b| char::from(b)).collect::<String>()).is_some()
    })
}
