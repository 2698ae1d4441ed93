//! Running the engine on many instances, which share the time and the threads.
//!
//! All get a short slice of time first. Those that need more start again, and share all that is
//! left. A run that ends well within its slice has not felt the clock, so its plan is the same at
//! any number of threads; any other is repeated if there is time.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use gg_lp::Instance;

use crate::engine::{self, Aim, Deadline, Failure, Outcome, Tolerance};
use crate::layers::Task;
use crate::{Observer, Stop};

/// The first slices take at most this share of the time, which is lost if all runs are hard.
const FIRST_SHARE: f64 = 0.25;
/// Nor does one of them take more than this share, so that few large instances lose little.
const FIRST_SLICE_SHARE: f64 = 0.05;
/// The first slice where there is no time limit. It gives every group a fair plan for Ctrl-C.
const FIRST_SLICE: Duration = Duration::from_secs(1);
/// No stage of the engine is cut off before this share of its time has passed.
const UNHURRIED_SHARE: f64 = 0.3;
/// Starting again is worth it only with this many times the last slice.
const LEAST_GROWTH: f64 = 1.5;
/// Pricing recurses once for each size in a bin, and there may be thousands.
const STACK_BYTES: usize = 16 << 20;

/// An instance, and how near its bound a plan must be, in the instance's costs.
pub(super) type Question<'a> = (&'a Instance, Tolerance);

/// The outcome of each task.
pub(super) fn run(
    tasks: &[Question<'_>],
    task: &Task<'_>,
    stop: &Stop,
) -> Result<Vec<Outcome>, Failure> {
    let cores = || thread::available_parallelism().map_or(1, usize::from);
    let pass = Pass { task, stop, threads: task.options.threads.unwrap_or_else(cores).max(1) };
    let first =
        (tasks.len() > 1).then(|| match pass.fair_slice(tasks.len()).zip(stop.remaining()) {
            Some((fair, all)) => fair.mul_f64(FIRST_SHARE).min(all.mul_f64(FIRST_SLICE_SHARE)),
            None => FIRST_SLICE,
        });
    let mut runs = pass.run(tasks, first)?;
    while !stop.reached() {
        let is_open = |&at: &usize| !runs[at].outcome.is_settled(tasks[at].0);
        let mut again: Vec<usize> =
            (0..tasks.len()).filter(|&at| runs[at].hurried_by.is_some()).collect();
        if again.iter().any(is_open) {
            again.retain(is_open);
        }
        if let Some(slice) = pass.fair_slice(again.len()) {
            again.retain(|&at| {
                runs[at].hurried_by.is_some_and(|last| slice > last.mul_f64(LEAST_GROWTH))
            });
        }
        if again.is_empty() {
            break;
        }
        let chosen: Vec<Question<'_>> = again.iter().map(|&at| tasks[at]).collect();
        for (at, run) in again.into_iter().zip(pass.run(&chosen, None)?) {
            let earlier = std::mem::replace(&mut runs[at], run);
            runs[at].outcome.keep_best(tasks[at].0, earlier.outcome);
        }
    }
    Ok(runs.into_iter().map(|run| run.outcome).collect())
}

struct Pass<'a> {
    task: &'a Task<'a>,
    stop: &'a Stop,
    threads: usize,
}

struct Run {
    outcome: Outcome,
    /// The slice of time, if it may have changed the outcome.
    hurried_by: Option<Duration>,
}

impl Pass<'_> {
    /// The time for each of `tasks` if they share what is left; `None` without a limit.
    fn fair_slice(&self, tasks: usize) -> Option<Duration> {
        self.stop.remaining().map(|left| left.div_f64(tasks.div_ceil(self.threads).max(1) as f64))
    }

    /// Runs each task for `slice`, or else for its share of the time that is left when it starts.
    fn run(&self, tasks: &[Question<'_>], slice: Option<Duration>) -> Result<Vec<Run>, Failure> {
        let workers = self.threads.min(tasks.len()).max(1);
        let next = AtomicUsize::new(0);
        let work = || {
            let mut done = Vec::new();
            loop {
                let at = next.fetch_add(1, Ordering::Relaxed);
                let Some(&question) = tasks.get(at) else { return done };
                let slice = slice.or_else(|| self.fair_slice(tasks.len() - at));
                done.push((at, self.run_one(question, slice, self.threads / workers)));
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
        done.into_iter().map(|(_, run)| run).collect()
    }

    fn run_one(
        &self,
        (instance, gap): Question<'_>,
        slice: Option<Duration>,
        threads: usize,
    ) -> Result<Run, Failure> {
        let mut request = self.task.request(instance, Aim::near(gap));
        request.threads = request.threads.min(Some(threads)).or(Some(threads));
        request.observer = Observer::default();
        let began = Instant::now();
        let outcome = engine::solve(instance, &request, &self.stop.within(slice))?;
        let hurried_by = slice.filter(|slice| began.elapsed() > slice.mul_f64(UNHURRIED_SHARE));
        Ok(Run { outcome, hurried_by })
    }
}
