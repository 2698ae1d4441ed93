//! The two reports in CSV: the patterns, and each row of the job with its bin.

use std::borrow::Cow;
use std::io::{self, Write};

use csv::{ByteRecord, ErrorKind, Writer};

use crate::wording::printable;
use crate::{Number, Pattern, Piece, Placement, Plan, Problem};

/// One line for each kind of piece in each pattern, then one for each kind that is left over.
pub(super) fn write_patterns(problem: &Problem, plan: &Plan, out: impl Write) -> io::Result<()> {
    #[rustfmt::skip]
    const NAMES: [&str; 7] =
        ["pattern", "bins", "stock", "stock_cost", "stock_label", "offcut", "reusable"];
    let (costs, keeps) = (problem.has_costs(), problem.min_offcut.is_some());
    let is_shown = [true, true, true, costs, costs, true, keeps];
    let mut table = Writer::from_writer(out);
    let mut lines = |start: [String; 7], ends: &mut dyn Iterator<Item = [String; 3]>| {
        for end in ends {
            let start =
                start.iter().zip(is_shown).filter_map(|(cell, shown)| shown.then_some(cell));
            table.write_record(start.chain(&end)).map_err(cause)?;
        }
        io::Result::Ok(())
    };
    lines(
        NAMES.map(String::from),
        &mut [["size", "count", "label"].map(String::from)].into_iter(),
    )?;
    for (pattern, number) in plan.patterns.iter().zip(1..) {
        lines(pattern_cells(number, pattern), &mut pattern.items.iter().map(piece_cells))?;
    }
    lines(Default::default(), &mut plan.missing.iter().map(piece_cells))?;
    table.flush()
}

/// One line for each row and each bin that it has pieces in, in the order of the rows.
pub(super) fn write_assignment(problem: &Problem, plan: &Plan, out: impl Write) -> io::Result<()> {
    let has_labels = problem.items.has_labels();
    let mut table = Writer::from_writer(out);
    let names = ["row", "bin", "size", "count", "label"];
    table.write_record(&names[..4 + usize::from(has_labels)]).map_err(cause)?;
    // There is a line for each row of a data set, so whole numbers are written without allocating.
    let (mut line, mut digits) = (ByteRecord::new(), itoa::Buffer::new());
    for Placement { row, item, bin, count } in plan.assignment(problem) {
        line.clear();
        line.push_field(digits.format(row + 1).as_bytes());
        line.push_field(bin.map_or("", |bin| digits.format(bin + 1)).as_bytes());
        match item.size.denominator() {
            1 => line.push_field(digits.format(item.size.numerator() as u64).as_bytes()),
            _ => line.push_field(figure(item.size).as_bytes()),
        }
        line.push_field(digits.format(count).as_bytes());
        if has_labels {
            line.push_field(label(item.label).as_bytes());
        }
        table.write_byte_record(&line).map_err(cause)?;
    }
    table.flush()
}

fn pattern_cells(number: u64, pattern: &Pattern) -> [String; 7] {
    [
        number.to_string(),
        pattern.count.to_string(),
        figure(pattern.stock),
        pattern.stock_cost.map(figure).unwrap_or_default(),
        label(pattern.stock_label.as_deref()).into_owned(),
        figure(pattern.offcut),
        if pattern.reusable == Some(true) { "yes" } else { "no" }.into(),
    ]
}

fn piece_cells(piece: &Piece) -> [String; 3] {
    [figure(piece.size), piece.count.to_string(), label(piece.label.as_deref()).into_owned()]
}

/// A spreadsheet reads `1/3` as a date, but `0 1/3` as a number.
fn figure(number: Number) -> String {
    let is_bare_fraction = number < 1.into() && !number.has_decimal_form();
    if is_bare_fraction { format!("0 {number}") } else { number.to_string() }
}

/// A label as a cell that no spreadsheet runs as a formula and no terminal obeys.
fn label(text: Option<&str>) -> Cow<'_, str> {
    const FORMULA: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
    let text = text.unwrap_or("");
    let is_plain = text.bytes().all(|b| (b' '..=b'~').contains(&b) && b != b';');
    if is_plain && text.chars().next().is_none_or(|first| first.is_ascii_alphanumeric()) {
        return text.into();
    }
    let mut safe = String::new();
    // A spreadsheet that splits at semicolons starts a new cell there, quotes or not.
    for part in text.split_inclusive([';', '\n']) {
        if part.trim_start_matches([' ', '"']).starts_with(FORMULA) {
            safe.push('\'');
        }
        let line = part.strip_suffix('\n');
        safe += &printable(line.unwrap_or(part));
        safe.extend(line.map(|_| '\n'));
    }
    safe.into()
}

/// Keeps the kind of an error, by which a caller knows a closed pipe.
fn cause(error: csv::Error) -> io::Error {
    match error.kind() {
        ErrorKind::Io(cause) => io::Error::new(cause.kind(), error),
        _ => io::Error::other(error),
    }
}
