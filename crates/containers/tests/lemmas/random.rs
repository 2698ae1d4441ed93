//! Seeded two-stage packings.

use containers::{Catalogue, Constants, Container, Pattern, TwoStage};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub const CAPACITY: u64 = 1024;

pub fn rng(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

/// Patterns with values below `top`, and demands that they cover only roughly.
pub fn start(rng: &mut ChaCha8Rng, items: usize, patterns: usize, top: f64) -> TwoStage {
    let largest = CAPACITY >> rng.random_range(0..6);
    let sizes: Vec<u64> = (0..items).map(|_| rng.random_range(largest / 8..=largest)).collect();
    let slots: Vec<_> = (0..).map(Container::single).zip(sizes.iter().copied()).collect();
    let patterns: Vec<_> = (0..patterns).map(|_| pattern(rng, &slots, top)).collect();
    let mut covered = vec![0.0; items];
    for pattern in &patterns {
        for &(slot, count) in &pattern.slots {
            let item = slots.iter().position(|&(single, _)| single == slot).unwrap();
            covered[item] += count as f64 * pattern.value;
        }
    }
    let demands = covered.iter().map(|covered| (covered + rng.random_range(-0.5..1.5)) as u64);
    TwoStage::start(CAPACITY, &sizes.into_iter().zip(demands).collect::<Vec<_>>(), patterns)
        .unwrap()
}

/// Nested containers that match neither the items nor the patterns: both graphs fall short.
pub fn nested(rng: &mut ChaCha8Rng, top: f64) -> TwoStage {
    let sizes: Vec<u64> = (0..rng.random_range(1..7)).map(|_| rng.random_range(8..200)).collect();
    let mut catalogue = Catalogue::new(CAPACITY, sizes.iter().copied()).unwrap();
    let mut known: Vec<_> = (0..).map(Container::single).zip(sizes.iter().copied()).collect();
    for _ in 0..4 {
        let parts =
            [0, 1].map(|_| (known[rng.random_range(0..known.len())].0, rng.random_range(1..3)));
        if let Ok(container) = catalogue.combine(&parts) {
            known.push((container, catalogue.get(container).unwrap().size));
        }
    }
    let demands = sizes.iter().map(|_| rng.random_range(0..30)).collect();
    let containers: Vec<_> = known.iter().map(|&(c, _)| (c, rng.random_range(0..6))).collect();
    let patterns = (0..rng.random_range(0..7)).map(|_| pattern(rng, &known, top)).collect();
    TwoStage::new(catalogue, demands, &containers, patterns).unwrap()
}

/// Any valid constants under which real sizes are small.
pub fn constants(rng: &mut ChaCha8Rng) -> Constants {
    let mut constants = Constants::paper();
    constants.small_from = rng.random_range(4..6);
    constants.large_group_weight = rng.random_bool(0.5).then(|| rng.random_range(0.05..1.0));
    constants.small_group_weight = rng.random_range(0.1..2.0);
    constants.glue_exponent = rng.random_range(0.25..0.6);
    constants.interval_weight = rng.random_range(0.5..16.0);
    constants.lambda_per_level = rng.random_range(1.0..6.0);
    constants.entropy_share = rng.random_range(0.3..0.95);
    constants
}

fn pattern(rng: &mut ChaCha8Rng, known: &[(Container, u64)], top: f64) -> Pattern {
    let (mut room, mut slots) = (CAPACITY, Vec::new());
    for _ in 0..6 {
        let (slot, size) = known[rng.random_range(0..known.len())];
        let count = rng.random_range(0..=(room / size).min(9));
        room -= count * size;
        slots.push((slot, count));
    }
    Pattern::new(rng.random_range(0..2), slots, rng.random_range(0.01..top))
}
