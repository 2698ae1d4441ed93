//! The two walks against each other, and how time and memory grow with the dimension.

use std::time::Duration;

use criterion::{BenchmarkId, Criterion, SamplingMode, criterion_group, criterion_main};
use discrepancy::{Constraints, Options, Walk, gram_schmidt_walk, partial_colouring};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// `m` vectors of uniform entries in (−1, 1).
fn dense(n: usize, m: usize, lambda: f64) -> Constraints {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut constraints = Constraints::new(n);
    for _ in 0..m {
        constraints.push_sparse((0..n).map(|i| (i, rng.random_range(-1.0..1.0))), lambda).unwrap();
    }
    constraints
}

/// `0.8 n` equalities, with each coordinate in three of them.
fn sparse(n: usize) -> Constraints {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut vectors = vec![Vec::new(); n * 4 / 5];
    for i in (0..3 * n).map(|k| k / 3) {
        vectors[rng.random_range(0..n * 4 / 5)].push((i, 1.0));
    }
    let mut constraints = Constraints::new(n);
    vectors.into_iter().for_each(|vector| constraints.push_sparse(vector, 0.0).unwrap());
    constraints
}

/// Times `run` from the centre of the cube. The input is built only if the benchmark is selected.
fn time<T>(
    criterion: &mut Criterion,
    (group, name, n): (&str, &str, usize),
    input: impl Fn() -> Constraints,
    run: impl Fn(&Constraints, &[f64], &mut ChaCha8Rng) -> T,
) {
    let input = std::cell::LazyCell::new(input);
    let (start, mut rng) = (vec![0.5; n], ChaCha8Rng::seed_from_u64(2));
    let mut group = criterion.benchmark_group(group);
    group.sampling_mode(SamplingMode::Flat).bench_function(BenchmarkId::new(name, n), |bencher| {
        let constraints = &*input;
        bencher.iter(|| run(constraints, &start, &mut rng));
    });
    group.finish();
}

fn colour(options: Options<'_>) -> impl Fn(&Constraints, &[f64], &mut ChaCha8Rng) -> usize {
    move |constraints, start, rng| {
        partial_colouring(constraints, start, &options, rng).unwrap().frozen.len()
    }
}

/// Both walks do the theorem's job: freeze half, under constraints that meet its condition.
fn fast_against_textbook(criterion: &mut Criterion) {
    for (name, walk) in [("boundary_jump", Walk::BoundaryJump), ("small_steps", Walk::SmallSteps)] {
        let options = Options::default().walk(walk).stop_at_half(true);
        time(criterion, ("32_equalities", name, 512), || dense(512, 32, 0.0), colour(options));
        time(criterion, ("512_slabs", name, 512), || dense(512, 512, 6.7), colour(options));
    }
}

fn growth(criterion: &mut Criterion) {
    let options = Options::default();
    for n in [10_000, 100_000] {
        time(criterion, ("50_equalities", "dense", n), || dense(n, 50, 0.0), colour(options));
    }
    for n in [10, 100, 1000, 5000] {
        time(criterion, ("many_equalities", "sparse", n), || sparse(n), colour(options));
    }
    let walk = |constraints: &Constraints, start: &[f64], rng: &mut ChaCha8Rng| {
        gram_schmidt_walk(constraints, start, &options, rng).unwrap()
    };
    for n in [1000, 10_000] {
        time(criterion, ("50_covariates", "gram_schmidt", n), || dense(n, 50, 0.1), walk);
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1));
    targets = fast_against_textbook, growth
}
criterion_main!(benches);
