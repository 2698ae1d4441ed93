//! The first rows of a table as evidence: for what its columns mean, and for which rows are sums.

use bp_job::InputError;
use bp_job::number::DecimalMark;

use super::layout::Layout;
use super::signs::{heading, is_total, with_heading};
use super::totals::Totals;
use super::{Grid, Row};
use crate::input::cell::Cell;
use crate::input::context::{Context, Form};
use crate::input::meaning::{self, HEADINGS, SURVEYED_CELLS, SURVEYED_ROWS, Survey};
use crate::input::notation::dashed_feet;
use crate::input::reading::Reading;

/// Among more rows than this, a few totals do not sway the evidence, and are not looked for.
const FEW_ROWS: usize = 2000;

/// How to read the rows of `grid`, and the lines that only add up others.
pub(super) fn survey(
    grid: Grid<'_>,
    layout: &Layout,
    mark: DecimalMark,
    context: Context<'_>,
) -> Result<(Reading, Totals), InputError> {
    let (mut rows, mut total, mut is_whole) = (Vec::<Row<'_>>::new(), 0, true);
    let mut headings = vec![(0, layout.heading.clone())];
    let has_dashed_feet =
        |cell: &Cell<'_>| context.options.has_dashed_feet() && dashed_feet(&cell.text).is_some();
    // A fault is reported when the rows are read, after any in the rows above it.
    let _ = grid.each_row(|line, cells| {
        if line < layout.first_line
            || layout.is_header(cells)
            || context.options.skip_lines.contains(&line)
        {
            return Ok(true);
        } else if let Some(text) = heading(cells) {
            headings.extend((!text.starts_with("# ")).then_some((line, text)));
        } else if cells.iter().any(|cell| cell.is_numeric() || has_dashed_feet(cell)) {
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
    let decide = |is_part: &dyn Fn(&Row<'_>) -> bool| {
        let parts = rows.iter().filter(|row| is_part(row)).map(|row| &row.1[..]);
        let survey = Survey { header: &header, rows: parts.collect(), is_whole, mark };
        meaning::decide(&survey, context).map_err(|error| {
            if layout.header_line > 0 { error.at(layout.header_line) } else { error }
        })
    };
    let has_totals = context.form != Form::Records;
    let is_named = |row: &Row<'_>| {
        has_totals
            && rows.len() <= FEW_ROWS
            && row.1.iter().take(3).any(|cell| is_total(&cell.text))
    };
    let mut reading = decide(&|row| !is_named(row))?;
    let mut totals =
        if has_totals { Totals::find(&rows, &reading, mark, context) } else { Totals::default() };
    totals.last_weighed = if is_whole || !has_totals { u32::MAX } else { last };
    if rows.iter().any(|row| is_named(row) != totals.has(row.0)) {
        reading = decide(&|row| !totals.has(row.0))?;
    }
    reading.remarks.append("", std::mem::take(&mut totals.remarks));
    Ok((reading, totals))
}
