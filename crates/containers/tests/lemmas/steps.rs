//! Lemmas 6, 7, 10, 12 and 13.

use std::collections::BTreeMap;

use containers::{Constants, Container, Pattern, SizeClass, Step, TwoStage, Unpacked};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use crate::flow;
use crate::random::{self, CAPACITY};

const NOISE: f64 = 1e-8;

fn any_stage(rng: &mut ChaCha8Rng, top: f64) -> TwoStage {
    if rng.random_bool(0.5) { random::nested(rng, top) } else { random::start(rng, 10, 8, top) }
}

/// `s(C) · mult(C, x)` for the containers whose class passes `wanted`.
fn weights(stage: &TwoStage, wanted: impl Fn(SizeClass) -> bool) -> BTreeMap<Container, f64> {
    let mut weights = BTreeMap::new();
    for pattern in stage.patterns() {
        for &(slot, count) in &pattern.slots {
            let contents = stage.catalogue().get(slot).unwrap();
            if wanted(contents.class) {
                let size = (contents.size * count) as f64 / CAPACITY as f64;
                *weights.entry(slot).or_insert(0.0) += size * pattern.value;
            }
        }
    }
    weights
}

fn loads(stage: &TwoStage) -> Vec<u64> {
    let size =
        |&(slot, count): &(Container, u64)| stage.catalogue().get(slot).unwrap().size * count;
    stage.patterns().iter().map(|pattern| pattern.slots.iter().map(size).sum()).collect()
}

/// Panics unless the bins fit and each piece is in one place. Returns the bins and the size left.
fn measure(unpacked: &Unpacked, items: &[(u64, u64)], capacity: u64) -> (u64, f64) {
    let mut pieces = unpacked.leftover.clone();
    for bins in &unpacked.bins {
        let load: u64 = bins.items.iter().map(|&(item, count)| items[item].0 * count).sum();
        assert!(0 < load && load <= capacity && bins.count > 0);
        bins.items.iter().for_each(|&(item, count)| pieces[item] += count * bins.count);
    }
    assert!(pieces.iter().eq(items.iter().map(|item| &item.1)));
    let left = items.iter().zip(&unpacked.leftover).map(|(item, &n)| item.0 as f64 * n as f64);
    (unpacked.bins.iter().map(|bins| bins.count).sum(), left.sum::<f64>() / capacity as f64)
}

#[test]
fn lemma_6_unpacking_leaves_at_most_the_deficiency() {
    for seed in 0..300 {
        let rng = &mut random::rng(seed);
        let mut stage = any_stage(rng, 6.0);
        let graph = stage.item_graph();
        let items: Vec<_> = graph.left().iter().map(|n| (n.size, n.multiplicity as u64)).collect();
        stage.split();
        stage.rebuild(&random::constants(rng), |_, _| ()).unwrap();
        let whole = stage.patterns().iter().map(|_| f64::from(rng.random_range(0..3)));
        stage.set_values(&whole.collect::<Vec<_>>()).unwrap();

        let (bins, left) = measure(&stage.unpack(), &items, CAPACITY);
        assert!(bins as f64 <= stage.objective(), "seed {seed}");
        assert!(left <= flow::of_stage(&stage) + NOISE, "seed {seed}");
    }
}

#[test]
fn lemma_7_splitting_keeps_the_deficiency() {
    for seed in 0..300 {
        let mut stage = any_stage(&mut random::rng(seed), 3.0);
        let (objective, deficiency) = (stage.objective(), flow::of_stage(&stage));
        stage.split();
        assert!(stage.patterns().iter().all(|pattern| 0.0 < pattern.value && pattern.value < 1.0));
        assert!(stage.bought_patterns().iter().all(|pattern| !pattern.is_fractional()));
        assert!((stage.objective() - objective).abs() < NOISE, "seed {seed}");
        assert!((flow::of_stage(&stage) - deficiency).abs() < NOISE, "seed {seed}");
        assert_eq!(stage.bought_deficiency(), 0.0, "seed {seed}");
    }
}

#[test]
fn lemma_10_grouping_leaves_only_heavy_containers() {
    let mut merged = 0;
    for seed in 0..400 {
        let rng = &mut random::rng(seed);
        let mut stage = random::start(rng, 16, 8, 1.0);
        let slot = Container::single(rng.random_range(0..16));
        let class = stage.catalogue().get(slot).unwrap().class;
        let min_weight = rng.random_range(0.5..4.0) * class.sigma();
        let before = stage.clone();
        stage.group(class, min_weight);

        let (old, new) = (weights(&before, |c| c == class), weights(&stage, |c| c == class));
        assert!(new.values().all(|&weight| weight >= min_weight), "seed {seed}");
        merged += new.keys().filter(|slot| old[slot] < min_weight).count();
        assert_eq!(weights(&stage, |c| c != class), weights(&before, |c| c != class));
        assert_eq!(stage.objective(), before.objective());
        assert!(loads(&stage).iter().zip(loads(&before)).all(|(new, old)| *new <= old));
        assert!(
            flow::of_stage(&stage) <= flow::of_stage(&before) + 6.0 * min_weight,
            "seed {seed}"
        );
    }
    assert!(merged > 50, "only {merged} groups");
}

#[test]
fn lemma_12_gluing_keeps_the_items_and_costs_two_new_containers() {
    let mut glued = 0;
    for seed in 0..500 {
        let rng = &mut random::rng(seed);
        let mut stage = any_stage(rng, 3.0);
        let class = stage.catalogue().get(Container::single(0)).unwrap().class;
        let copies = rng.random_range(2..5);
        let before = stage.clone();
        glued += usize::from(stage.glue(class, copies).is_some());

        assert_eq!(stage.item_graph(), before.item_graph(), "seed {seed}");
        assert_eq!((loads(&stage), stage.objective()), (loads(&before), before.objective()));
        let limit = flow::of_stage(&before) + 2.0 * copies as f64 * class.sigma();
        assert!(flow::of_stage(&stage) <= limit + NOISE, "seed {seed}");
    }
    assert!(glued > 200, "only {glued} cases glued");
}

#[test]
fn lemma_13_reassigning_leaves_few_copies_and_smaller_classes_alone() {
    let mut reassigned = 0;
    for seed in 0..200 {
        let rng = &mut random::rng(seed);
        let (mut stage, constants) = (random::start(rng, 10, 8, 1.0), random::constants(rng));
        let mut before = stage.clone();
        let watch = |step: Step<'_>, after: &TwoStage| {
            if let Step::Reassigned(class, _) = step {
                reassigned += 1;
                let most = class.sigma_to(-constants.glue_exponent);
                for &(slot, count) in after.patterns().iter().flat_map(|pattern| &pattern.slots) {
                    let in_class = after.catalogue().get(slot).unwrap().class == class;
                    assert!(!in_class || count as f64 <= most, "seed {seed}");
                }
                assert_eq!(weights(after, |c| c > class), weights(&before, |c| c > class));
                let limit = flow::of_stage(&before) + 2.0 * most * class.sigma();
                assert!(flow::of_stage(after) <= limit + NOISE, "seed {seed}");
            }
            before = after.clone();
        };
        stage.rebuild(&constants, watch).unwrap();
    }
    assert!(reassigned > 100, "only {reassigned} classes were reassigned");
}

#[test]
fn work_follows_sizes_and_not_pieces() {
    let capacity = 6_000_000_000;
    let items =
        [(7, 1_000_000_000_123), (3, 2_001_000_000_777), (2_000_000_001, 1_000_000_000_001)];
    let alone = |(item, &(size, demand)): (usize, &(u64, u64))| {
        let per_bin = capacity / size;
        Pattern::new(0, [(Container::single(item), per_bin)], demand as f64 / per_bin as f64)
    };
    let patterns = items.iter().enumerate().map(alone).collect();
    let mut stage = TwoStage::start(capacity, &items, patterns).unwrap();
    stage.split();
    let incidences = stage.rebuild(&Constants::practical(), |_, _| ()).unwrap();
    assert!(incidences.shadows() > 1_000_000_000);

    stage.set_values(&[1.0; 3]).unwrap();
    let unpacked = stage.unpack();
    let (bins, left) = measure(&unpacked, &items, capacity);
    assert!(unpacked.bins.len() < 20 && bins as f64 <= stage.objective());
    assert!(left <= stage.deficiency() + NOISE && left < 0.5);
}
