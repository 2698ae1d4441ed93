//! Which column is which, from the names in a header or the keys of a JSON object.

use super::Context;
use super::collect::{Cell, Collector, Entry, Role};
use crate::number::parse;
use crate::wording::{listed, quoted};
use crate::{InputError, Unit};

// Each list is in order of preference, as `normalise` writes names. A name that only contains one
// of a list's first `KEY_WORDS`, such as `finished length`, ranks after its first nine.
const KEY_WORDS: usize = 2;
#[rustfmt::skip]
const SIZES: &[&str] = &[
    "length", "len", "size", "lengths", "sizes", "item size", "piece size", "part size", "cut size",
    "länge", "laenge", "lange", "longueur", "longitud", "largo", "lunghezza", "lengte",
    "comprimento", "x", "l", "tokens", "num tokens", "n tokens", "token count", "width", "weight",
    "duration", "bytes", "cut",
];
const STOCK_SIZES: &[&str] = &["stock length", "bar length", "capacity", "stock"];
#[rustfmt::skip]
const COUNTS: &[&str] = &[
    "quantity", "qty", "count", "copies", "demand", "counts", "quantities", "pcs", "pieces",
    "no of pieces", "number of pieces", "no off", "anzahl", "menge", "stück", "stk", "quantité",
    "quantite", "qté", "cantidad", "quantità", "aantal", "quantidade", "frequency", "freq",
    "multiplicity", "available", "on hand", "in stock", "amount", "required", "number", "num", "n",
    "q",
];
#[rustfmt::skip]
const LABELS: &[&str] = &[
    "label", "name", "part", "description", "item", "mark", "piece", "bezeichnung", "désignation",
    "designation", "teil", "nom", "nombre", "desc", "tag", "ref", "reference", "id", "part no",
    "part number", "part id", "item id", "job", "job id", "pos", "position",
];
const COSTS: &[&str] = &["cost", "price", "preis", "prix", "precio", "kosten"];
/// Words that make a name something other than a single piece's value.
const DERIVED: &[&str] =
    &["total", "sum", "stock", "bar", "max", "min", "nesting", "per", "offcut"];
/// Constraints of other tools. Ignoring one would give a plan that breaks it.
#[rustfmt::skip]
const UNSUPPORTED: &[&str] = &[
    "nesting length", "maximum stackability", "maximum weight after", "maximum weight",
    "max weight", "eligibility id", "eligibility ids", "copies min", "min quantity", "min count",
    "conflict", "conflicts", "conflicts with", "incompatible", "precedence", "precedences",
];

/// The position of each column that matters.
#[derive(Clone, Debug, Default)]
pub(super) struct Columns {
    pub size: Option<usize>,
    pub count: Option<usize>,
    pub label: Option<usize>,
    pub cost: Option<usize>,
    pub unit: Option<Unit>,
    /// The header as written, if there is one.
    pub names: Vec<String>,
    unsupported: Vec<usize>,
    /// Two columns with an equal claim, and the option that chooses.
    rivals: Option<(usize, usize, &'static str)>,
}

impl Columns {
    /// Assigns the columns that the options name, and then those with a usual name.
    pub fn from_names(names: Vec<String>, context: Context<'_>) -> Self {
        let keys: Vec<(String, Option<Unit>)> = names.iter().map(|name| normalise(name)).collect();
        let options = context.options;
        let given = [&options.size_column, &options.count_column, &options.label_column];
        let mut places = given.map(|name| name.as_deref().and_then(|name| place(name, &names)));
        let mut columns = Self::default();
        let mut best = |lists: &[&[&str]], taken: [Option<usize>; 3], option| {
            let free = keys.iter().enumerate().filter(|(at, _)| !taken.contains(&Some(*at)));
            let mut ranked: Vec<_> =
                free.filter_map(|(at, (key, _))| Some((rank(key, lists)?, at))).collect();
            ranked.sort_unstable();
            if let ([first, second, ..], Some(option)) = (ranked.as_slice(), option)
                && first.0 == second.0
            {
                columns.rivals = Some((first.1, second.1, option));
            }
            ranked.first().map(|&(_, at)| at)
        };
        let is_stock = context.role == Role::Stocks;
        let sizes: &[&[&str]] = if is_stock { &[SIZES, STOCK_SIZES] } else { &[SIZES] };
        let wanted: [(&[&[&str]], _); 3] = [
            (sizes, Some("--size-column")),
            (&[COUNTS], Some("--count-column")),
            (&[LABELS], None),
        ];
        for (slot, (lists, option)) in wanted.into_iter().enumerate() {
            if given[slot].is_none() {
                places[slot] = best(lists, places, option);
            }
        }
        let cost = if is_stock { best(&[COSTS], places, None) } else { None };

        let [size, count, label] = places;
        let size_key = size.and_then(|at| keys.get(at));
        let axis = size_key.filter(|_| given[0].is_none()).map_or("", |(key, _)| key);
        let is_unsupported = |key: &str| {
            UNSUPPORTED.contains(&key)
                || matches!((axis, key), ("x", "y" | "z") | ("width", "height"))
        };
        let unsupported = (0..keys.len()).filter(|&at| is_unsupported(&keys[at].0)).collect();
        let unit = size_key.and_then(|&(_, unit)| unit);
        Self { size, count, label, cost, unit, names, unsupported, ..columns }
    }

    /// How many columns have a role.
    pub fn roles(&self) -> usize {
        self.used().count()
    }

    /// Whether the column at `place` has a role.
    pub fn uses(&self, place: usize) -> bool {
        self.used().any(|used| used == place)
    }

    /// Refuses an ambiguous header, and tells which columns are left out.
    pub fn announce(&self, rows: &mut Collector<'_>) -> Result<(), InputError> {
        if let Some((first, second, option)) = self.rivals {
            let (first, second) = (quoted(&self.names[first]), quoted(&self.names[second]));
            let advice =
                format!("{first} and {second} name the same thing: choose with `{option}`");
            return Err(InputError::new(advice));
        }
        let names = self.names.iter().enumerate();
        let ignored = names.filter(|&(at, name)| !self.uses(at) && !name.is_empty());
        let ignored: Vec<_> = ignored.map(|(_, name)| quoted(name)).collect();
        if !ignored.is_empty() {
            let total = ignored.len();
            let once = if self.count.is_none() { ", and found no column of counts" } else { "" };
            rows.note(format!("ignored {}{once}", listed(ignored.into_iter(), total)));
        }
        // These names are also used for a running number.
        let count = self.count.and_then(|at| self.names.get(at));
        if let Some(name) =
            count.filter(|name| matches!(&*normalise(name).0, "number" | "num" | "n"))
        {
            rows.note(format!(
                "read {} as the count; `--count-column none` ignores it",
                quoted(name)
            ));
        }
        Ok(())
    }

    /// Adds the row of `cells`. A cell beyond their end is empty.
    #[inline]
    pub fn add(
        &self,
        line: u32,
        cells: &[Cell<'_>],
        rows: &mut Collector<'_>,
    ) -> Result<(), InputError> {
        static EMPTY: Cell<'_> = Cell { text: std::borrow::Cow::Borrowed(""), is_typed: false };
        let cell = |place: Option<usize>| place.map(|at| cells.get(at).unwrap_or(&EMPTY));
        // Other tools write these values where a constraint is not in use.
        let is_set = |at: usize| {
            let text = cells.get(at).map_or("", |cell| &cell.text);
            !matches!(text, "" | "0" | "0.0" | "-1" | "[]" | "inf" | "false" | "2147483647")
        };
        if let Some(&at) = self.unsupported.iter().find(|&&at| is_set(at)) {
            return Err(unsupported(&self.names[at]).at(line));
        }
        rows.add(Entry {
            line,
            size: cell(self.size).unwrap_or(&EMPTY),
            count: cell(self.count),
            cost: cell(self.cost),
            label: cell(self.label).map_or("", |cell| &cell.text),
            unit: self.unit,
        })
    }

    fn used(&self) -> impl Iterator<Item = usize> {
        [self.size, self.count, self.label, self.cost].into_iter().flatten()
    }
}

pub(super) fn unsupported(name: &str) -> InputError {
    InputError::new(format!("the constraint {} is not supported", quoted(name)))
}

/// The column that an option names, by its name or by its number from 1.
pub(super) fn place(wanted: &str, names: &[String]) -> Option<usize> {
    let (lower, key) = (wanted.to_lowercase(), normalise(wanted).0);
    (names.iter().position(|name| name.to_lowercase() == lower))
        .or_else(|| usize::try_from(parse::whole(wanted)?.checked_sub(1)?).ok())
        .or_else(|| names.iter().position(|name| normalise(name).0 == key && key != "none"))
}

/// A name as lower-case words, without its unit or anything in brackets, and that unit.
pub(super) fn normalise(name: &str) -> (String, Option<Unit>) {
    let (name, aside) = match name.split_once(['(', '[']) {
        Some((name, aside)) => (name, aside.trim_end_matches([')', ']', ':', ' ']).trim()),
        None => (name, ""),
    };
    let mut spaced = String::new();
    let mut after_lower = false;
    for c in name.chars().take(100) {
        if after_lower && c.is_uppercase() {
            spaced.push(' ');
        }
        after_lower = c.is_lowercase();
        spaced.extend((if c.is_alphanumeric() { c } else { ' ' }).to_lowercase());
    }
    let mut words: Vec<&str> = spaced.split_whitespace().collect();
    let mut unit = Unit::from_name(aside.strip_prefix("in ").unwrap_or(aside));
    if let [_, .., last] = words[..]
        && let Some(named) = Unit::from_name(last)
    {
        unit = Some(named);
        words.pop();
        words.pop_if(|word| *word == "in");
    }
    (words.join(" "), unit)
}

/// How well `key` fits the lists; lower is better.
fn rank(key: &str, lists: &[&[&str]]) -> Option<usize> {
    // Twice the position, so that a name with a key word fits in after the plain spellings.
    const AFTER_PLAIN: usize = 2 * 8 + 1;
    let exact = lists.iter().copied().flatten().position(|name| *name == key);
    exact.map(|at| 2 * at).or_else(|| {
        let has = |words: &[&str]| key.split(' ').any(|word| words.contains(&word));
        (has(&lists[0][..KEY_WORDS]) && !has(DERIVED)).then_some(AFTER_PLAIN)
    })
}
