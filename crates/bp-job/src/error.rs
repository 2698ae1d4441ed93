//! Bad input.

use std::fmt;

use crate::wording::printable;
use crate::{Message, message};

/// A fault in a file, a number or a problem, with its place where it has one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InputError {
    file: Option<String>,
    line: Option<u32>,
    /// It is boxed to keep small the result that each cell of a file is read into.
    reason: Box<Message>,
}

impl InputError {
    /// The line or spreadsheet row of the fault, from 1.
    pub fn line(&self) -> Option<u64> {
        self.line.map(u64::from)
    }

    /// What is wrong, without the place.
    pub fn message(&self) -> &str {
        self.reason.as_str()
    }

    /// The same, with the settings that it names.
    pub fn reason(&self) -> &Message {
        &self.reason
    }

    /// The place and the reason, as the error displays.
    pub fn to_message(&self) -> Message {
        let place = match (self.file.as_deref().map(printable), self.line) {
            (Some(file), Some(line)) => format!("{file}, line {line}: "),
            (Some(file), None) => format!("{file}: "),
            (None, Some(line)) => format!("line {line}: "),
            (None, None) => String::new(),
        };
        message!("{place}{}", self.reason())
    }

    #[doc(hidden)]
    pub fn new(reason: impl Into<Message>) -> Self {
        Self { file: None, line: None, reason: Box::new(reason.into()) }
    }

    /// Sets the line, unless it is known already.
    #[doc(hidden)]
    pub fn at(mut self, line: u32) -> Self {
        self.line.get_or_insert(line);
        self
    }

    /// Adds `advice` to the reason.
    #[doc(hidden)]
    pub fn advising(self, advice: Message) -> Self {
        Self { reason: Box::new(message!("{}; {}", *self.reason, advice)), ..self }
    }

    /// What `--strict` makes of `warnings`, if there are any.
    #[doc(hidden)]
    pub fn of_warnings(warnings: &[Message]) -> Option<Self> {
        let (first, others) = warnings.split_first()?;
        let all = others.iter().fold(first.clone(), |all, next| message!("{}. {}", all, next));
        Some(Self::new(message!("{} allows no warning: {}", crate::Setting::Strict, all)))
    }

    /// Says which group the fault is in.
    #[doc(hidden)]
    pub fn in_group(self, name: &str) -> Self {
        Self { reason: Box::new(self.reason.in_group(name)), ..self }
    }

    /// Sets the file, unless it is known already.
    #[doc(hidden)]
    pub fn in_file(mut self, file: Option<&str>) -> Self {
        self.file = self.file.or(file.map(str::to_owned));
        self
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_message().fmt(f)
    }
}

impl std::error::Error for InputError {}

impl From<InputError> for Message {
    fn from(error: InputError) -> Self {
        error.to_message()
    }
}
