//! A plan for very many sizes, level by level.
//!
//! Each level groups the pieces that are left, rounds the LP of the groups, and fills most of its
//! bins with true pieces. While pieces are many they fit almost exactly, and what a level gets wrong
//! about the groups, the next one sees and mends. The last level has few enough sizes to keep them.

use std::borrow::Cow;

use gg_lp::{Instance, Stop};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::{FIRST_SIZES, coarse_lp};
use crate::engine::methods::{Found, LP_SHARE, LpMethod, Rounder, WarmStart, has_no_solution};
use crate::engine::reduction::{Coarse, Pool, Representative, Tries, step_prices};
use crate::engine::restrict::remainder;
use crate::engine::{Deadline, Failure, Packing, greedy};

/// The share of its bins that a level leaves to the next. With less, the last fits of a level get
/// loose; with more, there are more LPs.
const RELEASED: f64 = 0.25;
/// The last level has this many times the sizes of the others, which gain little from more.
const SIZES_PER_GROUP: usize = 3;
/// An LP of groups is left this near the volume: filling takes up the slack.
const GROUP_TOLERANCE: f64 = 1e-4;
/// The pieces that are tried in a level, for each size of its LP, so that both take similar time.
/// Few pieces so get many tries, and those are the ones that need them.
const TRIES_PER_SIZE: u64 = 5000;
/// The least and the most that are tried for one bin. Beyond, its groups have few new sums to offer.
const FEWEST_TRIES: u64 = 12;
const MOST_TRIES: u64 = 300;
/// A filling that many bins share gets up to this many for each size of the LP.
const SHARED_TRIES_PER_SIZE: u64 = 4;

/// The pieces that the levels so far have left, and the bins that the last one meant for them.
struct Rest<'a> {
    instance: Cow<'a, Instance>,
    /// Those bins, filled, as a packing of the whole instance.
    released: Option<Packing>,
}

impl LpMethod<'_> {
    /// Packs through LPs on up to `sizes` sizes. The result carries the rounds of the first level. `None`
    /// if `stop` came before any LP solution.
    pub(super) fn descend(
        &mut self,
        rounder: Rounder,
        sizes: usize,
        attempt: u64,
        stop: &Stop,
    ) -> Result<Option<Found>, Failure> {
        let (instance, prices) = (self.instance, self.prices());
        let has_levels = rounder == Rounder::HobergRothvoss || self.request.skip_rounding;
        let mut rng = ChaCha8Rng::seed_from_u64(self.request.seed);
        rng.set_stream(attempt);
        let mut rest = Rest { instance: Cow::Borrowed(instance), released: None };
        let (mut packing, mut first) = (Packing::default(), None);
        while !stop.reached() {
            let part = &*rest.instance;
            let prices = step_prices(part, instance, prices.clone());
            let is_exact = Coarse::most_sizes(part) <= sizes;
            let (groups, tolerance) = match (is_exact, has_levels) {
                (true, _) => (sizes, 0.0),
                (false, true) => {
                    (sizes.min(FIRST_SIZES).max(sizes / SIZES_PER_GROUP), GROUP_TOLERANCE)
                }
                (false, false) => (sizes, GROUP_TOLERANCE),
            };
            let coarse = Coarse::new(part, groups, &prices, Representative::Mean)?;
            let lp = coarse_lp(groups, tolerance, true);
            let start = WarmStart::at(coarse.sample(&prices));
            let solution = self.solve_lp(&coarse.instance, lp, start, &stop.share(LP_SHARE))?;
            if has_no_solution(&solution) {
                break;
            }
            let found = self.round(rounder, &coarse.instance, &solution.patterns, attempt, stop)?;
            let slots = &found.rounded.packing;
            let is_last = is_exact || !has_levels || stop.reached();
            let (kept, released) = split(slots, if is_last { 0.0 } else { RELEASED });

            let tries = tries(sizes as u64, part.items().len() as u64);
            let [kept, released] = self.outcome.timed(instance, rounder.stage(), |_| {
                let mut pool = Pool::new(part, &mut rng);
                let kept = pool.fill(&coarse, &kept, tries, stop);
                [kept, pool.fill(&coarse, &released, Tries::default(), stop)]
            });
            first.get_or_insert(found);
            packing.bins.extend(kept.renumbered(part, instance).bins);
            rest = Rest {
                released: Some(released.renumbered(part, instance)),
                instance: Cow::Owned(remainder(part, &kept)?),
            };
            if is_last || kept.bins.is_empty() {
                break;
            }
        }
        Ok(first.map(|mut found| {
            packing.bins.extend(rest.released.unwrap_or_default().bins);
            found.rounded.packing = self
                .outcome
                .timed(instance, rounder.stage(), |_| greedy::complete(instance, packing));
            found
        }))
    }
}

fn tries(lp_sizes: u64, true_sizes: u64) -> Tries {
    let per_bin = TRIES_PER_SIZE * lp_sizes / true_sizes.max(1);
    Tries {
        per_bin: per_bin.clamp(FEWEST_TRIES, MOST_TRIES),
        most: SHARED_TRIES_PER_SIZE * lp_sizes,
    }
}

/// Splits off `share` of the bins, evenly over the patterns. Returns the rest and that share.
fn split(packing: &Packing, share: f64) -> (Packing, Packing) {
    let (mut rest, mut part) = (packing.clone(), packing.clone());
    let mut owed = 0.0;
    for (rest, part) in rest.bins.iter_mut().zip(&mut part.bins) {
        owed += share * rest.1 as f64;
        part.1 = (owed.round() as u64).min(rest.1);
        owed -= part.1 as f64;
        rest.1 -= part.1;
    }
    (rest, part)
}
