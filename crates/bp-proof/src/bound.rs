//! A bound for some parts of the job, from claims about each.
//!
//! Its tree splits on how many bins of a stock a part takes. At a leaf, each part's claim bounds a
//! multiple of its cost plus tolls on the limited stocks, and no plan pays more tolls than all of
//! those stocks would.

use std::collections::{BTreeMap, BTreeSet};

use crate::allot::Sharing;
use crate::claim::Claim;
use crate::job::{self, times};
use crate::reader::{Line, Reader};
use crate::refusal::{in_range, require};
use crate::{Effort, Job, Refusal, limits};

/// The work for each entry of a map.
const ENTRY_WORK: u64 = 20;

/// What a proof shows about every complete plan of the job.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bound {
    /// What is bounded.
    pub measure: Measure,
    /// The parts whose bins count, in increasing order.
    pub parts: Vec<usize>,
    /// No plan has less. `None` if there is no plan.
    pub least: Option<u128>,
}

/// What a bound is on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Measure {
    /// The cost of the bins.
    Cost,
    /// Their number.
    Bins,
}

/// By part and stock, the least and the most bins that the part takes.
type Ranges = BTreeMap<(usize, usize), (u64, u64)>;

/// A plan that would break a bound.
struct Question<'a> {
    job: &'a Job,
    claims: &'a [Claim],
    bound: &'a Bound,
    budget: i128,
}

/// Checks the bound of `line` by the tree that follows it.
pub(crate) fn check(
    job: &Job,
    claims: &[Claim],
    mut line: Line,
    reader: &mut Reader,
) -> Result<Bound, Refusal> {
    let measure = if line.takes("bins") { Measure::Bins } else { Measure::Cost };
    require!(measure == Measure::Bins || line.takes("cost"), "a bound is on `cost` or on `bins`");
    let mut bound = Bound { measure, parts: Vec::new(), least: line.unless_dash(Line::number)? };
    while line.has_more() || bound.parts.is_empty() {
        let part = line.place(job.parts.len(), "part")?;
        require!(bound.parts.last() < Some(&part), "the parts are not in increasing order");
        reader.effort.spend(ENTRY_WORK * job.parts[part].capacities.len() as u64)?;
        bound.parts.push(part);
    }
    let parts = || bound.parts.iter().map(|&part| &job.parts[part]);
    let costs = parts().flat_map(|part| part.capacities.keys()).map(|&at| cost(job, measure, at));
    let budget = job::budget(bound.least, parts().map(|part| u128::from(part.pieces)).sum(), costs);
    require!(budget < 1 << 126, "its numbers are too large");
    Question { job, claims, bound: &bound, budget }.check_tree(reader)?;
    Ok(bound)
}

fn cost(job: &Job, measure: Measure, stock: usize) -> u64 {
    if measure == Measure::Bins { 1 } else { job.stocks[stock].cost }
}

impl Question<'_> {
    fn check_tree(&self, reader: &mut Reader) -> Result<(), Refusal> {
        let (mut waiting, mut held) = (vec![Ranges::new()], 0);
        while let Some(mut ranges) = waiting.pop() {
            let mut line = reader.line()?;
            reader.effort.spend(ENTRY_WORK * ranges.len() as u64)?;
            held = held.max(ranges.len());
            match line.keyword() {
                "quota" => {
                    let part = line.place(self.job.parts.len(), "part")?;
                    let (stock, most) =
                        (line.place(self.job.stocks.len(), "stock")?, line.amount()?);
                    let range = *ranges.entry((part, stock)).or_insert((0, u64::MAX));
                    for side in [(range.0.max(most + 1), range.1), (range.0, range.1.min(most))] {
                        ranges.insert((part, stock), side);
                        waiting.push(ranges.clone());
                    }
                    let weight = waiting.len() * (held + limits::OVERHEAD);
                    require!(weight <= limits::HELD, "the tree is nested too deeply");
                }
                "sum" => self.check_sum(&ranges, &mut line, &mut reader.effort)?,
                "allot" => self.check_allotment(&mut line, &mut reader.effort)?,
                _ => return Err(line.out_of_place()),
            }
            line.finish()?;
        }
        Ok(())
    }

    /// By stock, its toll and its quantity.
    fn read_tolls(&self, line: &mut Line) -> Result<BTreeMap<usize, (u64, u64)>, Refusal> {
        let mut tolls = BTreeMap::new();
        while line.has_more() {
            let (stock, toll) = (line.place(self.job.stocks.len(), "stock")?, line.amount()?);
            let quantity = self.job.stocks[stock].quantity;
            let is_new = quantity.is_some_and(|all| tolls.insert(stock, (toll, all)).is_none());
            require!(is_new, "stock {stock} is unlimited, or has two tolls");
        }
        Ok(tolls)
    }

    fn check_allotment(&self, line: &mut Line, effort: &mut Effort) -> Result<(), Refusal> {
        let weight = line.amount()?;
        effort.spend(ENTRY_WORK * self.bound.parts.len() as u64)?;
        let mut parts: Vec<_> = self.bound.parts.iter().map(|&part| (part, Vec::new())).collect();
        while line.has_more() && !line.takes("tolls") {
            let claim = &self.claims[line.place(self.claims.len(), "claim")?];
            let Ok(at) = self.bound.parts.binary_search(&claim.part) else {
                return Err(Refusal::new(format!("part {} does not count", claim.part)));
            };
            parts[at].1.push(claim);
        }
        let cost = &|stock| cost(self.job, self.bound.measure, stock);
        let sharing = Sharing { job: self.job, cost, weight, tolls: self.read_tolls(line)? };
        u128::try_from(self.budget).map_or(Ok(()), |budget| sharing.refute(&parts, budget, effort))
    }

    fn check_sum(
        &self,
        ranges: &Ranges,
        line: &mut Line,
        effort: &mut Effort,
    ) -> Result<(), Refusal> {
        let (weight, mut terms, mut parts) = (line.amount()?, Vec::new(), BTreeSet::new());
        while line.has_more() && !line.takes("tolls") {
            let claim = &self.claims[line.place(self.claims.len(), "claim")?];
            let counts = self.bound.parts.binary_search(&claim.part).is_ok();
            require!(
                counts && parts.insert(claim.part),
                "part {} counts twice, or not at all",
                claim.part
            );
            terms.push((claim, line.amount()?));
        }
        let tolls = self.read_tolls(line)?;
        let mut refunds = tolls.values().map(|&(toll, quantity)| times(toll, quantity));
        let refund = in_range(refunds.try_fold(0u128, u128::checked_add))?;

        let mut set_aside = BTreeMap::<usize, u128>::new();
        ranges
            .iter()
            .for_each(|(key, range)| *set_aside.entry(key.1).or_default() += u128::from(range.0));
        let mut charged = Some(0u128);
        for (claim, multiplier) in terms {
            for &stock in self.job.parts[claim.part].capacities.keys() {
                effort.spend(ENTRY_WORK)?;
                let (least, most) =
                    ranges.get(&(claim.part, stock)).copied().unwrap_or((0, u64::MAX));
                let for_others = set_aside.get(&stock).map_or(0, |all| all - u128::from(least));
                let left = |all: u64| u128::from(all).saturating_sub(for_others) as u64;
                let most = self.job.stocks[stock].quantity.map_or(most, |all| most.min(left(all)));
                let (charge, quota) = claim.terms.get(&stock).copied().unwrap_or((0, Some(0)));
                let toll = u128::from(tolls.get(&stock).map_or(0, |entry| entry.0));
                let due = times(weight, cost(self.job, self.bound.measure, stock)) + toll;
                require!(
                    quota.is_none_or(|quota| quota >= most),
                    "a claim's quota of stock {stock} is too small"
                );
                require!(
                    times(multiplier, charge) <= due,
                    "a claim charges too much for stock {stock}"
                );
            }
            let own = claim.bound.map(|bound| bound.saturating_mul(multiplier.into()));
            charged = charged.zip(own).map(|(sum, own)| sum.saturating_add(own));
        }
        if let (Some(charged), Ok(budget)) = (charged, u128::try_from(self.budget)) {
            let most = budget.checked_mul(weight.into()).and_then(|most| most.checked_add(refund));
            require!(charged > in_range(most)?, "the claims do not add up to the bound");
        }
        Ok(())
    }
}
