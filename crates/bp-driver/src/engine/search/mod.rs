//! Finding the last bin, or proving that it is not to be had.
//!
//! Two lanes work side by side: one repairs the best plan and dives, the other runs
//! branch-cut-and-price. They meet after each *epoch*, which is a budget of counted work and not of
//! time, and share what they found. If a lane finishes the job within an epoch, the one that needed
//! less work wins. So the plan does not depend on the number of threads or on their speed.

mod branching;
mod cover;
mod cuts;
mod dive;
mod dominance;
mod few_patterns;
mod lane;
mod lookahead;
mod path;
mod probing;
mod record;
mod repair;
mod state;
#[cfg(test)]
mod tests;
mod tree;

use gg_lp::tree::{Node, Solver};
use gg_lp::{Instance, Stop};
use rayon::{ThreadPool, ThreadPoolBuilder};

use self::lane::{Lane, Race};
use self::state::SearchState;
use super::{Failure, Outcome, Request, Work};
use crate::Stage;

/// Work is counted in rough nanoseconds.
const SHORTEST_EPOCH: u64 = 200_000;
const LONGEST_EPOCH: u64 = 100_000_000;
/// A shorter epoch does not pay for starting a thread.
const THREAD_WORK: u64 = 600_000;

/// Pricing recurses once for each size in a bin, and there may be thousands.
const STACK_BYTES: usize = 16 << 20;

/// Improves `outcome` from the solved `root` until it is settled, `stop` is reached, or the two
/// lanes together have done about `work`.
pub(super) fn improve(
    instance: &Instance,
    request: &Request,
    root: Node,
    solver: Solver,
    work: Work,
    stop: &Stop,
    outcome: &mut Outcome,
) -> Result<(), Failure> {
    let root_work = solver.work();
    let state = |solver, stream| SearchState::new(instance, solver, request, stream, stop);
    let mut lanes = [
        Lane::finder(state(solver, 0), &root, root_work),
        Lane::prover(state(Solver::new(&request.backend)?, 1), &root, root_work),
    ];
    let spent = |lanes: &[Lane; 2]| lanes[0].state.work() + lanes[1].state.work() - root_work;
    let mut pool = None;
    // An epoch must be long beside one LP, or the lanes spend it waiting for each other.
    let (mut budget, longest) = (SHORTEST_EPOCH + root_work / 2, LONGEST_EPOCH + root_work);
    while !outcome.is_over(instance, stop) {
        // With no proof to come, only a deadline would end the search.
        if stop.remaining().is_none() && lanes.iter().all(|lane| lane.has_given_up) {
            break;
        }
        if work.is_limited() {
            let each = work.0.saturating_sub(spent(&lanes)) / 2;
            if each < SHORTEST_EPOCH / 4 {
                break;
            }
            budget = budget.min(each);
            lanes.iter().for_each(|lane| lane.limit_solver(each));
        }
        if budget > THREAD_WORK && pool.is_none() && uses_threads(request) {
            pool = ThreadPoolBuilder::new().num_threads(1).stack_size(STACK_BYTES).build().ok();
        }
        lanes.iter_mut().for_each(|lane| lane.state.learn(outcome));
        let winner = outcome
            .timed(instance, Stage::Search, |_| run_epoch(&mut lanes, budget, pool.as_ref()))?;
        for (index, lane) in lanes.iter_mut().enumerate() {
            if winner.is_none_or(|winner| winner == index) {
                lane.state.report(outcome);
            }
        }
        budget = (2 * budget).min(longest);
    }
    outcome.log.work += Work(spent(&lanes));
    Ok(())
}

fn uses_threads(request: &Request) -> bool {
    request
        .threads
        .or_else(|| std::thread::available_parallelism().ok().map(usize::from))
        .is_some_and(|threads| threads > 1)
}

/// Runs both lanes for `budget`, and returns the one that finished the job first, if any did.
fn run_epoch(
    lanes: &mut [Lane; 2],
    budget: u64,
    pool: Option<&ThreadPool>,
) -> Result<Option<usize>, Failure> {
    let race = Race::new(lanes);
    let [first, second] = lanes;
    let mut other = Ok(None);
    let own = match pool {
        Some(pool) => pool.in_place_scope(|scope| {
            scope.spawn(|_| other = second.run(budget, &race));
            first.run(budget, &race)
        }),
        None => {
            let own = first.run(budget, &race);
            other = second.run(budget, &race);
            own
        }
    };
    let finishers =
        [own?, other?].into_iter().enumerate().filter_map(|(index, work)| Some((work?, index)));
    Ok(finishers.min().map(|(_, index)| index))
}
