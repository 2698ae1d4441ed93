//! Families of plain bin packing, each hard on a different part of the solver.

use rand::RngExt;
use rand::seq::index;
use rand_chacha::ChaCha8Rng;

use super::Generated;
use crate::bench::job::Problem;

/// Makes an instance at a scale from 1 to 5.
type Generator = fn(&mut ChaCha8Rng, u64) -> Generated;

pub const ALL: [(&str, Generator); 5] = [
    ("uniform", uniform),
    ("triplets", triplets),
    ("small-items", small_items),
    ("high-multiplicity", high_multiplicity),
    ("huge-capacity", huge_capacity),
];

/// Exactly `sizes` distinct sizes strictly between the share `above` of a bin and a half, each
/// wanted once to three times.
pub fn distinct(rng: &mut ChaCha8Rng, sizes: usize, above: f64) -> Generated {
    const CAPACITY: usize = 100_000;
    let least = (above * CAPACITY as f64) as usize + 1;
    let offsets = index::sample(rng, CAPACITY / 2 - least, sizes);
    let items = offsets.iter().map(|offset| ((least + offset) as u64, rng.random_range(1..=3)));
    (Problem::new(CAPACITY as u64, items), None)
}

fn uniform(rng: &mut ChaCha8Rng, scale: u64) -> Generated {
    (Problem::new(1000, (0..200 * scale).map(|_| (rng.random_range(100..=700), 1))), None)
}

/// Each bin is cut into three pieces of more than a quarter, so the optimum wastes nothing.
fn triplets(rng: &mut ChaCha8Rng, scale: u64) -> Generated {
    let bins = 30 * scale;
    let pieces = (0..bins).flat_map(|_| {
        let first = rng.random_range(401..=798);
        let second = rng.random_range(401..=1199 - first);
        [first, second, 1600 - first - second]
    });
    (Problem::new(1600, pieces.map(|size| (size, 1))), Some(bins))
}

/// Large items that pair badly, and dozens of small ones for each.
fn small_items(rng: &mut ChaCha8Rng, scale: u64) -> Generated {
    let mut items: Vec<_> = (0..60 * scale).map(|_| (rng.random_range(2600..=4900), 2)).collect();
    items.extend((0..40 * scale).map(|_| (rng.random_range(10..=300), rng.random_range(5..=30))));
    (Problem::new(10_000, items), None)
}

fn high_multiplicity(rng: &mut ChaCha8Rng, scale: u64) -> Generated {
    let most = 100u64.pow(scale as u32 + 1);
    let items = (0..30 * scale).map(|_| (rng.random_range(200..=2500), rng.random_range(1..=most)));
    (Problem::new(5000, items), None)
}

/// No table over the capacity can price these.
fn huge_capacity(rng: &mut ChaCha8Rng, scale: u64) -> Generated {
    const CAPACITY: u64 = 1_000_000_000_000;
    let items = (0..40 * scale)
        .map(|_| (rng.random_range(CAPACITY / 7..=CAPACITY / 2), rng.random_range(1..=10)));
    (Problem::new(CAPACITY, items), None)
}
