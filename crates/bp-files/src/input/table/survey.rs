//! The first rows of a table as evidence: for what its columns mean, and for which rows are sums.

use bp_job::InputError;
use bp_job::number::DecimalMark;
use bp_job::number::parse;
use bp_job::wording::quoted;

use super::Grid;
use super::layout::Layout;
use super::signs::{heading, is_plain_total, is_total, with_heading};
use crate::input::cell::Cell;
use crate::input::context::Context;
use crate::input::meaning::{self, HEADINGS, SURVEYED_CELLS, SURVEYED_ROWS, Sense, Senses, Survey};
use crate::input::reading::Reading;

/// A printed total is the sum of values that were rounded after it was taken.
const ROUNDING: f64 = 1e-3;

/// Among more rows than this, a few totals do not sway the evidence, and are not looked for.
const FEW_ROWS: usize = 2000;

type Row<'a> = (u32, Vec<Cell<'a>>);

/// How to read the rows of `grid`, and the lines that only add up others.
pub(super) fn survey(
    grid: Grid<'_>,
    layout: &Layout,
    mark: DecimalMark,
    context: Context<'_>,
) -> Result<(Reading, Vec<u32>), InputError> {
    let (mut rows, mut total, mut is_whole) = (Vec::<Row<'_>>::new(), 0, true);
    let mut headings = vec![(0, layout.heading.clone())];
    // A fault is reported when the rows are read, after any in the rows above it.
    let _ = grid.each_row(|line, cells| {
        if line < layout.first_line || layout.is_header(cells) {
            return Ok(true);
        } else if let Some(text) = heading(cells) {
            headings.extend((!text.starts_with("# ")).then_some((line, text)));
        } else if cells.iter().any(Cell::is_numeric) {
            total += cells.len();
            rows.push((line, cells[..cells.len().min(layout.width)].to_vec()));
        }
        is_whole = rows.len() + headings.len() < SURVEYED_ROWS && total < SURVEYED_CELLS;
        Ok(is_whole)
    });
    let mut header = layout.header.clone();
    let last = rows.last().map_or(0, |row| row.0);
    if headings.iter().any(|&(line, _)| (1..last).contains(&line)) {
        let place = rows.iter().map(|row| row.1.len()).fold(header.names.len(), usize::max);
        header.names.resize(place, String::new());
        header.names.push(HEADINGS.into());
        for (line, cells) in rows.iter_mut().take(SURVEYED_CELLS / place.max(1)) {
            let above = headings.partition_point(|heading| heading.0 < *line) - 1;
            *cells = with_heading(cells, place, &headings[above].1);
        }
    }
    let decide = |sums: &[u32]| {
        let parts = rows.iter().filter(|(line, cells)| {
            sums.binary_search(line).is_err()
                && !(rows.len() <= FEW_ROWS
                    && cells.iter().take(3).any(|cell| is_total(&cell.text)))
        });
        let survey =
            Survey { header: &header, rows: parts.map(|row| &row.1[..]).collect(), is_whole, mark };
        meaning::decide(&survey, context).map_err(|error| {
            if layout.header_line > 0 { error.at(layout.header_line) } else { error }
        })
    };
    let mut reading = decide(&[])?;
    let sums = if is_whole { sums(&rows, &reading, mark) } else { Vec::new() };
    if !sums.is_empty() {
        reading = decide(&sums)?;
    }
    if let Some((line, cells)) =
        rows.last().filter(|row| is_whole && !sums.contains(&row.0) && reading.is_cut_list)
        && let Some(cell) =
            cells.iter().find(|cell| is_total(&cell.text) && !is_plain_total(&cell.text))
        && [Some(reading.size), reading.count]
            .into_iter()
            .flatten()
            .all(|at| Cell::at(cells, at).is_numeric())
    {
        let text = quoted(&cell.text);
        reading.remarks.warn(format!("line {line}: took {text} as a part, since it is not the sum of the rows above; if it is a total, remove it"));
    }
    Ok((reading, sums))
}

/// The running totals of some rows: of their sizes, their counts, and the products of the two.
#[derive(Clone, Copy, Default)]
struct Tally {
    rows: usize,
    sizes: f64,
    counts: f64,
    lengths: f64,
}

/// The lines whose numbers add up all rows above, or those since the last such line. Chance makes
/// some parts do so, so the row must also be called a total, or lack the label that parts have.
fn sums(rows: &[Row<'_>], reading: &Reading, mark: DecimalMark) -> Vec<u32> {
    let (mut sums, mut tallies, mut all_have_labels) = (Vec::new(), [Tally::default(); 2], true);
    for (line, cells) in rows {
        let value = |at: usize| {
            let cell = Cell::at(cells, at);
            let mark = if cell.is_typed { DecimalMark::Point } else { mark };
            parse::read(&cell.text, Some(mark)).ok().map(|written| written.value.to_f64())
        };
        let (size, count) = (value(reading.size), reading.count.map_or(Some(1.0), value));
        // As in `Number of parts`.
        let counts = |cell: &Cell<'_>| size.is_none() && Senses::of(&cell.text).has(Sense::Things);
        let is_named = || cells.iter().any(|cell| is_total(&cell.text) || counts(cell));
        let has_label = reading.label.is_some_and(|at| !Cell::at(cells, at).is_empty());
        let is_near = |value: Option<f64>, sum: f64| {
            value.is_some_and(|value| (value - sum).abs() <= ROUNDING * sum)
        };
        let adds_up = |tally: &Tally| {
            let has_sizes = is_near(size, tally.sizes) || is_near(size, tally.lengths);
            let has_counts = reading.count.is_some() && count == Some(tally.counts);
            let is_bare = all_have_labels && !has_label && tally.rows > 1;
            let is_consistent = (has_sizes || size.is_none())
                && (has_counts || reading.count.is_none() || count.is_none());
            tally.rows > 0
                && (has_sizes || has_counts)
                && ((is_bare && is_consistent) || is_named())
        };
        if tallies.iter().any(adds_up) {
            sums.push(*line);
            tallies[1] = Tally::default();
        } else if let (Some(size), Some(count)) = (size, count) {
            all_have_labels &= has_label;
            for tally in &mut tallies {
                *tally = Tally {
                    rows: tally.rows + 1,
                    sizes: tally.sizes + size,
                    counts: tally.counts + count,
                    lengths: tally.lengths + size * count,
                };
            }
        }
    }
    sums
}
