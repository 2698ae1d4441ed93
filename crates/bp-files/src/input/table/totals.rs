//! Which rows with a size are totals.
//!
//! A row is one if it adds up others and has a name for that. With only one of the two signs it is
//! taken the likelier way, and gets a warning.

use bp_job::number::{DecimalMark, parse};
use bp_job::wording::quoted;
use bp_job::{Setting, Unit, message};

use super::Row;
use super::signs::{first, is_total};
use crate::input::cell::Cell;
use crate::input::context::{Context, Role};
use crate::input::meaning::{Sense, Senses, words};
use crate::input::notation::bare_count;
use crate::input::reading::Reading;
use crate::input::remarks::Remarks;
use crate::input::{ReadOptions, Totals as Choice};

/// A printed total is the sum of values that were rounded after it was taken.
const ROUNDING: f64 = 1e-3;
/// `du -h` rounds each size up to two digits.
const ROUNDING_OF_BYTES: f64 = 0.1;
/// Only the error of floats.
const EXACT: f64 = 1e-9;
/// Fewer rows than this add up to the next by chance.
const MANY: usize = 3;

#[derive(Default)]
pub(super) struct Totals {
    /// In order.
    lines: Vec<u32>,
    /// Nothing is known of the lines after this one.
    pub last_weighed: u32,
    pub remarks: Remarks,
}

/// The sums of some rows: of their sizes, their counts, and the products of the two.
#[derive(Clone, Copy, Default)]
struct Tally {
    rows: usize,
    sizes: f64,
    counts: f64,
    lengths: f64,
}

/// What matters of a row here.
struct Figures<'a> {
    line: u32,
    size: Option<f64>,
    count: Option<f64>,
    label: &'a str,
    cells: &'a [Cell<'a>],
}

impl Totals {
    pub fn has(&self, line: u32) -> bool {
        self.lines.binary_search(&line).is_ok()
    }

    pub fn is_empty(&self) -> bool {
        self.lines.is_empty()
    }

    pub fn find(
        rows: &[Row<'_>],
        reading: &Reading,
        mark: DecimalMark,
        context: Context<'_>,
    ) -> Self {
        let (rows, unit) = figures(rows, reading, mark);
        let rounding = if unit.is_some_and(Unit::is_data) { ROUNDING_OF_BYTES } else { ROUNDING };
        let bin = context
            .longest
            .map_or(f64::INFINITY, |bin| bin.value_in(unit.or(reading.unit)).to_f64());
        let has_counts = reading.count.is_some();
        let last = rows.iter().rposition(|row| row.size.is_some() && !row.is_named());
        let mut below = Tally::default();
        rows.iter().skip(1).for_each(|row| below.add(row));
        // Those of all rows above, and of the rows since the last total.
        let (mut totals, mut tallies) = (Self::default(), [Tally::default(); 2]);
        let (mut all_have_labels, mut last_total) = (true, Tally::default());
        for (at, row) in rows.iter().enumerate() {
            let above = at.checked_sub(1).map_or("", |above| rows[above].label);
            let others = if at == 0 { [below; 2] } else { tallies };
            let is_named =
                row.is_named() && (row.size.is_none() || others.iter().any(|it| it.rows > 0));
            let is_sum = |tally: &Tally| {
                tally.has_sizes(row, rounding) || has_counts && tally.has_counts(row)
            };
            let is_full_sum = |tally: &Tally, rounding| {
                tally.rows > 1
                    && (tally.has_sizes(row, rounding)
                        || row.size.is_none() && tally.has_counts(row))
                    && (!has_counts || row.count.is_none() || tally.has_counts(row))
            };
            let is_bare = at > 0 && all_have_labels && row.label.is_empty();
            let is_at_end = (at == 0 || Some(at) == last) && context.role == Role::Items;
            let is_total = match () {
                () if is_named && others.iter().chain([&last_total]).any(is_sum) => true,
                () if is_bare && others.iter().any(|it| is_full_sum(it, rounding)) => true,
                () if row.size.is_none() => {
                    at + 1 == rows.len()
                        && !is_named
                        && has_counts
                        && !context.options.skip_unsized
                        && others[0].rows >= MANY
                        && others[0].has_counts(row)
                        && Cell::at(row.cells, reading.size).is_blank()
                        && totals.doubt(
                            row,
                            true,
                            "its count is the sum of the others",
                            context.options,
                        )
                }
                () if holds(row.label, above) => {
                    others.iter().any(is_sum)
                        || totals.doubt(
                            row,
                            true,
                            "it holds the folders above it, and files of its own",
                            context.options,
                        )
                }
                () if row.is_plainly_named()
                    || is_named && at + 1 == rows.len() && reading.is_cut_list =>
                {
                    let is_no_part =
                        row.count.is_none() && context.role == Role::Items || row.size > Some(bin);
                    totals.doubt(
                        row,
                        is_no_part,
                        "it has the name of a total, but is not the sum of the rows above",
                        context.options,
                    )
                }
                () if is_at_end && is_full_sum(&others[0], EXACT) => {
                    let neighbour = if at == 0 { rows[1].label } else { above };
                    // One piece is often twice as long as two others.
                    let is_odd = !is_like(row.label, neighbour)
                        && (others[0].rows > 2
                            || rows[0].size != rows[1].size && rows[1].size != rows[2].size);
                    let evidence = others[0].rows + usize::from(has_counts) + usize::from(is_odd);
                    let is_likely =
                        is_odd && others[0].rows >= MANY && (at > 0 || row.size > Some(bin));
                    evidence >= MANY + usize::from(reading.usual_label.is_none())
                        && totals.doubt(
                            row,
                            is_likely,
                            "it is the sum of the other rows",
                            context.options,
                        )
                }
                () => false,
            };
            if is_total {
                totals.lines.push(row.line);
                (tallies[1], last_total) = Default::default();
                last_total.add(row);
            } else if row.size.is_none() && is_named {
                tallies[1] = Tally::default();
            } else {
                all_have_labels &= !row.label.is_empty() || row.size.is_none();
                tallies.iter_mut().for_each(|tally| tally.add(row));
            }
        }
        totals
    }

    fn doubt(
        &mut self,
        row: &Figures<'_>,
        is_likely: bool,
        sign: &str,
        options: &ReadOptions,
    ) -> bool {
        let text = if row.label.is_empty() { first(row.cells) } else { row.label };
        settle((row.line, text), is_likely, sign, options, &mut self.remarks)
    }
}

/// Whether to skip a row that may be a total because of `sign`. Warns unless the options say.
pub(super) fn settle(
    (line, text): (u32, &str),
    is_likely: bool,
    sign: &str,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> bool {
    let Some(choice) = options.totals else {
        let (text, taken) = (quoted(text), if is_likely { "total" } else { "part" });
        remarks.warn(message!(
            "line {line}: took {text} as a {taken}; {sign}: {} leaves such rows out, and {} packs them",
            Setting::Totals.with("skip"),
            Setting::Totals.with("keep")
        ));
        return is_likely;
    };
    choice == Choice::Skip
}

/// The figures of each row, and the unit of their sizes.
fn figures<'a>(
    rows: &'a [Row<'a>],
    reading: &Reading,
    mark: DecimalMark,
) -> (Vec<Figures<'a>>, Option<Unit>) {
    let mut unit = reading.unit;
    let rows = rows.iter().map(|(line, cells)| {
        let read = |text: &str, is_typed| {
            parse::read(text, Some(if is_typed { DecimalMark::Point } else { mark })).ok()
        };
        let size = Cell::at(cells, reading.size);
        let spelt = reading.spelt_size(size, cells).ok().flatten();
        let size = read(&spelt.as_ref().unwrap_or(size).text, size.is_typed);
        unit = unit.or(size.and_then(|size| size.unit));
        let count = reading.count.map(|at| Cell::at(cells, at));
        let count = count
            .map_or(Some(1.0), |it| Some(read(bare_count(&it.text), it.is_typed)?.value.to_f64()));
        let label = reading.usual_label.map_or("", |at| &Cell::at(cells, at).text);
        Figures {
            line: *line,
            size: size.map(|size| size.value_in(unit).to_f64()),
            count,
            label,
            cells,
        }
    });
    (rows.collect(), unit)
}

impl Figures<'_> {
    fn is_named(&self) -> bool {
        // As in `Number of parts`.
        let counts = |text| self.size.is_none() && Senses::of(text).has(Sense::Things);
        self.cells
            .iter()
            .filter(|cell| !cell.is_numeric())
            .any(|cell| is_total(&cell.text) || counts(&cell.text))
    }

    /// Whether its name says nothing else.
    fn is_plainly_named(&self) -> bool {
        let is_plain = |text: &str| {
            is_total(text)
                && words(text)
                    .iter()
                    .all(|word| matches!(&**word, "grand" | "sub") || is_total(word))
        };
        is_plain(self.label) || is_plain(first(self.cells))
    }
}

impl Tally {
    fn add(&mut self, row: &Figures<'_>) {
        if let (Some(size), Some(count)) = (row.size, row.count) {
            self.rows += 1;
            self.sizes += size;
            self.counts += count;
            self.lengths += size * count;
        }
    }

    fn has_sizes(&self, row: &Figures<'_>, rounding: f64) -> bool {
        let is_near = |size: f64, sum: f64| (size - sum).abs() <= rounding * sum;
        self.rows > 0
            && row.size.is_some_and(|size| is_near(size, self.sizes) || is_near(size, self.lengths))
    }

    fn has_counts(&self, row: &Figures<'_>) -> bool {
        self.rows > 0 && row.count == Some(self.counts)
    }
}

/// Whether `folder` is a path that holds `path`.
fn holds(folder: &str, path: &str) -> bool {
    let rest = path.strip_prefix(folder.trim_end_matches('/')).filter(|_| !folder.is_empty());
    rest.is_some_and(|rest| rest.len() > 1 && rest.starts_with('/'))
        || folder == "." && !path.is_empty()
}

/// Whether two labels are of one series, as `c` and `d` or `test_a` and `test_login` are.
fn is_like(one: &str, other: &str) -> bool {
    let is_short = |text: &str| text.len() < MANY && text.chars().all(char::is_alphanumeric);
    is_short(one) && is_short(other) || words(one).first() == words(other).first()
}
