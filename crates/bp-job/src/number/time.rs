//! Times in several units: `1m30.5s`, `2h 15min`.

use super::parse::{self, DecimalMark, Written};
use super::{Number, Unit};

/// `text` in seconds, if it has several parts whose units get finer.
pub(super) fn compound(text: &str) -> Option<Written> {
    let is_figure = |c: char| c.is_ascii_digit() || c == '.';
    let (mut rest, mut seconds, mut units) = (text, Number::ZERO, Vec::<Unit>::new());
    while !rest.is_empty() {
        let (figure, tail) = rest.split_at(rest.find(|c| !is_figure(c))?);
        let (name, tail) = tail.split_at(tail.find(is_figure).unwrap_or(tail.len()));
        let unit = Unit::of_time(if name.trim() == "m" { "min" } else { name.trim() })?;
        if units.last().is_some_and(|&last| !unit.is_finer_than(last)) {
            return None;
        }
        let value = parse::read(figure, Some(DecimalMark::Point)).ok()?.value;
        seconds = seconds.checked_add(unit.convert(value, Unit::Second)?)?;
        units.push(unit);
        rest = tail;
    }
    let unit = Some(Unit::Second);
    (units.len() > 1).then_some(Written { value: seconds, unit, ..Written::default() })
}
