//! The basis against plain Gram-Schmidt, after elimination and after many updates.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::constraints::norm;

type Sparse = Vec<(usize, f64)>;

fn unit(mut vector: Sparse) -> Sparse {
    vector.sort_by_key(|&(i, _)| i);
    vector.dedup_by_key(|&mut (i, _)| i);
    let length = norm(&vector);
    vector.into_iter().map(|(i, value)| (i, value / length)).collect()
}

fn random_sparse(count: usize, n: usize, rng: &mut ChaCha8Rng) -> Vec<Sparse> {
    let mut entry = || (rng.random_range(0..n), f64::from(rng.random_range(1..4)));
    (0..count).map(|_| unit((0..4).map(|_| entry()).collect())).collect()
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn row(subspace: &Subspace, i: usize) -> &[f64] {
    &subspace.rows[i * subspace.stride..][..subspace.dimension]
}

/// An orthonormal basis of the vectors' span, by Gram-Schmidt done twice.
fn span(vectors: &[Sparse], n: usize) -> Vec<Vec<f64>> {
    let mut basis: Vec<Vec<f64>> = Vec::new();
    for vector in vectors {
        let mut rest = vec![0.0; n];
        vector.iter().for_each(|&(i, value)| rest[i] = value);
        for known in basis.iter().chain(&basis) {
            let along = dot(known, &rest);
            rest.iter_mut().zip(known).for_each(|(r, k)| *r -= along * k);
        }
        let length = dot(&rest, &rest).sqrt();
        if length > 1e-9 {
            basis.push(rest.iter().map(|r| r / length).collect());
        }
    }
    basis
}

/// The projections on the subspace and on the span must add up to the identity.
fn assert_is_complement(vectors: &[Sparse], n: usize) {
    let subspace =
        Subspace::orthogonal_to(vectors, n, Reach::Whole, &Options::default()).unwrap().unwrap();
    let span = span(vectors, n);
    assert_eq!(subspace.dimension(), n - span.len());
    for (i, k) in (0..n).flat_map(|i| (0..=i).map(move |k| (i, k))) {
        let on_span: f64 = span.iter().map(|q| q[i] * q[k]).sum();
        let total = on_span + dot(row(&subspace, i), row(&subspace, k));
        assert!((total - f64::from(i == k)).abs() < 1e-6, "entry {i}, {k} is {total}");
    }
}

#[test]
fn elimination_and_reflections_find_the_orthogonal_complement() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for (n, count) in [(200, 60), (9, 4), (60, 48), (120, 96), (120, 200)] {
        let mut vectors = random_sparse(count, n, &mut rng);
        vectors.extend_from_within(..count / 4);
        vectors.push(unit((0..n).map(|i| (i, 1.0)).collect()));
        let echelon = Echelon::of(&vectors, n, &Options::default()).unwrap();
        assert_eq!(
            Subspace::null_space(&echelon, &vectors, Reach::Whole).unwrap().is_some(),
            n > 9
        );
        assert_is_complement(&vectors, n);
    }
}

#[test]
fn a_chain_of_doublings_does_not_overwhelm_elimination() {
    let chain: Vec<_> = (0..99).map(|i| unit(vec![(i, 1.0), (i + 1, -2.0)])).collect();
    let echelon = Echelon::of(&chain, 100, &Options::default()).unwrap();
    assert!(Subspace::null_space(&echelon, &chain, Reach::Whole).unwrap().is_some());
    assert_is_complement(&chain, 100);
}

#[test]
fn blocks_of_dense_and_dependent_vectors_are_excluded() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    let dense = |_| unit((0..150).map(|i| (i, rng.random::<f64>())).collect());
    let mut vectors: Vec<_> = (0..40).map(dense).collect();
    vectors.extend_from_within(..30);
    vectors.extend(random_sparse(20, 150, &mut rng));
    assert_is_complement(&vectors, 150);
}

#[test]
fn the_basis_stays_orthonormal_over_two_thousand_updates() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let mut subspace =
        Subspace::orthogonal_to(&[], 2010, Reach::Whole, &Options::default()).unwrap().unwrap();
    let dense = |_| unit((0..2010).map(|i| (i, rng.random::<f64>() - 0.5)).collect());
    let vectors: Vec<_> = (0..3).map(dense).collect();
    for vector in &vectors {
        subspace.project(vector);
        subspace.drop_normal(None);
    }
    for last in (10..2010).rev() {
        subspace.hold(last, &mut rng);
    }
    assert_eq!(subspace.dimension(), 7);
    for (a, b) in (0..7).flat_map(|a| (0..7).map(move |b| (a, b))) {
        let product: f64 = (0..10).map(|i| row(&subspace, i)[a] * row(&subspace, i)[b]).sum();
        assert!((product - f64::from(a == b)).abs() < 1e-12);
    }
    for vector in &vectors {
        subspace.project(&vector[..10]);
        assert!(subspace.normal_length() < 1e-13);
    }
}
