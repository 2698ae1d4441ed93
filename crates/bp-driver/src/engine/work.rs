//! Counted work. It stands in for time, so that a plan does not depend on the machine or its load.

use std::ops::{Add, AddAssign, Div, Mul};

/// An amount of work: rough nanoseconds, or in polishing the steps of a search. Sums saturate, and what is unlimited stays so.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Work(pub u64);

/// Work that grows with a count, such as that of the sizes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rate {
    pub base: u64,
    pub each: u64,
    pub most: u64,
}

impl Work {
    pub const NONE: Self = Self(0);
    pub const UNLIMITED: Self = Self(u64::MAX);

    pub fn is_limited(self) -> bool {
        self != Self::UNLIMITED
    }

    /// Takes `done` off what is left.
    pub fn spend(&mut self, done: Self) {
        if self.is_limited() {
            self.0 = self.0.saturating_sub(done.0);
        }
    }
}

impl Rate {
    /// The same work for any count.
    pub const fn flat(work: u64) -> Self {
        Self { base: work, each: 0, most: work }
    }

    pub fn of(self, count: u64) -> Work {
        (Work(self.base) + Work(self.each) * count).min(Work(self.most))
    }
}

impl Add for Work {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

impl AddAssign for Work {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Mul<u64> for Work {
    type Output = Self;

    fn mul(self, factor: u64) -> Self {
        Self(self.0.saturating_mul(factor))
    }
}

impl Div<u64> for Work {
    type Output = Self;

    fn div(self, parts: u64) -> Self {
        if self.is_limited() { Self(self.0 / parts) } else { self }
    }
}
