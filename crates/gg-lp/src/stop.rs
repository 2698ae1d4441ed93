//! When to give up.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// A deadline and any number of flags; the first one reached stops the work.
#[derive(Clone, Debug, Default)]
pub struct Stop {
    deadline: Option<Instant>,
    flags: Vec<Arc<AtomicBool>>,
    record: Option<Arc<AtomicBool>>,
}

impl Stop {
    /// Lets the work run to its end.
    pub fn never() -> Self {
        Self::default()
    }

    /// Also stops at `deadline`.
    #[must_use]
    pub fn or_at(mut self, deadline: Instant) -> Self {
        self.deadline = Some(self.deadline.map_or(deadline, |own| own.min(deadline)));
        self
    }

    /// Also stops once `flag` is set.
    #[must_use]
    pub fn or_when(mut self, flag: Arc<AtomicBool>) -> Self {
        self.flags.push(flag);
        self
    }

    /// Begins a fresh record for [`Stop::was_reached`], which all stops made from this one share.
    #[must_use]
    pub fn recording(self) -> Self {
        Self { record: Some(Arc::default()), ..self }
    }

    /// Whether to stop now.
    pub fn reached(&self) -> bool {
        let is_reached = self.flags.iter().any(|flag| flag.load(Ordering::Relaxed))
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline);
        if let Some(record) = self.record.as_ref().filter(|_| is_reached) {
            record.store(true, Ordering::Relaxed);
        }
        is_reached
    }

    /// Whether any stop that shares its [record](Stop::recording) has told some work to end. A
    /// deadline that passed when nobody asked cut nothing.
    pub fn was_reached(&self) -> bool {
        self.record.as_ref().is_some_and(|record| record.load(Ordering::Relaxed))
    }

    /// The time until the deadline, if there is one.
    pub fn remaining(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }
}
