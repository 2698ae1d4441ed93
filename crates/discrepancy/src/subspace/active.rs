//! The sparse matrix under elimination, by row and by column, with Markowitz's choice of pivot.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A pivot is at least this share of the largest entry in its row, which limits growth.
const PIVOT_SHARE: f64 = 0.45;

/// A smaller pivot, in what was a unit vector, hints that the vector depends on the others.
const LEAST_PIVOT: f64 = 1e-3;

/// What is left of an entry that cancelled.
pub(super) const NOISE: f64 = 1e-15;

/// Whether an entry of this size may be the pivot of a row that also has the `other` size.
pub(super) fn is_safe_pivot(pivot: f64, other: f64) -> bool {
    pivot >= LEAST_PIVOT.max(PIVOT_SHARE * other)
}

/// The part of the matrix that has not been eliminated.
pub(super) struct Active {
    /// Entries by increasing coordinate.
    pub(super) rows: Vec<Vec<(usize, f64)>>,
    /// The rows in which each coordinate has an entry.
    pub(super) columns: Vec<Vec<usize>>,
    /// `(length, coordinate)`, pushed whenever a column changes. A wrong length marks it stale.
    queue: BinaryHeap<Reverse<(usize, usize)>>,
    scratch: Vec<(usize, f64)>,
}

impl Active {
    pub(super) fn new(rows: Vec<Vec<(usize, f64)>>, coordinates: usize) -> Self {
        let mut columns = vec![Vec::new(); coordinates];
        for (j, row) in rows.iter().enumerate() {
            row.iter().for_each(|&(i, _)| columns[i].push(j));
        }
        let queue = (0..coordinates).map(|i| Reverse((columns[i].len(), i))).collect();
        Self { rows, columns, queue, scratch: Vec::new() }
    }

    pub(super) fn sparsest_column(&mut self) -> Option<usize> {
        loop {
            let Reverse((length, coordinate)) = self.queue.pop()?;
            if length == self.columns[coordinate].len() {
                return Some(coordinate);
            }
        }
    }

    /// The shortest row whose entry in this column is a safe pivot.
    pub(super) fn pivot_row(&self, coordinate: usize) -> Option<usize> {
        let is_safe = |&j: &usize| {
            let pivot = entry(&self.rows[j], coordinate).abs();
            self.rows[j].iter().all(|(_, other)| is_safe_pivot(pivot, other.abs()))
        };
        self.columns[coordinate].iter().copied().filter(is_safe).min_by_key(|&j| self.rows[j].len())
    }

    /// Solves a row for a coordinate, substitutes that into the other rows, and returns it.
    pub(super) fn eliminate(&mut self, row: usize, coordinate: usize) -> Vec<(usize, f64)> {
        let mut terms = std::mem::take(&mut self.rows[row]);
        let pivot = entry(&terms, coordinate);
        terms.retain(|&(i, _)| i != coordinate);
        for (i, value) in &mut terms {
            *value /= -pivot;
            self.columns[*i].retain(|&j| j != row);
        }
        for other in std::mem::take(&mut self.columns[coordinate]) {
            if other != row {
                self.substitute(other, coordinate, &terms);
            }
        }
        self.queue.extend(terms.iter().map(|&(i, _)| Reverse((self.columns[i].len(), i))));
        terms
    }

    fn substitute(&mut self, row: usize, coordinate: usize, terms: &[(usize, f64)]) {
        let factor = entry(&self.rows[row], coordinate);
        let mut old = self.rows[row].iter().copied().filter(|&(i, _)| i != coordinate).peekable();
        self.scratch.clear();
        for &(i, term) in terms {
            self.scratch.extend(std::iter::from_fn(|| old.next_if(|&(k, _)| k < i)));
            let before = old.next_if(|&(k, _)| k == i);
            let value = before.map_or(0.0, |(_, value)| value) + factor * term;
            let survives = value.abs() > NOISE;
            if survives {
                self.scratch.push((i, value));
            }
            match (before.is_some(), survives) {
                (false, true) => self.columns[i].push(row),
                (true, false) => self.columns[i].retain(|&j| j != row),
                _ => {}
            }
        }
        self.scratch.extend(old);
        std::mem::swap(&mut self.rows[row], &mut self.scratch);
    }
}

fn entry(row: &[(usize, f64)], coordinate: usize) -> f64 {
    row.binary_search_by_key(&coordinate, |&(i, _)| i).map_or(0.0, |position| row[position].1)
}
