//! The plan for a terminal.

use std::io::{self, Write};

use super::summary::{Lengths, facts};
use crate::wording::printable;
use crate::{Pattern, Piece, Plan, Problem};

pub(super) fn write(problem: &Problem, plan: &Plan, out: &mut impl Write) -> io::Result<()> {
    let lengths = Lengths(problem);
    for (name, value) in facts(problem, plan) {
        writeln!(out, "{name:<13}{value}")?;
    }
    let keeps = plan.patterns.iter().any(|pattern| pattern.reusable == Some(true));
    let figures = |pattern: &Pattern| {
        [pattern.count.to_string(), lengths.stock(pattern), lengths.plain(pattern.offcut)]
    };
    let titles = ["Count", "Stock", "Offcut"].map(String::from);
    let mut widths = [0; 3];
    for row in plan.patterns.iter().map(figures).chain([titles.clone()]) {
        widths = [0, 1, 2].map(|at| widths[at].max(row[at].chars().count()));
    }
    let start_row = |out: &mut dyn Write, [count, stock, offcut]: [String; 3], keep: bool| {
        let mark = if !keeps {
            ""
        } else if keep {
            " keep"
        } else {
            "     "
        };
        let [a, b, c] = widths;
        write!(out, "{count:>a$}  {stock:>b$}  {offcut:>c$}{mark}  ")
    };
    if !plan.patterns.is_empty() {
        writeln!(out)?;
        start_row(out, titles, false)?;
        writeln!(out, "Pieces")?;
    }
    for pattern in &plan.patterns {
        start_row(out, figures(pattern), pattern.reusable == Some(true))?;
        write_pieces(&pattern.items, ", ", lengths, out)?;
    }
    if !plan.missing.is_empty() {
        write!(out, "\nLeft over\n  ")?;
        write_pieces(&plan.missing, "\n  ", lengths, out)?;
    }
    Ok(())
}

fn write_pieces(
    pieces: &[Piece],
    separator: &str,
    lengths: Lengths<'_>,
    out: &mut impl Write,
) -> io::Result<()> {
    for (at, piece) in pieces.iter().enumerate() {
        let before = if at == 0 { "" } else { separator };
        write!(out, "{before}{} x {}", piece.count, lengths.plain(piece.size))?;
        if let Some(label) = &piece.label {
            write!(out, " ({})", printable(label))?;
        }
    }
    writeln!(out)
}
