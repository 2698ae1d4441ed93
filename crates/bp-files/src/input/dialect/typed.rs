//! Lists as people type them: `4 x 1.2m`, `530mm x4`, `legs: 4 @ 28 1/2`.

use bp_job::number::parse;
use bp_job::wording::quoted;
use bp_job::{InputError, Setting, message};

use super::line::{Part, part, plain};
use super::{SAMPLE, header, lines};
use crate::input::cell::Cell;
use crate::input::collect::Collected;
use crate::input::context::Context;
use crate::input::meaning::{Sense, Senses};
use crate::input::remarks::Remarks;
use crate::input::table::{self, Grid};
use crate::input::{Assumption, ReadOptions};

/// `None` unless some line has a sign for its count, and most lines with numbers are parts.
pub(super) fn read(text: &str, context: Context<'_>) -> Result<Option<Collected>, InputError> {
    let has_number = |line: &&str| {
        line.contains(char::is_numeric) && !line.starts_with("# ") && !line.ends_with(':')
    };
    let sample: Vec<_> = lines(text).take(SAMPLE).map(|line| plain(line.1)).collect();
    let sample: Vec<_> = sample.iter().map(String::as_str).filter(has_number).collect();
    let parts: Vec<_> = sample.iter().filter_map(|line| part(line)).collect();
    let counted = || parts.iter().filter(|part| part.other.is_some());
    let is_header =
        |line: &str| [Sense::Length, Sense::Count].iter().all(|&sense| Senses::of(line).has(sense));
    let mut titles =
        lines(text).take(SAMPLE).map(|line| line.1).take_while(|line| !has_number(line));
    let is_table =
        sample.iter().any(|line| line.contains(['\t', ';', '|'])) || titles.any(is_header);
    let has_labels = parts.iter().any(|part| !part.label.is_empty());
    if is_table || counted().next().is_none() || parts.len() * 2 <= sample.len() {
        return Ok(None);
    }
    // A line that does not show its order has that of the others.
    let shown: Vec<_> = counted().filter_map(|part| part.has_count_first).collect();
    let chosen = context.options.size_column.as_deref().and_then(parse::whole);
    let usual = match (chosen, shown.first()) {
        (Some(_), _)
            if has_labels
                || context.options.count_column.as_deref().is_some_and(|it| it != "Qty") =>
        {
            return Ok(None);
        }
        (Some(place), _) => place > 1,
        (None, Some(&first)) if shown.len() == counted().count() || !shown.contains(&!first) => {
            first
        }
        (None, _) if has_labels => return Ok(None),
        (None, _) => {
            let [left, right] = [1, 3].map(|place| Setting::SizeColumn.with(place));
            let question = message!(
                "either number may be the count: {} takes the first as the size, and {} the last",
                left,
                right
            );
            return Err(InputError::new(question)
                .at(lines(text).find(|line| has_number(&line.1)).map_or(1, |line| line.0)));
        }
    };
    context.found_format("typed list");
    let mut rows = header(&["Length", "Qty", "Label"]);
    let mut remarks = Remarks::default();
    let has_times = counted().any(|part| part.has_count_first.is_some() && part.is_times);
    for (line, text) in lines(text) {
        let text = &*plain(text);
        let cells = match part(text).filter(|_| has_number(&text)) {
            // Among lines of another form, `2x4` names the timber of those below it.
            Some(Part { other: Some(_), has_count_first: None, .. })
                if !shown.is_empty() && !has_times && !text.contains(' ') =>
            {
                let warning =
                    format!("line {line}: took {} as a heading, and not as a part", quoted(text));
                remarks.assume(Assumption::Headings, warning);
                [String::new(), String::new(), text.into()]
            }
            Some(Part { first, other: Some(size), has_count_first, label, .. })
                if has_count_first.unwrap_or(usual) =>
            {
                [size.into(), first.into(), label]
            }
            Some(Part { first, other, label, .. }) => {
                [first.into(), other.unwrap_or("1").into(), label]
            }
            // Its fault is reported when it is read as a size.
            None if has_number(&text)
                && rows.len() > 1
                && text.split(' ').any(parse::is_numeric) =>
            {
                [text.into(), "1".into(), String::new()]
            }
            None => [String::new(), String::new(), text.into()],
        };
        rows.push((line, cells.map(Cell::text).into()));
    }
    let size_column = context.options.size_column.clone().filter(|_| chosen.is_none());
    let options = ReadOptions { size_column, ..context.options.clone() };
    let mut rows = table::read(Grid::Rows(&rows), Context { options: &options, ..context })?;
    rows.remarks.append("", remarks);
    Ok(Some(rows))
}
