//! Excel workbooks. One sheet holds the items, and a sheet named `stock` may hold the stock.

use std::fmt::Display;
use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::Context;
use super::benchmark::choose;
use super::collect::{Cell, Collected, Role};
use super::settings::Settings;
use super::table::{self, Grid, trim};
use crate::wording::{printable, quoted};
use crate::{InputError, limits};

type Book<'a> = Xlsx<Cursor<&'a [u8]>>;
type Cells = Vec<(u32, u32, Cell<'static>)>;

/// Rows are laid out in full, so a value far to the right costs time in proportion.
const COLUMNS: u32 = 1024;
/// Cells share their strings, so their text can be far longer than the unpacked file.
const TEXT_BYTES: usize = 100 << 20;

pub(super) fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

pub(super) fn read(
    bytes: &[u8],
    context: Context<'_>,
) -> Result<(Collected, Settings), InputError> {
    check_unpacked_size(bytes)?;
    // The parser indexes by numbers from the file, and a damaged file must still give an error.
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| read_sheets(bytes, context)))
        .unwrap_or_else(|_| Err(damaged("its parts do not agree")))
}

fn read_sheets(bytes: &[u8], context: Context<'_>) -> Result<(Collected, Settings), InputError> {
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let wanted = context.options.instance.as_deref();
    let names = book.sheets_metadata().iter().filter(|sheet| {
        sheet.typ == SheetType::WorkSheet
            && (wanted.is_some() || sheet.visible == SheetVisible::Visible)
    });
    let mut names: Vec<String> = names.map(|sheet| sheet.name.clone()).collect();
    let is_stock = |name: &str| matches!(name.trim().to_lowercase().as_str(), "stock" | "stocks");
    let stock_sheet = names.iter().find(|name| is_stock(name) && names.len() > 1).cloned();
    match (wanted, context.role, &stock_sheet) {
        (Some(_), ..) => names = vec![names[choose(&names, wanted, "sheet")?].clone()],
        (None, Role::Stocks, Some(sheet)) => names = vec![sheet.clone()],
        (None, _, sheet) => names.retain(|name| Some(name) != sheet.as_ref()),
    }

    let mut text_left = TEXT_BYTES;
    let mut sheets = Vec::new();
    for name in names {
        sheets.push((cells(&mut book, &name, &mut text_left)?, name));
    }
    sheets.retain(|(cells, _)| !cells.is_empty());
    let has_header = |cells: &Cells| table::has_header(Grid::Sheet(cells), context);
    let mut skipped = Vec::new();
    if sheets.iter().any(|(cells, _)| has_header(cells)) {
        (sheets, skipped) = sheets.into_iter().partition(|(cells, _)| has_header(cells));
    }
    if sheets.is_empty() {
        return Err(InputError::new("the workbook is empty"));
    }
    let names: Vec<String> = sheets.iter().map(|(_, name)| name.clone()).collect();
    let mut rows = table::read(Grid::Sheet(&sheets[choose(&names, None, "sheet")?].0), context)?;
    rows.notes
        .extend(skipped.iter().map(|(_, name)| format!("ignored the sheet {}", quoted(name))));

    let mut settings = Settings::default();
    if let Some(name) =
        stock_sheet.filter(|_| context.role == Role::Items && context.longest.is_none())
    {
        let options = &context.options.for_stock();
        let context = Context { role: Role::Stocks, options, ..context };
        let stock = table::read(Grid::Sheet(&cells(&mut book, &name, &mut text_left)?), context)
            .map_err(|error| InputError::new(format!("sheet {}: {error}", quoted(&name))))?;
        rows.notes
            .extend(stock.notes.iter().map(|note| format!("sheet {}: {note}", quoted(&name))));
        settings.stocks = stock.stocks;
    }
    Ok((rows, settings))
}

/// The cells that are not empty. They are streamed, as a full range would be as large as its
/// corners are far apart.
fn cells(book: &mut Book<'_>, name: &str, text_left: &mut usize) -> Result<Cells, InputError> {
    let mut reader = book.worksheet_cells_reader(name).map_err(damaged)?;
    let mut cells = Cells::new();
    while let Some(cell) = reader.next_cell_with_formula().map_err(damaged)? {
        let (line, column) = (cell.pos.0.saturating_add(1), cell.pos.1);
        let typed = |text: String| Cell { text: text.into(), is_typed: true };
        let cell = match &cell.value {
            DataRef::Int(value) => typed(value.to_string()),
            DataRef::Float(value) => typed(float_text(*value)),
            DataRef::String(text) => Cell::text(trim(text).to_owned()),
            DataRef::SharedString(text) => Cell::text(trim(text).to_owned()),
            DataRef::Bool(value) => Cell::text(value.to_string()),
            DataRef::Error(error) => Cell::text(error.to_string()),
            // Excel turns `3/8` into the eighth of March.
            DataRef::DateTime(_) | DataRef::DateTimeIso(_) | DataRef::DurationIso(_) => {
                Cell::text("(a date)")
            }
            DataRef::Empty if cell.formula.is_some() => Cell::text("(a formula never calculated)"),
            DataRef::Empty => continue,
        };
        if cell.is_empty() {
            continue;
        } else if column >= COLUMNS {
            return Err(
                InputError::new("the row has a value beyond the limit of 1,024 columns").at(line)
            );
        }
        *text_left = (text_left.checked_sub(cell.text.len())).ok_or_else(|| {
            InputError::new("the cells hold more than the limit of 100 MiB of text")
        })?;
        cells.push((line, column, cell));
    }
    cells.sort_by_key(|&(line, column, _)| (line, column));
    Ok(cells)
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

/// Unpacks everything into nothing, since the sizes that an archive declares may be false.
fn check_unpacked_size(bytes: &[u8]) -> Result<(), InputError> {
    let too_large = || InputError::new("the workbook unpacks to more than the limit of 256 MiB");
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    if archive.decompressed_size().is_some_and(|size| size > limits::WORKBOOK_BYTES.into()) {
        return Err(too_large());
    }
    let mut left = limits::WORKBOOK_BYTES;
    for at in 0..archive.len() {
        let part = archive.by_index(at).map_err(damaged)?;
        let size = io::copy(&mut part.take(left + 1), &mut io::sink()).map_err(damaged)?;
        left = left.checked_sub(size).ok_or_else(too_large)?;
    }
    Ok(())
}

fn damaged(cause: impl Display) -> InputError {
    InputError::new(format!("not a readable .xlsx workbook: {}", printable(&cause.to_string())))
}
