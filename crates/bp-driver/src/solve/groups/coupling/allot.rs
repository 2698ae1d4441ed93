//! The best way to share out a few stocks, by dynamic programming over their bins.
//!
//! Each claim about a group bounds its cost for any numbers `u` of the shared bins that it takes. So
//! the claims so far give a cost `f_g(u)` that is never too high, and the least `Σ f_g(u_g)` within the
//! quantities is a bound. The engine then packs each group into its `u_g`. That gives a plan of the same
//! cost, or claims that raise some `f_g` (Benders). Tolls keep the programme small: an option whose
//! charge is further above its group's least than the plan is above the tolls' bound is of no use.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::member::Tariff;
use super::options::{Grid, Options};
use super::{Coupling, Query, selection};
use crate::Stop;
use crate::engine::{Failure, Work};
use crate::solve::proof::Step;

/// The work of holding one option against one state.
const PAIR_WORK: Work = Work(3);
/// The programme's work in a turn, as a multiple of that for one instance.
const WORK_FACTOR: u64 = 64;
/// The most states of all stages, which bounds the memory.
const MOST_STATES: usize = 4_000_000;

/// The bins that the groups so far take.
#[derive(Clone, Copy)]
struct State {
    cell: u32,
    /// The sum of their options' charges above each group's least.
    excess: i128,
    /// The state before, and the option that led here.
    from: (u32, u32),
}

/// What the programme finds among the costs up to a target.
enum Cheapest {
    /// The least, and each member's cell.
    Found(u128, Vec<u32>),
    Nothing,
    TooMuchWork,
}

impl Coupling<'_> {
    /// Raises the bound and lowers the cost until they are within `allowance`. Returns false if the
    /// stocks are too many for that, or the work of this turn too little.
    pub(super) fn allot(&mut self, allowance: u128, stop: &Stop) -> Result<bool, Failure> {
        let Some(grid) = Grid::new(&self.quantities) else { return Ok(false) };
        let tariff = self.tariff(self.tolls.as_deref().unwrap_or_default(), true);
        let mut work = self.turn.work() * WORK_FACTOR;
        let lists =
            self.members.iter().map(|member| Options::new(member, &grid, &tariff, &mut work));
        let Some(mut options) = lists.collect::<Option<Vec<_>>>() else { return Ok(false) };
        let mut rng = ChaCha8Rng::seed_from_u64(self.task.options.seed);
        let (step, mut reach) = (u128::from(self.step), 0);
        while let Some(bound) = self.bound.filter(|_| !self.standing().is_settled(allowance)) {
            let highest = self.standing().cost.map_or(self.most_cost(), |cost| cost - step);
            let target = highest.min(bound + reach);
            for at in 0..self.len() {
                let slack = self.slack(&options, &tariff, highest);
                options[at].keep_within(slack);
                let slack = self.slack(&options, &tariff, target);
                self.refine(at, &mut options[at], slack, &mut rng, stop)?;
            }
            let argument = |coupling: &Self| vec![coupling.allotment(&tariff)];
            match self.cheapest_allotment(&grid, &options, &tariff, target, &mut work, stop) {
                Cheapest::TooMuchWork => return Ok(false),
                Cheapest::Nothing => {
                    let is_impossible = self.standing().cost.is_none() && target == highest;
                    self.raise_bound((!is_impossible).then_some(target + step), argument);
                    reach = 2 * reach + step;
                }
                Cheapest::Found(cost, cells) => {
                    self.raise_bound(Some(cost), argument);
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

    /// Holds the outermost of a member's options within `slack` against the LP, which is far quicker
    /// than to have the programme choose them one by one.
    fn refine(
        &mut self,
        at: usize,
        options: &mut Options<'_>,
        slack: i128,
        rng: &mut ChaCha8Rng,
        stop: &Stop,
    ) -> Result<(), Failure> {
        let (mut confirmed, ceiling) = (0, options.least().saturating_add(slack));
        while confirmed < 4 * self.stocks.len() && !stop.reached() {
            let direction: Vec<f64> =
                self.stocks.iter().map(|_| rng.random_range(-1.0..1.0)).collect();
            let Some(quota) = options.outermost(&direction, ceiling) else { break };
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

    fn cheapest_allotment(
        &self,
        grid: &Grid,
        options: &[Options<'_>],
        tariff: &Tariff,
        target: u128,
        work: &mut Work,
        stop: &Stop,
    ) -> Cheapest {
        let slack = self.slack(options, tariff, target);
        let mut lists: Vec<_> = options.iter().map(|own| own.within(slack)).enumerate().collect();
        lists.sort_by_key(|(_, list)| list.len());
        let mut states = vec![State { cell: 0, excess: 0, from: (0, 0) }];
        let (mut stage, mut places) = (0..1, vec![0usize; grid.cells()]);
        for (_, list) in &lists {
            for from in stage.clone() {
                let State { cell, excess, .. } = states[from];
                let usable =
                    &list[..list.partition_point(|option| option.excess <= slack - excess)];
                work.spend(PAIR_WORK * (usable.len() as u64 + 10));
                if *work == Work::NONE
                    || states.len() > MOST_STATES
                    || (from % 256 == 0 && stop.reached())
                {
                    return Cheapest::TooMuchWork;
                }
                let room = grid.room_after(cell);
                for (number, option) in
                    usable.iter().enumerate().filter(|(_, o)| grid.fits(o.bins, room))
                {
                    let from = (from as u32, number as u32);
                    let next =
                        State { cell: cell + option.cell, excess: excess + option.excess, from };
                    let place = &mut places[next.cell as usize];
                    if *place < stage.end {
                        *place = states.len();
                        states.push(next);
                    } else if next.excess < states[*place].excess {
                        states[*place] = next;
                    }
                }
            }
            stage = stage.end..states.len();
        }
        // Each bin that is left over takes its toll off the slack.
        let unused = |state: &State| {
            let left =
                self.quantities.iter().zip(grid.usage(state.cell)).map(|(all, used)| all - used);
            tariff.refund(&left.collect::<Vec<_>>()) as i128
        };
        let spare = stage.map(|at| (slack - states[at].excess - unused(&states[at]), at));
        let Some((spare, mut at)) = spare.max().filter(|best| best.0 >= 0) else {
            return Cheapest::Nothing;
        };
        let mut cells = vec![0; lists.len()];
        for (member, list) in lists.iter().rev() {
            let (from, number) = states[at].from;
            (cells[*member], at) = (list[number as usize].cell, from as usize);
        }
        Cheapest::Found(target - spare as u128 / u128::from(tariff.weight), cells)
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
