//! A page with a sticker for each piece and each kept offcut, in the order of cutting.

use std::io::{self, Write};

use askama::Template;
use bp_job::wording::printable;
use bp_job::{Plan, Problem};

use super::details::Details;
use super::summary::{Lengths, file_name};

#[derive(Template)]
#[template(path = "stickers.html")]
struct Page {
    name: Option<String>,
    warnings: Vec<String>,
    stickers: Vec<Sticker>,
}

struct Sticker {
    length: String,
    mark: String,
    group: String,
    details: String,
    /// The pattern, the bar and the cut.
    place: String,
    is_offcut: bool,
}

pub(super) fn write(problem: &Problem, plan: &Plan, out: &mut impl Write) -> io::Result<()> {
    super::Format::Stickers.check_length(super::summary::pieces(plan)).map_err(io::Error::other)?;
    let (lengths, mut details, mut stickers) =
        (Lengths(problem), Details::new(problem), Vec::new());
    let is_fixed = problem.fixed_bins().is_some();
    let mut bins = 0;
    for (pattern, number) in plan.patterns.iter().zip(1..).filter(|(p, _)| !p.items.is_empty()) {
        let group = pattern.group.as_deref().filter(|name| !name.is_empty());
        let group = printable(group.or(pattern.stock_label.as_deref()).unwrap_or(""));
        for bar in 1..=pattern.count {
            bins += 1;
            let bar = match (is_fixed, pattern.count) {
                (true, _) => format!("Bin {bins}"),
                (false, 1) => format!("Pattern {number}"),
                (false, bars) => format!("Pattern {number} · bar {bar}/{bars}"),
            };
            let pieces =
                pattern.items.iter().flat_map(|piece| (0..piece.count).map(move |_| piece));
            stickers.extend(pieces.zip(1..).map(|(piece, cut)| Sticker {
                length: lengths.with_unit(piece.size),
                mark: printable(piece.label.as_deref().unwrap_or("")),
                group: group.clone(),
                details: details.take(pattern, piece, 1).pop().unwrap_or_default().0,
                place: if is_fixed { bar.clone() } else { format!("{bar} · cut {cut}") },
                is_offcut: false,
            }));
            stickers.extend((pattern.reusable == Some(true)).then(|| Sticker {
                length: lengths.with_unit(problem.freed(pattern.offcut)),
                mark: "Offcut: keep".to_owned(),
                group: group.clone(),
                details: String::new(),
                place: bar,
                is_offcut: true,
            }));
        }
    }
    let warnings = plan.warnings.iter().map(|warning| printable(warning)).collect();
    Page { name: file_name(problem), warnings, stickers }.write_into(out)
}
