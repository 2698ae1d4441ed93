//! Choosing which prefixes of the rows to hold, when there is not room to hold them all.
//!
//! The deficiency grows only where a prefix of the slots falls further behind its containers than
//! any earlier prefix has. Between two held prefixes the walk moves the others like a Brownian
//! bridge. So the prefixes are chosen one by one, each where the expected loss is greatest.

use std::collections::BinaryHeap;
use std::ops::Range;

use crate::Row;

/// Cuts `rows` into at most `most` intervals, starting from the first row.
///
/// Unless `hold_all` asks for the sum of all rows, the last few may be in no interval.
pub(crate) fn pool(rows: &[Row], values: &[f64], most: usize, hold_all: bool) -> Vec<Range<usize>> {
    let prefixes = prefixes(rows, values);
    let mut held = Vec::new();
    if prefixes.len() <= most {
        held.extend(0..prefixes.len());
    } else if most > 0 {
        let free = prefixes.len() - usize::from(hold_all);
        held.extend(free..prefixes.len());
        let mut gaps: BinaryHeap<_> = riskiest(&prefixes, 0..free).into_iter().collect();
        while let Some(gap) = gaps.pop().filter(|_| held.len() < most) {
            held.push(gap.riskiest);
            gaps.extend(riskiest(&prefixes, gap.start..gap.riskiest));
            gaps.extend(riskiest(&prefixes, gap.riskiest + 1..gap.end));
        }
        held.sort_unstable();
    }
    let mut start = 0;
    let ends = held.into_iter().map(|prefix| prefixes[prefix].rows);
    ends.map(|end| std::mem::replace(&mut start, end)..end).collect()
}

/// The rows up to one that the walk can change.
struct Prefix {
    rows: usize,
    /// The size of the last row: what a missing slot costs here.
    size: f64,
    /// The variance of the sum, if each pattern were rounded on its own.
    variance: f64,
    /// How many slots it can lose before the deficiency grows.
    margin: f64,
}

/// The prefixes between two held ones. Gaps sort by risk.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Gap {
    /// The bits of a float that is not negative, which sort as the float does.
    risk: u64,
    riskiest: usize,
    start: usize,
    end: usize,
}

fn prefixes(rows: &[Row], values: &[f64]) -> Vec<Prefix> {
    let mut prefixes: Vec<Prefix> = Vec::with_capacity(rows.len());
    let (mut margin, mut variance) = (0.0_f64, 0.0);
    for (position, row) in rows.iter().enumerate() {
        let (mut slots, mut spread) = (0.0, 0.0);
        for (count, value) in row.terms(values) {
            slots += count * value;
            spread += count * count * if value < 1.0 { value * (1.0 - value) } else { 0.0 };
        }
        margin = (margin + slots - row.demand as f64).max(0.0);
        variance += spread;
        if spread > 0.0 {
            prefixes.push(Prefix { rows: position + 1, size: row.size, variance, margin });
        } else if let Some(last) = prefixes.last_mut() {
            last.margin = last.margin.min(margin);
        }
    }
    prefixes
}

/// The prefix of `gap` with the greatest expected loss, given that its neighbours are held.
fn riskiest(prefixes: &[Prefix], gap: Range<usize>) -> Option<Gap> {
    let from = prefixes[..gap.start].last().map_or(0.0, |held| held.variance);
    let span = prefixes.get(gap.end).map_or(f64::INFINITY, |held| held.variance - from);
    let risks = gap.clone().map(|position| {
        let Prefix { size, variance, margin, .. } = prefixes[position];
        let along = variance - from;
        let deviation = (along * (1.0 - along / span)).max(f64::MIN_POSITIVE).sqrt();
        // Later walks move the prefix too, so the loss falls off slowly with the margin.
        let z = margin / (2.0 * deviation);
        let risk = size * deviation / (1.0 + z * (1.0 + z * (0.5 + z / 3.0)));
        Gap { risk: risk.to_bits(), riskiest: position, start: gap.start, end: gap.end }
    });
    risks.max()
}
