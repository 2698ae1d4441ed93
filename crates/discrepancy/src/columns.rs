//! The constraint matrix by coordinate, which is how the walks read it.

use crate::Constraints;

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
        for (j, norm) in constraints.norms().iter().enumerate() {
            for &(i, value) in constraints.vector(j) {
                entries[next[i]] = (j, value / norm);
                next[i] += 1;
            }
        }
        Self { starts, entries }
    }

    pub(crate) fn of(&self, coordinate: usize) -> &[(usize, f64)] {
        &self.entries[self.starts[coordinate]..self.starts[coordinate + 1]]
    }
}
