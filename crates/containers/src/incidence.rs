//! The incidence matrix `A` and its shadow `Ã` (Section 3).
//!
//! Rows are containers, from largest to smallest, and columns are patterns. `A` counts the slots
//! that a pattern has. `Ã` also counts those that it had before they were glued.

use std::ops::Range;

use crate::{Container, SizeClass, TwoStage};

/// `A` and `Ã`, as [`TwoStage::rebuild`] leaves them. Rows that are zero in both are left out.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Incidences {
    /// The rows, largest container first.
    pub rows: Vec<Row>,
    /// The number of columns.
    pub patterns: usize,
}

/// The row of one container in both matrices.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// The container.
    pub container: Container,
    /// Its size, in bins.
    pub size: f64,
    /// Its class.
    pub class: SizeClass,
    /// The entries that are not zero in `Ã`, by pattern.
    pub entries: Vec<Entry>,
    /// The containers of `y` that fit the slots of this row and of no later row.
    pub demand: u64,
}

/// How often a pattern has a slot for a container.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// The position of the pattern.
    pub pattern: usize,
    /// The entry of `A`.
    pub count: u64,
    /// The entry of `Ã`, which is at least `count`.
    pub shadow: u64,
}

/// An entry of one matrix.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Incidence {
    pub slot: Container,
    pub pattern: usize,
    pub count: u64,
}

impl Row {
    /// `n(C)`: the sum of the row in `A`.
    pub fn incidences(&self) -> f64 {
        self.entries.iter().map(|entry| entry.count as f64).sum()
    }

    /// `ñ(C)`: the sum of the row in `Ã`.
    pub fn shadow_incidences(&self) -> f64 {
        self.entries.iter().map(|entry| entry.shadow as f64).sum()
    }

    /// The row's entries in `A`, each with the value of its pattern.
    pub(crate) fn terms(&self, values: &[f64]) -> impl Iterator<Item = (f64, f64)> {
        let value = |entry: &Entry| values.get(entry.pattern).copied().unwrap_or(0.0);
        self.entries.iter().map(move |entry| (entry.count as f64, value(entry)))
    }

    /// Whether a fractional pattern has a slot in this row.
    pub(crate) fn can_change(&self, values: &[f64]) -> bool {
        self.terms(values).any(|(count, value)| count > 0.0 && 0.0 < value && value < 1.0)
    }
}

impl Incidences {
    /// `v_I`: the sum of these rows of `A`, as `(pattern, count)` pairs by pattern.
    pub fn vector(&self, rows: Range<usize>) -> Vec<(usize, u64)> {
        let entries = self.rows.get(rows).unwrap_or_default().iter().flat_map(|row| &row.entries);
        let mut vector = entries.map(|entry| (entry.pattern, entry.count)).collect();
        crate::catalogue::tally(&mut vector);
        vector
    }

    /// The incidences that `Ã` has and `A` has not.
    pub fn shadows(&self) -> u64 {
        let entries = self.rows.iter().flat_map(|row| &row.entries);
        entries.fold(0, |sum, entry| sum.saturating_add(entry.shadow.saturating_sub(entry.count)))
    }

    /// The matrices of `stage`, given the entries that its small classes had before gluing.
    pub(crate) fn new(stage: &TwoStage, before_gluing: Vec<Incidence>) -> Self {
        let catalogue = &stage.catalogue;
        let key = |incidence: Incidence| (catalogue.rank(incidence.slot), incidence.pattern);
        let real = stage.incidences().map(|i| (key(i), i.count, i.count));
        let shadows = before_gluing.into_iter().map(|i| (key(i), 0, i.count));
        let mut cells: Vec<_> = real.chain(shadows).collect();
        cells.sort_unstable_by_key(|&(key, ..)| key);
        cells.dedup_by(|(key, count, shadow), kept| {
            let same = *key == kept.0;
            if same {
                (kept.1, kept.2) = (kept.1.max(*count), kept.2.max(*shadow));
            }
            same
        });

        let mut rows = Vec::new();
        for cells in cells.chunk_by(|a, b| a.0.0 == b.0.0) {
            let (((_, container), _), ..) = cells[0];
            let entry = |&((_, pattern), count, shadow)| Entry { pattern, count, shadow };
            rows.push(Row {
                container,
                size: catalogue.size(container) as f64 / catalogue.capacity() as f64,
                class: catalogue.class(container),
                entries: cells.iter().map(entry).collect(),
                demand: 0,
            });
        }
        for (container, &count) in stage.open.containers.iter().enumerate().filter(|y| *y.1 > 0) {
            let size = catalogue.size(Container(container));
            let fitting = rows.partition_point(|row| catalogue.size(row.container) >= size);
            if let Some(row) = rows[..fitting].last_mut() {
                row.demand += count;
            }
        }
        Self { rows, patterns: stage.open.patterns.len() }
    }
}
