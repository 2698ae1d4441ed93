//! The sheet for the workshop: one page that needs no other file and no script. The template
//! escapes all text.

use std::cell::RefCell;
use std::collections::hash_map::Entry;
use std::io::{self, Write};

use askama::Template;
use bp_job::wording::{counted, printable};
use bp_job::{Number, Pattern, Piece, Plan, Problem};
use rustc_hash::{FxHashMap, FxHashSet};

use super::cuts::{Block, Cut, Drawing};
use super::materials::{self, Line};
use super::sections::{Section, sections};
use super::summary::{Lengths, facts, file_name, losses, pieces, waste};

/// The share of the page's width that a bin gets beside its figures.
const TABLE_SHARE: f64 = 0.7;
/// A pattern of more bars gets a line to tally them on, and not a box for each.
const MOST_BOXES: u64 = 100;

pub(super) fn write(problem: &Problem, plan: &Plan, out: &mut impl Write) -> io::Result<()> {
    let is_fixed = problem.fixed_bins().is_some();
    let page = Page {
        problem,
        plan,
        name: file_name(problem),
        title: if is_fixed { "Balanced bins" } else { "Cutting plan" },
        is_fixed,
        materials: materials::lists(problem, plan)?,
        sections: sections(problem, plan),
        drawing: RefCell::new(Drawing::new(problem, &plan.patterns)),
    };
    page.write_into(out)
}

#[derive(Template)]
#[template(path = "plan.html")]
struct Page<'a> {
    problem: &'a Problem,
    plan: &'a Plan,
    name: Option<String>,
    title: &'static str,
    /// Whether the number of bins is fixed, so that nothing is cut.
    is_fixed: bool,
    materials: Vec<(&'static str, Vec<Line>)>,
    sections: Vec<Section<'a>>,
    drawing: RefCell<Drawing<'a>>,
}

/// One pattern.
struct Card {
    title: String,
    /// The bars, or the load.
    stock: String,
    label: String,
    /// The earlier pattern whose cuts are the same, but for their marks.
    twin: Option<usize>,
    /// The boxes to tick for its bars.
    boxes: u64,
    /// What is left, and whether to keep it.
    rest: String,
    is_kept: bool,
    /// As a percentage of the longest stock.
    width: f64,
    blocks: Vec<Block>,
    cuts: Vec<Cut>,
    has_details: bool,
}

/// One column of the chart of rounds, in the chart's coordinates.
struct Column {
    x: usize,
    height: f64,
    value: usize,
    name: String,
}

impl<'a> Page<'a> {
    /// The few figures that head the page.
    fn headline(&self) -> Vec<String> {
        let (problem, plan) = (self.problem, self.plan);
        if let Some(load) = plan.largest_load {
            let load = format!("Largest load {}", Lengths(problem).with_unit(load));
            return vec![counted(plan.bins, "bin"), counted(pieces(plan), "item"), load];
        }
        let patterns = counted(plan.patterns.len() as u64, "pattern");
        let mut figures = vec![counted(plan.bins, "bar"), patterns, counted(pieces(plan), "piece")];
        figures
            .extend(plan.cost.filter(|_| problem.has_prices()).map(|cost| format!("Cost {cost}")));
        figures.push(format!("Waste {}", waste(problem, plan)));
        figures.extend(losses(problem).map(|(name, value)| format!("{name} {value}")));
        figures
    }

    fn facts(&self) -> Vec<(&'static str, String)> {
        facts(self.problem, self.plan)
    }

    /// The unit of the figures that have none of their own.
    fn unit(&self) -> String {
        Lengths(self.problem).unit().map(|unit| format!(" ({unit})")).unwrap_or_default()
    }

    /// What the run had to say, but for the warnings at the head of the page.
    fn notes(&self) -> Vec<&String> {
        let shown: FxHashSet<&String> = self.plan.warnings.iter().collect();
        self.plan.run.warnings.iter().filter(|note| !shown.contains(note)).collect()
    }

    fn cards(&self, section: &Section<'a>) -> impl Iterator<Item = Card> {
        let longest = section.patterns.iter().map(|(_, pattern)| pattern.stock).max();
        let longest = longest.unwrap_or_default().to_f64().max(f64::MIN_POSITIVE);
        let (mut setups, mut bins) = (FxHashMap::default(), 0u64);
        section.patterns.iter().map(move |&(number, pattern)| {
            let mut drawing = self.drawing.borrow_mut();
            let (first, cuts) = (bins.saturating_add(1), drawing.cuts(pattern));
            bins = bins.saturating_add(pattern.count);
            let twin = match setups.entry(setup(pattern)) {
                Entry::Occupied(earlier) => Some(*earlier.get()),
                Entry::Vacant(place) => {
                    place.insert(number);
                    None
                }
            };
            let (stock, rest) = self.figures(pattern);
            Card {
                title: match (self.is_fixed, pattern.count) {
                    (false, _) => format!("Pattern {number}"),
                    (true, 1) => first.to_string(),
                    (true, _) => format!("{first} to {bins}"),
                },
                stock,
                label: printable(pattern.stock_label.as_deref().unwrap_or("")),
                twin,
                boxes: if self.is_fixed || pattern.count > MOST_BOXES { 0 } else { pattern.count },
                rest,
                is_kept: pattern.reusable == Some(true),
                width: 100.0 * pattern.stock.to_f64() / longest,
                blocks: drawing
                    .blocks(pattern, if self.is_fixed { longest / TABLE_SHARE } else { longest }),
                has_details: cuts.iter().any(|cut| !cut.details.is_empty()),
                cuts,
            }
        })
    }

    /// What a pattern takes and what it leaves.
    fn figures(&self, pattern: &Pattern) -> (String, String) {
        let lengths = Lengths(self.problem);
        if let Some(load) = pattern.load {
            let items: u64 = pattern.items.iter().map(|piece| piece.count).sum();
            return (lengths.with_unit(load), items.to_string());
        }
        let stock =
            format!("{} of {}", counted(pattern.count, "bar"), lengths.with_unit(pattern.stock));
        let freed = self.problem.freed(pattern.offcut);
        let rest = match pattern.reusable {
            _ if pattern.items.is_empty() => "Not cut".to_owned(),
            _ if freed.is_zero() => "No offcut".to_owned(),
            Some(true) => format!("Keep {}", lengths.with_unit(freed)),
            Some(false) => format!("Scrap {}", lengths.with_unit(freed)),
            None => format!("Offcut {}", lengths.with_unit(freed)),
        };
        (stock, rest)
    }

    fn describe(&self, piece: &Piece) -> String {
        let label = piece.label.as_ref().map(|label| format!(" {}", printable(label)));
        let size = Lengths(self.problem).piece(piece);
        format!("{}\u{a0}×\u{a0}{size}{}", piece.count, label.unwrap_or_default())
    }

    /// The fractional patterns before the first round and after each.
    fn columns(&self) -> Vec<Column> {
        let rounds = &self.plan.rounds;
        let first = rounds.first().map(|round| round.fractional_before);
        let values = first.into_iter().chain(rounds.iter().map(|round| round.fractional_after));
        let tallest = values.clone().max().unwrap_or(0).max(1) as f64;
        let column = |(at, value): (usize, usize)| Column {
            x: 34 * at,
            height: 60.0 * value as f64 / tallest,
            value,
            name: if at == 0 { "LP".into() } else { at.to_string() },
        };
        values.enumerate().map(column).collect()
    }
}

/// What the saw is set to for `pattern`: its stock, and the count of each size.
fn setup(pattern: &Pattern) -> (Number, Vec<(Number, u64)>) {
    let sizes = pattern.items.chunk_by(|a, b| a.size == b.size);
    let count = |same: &[Piece]| (same[0].size, same.iter().map(|piece| piece.count).sum());
    (pattern.stock, sizes.map(count).collect())
}
