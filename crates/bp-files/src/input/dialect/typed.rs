//! Lists as people type them: `4 x 1.2m`, `530mm x4`, `legs: 4 @ 28 1/2`.

use bp_job::number::{DecimalMark, parse};
use bp_job::wording::quoted;
use bp_job::{InputError, Setting, message};

use super::{SAMPLE, header, lines};
use crate::input::cell::Cell;
use crate::input::collect::Collected;
use crate::input::context::Context;
use crate::input::notation::bare_count;
use crate::input::remarks::Remarks;
use crate::input::table::{self, Grid};
use crate::input::{Assumption, ReadOptions};

/// What stands between two numbers of which either may be the count.
const TIMES: [&str; 4] = ["x", "X", "×", "*"];
/// What follows a count, and comes before its size.
const OF: [&str; 10] =
    ["pcs @", "pcs of", "pcs x", "pieces of", "pieces at", "pcs", "pieces", "off", "@", "at"];
/// No line of a typed list is longer, in bytes.
const LONGEST: usize = 200;

/// One line. A size alone has no `other`.
struct Part<'a> {
    first: &'a str,
    other: Option<&'a str>,
    /// Whether `first` is the count, if the line shows it.
    has_count_first: Option<bool>,
    /// The sign is one of [`TIMES`].
    is_times: bool,
    label: String,
}

/// Whether `line` has a count and a size that cannot be a cross-section.
pub(in crate::input) fn is_part(line: &str) -> bool {
    with_count(line).is_some_and(|part| {
        part.has_count_first.is_some()
            && line.starts_with(part.first)
            && line[part.first.len()..].contains(' ')
    })
}

/// `None` unless some line has a sign for its count, and most lines with numbers are parts.
pub(super) fn read(text: &str, context: Context<'_>) -> Result<Option<Collected>, InputError> {
    let has_number = |line: &&str| {
        line.contains(char::is_numeric) && !line.starts_with("# ") && !line.ends_with(':')
    };
    let sample: Vec<_> = lines(text).take(SAMPLE).map(|line| plain(line.1)).collect();
    let sample: Vec<_> = sample.iter().map(String::as_str).filter(has_number).collect();
    let parts: Vec<_> = sample.iter().filter_map(|line| part(line)).collect();
    let counted = || parts.iter().filter(|part| part.other.is_some());
    let is_table = sample.iter().any(|line| line.contains(['\t', ';', '|']));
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

/// `line` without a bullet or a running number, and with a count in brackets spelt as any other.
fn plain(line: &str) -> String {
    let is_bullet = |word: &str| {
        matches!(word, "-" | "*" | "•")
            || word.strip_suffix(['.', ')']).and_then(parse::whole).is_some()
    };
    let line =
        line.split_once(' ').filter(|(word, _)| is_bullet(word)).map_or(line, |(_, rest)| rest);
    let bracket =
        line.split_once('(').and_then(|(before, rest)| Some((before, rest.split_once(')')?)));
    match bracket.map(|(before, (inner, after))| (before, inner, bare_count(inner), after)) {
        Some(("", _, count, after)) if parse::whole(count).is_some() => {
            format!("{count} @ {after}")
        }
        Some((before, inner, count, after))
            if parse::whole(count).is_some()
                && (inner != count || number_at_end(before).is_some()) =>
        {
            format!("{} x{count}{after}", before.trim_end())
        }
        _ => line.to_owned(),
    }
}

fn part(line: &str) -> Option<Part<'_>> {
    with_count(line).or_else(|| {
        let (first, label) =
            [number_at_start(line), number_at_end(line)].into_iter().flatten().next()?;
        let is_year = !label.is_empty()
            && parse::whole(first).is_some_and(|it| (1990..2100).contains(&it))
            && label.contains(' ');
        Some(Part {
            first,
            other: None,
            has_count_first: None,
            is_times: false,
            label: label_of([label, ""]).filter(|_| !is_year)?,
        })
    })
}

fn with_count(line: &str) -> Option<Part<'_>> {
    let signs = OF.iter().chain(&TIMES).filter(|_| line.len() <= LONGEST);
    let mut parts = signs.flat_map(|&sign| line.match_indices(sign)).filter_map(|(at, sign)| {
        let (left, right) = (&line[..at], &line[at + sign.len()..]);
        let ((first, before), (other, after)) = (number_at_end(left)?, number_at_start(right)?);
        let is_whole = |text| parse::whole(text).is_some();
        let gaps = (left.ends_with(' '), right.starts_with(' '));
        let has_count_first = match (is_whole(first), is_whole(other)) {
            (true, _) if OF.contains(&sign) => Some(true),
            (false, false) => return None,
            (true, true) => (gaps.0 != gaps.1).then_some(gaps.1),
            (is_first, _) => Some(is_first),
        };
        let label = label_of([before, after])?;
        // Beside a name, `2x4` and `45x45mm` are sections.
        (label.is_empty() || gaps != (false, false) || OF.contains(&sign)).then_some(Part {
            first,
            other: Some(other),
            has_count_first,
            is_times: TIMES.contains(&sign),
            label,
        })
    });
    parts.next()
}

/// The longest number that `text` starts with, and the rest.
fn number_at_start(text: &str) -> Option<(&str, &str)> {
    let text = Some(text.trim()).filter(|text| text.len() <= LONGEST)?;
    let ends = [text.len()].into_iter().chain(text.rmatch_indices(' ').map(|(at, _)| at));
    ends.map(|end| (text[..end].trim_end_matches([',', ':']), &text[end..]))
        .find(|(number, _)| is_number(number))
}

/// The longest number that `text` ends with, and the rest.
fn number_at_end(text: &str) -> Option<(&str, &str)> {
    let text = Some(text.trim()).filter(|text| text.len() <= LONGEST)?;
    let starts = [0].into_iter().chain(text.match_indices(' ').map(|(at, _)| at + 1));
    starts.map(|start| (&text[start..], &text[..start])).find(|(number, _)| is_number(number))
}

/// A dash in front is no minus here, and a space parts two numbers unless a fraction or a unit follows.
fn is_number(text: &str) -> bool {
    let is_pair = text
        .split_once(' ')
        .is_some_and(|(one, other)| parse::whole(one).is_some() && parse::whole(other).is_some());
    !text.starts_with(['-', '–'])
        && !is_pair
        && parse::is_numeric(text)
        && parse::read(text, Some(DecimalMark::Point)).is_ok()
}

/// The words around the numbers, unless they hold a further one.
fn label_of(around: [&str; 2]) -> Option<String> {
    let around = around.map(|text| text.trim_matches([' ', ':', '-', '–', ',', '(', ')', '=']));
    let label = around.join(" ").trim().to_owned();
    (!label.split([' ', ',']).any(parse::is_numeric)).then_some(label)
}
