//! A plan's warnings, which are text in its JSON, as messages.

use rustc_hash::FxHashMap;

use crate::{Message, Plan};

/// The messages behind [`Plan::warnings`]. They are found by their text, as a caller may edit that
/// list, and take no part in equality, as a stored plan has only the text.
#[derive(Clone, Debug, Default)]
pub(crate) struct Typed(Vec<Message>);

impl Plan {
    /// [`Plan::warnings`], with the settings that they name. Those of a plan that was read from
    /// JSON are plain text.
    pub fn warning_messages(&self) -> Vec<Message> {
        let typed: FxHashMap<_, _> =
            self.typed_warnings.0.iter().map(|message| (message.as_str(), message)).collect();
        let message =
            |text: &String| typed.get(text.as_str()).map_or_else(|| text.into(), |&it| it.clone());
        self.warnings.iter().map(message).collect()
    }

    /// Adds `warnings` after those that it has.
    #[doc(hidden)]
    pub fn add_warnings(&mut self, warnings: impl IntoIterator<Item = impl Into<Message>>) {
        for warning in warnings.into_iter().map(Into::into) {
            self.warnings.push(warning.to_string());
            self.typed_warnings.0.push(warning);
        }
    }

    /// Adds `warnings` before those that it has.
    #[doc(hidden)]
    pub fn add_warnings_first(&mut self, warnings: &[Message]) {
        self.add_warnings(warnings);
        self.warnings.rotate_right(warnings.len());
    }
}

impl PartialEq for Typed {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}
