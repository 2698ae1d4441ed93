//! Many projections or reflections at once, as matrix products.
//!
//! The reflections `I − u uᵀ` of a block multiply to `Q = I − Y Uᵀ`, where each `y` is its `u` after
//! the earlier reflections. Then `B Q = B − (B Y) Uᵀ` reads the basis twice for the whole block.

use faer::{Accum, Mat, MatRef};

use super::Subspace;
use crate::dense::{multiply, view, view_mut};
use crate::kernels::{self, padded};

/// Vectors to a block.
pub(super) const BLOCK: usize = 48;

/// On a basis with fewer entries, matrix products cost more to start than they save.
const LEAST_ENTRIES: usize = 1 << 12;

/// Vectors with more than one entry in this many are multiplied as dense ones.
const DENSE: usize = 6;

impl Subspace {
    /// `Bᵀv` for each vector `v`, as rows `stride` apart.
    pub(super) fn project_all(
        &self,
        vectors: &[Vec<(usize, f64)>],
        coordinates: usize,
    ) -> Vec<f64> {
        let mut projections = vec![0.0; vectors.len() * self.stride];
        let entries: usize = vectors.iter().map(Vec::len).sum();
        if self.is_small() || entries * DENSE < vectors.len() * coordinates {
            for (vector, out) in vectors.iter().zip(projections.chunks_exact_mut(self.stride)) {
                let out = &mut out[..padded(self.dimension)];
                kernels::combine_rows(&self.rows, self.stride, vector, out);
            }
            return projections;
        }
        let mut dense = vec![0.0; vectors.len() * coordinates];
        for (vector, row) in vectors.iter().zip(dense.chunks_exact_mut(coordinates)) {
            vector.iter().for_each(|&(i, value)| row[i] = value);
        }
        let dense = MatRef::from_row_major_slice(&dense, vectors.len(), coordinates);
        let basis = view(&self.rows, self.stride, self.dimension).subrows(0, coordinates);
        let out = view_mut(&mut projections, self.stride, self.dimension);
        multiply(out, Accum::Replace, dense, basis, 1.0);
        projections
    }

    /// Makes the subspace orthogonal to some unit vectors. Every row must be a coordinate.
    pub(super) fn exclude(&mut self, vectors: &[Vec<(usize, f64)>]) {
        if self.is_small() {
            for vector in vectors {
                self.project(vector);
                self.drop_normal(None);
            }
            return;
        }
        let (stride, width) = (self.stride, self.dimension);
        let mut projections = self.project_all(vectors, self.rates.len());
        let mut unused = vec![0.0; vectors.len()];
        let mut normals = Vec::new();
        for done in 1..=vectors.len() {
            let (earlier, later) = projections.split_at_mut(done * stride);
            self.normal.copy_from_slice(&earlier[(done - 1) * stride..]);
            if self.make_reflection() {
                let normal = &self.normal[..padded(width)];
                kernels::reflect_rows(later, stride, normal, normal, &mut unused[done..]);
                normals.extend_from_slice(&self.normal);
            }
        }
        if normals.is_empty() {
            return;
        }

        let images = images(&normals, stride);
        let (u, y) = (view(&normals, stride, self.dimension), view(&images, stride, width));
        let mut along = Mat::zeros(self.rates.len(), u.nrows());
        multiply(
            along.as_mut(),
            Accum::Replace,
            view(&self.rows, stride, width),
            y.transpose(),
            1.0,
        );
        let basis = view_mut(&mut self.rows, stride, self.dimension);
        multiply(basis, Accum::Add, along.as_ref(), u, -1.0);
    }

    fn is_small(&self) -> bool {
        self.rates.len() * self.dimension < LEAST_ENTRIES
    }
}

/// `yₖ = uₖ − Σ ⟨uⱼ, uₖ⟩ yⱼ` over `j < k`, as rows like those of `normals`.
fn images(normals: &[f64], stride: usize) -> Vec<f64> {
    let mut images = normals.to_vec();
    for (k, normal) in normals.chunks_exact(stride).enumerate() {
        let mut products = vec![0.0; k];
        kernels::multiply_rows(normals, stride, normal, &mut products);
        let terms: Vec<_> = products.iter().map(|product| -product).enumerate().collect();
        let (earlier, rest) = images.split_at_mut(k * stride);
        kernels::combine_rows(earlier, stride, &terms, &mut rest[..stride]);
    }
    images
}
