//! The other cells of the rows, such as angles, beside the pieces that they belong to.
//!
//! A plan knows a piece by its size and label alone. Rows that share those are dealt out in their
//! order, as in [`Plan::assignment`](bp_job::Plan::assignment).

use std::collections::VecDeque;

use bp_job::wording::printable;
use bp_job::{Number, Pattern, Piece, Problem};
use rustc_hash::FxHashMap;

use super::sections::MOST_PARTS;

/// With more columns than this, only the angles stand beside a piece.
const MOST_COLUMNS: usize = 4;
/// How the titles of angles begin, or one of their words.
#[rustfmt::skip]
const ANGLES: [&str; 21] = [
    "ang", "áng", "âng", "deg", "mitre", "miter", "bevel", "winkel", "gehrung", "onglet", "inglete",
    "hoek", "verstek", "vinkel", "kulma", "kąt", "úhel", "szög", "açı", "угол", "角度",
];

/// A group, the size in the row, and a label.
type Kind<'a> = (&'a str, Number, Option<&'a str>);

/// The pieces that have not been shown yet.
pub(super) struct Details<'a>(FxHashMap<Kind<'a>, VecDeque<(String, u64)>>);

impl<'a> Details<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let items = &problem.items;
        let rows = if items.len() <= MOST_PARTS { items.len() } else { 0 };
        let widest = (0..rows).map(|row| items.details(row).count()).max().unwrap_or(0);
        let mut kinds: FxHashMap<Kind<'a>, VecDeque<_>> = FxHashMap::default();
        for (row, item) in items.iter().enumerate().take(if widest > 0 { rows } else { 0 }) {
            let cells = items.details(row).filter(|&cell| widest <= MOST_COLUMNS || is_angle(cell));
            let cells: Vec<_> =
                cells.map(|(title, text)| format!("{title}:\u{a0}{text}")).collect();
            let kind = (item.group.unwrap_or(""), item.size, item.label);
            if item.count > 0 {
                kinds
                    .entry(kind)
                    .or_default()
                    .push_back((printable(&cells.join(" · ")), item.count));
            }
        }
        Self(kinds)
    }

    /// The cells of the next `count` of this `piece`, each with how many pieces have them.
    pub fn take(
        &mut self,
        pattern: &'a Pattern,
        piece: &'a Piece,
        mut count: u64,
    ) -> Vec<(String, u64)> {
        let size = piece.cut_from.as_deref().copied().unwrap_or(piece.size);
        let kind = (pattern.group.as_deref().unwrap_or(""), size, piece.label.as_deref());
        let mut taken: Vec<(String, u64)> = Vec::new();
        let Some(rows) = self.0.get_mut(&kind) else { return taken };
        while count > 0 {
            // The last row also stands for the further parts of pieces that were split.
            let is_last = rows.len() == 1;
            let Some((text, left)) = rows.front_mut() else { break };
            let some = if is_last { count } else { count.min(*left) };
            match taken.iter_mut().find(|entry| entry.0 == *text) {
                Some(same) => same.1 += some,
                None => taken.push((text.clone(), some)),
            }
            (count, *left) = (count - some, left.saturating_sub(some));
            rows.pop_front_if(|row| row.1 == 0 && !is_last);
        }
        taken
    }
}

fn is_angle((title, text): (&str, &str)) -> bool {
    let title = title.to_lowercase();
    let mut words = title.split(|c: char| !c.is_alphabetic());
    let is_named = words.any(|word| ANGLES.iter().any(|start| word.starts_with(start)));
    is_named || title.contains("winkel") || title.contains('°') || text.contains('°')
}
