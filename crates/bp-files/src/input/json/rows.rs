//! JSON values as rows. Objects are the rows of one table, whose header is all their keys.

use bp_job::number::{DecimalMark, parse};
use bp_job::wording::quoted;
use bp_job::{InputError, Setting, Unit, message};
use rustc_hash::FxHashMap;

use super::syntax::{Fields, LineCounter, cell, each_element, fields, keys};
use crate::input::cell::Cell;
use crate::input::collect::{Collected, Collector, Custom, Entry, collect};
use crate::input::constraints::Constraint;
use crate::input::context::{Context, Role};
use crate::input::meaning::{self, Header, Name, SURVEYED_CELLS, SURVEYED_ROWS, Sense, Survey};
use crate::input::reading::Reading;
use crate::input::remarks::Skip;

type Visit<'v, 'a> = &'v mut dyn FnMut(&'a str) -> Result<(), InputError>;

type Places = Vec<Option<(usize, Option<Unit>)>>;

/// The most keys that are told apart. Objects with more are maps, and not rows.
const KEYS: usize = 1024;

/// Reads the values that `each` visits, which are parts of `text`.
pub(super) fn read<'a>(
    text: &'a str,
    context: Context<'_>,
    each: impl Fn(Visit<'_, 'a>) -> Result<(), InputError>,
) -> Result<Collected, InputError> {
    let (mut table, mut objects, mut first) = (Table::default(), Vec::new(), None);
    let (mut values, mut cells) = (0, 0);
    // The survey ends with an error, and a real one is met again when the rows are read.
    let is_whole = each(&mut |value| {
        if value.starts_with('{') {
            first.get_or_insert(value);
            objects.push(table.row(&fields(value)?, context, |_| true)?);
            cells += table.names.len();
        }
        values += 1;
        if values < SURVEYED_ROWS && cells < SURVEYED_CELLS {
            Ok(())
        } else {
            Err(InputError::new(""))
        }
    })
    .is_ok();
    let decide = |table: &Table, objects: &[Vec<Cell<'_>>]| {
        let header = &Header::new(table.names.clone(), context);
        if header.size.is_none() {
            return Err(InputError::new(message!(
                "no key names the size: use `size`, or give {}",
                Setting::SizeColumn
            )));
        }
        let rows = objects.iter().map(Vec::as_slice).collect();
        meaning::decide(&Survey { header, rows, is_whole, mark: DecimalMark::Point }, context)
    };
    let line = |value| LineCounter::new(text).line_of(value);
    let mut reading = first
        .map(|first| decide(&table, &objects).map_err(|error| error.at(line(first))))
        .transpose()?;
    collect(context, Custom::Point, |rows| {
        let mut lines = LineCounter::new(text);
        reading.iter().for_each(|reading| rows.start(reading));
        each(&mut |value| {
            let line = lines.line_of(value);
            let mut add = || match value.as_bytes().first() {
                Some(b'{') => {
                    let fields = fields(value)?;
                    let reading = match &mut reading {
                        Some(reading) => reading,
                        none => {
                            let object = table.row(&fields, context, |_| true)?;
                            none.insert(decide(&table, &[object])?)
                        }
                    };
                    table.add(line, &fields, reading, context, rows)
                }
                Some(b'[') => add_array(line, value, rows),
                _ => rows.add(Entry::bare(line, &cell(value)?)),
            };
            add().map_err(|error| error.at(line))
        })
    })
}

/// Reads a map from each name to its size, or to an object that is the rest of its row.
pub(super) fn read_map(
    text: &str,
    map: &Fields<'_>,
    context: Context<'_>,
) -> Result<Collected, InputError> {
    if !map.is_empty() && map.iter().all(|(_, value)| value.starts_with('{')) {
        let mut lines = LineCounter::new(text);
        let (mut rows, mut last) = (String::new(), 1);
        for (name, value) in map {
            let (line, rest) = (lines.line_of(value), value[1..].replace('\n', " "));
            rows += &"\n".repeat((line - last) as usize);
            let comma = if rest.trim() == "}" { "" } else { "," };
            rows +=
                &format!(r#"{{"label":{}{comma}{rest}"#, serde_json::Value::from(name.as_ref()));
            last = line;
        }
        return super::read_lines(&rows, context);
    }
    collect(context, Custom::Point, |rows| {
        let mut lines = LineCounter::new(text);
        map.iter().try_for_each(|(label, value)| {
            let line = lines.line_of(value);
            rows.add(Entry {
                label,
                ..Entry::bare(line, &cell(value).map_err(|error| error.at(line))?)
            })
        })
    })
}

/// The keys that objects have had. Most repeat those of the one before, which are remembered.
#[derive(Default)]
struct Table {
    names: Vec<String>,
    last_keys: Vec<String>,
    /// For each of `last_keys`, its column, and its unit if that is not the column's.
    places: Places,
    /// The places of the other lists of keys that were met.
    known: FxHashMap<Vec<String>, Places>,
}

impl Table {
    fn add(
        &mut self,
        line: u32,
        fields: &Fields<'_>,
        reading: &Reading,
        context: Context<'_>,
        rows: &mut Collector<'_>,
    ) -> Result<(), InputError> {
        let known = self.names.len();
        let is_needed =
            |at| reading.uses(at) || reading.is_constraint(at) || reading.details.contains(&at);
        let mut cells = self.row(fields, context, is_needed)?;
        for key in &self.names[known..] {
            let name = Name::new(key);
            if Constraint::named(&name.key, "").is_some()
                || name.senses.any(&[Sense::Material, Sense::Count])
                    && !name.senses.has(Sense::Unknown)
            {
                let advice = "which the first rows lack: give it to the first row too";
                return Err(InputError::new(format!("this row has {}, {advice}", quoted(key))));
            }
        }
        let lacks = |at: &usize| !self.places.iter().flatten().any(|place| place.0 == *at);
        if let Some(at) = reading.count.filter(|at| lacks(at) && context.role == Role::Items) {
            cells[at] = Cell::typed("1");
        }
        if context.options.skip_unsized && cells[reading.size].is_blank() {
            rows.remarks().skip(Skip::Unsized, reading.title(&cells), line);
            return Ok(());
        }
        let size = parse::whole(&cells[reading.size].text);
        match size.filter(|_| {
            reading.count.is_none() && reading.is_plain() && context.role == Role::Items
        }) {
            Some(size) => {
                rows.add_whole(size, 1, reading.label.map_or("", |at| &cells[at].text), line)
            }
            None => reading.add(line, &cells, rows),
        }
    }

    /// The cells of an object, in the columns that are needed.
    fn row<'a>(
        &mut self,
        fields: &Fields<'a>,
        context: Context<'_>,
        is_needed: impl Fn(usize) -> bool,
    ) -> Result<Vec<Cell<'a>>, InputError> {
        if !fields.iter().map(|(key, _)| key.as_ref()).eq(&self.last_keys) {
            self.place(keys(fields), context)?;
        }
        let mut cells = vec![Cell::default(); self.names.len()];
        for ((_, value), place) in fields.iter().zip(&self.places) {
            let Some((at, unit)) = place.filter(|place| is_needed(place.0)) else { continue };
            cells[at] = cell(value)?;
            if let Some(unit) = unit.filter(|_| cells[at].text.ends_with(char::is_numeric)) {
                cells[at].text = format!("{} {unit}", cells[at].text).into();
            }
        }
        Ok(cells)
    }

    /// Finds the column of each key. Rows may use different words for a size, a count or a label.
    fn place(&mut self, keys: Vec<String>, context: Context<'_>) -> Result<(), InputError> {
        if let Some(places) = self.known.get(&keys) {
            (self.places, self.last_keys) = (places.clone(), keys);
            return Ok(());
        }
        let (all, own) =
            (Header::new(self.names.clone(), context), Header::new(keys.clone(), context));
        let roles = [
            (all.size, own.size),
            (all.count, own.count),
            (all.label, own.label),
            (all.cost, own.cost),
        ];
        self.places.clear();
        for (at, key) in keys.iter().enumerate() {
            let same_role = roles.iter().find(|role| role.1 == Some(at)).and_then(|role| role.0);
            let same_role = same_role.filter(|&column| !keys.contains(&self.names[column]));
            let place = match (same_role, self.names.iter().position(|name| name == key)) {
                (Some(column), _) => Some((column, Name::new(key).unit)),
                (None, Some(column)) => Some((column, None)),
                (None, None) if self.names.len() < KEYS => {
                    self.names.push(key.clone());
                    Some((self.names.len() - 1, None))
                }
                (None, None) => None,
            };
            let is_role = |column| {
                roles.iter().any(|role| {
                    role.1.is_some_and(|own| self.places.get(own) == Some(&Some((column, None))))
                })
            };
            if place.is_some_and(|place| is_role(place.0)) {
                return Err(InputError::new(format!("{} is given twice", quoted(key))));
            }
            self.places.push(place);
        }
        if self.known.len() < KEYS {
            self.known.insert(keys.clone(), self.places.clone());
        }
        self.last_keys = keys;
        Ok(())
    }
}

fn add_array(line: u32, value: &str, rows: &mut Collector<'_>) -> Result<(), InputError> {
    let (shape, numbers) = match rows.role() {
        Role::Items => ("[size, count, label]", 2),
        Role::Stocks => ("[length, cost, quantity, label]", 3),
    };
    let misshapen = || InputError::new(format!("expected {shape}, but found {}", quoted(value)));
    let mut cells = Vec::new();
    each_element(value, |element| {
        cells.push(cell(element)?);
        if cells.len() > numbers + 1 { Err(misshapen()) } else { Ok(()) }
    })?;
    // As in the `[name, seconds]` of a test runner.
    if let [name, size] = &cells[..]
        && rows.role() == Role::Items
        && size.is_typed
        && !name.is_typed
        && name.text.contains(char::is_alphabetic)
        && !name.is_numeric()
        && !name.text.starts_with(|c: char| c.is_ascii_digit())
    {
        return rows.add(Entry { label: &name.text, ..Entry::bare(line, size) });
    }
    // A number in the label's place is more likely a second dimension than a name.
    if cells.get(numbers).is_some_and(|label| label.is_typed) {
        return Err(misshapen());
    }
    let is_stock = rows.role() == Role::Stocks;
    rows.add(Entry {
        count: cells.get(numbers - 1),
        cost: cells.get(1).filter(|_| is_stock),
        label: cells.get(numbers).map_or("", |label| &label.text),
        ..Entry::bare(line, cells.first().ok_or_else(misshapen)?)
    })
}
