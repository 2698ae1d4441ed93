//! Settings as Python's keywords: read from a call, and spelt in messages.

use bp_driver::{Mention, Message, Setting, Settings, Value};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyList, PyTuple};

use crate::call::invalid;

/// The settings that `keywords` give. `None` and `False` give nothing, and a list gives each entry.
pub fn settings(keywords: &Bound<'_, PyDict>) -> PyResult<Settings> {
    let mut settings = Settings::default();
    for (keyword, given) in keywords {
        let keyword: String = keyword.extract()?;
        let setting = Setting::from_name(&keyword.replace('_', "-"));
        for value in values(setting, &given)? {
            let unknown = || PyTypeError::new_err(format!("unexpected argument `{keyword}`"));
            settings.set(setting.ok_or_else(unknown)?, value).map_err(invalid)?;
        }
    }
    Ok(settings)
}

/// `message`, with each setting as a keyword.
pub fn worded(message: &Message) -> String {
    message.render(|mention: &Mention| {
        let keyword = mention.setting().name().replace('-', "_");
        match mention.value() {
            None => format!("`{keyword}`"),
            Some(value) => format!("`{keyword}={}`", literal(value)),
        }
    })
}

/// Python's source for an integer if `value` is one, and else for a string.
fn literal(value: &str) -> String {
    if value.parse::<u64>().is_ok_and(|number| number.to_string() == value) {
        return value.to_owned();
    }
    let escaped = value.chars().map(|c| match c {
        '"' | '\\' => format!("\\{c}"),
        // Rust escapes whatever is not printable, and so all that could steer a terminal.
        _ if c != '\'' && c.escape_debug().len() > 1 => format!("\\U{:08x}", u32::from(c)),
        _ => c.into(),
    });
    format!("\"{}\"", escaped.collect::<String>())
}

fn values(setting: Option<Setting>, given: &Bound<'_, PyAny>) -> PyResult<Vec<Value>> {
    match (setting, entries(given)?) {
        (Some(Setting::TimeLimit), _) if given.is_none() => Ok(vec!["none".into()]),
        (Some(Setting::GroupBy), Some(columns)) => {
            let columns = joined(&columns, ",")?;
            Ok(vec![if columns.is_empty() { "none" } else { &columns }.into()])
        }
        (_, Some(entries)) => entries.iter().filter_map(|entry| value(entry).transpose()).collect(),
        (_, None) => Ok(value(given)?.into_iter().collect()),
    }
}

/// A number goes by its `str`, which is exact for a `Fraction` and as written for a `float`.
fn value(given: &Bound<'_, PyAny>) -> PyResult<Option<Value>> {
    Ok(if given.is_none() {
        None
    } else if let Ok(flag) = given.cast::<PyBool>() {
        flag.is_true().then_some(Value::On)
    } else if let Some(parts) = entries(given)? {
        Some(joined(&parts, ":")?.as_str().into())
    } else if given.hasattr("__fspath__")? {
        let path = given.py().import("os")?.call_method1("fsdecode", (given,))?;
        Some(Value::Text(path.extract()?))
    } else {
        Some(Value::Text(given.str()?.extract()?))
    })
}

/// Those of a list or a tuple.
fn entries<'py>(given: &Bound<'py, PyAny>) -> PyResult<Option<Vec<Bound<'py, PyAny>>>> {
    let is_list = given.is_instance_of::<PyList>() || given.is_instance_of::<PyTuple>();
    is_list.then(|| given.try_iter()?.collect()).transpose()
}

/// `None` is an empty part, as for the cost in `(2400, None, 3)`.
fn joined(parts: &[Bound<'_, PyAny>], separator: &str) -> PyResult<String> {
    let text = |part: &Bound<'_, PyAny>| match part.is_none() {
        true => Ok(String::new()),
        false => part.str()?.extract(),
    };
    Ok(parts.iter().map(text).collect::<PyResult<Vec<_>>>()?.join(separator))
}
