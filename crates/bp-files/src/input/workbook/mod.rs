//! Workbooks. One sheet holds the items, and a sheet named `stock` may hold the stock.

mod excel;
mod ods;
mod sheet;

use std::io::{self, Cursor, Read};

use bp_job::wording::quoted;
use bp_job::{InputError, Setting, limits, message};

use super::Assumption;
use super::benchmark::choose;
use super::collect::Collected;
use super::context::{Context, Role};
use super::decode::{ZIP, not_read};
use super::dialect::keyed;
use super::remarks::Remarks;
use super::settings::Settings;
use super::table::{self, Grid};
use sheet::{Book, Sheet, Tab, damaged};

pub(super) fn read(
    bytes: &[u8],
    context: Context<'_>,
) -> Result<(Collected, Settings), InputError> {
    // The parsers index by numbers from the file, and a damaged file must still give an error.
    let read = || read_sheets(open(bytes)?.as_mut(), context);
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(read))
        .unwrap_or_else(|_| Err(damaged("its parts do not agree")))
}

fn open(bytes: &[u8]) -> Result<Box<dyn Book + '_>, InputError> {
    if !bytes.starts_with(ZIP) {
        return Ok(Box::new(excel::OldBook::open(bytes)?));
    }
    check_unpacked_size(bytes)?;
    let others = [
        ("word/document.xml", "a Word document"),
        ("xl/workbook.bin", "a binary workbook (.xlsb)"),
        ("Index/Document.iwa", "an Apple Numbers or Pages document"),
    ];
    let archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    if let Some((_, name)) = others.iter().find(|other| archive.index_for_name(other.0).is_some()) {
        return Err(not_read(name));
    }
    Ok(match sheet::part(bytes, "content.xml") {
        Some(content) => Box::new(ods::OpenBook::read(&content)?),
        None => Box::new(excel::NewBook::open(bytes)?),
    })
}

fn read_sheets(
    book: &mut dyn Book,
    context: Context<'_>,
) -> Result<(Collected, Settings), InputError> {
    let mut tabs = book.tabs();
    let is_stock =
        |tab: &&Tab| matches!(tab.name.trim().to_lowercase().as_str(), "stock" | "stocks");
    let stock_tab = tabs.iter().filter(is_stock).min_by_key(|tab| tab.is_hidden);
    let stock_tab = stock_tab.filter(|_| tabs.len() > 1).cloned();
    let mut remarks = Remarks::default();
    match (context.options.instance.as_deref(), context.role, &stock_tab) {
        (wanted @ Some(_), ..) => {
            tabs = vec![tabs.swap_remove(choose(&names(&tabs), wanted, Setting::Sheet)?)]
        }
        (None, Role::Stocks, Some(tab)) => tabs = vec![tab.clone()],
        _ => tabs.retain(|tab| {
            let is_stock = stock_tab.as_ref().is_some_and(|stock| stock.name == tab.name);
            if tab.is_hidden && !is_stock {
                let name = quoted(&tab.name);
                remarks
                    .note(message!("ignored the hidden sheet {name}; {} reads it", Setting::Sheet));
            }
            !tab.is_hidden && !is_stock
        }),
    }
    let sheet = choose_sheet(book, &tabs, context, &mut remarks)?;

    if let Some((mut rows, settings)) = keyed::read(Grid::Sheet(&sheet.cells), context)? {
        rows.remarks.append("", remarks);
        return Ok((rows, settings));
    }

    let mut settings = Settings::default();
    match stock_tab.filter(|_| context.role == Role::Items) {
        Some(tab) if !context.knows_bins() => {
            let prefix = format!("sheet {}: ", quoted(&tab.name));
            let options = context.options.for_stock();
            let stock = read_table(book.sheet(&tab.name)?, context.for_stock(&options))
                .map_err(|error| InputError::new(message!("{prefix}{}", error)))?;
            remarks.append_stock(&prefix, stock.remarks);
            if tab.is_hidden {
                remarks.assume(
                    Assumption::HiddenStock,
                    message!(
                        "{prefix}the stock is from this hidden sheet; {} gives another",
                        Setting::Stock
                    ),
                );
            }
            settings.stocks = stock.stocks;
        }
        Some(tab) => remarks
            .note(format!("ignored the sheet {}, as the options give the bins", quoted(&tab.name))),
        None => {}
    }
    let stocks = if settings.stocks.is_empty() { context.stocks } else { &settings.stocks };
    let longest = context.longest.or(settings.longest());
    let mut rows = read_table(sheet, Context { stocks, longest, ..context })?;
    rows.remarks.append("", remarks);
    Ok((rows, settings))
}

/// The one of `tabs` that has a header, or the only one that is not empty.
fn choose_sheet(
    book: &mut dyn Book,
    tabs: &[Tab],
    context: Context<'_>,
    remarks: &mut Remarks,
) -> Result<Sheet, InputError> {
    let mut sheets = Vec::new();
    for tab in tabs {
        sheets.push((book.sheet(&tab.name)?, tab.name.clone()));
    }
    sheets.retain(|(sheet, _)| !sheet.cells.is_empty());
    let has_header = |sheet: &Sheet| table::has_header(Grid::Sheet(&sheet.cells), context);
    if sheets.iter().any(|(sheet, _)| has_header(sheet)) {
        for (_, name) in sheets.extract_if(.., |(sheet, _)| !has_header(sheet)) {
            remarks.note(format!("ignored the sheet {}", quoted(&name)));
        }
    }
    if sheets.is_empty() {
        let mut hidden = book.tabs().into_iter().filter(|tab| tab.is_hidden);
        let advice = hidden.next().map(|tab| {
            message!(
                ", but for the hidden sheet {}, which {} reads",
                quoted(&tab.name),
                Setting::Sheet
            )
        });
        return Err(InputError::new(message!(
            "the workbook is empty{}",
            advice.unwrap_or_default()
        )));
    }
    let names: Vec<String> = sheets.iter().map(|(_, name)| name.clone()).collect();
    Ok(sheets.swap_remove(choose(&names, None, Setting::Sheet)?).0)
}

fn read_table(sheet: Sheet, context: Context<'_>) -> Result<Collected, InputError> {
    let mut rows = table::read(Grid::Sheet(&sheet.cells), context)?;
    if sheet.may_hide_units && rows.unit.is_none() && context.role == Role::Items {
        rows.remarks.warn(message!(
            "a number format names a unit, which is not read from .xls: save it as .xlsx, or give \
             {}",
            Setting::Unit
        ));
    }
    Ok(rows)
}

fn names(tabs: &[Tab]) -> Vec<String> {
    tabs.iter().map(|tab| tab.name.clone()).collect()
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
