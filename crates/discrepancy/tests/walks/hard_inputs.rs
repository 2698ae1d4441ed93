//! Degenerate, badly scaled and large inputs.

use std::sync::atomic::{AtomicUsize, Ordering};

use discrepancy::{Constraints, Options, Status, Walk};
use discrepancy::{gram_schmidt_walk, partial_colouring, round};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use crate::common::{Problem, as_point, seeded, uniform};

/// A failed first attempt must not hide behind a retry.
fn once() -> Options<'static> {
    Options::default().attempts(1)
}

#[test]
fn zero_repeated_and_dependent_vectors_of_any_scale_cost_only_their_rank() {
    let mut rng = seeded(1);
    for n in [20, 70, 300] {
        let mut problem = Problem::random(n, &[0.0; 6], &mut rng);
        for k in 0..60 {
            let scale = 10f64.powi([-200, -8, -3, 0, 3, 8, 200][k % 7]);
            let (a, b) = (&problem.rows[k % 6].0, &problem.rows[k / 10].0);
            let sum = a.iter().zip(b).map(|(a, b)| scale * (a + 0.3 * b)).collect();
            problem.rows.push((sum, 0.0));
        }
        problem.rows.extend([(vec![0.0; n], 0.0), (vec![0.0; n], 1.0), problem.rows[0].clone()]);
        problem.rows.reverse();
        for options in [once(), once().walk(Walk::SmallSteps).step(0.1)] {
            let result = problem.colour(&options, &mut rng);
            assert_eq!((result.frozen.len(), result.status), (n - 6, Status::NoFreedom));
        }
    }
}

/// Sparse or dense rows with mixed scales and near repeats, from a start partly on the boundary.
fn awkward(rng: &mut ChaCha8Rng) -> Problem {
    let n = if rng.random_bool(0.7) { rng.random_range(0..20) } else { rng.random_range(20..130) };
    let corners = [0.0, 1.0, 0.5, 0.5, 1e-15, 1.0 - 1e-11, 0.25];
    let mut coordinate = |_| corners.get(rng.random_range(0..14)).copied().unwrap_or(rng.random());
    let mut problem = Problem { start: (0..n).map(&mut coordinate).collect(), rows: Vec::new() };
    let density = [0.03, 0.2, 1.0][rng.random_range(0..3)];
    let spread = [0, 1, 8][rng.random_range(0..3)];
    let lambdas = [0.0, 0.0, 0.0, 1e-13, 1e-9, 0.05, 0.5, 3.0];
    let kinds = rng.random_range(1..=lambdas.len());
    for _ in 0..rng.random_range(0..=n * 3 / 2) {
        let vector = match problem.rows.last() {
            Some((last, _)) if rng.random_bool(0.2) => {
                let noise = 10f64.powi(rng.random_range(-16..-3));
                last.iter().map(|v| v * (1.0 + noise * rng.random::<f64>())).collect()
            }
            _ => {
                let size = |rng: &mut ChaCha8Rng| 10f64.powi(rng.random_range(-spread..=spread));
                (0..n).map(|_| f64::from(rng.random_bool(density)) * size(rng)).collect()
            }
        };
        problem.rows.push((vector, lambdas[rng.random_range(0..kinds)]));
    }
    problem
}

#[test]
fn awkward_problems_end_at_a_vertex_within_every_constraint() {
    for seed in 0..400 {
        let mut rng = seeded(seed);
        let problem = awkward(&mut rng);
        let result = problem.colour(&once(), &mut rng);
        let constraints = problem.constraints();
        let is_tight = |(slack, norm): &(&f64, &f64)| **slack <= 1e-10 * *norm;
        let tight = result.slacks.iter().zip(constraints.norms()).filter(is_tight).count();
        assert!(result.frozen.len() + tight >= problem.start.len(), "seed {seed}");

        for method in [round, gram_schmidt_walk] {
            let full = method(&constraints, &problem.start, &once(), &mut rng).unwrap();
            assert!(!full.stopped, "seed {seed}");
            let point = as_point(&full.ones);
            assert!(point.iter().zip(&problem.start).all(|(x, start)| (x - start).abs() < 1.0));
        }
    }
}

#[test]
fn beyond_the_condition_it_goes_as_far_as_it_can_and_says_so() {
    let mut rng = seeded(2);
    let result = Problem::random(40, &[0.0; 30], &mut rng).colour(&Options::default(), &mut rng);
    assert!(!result.condition_held && !result.half_frozen());
    assert_eq!((result.frozen.len(), result.entropy_sum, result.attempts), (10, 30.0, 1));

    let pinned = Problem::random(40, &[0.0; 90], &mut rng);
    assert_eq!(pinned.colour(&once(), &mut rng).point, pinned.start);

    let slabs = Problem::random(40, &[4.0; 400], &mut rng).colour(&once(), &mut rng);
    assert!(!slabs.condition_held && slabs.half_frozen());
    assert!((slabs.entropy_sum - 400.0 / std::f64::consts::E).abs() < 1e-9);
}

#[test]
fn many_sparse_equalities_leave_no_freedom_unused() {
    let mut rng = seeded(3);
    let (n, m) = (1200, 900);
    let mut problem = Problem::random(n, &[0.0, 0.02], &mut rng);
    let mut rows = vec![(vec![0.0; n], 0.0); m];
    for i in 0..3 * n {
        rows[rng.random_range(0..m)].0[i / 3] += 1.0;
    }
    rows.extend_from_within(..100);
    problem.rows.extend(rows);
    let first = problem.colour(&once(), &mut rng);
    assert!(first.frozen.len() >= n - m - 2);

    problem.start = first.point;
    problem.rows[1].1 = 0.0;
    assert_eq!(problem.colour(&once(), &mut rng).frozen, first.frozen);
}

#[test]
fn equalities_hold_over_twenty_thousand_coordinates() {
    let mut rng = seeded(4);
    let result = Problem::random(20_000, &[0.0; 5], &mut rng).colour(&once(), &mut rng);
    assert_eq!(result.frozen.len(), 20_000 - 5);
}

#[test]
fn thousands_of_small_blocks_need_no_large_matrix() {
    let mut rng = seeded(5);
    let (blocks, n) = (10_000, 30_000);
    let mut constraints = Constraints::new(n);
    for block in 0..blocks {
        constraints.push_sparse((0..3).map(|k| (block + k * blocks, 1.0)), 0.0).unwrap();
    }
    let start = uniform(n, 0.0, 1.0, &mut rng);
    let result = partial_colouring(&constraints, &start, &once(), &mut rng).unwrap();
    assert_eq!(result.frozen.len(), n - blocks);
}

#[test]
fn a_stop_at_any_moment_leaves_a_valid_result() {
    let mut rng = seeded(6);
    let problem = Problem::random(150, &[0.0, 0.0, 0.1, 0.2], &mut rng);
    for budget in [0, 1, 2, 30, 100] {
        let calls = AtomicUsize::new(0);
        let stop = || calls.fetch_add(1, Ordering::Relaxed) >= budget;
        let options = Options::default().stop_when(&stop);
        let result = problem.colour(&options, &mut rng);
        assert_eq!((result.status, result.attempts), (Status::Stopped, 1));
        assert!(result.frozen.len() <= budget);
        for method in [round, gram_schmidt_walk] {
            calls.store(0, Ordering::Relaxed);
            let full = method(&problem.constraints(), &problem.start, &options, &mut rng).unwrap();
            assert!(full.stopped && calls.load(Ordering::Relaxed) <= budget + 2);
        }
    }
}
