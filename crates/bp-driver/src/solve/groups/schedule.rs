//! Running the engine on many instances, which share the work and the threads.
//!
//! They are solved in turns, each with several times the counted work of the last, for as long as
//! they are open. So none waits long for another, and their plans depend on neither the clock nor the
//! threads. Only runs that have no budget share out the time.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use gg_lp::Instance;

use crate::engine::{self, Budgets, Deadline, Failure, Outcome, Request, Work};
use crate::layers::Task;
use crate::{Method, Stop};

/// The work for one instance in the first turn of a full solve, and its growth from turn to turn.
const FIRST_WORK: Work = Work(1_000_000);
const GROWTH: u64 = 8;
/// The work for LPs that all groups share in a quick solve.
const QUICK_LPS: Work = Work(3_000_000_000);
/// Pricing recurses once for each size in a bin, and there may be thousands.
const STACK_BYTES: usize = 16 << 20;

/// How far the work has gone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Turn(pub u32);

impl Turn {
    pub const FIRST: Self = Self(0);
    /// It has some minutes of work for each instance.
    pub const LAST: Self = Self(6);
    /// It has no budget at all.
    pub const ENDLESS: Self = Self(u32::MAX);

    /// Those of a full solve, after the first.
    pub fn later() -> impl Iterator<Item = Self> {
        (1..=Self::LAST.0).map(Self)
    }

    pub fn work(self) -> Work {
        FIRST_WORK * GROWTH.pow(self.0)
    }

    /// Those of one of this many `groups`. A quick task has only the first turn.
    pub fn budgets(self, instance: &Instance, groups: usize, task: &Task<'_>) -> Budgets {
        let quick = Budgets::quick(instance);
        match self {
            Self::ENDLESS => Budgets::UNLIMITED,
            _ if task.is_exhaustive() => {
                Budgets { packing: quick.packing + self.work(), lp: self.work() }
            }
            _ => Budgets { lp: quick.lp.min(QUICK_LPS / groups as u64), ..quick },
        }
    }
}

/// The outcome of each of `instances`, under the `request` for its place.
pub(super) fn run(
    instances: &[&Instance],
    request: impl Fn(usize) -> Request + Sync,
    threads: usize,
    stop: &Stop,
) -> Result<Vec<Outcome>, Failure> {
    let workers = threads.min(instances.len()).max(1);
    let next = AtomicUsize::new(0);
    let work = || {
        let mut done = Vec::new();
        loop {
            let at = next.fetch_add(1, Ordering::Relaxed);
            let Some(instance) = instances.get(at) else { return done };
            let mut request = request(at);
            request.threads = Some(request.threads.unwrap_or(threads).min(threads / workers));
            let has_budget = request.method == Method::Auto && request.budgets.lp.is_limited();
            let waves = if has_budget { 1 } else { (instances.len() - at).div_ceil(workers) };
            done.push((at, engine::solve(instance, &request, &stop.share(1.0 / waves as f64))));
        }
    };
    let mut done = thread::scope(|scope| {
        // If the system has no more threads to give, fewer do the work.
        let spawn =
            |_| thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work).ok();
        let helpers: Vec<_> = (1..workers).map_while(spawn).collect();
        let mut done = work();
        for helper in helpers {
            done.extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        done
    });
    done.sort_unstable_by_key(|&(at, _)| at);
    done.into_iter().map(|(_, outcome)| outcome).collect()
}
