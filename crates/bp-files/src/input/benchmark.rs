//! The formats of benchmark collections: BPPLIB, OR-Library and makespan instances, and how they and VPSolver's are
//! told from a table.

use bp_job::number::parse::{self, Written, is_numeric, whole};
use bp_job::wording::{counted, listed, quoted};
use bp_job::{InputError, Setting, message};

use super::cell::{Cell, trim};
use super::collect::{Collected, Custom, Entry, collect};
use super::context::Context;
use super::meaning::place;
use super::settings::Settings;
use super::values::bin_length;
use super::vpsolver::{self, next, number};
use super::{DecimalMark, InputFormat, ReadOptions};

type Job = Result<(Collected, Settings), InputError>;
/// A line's number and its text.
type Line<'a> = (u32, &'a str);

/// The format that the first lines of `text` have, or `None` for a table.
pub(super) fn recognise(
    text: &str,
    context: Context<'_>,
) -> Result<Option<InputFormat>, InputError> {
    let head: Vec<&str> = lines(text).take(4).map(|(_, line)| line).collect();
    // How many numbers a line has, if it has nothing else.
    let numbers = |at: usize| {
        let mut words = head.get(at).into_iter().flat_map(|line| line.split_whitespace()).take(100);
        let is_plain = |word: &str| word.bytes().all(|b| b.is_ascii_digit() || b"+-.".contains(&b));
        words.try_fold(0, |count, word| is_plain(word).then_some(count + 1))
    };
    if vpsolver::recognise(text, context) {
        return Ok(Some(InputFormat::Vbp));
    }
    if let (Some(2), Some(1)) = (numbers(0), numbers(1))
        && let Some((items, _)) = items_and_bins(head[0])
        && lines(text).count() as u64 == items + 1
        && lines(text).skip(1).all(|(_, line)| !line.contains(char::is_whitespace))
        // `3 200` may be the first size of a list.
        && !(is_numeric(head[0]) && context.longest.is_some())
    {
        return Ok(Some(InputFormat::Makespan));
    }
    let Some(first) = head.first().and_then(|line| whole(line)) else { return Ok(None) };
    let format = match (numbers(1), numbers(2), numbers(3)) {
        (None, Some(2 | 3), _) if !is_numeric(head[1]) => InputFormat::OrLibrary,
        (Some(sides), Some(1), Some(row)) if sides == first && row == first + 1 => InputFormat::Vbp,
        (Some(1), ..) if !context.knows_bins() => InputFormat::Bpplib,
        // A list may hold `1 200`, but no other pair of numbers.
        (Some(1), Some(2), _) if !is_numeric(head[2]) => InputFormat::Bpplib,
        (Some(1), Some(width @ (1 | 2)), _) => return list_or_bpplib(text, first, width),
        _ => return Ok(None),
    };
    Ok(Some(format))
}

/// The number of rows, the capacity, then rows that all are `size` or all are `size count`.
pub(super) fn read_bpplib(text: &str, context: Context<'_>) -> Job {
    let mut lines = lines(text);
    let (line, stated) = number(&mut lines, "the number of items")?;
    let capacity = capacity(next(&mut lines, "the capacity")?)?;
    let has_counts = lines.clone().next().is_some_and(|row| row.1.contains(char::is_whitespace));
    check_rows(line, stated, lines.clone().count()).map_err(|error| {
        let advice = message!("; if the file is a plain list of sizes, give {}", Setting::Capacity);
        let advice = if has_counts || context.knows_bins() { "".into() } else { advice };
        InputError::new(message!("{}{}", error.reason(), advice)).at(line)
    })?;
    let mut rows = read_rows(lines, has_counts, context)?;
    if !has_counts && context.knows_bins() && context.options.format.is_none() {
        rows.remarks.note(message!(
            "read the first two numbers as BPPLIB's count and capacity; {} reads them as sizes",
            Setting::InputFormat.with("table")
        ));
    }
    Ok((rows, Settings::with_capacity(capacity)))
}

/// The numbers of items and of bins, then one size a line.
pub(super) fn read_makespan(text: &str, context: Context<'_>) -> Job {
    const HEADER: &str = "the numbers of items and of bins";
    let mut lines = lines(text);
    let first = next(&mut lines, HEADER)?;
    let (items, bins) = items_and_bins(first.1).ok_or_else(|| expected(HEADER, first))?;
    check_rows(first.0, items, lines.clone().count())?;
    let options =
        ReadOptions { bins: context.longest.is_none().then_some(bins), ..context.options.clone() };
    let mut rows = read_rows(lines, false, Context { options: &options, ..context })?;
    if is_numeric(first.1) && context.options.format.is_none() && bins >= items {
        rows.remarks.warn(message!(
            "read the first line as {HEADER}: {} confirms this, and {} reads it as a size",
            Setting::InputFormat.with("makespan"),
            Setting::Delimiter.with("none")
        ));
    }
    Ok((rows, Settings { bins: Some(bins), ..Settings::default() }))
}

fn items_and_bins(line: &str) -> Option<(u64, u64)> {
    let (items, bins) = line.split_once(char::is_whitespace)?;
    whole(items).zip(whole(bins.trim()))
}

/// The number of instances; then for each its name, `capacity items [best]`, and its sizes.
pub(super) fn read_or_library(text: &str, context: Context<'_>) -> Job {
    let mut lines = lines(text);
    let (line, stated) = number(&mut lines, "the number of instances")?;
    let (mut names, mut bodies) = (Vec::new(), Vec::new());
    while let Some((_, name)) = lines.next() {
        let (line, text) = next(&mut lines, "the capacity and the number of items")?;
        let mut words = text.split_whitespace();
        let (Some(size), Some(items)) = (words.next(), words.next().and_then(whole)) else {
            return Err(expected("the capacity and the number of items", (line, text)));
        };
        let found = lines.clone().take_while(|(_, size)| is_numeric(size)).count();
        check_rows(line, items, found)?;
        names.push(name.to_owned());
        bodies.push((capacity((line, size))?, lines.clone().take(found)));
        lines.by_ref().take(found).for_each(drop);
    }
    if stated != names.len() as u64 {
        let (stated, found) = (counted(stated, "instance"), names.len());
        return Err(
            InputError::new(format!("the header says {stated}, but there are {found}")).at(line)
        );
    }
    let at = choose(&names, context.options.instance.as_deref(), Setting::Instance)?;
    let (capacity, sizes) = bodies.swap_remove(at);
    Ok((read_rows(sizes, false, context)?, Settings::with_capacity(capacity)))
}

/// The place of the `wanted` one among the `names` of instances or sheets, or of the only one.
pub(super) fn choose(
    names: &[String],
    wanted: Option<&str>,
    setting: Setting,
) -> Result<usize, InputError> {
    let (noun, count) = (setting.name(), names.len());
    let all = listed(names.iter().map(|name| quoted(name)), names.len());
    match wanted {
        None if names.len() == 1 => Ok(0),
        None => Err(message!("there are {count} {noun}s: choose one of {all} with {}", setting)),
        Some(wanted) => (place(wanted, names).filter(|&at| at < names.len()))
            .ok_or_else(|| message!("there is no {noun} {} among {all}", quoted(wanted))),
    }
    .map_err(InputError::new)
}

/// With a capacity from the options, a column of numbers is a plain list, unless the first happens
/// to count the others and the second to be the largest.
fn list_or_bpplib(text: &str, first: u64, width: u64) -> Result<Option<InputFormat>, InputError> {
    /// So short a list can look like BPPLIB by chance.
    const CHANCE: u64 = 10;
    let value = |line: &str| {
        let first = line.split_whitespace().next()?;
        parse::read(first, Some(DecimalMark::Point)).ok().map(|written| written.value)
    };
    let mut rest = lines(text).skip(1);
    let capacity = rest.next().and_then(|(_, line)| value(line));
    let mut count = 0;
    let all_fit = rest.all(|(_, line)| {
        count += 1;
        count <= first && (width == 2 || value(line) <= capacity)
    });
    if !all_fit || count != first {
        Ok(None)
    } else if width == 2 || first >= CHANCE {
        Ok(Some(InputFormat::Bpplib))
    } else {
        Err(InputError::new(message!(
            "the first two numbers may be sizes ({}), or BPPLIB's count and capacity ({})",
            Setting::InputFormat.with("table"),
            Setting::InputFormat.with("bpplib")
        )))
    }
}

fn read_rows<'a>(
    lines: impl Iterator<Item = Line<'a>> + Clone,
    has_counts: bool,
    context: Context<'_>,
) -> Result<Collected, InputError> {
    let shape = if has_counts { "a size and a count" } else { "one size" };
    collect(context, Custom::Point, |rows| {
        lines.clone().try_for_each(|(line, text)| {
            let mut cells = text.split_whitespace().map(Cell::text);
            match (cells.next(), cells.next(), cells.next()) {
                (Some(size), count, None) if count.is_some() == has_counts => {
                    rows.add(Entry { count: count.as_ref(), ..Entry::bare(line, &size) })
                }
                _ => Err(expected(shape, (line, text))),
            }
        })
    })
}

/// The lines that are neither empty nor comments.
fn lines(text: &str) -> impl Iterator<Item = Line<'_>> + Clone {
    let is_comment = |line: &str| line == "#" || line.starts_with("# ");
    (1..)
        .zip(text.split('\n').map(trim))
        .filter(move |(_, line)| !line.is_empty() && !is_comment(line))
}

fn capacity((line, text): Line<'_>) -> Result<Written, InputError> {
    bin_length(text, None).map_err(|error| error.at(line))
}

fn check_rows(line: u32, stated: u64, found: usize) -> Result<(), InputError> {
    if stated == found as u64 {
        return Ok(());
    }
    let stated = counted(stated, "row");
    Err(InputError::new(format!("the header says {stated} of items, but there are {found}"))
        .at(line))
}

fn expected(what: &str, (line, text): Line<'_>) -> InputError {
    InputError::new(format!("expected {what}, but found {}", quoted(text))).at(line)
}
