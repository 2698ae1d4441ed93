//! What the reader of one file needs to know.

use bp_job::Unit;
use bp_job::number::parse::Written;

use super::ReadOptions;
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
    JsonJob,
}

impl<'a> Context<'a> {
    /// For a stock table, with [`ReadOptions::for_stock`].
    pub fn for_stock(options: &'a ReadOptions) -> Self {
        Self {
            options,
            role: Role::Stocks,
            form: Form::Table,
            longest: None,
            stocks: &[],
            unit: None,
        }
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
