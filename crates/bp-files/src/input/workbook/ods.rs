//! OpenDocument spreadsheets. The library that reads Excel's formats would lose their merged
//! cells, their error values and the units that their numbers show.

use bp_job::InputError;
use quick_xml::events::{BytesStart, Event};
use quick_xml::name::{LocalName, QName, ResolveResult};
use quick_xml::{NsReader, XmlVersion};

use super::sheet::{Book, Merge, Sheet, Tab, TextLimit, damaged, number};
use crate::input::cell::{Cell, UNCALCULATED, trim};

pub(super) struct OpenBook(Vec<(Tab, Sheet)>);

type Xml<'a> = NsReader<&'a [u8]>;

/// An element's name and attributes, with the usual prefixes in place of the file's own.
struct Tag {
    name: String,
    attributes: Vec<(String, String)>,
}

impl OpenBook {
    /// Reads the part `content.xml`.
    pub fn read(content: &str) -> Result<Self, InputError> {
        let mut xml = NsReader::from_str(content);
        xml.config_mut().expand_empty_elements = true;
        let (mut sheets, mut limit) = (Vec::new(), TextLimit::default());
        let (mut style, mut hidden_styles) = (None, Vec::new());
        loop {
            let tag = match xml.read_event().map_err(damaged)? {
                Event::Start(tag) => Tag::new(&xml, &tag),
                Event::Eof => return Ok(Self(sheets)),
                _ => continue,
            };
            match tag.name.as_str() {
                // The tables in these are copies of other files' cells.
                "table:dde-links" => skip(&mut xml)?,
                "style:style" => style = attribute(&tag, "style:name"),
                "style:table-properties"
                    if attribute(&tag, "table:display").as_deref() == Some("false") =>
                {
                    hidden_styles.extend(style.take());
                }
                "table:table" => {
                    let style = attribute(&tag, "table:style-name");
                    let is_hidden = style.is_some_and(|style| hidden_styles.contains(&style));
                    let name = attribute(&tag, "table:name").unwrap_or_default();
                    sheets.push((Tab { name, is_hidden }, table(&mut xml, &mut limit)?));
                }
                _ => {}
            }
        }
    }
}

impl Book for OpenBook {
    fn tabs(&self) -> Vec<Tab> {
        self.0.iter().map(|(tab, _)| tab.clone()).collect()
    }

    fn sheet(&mut self, name: &str) -> Result<Sheet, InputError> {
        let found = self.0.iter().find(|(tab, _)| tab.name == name);
        Ok(found.map(|(_, sheet)| sheet.clone()).unwrap_or_default())
    }
}

/// Reads up to the end of a table. Equal rows and equal cells are stored once, with their number.
fn table(xml: &mut Xml<'_>, limit: &mut TextLimit) -> Result<Sheet, InputError> {
    let (mut sheet, mut merges) = (Sheet::default(), Vec::new());
    let (mut lines, mut column) = (1..1u32, 0u32);
    loop {
        let tag = match xml.read_event().map_err(damaged)? {
            Event::Start(tag) => Tag::new(xml, &tag),
            Event::End(tag) if element(xml, tag.name()) == "table:table" => {
                return sheet.finish(&merges, limit);
            }
            Event::Eof => return Err(damaged("it ends inside a table")),
            _ => continue,
        };
        let times = |name| attribute(&tag, name).and_then(|n| n.parse::<u32>().ok()).unwrap_or(1);
        match tag.name.as_str() {
            // A drawing may hold a table of its own.
            "table:shapes" => skip(xml)?,
            "table:table-row" => {
                lines = lines.end..lines.end.saturating_add(times("table:number-rows-repeated"));
                column = 0;
            }
            name @ ("table:table-cell" | "table:covered-table-cell") => {
                let columns = column..column.saturating_add(times("table:number-columns-repeated"));
                column = columns.end;
                let cell = cell(&tag, &shown_text(xml)?);
                if cell.is_empty() || name == "table:covered-table-cell" || columns.is_empty() {
                    continue;
                }
                let below = times("table:number-rows-spanned").saturating_sub(1);
                for line in lines.clone() {
                    for column in columns.clone() {
                        if (line, column) != (lines.start, columns.start) {
                            limit.charge_repeat()?;
                        }
                        sheet.add((line, column), cell.clone(), limit)?;
                        let merge = Merge {
                            column,
                            first_line: line,
                            last_line: line.saturating_add(below),
                        };
                        merges.extend((below > 0).then_some(merge));
                    }
                }
            }
            _ => {}
        }
    }
}

fn cell(tag: &Tag, shown: &str) -> Cell<'static> {
    let text = Cell::text(trim(shown).to_owned());
    let stored = |name| attribute(tag, name).map(Cell::text);
    let is_formula = attribute(tag, "table:formula").is_some();
    let value = attribute(tag, "office:value").and_then(|value| value.parse::<f64>().ok());
    match (attribute(tag, "office:value-type").as_deref(), value) {
        _ if text.is_error() => text,
        // A calculated formula has the paragraph that shows its value, if only an empty one.
        (None, _) | (_, Some(0.0)) if is_formula && shown.is_empty() => Cell::text(UNCALCULATED),
        (Some("float" | "currency" | "percentage"), Some(value)) => {
            number(value, &shown[shown.trim_end_matches(|c: char| !c.is_ascii_digit()).len()..])
        }
        (Some("date"), _) => stored("office:date-value").unwrap_or(text),
        (Some("boolean"), _) => stored("office:boolean-value").unwrap_or(text),
        _ => stored("office:string-value").filter(|value| !value.is_empty()).unwrap_or(text),
    }
}

/// Reads up to the end of a cell, and gives its paragraphs, each after a line break.
fn shown_text(xml: &mut Xml<'_>) -> Result<String, InputError> {
    let (mut text, mut depth) = (String::new(), 0);
    loop {
        match xml.read_event().map_err(damaged)? {
            Event::Start(tag) => {
                match element(xml, tag.name()).as_str() {
                    "text:p" | "text:h" | "text:line-break" => text.push('\n'),
                    "text:s" | "text:tab" => text.push(' '),
                    // Comments, drawings, footnotes and reading aids are not the cell's value.
                    name if !name.starts_with("text:")
                        || matches!(name, "text:note" | "text:ruby-text") =>
                    {
                        skip(xml)?;
                        continue;
                    }
                    _ => {}
                }
                depth += 1;
            }
            Event::Text(part) if depth > 0 => text.push_str(&part),
            Event::CData(part) if depth > 0 => text.push_str(&part),
            Event::GeneralRef(name) => {
                text.push_str(
                    &quick_xml::escape::unescape(&format!("&{};", &*name)).map_err(damaged)?,
                );
            }
            Event::End(_) if depth > 0 => depth -= 1,
            Event::End(_) | Event::Eof => return Ok(text),
            _ => {}
        }
    }
}

/// Reads up to the end of the element that has just started.
fn skip(xml: &mut Xml<'_>) -> Result<(), InputError> {
    let mut depth = 1usize;
    while depth > 0 {
        match xml.read_event().map_err(damaged)? {
            Event::Start(_) => depth += 1,
            Event::End(_) | Event::Eof => depth -= 1,
            _ => {}
        }
    }
    Ok(())
}

impl Tag {
    fn new(xml: &Xml<'_>, tag: &BytesStart<'_>) -> Self {
        let attributes = tag.attributes().flatten().filter_map(|found| {
            let value = found.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned();
            Some((usual_name(xml.resolver().resolve_attribute(found.key)), value))
        });
        Self { name: element(xml, tag.name()), attributes: attributes.collect() }
    }
}

fn element(xml: &Xml<'_>, name: QName<'_>) -> String {
    usual_name(xml.resolver().resolve_element(name))
}

fn usual_name((space, local): (ResolveResult<'_>, LocalName<'_>)) -> String {
    let prefix = match &space {
        ResolveResult::Bound(space) => {
            let own = space.0.strip_prefix("urn:oasis:names:tc:opendocument:xmlns:");
            own.and_then(|own| own.split(':').next()).unwrap_or("")
        }
        ResolveResult::Unknown(prefix) => prefix,
        ResolveResult::Unbound => "",
    };
    format!("{prefix}:{}", local.into_inner())
}

fn attribute(tag: &Tag, name: &str) -> Option<String> {
    tag.attributes.iter().find(|(own, _)| own == name).map(|(_, value)| value.clone())
}
