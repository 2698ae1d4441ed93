//! How a solve went, as opposed to what it found.

use std::time::Duration;

use super::Work;
use crate::Stage;

/// Whoever asks the engine a question [absorbs](Log::absorb) the log of the answer.
#[derive(Clone, Debug, Default)]
pub(crate) struct Log {
    /// The time spent in each stage, in the order in which they first ran.
    pub timings: Vec<(Stage, Duration)>,
    /// The counted work of the default method's stages.
    pub work: Work,
    /// The backend that solved the last LP, if one ran.
    pub backend: Option<&'static str>,
    pub warnings: Vec<Warning>,
}

/// What went wrong without harm to the plan or the bound.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Warning {
    #[error("the {failed} backend failed numerically; {successor} took over")]
    BackendReplaced { failed: &'static str, successor: &'static str },
    #[error("{}; the search ended early", gg_lp::Error::BackendsFailed)]
    NoBackendLeft,
    #[error("a walk failed: {0}; the rounding ended greedily")]
    WalkFailed(discrepancy::Error),
}

impl Log {
    pub fn absorb(&mut self, child: Self) {
        let Self { timings, work, backend, warnings } = child;
        timings.into_iter().for_each(|(stage, time)| self.add_time(stage, time));
        self.work += work;
        self.backend = backend.or(self.backend);
        warnings.into_iter().for_each(|warning| self.warn(warning));
    }

    /// The same for a child whose time counts as that of the stage which is running.
    pub fn absorb_within_stage(&mut self, child: Self) {
        self.absorb(Self { timings: Vec::new(), ..child });
    }

    pub fn add_time(&mut self, stage: Stage, time: Duration) {
        match self.timings.iter_mut().find(|entry| entry.0 == stage) {
            Some(entry) => entry.1 += time,
            None => self.timings.push((stage, time)),
        }
    }

    pub fn has_run(&self, stage: Stage) -> bool {
        self.timings.iter().any(|entry| entry.0 == stage)
    }

    /// Keeps each warning once.
    pub fn warn(&mut self, warning: Warning) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// Records which backend finished an LP, and those that `failed` before it.
    pub fn record_backends(&mut self, successor: &'static str, failed: &[&'static str]) {
        self.backend = Some(successor);
        failed.iter().for_each(|&failed| self.warn(Warning::BackendReplaced { failed, successor }));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_parent_keeps_all_that_its_children_tell() {
        let mut child = Log { work: Work(5), ..Log::default() };
        child.add_time(Stage::Lp, Duration::from_secs(1));
        child.record_backends("clarabel", &["simplex"]);
        let mut parent = Log::default();
        [child.clone(), child, Log::default()].into_iter().for_each(|log| parent.absorb(log));
        assert_eq!(parent.timings, [(Stage::Lp, Duration::from_secs(2))]);
        assert_eq!((parent.work, parent.backend), (Work(10), Some("clarabel")));
        let warnings: Vec<_> = parent.warnings.iter().map(ToString::to_string).collect();
        assert_eq!(warnings, ["the simplex backend failed numerically; clarabel took over"]);
    }
}
