//! The numbers of shared bins that a group could take, each with the least cost that its claims allow.

use bp_job::number::gcd;

use super::grid::Grid;
use super::member::{Member, Tariff};
use crate::Stop;
use crate::engine::Work;
use crate::solve::proof::Term;

/// The most pieces of a group, which keeps every sum within 128 bits.
const MOST_PIECES: u64 = 1 << 32;
/// The work of listing an option.
const OPTION_WORK: Work = Work(100);
/// Options between two looks at the clock.
const OPTIONS_PER_CHECK: u64 = 4096;

pub(super) struct Options<'a> {
    grid: &'a Grid,
    tariff: &'a Tariff,
    /// The cost of a bin of each shared stock.
    costs: Vec<u64>,
    /// What the costs of the group's other stocks are multiples of.
    step: u128,
    list: Vec<Entry>,
    /// The member's claims that the list keeps to.
    known: usize,
    least: i128,
    /// The options that there were at first.
    listed: u64,
}

/// An option as the programme sees it.
pub(super) struct Choice {
    pub cell: u32,
    /// Packed for [`Grid::fits`].
    pub bins: u64,
    /// Its charge above the group's least.
    pub excess: i128,
}

struct Entry {
    cell: u32,
    bins: u64,
    /// The least cost of the other stocks; `u128::MAX` if there is no plan.
    rest: u128,
    /// The charge for the shared bins.
    shared: i128,
}

/// A claim as a bound on the cost of the stocks that are not shared.
struct Cut {
    /// `(charge, quota)` for each shared stock.
    shared: Vec<(u64, u64)>,
    least: Option<u128>,
    /// `(cost, charge)` of the other stock that is cheapest for its charge, if any has one.
    rate: Option<(u64, u64)>,
}

impl<'a> Options<'a> {
    /// `None` if they would take more than the `work` that is left, or `stop` is reached.
    pub fn new(
        member: &Member<'_>,
        grid: &'a Grid,
        tariff: &'a Tariff,
        work: &mut Work,
        stop: &Stop,
    ) -> Option<Self> {
        let pieces =
            Some(member.model.instance.pieces()).filter(|&pieces| pieces <= MOST_PIECES)?;
        let all: Vec<u64> = grid.quantities().collect();
        let (mut costs, mut most) = (vec![0; all.len()], vec![0; all.len()]);
        let mut step = 0;
        for &(cost, shared) in &member.stocks {
            match shared {
                Some(at) => (costs[at], most[at]) = (cost, all[at].min(pieces)),
                None => step = gcd(step, cost),
            }
        }
        let (step, known) = (step.max(1).into(), member.claims.len());
        let mut options =
            Self { grid, tariff, costs, step, list: Vec::new(), known, listed: 0, least: 0 };
        let cuts: Vec<Cut> = member.claims.iter().map(|term| options.cut(member, term)).collect();
        let mut usage = vec![0; most.len()];
        loop {
            let mut entry = options.entry(&usage);
            cuts.iter().rev().for_each(|cut| _ = cut.raise(&mut entry, grid, step));
            // Once it needs no other stock, more of the first shared one only costs more.
            usage[0] = if entry.rest == 0 { most[0] } else { usage[0] };
            options.list.extend((entry.rest < u128::MAX).then_some(entry));
            options.listed += 1;
            work.spend(OPTION_WORK);
            let is_stopped = options.listed.is_multiple_of(OPTIONS_PER_CHECK) && stop.reached();
            (*work > Work::NONE && !is_stopped).then_some(())?;
            let Some(axis) = (0..most.len()).find(|&axis| usage[axis] < most[axis]) else {
                options.find_least();
                return Some(options);
            };
            usage[..axis].fill(0);
            usage[axis] += 1;
        }
    }

    /// Follows the member's new claims, and says whether any raised a cost.
    pub fn learn(&mut self, member: &Member<'_>) -> bool {
        let mut has_raised = false;
        for term in &member.claims[std::mem::replace(&mut self.known, member.claims.len())..] {
            let cut = self.cut(member, term);
            self.list
                .iter_mut()
                .for_each(|entry| has_raised |= cut.raise(entry, self.grid, self.step));
            self.list.retain(|entry| entry.rest < u128::MAX);
        }
        self.find_least();
        has_raised
    }

    /// The least charge of any option.
    pub fn least(&self) -> i128 {
        self.least
    }

    /// Drops the options that are more than `slack` above the least.
    pub fn keep_within(&mut self, slack: i128) {
        let (ceiling, tariff) = (self.least().saturating_add(slack), self.tariff);
        self.list.retain(|entry| entry.charge(tariff) <= ceiling);
    }

    pub fn count_within(&self, slack: i128) -> usize {
        let ceiling = self.least().saturating_add(slack);
        self.list.iter().filter(|entry| entry.charge(self.tariff) <= ceiling).count()
    }

    /// How often a checker holds an option against a claim.
    pub fn checks(&self) -> u64 {
        self.listed * (self.known as u64 + 1)
    }

    /// Those within `slack` of the least, cheapest first.
    pub fn within(&self, slack: i128) -> Vec<Choice> {
        let least = self.least();
        let choice = |entry: &Entry| {
            let excess = entry.charge(self.tariff) - least;
            (excess <= slack).then_some(Choice { cell: entry.cell, bins: entry.bins, excess })
        };
        let mut choices: Vec<Choice> = self.list.iter().filter_map(choice).collect();
        choices.sort_by_key(|choice| choice.excess);
        choices
    }

    /// The bins of the option that lies furthest in `direction`.
    pub fn outermost(&self, direction: &[f64]) -> Option<Vec<u64>> {
        let height = |entry: &Entry| -> f64 {
            self.grid.unpacked(entry.bins).zip(direction).map(|(bins, way)| bins as f64 * way).sum()
        };
        let (_, entry) = self
            .list
            .iter()
            .map(|entry| (height(entry), entry))
            .max_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(self.grid.unpacked(entry.bins).collect())
    }

    fn find_least(&mut self) {
        let charges = self.list.iter().map(|entry| entry.charge(self.tariff));
        self.least = charges.min().unwrap_or(i128::MAX);
    }

    fn entry(&self, usage: &[u64]) -> Entry {
        let (cell, bins) = self.grid.locate(usage);
        let costs =
            self.costs.iter().zip(usage).map(|(&cost, &bins)| u128::from(cost) * u128::from(bins));
        let shared =
            costs.sum::<u128>() * u128::from(self.tariff.weight) + self.tariff.refund(usage);
        Entry { cell, bins, rest: 0, shared: shared as i128 }
    }

    fn cut(&self, member: &Member<'_>, term: &Term) -> Cut {
        let mut cut =
            Cut { shared: vec![(0, 0); self.costs.len()], least: term.claim.least, rate: None };
        for (place, stock) in term.stocks.iter().zip(&term.claim.stocks) {
            let times = |a: u64, b: u64| u128::from(a) * u128::from(b);
            match member.stocks[member.places.partition_point(|other| other < place)] {
                (_, Some(at)) => cut.shared[at] = (stock.cost, stock.quantity.unwrap_or(u64::MAX)),
                (cost, None) if stock.cost > 0 => {
                    let is_cheaper = |(old, charge)| times(cost, charge) < times(old, stock.cost);
                    if cut.rate.is_none_or(is_cheaper) {
                        cut.rate = Some((cost, stock.cost));
                    }
                }
                _ => {}
            }
        }
        cut
    }
}

impl Entry {
    fn charge(&self, tariff: &Tariff) -> i128 {
        self.shared + self.rest as i128 * i128::from(tariff.weight)
    }
}

impl Cut {
    /// Says whether it raised the cost of `entry`.
    fn raise(&self, entry: &mut Entry, grid: &Grid, step: u128) -> bool {
        /// No plan costs this much, so a bound loses nothing by stopping here.
        const MOST: u128 = 1 << 100;
        let mut charged = 0;
        for (&(charge, quota), bins) in self.shared.iter().zip(grid.unpacked(entry.bins)) {
            if bins > quota {
                return false;
            }
            charged += u128::from(charge) * u128::from(bins);
        }
        let rest = match (self.least.map(|least| least.saturating_sub(charged)), self.rate) {
            (Some(0), _) => return false,
            (Some(short), Some((cost, charge))) => {
                let product = short.saturating_mul(cost.into());
                if product <= entry.rest.saturating_mul(charge.into()) {
                    return false;
                }
                product.div_ceil(u128::from(charge) * step).saturating_mul(step).min(MOST)
            }
            _ => u128::MAX,
        };
        let is_raised = rest > entry.rest;
        entry.rest = rest.max(entry.rest);
        is_raised
    }
}
