//! The record of the audit: for each round and check, the test that came closest to failing.

use crate::engine::Failure;
use crate::engine::rounding::{Audit, Check};

#[derive(Default)]
pub(super) struct Ledger {
    audit: Audit,
    rounds: usize,
    /// Where the checks of the present round begin.
    first: usize,
    /// One line for each check that failed.
    breaches: Vec<String>,
}

impl Ledger {
    pub fn begin_round(&mut self) {
        self.rounds += 1;
        self.first = self.audit.checks.len();
    }

    /// Tests `value ≤ limit`, up to `noise`. A value that is not a number fails.
    pub fn check(&mut self, name: &str, value: f64, limit: f64, noise: f64) {
        let round = self.rounds;
        let holds = value <= limit + noise;
        if !holds && !self.breaches.iter().any(|breach| breach.starts_with(name)) {
            self.breaches.push(format!("{name}, in round {round}: {value} is above {limit}"));
        }

        // JSON has no infinity.
        let limit = limit.min(f64::MAX);
        let checks = &mut self.audit.checks;
        let Some(check) = checks[self.first..].iter_mut().find(|check| check.name == name) else {
            return checks.push(Check::new(round, name, value, limit));
        };
        check.tests += 1;
        let closeness = |value: f64, limit: f64| value / (limit + noise).max(f64::MIN_POSITIVE);
        if closeness(value, limit) > closeness(check.value, check.limit) {
            (check.value, check.limit) = (value, limit);
        }
    }

    /// Records a failure that has no two sides.
    pub fn fail(&mut self, what: &str) {
        self.breaches.push(format!("{what}, in round {}", self.rounds));
    }

    /// Takes over checks that have passed, and goes on in the last of their rounds.
    pub fn append(&mut self, audit: Audit) {
        self.rounds = audit.checks.last().map_or(self.rounds, |check| check.round);
        self.audit.checks.extend(audit.checks);
    }

    pub fn verdict(&self) -> Result<(), Failure> {
        if self.breaches.is_empty() {
            Ok(())
        } else {
            Err(Failure::Audit(self.breaches.join("; ")))
        }
    }

    pub fn into_audit(self) -> Result<Audit, Failure> {
        self.verdict().map(|()| self.audit)
    }
}
