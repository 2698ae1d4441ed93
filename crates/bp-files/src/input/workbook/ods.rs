//! OpenDocument spreadsheets. The library that reads Excel's formats would lose their merged
//! cells, their error values and the units that their numbers show.

use bp_job::InputError;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::sheet::{Book, Merge, Sheet, Tab, TextLimit, damaged, number};
use crate::input::cell::{Cell, UNCALCULATED, trim};

pub(super) struct OpenBook(Vec<(Tab, Sheet)>);

type Xml<'a> = Reader<&'a [u8]>;

impl OpenBook {
    /// Reads the part `content.xml`.
    pub fn read(content: &str) -> Result<Self, InputError> {
        let mut xml = Reader::from_str(content);
        xml.config_mut().expand_empty_elements = true;
        let (mut sheets, mut limit) = (Vec::new(), TextLimit::default());
        let (mut style, mut hidden_styles) = (None, Vec::new());
        loop {
            let tag = match xml.read_event().map_err(damaged)? {
                Event::Start(tag) => tag,
                Event::Eof => return Ok(Self(sheets)),
                _ => continue,
            };
            match tag.name().0 {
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
            Event::Start(tag) => tag,
            Event::End(tag) if tag.name().0 == "table:table" => {
                return sheet.finish(&merges, limit);
            }
            Event::Eof => return Err(damaged("it ends inside a table")),
            _ => continue,
        };
        let times = |name| attribute(&tag, name).and_then(|n| n.parse::<u32>().ok()).unwrap_or(1);
        match tag.name().0 {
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

fn cell(tag: &BytesStart<'_>, shown: &str) -> Cell<'static> {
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
        _ if text.is_empty() => stored("office:string-value").unwrap_or(text),
        _ => text,
    }
}

/// Reads up to the end of a cell, and gives its paragraphs, each after a line break.
fn shown_text(xml: &mut Xml<'_>) -> Result<String, InputError> {
    let (mut text, mut depth) = (String::new(), 0);
    loop {
        match xml.read_event().map_err(damaged)? {
            // Comments and drawings are not the cell's value.
            Event::Start(tag) if !tag.name().0.starts_with("text:") => {
                xml.read_to_end(tag.name()).map_err(damaged)?;
            }
            Event::Start(tag) => {
                depth += 1;
                match tag.name().0 {
                    "text:p" | "text:line-break" => text.push('\n'),
                    "text:s" | "text:tab" => text.push(' '),
                    _ => {}
                }
            }
            Event::Text(part) if depth > 0 => text.push_str(&part),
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

fn attribute(tag: &BytesStart<'_>, name: &str) -> Option<String> {
    let found = tag.try_get_attribute(name).ok()??;
    Some(found.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned())
}
