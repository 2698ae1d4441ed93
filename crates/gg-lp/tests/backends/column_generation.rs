//! `gg_lp::solve` on each backend, and on backends that fail.

use gg_lp::backend::{self, Backend};
use gg_lp::{BackendChoice, BackendKind, Instance, Options, Solution, Status, Stock, Stop};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::lp::is_close;

fn solve(instance: &Instance, backend: BackendChoice) -> Solution {
    let mut options = Options::default();
    options.backend = backend;
    gg_lp::solve(instance, &options, &Stop::never()).unwrap()
}

/// A solution that covers the demand at the cost that its certificate proves is optimal.
#[track_caller]
fn assert_optimal(instance: &Instance, solution: &Solution) {
    let context = format!("{} on {instance:?}", solution.backend);
    assert_eq!(solution.status, Status::Optimal, "{context}");
    let bound = solution.certificate.value(instance);
    assert!(is_close(solution.value, bound), "{} and {bound}: {context}", solution.value);

    let limited = instance.stocks().iter().filter(|stock| stock.quantity.is_some()).count();
    assert!(solution.patterns.len() <= instance.items().len() + limited, "{context}");
    let (mut spare_slots, slack) = (0.0, 1e-5 + 1e-13 * instance.pieces() as f64);
    for (position, item) in instance.items().iter().enumerate() {
        let slots = solution.patterns.iter().map(|(p, bins)| p.count(position) as f64 * bins);
        spare_slots += slots.sum::<f64>() - item.demand as f64;
        assert!(spare_slots >= -slack, "item {position} lacks {spare_slots}: {context}");
    }
}

fn random_instance(seed: u64) -> Instance {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let max_demand = [1, 20, 1_000_000_000_000][rng.random_range(0..3)];
    let items: Vec<(u64, u64)> = (0..rng.random_range(1..30))
        .map(|_| (rng.random_range(50..700), rng.random_range(1..=max_demand)))
        .collect();
    let mut stocks = vec![Stock::new(1000, 10, None)];
    if rng.random_bool(0.3) {
        stocks.push(Stock::new(800, 7, Some(rng.random_range(1..=max_demand))));
    }
    Instance::with_stocks(stocks, items, None).unwrap()
}

#[test]
fn all_backends_reach_the_same_optimum() {
    for instance in (0..40).map(random_instance) {
        let reference = solve(&instance, BackendChoice::default()).value;
        for kind in BackendKind::available() {
            let solution = solve(&instance, kind.into());
            assert_optimal(&instance, &solution);
            assert!(is_close(solution.value, reference), "{kind} on {instance:?}");
            assert_eq!((solution.backend, solution.failed_backends), (kind.name(), vec![]));
        }
    }
}

/// The default backend, until it has used up its good solves.
struct Flaky {
    inner: Box<dyn Backend>,
    good_solves: u32,
}

impl Backend for Flaky {
    fn name(&self) -> &'static str {
        "flaky"
    }

    fn reset(&mut self, rhs: &[f64]) {
        self.inner.reset(rhs);
    }

    fn add_column(&mut self, cost: f64, entries: &[(u32, f64)]) {
        self.inner.add_column(cost, entries);
    }

    fn retain_columns(&mut self, keep: &[bool]) {
        self.inner.retain_columns(keep);
    }

    fn solve(&mut self, stop: &Stop) -> backend::Status {
        let Some(left) = self.good_solves.checked_sub(1) else { return backend::Status::Failed };
        self.good_solves = left;
        self.inner.solve(stop)
    }

    fn duals(&self) -> &[f64] {
        self.inner.duals()
    }

    fn primal(&mut self) -> Option<Vec<f64>> {
        self.inner.primal()
    }
}

#[test]
fn another_backend_takes_over_from_one_that_fails() {
    let instance = Instance::new(1000, (0..40).map(|step| (150 + 9 * step, 1 + step % 3))).unwrap();
    let flaky = |good_solves| {
        BackendChoice::custom(move || {
            Box::new(Flaky { inner: BackendKind::default().create().unwrap(), good_solves })
        })
    };
    for good_solves in [0, 2] {
        let solution = solve(&instance, flaky(good_solves));
        assert_optimal(&instance, &solution);
        assert_eq!(solution.failed_backends, ["flaky"]);
        assert_eq!(solution.backend, BackendKind::default().name());
    }
    let sound = solve(&instance, flaky(u32::MAX));
    assert_eq!((sound.backend, sound.failed_backends), ("flaky", vec![]));
}
