//! What a caller can say about a file, and add to it.

use std::path::PathBuf;

use super::DecimalMark;

/// How to read a job. Each field is the command-line option of that name.
///
/// Lengths are text, as a user types them, because they may carry a unit (`6 m`, `1/8"`) and are
/// converted to the file's. They replace the values in the file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The length of a bin.
    pub capacity: Option<String>,
    /// Kinds of bin, each as `LENGTH[:COST[:QUANTITY]]`.
    pub stocks: Vec<String>,
    /// A table or JSON file with more kinds of bin.
    pub stock_file: Option<PathBuf>,
    /// A fixed number of bins, in place of a capacity.
    pub bins: Option<u64>,
    /// With those, the bins' numbers of pieces differ by at most one.
    pub equal_counts: bool,
    /// Makes the number of bins a multiple of this.
    pub bins_multiple: Option<u64>,
    /// What is lost between two pieces.
    pub kerf: Option<String>,
    /// What is lost at each end of a bin.
    pub trim: Option<String>,
    /// What is lost at the far end, if that differs.
    pub end_trim: Option<String>,
    /// The most pieces in one bin.
    pub max_items: Option<u64>,
    /// The shortest reusable offcut.
    pub min_offcut: Option<String>,
    /// The format of a text file. Default: recognised from its content.
    pub format: Option<InputFormat>,
    /// The name of the encoding. Default: UTF-8 or UTF-16, else the likeliest code page.
    pub encoding: Option<String>,
    /// What separates a table's columns. Default: recognised from its content.
    pub delimiter: Option<Delimiter>,
    /// How to read `1,200` and `1.200`. Default: as the file's other numbers show.
    pub decimal: Option<DecimalMark>,
    /// The column of the sizes, by name or by number from 1.
    pub size_column: Option<String>,
    /// The column of the counts, two columns to multiply as in `Sets*Qty`, or `none`.
    pub count_column: Option<String>,
    /// The column of the labels, or `none`.
    pub label_column: Option<String>,
    /// The columns that keep pieces apart, separated by commas, or `none`. Default: those of
    /// materials, sections and colours.
    pub group_by: Option<String>,
    /// The column that switches rows on, `not:` and one that switches them off, or `none`.
    pub switch_column: Option<String>,
    /// The column of a stock table's costs, or `none`.
    pub cost_column: Option<String>,
    /// The cost of a stock whose own is blank. Default: its length.
    pub blank_cost: Option<String>,
    /// The unit of the sizes that have none in their own cell.
    pub unit: Option<String>,
    /// Skips the rows that have no size, which are otherwise errors unless plainly not parts.
    pub skip_unsized: bool,
    /// The instance of an OR-Library file or the sheet of a workbook, by name or number from 1.
    pub instance: Option<String>,
    /// Rounds each size up to this many decimal places.
    pub round_up: Option<u32>,
}

/// The formats of text files. A workbook is always recognised as one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum InputFormat {
    /// CSV, TSV or a bare list of sizes.
    Table,
    /// JSON or JSON Lines.
    Json,
    /// BPPLIB: the number of rows, the capacity, then sizes with or without counts.
    Bpplib,
    /// OR-Library: several named instances.
    OrLibrary,
    /// VPSolver's `.vbp` or `.mvp`, with one dimension.
    Vbp,
    /// The numbers of items and of bins on one line, then one size a line.
    Makespan,
}

/// What separates the columns of a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Delimiter {
    /// `,`.
    Comma,
    /// `;`.
    Semicolon,
    /// A tab.
    Tab,
    /// `|`.
    Pipe,
    /// Any run of white space.
    Space,
    /// Nothing: each line is one cell.
    None,
    /// `~`.
    Tilde,
}

impl ReadOptions {
    /// The options that apply to a stock table.
    pub(super) fn for_stock(&self) -> Self {
        let (encoding, cost_column) = (self.encoding.clone(), self.cost_column.clone());
        let blank_cost = self.blank_cost.clone();
        Self { decimal: self.decimal, encoding, cost_column, blank_cost, ..Self::default() }
    }

    pub(super) fn describes_table(&self) -> bool {
        self.delimiter.is_some() || self.size_column.is_some() || self.count_column.is_some()
    }
}
