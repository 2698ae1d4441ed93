//! optiCutter's files, in which the first cell of each row is a key that says what the row is.

use bp_job::wording::quoted;
use bp_job::{InputError, Setting, message};

use super::{SAMPLE, header};
use crate::input::cell::Cell;
use crate::input::collect::Collected;
use crate::input::context::{Context, Form, Role};
use crate::input::meaning::{Name, Sense};
use crate::input::remarks::Remarks;
use crate::input::settings::Settings;
use crate::input::table::{self, Grid, Row};
use crate::input::values::length;
use crate::input::{Assumption, DecimalMark};

const KEYS: [&str; 12] = ["@", "N", "M", "O", "K", "LT", "RT", "TT", "BT", "MR", "S", "P"];
const PARTS: [&str; 4] = ["Length", "Quantity", "Label", "Group"];
const STOCKS: [&str; 5] = ["Length", "Quantity", "Group", "Price", "Priority"];

/// `None` if `grid` is not such a file.
pub(in crate::input) fn read(
    grid: Grid<'_>,
    context: Context<'_>,
) -> Result<Option<(Collected, Settings)>, InputError> {
    if context.role == Role::Stocks || !is_keyed(grid) {
        return Ok(None);
    }
    context.found_format("optiCutter");
    let (mut parts, mut stocks, mut settings) =
        (header(&PARTS), header(&STOCKS), Settings::default());
    let mut remarks = Remarks::default();
    grid.each_row(|line, cells| {
        let (key, value) = (&*cells[0].text, Cell::at(cells, 1));
        let mark = if value.is_typed { Some(DecimalMark::Point) } else { context.options.decimal };
        let read = |what| {
            (!value.is_empty())
                .then(|| length(what, &value.text, mark))
                .transpose()
                .map_err(|error| error.at(line))
        };
        let add = |rows: &mut Vec<Row<'_>>| {
            let own = (1..=rows[0].1.len()).map(|at| Cell::at(cells, at));
            rows.push((
                line,
                own.map(|cell| Cell { text: cell.text.to_string().into(), ..*cell }).collect(),
            ));
        };
        match key {
            "K" => settings.kerf = read("kerf")?,
            "LT" => settings.trim = read("trim")?,
            "RT" => settings.end_trim = read("end trim")?,
            "MR" => settings.min_offcut = read("shortest offcut")?,
            "S" => add(&mut stocks),
            "P" => add(&mut parts),
            "@" if !cells.iter().any(|cell| Name::new(&cell.text).any(&[Sense::Side])) => {}
            "N" | "M" | "O" => {}
            "@" | "TT" | "BT" => return Err(of_sheets().at(line)),
            _ => {
                return Err(
                    InputError::new(format!("optiCutter has no key {}", quoted(key))).at(line)
                );
            }
        }
        Ok(true)
    })?;
    // A panel has its quantity in the place of a label.
    let is_panel = |row: &Row<'_>| {
        let count = |at: usize| row.1[at].text.parse::<f64>().ok();
        count(2).is_some()
            && count(1) > count(2)
            && count(1) >= count(0).map(|length| length / 10.0)
    };
    if parts[1..].iter().all(is_panel) {
        return Err(of_sheets());
    }
    settings.end_trim = settings.end_trim.or(settings.trim.map(|_| Default::default()));
    let context = Context { form: Form::Records, ..context };
    if context.knows_bins() && stocks.len() > 1 {
        remarks.note("ignored the file's stock, as the options give the bins");
    } else if stocks.len() > 1 {
        let options = context.options.for_stock();
        let stock = table::read(Grid::Rows(&stocks), context.for_stock(&options))?;
        remarks.append_stock("", stock.remarks);
        settings.stocks = stock.stocks;
        if settings.stocks.iter().any(|stock| stock.cell("Priority").eq_ignore_ascii_case("y")) {
            let warning = message!(
                "the stock with priority is not used first, unless {} makes it cheaper",
                Setting::Stock
            );
            remarks.assume(Assumption::NoPriority, warning);
        }
    }
    let own = Context { longest: settings.longest(), stocks: &settings.stocks, ..context };
    let mut rows =
        table::read(Grid::Rows(&parts), if context.knows_bins() { context } else { own })?;
    rows.remarks.append("", remarks);
    Ok(Some((rows, settings)))
}

/// Whether the first rows all have keys, and are more than a list with labels such as `P` and `S`.
fn is_keyed(grid: Grid<'_>) -> bool {
    let (mut rows, mut has_part, mut has_sign, mut has_stock, mut are_keys) =
        (0, false, false, false, true);
    let read = grid.each_row(|_, cells| {
        let (key, is_length) = (&*cells[0].text, Cell::at(cells, 1).is_numeric());
        are_keys = KEYS.contains(&key) && (is_length || !matches!(key, "P" | "S"));
        has_sign |= !is_length
            || matches!(key, "K" | "LT" | "RT" | "MR") && !Cell::at(cells, 2).is_numeric();
        has_sign |= key == "P" && has_part && has_stock;
        (has_part, has_stock, rows) = (has_part || key == "P", has_stock || key == "S", rows + 1);
        Ok(are_keys && rows < SAMPLE)
    });
    read.is_ok() && are_keys && has_part && has_sign
}

fn of_sheets() -> InputError {
    InputError::new("this is optiCutter's file for sheets, and a second dimension is not supported")
}
