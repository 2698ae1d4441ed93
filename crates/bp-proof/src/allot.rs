//! The rule `allot`: no way to share out some limited stocks among the parts is within the budget.
//!
//! If a part takes `u` bins of those stocks, each claim about it says what its other bins must be
//! charged, and so what they cost at least. A table over the bins taken so far then adds up the parts,
//! one after another. The tolls only make that quick: they give a bound, and whatever lies further
//! above it than the budget does is left out.

use std::collections::BTreeMap;

use crate::claim::Claim;
use crate::job::{gcd, times};
use crate::refusal::{in_range, require};
use crate::{Effort, Job, Refusal};

/// The most ways to take the shared bins that an allotment may have.
pub const MOST_CELLS: u64 = 1 << 21;
/// The options of all parts together. Each takes 32 bytes.
const MOST_OPTIONS: usize = 12_000_000;

/// The parts of a bound and the stocks that they share.
pub(crate) struct Sharing<'a> {
    pub job: &'a Job,
    /// The cost of each stock of the job.
    pub cost: &'a dyn Fn(usize) -> u64,
    pub weight: u64,
    /// By stock, its toll and its quantity.
    pub tolls: BTreeMap<usize, (u64, u64)>,
}

/// What a claim says of the stocks without a toll.
struct Cut {
    bound: Option<u128>,
    /// `(charge, quota)` for each stock with a toll.
    tolled: Vec<(u64, u64)>,
    /// `(cost, charge)` of the other stock that costs least for its charge, if any is charged.
    rate: Option<(u64, u64)>,
}

/// The weighted cost plus the tolls, and the place in the table of the bins that are taken.
type Entry = (u128, usize);

impl Sharing<'_> {
    /// Confirms that `parts`, each with the claims about it, cost more than `budget` together.
    pub fn refute(
        &self,
        parts: &[(usize, Vec<&Claim>)],
        budget: u128,
        effort: &mut Effort,
    ) -> Result<(), Refusal> {
        let mut cells = self.tolls.values().map(|entry| entry.1.saturating_add(1));
        let cells = cells.try_fold(1u64, u64::checked_mul).filter(|&cells| cells <= MOST_CELLS);
        let cells =
            cells.ok_or_else(|| Refusal::new("the stocks can be shared in too many ways"))?;
        require!(self.weight > 0 && !self.tolls.is_empty(), "`allot` needs a weight and a toll");
        let refund = self.tolls.values().map(|&(toll, bins)| times(toll, bins)).sum();
        let most = budget.checked_mul(self.weight.into()).and_then(|most| most.checked_add(refund));
        let mut slack = in_range(most)?;

        let (mut lists, mut held) = (Vec::new(), 0);
        for (part, claims) in parts {
            let mut options = self.options(*part, claims, effort)?;
            let least = options.iter().map(|option| option.0).min();
            let Some(least) = least.filter(|&least| least <= slack) else { return Ok(()) };
            slack -= least;
            options.iter_mut().for_each(|option| option.0 -= least);
            held += options.len();
            require!(held <= MOST_OPTIONS, "the parts have too many options");
            lists.push(options);
        }
        for options in &mut lists {
            options.retain(|option| option.0 <= slack);
            options.sort_unstable();
        }
        lists.sort_by_key(Vec::len);
        let mut states = vec![(0, 0)];
        for options in &lists {
            effort.spend(cells)?;
            states = self.add(&states, options, vec![None; cells as usize], slack, effort)?;
        }
        for (excess, cell) in states {
            let left = self.tolls.values().zip(self.bins(cell));
            let unused: u128 = left.map(|(&(toll, all), bins)| times(toll, all - bins)).sum();
            require!(unused > slack - excess, "some way to share the stocks is within the budget");
        }
        Ok(())
    }

    /// The least excess of each total of bins that a state and an option take together.
    fn add(
        &self,
        states: &[Entry],
        options: &[Entry],
        mut table: Vec<Option<u128>>,
        slack: u128,
        effort: &mut Effort,
    ) -> Result<Vec<Entry>, Refusal> {
        let stocks = self.tolls.len();
        let bins: Vec<u64> = options.iter().flat_map(|option| self.bins(option.1)).collect();
        for &(excess, cell) in states {
            let taken = self.tolls.values().zip(self.bins(cell));
            let left: Vec<u64> = taken.map(|(entry, bins)| entry.1 - bins).collect();
            let usable = options.partition_point(|option| option.0 <= slack - excess);
            effort.spend(((usable + 10) * stocks) as u64)?;
            for (&(more, own), bins) in options[..usable].iter().zip(bins.chunks(stocks)) {
                if bins.iter().zip(&left).all(|(bins, left)| bins <= left) {
                    let least = &mut table[cell + own];
                    *least = Some(least.map_or(excess + more, |least| least.min(excess + more)));
                }
            }
        }
        Ok(table.into_iter().enumerate().filter_map(|(cell, least)| Some((least?, cell))).collect())
    }

    /// Each way for `part` to take tolled bins that its claims leave open, at its least charge.
    fn options(
        &self,
        part: usize,
        claims: &[&Claim],
        effort: &mut Effort,
    ) -> Result<Vec<Entry>, Refusal> {
        let own = &self.job.parts[part];
        effort
            .spend((20 * (own.capacities.len() + self.tolls.len()) * (claims.len() + 1)) as u64)?;
        let others = own.capacities.keys().filter(|stock| !self.tolls.contains_key(stock));
        let others: Vec<usize> = others.copied().collect();
        let step = others.iter().fold(0, |step, &stock| gcd(step, (self.cost)(stock))).max(1);
        let cuts = claims.iter().map(|claim| self.cut(claim, &others));
        let cuts = cuts.collect::<Result<Vec<_>, _>>()?;
        // Without its empty bins, a plan has no more bins than pieces.
        let most =
            self.tolls.iter().map(|(stock, entry)| match own.capacities.get(stock).is_some() {
                true => entry.1.min(own.pieces),
                false => 0,
            });
        let most: Vec<u64> = most.collect();

        let (mut bins, mut options) = (vec![0; most.len()], Vec::new());
        loop {
            effort.spend((3 * (bins.len() + 1) * (cuts.len() + 1)) as u64)?;
            let rest =
                cuts.iter().try_fold(0, |rest: u128, cut| Some(rest.max(cut.rest(&bins, step)?)));
            options.extend(rest.map(|rest| self.entry(&bins, rest)));
            if rest == Some(0) {
                // More bins of the first stock would cost no less, and leave the others fewer.
                bins[0] = most[0];
            }
            let Some(next) = (0..most.len()).find(|&at| bins[at] < most[at]) else {
                return Ok(options);
            };
            bins[..next].fill(0);
            bins[next] += 1;
        }
    }

    fn cut(&self, claim: &Claim, others: &[usize]) -> Result<Cut, Refusal> {
        let term = |stock: &usize| claim.terms.get(stock).copied().unwrap_or((0, Some(0)));
        let mut rate: Option<(u64, u64)> = None;
        for stock in others {
            let ((charge, quota), cost) = (term(stock), (self.cost)(*stock));
            let all = self.job.stocks[*stock].quantity;
            require!(
                quota.is_none_or(|quota| all.is_some_and(|all| quota >= all)),
                "a claim's quota of stock {stock} is too small"
            );
            if charge > 0 && rate.is_none_or(|old| times(cost, old.1) < times(old.0, charge)) {
                rate = Some((cost, charge));
            }
        }
        let tolled =
            self.tolls.keys().map(term).map(|(charge, quota)| (charge, quota.unwrap_or(u64::MAX)));
        Ok(Cut { bound: claim.bound, tolled: tolled.collect(), rate })
    }

    /// Saturation can only lower the charge, so it stays a bound.
    fn entry(&self, bins: &[u64], rest: u128) -> Entry {
        let (mut cost, mut tolls, mut cell) = (rest, 0, 0);
        for ((&stock, &(toll, all)), &bins) in self.tolls.iter().zip(bins).rev() {
            cost = cost.saturating_add(times((self.cost)(stock), bins));
            (tolls, cell) = (tolls + times(toll, bins), cell * (all + 1) + bins);
        }
        (cost.saturating_mul(self.weight.into()).saturating_add(tolls), cell as usize)
    }

    /// The bins of each tolled stock at a place in the table.
    fn bins(&self, cell: usize) -> impl Iterator<Item = u64> {
        self.tolls.values().scan(cell as u64, |rest, entry| {
            Some(std::mem::replace(rest, *rest / (entry.1 + 1)) % (entry.1 + 1))
        })
    }
}

impl Cut {
    /// The least cost of the other bins beside these tolled ones, as a multiple of `step`. `None` if no
    /// packing takes just these.
    fn rest(&self, bins: &[u64], step: u64) -> Option<u128> {
        let terms = || self.tolled.iter().zip(bins);
        if terms().any(|(term, &bins)| bins > term.1) {
            return Some(0);
        }
        let short =
            self.bound?.saturating_sub(terms().map(|(term, &bins)| times(term.0, bins)).sum());
        if short == 0 {
            return Some(0);
        }
        let (cost, charge) = self.rate?;
        Some(
            short
                .saturating_mul(cost.into())
                .div_ceil(times(charge, step))
                .saturating_mul(step.into()),
        )
    }
}
