//! Random instances and an independent check of packings, for the engine's tests.

use gg_lp::{Instance, Stock};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::Packing;

pub(crate) fn rng(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

/// A small job with one unlimited stock, and sometimes an item limit.
pub(crate) fn plain_job(rng: &mut ChaCha8Rng) -> Instance {
    let capacity = rng.random_range(5..120);
    job_for(vec![Stock::new(capacity, 1, None)], rng)
}

/// A small job with up to four stocks, which may be free or limited and may run out.
pub(crate) fn stock_job(rng: &mut ChaCha8Rng) -> Instance {
    let stock = |rng: &mut ChaCha8Rng| {
        let capacity = rng.random_range(5..120);
        let cost = if rng.random_bool(0.5) { capacity } else { rng.random_range(0..100) };
        Stock::new(capacity, cost, rng.random_bool(0.5).then(|| rng.random_range(0..20)))
    };
    let stocks = (0..rng.random_range(1..5)).map(|_| stock(rng)).collect();
    job_for(stocks, rng)
}

fn job_for(stocks: Vec<Stock>, rng: &mut ChaCha8Rng) -> Instance {
    let widest = stocks.iter().map(|stock| stock.capacity).max().unwrap();
    let largest = widest / rng.random_range(1..4);
    let items: Vec<_> = (0..rng.random_range(0..12))
        .map(|_| (rng.random_range(1..=largest), rng.random_range(1..10)))
        .collect();
    let max_items = rng.random_bool(0.3).then(|| rng.random_range(1..6));
    Instance::with_stocks(stocks, items, max_items).unwrap()
}

/// Panics unless `packing` keeps every rule, and is complete or has no stock left for the rest.
pub(crate) fn assert_valid(instance: &Instance, packing: &Packing) {
    let mut packed = vec![0; instance.items().len()];
    let mut used = vec![0; instance.stocks().len()];
    for (pattern, bins) in &packing.bins {
        assert!(*bins > 0 && pattern.pieces() > 0, "an empty entry");
        assert!(pattern.load(instance) <= instance.stocks()[pattern.stock()].capacity, "overfull");
        assert!(pattern.pieces() <= instance.max_items().unwrap_or(u64::MAX), "too many pieces");
        used[pattern.stock()] += bins;
        pattern.items().iter().for_each(|&(item, count)| packed[item] += count * bins);
    }
    let mut longest_left = 0;
    for (stock, used) in instance.stocks().iter().zip(used) {
        let quantity = stock.quantity.unwrap_or(u64::MAX);
        assert!(used <= quantity, "a quantity is exceeded");
        if used < quantity {
            longest_left = longest_left.max(stock.capacity);
        }
    }
    for (item, packed) in instance.items().iter().zip(packed) {
        assert!(packed <= item.demand, "surplus pieces of size {}", item.size);
        assert!(packed == item.demand || item.size > longest_left, "size {} is short", item.size);
    }
}

/// `sizes` random sizes from `range`, with `count` pieces each.
pub(crate) fn uniform_job(
    capacity: u64,
    range: std::ops::Range<u64>,
    sizes: usize,
    count: u64,
    rng: &mut ChaCha8Rng,
) -> Instance {
    Instance::new(capacity, (0..sizes).map(|_| (rng.random_range(range.clone()), count))).unwrap()
}
