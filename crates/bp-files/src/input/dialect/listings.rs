//! What programs list: the times of tests, and the sizes of folders.

use bp_job::number::{DecimalMark, parse};
use bp_job::wording::printable;
use bp_job::{InputError, Unit};
use quick_xml::events::Event;
use quick_xml::{Reader, XmlVersion};

use super::{SAMPLE, header, lines};
use crate::input::Assumption;
use crate::input::cell::Cell;
use crate::input::collect::{Collected, Custom, Entry, collect};
use crate::input::context::{Context, Role};
use crate::input::decode::not_read;
use crate::input::table::{self, Grid};

pub(super) fn is_markup(text: &str) -> bool {
    let text = text.trim_start();
    let starts = ["<?xml", "<!", "<testsuite"].iter().any(|start| text.starts_with(start));
    starts || text.starts_with('<') && text.trim_end().ends_with('>') && text.contains("</")
}

/// Each `testcase` is an item. Other markup is refused by its name.
pub(super) fn read_junit(text: &str, context: Context<'_>) -> Result<Collected, InputError> {
    context.found_format("JUnit XML");
    collect(context, Custom::Point, |rows| {
        let (mut xml, mut is_junit) = (Reader::from_str(text), false);
        let (mut line, mut counted, mut untimed) = (1, 0, 0);
        loop {
            let event = xml.read_event();
            let end = (xml.buffer_position() as usize).clamp(counted, text.len());
            line += memchr::memchr_iter(b'\n', &text.as_bytes()[counted..end]).count() as u32;
            counted = end;
            let fault = |cause: &dyn ToString| {
                InputError::new(format!("not valid XML: {}", printable(&cause.to_string())))
                    .at(line)
            };
            let tag = match event.map_err(|cause| fault(&cause))? {
                Event::Start(tag) | Event::Empty(tag) => tag,
                Event::Eof
                    if is_junit && text.trim_end().rsplit('<').next().is_some_and(is_last_tag) =>
                {
                    break;
                }
                Event::Eof => return Err(fault(&"it ends too early")),
                _ => continue,
            };
            let attribute = |name| {
                let found = tag.try_get_attribute(name).ok()??;
                Some(found.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned())
            };
            match tag.local_name().into_inner() {
                "testsuites" | "testsuite" if context.role == Role::Items => is_junit = true,
                root if !is_junit => return Err(not_read(markup_name(root))),
                "testcase" => {
                    let names = [attribute("classname"), attribute("name")].into_iter().flatten();
                    let label =
                        &names.filter(|name| !name.is_empty()).collect::<Vec<_>>().join("::");
                    let time = attribute("time").filter(|time| !time.is_empty());
                    untimed += u64::from(time.is_none());
                    let time = Cell::text(time.unwrap_or("0".into()));
                    rows.add(Entry {
                        label,
                        unit: Some(Unit::Second),
                        ..Entry::bare(line, &time)
                    })?;
                }
                _ => {}
            }
        }
        if untimed > 0 {
            let tests = bp_job::wording::counted(untimed, "test");
            rows.remarks().assume(
                Assumption::ZeroSizes,
                format!("took 0 seconds for {tests} without a `time`"),
            );
        }
        Ok(())
    })
}

/// Whether `tag`, without its `<`, can end a whole report.
fn is_last_tag(tag: &str) -> bool {
    tag.starts_with("/testsuite") || tag.starts_with("testsuite") || tag.starts_with("!--")
}

fn markup_name(root: &str) -> &'static str {
    match root.to_lowercase().as_str() {
        "html" | "table" | "head" | "body" | "meta" | "div" => "HTML",
        "workbook" => "an Excel 2003 XML workbook",
        "svg" => "an SVG drawing",
        _ => "XML, but no JUnit report",
    }
}

/// Refuses YAML and TOML, whose keys would otherwise be read as labels.
pub(super) fn refuse_settings(text: &str) -> Result<(), InputError> {
    let is_key = |line: &str| {
        line.split_once(": ").is_some_and(|(key, _)| !key.trim_start().contains([' ', ',']))
    };
    let head: Vec<_> = text.lines().take(SAMPLE).collect();
    let is_record = |pair: &[&str]| {
        pair[0].trim_start().strip_prefix("- ").is_some_and(is_key)
            && pair[1].starts_with("  ")
            && is_key(pair[1])
    };
    match () {
        () if head.windows(2).any(is_record) => Err(not_read("YAML")),
        () if head.iter().any(|line| line.starts_with("[[") && line.ends_with("]]")) => {
            Err(not_read("TOML"))
        }
        () => Ok(()),
    }
}

/// Lines of `path:seconds`.
pub(super) fn read_log(text: &str, context: Context<'_>) -> Result<Option<Collected>, InputError> {
    let entry = |line| {
        let (name, size) = str::rsplit_once(line, ':')?;
        let is_name = (name.contains(['/', '.', '_', '\\']) || !name.contains(' '))
            && name.contains(char::is_alphabetic)
            && !name.contains([',', ';', '\t', '|']);
        // `a.txt 12:30` has a time of day.
        let is_clock = name.rsplit(' ').next().is_some_and(|last| {
            last.starts_with(|c: char| c.is_ascii_digit()) && !last.contains('.')
        });
        (is_name && !is_clock && !size.starts_with(' ') && parse::is_numeric(size))
            .then_some((name, size))
    };
    if context.options.names_columns()
        || !lines(text).take(SAMPLE).all(|(_, line)| entry(line).is_some())
    {
        return Ok(None);
    }
    context.found_format("log of `path:seconds`");
    let rows = collect(context, Custom::Point, |rows| {
        lines(text).try_for_each(|(line, text)| {
            let (label, size) = entry(text).unwrap_or(("", text));
            rows.add(Entry { label, ..Entry::bare(line, &Cell::text(size)) })
        })
    });
    rows.map(Some)
}

/// The output of `du -h`, in which `48K` is no mark and `512M` no length.
pub(super) fn read_du(text: &str, context: Context<'_>) -> Result<Option<Collected>, InputError> {
    let entry = |line| {
        let (size, path) = str::split_once(line, ['\t', ' '])?;
        let figures = size.trim_end_matches(['B', 'K', 'M', 'G', 'T']);
        let unit = match &size[figures.len()..] {
            "" if figures == "0" => Unit::Kibibyte,
            "M" => Unit::Mebibyte,
            letter => Unit::from_suffix(letter).filter(|_| letter.len() == 1)?,
        };
        parse::read(figures, Some(DecimalMark::Point)).ok()?;
        Some((format!("{figures} {unit}"), path.trim()))
            .filter(|_| !path.contains('\t') && !parse::is_numeric(path))
    };
    let measures_length = context.longest.and_then(|bin| bin.unit).is_some_and(Unit::is_length);
    let mut sample = lines(text).take(SAMPLE).map(|(_, line)| line);
    let has_bytes = context.holds_data()
        || sample.clone().any(|line| entry(line).is_some_and(|it| !it.0.ends_with("MiB")));
    let by_number =
        context.options.size_column.as_deref().is_some_and(|name| !matches!(name, "1" | "Size"));
    if measures_length || by_number || !has_bytes || !sample.all(|line| entry(line).is_some()) {
        return Ok(None);
    }
    context.found_format("listing of `du -h`");
    let mut rows = header(&["Size", "Name"]);
    rows.extend(lines(text).map(|(line, text)| {
        let (size, path) = entry(text).unwrap_or((text.to_owned(), ""));
        (line, vec![Cell::text(size), Cell::text(path)])
    }));
    table::read(Grid::Rows(&rows), context).map(Some)
}
