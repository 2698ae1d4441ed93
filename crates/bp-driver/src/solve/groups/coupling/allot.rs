//! The best way to share out a few stocks, by dynamic programming over their bins.
//!
//! Each claim about a group bounds its cost for any numbers `u` of the shared bins that it takes. So
//! the claims so far give a cost `f_g(u)` that is never too high, and the least `Σ f_g(u_g)` within the
//! quantities is a bound. The engine then packs each group into its `u_g`. That gives a plan of the same
//! cost, or claims that raise some `f_g` (Benders). Tolls keep the programme small: an option whose
//! charge is further above its group's least than the plan is above the tolls' bound is of no use.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::grid::Grid;
use super::member::Tariff;
use super::options::Options;
use super::table::{self, Cheapest};
use super::{Coupling, Query, selection};
use crate::Stop;
use crate::engine::{Failure, Work};
use crate::solve::proof::Step;

/// The programme's work in a turn, as a multiple of that for one instance.
const WORK_FACTOR: u64 = 64;
/// The most work for listing all options, which keeps them to 200 MB.
const MOST_LISTING: Work = Work(400_000_000);

impl Coupling<'_> {
    /// Raises the bound and lowers the cost until they are within `allowance`. Returns false if the
    /// stocks are too many for that, or the work of this turn too little.
    pub(super) fn allot(&mut self, allowance: u128, stop: &Stop) -> Result<bool, Failure> {
        let Some(grid) = Grid::new(&self.quantities).filter(|_| self.has_grid) else {
            return Ok(false);
        };
        let tariff = self.tariff(self.tolls.as_deref().unwrap_or_default(), true);
        let mut work = self.turn.work() * WORK_FACTOR;
        let mut listing = MOST_LISTING;
        let lists = self
            .members
            .iter()
            .map(|member| Options::new(member, &grid, &tariff, &mut listing, stop));
        let Some(mut options) = lists.collect::<Option<Vec<_>>>() else {
            self.has_grid = false;
            return Ok(false);
        };
        let mut rng = ChaCha8Rng::seed_from_u64(self.task.options.seed);
        let step = u128::from(self.step);
        while let Some(bound) = self.bound.filter(|_| !self.standing().is_settled(allowance)) {
            let highest =
                self.standing().cost.map_or(self.most_cost(), |cost| cost - step).max(bound);
            for at in 0..self.len() {
                let slack = self.slack(&options, &tariff, highest);
                options[at].keep_within(slack);
                self.refine(at, &mut options[at], &mut rng, stop)?;
            }
            let target = self.target(&options, &tariff, bound, highest);
            let slack = self.slack(&options, &tariff, target);
            let argument = |coupling: &Self| vec![coupling.allotment(&tariff)];
            match table::cheapest(&grid, &options, &tariff, slack, &mut work, stop) {
                Cheapest::TooMuchWork => return Ok(false),
                Cheapest::Nothing => {
                    let is_impossible = self.standing().cost.is_none() && target == highest;
                    self.raise_bound((!is_impossible).then_some(target + step), argument);
                }
                Cheapest::Found { spare, cells } => {
                    self.raise_bound(Some(target - spare / u128::from(tariff.weight)), argument);
                    let quotas = cells.iter().map(|&cell| grid.usage(cell).collect());
                    let replies =
                        self.cheapest(&quotas.enumerate().collect::<Vec<Query>>(), stop)?;
                    self.offer(selection(&replies));
                    let mut has_learnt = false;
                    for (member, options) in self.members.iter().zip(&mut options) {
                        has_learnt |= options.learn(member);
                    }
                    if !has_learnt {
                        break;
                    }
                }
            }
        }
        Ok(true)
    }

    /// Holds the outermost of a member's options against the LP, which is far quicker
    /// than to have the programme choose them one by one.
    fn refine(
        &mut self,
        at: usize,
        options: &mut Options<'_>,
        rng: &mut ChaCha8Rng,
        stop: &Stop,
    ) -> Result<(), Failure> {
        let mut confirmed = 0;
        while confirmed < 4 * self.stocks.len() && !stop.reached() {
            let direction: Vec<f64> =
                self.stocks.iter().map(|_| rng.random_range(-1.0..1.0)).collect();
            let Some(quota) = options.outermost(&direction) else { break };
            let is_new = self.members[at].claim_by_lp(quota, self.task, &mut self.log, stop)?;
            confirmed = if is_new && options.learn(&self.members[at]) { 0 } else { confirmed + 1 };
        }
        Ok(())
    }

    /// How far the options of an allotment that costs at most `target` can be above their least.
    fn slack(&self, options: &[Options<'_>], tariff: &Tariff, target: u128) -> i128 {
        let most = (target * u128::from(tariff.weight) + tariff.refund(&self.quantities)) as i128;
        options.iter().fold(most, |slack, own| slack.saturating_sub(own.least()))
    }

    /// The cost to rule out next: the bound, or up to the `highest` if that takes few more options.
    fn target(&self, options: &[Options<'_>], tariff: &Tariff, bound: u128, highest: u128) -> u128 {
        let count = |target: u128| -> usize {
            let slack = self.slack(options, tariff, target);
            options.iter().map(|own| own.count_within(slack)).sum()
        };
        let (most, step) = (count(bound) * 3 / 2, u128::from(self.step));
        let further = std::iter::successors(Some(step), |reach| reach.checked_mul(2));
        let mut target = bound;
        for next in further.map(|reach| highest.min(bound + reach)) {
            if next == target || count(next) > most {
                break;
            }
            target = next;
        }
        target
    }

    /// No plan without empty bins costs more.
    fn most_cost(&self) -> u128 {
        let pieces = self.members.iter().map(|member| u128::from(member.model.instance.pieces()));
        pieces.sum::<u128>() * u128::from(self.dearest)
    }

    fn allotment(&self, tariff: &Tariff) -> Step {
        Step::Allot {
            weight: tariff.weight,
            terms: self.members.iter().flat_map(|member| member.claims.clone()).collect(),
            tolls: self.tolls_by_place(tariff),
        }
    }
}
