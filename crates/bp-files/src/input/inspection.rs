//! How a file was read, as a value for a front end to show.

use bp_job::{InputError, Message, Number, Problem, Unit};
use rustc_hash::FxHashMap;
use serde::{Serialize, Serializer};
use serde_json::json;

use super::saved::SavedLayout;

const VERSION: u32 = 1;
/// The rows that are shown as they were understood.
const FIRST_ROWS: usize = 20;

/// How a file was read. It serialises as the JSON of `binpack inspect`.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Inspection {
    /// The version of the JSON.
    pub version: u32,
    /// The name of the file.
    pub file: String,
    /// The format that was recognised, in words.
    pub format: String,
    /// The columns of the list, if it has any.
    pub columns: Vec<ColumnReading>,
    /// The columns of the stock table, if there is one.
    pub stock_columns: Vec<ColumnReading>,
    /// The unit of all lengths.
    #[serde(serialize_with = "symbol")]
    pub unit: Option<Unit>,
    /// Where the unit is from.
    pub unit_why: String,
    /// The number of rows that are parts.
    pub rows: u64,
    /// The number of pieces in them.
    pub pieces: u64,
    /// The groups, if there are several.
    pub groups: Vec<GroupReading>,
    /// The first 20 rows.
    pub first_rows: Vec<RowReading>,
    /// The rows that were left out, up to 1,000 of each file.
    pub skipped: Vec<SkippedRow>,
    /// What was left out or assumed, and cannot change the plan.
    #[serde(serialize_with = "texts")]
    pub notes: Vec<Message>,
    /// The warnings, or the one question that stopped the reading.
    pub doubts: Vec<Doubt>,
    #[serde(skip)]
    pub(super) layout: Option<SavedLayout>,
}

/// What a column was taken for.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ColumnReading {
    /// Its number from 1.
    pub number: usize,
    /// Its name, which is empty without a header.
    pub name: String,
    /// Its role.
    pub role: ColumnRole,
    /// Why it has that role, or why it cannot matter.
    pub why: String,
}

/// The role of a column.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ColumnRole {
    /// The size of a piece or the length of a stock, or a part of that.
    Size,
    /// The count or the quantity, or a factor of it.
    Count,
    /// The label.
    Label,
    /// It keeps pieces apart.
    Group,
    /// The unit of the sizes, or of the prices.
    Unit,
    /// It turns rows on and off.
    Switch,
    /// The cost of a stock.
    Cost,
    /// It cannot change the plan.
    Unused,
    /// It is not used, and a doubt is about it.
    Doubtful,
}

/// A group of pieces.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct GroupReading {
    /// Its name.
    pub name: String,
    /// The number of its pieces.
    pub pieces: u64,
}

/// A row as it was understood.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct RowReading {
    /// Its line in the file.
    pub line: u64,
    /// The size of each piece, in the job's unit.
    pub size: Number,
    /// The number of pieces.
    pub count: u64,
    /// Their label.
    pub label: Option<String>,
    /// Their group.
    pub group: Option<String>,
}

/// A row that was left out.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SkippedRow {
    /// Its line in the file.
    pub line: u64,
    /// Its label, or its first cell.
    pub text: String,
    /// Why it is no part.
    pub why: String,
    /// Whether it is a row of the stock table.
    pub in_stock: bool,
}

/// A question about the reading.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Doubt {
    /// The question. Its [mentions](Message::mentions) are the possible answers.
    pub message: Message,
    /// Whether the job cannot be read without an answer.
    pub is_blocking: bool,
}

impl Inspection {
    /// The text of a layout file for this reading, unless a question stopped it. Doubts that are
    /// open stay open with it.
    pub fn layout(&self) -> Option<String> {
        self.layout.as_ref().map(SavedLayout::to_json)
    }

    pub(super) fn of(file: &str, read: Result<&Problem, &InputError>) -> Self {
        let empty = Self { version: VERSION, file: file.to_owned(), ..Self::default() };
        let doubt = |message, is_blocking| Doubt { message, is_blocking };
        let problem = match read {
            Ok(problem) => problem,
            Err(error) => return Self { doubts: vec![doubt(error.to_message(), true)], ..empty },
        };
        let (items, mut pieces) = (&problem.items, FxHashMap::<&str, u64>::default());
        if !items.groups().is_empty() {
            for item in items.iter() {
                *pieces.entry(item.group.unwrap_or_default()).or_default() += item.count;
            }
        }
        let group = |name: &String| {
            Some(GroupReading { name: name.clone(), pieces: *pieces.get(name.as_str())? })
        };
        let first_rows = items.iter().take(FIRST_ROWS).map(|item| RowReading {
            line: item.line,
            size: item.size,
            count: item.count,
            label: item.label.map(str::to_owned),
            group: item.group.map(str::to_owned),
        });
        let warnings = problem.warning_messages().iter();
        Self {
            unit: problem.unit,
            rows: items.len() as u64,
            pieces: items.pieces(),
            groups: items.groups().iter().filter_map(group).collect(),
            first_rows: first_rows.collect(),
            notes: problem.origin.notes.typed().to_vec(),
            doubts: warnings.map(|warning| doubt(warning.clone(), false)).collect(),
            ..empty
        }
    }
}

impl ColumnRole {
    /// Its name in the JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Size => "size",
            Self::Count => "count",
            Self::Label => "label",
            Self::Group => "group",
            Self::Unit => "unit",
            Self::Switch => "switch",
            Self::Cost => "cost",
            Self::Unused => "unused",
            Self::Doubtful => "doubtful",
        }
    }
}

impl Serialize for ColumnRole {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

impl Serialize for Doubt {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let answers = self.message.mentions();
        let answers: Vec<_> =
            answers.map(|it| json!({"option": it.setting().name(), "value": it.value()})).collect();
        json!({"message": self.message.as_str(), "blocking": self.is_blocking, "answers": answers})
            .serialize(serializer)
    }
}

fn symbol<S: Serializer>(unit: &Option<Unit>, serializer: S) -> Result<S::Ok, S::Error> {
    unit.map(Unit::symbol).serialize(serializer)
}

fn texts<S: Serializer>(messages: &[Message], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(messages.iter().map(Message::as_str))
}
