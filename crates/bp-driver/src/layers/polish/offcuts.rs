//! The longest offcut, then the next longest, and so on.
//!
//! A bar that is to leave an offcut of `L` is a bar that is shorter by `L`, and paid for already.
//! So whether a plan of the same cost leaves given offcuts is a question for the engine, and
//! bisection finds the longest. Only the lengths of earlier offcuts are held, not the pieces beside
//! them, so the result is exact where the engine settles each question.

use std::cmp::Reverse;

use gg_lp::{Instance, Pattern, Stock, Stop};

use super::offcut;
use crate::Stage;
use crate::engine::{self, Aim, Budgets, Failure, Log, Packing, Rate, Request, Work, restrict};
use crate::layers::Task;

/// The work of a question that needs no LP, by its sizes and stocks.
const LEAST_WORK: Rate = Rate { base: 10_000, each: 3000, most: u64::MAX };
/// No question gets more than this part of the work that is left.
const QUESTIONS_TO_COME: u64 = 4;

/// The limits of the search.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    /// For one question to the engine.
    pub each: Work,
    pub most: Work,
    /// Of a plan with more sizes, only the loosest bins take part.
    pub sizes: usize,
}

/// Bins of one stock that leave at least this offcut.
#[derive(Clone, Copy)]
struct Offcuts {
    length: u64,
    stock: usize,
    bins: u64,
}

struct Lengthening<'a> {
    instance: &'a Instance,
    /// The best plan so far.
    packing: Packing,
    /// Its offcuts are as long as they get in this many bins.
    settled: u64,
    work: Limits,
    task: &'a Task<'a>,
    log: &'a mut Log,
    stop: &'a Stop,
}

/// The longest offcut of `packing`.
pub(super) fn longest(instance: &Instance, packing: &Packing) -> u64 {
    packing.bins.iter().map(|(pattern, _)| offcut(instance, pattern)).max().unwrap_or(0)
}

/// Higher for a cheaper plan, and then for longer offcuts in its loosest `bins`.
pub(super) fn rank(instance: &Instance, packing: &Packing, bins: u64) -> impl Ord + use<> {
    let offcuts = longest_first(instance, packing, bins);
    let runs = offcuts.chunk_by(|a, b| a.length == b.length);
    let runs = runs.map(|same| (same[0].length, same.iter().map(|run| run.bins).sum::<u64>()));
    (Reverse(packing.cost(instance)), runs.collect::<Vec<_>>())
}

/// The pieces of `packing` at no higher cost, with the offcuts of its loosest `bins` made longer.
pub(super) fn lengthen(
    whole: &Instance,
    mut packing: Packing,
    bins: u64,
    work: Limits,
    task: &Task<'_>,
    log: &mut Log,
    stop: &Stop,
) -> Result<Packing, Failure> {
    packing.bins.sort_by_cached_key(|(pattern, _)| Reverse(offcut(whole, pattern)));
    let mut items = std::collections::BTreeSet::new();
    let is_within = |bin: &&(Pattern, u64)| {
        items.extend(bin.0.items().iter().map(|piece| piece.0));
        items.len() <= work.sizes
    };
    let open = packing.bins.iter().take_while(is_within).count();
    let part = Packing { bins: packing.bins.drain(..open).collect() };
    if !part.bins.is_empty() {
        let instance = &instance_of(whole, &part, &packing)?;
        let start = part.renumbered(whole, instance);
        let mut search =
            Lengthening { instance, packing: start, settled: 0, work, task, log, stop };
        while search.settled < bins && search.settle_next(bins)? {}
        packing.bins.extend(search.packing.renumbered(instance, whole).bins);
    }
    packing.normalise();
    Ok(packing)
}

impl Lengthening<'_> {
    /// Lengthens the next offcut, and gives it to as many of `most_bins` as it can. Says whether
    /// to go on.
    fn settle_next(&mut self, most_bins: u64) -> Result<bool, Failure> {
        let instance = self.instance;
        let smallest = instance.items().last().map_or(0, |item| item.size);
        let previous = self.offcut_at(self.settled.wrapping_sub(1)).map_or(u64::MAX, |o| o.length);
        let mut stocks: Vec<usize> = (0..instance.stocks().len()).collect();
        stocks.sort_by_key(|&stock| Reverse(instance.stocks()[stock].capacity));
        let next_length = |search: &Self| search.offcut_at(search.settled).map_or(0, |o| o.length);
        for stock in stocks {
            let most = instance.stocks()[stock].capacity.saturating_sub(smallest).min(previous);
            self.raise(next_length, most, |length| Offcuts { length, stock, bins: 1 })?;
        }
        let Some(next) = self.offcut_at(self.settled).filter(|next| next.length > 0) else {
            return Ok(false);
        };
        let alike = |search: &Self| {
            let all = longest_first(instance, &search.packing, most_bins).into_iter();
            let bins: u64 = all.filter(|run| run.length >= next.length).map(|run| run.bins).sum();
            bins.saturating_sub(search.settled)
        };
        let most = self.packing.bin_count().min(most_bins).saturating_sub(self.settled);
        self.raise(alike, most, |bins| Offcuts { bins, ..next })?;
        self.settled += alike(self).max(1);
        Ok(!self.is_over())
    }

    /// Bisects for the highest `value` up to `most` whose `wish` can be met. One more than now is
    /// tried first, as it mostly cannot.
    fn raise(
        &mut self,
        value: impl Fn(&Self) -> u64,
        mut most: u64,
        wish: impl Fn(u64) -> Offcuts,
    ) -> Result<(), Failure> {
        let mut least = value(self) + 1;
        let mut tried = least;
        while least <= most && !self.is_over() {
            match self.ask(wish(tried))? {
                true => least = value(self).max(tried) + 1,
                false => most = tried - 1,
            }
            tried = least.midpoint(most + 1).min(most);
        }
        Ok(())
    }

    /// Takes a plan that leaves the settled offcuts and the `wish`, if the engine finds one.
    fn ask(&mut self, wish: Offcuts) -> Result<bool, Failure> {
        let mut wanted = longest_first(self.instance, &self.packing, self.settled);
        wanted.push(wish);
        let Some((stocks, cost)) = self.stocks_leaving(&wanted) else { return Ok(false) };
        let question = restrict::with_stocks(self.instance, stocks)?;
        let rows = question.items().len() + question.stocks().len();
        let work = self.work.each.min(self.work.most / QUESTIONS_TO_COME);
        let budgets = Budgets { lp: work, ..Budgets::quick(&question) };
        let request = Request {
            threads: Some(1),
            skip_rounding: true,
            ..self.task.question(Aim::AtMost(cost), budgets)
        };
        let mut outcome = engine::solve(&question, &request, self.stop)?;

        // Setting a question up takes longer than the engine counts, so its last stage is the measure.
        let lp_work = engine::lp_work(rows);
        let spent = match (outcome.log.has_run(Stage::Lp), outcome.log.has_run(Stage::Search)) {
            (false, _) => Work::NONE,
            _ if !outcome.is_settled(&question) => work,
            (true, false) => lp_work,
            (true, true) => work.min(Work((lp_work * work.0).0.isqrt())),
        };
        self.work.most.spend(spent + LEAST_WORK.of(rows as u64));
        self.log.absorb_within_stage(std::mem::take(&mut outcome.log));
        if outcome.packing.cost(&question) > cost || !outcome.packing.is_complete(&question) {
            return Ok(false);
        }
        let real = self.instance.stocks().len();
        let bins = outcome.packing.bins.iter().map(|(pattern, bins)| {
            let stock =
                pattern.stock().checked_sub(real).map_or(pattern.stock(), |k| wanted[k].stock);
            (Pattern::new(stock, pattern.items().iter().copied()), *bins)
        });
        let mut found = Packing { bins: bins.collect() };
        found.normalise();
        // A free bar that was to leave an offcut may have stayed whole, which leaves none.
        let rank = |packing| rank(self.instance, packing, self.settled + wish.bins);
        let is_better = rank(&found) > rank(&self.packing);
        if is_better {
            self.packing = found;
        }
        Ok(is_better)
    }

    /// The stocks with the `wanted` bins as free, shorter ones after them, and what the other bins
    /// may cost. `None` if there are not that many bars, or not for that cost.
    fn stocks_leaving(&self, wanted: &[Offcuts]) -> Option<(Vec<Stock>, u128)> {
        let mut stocks = self.instance.stocks().to_vec();
        let mut cost = self.packing.cost(self.instance);
        for &Offcuts { length, stock, bins } in wanted {
            let Stock { capacity, cost: each, quantity, .. } = stocks[stock];
            cost = cost.checked_sub(u128::from(each) * u128::from(bins))?;
            if let Some(quantity) = quantity {
                stocks[stock].quantity = Some(quantity.checked_sub(bins)?);
            }
            stocks.push(Stock::new(capacity - length, 0, Some(bins)));
        }
        Some((stocks, cost))
    }

    /// The offcut in this `place`, from 0 for the longest.
    fn offcut_at(&self, place: u64) -> Option<Offcuts> {
        let is_there = place < self.packing.bin_count();
        is_there.then(|| longest_first(self.instance, &self.packing, place + 1).pop())?
    }

    fn is_over(&self) -> bool {
        self.work.most == Work::NONE || self.stop.reached()
    }
}

/// The offcuts of the loosest `bins`, longest first.
fn longest_first(instance: &Instance, packing: &Packing, mut bins: u64) -> Vec<Offcuts> {
    let run = |(pattern, bins): &(Pattern, u64)| Offcuts {
        length: offcut(instance, pattern),
        stock: pattern.stock(),
        bins: *bins,
    };
    let mut runs: Vec<Offcuts> = packing.bins.iter().map(run).collect();
    runs.sort_unstable_by_key(|run| (Reverse(run.length), run.stock));
    runs.dedup_by(|next, kept| {
        let same = (next.length, next.stock) == (kept.length, kept.stock);
        kept.bins += if same { next.bins } else { 0 };
        same
    });
    runs.retain_mut(|run| {
        run.bins = run.bins.min(bins);
        bins -= run.bins;
        run.bins > 0
    });
    runs
}

/// The job of the bins in `part`, with the stock that the `rest` leaves. No further free bar is
/// cut into: that would cost nothing, but the longer offcut would be no gain.
fn instance_of(whole: &Instance, part: &Packing, rest: &Packing) -> Result<Instance, Failure> {
    let instance = restrict::reopened(whole, part, rest)?;
    let mut stocks = instance.stocks().to_vec();
    for (stock, used) in stocks.iter_mut().zip(part.bins_by_stock(whole)) {
        if stock.cost == 0 {
            stock.quantity = Some(used);
        }
    }
    Ok(restrict::with_stocks(&instance, stocks)?)
}
