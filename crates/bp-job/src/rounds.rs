//! What the rounding reports: a record of each round, and the audit's table.

use std::fmt;

use serde::{Deserialize, Serialize};

/// One round of Theorem 8. Sizes are in bins of the largest stock.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Round {
    /// The fractional patterns at the start of the round.
    pub fractional_before: usize,
    /// The fractional patterns at its end.
    pub fractional_after: usize,
    /// The total size of what has no slot at its end.
    pub deficiency: f64,
    /// The slots that gluing made.
    pub glued: u64,
    /// The incidences that only the shadow matrix holds.
    pub shadows: u64,
    /// The highest level of any interval.
    pub levels: u32,
    /// The most intervals that one walk had.
    pub intervals: usize,
    /// The largest entropy sum of a walk, as a share of its fractional patterns.
    pub entropy: f64,
    /// The number of walks.
    pub walks: u32,
}

/// Each check of a rounding against its lemma. All of them passed. It displays as a table.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Audit {
    /// The checks by round.
    pub checks: Vec<Check>,
}

/// An inequality `value ≤ limit`. Of its tests in one round, this is the closest to failing.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Check {
    /// The round, counted from 1. Round 0 buys the whole part of the LP solution.
    pub round: usize,
    /// What was checked.
    pub name: String,
    /// How often it was tested.
    pub tests: u64,
    /// The left side.
    pub value: f64,
    /// The right side.
    pub limit: f64,
}

impl Check {
    /// The first test of an inequality in a round.
    #[doc(hidden)]
    pub fn new(round: usize, name: &str, value: f64, limit: f64) -> Self {
        Self { round, name: name.to_owned(), tests: 1, value, limit }
    }
}

impl fmt::Display for Audit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "{:>5}  {:<28} {:>7} {:>13} {:>13}",
            "round", "check", "tests", "value", "limit"
        )?;
        for Check { round, name, tests, value, limit } in &self.checks {
            writeln!(f, "{round:>5}  {name:<28} {tests:>7} {value:>13.4} {limit:>13.4}")?;
        }
        let tests: u64 = self.checks.iter().map(|check| check.tests).sum();
        writeln!(f, "audit passed: {tests} tests")
    }
}
