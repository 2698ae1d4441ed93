//! Pricing: patterns that improve the LP, and a safe bound on the price of all others.
//!
//! One call fills a table of bounds, then searches the patterns of each *anchor*, a stock and the
//! largest piece in it, best bound first. A piece that has been used a few times is blocked, so
//! the columns differ from each other. If that finds nothing, an exact search follows.

mod knapsack;
mod search;
mod table;

pub(crate) use self::knapsack::Duals;
use self::knapsack::Knapsack;
use self::search::Search;
use self::table::{Cell, Table};
use crate::model::Model;
use crate::{Pattern, Stop, tune};

/// The most bytes in a table.
const MOST_TABLE_BYTES: u64 = 200 << 20;
/// The exact search gives up after this many steps, and leaves the table's bound.
const MOST_EXACT_STEPS: u64 = 1 << 28;
/// The work of one step of the search.
const STEP_WORK: u64 = 4;

#[derive(Debug, Default)]
pub(crate) struct Pricer {
    knapsack: Knapsack,
    narrow: Table<i32>,
    wide: Table<i64>,
    is_wide: bool,
    /// How often the table's width has been doubled because the search cost more than the table.
    doublings: u32,
    pub work: u64,
}

/// The result of one call.
#[derive(Debug)]
pub(crate) struct Priced {
    /// Patterns priced above their stock's allowance.
    pub columns: Vec<Pattern>,
    /// Whether it is proved that `columns` would be empty only if there were no such pattern.
    pub is_exact: bool,
    pub prices: Vec<u64>,
    /// The price of all demand, less the penalties.
    pub total: u128,
    /// For each stock, a price that none of its patterns exceeds.
    pub holds: Vec<u64>,
    /// The integer price that stands for 1.
    pub scale: f64,
}

#[derive(Clone, Copy)]
struct Anchor {
    stock: usize,
    good: usize,
    bound: i64,
}

/// One pass over the anchors with one table.
struct Pass<'a, C> {
    knapsack: &'a Knapsack,
    search: Search<'a, C>,
    anchors: Vec<Anchor>,
    bars: &'a [i64],
    /// For each stock, the best bound of the anchors that cannot improve the LP.
    settled: Vec<i64>,
    columns: Vec<Pattern>,
    uses: Vec<u32>,
}

impl Pricer {
    pub fn load(&mut self, model: &Model) {
        self.knapsack.load(model);
        // Narrow cells hold a price to one part in 10^8, which shows in the bound of a large job.
        self.is_wide = model.volume() > 20_000 * u128::from(model.capacity());
    }

    /// The reduced cost below which a pattern is worth adding.
    pub fn tolerance(&self) -> f64 {
        if self.is_wide { 4e-9 } else { 5e-8 }
    }

    /// Prices at `duals`; with `exact`, it goes on until it has a column or knows there is none.
    /// Returns `None` if it was stopped before it had a bound.
    pub fn price(
        &mut self,
        model: &Model,
        duals: &Duals,
        exact: bool,
        stop: &Stop,
    ) -> Option<Priced> {
        self.knapsack.set_prices(model, duals);
        let bar = |allowance: &f64| {
            ((allowance.max(0.0) + self.tolerance()) * self.knapsack.scale).min(4e18) as i64
        };
        let bars: Vec<i64> = duals.allowances.iter().map(bar).collect();
        loop {
            let (shift, can_widen) = self.size_shift();
            let (priced, table_work, search_work) = if self.is_wide {
                price_with(&mut self.wide, &self.knapsack, shift, &bars, (exact, can_widen), stop)?
            } else {
                price_with(
                    &mut self.narrow,
                    &self.knapsack,
                    shift,
                    &bars,
                    (exact, can_widen),
                    stop,
                )?
            };
            self.work += table_work + search_work;
            let undecided = exact && priced.columns.is_empty() && !priced.is_exact;
            if can_widen
                && (undecided || search_work as f64 > tune!(WIDEN, 3.0) * table_work as f64)
            {
                self.doublings += 1;
            }
            if !(undecided && can_widen) || stop.reached() {
                return Some(Priced { total: self.knapsack.total_price(model), ..priced });
            }
        }
    }

    /// Bounds the price of each stock's patterns as closely as a few ever wider tables can.
    pub fn tighten(&mut self, model: &Model, duals: &mut Duals, stop: &Stop) -> Option<Priced> {
        const WIDENINGS: u32 = 4;
        self.doublings = WIDENINGS;
        let first = self.price(model, duals, false, stop)?;
        duals.allowances.fill(0.0);
        let Some(mut second) = self.price(model, duals, false, stop) else { return Some(first) };
        second
            .holds
            .iter_mut()
            .zip(first.holds)
            .for_each(|(holds, first)| *holds = first.min(*holds));
        Some(second)
    }

    /// By how many bits the table shortens sizes, and whether it could do with one less.
    fn size_shift(&self) -> (u32, bool) {
        let rows = (self.knapsack.goods.len() as u64 + 1) * table::layers(&self.knapsack) as u64;
        let widest = (MOST_TABLE_BYTES / if self.is_wide { 8 } else { 4 } / rows).max(2);
        let shift_for = |width: u64| u64::BITS - (self.knapsack.capacity / width).leading_zeros();
        let least = shift_for(widest);
        let shift =
            shift_for(tune!(WIDTH, 2600.0) as u64).saturating_sub(self.doublings).max(least);
        (shift, shift > least)
    }
}

/// Returns the result, the table's work and the search's work.
fn price_with<C: Cell>(
    table: &mut Table<C>,
    knapsack: &Knapsack,
    shift: u32,
    bars: &[i64],
    (exact, can_widen): (bool, bool),
    stop: &Stop,
) -> Option<(Priced, u64, u64)> {
    let table_work = table.fill(knapsack, shift, stop)?;
    let mut pass = Pass::new(knapsack, Search::new(knapsack, table, stop), bars);
    pass.gather(stop);
    if exact && pass.columns.is_empty() {
        let budget = if can_widen { 2 * table_work / STEP_WORK } else { MOST_EXACT_STEPS };
        pass.exhaust(budget, stop);
    }
    let mut holds = pass.settled;
    pass.anchors
        .iter()
        .for_each(|anchor| holds[anchor.stock] = holds[anchor.stock].max(anchor.bound));
    let priced = Priced {
        is_exact: pass.anchors.iter().all(|anchor| anchor.bound <= bars[anchor.stock]),
        columns: pass.columns,
        prices: knapsack.goods.iter().map(|good| good.price as u64).collect(),
        total: 0,
        holds: holds.into_iter().map(|price| price.min(knapsack::MOST_PRICE) as u64).collect(),
        scale: knapsack.scale,
    };
    Some((priced, table_work, STEP_WORK * pass.search.steps))
}

impl<'a, C: Cell> Pass<'a, C> {
    fn new(knapsack: &'a Knapsack, search: Search<'a, C>, bars: &'a [i64]) -> Self {
        let (mut anchors, mut settled) = (Vec::new(), vec![0; bars.len()]);
        for (stock, limits) in knapsack.stocks.iter().enumerate() {
            let Some((capacity, _)) = *limits else { continue };
            for good in 0..knapsack.goods.len() {
                let bound = search.anchor_bound(good, capacity);
                if bound > bars[stock] {
                    anchors.push(Anchor { stock, good, bound });
                } else {
                    settled[stock] = settled[stock].max(bound);
                }
            }
        }
        anchors.sort_by_key(|anchor| bars[anchor.stock] - anchor.bound);
        let uses = vec![0; knapsack.goods.len()];
        Self { knapsack, search, anchors, bars, settled, columns: Vec::new(), uses }
    }

    /// Takes a good pattern from each anchor, for a small effort each.
    fn gather(&mut self, stop: &Stop) {
        let budget = (tune!(BUDGET, 4.0) * self.knapsack.goods.len() as f64) as u64 + 500;
        for index in 0..self.anchors.len() {
            if index % 64 == 63 && stop.reached() {
                return;
            }
            let Anchor { stock, bound, .. } = self.anchors[index];
            let bar = self.bars[stock];
            self.visit(index, bar + ((bound - bar) as f64 * tune!(ASPIRE, 0.0)) as i64, budget);
        }
    }

    /// Gives the open anchors ever more effort, until one has a pattern or all are closed.
    fn exhaust(&mut self, budget: u64, stop: &Stop) {
        let last_step = self.search.steps + budget;
        let mut effort = 16 * self.knapsack.goods.len() as u64 + 2000;
        loop {
            let mut open = false;
            for index in 0..self.anchors.len() {
                let Anchor { stock, bound, .. } = self.anchors[index];
                if bound > self.bars[stock] {
                    if self.search.steps >= last_step || stop.reached() {
                        return;
                    }
                    open = true;
                    self.visit(index, self.bars[stock], effort.min(last_step - self.search.steps));
                }
            }
            if !open || !self.columns.is_empty() {
                return;
            }
            effort *= 8;
        }
    }

    fn visit(&mut self, index: usize, bar: i64, budget: u64) {
        let Anchor { stock, good, bound } = self.anchors[index];
        let Some(limits) = self.knapsack.stocks[stock] else { return };
        if self.search.is_blocked(good) {
            return;
        }
        let most_uses = tune!(USES, 3.0) as u32;
        let unhindered = self.columns.len() < most_uses as usize;
        let found = self.search.run(good, limits, bar, budget);
        if found.finished && unhindered {
            self.anchors[index].bound = bound.min(found.price);
        }
        if let Some(items) = found.pattern {
            for &(good, _) in &items {
                self.uses[good] += 1;
                if self.uses[good] == most_uses {
                    self.search.block(good);
                }
            }
            self.columns.push(Pattern::new(stock, items));
        }
    }
}
