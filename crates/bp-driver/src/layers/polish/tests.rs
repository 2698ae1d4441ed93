use gg_lp::{Instance, Pattern, Stop};

use super::*;
use crate::engine::Log;
use crate::engine::testing::{assert_valid, plain_job, rng, stock_job};
use crate::layers::Task;
use crate::{Options, Preference};

/// Bins as `(sizes, count)`.
fn job(capacity: u64, bins: &[(&[u64], u64)]) -> (Instance, Packing) {
    let pieces = bins.iter().flat_map(|&(sizes, count)| sizes.iter().map(move |&s| (s, count)));
    let instance = Instance::new(capacity, pieces).unwrap();
    let pattern =
        |sizes: &[u64]| Pattern::new(0, sizes.iter().map(|&s| (instance.position(s).unwrap(), 1)));
    let bins = bins.iter().map(|&(sizes, count)| (pattern(sizes), count)).collect();
    (instance, Packing { bins })
}

/// `(offcut, bins)` of each pattern after polishing.
fn polished(capacity: u64, bins: &[(&[u64], u64)]) -> Vec<(u64, u64)> {
    let (instance, packing) = job(capacity, bins);
    let packing = gather(&instance, packing, Work(5_000_000), &Stop::never());
    assert_valid(&instance, &packing);
    let entry = |(pattern, bins): &(Pattern, u64)| (offcut(&instance, pattern), *bins);
    let mut offcuts: Vec<_> = packing.bins.iter().map(entry).collect();
    offcuts.sort_unstable();
    offcuts
}

#[test]
fn waste_is_gathered_at_any_count() {
    for n in [1, 1_000_000_000_000] {
        assert_eq!(polished(100, &[(&[60, 25], n), (&[45, 40], n)]), [(0, n), (30, n)]);
    }
}

#[test]
fn patterns_are_merged() {
    assert_eq!(polished(12, &[(&[4, 4, 4], 5), (&[3, 3, 3, 3], 5), (&[6, 6], 5)]).len(), 2);
    assert_eq!(polished(12, &[(&[4, 4, 4], 2), (&[2; 6], 1)]), [(0, 3)]);
}

#[test]
fn a_sliver_of_offcut_is_not_worth_another_pattern() {
    assert_eq!(polished(1000, &[(&[499, 498], 2)]), [(3, 2)]);
}

#[test]
fn the_pieces_stay_and_the_cost_never_rises() {
    let mut rng = rng(1);
    let mut changed = 0;
    for case in 0..600 {
        let instance = if case % 2 == 0 { plain_job(&mut rng) } else { stock_job(&mut rng) };
        let mut before = greedy::ffd(&instance);
        before.normalise();
        let effort = Work([0, 1000, 50_000][case % 3]);
        let after = gather(&instance, before.clone(), effort, &Stop::never());
        assert_eq!(after.missing(&instance), before.missing(&instance));
        assert!(after.cost(&instance) <= before.cost(&instance));
        // Polishing may free stock, so only a complete packing can be checked as it is.
        if after.is_complete(&instance) {
            assert_valid(&instance, &after);
        }
        changed += usize::from(after != before);
    }
    assert!(changed > 50, "only {changed} packings changed");
}

fn refined(instance: &Instance, packing: &Packing, prefer: Option<Preference>) -> Packing {
    // A small share of the work is enough for jobs this small.
    let (options, sharers) = (Options { prefer, ..Options::default() }, 100);
    let task = Task::new(&options, 1.into());
    refine(instance, packing.clone(), &task, sharers, &mut Log::default(), &Stop::never()).unwrap()
}

#[test]
fn refining_keeps_the_pieces_and_loses_nothing_that_is_preferred() {
    let mut rng = rng(2);
    let (mut fewer, mut longer) = (0, 0);
    for case in 0..120 {
        let instance = if case % 2 == 0 { plain_job(&mut rng) } else { stock_job(&mut rng) };
        let mut before = greedy::ffd(&instance);
        before.normalise();
        let prefer = [None, Some(Preference::Patterns), Some(Preference::Offcut)][case % 3];
        let after = refined(&instance, &before, prefer);
        assert_eq!(after.missing(&instance), before.missing(&instance));
        assert_eq!(after.volume(&instance), before.volume(&instance));
        assert!(after.cost(&instance) <= before.cost(&instance));
        if after.is_complete(&instance) {
            assert_valid(&instance, &after);
        }
        let [old, new] = [&before, &after].map(|packing| offcuts::longest(&instance, packing));
        let is_same_stock =
            after.cost(&instance) == before.cost(&instance) && instance.stocks().len() == 1;
        match prefer.filter(|_| is_same_stock) {
            Some(Preference::Patterns) => assert!(after.bins.len() <= before.bins.len()),
            Some(Preference::Offcut) => assert!(new >= old),
            None => {}
        }
        fewer += usize::from(after.bins.len() < before.bins.len());
        longer += usize::from(new > old);
    }
    assert!(fewer > 10 && longer > 10, "{fewer} have fewer patterns, {longer} a longer offcut");
}

#[test]
fn preferences_hold_at_any_count() {
    for n in [1, 1_000_000_000_000] {
        let (instance, packing) = job(12, &[(&[4, 4, 4], 2 * n), (&[2; 6], n), (&[3, 3, 3], n)]);
        assert_eq!(refined(&instance, &packing, Some(Preference::Patterns)).bins.len(), 2);
        let (instance, packing) = job(100, &[(&[60, 25], n), (&[55, 30], n)]);
        let packing = refined(&instance, &packing, Some(Preference::Offcut));
        let left = packing.bins.iter().map(|(pattern, bins)| (offcut(&instance, pattern), *bins));
        assert_eq!(left.collect::<Vec<_>>(), [(10, n), (20, n)]);
    }
}
