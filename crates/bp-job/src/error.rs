//! Bad input.

use std::fmt;

use crate::wording::{group_name, printable};

/// A fault in a file, a number or a problem, with its place where it has one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InputError {
    file: Option<String>,
    line: Option<u32>,
    message: String,
}

impl InputError {
    /// The line or spreadsheet row of the fault, from 1.
    pub fn line(&self) -> Option<u64> {
        self.line.map(u64::from)
    }

    /// What is wrong, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }

    #[doc(hidden)]
    pub fn new(message: impl Into<String>) -> Self {
        Self { file: None, line: None, message: message.into() }
    }

    /// Sets the line, unless it is known already.
    #[doc(hidden)]
    pub fn at(mut self, line: u32) -> Self {
        self.line.get_or_insert(line);
        self
    }

    /// Says which group the fault is in.
    #[doc(hidden)]
    pub fn in_group(self, name: &str) -> Self {
        Self { message: format!("in the group {}, {}", group_name(name), self.message), ..self }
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
        match (self.file.as_deref().map(printable), self.line) {
            (Some(file), Some(line)) => write!(f, "{file}, line {line}: ")?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, Some(line)) => write!(f, "line {line}: ")?,
            (None, None) => {}
        }
        f.write_str(&self.message)
    }
}

impl std::error::Error for InputError {}
