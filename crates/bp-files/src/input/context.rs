//! What the reader of one file needs to know.

use std::cell::{RefCell, RefMut};

use bp_job::number::parse::Written;
use bp_job::wording::{listed, quoted};
use bp_job::{InputError, Unit};

use super::ReadOptions;
use super::inspection::ColumnReading;
use super::meaning::place;
use super::saved::{Answers, SavedLayout};
use super::values::StockRow;

#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub options: &'a ReadOptions,
    pub role: Role,
    pub form: Form,
    /// The longest bin, if it is known yet.
    pub longest: Option<Written>,
    /// The stock, whose columns the items may share.
    pub stocks: &'a [StockRow],
    /// The unit that the options give the sizes.
    pub unit: Option<Unit>,
    pub layout: Option<&'a SavedLayout>,
    pub findings: &'a RefCell<Findings>,
}

/// What has been decided so far. It outlasts an error, so that the user sees what the question is
/// about.
#[derive(Default)]
pub(super) struct Findings {
    pub format: &'static str,
    pub columns: Vec<ColumnReading>,
    pub stock_columns: Vec<ColumnReading>,
    /// The options that would give the same reading.
    pub options: Answers,
}

/// What the rows of a table are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Items,
    Stocks,
}

/// What the rows stand in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    Table,
    JsonRows,
    /// A format whose rows say what they are, so that none is a total: a JSON job, or KISS.
    Records,
}

impl<'a> Context<'a> {
    pub fn new(options: &'a ReadOptions, findings: &'a RefCell<Findings>) -> Self {
        let (role, form) = (Role::Items, Form::Table);
        Self { options, role, form, longest: None, stocks: &[], unit: None, layout: None, findings }
    }

    /// For a stock table, with [`ReadOptions::for_stock`].
    pub fn for_stock(self, options: &'a ReadOptions) -> Self {
        Self { options, role: Role::Stocks, longest: None, stocks: &[], unit: None, ..self }
    }

    /// Where to enter what is found about the list. `None` while the stock is read.
    pub fn list_findings(&self) -> Option<RefMut<'a, Findings>> {
        (self.role == Role::Items).then(|| self.findings.borrow_mut())
    }

    pub fn found_format(&self, format: &'static str) {
        self.list_findings().into_iter().for_each(|mut findings| findings.format = format);
    }

    pub fn found_columns(&self, columns: Vec<ColumnReading>) {
        let mut findings = self.findings.borrow_mut();
        match self.role {
            Role::Items => findings.columns = columns,
            Role::Stocks => findings.stock_columns = columns,
        }
    }

    /// The places among `names` of the columns to ignore.
    pub fn ignored(&self, names: &[String]) -> Vec<usize> {
        self.options.ignore_columns.iter().filter_map(|name| place(name, names)).collect()
    }

    pub fn no_column(&self, wanted: &str, names: &[String]) -> InputError {
        self.layout.and_then(|layout| layout.check(self.role, names).err()).unwrap_or_else(|| {
            let known = listed(names.iter().map(|name| quoted(name)), names.len());
            let known = if names.is_empty() { known } else { format!(" among {known}") };
            InputError::new(format!("there is no column {}{known}", quoted(wanted)))
        })
    }

    /// Whether the file need not say what the bins are.
    pub fn knows_bins(&self) -> bool {
        self.longest.is_some() || self.options.bins.is_some()
    }

    /// Whether the bins are measured in bytes.
    pub fn holds_data(&self) -> bool {
        self.longest.and_then(|longest| longest.unit).is_some_and(Unit::is_data)
    }
}
