//! Sharing out the time that a [`Stop`] leaves. Without a deadline, every share is unlimited.

use std::time::{Duration, Instant};

use gg_lp::Stop;

pub(crate) trait Deadline {
    /// Also stops once `time` has passed.
    fn within(&self, time: Option<Duration>) -> Stop;

    /// Also stops once this `share` of the time that is left has passed.
    fn share(&self, share: f64) -> Stop;

    /// Stops this much sooner.
    fn reserving(&self, time: Duration) -> Stop;
}

impl Deadline for Stop {
    fn within(&self, time: Option<Duration>) -> Stop {
        match time.and_then(|time| Instant::now().checked_add(time)) {
            Some(deadline) => self.clone().or_at(deadline),
            None => self.clone(),
        }
    }

    fn share(&self, share: f64) -> Stop {
        self.within(self.remaining().map(|left| left.mul_f64(share.min(1.0))))
    }

    fn reserving(&self, time: Duration) -> Stop {
        self.within(self.remaining().map(|left| left.saturating_sub(time)))
    }
}
