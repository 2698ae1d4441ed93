//! The exact integer instance of a problem, with all lengths in one common step.

use bp_job::number::{common_scale, gcd};
use bp_job::problem::{steps, too_fine};
use gg_lp::Instance;
use rustc_hash::FxHashMap;

use super::kinds::{self, Kind, Zeros};
use crate::rules::{Fit, check_bins};
use crate::{InputError, Number, Oversize, Problem, Stock, limits};

/// An instance for the engine, and the way back to the user's terms.
pub(super) struct Model<'a> {
    pub instance: Instance,
    /// The stocks that can be used, in the order of the instance's.
    pub stocks: Vec<Stock>,
    /// For each of those, its place among the stocks that the model was given.
    pub sources: Vec<usize>,
    /// By decreasing size, then in the order of the rows.
    pub kinds: Vec<Kind<'a>>,
    /// The first this many kinds fit only stock of quantity zero, and are not in the instance.
    pub stranded: usize,
    /// The oversize kinds that are left out.
    pub skipped: Vec<Kind<'a>>,
    /// What became of the oversize pieces, if there are any.
    pub oversize_warning: Option<crate::Message>,
    pub zeros: Zeros,
    /// For the longest bin that can be used.
    pub fit: Fit,
    /// The trim of both ends together.
    pub trims: u64,
    pub notes: Vec<String>,
    pub scale: u64,
    /// The user's cost for a cost of 1 in the instance is `cost_step / cost_scale`.
    cost_step: u64,
    cost_scale: u64,
}

impl<'a> Model<'a> {
    /// `given` are the job's stocks, as [`merged_stocks`] leaves them.
    pub fn new(problem: &'a Problem, given: &[Stock]) -> Result<Self, InputError> {
        check_bins(problem, given.iter().map(|stock| stock.length))?;
        let (scale, kerf, trims) = scale_lengths(problem, given)?;
        let room = |stock: &Stock| steps(stock.length, scale).unwrap_or(0).saturating_sub(trims);
        let widest_listed = given.iter().map(room).max().unwrap_or(0);
        let notes = (given.iter().filter(|stock| room(stock) == 0))
            .map(|stock| format!("the trim leaves no room in the stock of length {}", stock.length))
            .collect();
        let is_usable = |&at: &usize| room(&given[at]) > 0 && given[at].quantity != Some(0);
        let sources: Vec<usize> = (0..given.len()).filter(is_usable).collect();
        let stocks: Vec<Stock> = sources.iter().map(|&at| given[at].clone()).collect();
        let widest = stocks.iter().map(room).max().unwrap_or(0);

        let fit =
            Fit { room: widest, kerf, oversize: problem.oversize, max_items: problem.max_items };

        // Without a policy, a piece that only a sold-out stock would hold is a shortage.
        let is_lenient = problem.oversize != Oversize::Error && widest > 0;
        let longest = if is_lenient { widest } else { widest_listed };
        let kinds::Kinds { packed: kinds, skipped, warning } =
            kinds::of(problem, scale, Fit { room: longest, ..fit })?;
        let stranded = match widest {
            0 => kinds.len(),
            _ if is_lenient => 0,
            _ => kinds.partition_point(|kind| kind.size > widest),
        };
        let zeros = Zeros::new(&kinds[stranded..], fit, problem)?;
        let pieces: u64 = kinds.iter().map(|kind| kind.count).sum();

        let (cost_scale, costs) = scale_costs(&stocks)?;
        let cost_step = costs.iter().copied().fold(0, gcd);
        let mut bins: Vec<_> = (stocks.iter().zip(costs))
            .map(|(stock, cost)| {
                // Where all stock is free, every plan is optimal, and few bins are the tidiest.
                let cost = cost.checked_div(cost_step).unwrap_or(1);
                let quantity = stock.quantity.filter(|&quantity| quantity < pieces);
                gg_lp::Stock::new(zeros.capacity(fit.capacity(room(stock))), cost, quantity)
            })
            .collect();
        if bins.is_empty() {
            // Every piece is stranded, but even an instance without items needs a stock.
            bins.push(gg_lp::Stock::new(1, 1, None));
        }
        let items = (kinds[stranded..].iter())
            .map(|kind| (zeros.item_size(kind.size, fit), kind.count))
            .filter(|&(size, _)| size > 0);
        let instance = Instance::with_stocks(bins, items, problem.max_items)
            .map_err(|error| InputError::new(error.to_string()))?;
        Ok(Self {
            instance,
            stocks,
            sources,
            kinds,
            stranded,
            skipped,
            oversize_warning: warning,
            zeros,
            fit,
            trims,
            notes,
            scale,
            cost_step,
            cost_scale,
        })
    }

    /// The kinds of each item of the instance, and then those that are in no item.
    pub fn kinds_by_item(&self) -> impl Iterator<Item = &[Kind<'a>]> {
        let size = |kind: &Kind<'_>| self.zeros.item_size(kind.size, self.fit);
        self.kinds[self.stranded..].chunk_by(move |a, b| size(a) == size(b))
    }

    /// The capacity in the instance of a bin of any `length`, if the trim leaves it room. Pieces are
    /// whole in the model's step, so they fit its whole part just as they fit the length.
    pub fn capacity(&self, length: Number) -> Option<u64> {
        let steps =
            length.numerator().checked_mul(self.scale.into())? / u128::from(length.denominator());
        let room = u64::try_from(steps).ok()?.checked_sub(self.trims).filter(|&room| room > 0)?;
        Some(self.zeros.capacity(self.fit.capacity(room)))
    }

    /// A number of steps as the user's length.
    pub fn length(&self, steps: u128) -> Number {
        Number::ratio(steps, self.scale)
    }

    /// A cost in the instance as the user's cost.
    pub fn cost(&self, cost: u128) -> Number {
        Number::ratio(cost.saturating_mul(self.cost_step.into()), self.cost_scale)
    }
}

/// `count` times `unit`, or less if that is beyond reckoning.
pub(super) fn times(unit: Number, count: u128) -> Number {
    Number::ratio(unit.numerator().saturating_mul(count), unit.denominator())
}

/// How many times `unit` goes into `amount`, or fewer if that is beyond reckoning.
pub(super) fn whole_units(amount: Number, unit: Number) -> u64 {
    let above = amount.numerator().saturating_mul(unit.denominator().into());
    let below = unit.numerator().checked_mul(amount.denominator().into());
    let units = below.and_then(|below| above.checked_div(below)).unwrap_or(0);
    u64::try_from(units).unwrap_or(u64::MAX)
}

/// The stocks, with those that differ only in quantity made one.
pub(super) fn merged_stocks(problem: &Problem) -> Result<Vec<Stock>, InputError> {
    let given = problem.stocks();
    let fault = |message: &str| Err(InputError::new(message));
    if given.is_empty() {
        return fault("there is no stock");
    } else if given.len() > limits::STOCKS {
        return fault("there are more than 10,000 kinds of stock");
    }
    let mut stocks: Vec<Stock> = Vec::new();
    let mut places = FxHashMap::default();
    for stock in &given {
        let key = (stock.length, stock.cost, &stock.label, &stock.groups);
        let place = *places.entry(key).or_insert(stocks.len());
        match stocks.get_mut(place) {
            Some(same) => {
                same.quantity = same.quantity.zip(stock.quantity).map(|(a, b)| a.saturating_add(b));
            }
            None => stocks.push(stock.clone()),
        }
    }
    Ok(stocks)
}

/// The common scale of all lengths, and the kerf and both trims together in it.
fn scale_lengths(problem: &Problem, stocks: &[Stock]) -> Result<(u64, u64, u64), InputError> {
    let lengths = || stocks.iter().map(|stock| stock.length);
    let longest = lengths().max().unwrap_or_default();
    let [start, end] = problem.trims();
    let with_kerf = longest.checked_add(problem.kerf).unwrap_or(longest).max(start).max(end);
    common_scale(problem.items.scale(), lengths().chain([problem.kerf, start, end]))
        .and_then(|scale| {
            steps(with_kerf, scale)?;
            Some((scale, steps(problem.kerf, scale)?, steps(start, scale)? + steps(end, scale)?))
        })
        .ok_or_else(|| {
            too_fine(&format!("bins of {longest}")).in_file(problem.origin.file.as_deref())
        })
}

fn scale_costs(stocks: &[Stock]) -> Result<(u64, Vec<u64>), InputError> {
    let costs = || stocks.iter().map(|stock| stock.cost);
    common_scale(1, costs())
        .and_then(|scale| Some((scale, costs().map(|c| steps(c, scale)).collect::<Option<_>>()?)))
        .ok_or_else(|| InputError::new("the costs need more than 15 digits in a common step"))
}
