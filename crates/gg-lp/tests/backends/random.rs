//! Random LPs shaped like master problems, each answer proved by duality.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::thread;
use std::time::Instant;

use gg_lp::Stop;
use gg_lp::backend::{Backend, Status};
use rand::seq::IteratorRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::backends;
use crate::lp::{Column, Lp};

/// The last row limits a stock. Each other row has a dear column of its own, which keeps the LP
/// feasible, and every third a free one by which it uses the slots of the row before.
fn master(rng: &mut ChaCha8Rng, items: u32, patterns: u32, max_digits: u32) -> Lp {
    let demand = |rng: &mut ChaCha8Rng| {
        let digits = rng.random_range(0..=max_digits);
        rng.random_range(1..=10u64.pow(digits)) as f64
    };
    let mut rhs: Vec<f64> = (0..items).map(|_| demand(rng)).collect();
    rhs.push(-demand(rng));
    let singles = (0..items).map(|row| (2.0, vec![(row, 1.0)]));
    let exchanges = (1..items).step_by(3).map(|row| (0.0, vec![(row - 1, -1.0), (row, 1.0)]));
    let patterns = (0..patterns).map(|_| pattern(rng, items));
    Lp { rhs, columns: singles.chain(exchanges).chain(patterns).collect() }
}

/// Small whole entries and two costs make the LP as degenerate as a real master.
fn pattern(rng: &mut ChaCha8Rng, items: u32) -> Column {
    let length = rng.random_range(1..=4);
    let mut rows = (0..items).sample(rng, length);
    rows.sort_unstable();
    let mut entries: Vec<_> =
        rows.into_iter().map(|row| (row, f64::from(rng.random_range(1..=2)))).collect();
    if rng.random_bool(0.2) {
        entries.push((items, -1.0));
        return (0.75, entries);
    }
    (1.0, entries)
}

/// One backend is reused throughout, so this tests `reset` too.
fn solve_many(backend: &mut dyn Backend, seeds: std::ops::Range<u64>, max_digits: u32) {
    for seed in seeds {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let (items, patterns) = (rng.random_range(1..25), rng.random_range(0..80));
        let lp = master(&mut rng, items, patterns, max_digits);
        lp.load(backend);
        lp.solve(backend);
    }
}

#[test]
fn small_demands() {
    backends().for_each(|mut backend| solve_many(&mut *backend, 0..150, 1));
}

#[test]
fn demands_from_one_to_a_trillion() {
    backends().for_each(|mut backend| solve_many(&mut *backend, 0..150, 12));
}

#[test]
fn hundreds_of_rows() {
    let lp = master(&mut ChaCha8Rng::seed_from_u64(0), 300, 1200, 1);
    for mut backend in backends() {
        lp.load(&mut *backend);
        lp.solve(&mut *backend);
    }
}

/// The LP is large because a backend may take a few steps between two looks at its `Stop`.
#[test]
fn a_flag_or_a_deadline_stops_a_solve_and_the_next_goes_on() {
    let flag = Stop::never().or_when(Arc::new(AtomicBool::new(true)));
    for stop in [flag, Stop::never().or_at(Instant::now())] {
        for mut backend in backends() {
            let mut rng = ChaCha8Rng::seed_from_u64(3);
            let mut lp = master(&mut rng, 150, 50, 1);
            lp.load(&mut *backend);
            for _ in 0..2 {
                (0..300).for_each(|_| lp.add(&mut *backend, pattern(&mut rng, 150)));
                assert_eq!(backend.solve(&stop), Status::Stopped, "{}", backend.name());
                if let Some(primal) = backend.primal() {
                    assert_eq!(lp.check_basic(&primal), Ok(()), "{}", backend.name());
                }
                lp.solve(&mut *backend);
            }
        }
    }
}

#[test]
fn columns_come_and_go() {
    for mut backend in backends() {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        let mut lp = master(&mut rng, 30, 0, 2);
        lp.load(&mut *backend);
        let (mut last, mut removed) = (lp.solve(&mut *backend), 0);
        for _ in 0..25 {
            let keep: Vec<bool> = (lp.reduced_costs(backend.duals()))
                .map(|cost| cost < 0.01 || rng.random_bool(0.5))
                .collect();
            backend.retain_columns(&keep);
            removed += keep.iter().filter(|&&kept| !kept).count();
            let mut keep = keep.into_iter();
            lp.columns.retain(|_| keep.next().unwrap());

            (0..8).for_each(|_| lp.add(&mut *backend, pattern(&mut rng, 30)));
            let value = lp.solve(&mut *backend);
            assert!(value <= last * (1.0 + 1e-6), "{}: {last} rose to {value}", backend.name());
            last = value;
        }
        assert!(removed > 50);
    }
}

#[test]
fn a_basis_carries_over_to_changed_demands() {
    for mut backend in backends() {
        let mut rng = ChaCha8Rng::seed_from_u64(2);
        let mut lp = master(&mut rng, 30, 100, 1);
        let mut basis = None;
        for _ in 0..40 {
            lp.rhs[rng.random_range(0..30)] = f64::from(rng.random_range(0..10));
            lp.load(&mut *backend);
            if let Some(basis) = &basis {
                backend.suggest_basis(basis);
            }
            lp.solve(&mut *backend);
            basis = backend.basis();
        }
    }
}

#[test]
fn solvers_move_between_threads_and_run_side_by_side() {
    thread::scope(|scope| {
        for (start, mut backend) in (0..).step_by(20).zip(backends().chain(backends())) {
            solve_many(&mut *backend, 0..1, 1);
            scope.spawn(move || solve_many(&mut *backend, start..start + 20, 1));
        }
    });
}
