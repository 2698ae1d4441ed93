//! `binpack inspect`.

use anyhow::{Result, ensure};
use bp_job::wording::{counted, printable};

use super::args::InspectArgs;
use super::output::{Destination, print, tell};
use super::{BAD_INPUT, SUCCESS};
use crate::InputError;
use crate::input::{ColumnReading, Inspection};

pub fn run(args: &InspectArgs) -> Result<u8> {
    let path = args.save_layout.as_deref();
    let place = path.map(|path| Destination::new(Some(path), args.job.files())).transpose()?;
    ensure!(place != Some(Destination::Stdout), "`--save-layout` needs a place of its own");
    let output = Destination::new(None, args.job.files());
    let inspection = output.and_then(|_| Ok(args.job.inspect()?))?;
    let shown = match args.format.as_str() {
        "json" => serde_json::to_string_pretty(&inspection)? + "\n",
        _ => text(&inspection),
    };
    print(shown.as_bytes())?;
    let doubts: Vec<_> = inspection.doubts.iter().map(|doubt| doubt.message.clone()).collect();
    let Some(layout) = inspection.layout() else {
        doubts.iter().for_each(|question| tell(format_args!("error: {question}")));
        return Ok(BAD_INPUT);
    };
    if let Some(error) = InputError::of_warnings(&doubts).filter(|_| args.job.is_strict()) {
        return Err(error.into());
    }
    if let Some(place) = place {
        place.write(|out| out.write_all(layout.as_bytes()))?;
        if !doubts.is_empty() {
            let open = counted(doubts.len() as u64, "doubt");
            tell(format_args!(
                "note: the layout leaves {open} open; add an answer and save it again"
            ));
        }
    }
    Ok(SUCCESS)
}

fn text(reading: &Inspection) -> String {
    let mut text = format!("{}: {}", printable(&reading.file), reading.format);
    if !reading.doubts.iter().any(|doubt| doubt.is_blocking) {
        let (pieces, rows) = (counted(reading.pieces, "piece"), counted(reading.rows, "row"));
        let unit = reading.unit.map_or("none", |unit| unit.symbol());
        text += &format!(", {pieces} in {rows}\nUnit: {unit} ({})", reading.unit_why);
    }
    text += "\n";
    let column = |column: &ColumnReading| {
        [
            column.number.to_string(),
            column.name.clone(),
            column.role.name().into(),
            column.why.clone(),
        ]
    };
    text += &table(["Column", "Name", "Role", "Why"], reading.columns.iter().map(column));
    text +=
        &table(["Stock column", "Name", "Role", "Why"], reading.stock_columns.iter().map(column));
    let groups = reading.groups.iter().map(|group| [group.name.clone(), group.pieces.to_string()]);
    text += &table(["Group", "Pieces"], groups);
    let rows = reading.first_rows.iter().map(|row| {
        let [label, group] = [&row.label, &row.group].map(|text| text.clone().unwrap_or_default());
        [row.line.to_string(), row.size.to_string(), row.count.to_string(), label, group]
    });
    text += &table(["Line", "Size", "Count", "Label", "Group"], rows);
    if let more @ 1.. = reading.rows - reading.first_rows.len() as u64 {
        text += &format!("and {more} more\n");
    }
    let skipped = reading.skipped.iter().map(|row| {
        let file = if row.in_stock { " of the stock" } else { "" };
        [format!("{}{file}", row.line), row.text.clone(), row.why.clone()]
    });
    text += &table(["Skipped line", "Text", "Why"], skipped);
    text += if reading.notes.is_empty() { "" } else { "\n" };
    text.extend(reading.notes.iter().map(|note| format!("Note: {note}\n")));
    for doubt in &reading.doubts {
        text += &format!("\nDoubt: {}\n", doubt.message);
        text.extend(doubt.message.mentions().map(|answer| format!("  Answer: {answer}\n")));
    }
    text + if reading.doubts.is_empty() { "\nNo doubts.\n" } else { "" }
}

/// Aligned `rows` after an empty line, or nothing if there are none.
fn table<const N: usize>(header: [&str; N], rows: impl Iterator<Item = [String; N]>) -> String {
    /// One long cell must not push the others off the screen.
    const WIDEST: usize = 40;
    let rows = rows.map(|row| row.map(|cell| printable(&cell)));
    let rows: Vec<_> = std::iter::once(header.map(str::to_owned)).chain(rows).collect();
    let widths: [usize; N] = std::array::from_fn(|at| {
        rows.iter().map(|row| row[at].chars().count()).max().unwrap_or(0).min(WIDEST)
    });
    let line = |row: &[String; N]| {
        let cells = row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}  "));
        format!("\n{}", cells.collect::<String>().trim_end())
    };
    if rows.len() > 1 { rows.iter().map(line).collect::<String>() + "\n" } else { String::new() }
}
