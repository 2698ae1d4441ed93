//! From settings and rows to a problem in one unit, and the doubts that only the whole job raises.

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

/// No saw cuts so many pieces from a bar that the longest is this much shorter. Metres beside
/// millimetres differ by a thousand.
const TOO_MANY_TO_A_BIN: f64 = 500.0;

/// `remarks` are those on other files, and `file` is that of the `rows`.
pub(super) fn assemble(
    settings: &Settings,
    mut rows: Collected,
    file: &str,
    mut remarks: Remarks,
) -> Result<Problem, InputError> {
    let unit = job_unit(settings, &rows)?;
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
    doubt(&problem, settings, &mut rows);

    let (notation, rack) = (notation(settings, &mut rows, unit), rack(&problem, settings, &rows));
    let prefix = format!("{file}: ");
    let pieces = counted(rows.items.pieces(), "piece");
    let groups = match rows.items.groups().len() {
        0 => String::new(),
        groups => format!(" in {}", counted(groups as u64, "group")),
    };
    let columns = rows.columns.map(|columns| format!("{prefix}{columns}: {pieces}{groups}"));
    remarks.append(&prefix, rows.remarks);
    let [notes, warnings] = remarks.into_lines().map(Into::into);
    let (file, is_short_table) = (Some(file.to_owned()), rows.is_short_table);
    problem.items = rows.items;
    problem.origin = Origin { file, notes, warnings, columns, is_short_table, notation, rack };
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

/// The unit of the sizes. Where they have none, all the other lengths must agree on one.
fn job_unit(settings: &Settings, rows: &Collected) -> Result<Option<Unit>, InputError> {
    let single = [
        &settings.capacity,
        &settings.kerf,
        &settings.trim,
        &settings.end_trim,
        &settings.min_offcut,
    ];
    let lengths = single.into_iter().flatten().chain(settings.stocks.iter().map(|s| &s.length));
    let mut lengths = lengths.filter(|length| !length.value.is_zero());
    if let Some(unit) = rows.unit.or(settings.unit) {
        return match lengths.find(|length| length.unit.or(settings.unit).is_none()) {
            Some(bare) if rows.mixes_units => Err(InputError::new(format!(
                "the sizes are in several units, so the length {0} needs one, as in `{0}{unit}`",
                bare.value
            ))),
            _ => Ok(Some(unit)),
        };
    }
    let mut units = lengths.filter_map(|length| length.unit);
    let first = units.next();
    let is_beyond = |longest: Written| rows.largest > longest.value;
    match (first, units.find(|&unit| Some(unit) != first)) {
        // Programs list the sizes of files in bytes.
        (Some(unit), _) if unit.is_data() && settings.longest().is_some_and(is_beyond) => {
            Ok(Some(Unit::Byte))
        }
        (Some(first), Some(second)) => Err(InputError::new(message!(
            "the sizes have no unit, and the other lengths are in both {first} and {second}: use \
             one unit, or name it in the header, as in `Length ({second})`, or with {}",
            Setting::Unit
        ))),
        _ => Ok(first),
    }
}

/// Warns of values that are valid, but more likely in another unit than meant.
fn doubt(problem: &Problem, settings: &Settings, rows: &mut Collected) {
    let (largest, remarks) = (rows.largest, &mut rows.remarks);
    if rows.items.is_empty() {
        remarks.warn("there are no items");
    }
    if largest.is_zero() {
        return;
    }
    let unit = problem.unit.map(|unit| format!(" {unit}")).unwrap_or_default();
    let end_trim = problem.end_trim.unwrap_or_default();
    let losses = [
        (Setting::Kerf, problem.kerf),
        (Setting::Trim, problem.trim),
        (Setting::EndTrim, end_trim),
    ];
    for (setting, length) in losses {
        if length >= largest {
            let what = setting.name();
            remarks.warn(message!(
                "the {what} of {length}{unit} is as long as any piece, or longer; if it is in \
                 another unit, say so, as in {}",
                setting.with(format!("{length}mm"))
            ));
        }
    }
    let bin = problem.stocks().iter().map(|stock| stock.length).max().unwrap_or_default();
    let is_tiny = largest.to_f64() * TOO_MANY_TO_A_BIN < bin.to_f64();
    let bin_has_unit = settings.longest().and_then(|bin| bin.unit).or(settings.unit).is_some();
    match (problem.unit, rows.unit.or(settings.unit)) {
        (Some(_), None) if is_tiny => remarks.warn(message!(
            "the sizes have no unit, and the largest was read as {largest}{unit} beside a bin of \
             {bin}{unit}; {} names theirs",
            Setting::Unit
        )),
        (Some(own), Some(_)) if is_tiny && !own.is_data() && !bin_has_unit => {
            remarks.warn(message!(
                "the bin was read as {bin}{unit}, and the largest piece is {largest}{unit}; if it \
                 is in another unit, say so, as in {}",
                Setting::Capacity.with(format!("{bin}mm"))
            ))
        }
        _ => {}
    }
}
