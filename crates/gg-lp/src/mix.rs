//! Whether any whole numbers of bins hold a total price within a budget.
//!
//! The fractional answer takes the stocks that hold the most price for their cost, and spends the
//! rest of the budget on one *marginal* stock. A whole answer departs from it. Each bin more or less
//! of another stock loses some price against the marginal rate, and so does the *remainder* of the
//! budget that buys no whole marginal bin. Keeping the least loss for each remainder, and ignoring
//! the marginal stock's own limits, is Gomory's group relaxation.

use rustc_hash::FxHashMap;

use crate::certificate::{Offer, times};

/// The search gives up after this many steps.
const MOST_STEPS: u64 = 200_000;

/// Whether it is proved that no bins within `budget` hold `total`. Adds its steps to `steps`.
pub(crate) fn is_out_of_reach(
    total: u128,
    offers: Vec<Offer>,
    budget: u128,
    steps: &mut u64,
) -> bool {
    // An overflow, like a long search, proves nothing.
    refute(total, offers, budget, steps).unwrap_or(false)
}

fn refute(total: u128, mut offers: Vec<Offer>, budget: u128, steps: &mut u64) -> Option<bool> {
    let spare = |offer: &Offer| offer.spare().unwrap_or(u64::MAX);
    let (mut left, mut held) = (budget, 0u128);
    for offer in &offers {
        let Some(rest) = left.checked_sub(times(offer.least, offer.cost)) else {
            return Some(true);
        };
        (left, held) = (rest, held.checked_add(times(offer.least, offer.holds))?);
    }
    offers.retain(|offer| offer.holds > 0 && spare(offer) > 0);
    offers.sort_by(Offer::by_rate);
    let mut taken = 0;
    while let Some(offer) =
        offers.get(taken).filter(|offer| times(spare(offer), offer.cost) <= left)
    {
        left -= times(spare(offer), offer.cost);
        held = held.checked_add(times(spare(offer), offer.holds))?;
        taken += 1;
    }
    let Some(marginal) = offers.get(taken) else { return Some(held < total) };

    // From here on prices are multiplied by the marginal cost, which keeps them whole.
    let (modulus, rate) = (u128::from(marginal.cost), u128::from(marginal.holds));
    let affordable = held.checked_mul(modulus)?.checked_add(left.checked_mul(rate)?)?;
    let Some(slack) = affordable.checked_sub(total.checked_mul(modulus)?) else {
        return Some(true);
    };
    if left % modulus * rate <= slack {
        return Some(false);
    }
    let mut losses = FxHashMap::from_iter([(left % modulus, 0u128)]);
    let last_step = *steps + MOST_STEPS;
    for (place, offer) in offers.iter().enumerate().filter(|entry| entry.0 != taken) {
        let loss = times(offer.holds, marginal.cost).abs_diff(times(marginal.holds, offer.cost));
        let freed = u128::from(offer.cost) % modulus;
        let change = if place < taken { freed } else { modulus - freed };
        let mut bins =
            u128::from(spare(offer)).min(modulus).min(slack.checked_div(loss).unwrap_or(modulus));
        let mut lot = 1;
        while bins > 0 && freed > 0 {
            let count = bins.min(lot);
            (bins, lot) = (bins - count, 2 * lot);
            *steps += losses.len() as u64;
            for (remainder, lost) in
                losses.iter().map(|(&remainder, &lost)| (remainder, lost)).collect::<Vec<_>>()
            {
                let (remainder, lost) =
                    ((remainder + count * change) % modulus, lost + count * loss);
                if lost + remainder * rate <= slack {
                    return Some(false);
                }
                if lost <= slack {
                    losses
                        .entry(remainder)
                        .and_modify(|least| *least = lost.min(*least))
                        .or_insert(lost);
                }
            }
            if *steps > last_step {
                return None;
            }
        }
    }
    Some(true)
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::certificate::cheapest_cover;

    /// The most price that whole bins hold within `budget`; `None` if the least ones cost more.
    fn most_held(offers: &[Offer], budget: u64) -> Option<u64> {
        let Some((offer, rest)) = offers.split_first() else { return Some(0) };
        let held = |bins: u64| {
            Some(bins * offer.holds + most_held(rest, budget.checked_sub(bins * offer.cost)?)?)
        };
        (offer.least..=offer.most.unwrap_or(budget / offer.cost.max(1))).filter_map(held).max()
    }

    #[test]
    fn it_refutes_only_what_brute_force_does_and_more_than_fractions_do() {
        let mut beyond_fractions = 0;
        for seed in 0..5000 {
            let rng = &mut ChaCha8Rng::seed_from_u64(seed);
            let offer = |rng: &mut ChaCha8Rng| {
                let (least, most) =
                    (rng.random_range(0..2), rng.random_bool(0.6).then(|| rng.random_range(1..4)));
                let cost = rng.random_range(if most.is_some() { 0 } else { 15 }..60);
                Offer {
                    cost,
                    holds: cost * rng.random_range(0..2) + rng.random_range(0..9),
                    least,
                    most,
                }
            };
            let offers: Vec<Offer> = (0..rng.random_range(1..5)).map(|_| offer(rng)).collect();
            let budget = rng.random_range(0..250);
            let refuted =
                |total: u64| is_out_of_reach(total.into(), offers.clone(), budget.into(), &mut 0);
            let Some(most) = most_held(&offers, budget) else {
                assert!(refuted(0), "seed {seed}");
                continue;
            };
            assert!(!refuted(most), "seed {seed}");
            let fractional = cheapest_cover(u128::from(most) + 1, offers.iter().copied());
            let is_fractional = fractional.is_some_and(|cover| cover.rounded(1) <= budget.into());
            beyond_fractions += u32::from(is_fractional && refuted(most + 1));
        }
        assert!(beyond_fractions > 1000, "only {beyond_fractions}");
    }
}
