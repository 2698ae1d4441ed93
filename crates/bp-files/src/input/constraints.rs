//! The columns in which other tools state constraints, PackingSolver above all. Ignoring one would
//! give a plan that breaks it, so a row may only hold the value that means "none".

use bp_job::InputError;
use bp_job::number::DecimalMark;
use bp_job::number::parse::{self, Written};
use bp_job::wording::quoted;

use super::cell::Cell;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Constraint {
    /// Zero turns it off.
    Plain,
    /// A limit on what follows a piece, which is strictest at zero.
    Limit,
    /// The fewest copies. PackingSolver writes an item's count here.
    FewestCopies,
    /// How far a piece reaches into the one before. A negative constant is a kerf.
    Nesting,
}

impl Constraint {
    /// The constraint in the column `key`, in a table whose sizes are in the column `size`.
    pub fn named(key: &str, size: &str) -> Option<Self> {
        match (key, size) {
            ("nesting length", _) => Some(Self::Nesting),
            ("maximum stackability" | "maximum weight after", _) => Some(Self::Limit),
            ("copies min", _) => Some(Self::FewestCopies),
            ("maximum weight" | "max weight" | "eligibility id" | "eligibility ids", _)
            | ("min quantity" | "min count" | "precedence" | "precedences", _)
            | ("conflict" | "conflicts" | "conflicts with" | "incompatible", _)
            | ("y" | "z", "x")
            | ("height", "width") => Some(Self::Plain),
            _ => None,
        }
    }

    /// Whether `cell` leaves the job as it is. `count` is the row's, if it is a row of items.
    pub fn allows(self, cell: &Cell<'_>, count: Option<&str>) -> bool {
        /// Programs write the largest value of a type for no limit, and none is smaller than this.
        const NO_LIMIT: f64 = i32::MAX as f64;
        match (self, cell.text.parse::<f64>()) {
            (_, Err(_)) => matches!(&*cell.text, "" | "[]" | "false"),
            (Self::Nesting, Ok(value)) => value <= 0.0,
            (_, Ok(value)) if value == -1.0 || value >= NO_LIMIT => true,
            (Self::Limit, Ok(_)) => false,
            (Self::FewestCopies, Ok(value)) => value == 0.0 || count == Some(&cell.text),
            (Self::Plain, Ok(value)) => value == 0.0,
        }
    }
}

/// The kerf that a nesting length stands for, which is zero unless it is negative.
pub(super) fn kerf_of(nesting: &Cell<'_>) -> Written {
    let kerf = nesting.text.strip_prefix('-');
    kerf.and_then(|kerf| parse::read(kerf, Some(DecimalMark::Point)).ok()).unwrap_or_default()
}

pub(super) fn unsupported(name: &str) -> InputError {
    InputError::new(format!("the constraint {} is not supported", quoted(name)))
}
