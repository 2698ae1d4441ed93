//! The Gram-Schmidt walk of Bansal, Dadush, Garg and Lovett.
//!
//! Coordinate `i` has the profile `zᵢ`, with entries `vⱼᵢ / (λⱼ‖vⱼ‖)`. Each step moves one pivot
//! coordinate `p` at rate 1, and the other free ones at the rates `u` that make
//! `‖u‖² + ‖Σ uᵢ zᵢ‖²` least. That is a ridge regression, with the solution
//!
//! ```text
//! uᵢ = −zᵢᵀ M⁻¹ z_p,    M = I + Σ zᵢ zᵢᵀ over the free coordinates other than p.
//! ```
//!
//! The step jumps to the boundary with mean zero. `M` is kept as a Cholesky factor, from which
//! each coordinate is removed in turn.

use faer::{Mat, MatRef};
use rand::{Rng, RngExt};

use crate::columns::Columns;
use crate::kernels::{self, padded};
use crate::walk::{Extent, SNAP, is_frozen};
use crate::{Constraints, Error, Options, Rounding, dense};

/// A smaller lambda counts as this. The condition of `M` grows with its inverse square.
const LEAST_LAMBDA: f64 = 1e-4;

/// Rounds `start` to zeros and ones by the Gram-Schmidt walk, keeping each coordinate's mean.
///
/// Here a lambda is a scale and not a wall. The deviation `⟨x − start, v⟩` is subgaussian with a
/// standard deviation of at most `β λ‖v‖ / 2`, and that along any other vector `w` with at most
/// `β ‖w‖ / 2`, where `β² = 1 + maxᵢ Σⱼ (vⱼᵢ / λⱼ‖vⱼ‖)²`. So small lambdas buy balance, and large
/// ones keep the coordinates nearly independent. A lambda below 1e-4 counts as 1e-4, which holds
/// an equality closely until the last few coordinates.
///
/// With `n` coordinates and `m` vectors it takes `O(n² min(m, n))` time and `O(nm)` memory. Of the
/// options, only [`Options::stop_when`] has an effect.
///
/// ```
/// use discrepancy::{Constraints, Options, gram_schmidt_walk};
/// use rand::SeedableRng;
///
/// // Two groups of 50 with nearly the same mean age.
/// let ages: Vec<f64> = (0..100).map(|i| 20.0 + 0.5 * f64::from(i)).collect();
/// let mut constraints = Constraints::new(100);
/// constraints.push_dense(&[1.0; 100], 0.0)?;
/// constraints.push_dense(&ages, 0.01)?;
///
/// let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
/// let groups = gram_schmidt_walk(&constraints, &[0.5; 100], &Options::default(), &mut rng)?;
/// assert_eq!(groups.ones.iter().filter(|&&one| one).count(), 50);
/// assert!(groups.deviations[1].abs() / 50.0 < 1.0);
/// # Ok::<(), discrepancy::Error>(())
/// ```
///
/// # Errors
/// A start of the wrong length or outside the cube, an option out of range, or
/// [`Error::TooLarge`].
pub fn gram_schmidt_walk<R: Rng + ?Sized>(
    constraints: &Constraints,
    start: &[f64],
    options: &Options<'_>,
    mut rng: &mut R,
) -> Result<Rounding, Error> {
    walk(constraints, start, options, &mut rng)
}

fn walk(
    constraints: &Constraints,
    start: &[f64],
    options: &Options<'_>,
    rng: &mut dyn Rng,
) -> Result<Rounding, Error> {
    constraints.check_start(start)?;
    options.check()?;
    let mut point = start.to_vec();
    let mut others: Vec<usize> = (0..point.len()).filter(|&i| !is_frozen(point[i])).collect();
    let mut regression = Regression::new(constraints, &others)?;
    while !others.is_empty() && !options.should_stop() {
        let row = rng.random_range(0..others.len());
        let (pivot, profile) = (others.swap_remove(row), regression.remove(row));
        while !is_frozen(point[pivot]) && !options.should_stop() {
            let rates = regression.rates(&profile);
            jump(&mut point, pivot, &others, &rates, rng);
            for row in (0..others.len()).rev() {
                if is_frozen(point[others[row]]) {
                    others.swap_remove(row);
                    regression.remove(row);
                }
            }
        }
    }
    Ok(Rounding::finish(constraints, start, point, rng))
}

/// Moves the pivot at rate 1 and the others at `rates`, forward or backward to the boundary.
fn jump(point: &mut [f64], pivot: usize, others: &[usize], rates: &[f64], rng: &mut dyn Rng) {
    let moving = || others.iter().zip(rates).chain([(&pivot, &1.0)]);
    let mut extent = Extent::new(1.0);
    moving().for_each(|(&i, &rate)| extent.confine(rate, point[i], 1.0 - point[i]));
    let length = extent.choose_end(rng);
    moving().for_each(|(&i, rate)| {
        let value = point[i] + length * rate;
        point[i] = if value.min(1.0 - value) <= SNAP { f64::from(value > 0.5) } else { value };
    });
}

/// The profiles of the free coordinates other than the pivot, and the factor of their `M`.
struct Regression {
    /// Row-major, `stride` apart.
    profiles: Vec<f64>,
    stride: usize,
    factor: Mat<f64>,
    /// The multiple of the identity in `M`.
    ridge: f64,
}

impl Regression {
    fn new(constraints: &Constraints, free: &[usize]) -> Result<Self, Error> {
        Error::check_size(free.len(), constraints.len())?;
        let columns = Columns::new(constraints);
        let (mut width, mut ridge) = (constraints.len(), 1.0);
        let mut stride = padded(width);
        let mut profiles = vec![0.0; free.len() * stride];
        for (profile, &i) in profiles.chunks_exact_mut(stride).zip(free) {
            for &(j, entry) in columns.of(i) {
                profile[j] = entry / constraints.lambdas()[j].max(LEAST_LAMBDA);
            }
        }
        if width > free.len() {
            // Only inner products matter, and n profiles of length n can have the same ones.
            // Half of the ridge goes into them, so that their Gram matrix has a factor.
            ridge = 0.5;
            let short = ridge_factor(dense::view(&profiles, stride, width).transpose(), ridge);
            (width, stride) = (free.len(), padded(free.len()));
            let entry = |i, j| if j <= i { short[(i, j)] } else { 0.0 };
            profiles = (0..width * stride).map(|k| entry(k / stride, k % stride)).collect();
        }
        let factor = ridge_factor(dense::view(&profiles, stride, width), ridge);
        Ok(Self { profiles, stride, factor, ridge })
    }

    /// The rate of each row when a pivot with this profile moves at rate 1.
    fn rates(&self, pivot: &[f64]) -> Vec<f64> {
        let mut solution: Vec<f64> = pivot.iter().map(|entry| -entry).collect();
        let width = self.factor.ncols();
        for j in 0..width {
            let column = &self.factor.col_as_slice(j)[j..];
            let value = solution[j] / column[0];
            solution[j..].iter_mut().zip(column).for_each(|(s, l)| *s -= value * l);
            solution[j] = value;
        }
        for j in (0..width).rev() {
            let column = &self.factor.col_as_slice(j)[j..];
            let known: f64 = solution[j..].iter().zip(column).skip(1).map(|(s, l)| s * l).sum();
            solution[j] = (solution[j] - known) / column[0];
        }
        let mut rates = vec![0.0; self.profiles.len() / self.stride];
        kernels::multiply_rows(&self.profiles, self.stride, &solution, &mut rates);
        rates
    }

    /// Takes a row out of `M` and returns it. The last row takes its place.
    fn remove(&mut self, row: usize) -> Vec<f64> {
        let profile = kernels::swap_remove_row(&mut self.profiles, self.stride, row);
        if !self.downdate(profile.clone()) {
            let profiles = dense::view(&self.profiles, self.stride, self.factor.ncols());
            self.factor = ridge_factor(profiles, self.ridge);
        }
        profile
    }

    /// Subtracts `z zᵀ` by hyperbolic rotations. False if rounding errors have spoilt the factor.
    fn downdate(&mut self, mut z: Vec<f64>) -> bool {
        for j in 0..self.factor.ncols() {
            let column = &mut self.factor.col_as_slice_mut(j)[j..];
            let squared = (column[0] - z[j]) * (column[0] + z[j]);
            // In exact arithmetic no pivot of M is below the ridge.
            if squared < 0.5 * self.ridge {
                return false;
            }
            let (cosine, sine) = (squared.sqrt() / column[0], z[j] / column[0]);
            let secant = cosine.recip();
            for (l, z) in column.iter_mut().zip(&mut z[j..]) {
                *l = (*l - sine * *z) * secant;
                *z = cosine * *z - sine * *l;
            }
        }
        true
    }
}

/// The factor of `AᵀA + ridge · I`, with a larger ridge if this one drowns in rounding errors.
fn ridge_factor(a: MatRef<'_, f64>, mut ridge: f64) -> Mat<f64> {
    loop {
        match dense::gram_factor(a, ridge) {
            Some(factor) => return factor,
            None => ridge *= 16.0,
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;

    /// At the least of `‖u‖² + ‖Σ uᵢ zᵢ‖²`, the gradient `uᵢ + ⟨zᵢ, Σ uₖ zₖ⟩` is zero.
    #[test]
    fn the_direction_solves_the_regression_after_every_removal() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        for (n, m) in [(300, 5), (20, 45)] {
            let mut constraints = Constraints::new(n);
            for _ in 0..m {
                constraints.push_sparse((0..n).map(|i| (i, rng.random::<f64>())), 0.1).unwrap();
            }
            let z = |i: usize, j| constraints.vector(j)[i].1 / (0.1 * constraints.norms()[j]);
            let mut others: Vec<usize> = (0..n).collect();
            let mut regression = Regression::new(&constraints, &others).unwrap();
            while !others.is_empty() {
                let row = rng.random_range(0..others.len());
                let (pivot, profile) = (others.swap_remove(row), regression.remove(row));
                let rates = regression.rates(&profile);
                let moved = |j| others.iter().zip(&rates).map(|(&i, u)| u * z(i, j)).sum::<f64>();
                let sum: Vec<f64> = (0..m).map(|j| z(pivot, j) + moved(j)).collect();
                for (&i, rate) in others.iter().zip(&rates) {
                    let gradient = rate + (0..m).map(|j| z(i, j) * sum[j]).sum::<f64>();
                    assert!(gradient.abs() < 1e-9, "{gradient} with {} left", others.len());
                }
            }
        }
    }
}
