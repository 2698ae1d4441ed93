//! The exact integer instance of a problem.
//!
//! All lengths are counted in one common step. `n` pieces fit if
//! `Σ size + (n - 1) kerf ≤ length - 2 trim`, which is plain bin packing with sizes `size + kerf`
//! and capacity `length - 2 trim + kerf`.

use std::cmp::Reverse;

use gg_lp::Instance;
use rustc_hash::FxHashMap;

use crate::number::{common_scale, gcd};
use crate::problem::{steps, too_fine};
use crate::wording::{counted, listed, quoted};
use crate::{InputError, Number, Problem, Stock, limits};

/// An instance for the engine, and the way back to the user's terms.
pub(super) struct Model<'a> {
    pub instance: Instance,
    /// The stocks that can be used, in the order of the instance's.
    pub stocks: Vec<Stock>,
    /// By decreasing size, then in the order of the rows.
    pub kinds: Vec<Kind<'a>>,
    /// The first this many kinds fit only stock of quantity zero, and are not in the instance.
    pub stranded: usize,
    pub kerf: u64,
    pub trim: u64,
    pub notes: Vec<String>,
    scale: u64,
    /// The user's cost for a cost of 1 in the instance is `cost_step / cost_scale`.
    cost_step: u64,
    cost_scale: u64,
}

/// All pieces of one size, without kerf, and one label.
pub(super) struct Kind<'a> {
    pub size: u64,
    pub label: Option<&'a str>,
    pub count: u64,
}

impl<'a> Model<'a> {
    pub fn new(problem: &'a Problem) -> Result<Self, InputError> {
        let stocks = merged_stocks(problem)?;
        let (scale, kerf, trim) = scale_lengths(problem, &stocks)?;
        let room = |stock: &Stock| steps(stock.length, scale).unwrap_or(0).saturating_sub(2 * trim);
        let widest = stocks.iter().map(room).max().unwrap_or(0);
        if widest == 0 {
            let trim = problem.trim;
            return Err(InputError::new(format!("a trim of {trim} at each end leaves no room")));
        }
        let kinds = kinds(problem, scale / problem.items.scale());
        if kinds.first().is_some_and(|kind| kind.size > widest) {
            return Err(oversize(problem, Number::ratio(widest.into(), scale)));
        }

        let notes = (stocks.iter().filter(|stock| room(stock) == 0))
            .map(|stock| format!("the trim leaves no room in the stock of length {}", stock.length))
            .collect();
        let stocks: Vec<Stock> =
            stocks.into_iter().filter(|s| room(s) > 0 && s.quantity != Some(0)).collect();
        let widest = stocks.iter().map(room).max().unwrap_or(0);
        let stranded = kinds.partition_point(|kind| kind.size > widest);
        let (cost_scale, costs) = scale_costs(&stocks)?;
        let cost_step = costs.iter().copied().fold(0, gcd);
        let mut bins: Vec<_> = (stocks.iter().zip(costs))
            .map(|(stock, cost)| {
                // Where all stock is free, every plan is optimal, and few bins are the tidiest.
                let cost = cost.checked_div(cost_step).unwrap_or(1);
                let quantity = stock.quantity.filter(|&q| q < problem.items.pieces());
                gg_lp::Stock::new(room(stock) + kerf, cost, quantity)
            })
            .collect();
        if bins.is_empty() {
            // Every piece is stranded, but even an instance without items needs a stock.
            bins.push(gg_lp::Stock::new(1, 1, None));
        }
        let items = kinds[stranded..].iter().map(|kind| (kind.size + kerf, kind.count));
        let instance = Instance::with_stocks(bins, items, problem.max_items)
            .map_err(|error| InputError::new(error.to_string()))?;
        Ok(Self {
            instance,
            stocks,
            kinds,
            stranded,
            kerf,
            trim,
            notes,
            scale,
            cost_step,
            cost_scale,
        })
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

/// The stocks, with those that differ only in quantity made one.
fn merged_stocks(problem: &Problem) -> Result<Vec<Stock>, InputError> {
    let given = problem.stocks();
    let fault = |message: &str| Err(InputError::new(message));
    if given.is_empty() {
        return fault("there is no stock");
    } else if given.len() > limits::STOCKS {
        return fault("there are more than 10,000 kinds of stock");
    } else if given.iter().any(|stock| stock.length.is_zero()) {
        return fault("the capacity is zero");
    } else if problem.max_items == Some(0) {
        return fault("the limit on items per bin is zero");
    }
    let mut stocks: Vec<Stock> = Vec::new();
    let mut places = FxHashMap::default();
    for stock in &given {
        let place = *places.entry((stock.length, stock.cost, &stock.label)).or_insert(stocks.len());
        match stocks.get_mut(place) {
            Some(same) => {
                same.quantity = same.quantity.zip(stock.quantity).map(|(a, b)| a.saturating_add(b));
            }
            None => stocks.push(stock.clone()),
        }
    }
    Ok(stocks)
}

/// The common scale of all lengths, and the kerf and the trim in it.
fn scale_lengths(problem: &Problem, stocks: &[Stock]) -> Result<(u64, u64, u64), InputError> {
    let lengths = || stocks.iter().map(|stock| stock.length);
    let longest = lengths().max().unwrap_or_default();
    let with_kerf = longest.checked_add(problem.kerf).unwrap_or(longest).max(problem.trim);
    if with_kerf > limits::STEPS.into() {
        return Err(InputError::new(format!("the length {with_kerf} is above the limit of 10^15")));
    }
    common_scale(problem.items.scale(), lengths().chain([problem.kerf, problem.trim]))
        .and_then(|scale| {
            steps(with_kerf, scale)?;
            Some((scale, steps(problem.kerf, scale)?, steps(problem.trim, scale)?))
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

fn kinds(problem: &Problem, factor: u64) -> Vec<Kind<'_>> {
    let mut kinds: Vec<Kind<'_>> = Vec::new();
    let mut places = FxHashMap::default();
    for row in problem.items.scaled().filter(|row| row.count > 0) {
        let place = *places.entry((row.size, row.label)).or_insert(kinds.len());
        match kinds.get_mut(place) {
            Some(kind) => kind.count += row.count,
            None => {
                let size = row.size.saturating_mul(factor);
                kinds.push(Kind { size, label: row.label, count: row.count });
            }
        }
    }
    kinds.sort_by_key(|kind| Reverse(kind.size));
    kinds
}

fn oversize(problem: &Problem, room: Number) -> InputError {
    let rows = || problem.items.iter().filter(|item| item.count > 0 && item.size > room);
    let place = if problem.origin.file.is_some() { "line" } else { "row" };
    let entries = rows().map(|item| match item.label {
        Some(label) => format!("{place} {} ({}, {})", item.line, item.size, quoted(label)),
        None => format!("{place} {} ({})", item.line, item.size),
    });
    let total = rows().count();
    let trimmed = if problem.trim.is_zero() { "" } else { " after trim" };
    InputError::new(format!(
        "{} longer than any bin, which holds at most {room}{trimmed}: {}",
        counted(total as u64, "row") + if total == 1 { " is" } else { " are" },
        listed(entries, total),
    ))
    .in_file(problem.origin.file.as_deref())
}
