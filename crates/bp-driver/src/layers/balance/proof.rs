//! Why no plan has a lighter fullest bin.
//!
//! Some bin holds the largest piece, and some the mean load. Beyond that, prices refute a load: if
//! no bin within it holds more than `M` in price, and all pieces are priced above `M` times the
//! number of bins, every plan has a bin that is fuller.

use gg_lp::{Certificate, Instance};

use super::FixedBins;
use crate::engine::bounds;

/// Every plan has a bin of at least `load`.
#[derive(Clone, Debug)]
pub(crate) struct Proof {
    pub load: u64,
    /// `None` if the mean or the largest piece shows it.
    pub prices: Option<Prices>,
}

/// Prices that refute every lighter load.
#[derive(Clone, Debug)]
pub(crate) struct Prices {
    /// For each item of the job.
    pub each: Vec<u64>,
    /// The most price in a bin, in the order of [`FixedBins::slots`].
    pub most: [u64; 2],
}

impl Proof {
    /// The best that the families of prices without an LP give, by a binary search over the loads.
    pub(super) fn without_lp(job: &FixedBins) -> Self {
        let largest = job.items.first().map_or(0, |item| item.0);
        let mean = job.volume().div_ceil(job.bins.into()) as u64;
        let mut proof = Self { load: largest.max(mean), prices: None };
        let (mut high, mut load) = (job.most_load(), proof.load);
        while proof.load < high {
            match refute(job, load) {
                Some(prices) => proof = Self { load: load + 1, prices: Some(prices) },
                None => high = load,
            }
            load = proof.load.midpoint(high);
        }
        proof
    }
}

impl Prices {
    /// Those of `certificate`, if they refute the load of its instance.
    pub(super) fn refuting(job: &FixedBins, certificate: &Certificate) -> Option<Self> {
        let limits = &certificate.max_pattern_price;
        Self::checked(job, &certificate.prices, [*limits.first()?, *limits.last()?])
    }

    fn checked(job: &FixedBins, prices: &[u64], most: [u64; 2]) -> Option<Self> {
        let times = |a: u64, b: u64| u128::from(a) * u128::from(b);
        let total: u128 =
            job.items.iter().zip(prices).map(|(item, &price)| times(item.1, price)).sum();
        let held: u128 =
            job.slots().iter().zip(most).map(|(slots, most)| times(slots.0, most)).sum();
        (total > held).then(|| {
            let mut each = prices.to_vec();
            each.resize(job.items.len(), 0);
            Self { each, most }
        })
    }
}

fn refute(job: &FixedBins, load: u64) -> Option<Prices> {
    let [(_, roomy), (_, each)] = job.slots();
    let instance = job.relaxed(load, roomy)?;
    let families: [fn(&Instance) -> Option<Certificate>; 3] =
        [bounds::crowded_bins, bounds::lonely_pieces, bounds::scarce_slots];
    let found = families.into_iter().find_map(|family| Prices::refuting(job, &family(&instance)?));
    found.or_else(|| {
        // Prices for the bins with fewer slots hold for the others too, with one slot's price more.
        let certificate = bounds::scarce_slots(&job.relaxed(load, each).filter(|_| each < roomy)?)?;
        let most = certificate.max_pattern_price[0];
        Prices::checked(job, &certificate.prices, [most + most / each, most])
    })
}
