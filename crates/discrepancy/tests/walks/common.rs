//! Problems in plain dense form, and a check that shares nothing with the crate.

use discrepancy::{Constraints, Options, PartialColouring, partial_colouring};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub fn seeded(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

pub fn uniform(n: usize, low: f64, high: f64, rng: &mut ChaCha8Rng) -> Vec<f64> {
    (0..n).map(|_| rng.random_range(low..high)).collect()
}

pub fn as_point(ones: &[bool]) -> Vec<f64> {
    ones.iter().map(|&one| f64::from(one)).collect()
}

pub fn norm(vector: &[f64]) -> f64 {
    vector.iter().fold(0.0, |norm, &entry| entry.hypot(norm))
}

pub struct Problem {
    pub start: Vec<f64>,
    /// Each vector with its lambda.
    pub rows: Vec<(Vec<f64>, f64)>,
}

impl Problem {
    /// A random start, and a random dense vector for each lambda.
    pub fn random(n: usize, lambdas: &[f64], rng: &mut ChaCha8Rng) -> Self {
        let rows = lambdas.iter().map(|&lambda| (uniform(n, -1.0, 1.0, rng), lambda)).collect();
        Self { start: uniform(n, 0.0, 1.0, rng), rows }
    }

    pub fn constraints(&self) -> Constraints {
        let mut constraints = Constraints::new(self.start.len());
        for (vector, lambda) in &self.rows {
            constraints.push_dense(vector, *lambda).unwrap();
        }
        constraints
    }

    pub fn deviation(&self, vector: &[f64], point: &[f64]) -> f64 {
        vector.iter().zip(point).zip(&self.start).map(|((v, x), start)| v * (x - start)).sum()
    }

    /// A partial colouring, with everything that it reports checked.
    pub fn colour(&self, options: &Options<'_>, rng: &mut ChaCha8Rng) -> PartialColouring {
        let result = partial_colouring(&self.constraints(), &self.start, options, rng).unwrap();
        let is_whole = |x: f64| x == 0.0 || x == 1.0;
        for (i, (&x, &start)) in result.point.iter().zip(&self.start).enumerate() {
            assert!((0.0..=1.0).contains(&x));
            assert!(x == start || !is_whole(start), "coordinate {i} left the boundary");
            assert_eq!(is_whole(x), result.frozen.binary_search(&i).is_ok());
        }
        assert_eq!(result.slacks.len(), self.rows.len());
        for ((vector, lambda), reported) in self.rows.iter().zip(&result.slacks) {
            let slack = lambda * norm(vector) - self.deviation(vector, &result.point).abs();
            assert!(slack >= -1e-10 * norm(vector), "slack {slack} at lambda {lambda}");
            assert!((slack - reported).abs() <= 1e-12 * norm(vector));
        }
        result
    }
}
