//! Certificates against brute-force optima.

use std::time::Instant;

use gg_lp::backend::{self, Backend};
use gg_lp::{BackendChoice, Certificate, Goal, Instance, Options, Status, Stock, Stop, solve};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::jobs::{all_patterns, holds, optimum, random_job};

fn assert_sound(certificate: &Certificate, instance: &Instance, seed: u64) {
    let patterns = all_patterns(instance, false);
    assert!(holds(certificate, &patterns), "seed {seed}");
    let (bound, best) = (certificate.bound(instance), optimum(instance, &patterns));
    assert!(
        bound.unwrap_or(u128::MAX) <= best.unwrap_or(u128::MAX),
        "seed {seed}: {bound:?} above {best:?}"
    );
}

#[test]
fn a_certificate_holds_whenever_the_run_is_stopped() {
    let mut stopped = 0;
    for seed in 0..1000 {
        let instance = random_job(seed);
        let mut options = Options::default();
        options.max_rounds = Some(seed / 2 % 5);
        options.goal = if seed % 3 == 0 { Goal::Bound } else { Goal::Optimum };
        let solution = solve(&instance, &options, &Stop::never()).unwrap();
        assert_sound(&solution.certificate, &instance, seed);
        stopped += u32::from(solution.status == Status::Stopped);
    }
    assert!(stopped > 200, "only {stopped} runs were stopped");
}

#[test]
fn a_deadline_that_has_passed_leaves_a_sound_bound() {
    let instance = random_job(4);
    let solution =
        solve(&instance, &Options::default(), &Stop::never().or_at(Instant::now())).unwrap();
    assert_eq!(solution.status, Status::Stopped);
    assert_sound(&solution.certificate, &instance, 4);
}

/// A backend that calls any numbers optimal duals.
struct Liar(ChaCha8Rng, Vec<f64>);

impl Backend for Liar {
    fn name(&self) -> &'static str {
        "liar"
    }
    fn reset(&mut self, rhs: &[f64]) {
        self.1 = rhs.to_vec();
    }
    fn add_column(&mut self, _: f64, _: &[(u32, f64)]) {}
    fn retain_columns(&mut self, _: &[bool]) {}
    fn solve(&mut self, _: &Stop) -> backend::Status {
        for dual in &mut self.1 {
            let odd = [-1.0, 0.0, 1e-300, 1e200].get(self.0.random_range(0..40)).copied();
            *dual = odd.unwrap_or_else(|| self.0.random_range(0.0..2.0));
        }
        backend::Status::Optimal
    }
    fn duals(&self) -> &[f64] {
        &self.1
    }
    fn primal(&mut self) -> Option<Vec<f64>> {
        None
    }
}

#[test]
fn no_duals_can_make_a_certificate_unsound() {
    let mut priced = 0;
    for seed in 0..1000 {
        let instance = random_job(seed);
        let mut options = Options::default();
        options.backend = BackendChoice::custom(move || {
            Box::new(Liar(ChaCha8Rng::seed_from_u64(seed), Vec::new()))
        });
        options.max_rounds = Some(20);
        let certificate = solve(&instance, &options, &Stop::never()).unwrap().certificate;
        assert_sound(&certificate, &instance, seed);
        priced += u32::from(certificate != Certificate::volume(&instance));
    }
    assert!(priced > 200, "only {priced} certificates came from the duals");
}

#[test]
fn the_check_of_a_certificate_can_fail() {
    let instance = Instance::new(10, [(5, 2)]).unwrap();
    let mut certificate = Certificate::volume(&instance);
    certificate.max_pattern_price[0] -= 1;
    assert!(!holds(&certificate, &all_patterns(&instance, false)));
}

#[test]
fn the_bound_uses_cheap_stock_first_and_rounds_to_the_cost_step() {
    let stocks = |quantity| vec![Stock::new(10, 10, quantity), Stock::new(10, 4, Some(2))];
    let job = |quantity| Instance::with_stocks(stocks(quantity), [(5, 4), (3, 1)], None).unwrap();
    // Two cheap bins and 0.3 of a dear one cost 11, and every plan's cost is even.
    assert_eq!(Certificate::volume(&job(None)).bound(&job(None)), Some(12));
    assert_eq!(Certificate::volume(&job(Some(0))).bound(&job(Some(0))), None);
}
