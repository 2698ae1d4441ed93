//! The options that describe a job, which `solve` and `verify` share.

use std::io;
use std::path::{Path, PathBuf};

use crate::input::{self, DecimalMark, Delimiter, InputFormat, ReadOptions};
use crate::{InputError, Oversize, Problem};
use clap::{Args, ValueHint, value_parser};

use super::args::one_of;

#[derive(Args)]
pub struct JobArgs {
    /// The items: CSV, TSV, a workbook, a list of sizes, JSON or a benchmark file; `-` is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    #[command(flatten)]
    bins: BinArgs,
    #[command(flatten)]
    reading: ReadingArgs,
}

#[derive(Args)]
#[command(next_help_heading = "Job (lengths may be written as 12.5, 12 3/8 or 2.4m)")]
struct BinArgs {
    /// The length of a bin; the plan uses as few as it can
    #[arg(short, long, value_name = "LENGTH", allow_negative_numbers = true)]
    #[arg(conflicts_with_all = ["stock", "stock_file"])]
    capacity: Option<String>,
    /// A kind of bin, repeated for each; the cost defaults to the length, the quantity to unlimited
    #[arg(long, value_name = "LENGTH[:COST[:QUANTITY]]", allow_negative_numbers = true)]
    stock: Vec<String>,
    /// A table or JSON file of stock, with `length` and optionally `cost`, `quantity` and `label`
    #[arg(long, value_name = "PATH", value_hint = ValueHint::FilePath)]
    stock_file: Option<PathBuf>,
    /// A fixed number of bins, with no capacity; the fullest is made as light as possible
    #[arg(long, value_name = "M", value_parser = value_parser!(u64).range(1..))]
    #[arg(conflicts_with_all = ["capacity", "stock", "stock_file", "kerf", "trim", "end_trim", "min_offcut", "bins_multiple"])]
    bins: Option<u64>,
    /// With --bins: the bins' numbers of items differ by at most one
    #[arg(long)]
    equal_counts: bool,
    /// With a capacity: make the number of bins a multiple of this, and even out their loads
    #[arg(long, value_name = "K", value_parser = value_parser!(u64).range(1..))]
    bins_multiple: Option<u64>,
    /// What a cut takes; it is charged between pieces only
    #[arg(long, value_name = "LENGTH", allow_negative_numbers = true)]
    kerf: Option<String>,
    /// What comes off each end of a bin
    #[arg(long, value_name = "LENGTH", allow_negative_numbers = true)]
    trim: Option<String>,
    /// What comes off the far end, if that differs; --trim is then for the start
    #[arg(long, value_name = "LENGTH", allow_negative_numbers = true)]
    end_trim: Option<String>,
    /// The most pieces in one bin
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    max_items: Option<u64>,
    /// Keep the offcuts that are at least this long once cut free; the rest is scrap
    #[arg(long, value_name = "LENGTH", allow_negative_numbers = true)]
    min_offcut: Option<String>,
    /// The columns whose values never share a bin, or `none` [default: materials, sections, colours]
    #[arg(long, value_name = "COLUMN[,COLUMN]...")]
    group_by: Option<String>,
    /// What to do with a piece that is longer than any bin
    #[arg(long, value_name = "POLICY", value_parser = one_of(OVERSIZE), default_value = "error")]
    oversize: Oversize,
}

#[derive(Args)]
#[command(next_help_heading = "Reading (all recognised from the file, unless it is ambiguous)")]
struct ReadingArgs {
    /// The format of a text file
    #[arg(long, value_name = "FORMAT", value_parser = one_of(FORMATS))]
    input_format: Option<InputFormat>,
    /// The encoding, such as windows-1250 or shift_jis
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// What separates the columns
    #[arg(long, value_parser = one_of(DELIMITERS))]
    delimiter: Option<Delimiter>,
    /// The decimal mark: `1,200` is 1200 with `point` and 1.2 with `comma`
    #[arg(long, value_name = "MARK", value_parser = one_of(MARKS))]
    decimal: Option<DecimalMark>,
    /// The column of the sizes, by name or number
    #[arg(long, value_name = "COLUMN")]
    size_column: Option<String>,
    /// The column of the counts, a product such as `Sets*Qty`, or `none`
    #[arg(long, value_name = "COLUMN")]
    count_column: Option<String>,
    /// The column of the labels, or `none`
    #[arg(long, value_name = "COLUMN")]
    label_column: Option<String>,
    /// The column that switches rows on, `not:COLUMN` for one that switches them off, or `none`
    #[arg(long, value_name = "COLUMN")]
    switch_column: Option<String>,
    /// The column of a stock table's costs, or `none`
    #[arg(long, value_name = "COLUMN")]
    cost_column: Option<String>,
    /// The cost of a row of stock whose own is blank [default: its length]
    #[arg(long, value_name = "COST")]
    blank_cost: Option<String>,
    /// The unit of the sizes that have none in their own cell, such as mm, in or MB
    #[arg(long)]
    unit: Option<String>,
    /// Skip the rows that have no size
    #[arg(long)]
    skip_unsized: bool,
    /// The instance of an OR-Library file or the sheet of a workbook, by name or number
    #[arg(long, visible_alias = "sheet", value_name = "NAME")]
    instance: Option<String>,
    /// Round each size up to this many decimal places
    #[arg(long, value_name = "PLACES", value_parser = value_parser!(u32).range(..=15))]
    round_up: Option<u32>,
}

const FORMATS: &[(&str, InputFormat)] = &[
    ("table", InputFormat::Table),
    ("json", InputFormat::Json),
    ("bpplib", InputFormat::Bpplib),
    ("or-library", InputFormat::OrLibrary),
    ("vbp", InputFormat::Vbp),
    ("makespan", InputFormat::Makespan),
];
const DELIMITERS: &[(&str, Delimiter)] = &[
    ("comma", Delimiter::Comma),
    ("semicolon", Delimiter::Semicolon),
    ("tab", Delimiter::Tab),
    ("pipe", Delimiter::Pipe),
    ("tilde", Delimiter::Tilde),
    ("space", Delimiter::Space),
    ("none", Delimiter::None),
];
pub const OVERSIZE: &[(&str, Oversize)] = &[
    ("error", Oversize::Error),
    ("skip", Oversize::Skip),
    ("own-bin", Oversize::OwnBin),
    ("truncate", Oversize::Truncate),
    ("split", Oversize::Split),
];
const MARKS: &[(&str, DecimalMark)] =
    &[("point", DecimalMark::Point), ("comma", DecimalMark::Comma)];

impl JobArgs {
    pub fn read(&self) -> Result<Problem, InputError> {
        self.read_from(None)
    }

    /// Reads `content` in place of the file, if there is any.
    pub fn read_from(&self, content: Option<&[u8]>) -> Result<Problem, InputError> {
        let (bins, reading) = (&self.bins, &self.reading);
        let mut options = ReadOptions::default();
        options.capacity = bins.capacity.clone();
        options.stocks = bins.stock.clone();
        options.stock_file = bins.stock_file.clone();
        options.bins = bins.bins;
        options.equal_counts = bins.equal_counts;
        options.bins_multiple = bins.bins_multiple;
        options.kerf = bins.kerf.clone();
        options.trim = bins.trim.clone();
        options.end_trim = bins.end_trim.clone();
        options.max_items = bins.max_items;
        options.min_offcut = bins.min_offcut.clone();
        options.format = reading.input_format;
        options.encoding = reading.encoding.clone();
        options.delimiter = reading.delimiter;
        options.decimal = reading.decimal;
        options.size_column = reading.size_column.clone();
        options.count_column = reading.count_column.clone();
        options.label_column = reading.label_column.clone();
        options.group_by = bins.group_by.clone();
        options.switch_column = reading.switch_column.clone();
        options.cost_column = reading.cost_column.clone();
        options.blank_cost = reading.blank_cost.clone();
        options.unit = reading.unit.clone();
        options.skip_unsized = reading.skip_unsized;
        options.instance = reading.instance.clone();
        options.round_up = reading.round_up;
        let mut problem = if let Some(content) = content {
            input::read(content, &self.file.to_string_lossy(), &options)
        } else if is_standard_stream(&self.file) {
            input::read(io::stdin().lock(), "standard input", &options)
        } else {
            input::read_file(&self.file, &options)
        }?;
        problem.oversize = bins.oversize;
        Ok(problem)
    }

    /// The files that the job is read from.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        [Some(&self.file), self.bins.stock_file.as_ref()]
            .into_iter()
            .flatten()
            .map(PathBuf::as_path)
    }
}

pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}
