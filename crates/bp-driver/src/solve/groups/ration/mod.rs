//! Sharing out the stock in time and memory that follow the groups plus the stocks.
//!
//! One group after another is offered a *ration*: a sample of the limited stock that is left, in
//! proportion to its volume. The engine packs it into that. Its waste is then gathered, and each of its
//! bins moves to the tightest stock of the whole rack, which hands the waste back as longer stock.
//! Later passes offer each group its own bins and some spare ones. None of this gives a bound.

mod inventory;

use std::cmp::Reverse;
use std::collections::BTreeMap;

use gg_lp::{Instance, Pattern, Stock};

use super::rack::Rack;
use crate::engine::{self, Aim, Budgets, Failure, Outcome, Packing, Rate, Request, Work, restrict};
use crate::layers::{Task, polish};
use crate::solve::model::Model;
use crate::{Method, Stage, Stop};
use inventory::Inventory;

/// The steps of gathering a plan's waste, by its patterns.
const GATHERING: Rate = Rate { base: 0, each: 2000, most: 2_000_000 };
/// The further work for a group in the second pass, which doubles from pass to pass.
const PASS_WORK: Work = Work(125_000);
/// The first pass in which that pays for an LP.
const FIRST_PASS_WITH_LP: u32 = 4;
/// The first pass offers this much of a group's share. Moving bins to tighter stock takes more, and
/// the last groups would find no choice.
const FIRST_SHARE: f64 = 0.7;
/// Later passes offer spare stock for this much of a group's volume.
const SPARE_SHARE: f64 = 0.25;
/// Limited stock is charged at least this share of the marginal rate, so that the engine is thrifty
/// with it, and still takes it first.
const LEAST_CHARGE: f64 = 0.5;
/// Such charges are whole numbers up to this.
const HIGHEST_CHARGE: f64 = 30_000.0;

/// A group, and the pools that serve it.
pub(super) type Group<'a> = (&'a Model<'a>, &'a [usize]);

pub(super) struct Rationing<'a> {
    rack: &'a Rack<'a>,
    groups: Vec<Group<'a>>,
    task: &'a Task<'a>,
    inventory: Inventory<'a>,
    /// Their stocks are places in the job, and their bounds are those of the volume.
    pub outcomes: Vec<Outcome>,
    pass: u32,
}

impl<'a> Rationing<'a> {
    /// Gives each group its first plan, which is greedy once `stop` is reached.
    pub fn new(
        rack: &'a Rack<'a>,
        groups: Vec<Group<'a>>,
        task: &'a Task<'a>,
        stop: &Stop,
    ) -> Result<Self, Failure> {
        let mut waiting = vec![0.0; rack.pools.len()];
        for &(model, pools) in &groups {
            pools.iter().for_each(|&pool| waiting[pool] += rack.volume(model));
        }
        let (inventory, outcomes) = (Inventory::new(rack, &waiting), Vec::new());
        let mut rationing = Self { rack, groups, task, inventory, outcomes, pass: 0 };
        for group in rationing.groups.clone() {
            let (volume, mut ration) = (rack.volume(group.0), Vec::new());
            let has_enough = rationing.inventory.marginal_rate(group.1).is_finite();
            for &pool in group.1 {
                let share = if volume < waiting[pool] { volume / waiting[pool] } else { 1.0 };
                let share = if has_enough { FIRST_SHARE * share } else { share };
                ration.extend(rationing.inventory.ration(pool, share, volume));
                waiting[pool] -= volume;
            }
            let outcome = rationing.plan(group, ration, true, stop)?;
            rationing.outcomes.push(outcome);
        }
        Ok(rationing)
    }

    /// Lets each group plan again with more work, and keep what is better.
    pub fn improve(&mut self, stop: &Stop) -> Result<(), Failure> {
        self.pass += 1;
        for (at, group) in self.groups.clone().into_iter().enumerate() {
            if stop.reached() {
                break;
            }
            let mut ration = Vec::new();
            for &pool in group.1 {
                ration.extend(self.inventory.ration(
                    pool,
                    1.0,
                    SPARE_SHARE * self.rack.volume(group.0),
                ));
            }
            let held = std::mem::take(&mut self.outcomes[at].packing);
            ration.extend(held.bins.iter().map(|(pattern, bins)| (pattern.stock(), *bins)));
            self.release(&held);
            let mut found = self.plan(group, ration, false, stop)?;
            if self.rank(group, &found.packing) < self.rank(group, &held) {
                std::mem::swap(&mut self.outcomes[at], &mut found);
            } else {
                self.release(&found.packing);
                held.bins.iter().for_each(|bin| self.inventory.take(bin.0.stock(), bin.1));
                self.outcomes[at].packing = held;
            }
            self.outcomes[at].log.absorb(found.log);
        }
        Ok(())
    }

    /// The cost of all plans, if they are complete.
    pub fn cost(&self) -> Option<u128> {
        let plans = self.groups.iter().zip(&self.outcomes);
        let cost = |(&group, outcome): (&Group<'_>, &Outcome)| {
            let (missing, cost, _) = self.rank(group, &outcome.packing);
            (missing == 0 && group.0.stranded == 0).then_some(cost)
        };
        plans.map(cost).sum()
    }

    /// Packs a group into its `ration` of `(place, bins)`, or if need be into more, and takes the bins.
    fn plan(
        &mut self,
        group @ (model, pools): Group<'_>,
        mut ration: Vec<(usize, u64)>,
        is_wanted: bool,
        stop: &Stop,
    ) -> Result<Outcome, Failure> {
        let mut outcome = self.pack(group, &ration, stop)?;
        if !outcome.packing.is_complete(&model.instance) {
            let (pieces, volume) = (model.instance.pieces(), self.rack.volume(model));
            ration.extend(pools.iter().flat_map(|&at| self.inventory.longest(at, pieces, volume)));
            let earlier = std::mem::replace(&mut outcome, self.pack(group, &ration, stop)?);
            outcome.log.absorb(earlier.log);
        }
        outcome.packing = self.restock(group, std::mem::take(&mut outcome.packing), is_wanted);
        Ok(outcome)
    }

    fn pack(
        &self,
        group: Group<'_>,
        ration: &[(usize, u64)],
        stop: &Stop,
    ) -> Result<Outcome, Failure> {
        let (instance, places) = self.instance(group, ration)?;
        let more = if self.pass == 0 { Work::NONE } else { PASS_WORK * (1 << (self.pass - 1)) };
        let lp = if self.pass < FIRST_PASS_WITH_LP { Work::NONE } else { more };
        let budgets = Budgets { packing: Budgets::quick(&instance).packing + more, lp };
        let request = Request {
            seed: self.task.options.seed.wrapping_add(self.pass.into()),
            audit: self.task.options.audit,
            threads: Some(1),
            ..self.task.question(Aim::OPTIMUM, budgets)
        };
        let mut outcome = engine::solve(&instance, &request, stop)?;
        let is_limited = ration.iter().any(|&(place, _)| self.rack.at(place).quantity.is_some());
        if request.method == Method::Auto && is_limited && !stop.reached() {
            outcome.timed(&instance, Stage::Polish, |outcome| {
                let packing = std::mem::take(&mut outcome.packing);
                let steps = GATHERING.of(packing.bins.len() as u64);
                outcome.packing = polish::gather(&instance, packing, steps, stop);
            });
        }
        outcome.packing = outcome.packing.restocked(|stock| places[stock]);
        outcome.forget_bounds();
        Ok(outcome)
    }

    /// The group's pieces for the stocks of `ration`, and the places of those.
    fn instance(
        &self,
        (model, pools): Group<'_>,
        ration: &[(usize, u64)],
    ) -> Result<(Instance, Vec<usize>), Failure> {
        let mut offered = BTreeMap::<usize, u64>::new();
        for &(place, bins) in ration {
            let all = offered.entry(place).or_default();
            *all = all.saturating_add(bins).min(self.inventory.left(place));
        }
        let stock = |(&place, &bins): (&usize, &u64)| {
            let Stock { cost, quantity, .. } = self.rack.at(place);
            let capacity = model.capacity(self.rack.stocks[place].length)?;
            Some((Stock::new(capacity, cost, quantity.map(|_| bins)), place))
        };
        let (mut stocks, places): (Vec<_>, Vec<_>) = offered.iter().filter_map(stock).unzip();
        charge(
            &mut stocks,
            self.inventory.marginal_rate(pools) * self.rack.volume(model)
                / model.instance.volume().max(1) as f64,
        );
        if stocks.iter().all(|stock| stock.capacity < model.instance.capacity()) {
            // Each piece must fit some stock, if only one of which there is none.
            stocks.push(Stock::new(model.instance.capacity(), 0, Some(0)));
        }
        Ok((restrict::with_stocks(&model.instance, stocks)?, places))
    }

    /// Takes the best stock for each bin of `packing`, whose own is among what is left.
    fn restock(
        &mut self,
        (model, pools): Group<'_>,
        mut packing: Packing,
        is_wanted: bool,
    ) -> Packing {
        packing.bins.sort_by_cached_key(|(pattern, _)| Reverse(pattern.load(&model.instance)));
        packing.bins.iter().for_each(|bin| self.inventory.take(bin.0.stock(), bin.1));
        let mut moved = Packing::default();
        for (pattern, mut bins) in packing.bins {
            self.inventory.release(pattern.stock(), bins);
            let load = u128::from(model.zeros.length(pattern.load(&model.instance)));
            let load = (load * u128::from(self.rack.scale)).div_ceil(model.scale.into()) as u64;
            while bins > 0 {
                let place =
                    self.inventory.best_fit(pools, load, is_wanted).unwrap_or(pattern.stock());
                let taken = bins.min(self.inventory.left(place));
                self.inventory.take(place, taken);
                moved.bins.push((Pattern::new(place, pattern.items().iter().copied()), taken));
                bins -= taken;
            }
        }
        moved.normalise();
        moved
    }

    fn release(&mut self, packing: &Packing) {
        packing.bins.iter().for_each(|bin| self.inventory.release(bin.0.stock(), bin.1));
    }

    /// The volume that is left over, the cost, and the limited room that is taken. Less is better.
    fn rank(&self, (model, _): Group<'_>, packing: &Packing) -> (u128, u128, u128) {
        let total = |each: fn(Stock) -> u64| -> u128 {
            let bins = packing.bins.iter().map(|bin| (self.rack.at(bin.0.stock()), bin.1));
            bins.map(|(stock, bins)| u128::from(each(stock)) * u128::from(bins)).sum()
        };
        (
            model.instance.volume() - packing.volume(&model.instance),
            total(|stock| stock.cost),
            total(|stock| stock.quantity.map_or(0, |_| stock.capacity)),
        )
    }
}

/// Replaces costs by what makes a plan good for the other groups too. `rate` is the marginal cost of a
/// step of capacity.
fn charge(stocks: &mut [Stock], rate: f64) {
    let charge = |stock: &Stock| match stock.quantity {
        Some(_) if rate.is_finite() => {
            (stock.cost as f64).max(LEAST_CHARGE * rate * stock.capacity as f64)
        }
        _ => stock.cost as f64,
    };
    let highest = stocks.iter().map(charge).fold(0.0, f64::max);
    if highest == 0.0 {
        // Every plan is as cheap, and few bins leave the most.
        stocks.iter_mut().for_each(|stock| stock.cost = 1);
    } else if stocks.iter().any(|stock| charge(stock) > stock.cost as f64) {
        stocks
            .iter_mut()
            .for_each(|stock| stock.cost = (charge(stock) / highest * HIGHEST_CHARGE) as u64);
    }
}
