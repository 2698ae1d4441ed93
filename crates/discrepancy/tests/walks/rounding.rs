//! What full rounding and colouring reach.

use discrepancy::{Constraints, Options, colour_sets, round};
use rand::RngExt;

use crate::common::{Problem, as_point, norm, seeded};

fn imbalances(sets: &[Vec<usize>], signs: &[i8]) -> Vec<i64> {
    sets.iter().map(|set| set.iter().map(|&i| i64::from(signs[i])).sum()).collect()
}

fn discrepancy(sets: &[Vec<usize>], signs: &[i8]) -> u64 {
    imbalances(sets, signs).into_iter().map(i64::unsigned_abs).max().unwrap_or(0)
}

fn colour(n: usize, sets: &[Vec<usize>], seed: u64) -> u64 {
    let colouring = colour_sets(n, sets, &Options::default(), &mut seeded(seed)).unwrap();
    assert!(colouring.signs.len() == n && colouring.signs.iter().all(|sign| sign.abs() == 1));
    assert_eq!(colouring.imbalances, imbalances(sets, &colouring.signs));
    assert_eq!(colouring.discrepancy, discrepancy(sets, &colouring.signs));
    colouring.discrepancy
}

#[test]
fn random_systems_get_half_the_discrepancy_of_coin_tosses() {
    let mut rng = seeded(100);
    let (n, mut walk, mut coins) = (128, 0, 0);
    for seed in 0..12 {
        let sets: Vec<Vec<usize>> =
            (0..n).map(|_| (0..n).filter(|_| rng.random()).collect()).collect();
        walk += 20 * colour(n, &sets, seed);
        for _ in 0..20 {
            let signs: Vec<i8> = (0..n).map(|_| if rng.random() { 1 } else { -1 }).collect();
            coins += discrepancy(&sets, &signs);
        }
    }
    assert!(2 * walk <= coins, "{walk} against {coins}");
}

#[test]
fn hadamard_systems_stay_under_twice_the_root() {
    for n in [16_usize, 64, 128] {
        let row = |r: usize| (0..n).filter(|i| (r & i).count_ones().is_multiple_of(2)).collect();
        assert!(colour(n, &(0..n).map(row).collect::<Vec<_>>(), 1).pow(2) < 4 * n as u64);
    }
}

#[test]
fn odd_set_systems_are_coloured() {
    assert_eq!(colour(0, &[], 1), 0);
    assert_eq!(colour(5, &[vec![]], 1), 0);
    assert_eq!(colour(3, &[vec![1, 1]], 1), 2);
    assert_eq!(colour(3, &[vec![0, 1], vec![1, 2], vec![0, 2]], 1), 2);
}

#[test]
fn equalities_lose_no_more_than_their_rank_in_entries() {
    let mut rng = seeded(2);
    let problem = Problem::random(2000, &[0.0; 4], &mut rng);
    let result = round(&problem.constraints(), &problem.start, &Options::default(), &mut rng);
    let result = result.unwrap();
    for (j, (vector, _)) in problem.rows.iter().enumerate() {
        let deviation = problem.deviation(vector, &as_point(&result.ones));
        // Equality j is dropped with j + 1 coordinates left, and entries are below 1.
        assert!(deviation.abs() < (j + 1) as f64);
        assert!((deviation - result.deviations[j]).abs() < 1e-9);
    }
    assert_eq!(result.discrepancy, result.deviations.iter().map(|d| d.abs()).fold(0.0, f64::max));
}

#[test]
fn limits_that_the_walk_never_needs_to_raise_are_kept() {
    let mut rng = seeded(3);
    let mut problem = Problem::random(400, &[], &mut rng);
    // Whole limits on disjoint sets with whole sums make every vertex a corner.
    problem.start = vec![0.5; 400];
    for set in 0..4 {
        problem.rows.push(((0..400).map(|i| f64::from(i / 100 == set)).collect(), 0.1));
    }
    let result = round(&problem.constraints(), &problem.start, &Options::default(), &mut rng);
    assert!(result.unwrap().discrepancy <= 0.1 * norm(&problem.rows[0].0));
}

#[test]
fn a_doubly_stochastic_matrix_rounds_to_a_permutation() {
    let size = 15;
    let mut constraints = Constraints::new(size * size);
    constraints.push_sparse((0..size * size).map(|i| (i, (i * i % 17) as f64)), 0.01).unwrap();
    for a in 0..size {
        constraints.push_sparse((0..size).map(|b| (a * size + b, 1.0)), 0.0).unwrap();
        constraints.push_sparse((0..size).map(|b| (b * size + a, 1.0)), 0.0).unwrap();
    }
    let start = vec![1.0 / size as f64; size * size];
    for seed in 0..10 {
        let result = round(&constraints, &start, &Options::default(), &mut seeded(seed)).unwrap();
        assert!(result.deviations[1..].iter().all(|deviation| deviation.abs() < 1e-9));
    }
}
