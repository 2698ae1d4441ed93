//! What a user gives for a setting, and the forms that it is read in.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use bp_job::wording::quoted;

use super::Named;
use crate::InputError;

/// What is given for a [`Setting`](crate::Setting).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// Turns on a setting that takes no value.
    On,
    /// A name, a path or a number. A number is text so that it stays exact, and can have a unit.
    Text(OsString),
}

impl Value {
    pub(super) fn flag(&self) -> Result<bool, InputError> {
        match self {
            Self::On => Ok(true),
            Self::Text(_) => Err(InputError::new("it is on or off, and takes no value")),
        }
    }

    pub(super) fn path(&self) -> Result<PathBuf, InputError> {
        match self {
            Self::On => Err(InputError::new("it needs a value")),
            Self::Text(text) => Ok(text.into()),
        }
    }

    pub(super) fn text(&self) -> Result<String, InputError> {
        let text = self.path()?.into_os_string().into_string();
        text.map_err(|_| InputError::new("the value is not valid Unicode"))
    }

    pub(super) fn named<T: Named>(&self) -> Result<T, InputError> {
        T::from_name(&self.text()?)
    }

    pub(super) fn whole(&self, least: u64, most: u64) -> Result<u64, InputError> {
        let text = self.text()?;
        text.parse().ok().filter(|number| (least..=most).contains(number)).ok_or_else(|| {
            let (text, most) = (
                quoted(&text),
                if most == u64::MAX { "2^64 - 1".into() } else { most.to_string() },
            );
            InputError::new(format!("{text} is not a whole number from {least} to {most}"))
        })
    }

    pub(super) fn positive(&self) -> Result<u64, InputError> {
        self.whole(1, u64::MAX)
    }

    pub(super) fn seconds(&self) -> Result<Option<Duration>, InputError> {
        let text = self.text()?;
        if text == "none" {
            return Ok(None);
        }
        let limit = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        limit.map(Some).ok_or_else(|| {
            InputError::new(format!("{} is not a number of seconds, or `none`", quoted(&text)))
        })
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}
