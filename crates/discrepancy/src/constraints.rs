//! The vectors `v` and parameters `λ` of the constraints `|⟨x − start, v⟩| ≤ λ‖v‖₂`.

use crate::{Error, TOLERANCE};

/// Vectors in `n` coordinates, each with a `λ ≥ 0` that allows `|⟨x − start, v⟩| ≤ λ‖v‖₂`.
///
/// `λ = 0` makes an equality. Vectors may be zero, repeated or dependent, and of any scale.
/// Only non-zero entries are stored. A vector that is refused leaves the collection as it was.
///
/// ```
/// let mut constraints = discrepancy::Constraints::new(4);
/// constraints.push_dense(&[1.0, 1.0, 1.0, 1.0], 0.0)?;
/// constraints.push_sparse([(0, 3.0), (2, -4.0)], 0.5)?;
/// assert_eq!((constraints.len(), constraints.norms()[1]), (2, 5.0));
/// # Ok::<(), discrepancy::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(into = "crate::stored::Stored"))]
#[cfg_attr(feature = "serde", serde(try_from = "crate::stored::Stored"))]
pub struct Constraints {
    dimension: usize,
    /// Vector `j` is `entries[starts[j]..starts[j + 1]]`, by increasing coordinate.
    starts: Vec<usize>,
    entries: Vec<(usize, f64)>,
    lambdas: Vec<f64>,
    norms: Vec<f64>,
}

impl Constraints {
    /// No constraints yet, on `dimension` coordinates.
    pub fn new(dimension: usize) -> Self {
        Self { dimension, starts: vec![0], entries: vec![], lambdas: vec![], norms: vec![] }
    }

    /// Adds a vector given by all its entries.
    ///
    /// # Errors
    /// The length is not the dimension, an entry is not finite, or `lambda` is invalid.
    pub fn push_dense(&mut self, vector: &[f64], lambda: f64) -> Result<(), Error> {
        if vector.len() != self.dimension {
            return Err(Error::LengthMismatch { expected: self.dimension, found: vector.len() });
        }
        self.push_sparse(vector.iter().copied().enumerate(), lambda)
    }

    /// Adds a vector given as `(coordinate, value)` in any order. Values of one coordinate add up.
    ///
    /// # Errors
    /// A coordinate is out of range, a value is not finite, or `lambda` is invalid.
    pub fn push_sparse(
        &mut self,
        entries: impl IntoIterator<Item = (usize, f64)>,
        lambda: f64,
    ) -> Result<(), Error> {
        self.push(entries.into_iter().collect(), lambda)
    }

    /// The number of coordinates.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The number of constraints.
    pub fn len(&self) -> usize {
        self.lambdas.len()
    }

    /// Whether there are no constraints.
    pub fn is_empty(&self) -> bool {
        self.lambdas.is_empty()
    }

    /// Each constraint's `λ`, in the order they were added.
    pub fn lambdas(&self) -> &[f64] {
        &self.lambdas
    }

    /// Each vector's Euclidean norm, in the order they were added.
    pub fn norms(&self) -> &[f64] {
        &self.norms
    }

    /// `Σ exp(−λ²/16)` over all constraints.
    pub fn entropy_sum(&self) -> f64 {
        self.lambdas.iter().fold(0.0, |sum, lambda| sum + (-lambda * lambda / 16.0).exp())
    }

    /// Whether the [entropy sum](Self::entropy_sum) is at most `n/16`, as Lovett and Meka require.
    pub fn condition_holds(&self) -> bool {
        self.entropy_sum() <= self.dimension as f64 / 16.0
    }

    /// The non-zero entries of a vector, by increasing coordinate.
    pub(crate) fn vector(&self, constraint: usize) -> &[(usize, f64)] {
        &self.entries[self.starts[constraint]..self.starts[constraint + 1]]
    }

    /// `⟨point − start, v⟩` for every vector `v`.
    pub(crate) fn deviations(&self, start: &[f64], point: &[f64]) -> Vec<f64> {
        let deviation =
            |j| self.vector(j).iter().fold(0.0, |sum, &(i, v)| sum + v * (point[i] - start[i]));
        (0..self.len()).map(deviation).collect()
    }

    /// `λ‖v‖ − |⟨point − start, v⟩|` for every vector `v`, with the given lambdas.
    pub(crate) fn slacks(&self, lambdas: &[f64], start: &[f64], point: &[f64]) -> Vec<f64> {
        let mut slacks = self.deviations(start, point);
        for ((slack, lambda), norm) in slacks.iter_mut().zip(lambdas).zip(&self.norms) {
            *slack = (lambda * norm).min(f64::MAX) - slack.abs();
        }
        slacks
    }

    /// The first constraint whose slack is negative beyond the tolerance.
    pub(crate) fn first_broken(&self, slacks: &[f64]) -> Option<usize> {
        let broken = |(slack, norm): (&f64, &f64)| slack.is_nan() || *slack < -TOLERANCE * norm;
        slacks.iter().zip(&self.norms).position(broken)
    }

    /// Sets every lambda so that `λ‖v‖` is `limit`.
    pub(crate) fn limit_all_to(&mut self, limit: f64) {
        for (lambda, &norm) in self.lambdas.iter_mut().zip(&self.norms) {
            *lambda = if norm > 0.0 { limit / norm } else { 0.0 };
        }
    }

    /// Refuses a start of the wrong length or outside the unit cube.
    pub(crate) fn check_start(&self, start: &[f64]) -> Result<(), Error> {
        if start.len() != self.dimension {
            return Err(Error::LengthMismatch { expected: self.dimension, found: start.len() });
        }
        match start.iter().position(|value| !(0.0..=1.0).contains(value)) {
            Some(index) => Err(Error::StartOutsideBox { index, value: start[index] }),
            None => Ok(()),
        }
    }

    fn push(&mut self, mut entries: Vec<(usize, f64)>, lambda: f64) -> Result<(), Error> {
        let (constraint, dimension) = (self.len(), self.dimension);
        if !(lambda.is_finite() && lambda >= 0.0) {
            return Err(Error::InvalidLambda { constraint, lambda });
        }
        if let Some(&(index, _)) = entries.iter().find(|&&(index, _)| index >= dimension) {
            return Err(Error::IndexOutOfRange { constraint, index, dimension });
        }
        entries.sort_by_key(|&(index, _)| index);
        entries.dedup_by(|next, kept| {
            let same = next.0 == kept.0;
            if same {
                kept.1 += next.1;
            }
            same
        });
        entries.retain(|&(_, value)| value != 0.0);
        // The 1-norm bounds every deviation, so nothing overflows later if it is finite.
        if !entries.iter().map(|(_, value)| value.abs()).sum::<f64>().is_finite() {
            return Err(Error::NotFinite { constraint });
        }
        self.norms.push(norm(&entries));
        self.lambdas.push(lambda);
        self.entries.append(&mut entries);
        self.starts.push(self.entries.len());
        Ok(())
    }
}

/// The Euclidean norm of a sparse vector, scaled so that no square overflows or underflows.
pub(crate) fn norm(entries: &[(usize, f64)]) -> f64 {
    let largest = entries.iter().fold(0.0, |largest, (_, value)| value.abs().max(largest));
    if largest == 0.0 {
        return 0.0;
    }
    largest * entries.iter().map(|(_, value)| (value / largest).powi(2)).sum::<f64>().sqrt()
}
