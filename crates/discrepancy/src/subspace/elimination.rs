//! Gaussian elimination, which finds the null space of many sparse vectors quickly.
//!
//! A reflection costs a pass over the whole basis for each vector. Elimination costs about as much
//! as the entries it touches, so it goes first: sparse while that is cheap, then dense on what has
//! filled in. It takes only safe pivots, and leaves the long vectors and the nearly dependent ones
//! to the reflections.

use super::active::{Active, NOISE, is_safe_pivot};
use crate::Options;
use crate::kernels::{self, padded};

/// With fewer sparse vectors than this, reflections alone are as fast.
const LEAST_VECTORS: usize = 24;

/// A coordinate stays free once its effect on the earlier pivots has about this squared norm.
/// Along a chain of pivots that effect can grow exponentially.
const LARGEST_GROWTH: f64 = 1e7;

/// The sets of signs from which growth is estimated.
const PROBES: usize = 4;

/// About how many dense entries can be updated in the time of one sparse entry.
const SPARSE_COST: usize = 200;

/// The most entries that the dense phase may hold.
const LARGEST_DENSE: usize = 1 << 26;

/// Some of the coordinates, each as a combination of later pivots and of free coordinates.
pub(super) struct Echelon {
    pivots: Vec<Pivot>,
    /// For each coordinate, its effect on the pivots so far, summed with a few sets of arbitrary
    /// signs. The mean square of the sums estimates the squared norm of that effect.
    growth: Vec<[f64; PROBES]>,
    /// How many vectors are left that may be independent of the pivots' vectors.
    remaining: usize,
}

struct Pivot {
    vector: usize,
    coordinate: usize,
    terms: Vec<(usize, f64)>,
}

impl Echelon {
    /// Eliminates what it safely can. `None` if the caller stops it.
    pub(super) fn of(
        vectors: &[Vec<(usize, f64)>],
        coordinates: usize,
        options: &Options<'_>,
    ) -> Option<Self> {
        let mut echelon = Self {
            pivots: Vec::new(),
            growth: (0..coordinates).map(signs).collect(),
            remaining: vectors.len(),
        };
        let is_sparse = |vector: &[(usize, f64)]| 4 * vector.len() <= coordinates;
        let sparse = vectors.iter().filter(|vector| is_sparse(vector)).count();
        if sparse >= LEAST_VECTORS {
            let rows = vectors.iter().map(|v| if is_sparse(v) { v.clone() } else { Vec::new() });
            let mut active = Active::new(rows.collect(), coordinates);
            echelon.sparse_phase(&mut active, sparse, options)?;
            echelon.remaining = vectors.len() - sparse + echelon.dense_phase(&active, options)?;
        }
        Some(echelon)
    }

    pub(super) fn coordinates(&self) -> usize {
        self.growth.len()
    }

    pub(super) fn remaining(&self) -> usize {
        self.remaining
    }

    /// The vectors that gave a pivot.
    pub(super) fn eliminated(&self) -> impl Iterator<Item = usize> {
        self.pivots.iter().map(|pivot| pivot.vector)
    }

    pub(super) fn free_coordinates(&self) -> Vec<usize> {
        let mut free = vec![true; self.growth.len()];
        self.pivots.iter().for_each(|pivot| free[pivot.coordinate] = false);
        (0..self.growth.len()).filter(|&i| free[i]).collect()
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

    /// Takes the coordinate in fewest vectors first, as long as that beats a dense update.
    fn sparse_phase(
        &mut self,
        active: &mut Active,
        rows: usize,
        options: &Options<'_>,
    ) -> Option<()> {
        while let Some(coordinate) = active.sparsest_column() {
            let allowed = self.may_pivot(coordinate);
            let Some(vector) = active.pivot_row(coordinate).filter(|_| allowed) else { continue };
            let updates = (active.columns[coordinate].len() - 1) * active.rows[vector].len();
            let done = self.pivots.len();
            if updates * SPARSE_COST > (rows - done) * (self.growth.len() - done) {
                break;
            }
            if options.should_stop() {
                return None;
            }
            self.push(Pivot { vector, coordinate, terms: active.eliminate(vector, coordinate) });
        }
        Some(())
    }

    /// Pivots on the largest entry of each row in turn. Returns how many rows it had to leave.
    fn dense_phase(&mut self, active: &Active, options: &Options<'_>) -> Option<usize> {
        let vectors: Vec<_> =
            (0..active.rows.len()).filter(|&j| !active.rows[j].is_empty()).collect();
        let used: Vec<_> =
            (0..self.growth.len()).filter(|&i| !active.columns[i].is_empty()).collect();
        let stride = padded(used.len());
        if vectors.len() * stride > LARGEST_DENSE {
            return Some(vectors.len());
        }
        let mut positions = vec![0; self.growth.len()];
        used.iter().enumerate().for_each(|(position, &i)| positions[i] = position);
        let mut matrix = vec![0.0; vectors.len() * stride];
        for (row, &j) in matrix.chunks_exact_mut(stride).zip(&vectors) {
            active.rows[j].iter().for_each(|&(i, value)| row[positions[i]] = value);
        }

        let mut left = 0;
        for (k, &vector) in vectors.iter().enumerate() {
            if options.should_stop() {
                return None;
            }
            let (row, later) = matrix[k * stride..].split_at_mut(stride);
            let largest = row.iter().fold(0.0, |largest, value: &f64| value.abs().max(largest));
            let allowed = (0..used.len()).filter(|&p| self.may_pivot(used[p]));
            let best = allowed.max_by(|&p, &q| row[p].abs().total_cmp(&row[q].abs()));
            let Some(best) = best.filter(|&p| is_safe_pivot(row[p].abs(), largest)) else {
                left += usize::from(largest > 100.0 * NOISE);
                continue;
            };
            // The pivot becomes exactly −1, so that its column cancels exactly.
            let pivot = row[best];
            row.iter_mut().for_each(|value| *value /= -pivot);
            for other in later.chunks_exact_mut(stride).filter(|other| other[best] != 0.0) {
                kernels::combine_rows(row, stride, &[(0, other[best])], other);
            }
            row[best] = 0.0;
            let terms = used.iter().copied().zip(row.iter().copied());
            let terms = terms.filter(|&(_, term)| term != 0.0).collect();
            self.push(Pivot { vector, coordinate: used[best], terms });
        }
        Some(left)
    }

    fn push(&mut self, pivot: Pivot) {
        let growth = self.growth[pivot.coordinate];
        for &(i, term) in &pivot.terms {
            self.growth[i].iter_mut().zip(growth).for_each(|(sum, more)| *sum += term * more);
        }
        self.pivots.push(pivot);
    }

    fn may_pivot(&self, coordinate: usize) -> bool {
        let squares: f64 = self.growth[coordinate].iter().map(|sum| sum * sum).sum();
        squares <= LARGEST_GROWTH * PROBES as f64
    }
}

/// The top bits of a Fibonacci hash, as signs.
fn signs(coordinate: usize) -> [f64; PROBES] {
    let hash = (coordinate as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    std::array::from_fn(|k| if hash >> (63 - k) & 1 == 0 { 1.0 } else { -1.0 })
}
