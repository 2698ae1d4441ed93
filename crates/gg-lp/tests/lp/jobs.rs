//! Random instances, all their patterns, and their optima by brute force.

use std::collections::HashMap;

use gg_lp::{Certificate, Instance, Pattern, Stock};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Up to seven sizes. Odd seeds have several stocks; some have an item limit or huge numbers.
pub fn random_job(seed: u64) -> Instance {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let capacity = [20, 100, 10_000, 1_000_000_000_000][rng.random_range(0..4)];
    let mut stocks = vec![Stock::new(capacity, 1, None)];
    if seed % 2 == 1 {
        stocks = (0..rng.random_range(1..4))
            .map(|index| {
                let own =
                    if index == 0 { capacity } else { rng.random_range(capacity / 3..capacity) };
                Stock::new(
                    own,
                    rng.random_range(0..20),
                    rng.random_bool(0.5).then(|| rng.random_range(0..6)),
                )
            })
            .collect();
    }
    let items: Vec<_> = (0..rng.random_range(1..8))
        .map(|_| (rng.random_range(capacity / 9..=capacity * 2 / 3), rng.random_range(1..4)))
        .collect();
    Instance::with_stocks(stocks, items, rng.random_bool(0.3).then(|| rng.random_range(1..5)))
        .unwrap()
}

/// Every pattern that is not empty.
pub fn all_patterns(instance: &Instance, unbounded: bool) -> Vec<Pattern> {
    let mut all = Vec::new();
    for (stock, kind) in
        instance.stocks().iter().enumerate().filter(|(_, kind)| kind.quantity != Some(0))
    {
        let mut patterns = vec![Pattern::new(stock, [])];
        for (index, item) in instance.items().iter().enumerate() {
            let most = if unbounded { kind.capacity / item.size } else { item.demand };
            let extended = patterns.iter().flat_map(|pattern| {
                (0..=most).map(move |count| {
                    Pattern::new(stock, pattern.items().iter().copied().chain([(index, count)]))
                })
            });
            let fits = |pattern: &Pattern| {
                pattern.load(instance) <= kind.capacity
                    && pattern.pieces() <= instance.max_items().unwrap_or(u64::MAX)
            };
            patterns = extended.filter(fits).collect();
        }
        all.extend(patterns.into_iter().filter(|pattern| pattern.pieces() > 0));
    }
    all
}

/// The least cost of a plan made of `patterns`, if there is one.
pub fn optimum(instance: &Instance, patterns: &[Pattern]) -> Option<u128> {
    type Left = (Vec<u64>, Vec<Option<u64>>);
    fn least(
        instance: &Instance,
        patterns: &[Pattern],
        left: Left,
        known: &mut HashMap<Left, Option<u128>>,
    ) -> Option<u128> {
        let Some(first) = left.0.iter().position(|&count| count > 0) else { return Some(0) };
        if let Some(&cost) = known.get(&left) {
            return cost;
        }
        let mut take = |pattern: &Pattern| {
            let (mut demands, mut stocks) = left.clone();
            for &(item, count) in pattern.items() {
                demands[item] = demands[item].checked_sub(count)?;
            }
            if let Some(quantity) = &mut stocks[pattern.stock()] {
                *quantity = quantity.checked_sub(1)?;
            }
            Some(
                least(instance, patterns, (demands, stocks), known)?
                    + u128::from(instance.stocks()[pattern.stock()].cost),
            )
        };
        let cost =
            patterns.iter().filter(|pattern| pattern.count(first) > 0).filter_map(&mut take).min();
        known.insert(left, cost);
        cost
    }
    let demands = instance.items().iter().map(|item| item.demand).collect();
    let stocks = instance.stocks().iter().map(|stock| stock.quantity).collect();
    least(instance, patterns, (demands, stocks), &mut HashMap::new())
}

/// Whether no pattern is priced above its stock's limit, and every number is below 2^53.
pub fn holds(certificate: &Certificate, patterns: &[Pattern]) -> bool {
    let price = |pattern: &Pattern| -> u64 {
        pattern.items().iter().map(|&(item, count)| certificate.prices[item] * count).sum()
    };
    patterns.iter().all(|pattern| price(pattern) <= certificate.max_pattern_price[pattern.stock()])
        && certificate
            .prices
            .iter()
            .chain(&certificate.max_pattern_price)
            .all(|&number| number < 1 << 53)
}
