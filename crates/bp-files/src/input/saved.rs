//! Layout files: how one file was read, for the later exports of the same program.

use std::path::Path;

use bp_job::wording::{listed, printable, quoted};
use bp_job::{InputError, Message, Setting, message};
use serde::{Deserialize, Serialize};

use super::context::{Findings, Role};
use super::inspection::ColumnReading;
use super::meaning::HEADINGS;
use super::{Assumption, DecimalMark, Delimiter, InputFormat, ReadOptions, Totals, decode};

const VERSION: u64 = 1;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SavedLayout {
    binpack_layout: u64,
    columns: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    stock_columns: Vec<String>,
    /// What the user said.
    #[serde(default)]
    answers: Answers,
    /// What was recognised without a doubt.
    #[serde(default)]
    found: Answers,
}

macro_rules! answers {
    ($($field:ident: $type:ty = $setting:ident $name:literal,)*) => {
        /// The options that say how to read a file, and nothing about one job.
        #[derive(Clone, Debug, Default, Serialize, Deserialize)]
        #[serde(default, deny_unknown_fields)]
        pub(super) struct Answers {
            $(#[serde(rename = $name, skip_serializing_if = "is_unset")] pub $field: $type,)*
        }

        impl Answers {
            fn of(options: &ReadOptions) -> Self {
                Self { $($field: options.$field.clone(),)* }
            }

            /// Gives `options` these where it has none, and keeps only those that it took.
            fn give_to(&mut self, options: &mut ReadOptions) {
                $(if is_unset(&options.$field) {
                    options.$field.clone_from(&self.$field);
                } else {
                    self.$field = Default::default();
                })*
            }

            fn has(&self, setting: Setting) -> bool {
                $(setting == Setting::$setting && !is_unset(&self.$field))||*
            }

            fn forget(&mut self, setting: Setting) {
                $(if setting == Setting::$setting {
                    self.$field = Default::default();
                })*
            }
        }
    };
}

answers! {
    format: Option<InputFormat> = InputFormat "input-format",
    encoding: Option<String> = Encoding "encoding",
    delimiter: Option<Delimiter> = Delimiter "delimiter",
    decimal: Option<DecimalMark> = Decimal "decimal",
    instance: Option<String> = Sheet "sheet",
    size_column: Option<String> = SizeColumn "size-column",
    count_column: Option<String> = CountColumn "count-column",
    label_column: Option<String> = LabelColumn "label-column",
    switch_column: Option<String> = SwitchColumn "switch-column",
    group_by: Option<String> = GroupBy "group-by",
    exact_groups: bool = ExactGroups "exact-groups",
    ignore_columns: Vec<String> = IgnoreColumn "ignore-column",
    cost_column: Option<String> = CostColumn "cost-column",
    quantity_column: Option<String> = QuantityColumn "quantity-column",
    blank_cost: Option<String> = BlankCost "blank-cost",
    blank_quantity: Option<String> = BlankQuantity "blank-quantity",
    unit: Option<String> = Unit "unit",
    round_up: Option<u32> = RoundUp "round-up",
    skip_unsized: bool = SkipUnsized "skip-unsized",
    totals: Option<Totals> = Totals "totals",
    accept: Vec<Assumption> = Accept "accept",
}

impl SavedLayout {
    /// What a warning is about is not saved as found, so that saving answers no question.
    pub fn new(options: &ReadOptions, findings: &Findings, warnings: &[Message]) -> Self {
        let (answers, mut found) = (Answers::of(options), findings.options.clone());
        warnings.iter().flat_map(Message::mentions).for_each(|open| found.forget(open.setting()));
        found.give_to(&mut options.clone());
        let (columns, stock_columns) = (names(&findings.columns), names(&findings.stock_columns));
        Self { binpack_layout: VERSION, columns, stock_columns, answers, found }
    }

    pub fn load(path: &Path) -> Result<Self, InputError> {
        let fault = |cause: serde_json::Error| {
            InputError::new(format!("not a layout: {}", printable(&cause.to_string())))
        };
        let read = || {
            let text = decode::decode(decode::load_file(path)?, None)?.text;
            let value: serde_json::Value = serde_json::from_str(&text).map_err(fault)?;
            match value["binpack_layout"].as_u64() {
                Some(VERSION) => serde_json::from_value(value).map_err(fault),
                Some(other) => Err(InputError::new(format!(
                    "the layout has version {other}, and this release reads version {VERSION}"
                ))),
                None => Err(InputError::new("not a layout: it has no `binpack_layout`")),
            }
        };
        read().map_err(|error| error.in_file(Some(&path.display().to_string())))
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("a layout has only text for keys") + "\n"
    }

    /// Adds the user's saved answers to `options`.
    pub fn give_answers(&mut self, options: &mut ReadOptions) {
        options.ignore_columns.append(&mut self.answers.ignore_columns);
        options.accept.append(&mut self.answers.accept);
        self.answers.give_to(options);
    }

    /// Adds the rest.
    pub fn give_found(&mut self, options: &mut ReadOptions) {
        self.found.give_to(options);
    }

    /// Whether the value of `setting` was recognised, and not given.
    pub fn has_found(&self, setting: Setting) -> bool {
        self.found.has(setting)
    }

    /// Refuses a list or a stock table whose columns have other `names` than the saved ones.
    pub fn check(&self, role: Role, names: &[String]) -> Result<(), InputError> {
        let saved = if role == Role::Items { &self.columns } else { &self.stock_columns };
        if saved == names || (role == Role::Stocks && (saved.is_empty() || names.is_empty())) {
            return Ok(());
        }
        let only_in = |all: &[String], others: &[String], what: &str| {
            let own: Vec<_> = all.iter().filter(|name| !others.contains(name)).collect();
            let named = own.iter().filter(|name| !name.is_empty()).map(|name| quoted(name));
            let shown = listed(named, own.len());
            (!shown.is_empty()).then(|| format!("{what} {shown}"))
        };
        let changes = [only_in(saved, names, "lacks"), only_in(names, saved, "has the new")];
        let changes = match changes.into_iter().flatten().collect::<Vec<_>>().join(" and ") {
            none if none.is_empty() => "has them in another order or number".into(),
            some => some,
        };
        let what = if role == Role::Items { "the list" } else { "the stock table" };
        Err(InputError::new(message!(
            "the columns are not those of {}: {what} {changes}",
            Setting::Layout
        )))
    }
}

/// The names in the file's header.
pub(super) fn names(columns: &[ColumnReading]) -> Vec<String> {
    let mut names: Vec<_> = columns.iter().map(|column| column.name.clone()).collect();
    names.pop_if(|last| last == HEADINGS);
    names
}

fn is_unset<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
