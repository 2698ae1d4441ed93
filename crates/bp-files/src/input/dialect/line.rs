//! One line of a typed list.

use bp_job::number::{DecimalMark, parse};

use crate::input::notation::{PIECES, bare_count};

/// What stands between two numbers of which either may be the count.
const TIMES: [&str; 4] = ["x", "X", "×", "*"];
/// What follows a count, and comes before its size.
const OF: [&str; 10] =
    ["pcs @", "pcs of", "pcs x", "pieces of", "pieces at", "pcs", "pieces", "off", "@", "at"];
/// No line of a typed list is longer, in bytes.
const LONGEST: usize = 200;

/// One line. A size alone has no `other`.
pub(super) struct Part<'a> {
    pub first: &'a str,
    pub other: Option<&'a str>,
    /// Whether `first` is the count, if the line shows it.
    pub has_count_first: Option<bool>,
    /// The sign is one of [`TIMES`].
    pub is_times: bool,
    pub label: String,
}

/// Whether `line` has a count and a size that cannot be a cross-section.
pub(in crate::input) fn is_part(line: &str) -> bool {
    with_count(line).is_some_and(|part| {
        part.has_count_first.is_some()
            && line.starts_with(part.first)
            && line[part.first.len()..].contains(' ')
    })
}

/// `line` without a bullet or a running number, and with a count in brackets spelt as any other.
pub(super) fn plain(line: &str) -> String {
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
        _ => with_count(line)
            .is_none()
            .then(|| with_loose_count(line))
            .flatten()
            .unwrap_or_else(|| line.to_owned()),
    }
}

/// `4x legs 720mm` or `legs 720mm qty 4` as `4 @ 720mm legs`.
fn with_loose_count(line: &str) -> Option<String> {
    let mut words: Vec<_> = Some(line).filter(|line| line.len() <= LONGEST)?.split(' ').collect();
    let is_word = |word: &str| PIECES.contains(&word) && !TIMES.contains(&word);
    let (span, count) = (0..words.len()).find_map(|at| {
        let (word, next) = (words[at], words.get(at + 1).copied().unwrap_or(""));
        let (span, count) = match bare_count(word.trim_matches(['(', ')'])) {
            _ if word.trim_end_matches(':').eq_ignore_ascii_case("qty") => (at..at + 2, next),
            _ if is_word(next) => (at..at + 2, word),
            count => (at..at + 1, Some(count).filter(|&count| count != word)?),
        };
        parse::whole(count).map(|_| (span, count))
    })?;
    words.drain(span);
    let rest = words.join(" ");
    let (size, label) = number_at_end(&rest).or_else(|| number_at_start(&rest))?;
    Some(format!("{count} @ {size} {}", label.trim()))
}

pub(super) fn part(line: &str) -> Option<Part<'_>> {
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
