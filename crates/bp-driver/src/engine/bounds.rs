//! Prices that need no LP. Each family has one parameter, and the best value is found in one sweep.
//!
//! With capacity `C` and item limit `L`, a piece of size `s` is priced
//!
//! | Family | Price | A bin holds |
//! |---|---|---|
//! | Lonely pieces | 0 below `t`, `C` above `C - t`, else `s` | `C` |
//! | Crowded bins | `min(s, t) - (C mod t)`, or 0, with `k = ⌊C / t⌋` | `k (t - C mod t)` |
//! | Scarce slots | `min(s, t) + max(0, s - (C - (L - 1) t))`, with `L t ≤ C` | `L t` |
//! | Priced slots | `s + t` | `C + L t` |
//!
//! - The first is Martello and Toth's `L2`.
//! - In the second, `k` priced pieces hold no more than the limit, and more of them lose `C mod t` each.
//! - In the third, `L` pieces without the last term hold `L t`. A piece with it is priced
//!   `s - (C - L t)`, and the others at no more than their sizes.
//! - The last gains only with several stocks, of which some are cheap by length and some by slot.

use gg_lp::{Certificate, Instance, Item};

use super::need::{Need, slot_price};

/// Prices every piece at 1: no bin holds more than the limit, or more than fit of the smallest.
pub(super) fn counting(instance: &Instance) -> Certificate {
    let smallest = instance.items().last().map_or(1, |item| item.size);
    let limit = instance.max_items().unwrap_or(u64::MAX);
    priced(instance, |_| 1, |capacity| limit.min(capacity / smallest))
}

/// Charges the room that only the smallest pieces can use, where they are too few to fill it.
pub(crate) fn lonely_pieces(instance: &Instance) -> Option<Certificate> {
    let (items, capacity) = (instance.items(), instance.capacity());
    let (mut gain, mut best) = (0i128, (0, 0));
    let mut small = items.iter().rev().peekable();
    for item in items.iter().take_while(|item| 2 * item.size > capacity) {
        let room = capacity - item.size;
        gain += total(room, item) as i128;
        while let Some(filler) = small.next_if(|filler| filler.size <= room) {
            gain -= total(filler.size, filler) as i128;
        }
        best = best.max((gain, room + 1));
    }
    let (gain, least) = best;
    let price = |size| match size {
        _ if size > capacity - least => capacity,
        _ if size < least => 0,
        _ => size,
    };
    (gain > 0)
        .then(|| priced(instance, price, |own| if own > capacity - least { capacity } else { own }))
}

/// Charges the room that bins of `k` pieces must leave, where too few are small enough to go `k + 1`
/// to a bin.
pub(crate) fn crowded_bins(instance: &Instance) -> Option<Certificate> {
    let (items, capacity) = (instance.items(), instance.capacity());
    // The pieces and the volume of the items before each place.
    let mut before = vec![(0, 0.0)];
    before.extend(items.iter().scan((0, 0.0), |sum, item| {
        *sum = (sum.0 + item.demand, sum.1 + item.size as f64 * item.demand as f64);
        Some(*sum)
    }));
    let mut best = (before[items.len()].1 / capacity as f64, None);
    for (place, item) in items.iter().enumerate() {
        let (top, fitting, lost) = (item.size, capacity / item.size, capacity % item.size);
        // Not even with every piece at the top price would this one be better.
        if before[items.len()].0 as f64 <= best.0 * fitting as f64 {
            break;
        }
        let priced = place + items[place..].partition_point(|item| item.size > lost);
        let (pieces, volume) =
            (before[priced].0 - before[place].0, before[priced].1 - before[place].1);
        let in_tops =
            before[place].0 as f64 + (volume - pieces as f64 * lost as f64) / (top - lost) as f64;
        if in_tops > best.0 * fitting as f64 {
            best = (in_tops / fitting as f64, Some(top));
        }
    }
    let top = best.1?;
    let price = |size: u64| size.min(top).saturating_sub(capacity % top);
    Some(priced(instance, price, |_| capacity / top * price(top)))
}

/// Charges the slots that the largest pieces leave unused, where the smallest are too few to fill
/// them. It lies between counting the pieces and their volume.
pub(crate) fn scarce_slots(instance: &Instance) -> Option<Certificate> {
    let (items, capacity, limit) = (instance.items(), instance.capacity(), instance.max_items()?);
    let steep_from = |top: u64| capacity - (limit - 1) * top;
    let (mut below, mut not_below) = (0, u128::from(instance.pieces()));
    let (mut large, mut large_volume, mut large_pieces) = (items.iter().peekable(), 0, 0);
    let mut best = None;
    // Between two sizes the bound is convex in 1 / t, so only sizes need a look.
    for item in items.iter().rev().take_while(|item| item.size <= capacity / limit) {
        let top = item.size;
        while let Some(item) = large.next_if(|item| item.size > steep_from(top)) {
            large_volume += total(item.size, item);
            large_pieces += u128::from(item.demand);
        }
        let steep = large_volume - large_pieces * u128::from(steep_from(top));
        let bins = (below + not_below * u128::from(top) + steep) as f64 / top as f64;
        if best.is_none_or(|(most, _)| bins > most) {
            best = Some((bins, top));
        }
        (below, not_below) = (below + total(top, item), not_below - u128::from(item.demand));
    }
    let (_, top) = best?;
    let price = |size: u64| size.min(top) + size.saturating_sub(steep_from(top));
    Some(priced(instance, price, |own| own.min(limit * top)))
}

/// Prices each piece at its size and the price of a slot.
pub(super) fn priced_slots(instance: &Instance, available: &[u64]) -> Option<Certificate> {
    let need = Need::of(instance);
    let (slot, limit) = (slot_price(instance, available, need), instance.max_items()?);
    let limit = limit.min(need.pieces);
    (slot > 0).then(|| priced(instance, |size| size + slot, |own| own + limit * slot))
}

fn priced(
    instance: &Instance,
    price_of_size: impl Fn(u64) -> u64,
    held_by_capacity: impl Fn(u64) -> u64,
) -> Certificate {
    let mut certificate = Certificate::volume(instance);
    certificate.prices.iter_mut().for_each(|price| *price = price_of_size(*price));
    certificate.max_pattern_price.iter_mut().for_each(|most| *most = held_by_capacity(*most));
    certificate
}

fn total(each: u64, item: &Item) -> u128 {
    u128::from(each) * u128::from(item.demand)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::need::quantities;
    use crate::engine::testing::{plain_job, rng, stock_job};

    fn most_held(items: &[Item], prices: &[u64], room: u64, slots: u64) -> u64 {
        let Some((item, rest)) = items.split_first() else { return 0 };
        let with =
            |n: u64| n * prices[0] + most_held(rest, &prices[1..], room - n * item.size, slots - n);
        (0..=item.demand.min(slots).min(room / item.size)).map(with).max().unwrap()
    }

    #[test]
    fn no_bin_holds_more_than_its_limit_and_each_family_gains_somewhere() {
        let mut gains = [0; 4];
        for seed in 0..3000 {
            let instance = [plain_job, stock_job][seed as usize % 2](&mut rng(seed));
            let available = quantities(&instance);
            let known = Certificate::volume(&instance)
                .value(&instance)
                .max(counting(&instance).value(&instance));
            let families = [
                lonely_pieces(&instance),
                crowded_bins(&instance),
                scarce_slots(&instance),
                priced_slots(&instance, &available),
            ];
            for (certificate, gains) in families.into_iter().zip(&mut gains) {
                let Some(certificate) = certificate else { continue };
                for (stock, &limit) in instance.stocks().iter().zip(&certificate.max_pattern_price)
                {
                    let slots = instance.max_items().unwrap_or(u64::MAX);
                    let most =
                        most_held(instance.items(), &certificate.prices, stock.capacity, slots);
                    assert!(most <= limit, "{certificate:?} {instance:?}");
                }
                *gains += u32::from(certificate.value(&instance) > known + 0.1);
            }
        }
        assert!(gains.iter().all(|&gains| gains >= 10), "{gains:?}");
    }

    #[test]
    fn large_pieces_are_charged_for_the_slots_that_they_spoil() {
        // Beside a 90 there is room for one 10, though the limit allows three.
        let stocks = vec![gg_lp::Stock::new(100, 1, None)];
        let instance = Instance::with_stocks(stocks, [(90, 10), (10, 50)], Some(4)).unwrap();
        assert_eq!(counting(&instance).bound(&instance), Some(15));
        assert_eq!(scarce_slots(&instance).unwrap().bound(&instance), Some(20));
    }
}
