//! Sparse Gaussian elimination, which finds the null space of many sparse vectors quickly.
//!
//! A reflection costs a pass over the whole basis for each vector. Elimination costs about as much
//! as the entries it touches, so it goes first. It takes only pivots that are cheap and safe, and
//! leaves the dense, the dependent and the nearly dependent vectors to the reflections.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::{Options, kernels};

/// With fewer sparse vectors than this, reflections alone are as fast.
const LEAST_VECTORS: usize = 24;

/// A pivot is at least this share of the largest entry in its row, which limits growth.
const PIVOT_SHARE: f64 = 0.45;

/// A smaller pivot, in what was a unit vector, hints that the vector depends on the others.
const LEAST_PIVOT: f64 = 1e-3;

/// A coordinate stays free once its effect on the earlier pivots has about this squared norm.
/// Along a chain of pivots that effect can grow exponentially.
const LARGEST_GROWTH: f64 = 1e7;

/// What is left of an entry that cancelled.
const NOISE: f64 = 1e-15;

/// About how many entries of the basis a reflection updates in the time of one sparse update.
const SPARSE_COST: usize = 48;

/// Some of the coordinates, each as a combination of later pivots and of free coordinates.
pub(super) struct Echelon {
    coordinates: usize,
    pivots: Vec<Pivot>,
    /// How many vectors are left that may be independent of the pivots' vectors.
    remaining: usize,
}

struct Pivot {
    vector: usize,
    coordinate: usize,
    terms: Vec<(usize, f64)>,
}

impl Echelon {
    /// Eliminates the coordinate in fewest vectors first. `None` if the caller stops it.
    pub(super) fn of(
        vectors: &[Vec<(usize, f64)>],
        coordinates: usize,
        options: &Options<'_>,
    ) -> Option<Self> {
        let mut pivots = Vec::new();
        let is_sparse = |vector: &[(usize, f64)]| 4 * vector.len() <= coordinates;
        if vectors.iter().filter(|vector| is_sparse(vector)).count() < LEAST_VECTORS {
            return Some(Self { coordinates, pivots, remaining: vectors.len() });
        }
        let rows = vectors.iter().map(|v| if is_sparse(v) { v.clone() } else { Vec::new() });
        let mut active = Active::new(rows.collect(), coordinates);
        let mut growth = vec![1.0; coordinates];
        while let Some(coordinate) = active.sparsest_column() {
            if growth[coordinate] > LARGEST_GROWTH {
                continue;
            }
            let Some(vector) = active.pivot_row(coordinate) else { continue };
            let updates = (active.columns[coordinate].len() - 1) * active.rows[vector].len();
            if updates * SPARSE_COST > coordinates * (coordinates - pivots.len()) {
                continue;
            }
            if options.should_stop() {
                return None;
            }
            let terms = active.eliminate(vector, coordinate);
            terms.iter().for_each(|&(i, term)| growth[i] += term * term * growth[coordinate]);
            pivots.push(Pivot { vector, coordinate, terms });
        }
        let remains = |&j: &usize| !is_sparse(&vectors[j]) || !active.rows[j].is_empty();
        Some(Self { coordinates, pivots, remaining: (0..vectors.len()).filter(remains).count() })
    }

    pub(super) fn coordinates(&self) -> usize {
        self.coordinates
    }

    pub(super) fn remaining(&self) -> usize {
        self.remaining
    }

    /// The vectors that gave a pivot.
    pub(super) fn eliminated(&self) -> impl Iterator<Item = usize> {
        self.pivots.iter().map(|pivot| pivot.vector)
    }

    pub(super) fn free_coordinates(&self) -> Vec<usize> {
        let mut free = vec![true; self.coordinates];
        self.pivots.iter().for_each(|pivot| free[pivot.coordinate] = false);
        (0..self.coordinates).filter(|&i| free[i]).collect()
    }

    /// Computes the pivots' rows of a basis from the rows of the free coordinates.
    pub(super) fn back_substitute(&self, rows: &mut [f64], stride: usize) {
        let mut row = vec![0.0; stride];
        for pivot in self.pivots.iter().rev() {
            row.fill(0.0);
            kernels::combine_rows(rows, stride, &pivot.terms, &mut row);
            rows[pivot.coordinate * stride..][..stride].copy_from_slice(&row);
        }
    }
}

/// The part of the matrix that has not been eliminated.
struct Active {
    /// Entries by increasing coordinate.
    rows: Vec<Vec<(usize, f64)>>,
    /// The rows in which each coordinate has an entry.
    columns: Vec<Vec<usize>>,
    /// `(length, coordinate)`, pushed whenever a column changes. A wrong length marks it stale.
    queue: BinaryHeap<Reverse<(usize, usize)>>,
    scratch: Vec<(usize, f64)>,
}

impl Active {
    fn new(rows: Vec<Vec<(usize, f64)>>, coordinates: usize) -> Self {
        let mut columns = vec![Vec::new(); coordinates];
        for (j, row) in rows.iter().enumerate() {
            row.iter().for_each(|&(i, _)| columns[i].push(j));
        }
        let queue = (0..coordinates).map(|i| Reverse((columns[i].len(), i))).collect();
        Self { rows, columns, queue, scratch: Vec::new() }
    }

    fn sparsest_column(&mut self) -> Option<usize> {
        loop {
            let Reverse((length, coordinate)) = self.queue.pop()?;
            if length == self.columns[coordinate].len() {
                return Some(coordinate);
            }
        }
    }

    /// The shortest row whose entry in this column is a safe pivot.
    fn pivot_row(&self, coordinate: usize) -> Option<usize> {
        let is_safe = |&j: &usize| {
            let pivot = entry(&self.rows[j], coordinate).abs();
            pivot >= LEAST_PIVOT && self.rows[j].iter().all(|(_, a)| PIVOT_SHARE * a.abs() <= pivot)
        };
        self.columns[coordinate].iter().copied().filter(is_safe).min_by_key(|&j| self.rows[j].len())
    }

    /// Solves a row for a coordinate, substitutes that into the other rows, and returns it.
    fn eliminate(&mut self, row: usize, coordinate: usize) -> Vec<(usize, f64)> {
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
