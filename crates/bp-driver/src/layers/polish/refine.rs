//! Choosing among plans of equal cost: by a preference, or by a quick share of both.

use gg_lp::{Instance, Stop};

use super::offcuts::{self, longest};
use super::{exchange, gather, offcut, patterns};
use crate::engine::{Failure, Log, Packing, Rate, Work};
use crate::layers::Task;
use crate::{Effort, Preference};

/// The work of each search: for the quick share, and for the one that is preferred.
const QUICK_PATTERNS: patterns::Limits =
    patterns::Limits { patience: Work(8000), most: Work(3_000_000) };
const FULL_PATTERNS: patterns::Limits =
    patterns::Limits { patience: Work(1_000_000), most: Work(120_000_000) };
const QUICK_OFFCUTS: offcuts::Limits =
    offcuts::Limits { each: Work(3_000_000), most: Work(12_000_000), sizes: 60 };
const FULL_OFFCUTS: offcuts::Limits =
    offcuts::Limits { each: Work(300_000_000), most: Work(4_000_000_000), sizes: 200 };
/// The steps of gathering waste by exchanges, by the patterns that have any.
const QUICK_EXCHANGES: Rate = Rate { base: 0, each: 3000, most: 1_000_000 };
const FULL_EXCHANGES: Rate = Rate { base: 0, each: 50_000, most: 20_000_000 };
/// The quick share would do little but copy a larger plan, which gets exchanges alone.
const MOST_PATTERNS: usize = 10_000;
/// This many plans get all of the work each. More of them share that much.
const UNSHARED: u64 = 3;
/// Without a preference, a pattern more must lengthen the longest offcut by a bar over this.
const PATTERNS_PER_BAR: u128 = 8;

struct Refiner<'a> {
    instance: &'a Instance,
    task: &'a Task<'a>,
    /// What all work is divided by.
    divisor: u64,
    stop: &'a Stop,
}

/// The pieces of `packing`, at no higher cost, in the plan that `task` prefers. The work is
/// counted, and shared by this many `plans`.
pub(super) fn refine(
    instance: &Instance,
    mut packing: Packing,
    task: &Task<'_>,
    plans: u64,
    log: &mut Log,
    stop: &Stop,
) -> Result<Packing, Failure> {
    packing.normalise();
    let refiner = Refiner { instance, task, divisor: plans.div_ceil(UNSHARED).max(1), stop };
    let (steps, work, exchanges) = match task.effort {
        Effort::Quick => (QUICK_PATTERNS, QUICK_OFFCUTS, QUICK_EXCHANGES),
        Effort::Full => (FULL_PATTERNS, FULL_OFFCUTS, FULL_EXCHANGES),
    };
    // A preference never does worse than the plan that the job would have got without.
    let usual = refiner.share_of_both(packing.clone(), log)?;
    match task.options.prefer {
        Some(Preference::Patterns) => {
            // Gathered waste leaves the other bins too tight to change, so the first plan serves better.
            let is_cheaper = usual.cost(instance) < packing.cost(instance);
            let start = if is_cheaper { usual.clone() } else { packing };
            let few = refiner.gather(refiner.reduce(start, u64::MAX, steps), exchanges);
            let rank = |packing: &Packing| (packing.cost(instance), packing.bins.len());
            Ok(if rank(&few) < rank(&usual) { few } else { usual })
        }
        Some(Preference::Offcut) => {
            let packing = refiner.lengthen(usual, u64::MAX, work, exchanges, log)?;
            Ok(refiner.reduce(packing, 1, QUICK_PATTERNS))
        }
        None => Ok(usual),
    }
}

impl Refiner<'_> {
    fn share_of_both(&self, packing: Packing, log: &mut Log) -> Result<Packing, Failure> {
        if packing.bins.len() > MOST_PATTERNS {
            return Ok(gather(self.instance, packing, Work(QUICK_EXCHANGES.most), self.stop));
        }
        let tidy = |packing, kept| {
            self.gather(self.reduce(packing, kept, QUICK_PATTERNS), QUICK_EXCHANGES)
        };
        let few = tidy(packing, u64::MAX);
        let long = self.lengthen(few.clone(), 1, QUICK_OFFCUTS, QUICK_EXCHANGES, log)?;
        if long == few {
            return Ok(few);
        }
        let kept = longest(self.instance, &long);
        let long = tidy(long, kept);
        // What a plan loses against a single pattern that leaves a whole bar.
        let rank = |packing: &Packing| {
            let bar = self.instance.capacity();
            let short = u128::from(bar - longest(self.instance, packing));
            let loss = packing.bins.len() as u128 * u128::from(bar) + short * PATTERNS_PER_BAR;
            (packing.cost(self.instance), loss)
        };
        Ok(if rank(&long) < rank(&few) { long } else { few })
    }

    fn reduce(&self, packing: Packing, kept: u64, steps: patterns::Limits) -> Packing {
        let steps = patterns::Limits { most: steps.most / self.divisor, ..steps };
        patterns::reduce(self.instance, packing, kept, steps, self.task.options.seed, self.stop)
    }

    /// Makes the offcuts of this many `bins` as long as it can, the longest first.
    fn lengthen(
        &self,
        packing: Packing,
        bins: u64,
        work: offcuts::Limits,
        exchanges: Rate,
        log: &mut Log,
    ) -> Result<Packing, Failure> {
        let gathered = self.exchange(&packing, 0.0, exchanges);
        let rank = |packing| offcuts::rank(self.instance, packing, bins);
        let start = if rank(&gathered) > rank(&packing) { gathered } else { packing };
        let work = offcuts::Limits { most: work.most / self.divisor, ..work };
        offcuts::lengthen(self.instance, start, bins, work, self.task, log, self.stop)
    }

    /// Gathers waste where that takes no further pattern, and does not shorten the longest offcut.
    fn gather(&self, packing: Packing, exchanges: Rate) -> Packing {
        // No gain in offcuts outweighs a pattern at this weight.
        let gathered = self.exchange(&packing, packing.bin_count() as f64, exchanges);
        let is_no_worse = gathered.bins.len() <= packing.bins.len()
            && longest(self.instance, &gathered) >= longest(self.instance, &packing);
        let is_cheaper = gathered.cost(self.instance) < packing.cost(self.instance);
        if is_no_worse || is_cheaper { gathered } else { packing }
    }

    fn exchange(&self, packing: &Packing, pattern_weight: f64, rate: Rate) -> Packing {
        let loose = packing.bins.iter().filter(|bin| offcut(self.instance, &bin.0) > 0);
        let steps = rate.of(loose.count() as u64).min(Work(rate.most) / self.divisor);
        exchange(self.instance, packing.clone(), pattern_weight, steps, self.stop)
    }
}
