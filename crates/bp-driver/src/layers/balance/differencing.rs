//! The largest differencing method (Karmarkar and Karp), piece by piece.
//!
//! Each piece begins as a partial plan of its own. The two plans whose bins differ most are joined,
//! the fullest bin of one with the lightest of the other, until one is left. Under a limit on
//! counts, each run of one piece a bin begins as a plan, which keeps all counts equal (Michiels,
//! Korst, Aarts and van Leeuwen).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use gg_lp::{Pattern, Stop};

use super::{Counts, FixedBins, Loads};
use crate::engine::{Packing, Work};

/// The work for each piece, and for each bin of a join.
const PIECE_WORK: u64 = 120;
const BIN_WORK: u64 = 2;
/// Pieces between two looks at the clock.
const JOINS_PER_CHECK: usize = 4096;

/// The load of a bin, and the first and the last of its pieces.
#[derive(Clone, Copy)]
struct Bin {
    load: u64,
    first: usize,
    last: usize,
}

/// `None` if it would take more than about `work`, or `stop` is reached.
pub(super) fn pack(job: &FixedBins, work: Work, stop: &Stop) -> Option<Loads> {
    let mut work = work.0.checked_sub(job.pieces().checked_mul(PIECE_WORK)?)?;
    let bins = job.bins.min(job.pieces()).max(1) as usize;
    let items = job.items.iter().enumerate();
    let pieces: Vec<usize> =
        items.flat_map(|(item, entry)| std::iter::repeat_n(item, entry.1 as usize)).collect();
    let is_free = matches!(job.counts, Counts::AtMost(limit) if limit >= job.pieces());
    let each = if is_free { 1 } else { bins };

    // The bins of each plan that are not empty, fullest first.
    let bin = |piece: usize| Bin { load: job.items[pieces[piece]].0, first: piece, last: piece };
    let starts = (0..pieces.len()).step_by(each);
    let mut plans: Vec<Vec<Bin>> =
        starts.map(|first| (first..pieces.len().min(first + each)).map(bin).collect()).collect();
    let spread =
        |plan: &[Bin]| plan[0].load - plan.get(bins - 1).map_or(0, |lightest| lightest.load);
    let mut widest: BinaryHeap<_> =
        plans.iter().enumerate().map(|(place, plan)| (spread(plan), Reverse(place))).collect();
    let mut next = vec![usize::MAX; pieces.len()];
    let last = loop {
        let (_, Reverse(mut kept)) = widest.pop()?;
        let Some((_, Reverse(mut other))) = widest.pop() else { break kept };
        if plans[kept].len() < plans[other].len() {
            (kept, other) = (other, kept);
        }
        let other = std::mem::take(&mut plans[other]);
        work = work.checked_sub(BIN_WORK * (plans[kept].len() + 4 * other.len()) as u64)?;
        if widest.len() % JOINS_PER_CHECK == JOINS_PER_CHECK - 1 && stop.reached() {
            return None;
        }
        join(&mut plans[kept], other, bins, &mut next);
        widest.push((spread(&plans[kept]), Reverse(kept)));
    };

    let pattern = |bin: &Bin| {
        let chain = std::iter::successors(Some(bin.first), |&piece| {
            Some(next[piece]).filter(|&next| next < usize::MAX)
        });
        (Pattern::new(0, chain.map(|piece| (pieces[piece], 1))), 1)
    };
    Some(super::longest_first::complete(
        job,
        Packing { bins: plans[last].iter().map(pattern).collect() },
    ))
}

/// The fullest bins of `other` go to the empty ones of `plan`, and the rest to its lightest.
fn join(plan: &mut Vec<Bin>, other: Vec<Bin>, bins: usize, next: &mut [usize]) {
    let (alone, joined) = other.split_at(other.len().min(bins - plan.len()));
    for (bin, more) in plan.iter_mut().rev().zip(joined) {
        next[bin.last] = more.first;
        (bin.load, bin.last) = (bin.load + more.load, more.last);
    }
    plan.extend_from_slice(alone);
    plan.sort_by_key(|bin| Reverse(bin.load));
}
