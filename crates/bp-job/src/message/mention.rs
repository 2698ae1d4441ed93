//! A setting within a message, and how the command spells it.

use std::fmt;

use crate::Setting;
use crate::wording::printable;

/// A setting that a [`Message`](crate::Message) names, perhaps with a value.
///
/// It displays as the command's option in backticks, quoted for a shell if need be.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mention {
    setting: Setting,
    value: Option<String>,
    /// What the command shows where the user has to think of a value.
    placeholder: Option<&'static str>,
}

impl Mention {
    /// The setting.
    pub fn setting(&self) -> Setting {
        self.setting
    }

    /// The value, as the setting takes it. It may be text from the user's file, and is neither
    /// quoted nor escaped.
    pub fn value(&self) -> Option<&str> {
        self.value.as_deref()
    }

    pub(crate) fn new(setting: Setting, value: Option<String>) -> Self {
        Self { setting, value, placeholder: None }
    }

    pub(crate) fn with_placeholder(setting: Setting, placeholder: &'static str) -> Self {
        Self { setting, value: None, placeholder: Some(placeholder) }
    }
}

impl fmt::Display for Mention {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`--{}", self.setting.name())?;
        let value = self.value().map(|value| for_shell(self.setting, value));
        if let Some(value) = value.as_deref().or(self.placeholder) {
            write!(f, " {}", printable(value))?;
        }
        f.write_str("`")
    }
}

/// `value`, with each name of a column quoted if a shell would need that.
fn for_shell(setting: Setting, value: &str) -> String {
    use Setting::*;
    let column = |name: &str| {
        let is_plain = name.chars().all(|c| c.is_alphanumeric() || "_-.".contains(c));
        if is_plain { name.to_owned() } else { format!("'{name}'") }
    };
    match (setting, value.strip_prefix("not:")) {
        (GroupBy, _) => value.split(',').map(column).collect::<Vec<_>>().join(","),
        (SwitchColumn, Some(name)) => format!("not:{}", column(name)),
        (SizeColumn | CountColumn | LabelColumn | SwitchColumn | CostColumn, _) => column(value),
        (IgnoreColumn | QuantityColumn, _) => column(value),
        _ => value.to_owned(),
    }
}
