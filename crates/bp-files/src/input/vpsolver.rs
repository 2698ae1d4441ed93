//! VPSolver's files, in one dimension.
//!
//! They are whole numbers with any white space between them. A `.vbp` has the dimensions, the
//! capacity, the number of rows, and a size and a count for each. An `.mvp`, which is also what
//! VPSolver writes, has the dimensions, the number of kinds of bin with a capacity, a cost and a
//! quantity for each, the number of rows, and for each its number of forms, its count and its size.
//! Either may stand in `$INSTANCE{...};`, and sections such as `$BINARY{0};` may follow.

use bp_job::number::parse::whole;
use bp_job::wording::{counted, quoted};
use bp_job::{InputError, limits};

use super::cell::Cell;
use super::collect::{Collected, Custom, Entry, collect};
use super::constraints::unsupported;
use super::context::Context;
use super::settings::Settings;
use super::values::{StockRow, bin_length, is_unlimited, length, whole_number};

const BEGIN: &str = "#INSTANCE_BEGIN#";
const END: &str = "#INSTANCE_END#";

/// A word and its line.
type Word<'a> = (u32, &'a str);

/// Whether `text` is marked as VPSolver's, or else has just the numbers that it announces.
pub(super) fn recognise(text: &str, context: Context<'_>) -> bool {
    let mut head = words(text).map(|(_, word)| word);
    match head.next() {
        Some(first) if first.starts_with("$INSTANCE") || first.starts_with(BEGIN) => return true,
        Some("1") => {}
        _ => return false,
    }
    let body = text.split('$').next().unwrap_or(text);
    // Beside a capacity from the options, rows of equal width are a table.
    let mut widths = body.lines().map(|line| line.split_whitespace().count()).filter(|&n| n > 0);
    let first = widths.next();
    let is_table = widths.take(100).all(|width| Some(width) == first);
    (!context.knows_bins() || !is_table)
        && (has_vbp_length(words(body)) || has_mvp_length(words(body)))
}

pub(super) fn read(text: &str, context: Context<'_>) -> Result<(Collected, Settings), InputError> {
    let text = text.split(END).next().unwrap_or(text);
    let start = text.find("$INSTANCE").and_then(|at| Some(at + text[at..].find('{')? + 1));
    let start = start.or_else(|| Some(text.find(BEGIN)? + BEGIN.len())).unwrap_or(0);
    let end = text[start..].find(['}', '$']).map_or(text.len(), |at| start + at);
    let lines_before = |at: usize| text[..at].matches('\n').count() as u32;
    check_sections(&text[end..], lines_before(end) + 1)?;
    let skipped = lines_before(start);
    let mut words = words(&text[start..end]).map(move |(line, word)| (line + skipped, word));
    let is_mvp = !has_vbp_length(words.clone()) && has_mvp_length(words.clone());

    let (line, dimensions) = number(&mut words, "the number of dimensions")?;
    if dimensions != 1 {
        let fault =
            format!("vector packing in {dimensions} dimensions is not supported, only in one");
        return Err(InputError::new(fault).at(line));
    }
    let settings = if is_mvp {
        bins(&mut words)?
    } else {
        let (line, capacity) = next(&mut words, "the capacity")?;
        Settings::with_capacity(bin_length(capacity, None).map_err(|error| error.at(line))?)
    };
    let (line, stated) = number(&mut words, "the number of items")?;
    let found = words.clone().count() as u64;
    if !is_mvp && Some(found) != stated.checked_mul(2) {
        let (stated, found) = (counted(stated, "row"), counted(found, "number"));
        let fault =
            format!("the header says {stated} of a size and a count, but there are {found}");
        return Err(InputError::new(fault).at(line));
    }
    let rows = collect(context, Custom::Point, |rows| {
        let mut words = words.clone();
        (0..stated).try_for_each(|_| {
            if is_mvp && let (line, 0 | 2..) = number(&mut words, "a row")? {
                return Err(InputError::new("items of several forms are not supported").at(line));
            }
            let (first, second) = (next(&mut words, "a row")?, next(&mut words, "a row")?);
            let (size, count) = if is_mvp { (second, first) } else { (first, second) };
            let count = Some(&Cell::text(count.1));
            rows.add(Entry { count, ..Entry::bare(size.0, &Cell::text(size.1)) })
        })
    })?;
    Ok((rows, settings))
}

fn bins<'a>(words: &mut impl Iterator<Item = Word<'a>>) -> Result<Settings, InputError> {
    let (line, kinds) = number(words, "the number of bins")?;
    if kinds > limits::STOCKS as u64 {
        return Err(InputError::new("there are more than 10,000 kinds of stock").at(line));
    }
    let stocks = (0..kinds).map(|_| {
        let (line, size) = next(words, "a bin")?;
        let (cost, quantity) = (next(words, "a bin")?.1, next(words, "a bin")?.1);
        let read = || {
            let quantity = (!is_unlimited(quantity))
                .then(|| whole_number("quantity", quantity, length("quantity", quantity, None)?));
            let (cost, quantity) = (Some(length("cost", cost, None)?.value), quantity.transpose()?);
            Ok(StockRow { length: bin_length(size, None)?, cost, quantity, ..StockRow::default() })
        };
        read().map_err(|error: InputError| error.at(line))
    });
    Ok(match &stocks.collect::<Result<Vec<_>, _>>()?[..] {
        [only] if only.cost == Some(1.into()) && only.quantity.is_none() => {
            Settings::with_capacity(only.length)
        }
        stocks => Settings { stocks: stocks.to_vec(), ..Settings::default() },
    })
}

/// Refuses the sections that state another problem. `text` starts on `line`.
fn check_sections(text: &str, mut line: u32) -> Result<(), InputError> {
    for (at, section) in text.split('$').enumerate() {
        let (name, rest) = section.split_once('{').unwrap_or((section, ""));
        let (value, after) =
            if at == 0 { ("", section) } else { rest.split_once('}').unwrap_or((rest, "")) };
        // A demand that is a minimum has the same best plans as one that is exact.
        let is_harmless = matches!(
            (name.trim(), value.trim()),
            ("VTYPE", "I") | ("BINARY", "0") | ("CTYPE" | "METHOD" | "RELAX", _)
        );
        if at > 0 && !is_harmless {
            return Err(unsupported(&format!("${}", name.trim())).at(line));
        }
        let extra = after.trim_matches(|c: char| c.is_whitespace() || c == '}' || c == ';');
        if words(extra).next().is_some() {
            return Err(InputError::new(format!("{} is in no section", quoted(extra))).at(line));
        }
        line += section.matches('\n').count() as u32;
    }
    Ok(())
}

fn has_vbp_length<'a>(mut words: impl Iterator<Item = Word<'a>>) -> bool {
    words.nth(2).and_then(|(_, word)| whole(word)).is_some_and(|rows| has_rows(words, rows, 2))
}

fn has_mvp_length<'a>(mut words: impl Iterator<Item = Word<'a>>) -> bool {
    let kinds = words.nth(1).and_then(|(_, word)| whole(word));
    let kinds = kinds.filter(|kinds| (1..=limits::STOCKS as u64).contains(kinds));
    let rows = kinds.and_then(|kinds| whole(words.nth(3 * kinds as usize)?.1));
    rows.is_some_and(|rows| has_rows(words, rows, 3))
}

/// Whether `words` are just `rows` rows of `width` whole numbers.
fn has_rows<'a>(words: impl Iterator<Item = Word<'a>>, rows: u64, width: usize) -> bool {
    let wanted = (rows.min(limits::ROWS as u64) as usize) * width;
    let found =
        words.take(wanted + 1).try_fold(0, |found, (_, word)| whole(word).map(|_| found + 1));
    rows > 0 && found == Some(wanted)
}

/// The words outside comments.
fn words(text: &str) -> impl Iterator<Item = Word<'_>> + Clone {
    let lines =
        (1..).zip(text.split('\n')).filter(|(_, line)| !line.trim_start().starts_with("# "));
    lines.flat_map(|(line, text)| text.split_whitespace().map(move |word| (line, word)))
}

/// The next word or line, which is `what`.
pub(super) fn next<'a>(
    words: &mut impl Iterator<Item = Word<'a>>,
    what: &str,
) -> Result<Word<'a>, InputError> {
    words.next().ok_or_else(|| InputError::new(format!("the file ends before {what}")))
}

pub(super) fn number<'a>(
    words: &mut impl Iterator<Item = Word<'a>>,
    what: &str,
) -> Result<(u32, u64), InputError> {
    let (line, word) = next(words, what)?;
    let fault = || InputError::new(format!("expected {what}, but found {}", quoted(word))).at(line);
    Ok((line, whole(word).ok_or_else(fault)?))
}
