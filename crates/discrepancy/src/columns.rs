//! The constraint matrix by coordinate, which is how the walks read it.

use crate::Constraints;

/// About how many entries of each vector are transposed at a time.
const BAND: usize = 32;

/// For each coordinate, the `(constraint, entry)` pairs of the vectors that use it.
pub(crate) struct Columns {
    starts: Vec<usize>,
    entries: Vec<(usize, f64)>,
}

impl Columns {
    /// Transposes the vectors and scales each to unit length.
    pub(crate) fn new(constraints: &Constraints) -> Self {
        let mut starts = vec![0; constraints.dimension() + 1];
        for j in 0..constraints.len() {
            for &(i, _) in constraints.vector(j) {
                starts[i + 1] += 1;
            }
        }
        for i in 0..constraints.dimension() {
            starts[i + 1] += starts[i];
        }
        let mut entries = vec![(0, 0.0); starts[constraints.dimension()]];
        let mut next = starts.clone();
        // A band of columns at a time, or each write of a dense vector would miss the cache.
        let cells = constraints.dimension().saturating_mul(constraints.len());
        let band = BAND.saturating_mul(cells / entries.len().max(1)).max(BAND);
        let mut unread: Vec<_> = (0..constraints.len()).map(|j| constraints.vector(j)).collect();
        for first in (0..constraints.dimension()).step_by(band) {
            for (j, (rest, norm)) in unread.iter_mut().zip(constraints.norms()).enumerate() {
                while let [(i, value), tail @ ..] = *rest
                    && i - first < band
                {
                    *rest = tail;
                    entries[next[*i]] = (j, value / norm);
                    next[*i] += 1;
                }
            }
        }
        Self { starts, entries }
    }

    pub(crate) fn of(&self, coordinate: usize) -> &[(usize, f64)] {
        &self.entries[self.starts[coordinate]..self.starts[coordinate + 1]]
    }
}
