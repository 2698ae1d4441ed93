//! Making a plan nicer to cut at no extra cost: few, long offcuts and few distinct patterns.
//!
//! [`refine()`] does so for a plan that is going to be cut. Any other gets a moment of [`gather`], a
//! local search that exchanges pieces between the bins of two patterns while that raises
//!
//! ```text
//! Σ over bins (offcut / longest stock)²  −  λ × distinct patterns.
//! ```
//!
//! The total offcut is fixed, so the squares reward gathering it. `λ` is a sixteenth of the mean
//! number of bins per pattern: a job and its thousandfold weigh the two aims alike.

mod choice;
mod exchange;
mod offcuts;
mod patterns;
mod refine;
#[cfg(test)]
mod tests;

pub(crate) use choice::{Polish, apply};

use std::cmp::Reverse;

use gg_lp::{Instance, Pattern, Stop};

use crate::engine::{Packing, Work, greedy};
use exchange::Exchanges;
use refine::refine;

/// The steps that are taken even after `stop`, as a solve often uses all its time.
const UNSTOPPED: u64 = 500_000;

/// Rearranges `packing` in about `effort` steps. The pieces stay the same and the cost never rises.
pub(crate) fn gather(
    instance: &Instance,
    mut packing: Packing,
    effort: Work,
    stop: &Stop,
) -> Packing {
    packing.normalise();
    let pattern_weight = packing.bin_count() as f64 / packing.bins.len().max(1) as f64 / 16.0;
    exchange(instance, packing, pattern_weight, effort, stop)
}

/// The length that `pattern` leaves of its stock.
fn offcut(instance: &Instance, pattern: &Pattern) -> u64 {
    instance.stocks()[pattern.stock()].capacity - pattern.load(instance)
}

/// The local search, with `pattern_weight` as its `λ`.
fn exchange(
    instance: &Instance,
    mut packing: Packing,
    pattern_weight: f64,
    effort: Work,
    stop: &Stop,
) -> Packing {
    let loosest = take_loosest(instance, &mut packing, effort.0.isqrt() as usize / 4);
    let mut exchanges = Exchanges::new(instance, loosest, pattern_weight);
    let mut exhausted = |steps| steps >= effort.0 || steps >= UNSTOPPED && stop.reached();
    // Cheap looks at every pair come before long looks at any.
    let mut steps_per_pair = 64;
    while steps_per_pair <= 1 << 14 && !exhausted(exchanges.steps()) {
        if !exchanges.sweep(steps_per_pair, &mut exhausted) {
            steps_per_pair *= 16;
        }
    }
    packing.bins.extend(exchanges.into_bins());
    if instance.stocks().len() > 1 {
        let restocked = greedy::restock(instance, packing.clone());
        if restocked.beats(&packing, instance) {
            packing = restocked;
        }
    }
    packing.normalise();
    packing
}

/// Takes the `count` entries with the longest offcuts out of `packing`.
fn take_loosest(instance: &Instance, packing: &mut Packing, count: usize) -> Packing {
    let mut order: Vec<(Reverse<u64>, usize)> = (packing.bins.iter().enumerate())
        .map(|(entry, (pattern, _))| (Reverse(offcut(instance, pattern)), entry))
        .collect();
    if count < order.len() {
        order.select_nth_unstable(count);
        order.truncate(count);
    }
    let take = |(_, entry): (_, usize)| {
        let (pattern, bins) = &mut packing.bins[entry];
        (pattern.clone(), std::mem::take(bins))
    };
    Packing { bins: order.into_iter().map(take).collect() }
}
