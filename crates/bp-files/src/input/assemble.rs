//! From settings and rows to a problem in one unit.

use bp_job::number::Notation;
use bp_job::number::parse::{Fault, Written};
use bp_job::problem::{Origin, Rack};
use bp_job::wording::counted;
use bp_job::{InputError, Number, Problem, Setting, Stock, Supply, Unit, message};

use super::collect::Collected;
use super::meaning::{Name, Sense};
use super::remarks::Remarks;
use super::settings::Settings;
use super::values::{StockRow, convert};
use super::{Assumption, ReadOptions, units};

/// A job as its files and options give it.
pub(super) struct Parts {
    pub settings: Settings,
    pub rows: Collected,
    /// Those on the options and on the stock's file.
    pub remarks: Remarks,
}

/// `file` is that of the rows.
pub(super) fn assemble(
    Parts { settings, mut rows, mut remarks }: Parts,
    file: &str,
    options: &ReadOptions,
) -> Result<Problem, InputError> {
    let settings = &settings;
    let unit = units::job_unit(settings, &rows)?;
    let in_job_unit = |length: Written| match length.unit.or(settings.unit).zip(unit) {
        Some((from, to)) => convert(length.value, from, to),
        None => Ok(length.value),
    };
    let stock = |row: &StockRow| {
        let length = in_job_unit(row.length)?;
        let mut stock = Stock::new(length).with_cost(cost(row, length, unit)?);
        (stock.quantity, stock.label) = (row.quantity, row.label.clone());
        stock.groups = rows.groups.served_by(row).filter(|_| !rows.items.groups().is_empty());
        Ok(stock)
    };
    let mut problem = Problem::with_supply(match (settings.bins, settings.capacity) {
        (Some(_), _) if settings.longest().is_some() => {
            return Err(InputError::new(
                "give either a number of `bins` or their length, not both",
            ));
        }
        (Some(bins), _) => Supply::Bins(bins),
        (None, Some(capacity)) => Supply::Capacity(in_job_unit(capacity)?),
        (None, None) if settings.stocks.is_empty() => {
            let advice = message!(
                "the file does not say how long a bin is: give {} or {}, or {} for a fixed number",
                Setting::Capacity,
                Setting::Stock,
                Setting::Bins
            );
            return Err(InputError::new(advice));
        }
        (None, None) => {
            Supply::Stocks(settings.stocks.iter().map(stock).collect::<Result<_, _>>()?)
        }
    });
    problem.kerf = settings.kerf.or(rows.kerf).map(in_job_unit).transpose()?.unwrap_or_default();
    problem.trim = settings.trim.map(in_job_unit).transpose()?.unwrap_or_default();
    problem.end_trim = settings.end_trim.map(in_job_unit).transpose()?;
    problem.min_offcut = settings.min_offcut.map(in_job_unit).transpose()?;
    (problem.max_items, problem.unit) = (settings.max_items, unit);
    (problem.equal_counts, problem.bins_multiple) = (settings.equal_counts, settings.bins_multiple);
    if rows.items.is_rounded() {
        let places = rows.items.scale().ilog10();
        rows.remarks.note(format!(
            "rounded the sizes up to {places} decimal places; the loads and the bound are for those"
        ));
    }
    if rows.items.is_empty() {
        rows.remarks.assume(Assumption::NoItems, "there are no items");
    }
    units::doubt(&problem, settings, &mut rows);

    let (notation, rack) = (notation(settings, &mut rows, unit), rack(&problem, settings, &rows));
    let prefix = format!("{file}: ");
    let pieces = counted(rows.items.pieces(), "piece");
    let groups = match rows.items.groups().len() {
        0 => String::new(),
        groups => format!(" in {}", counted(groups as u64, "group")),
    };
    let columns = rows.columns.map(|columns| format!("{prefix}{columns}: {pieces}{groups}"));
    remarks.append(&prefix, rows.remarks);
    for assumption in &options.accept {
        remarks.settle(&Setting::Accept.with(assumption.name()));
    }
    let [notes, warnings] = remarks.into_lines().map(Into::into);
    let (file, is_short_table) = (Some(file.to_owned()), rows.is_short_table);
    problem.items = rows.items;
    let is_strict = options.strict;
    problem.origin =
        Origin { file, notes, warnings, columns, is_short_table, is_strict, notation, rack };
    Ok(problem)
}

/// How the sizes were written, and the lengths that an offcut is made of besides.
fn notation(settings: &Settings, rows: &mut Collected, unit: Option<Unit>) -> Notation {
    let mut notation = std::mem::take(&mut rows.notation);
    let losses = [settings.kerf.or(rows.kerf), settings.trim, settings.end_trim, settings.capacity];
    let lengths = losses.into_iter().flatten().chain(settings.stocks.iter().map(|s| s.length));
    // Whole inches, and decimals of a foot, say nothing of how to write a part of an inch.
    let is_open = rows.items.scale() == 1 || unit == Some(Unit::Foot);
    for length in lengths {
        notation.uses_fractions |= length.is_fraction && is_open;
        notation.note(length, length.unit.or(settings.unit).or(unit));
    }
    notation
}

fn rack(problem: &Problem, settings: &Settings, rows: &Collected) -> Rack {
    use Sense::{Count, Length, Price, Total, Weight};
    let cells = || settings.stocks.iter().map(|stock| &stock.cells);
    let mut titles: Vec<&String> = cells().flatten().map(|cell| &cell.0).collect();
    titles.sort_unstable();
    titles.dedup();
    titles.retain(|title| Name::new(title).any(&[Count, Length, Price, Total, Weight]));
    Rack {
        rows: problem.stocks().into_iter().zip(cells().cloned()).collect(),
        whole_bar_titles: titles.into_iter().cloned().collect(),
        groups: rows.groups.stock_cells(!rows.items.groups().is_empty()),
    }
}

/// The cost of one bin of `row`, whose `length` is in `unit`.
fn cost(row: &StockRow, length: Number, unit: Option<Unit>) -> Result<Number, InputError> {
    let (Some(price), Some(per)) = (row.cost, row.cost_per) else {
        return Ok(row.cost.unwrap_or(length));
    };
    let Some(unit) = unit else {
        let advice = message!(
            "the stock's price is per {per}, but no length has a unit: give {}",
            Setting::Unit
        );
        return Err(InputError::new(advice));
    };
    let length = convert(length, unit, per)?;
    (u64::try_from(length.numerator()).ok())
        .and_then(|numerator| price.scaled(numerator, length.denominator()))
        .ok_or_else(|| Fault::TooFine.about("cost", &price.to_string()))
}
