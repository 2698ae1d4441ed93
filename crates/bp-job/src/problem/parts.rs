//! A job with groups, taken apart into one plain job for each.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::{Items, Origin};
use crate::wording::{group_name, listed};
use crate::{InputError, Problem, Setting, Stock, Supply, message};

/// The groups that have pieces, in the order of their first rows, and the stocks that serve them.
///
/// Its size is that of the groups plus that of the stocks, and not their product.
pub struct Parts<'a> {
    pub parts: Vec<Part<'a>>,
    /// Each has the places of all stocks that serve just the same groups, in order.
    pub pools: Vec<Vec<usize>>,
}

/// The rows of one group.
pub struct Part<'a> {
    pub name: &'a str,
    /// It has the job's settings and its capacity, but none of its stocks.
    pub problem: Problem,
    /// The pools that serve it, in order.
    pub pools: Vec<usize>,
}

impl Parts<'_> {
    /// The places of the stocks that serve `part`, in order.
    pub fn stocks_of(&self, part: &Part<'_>) -> Vec<usize> {
        let mut places: Vec<usize> =
            part.pools.iter().flat_map(|&pool| &self.pools[pool]).copied().collect();
        places.sort();
        places
    }
}

impl Part<'_> {
    /// The group as a job of its own, with all of each of `stocks` at these `places`.
    pub fn alone(&self, stocks: &[Stock], places: &[usize]) -> Problem {
        let mut problem = self.problem.clone();
        if let Supply::Stocks(own) = &mut problem.supply {
            let open = |stock: &Stock| Stock { label: stock.label.clone(), groups: None, ..*stock };
            own.extend(places.iter().map(|&at| open(&stocks[at])));
        }
        problem
    }
}

impl Problem {
    /// Whether the job is solved, checked and reported by group.
    #[doc(hidden)]
    pub fn has_groups(&self) -> bool {
        let is_reserved = matches!(&self.supply, Supply::Stocks(stocks)
            if stocks.iter().any(|stock| stock.groups.is_some()));
        self.items.pieces() > 0 && (is_reserved || !self.items.groups().is_empty())
    }

    /// The job by group. `stocks` are its own.
    #[doc(hidden)]
    pub fn parts(&self, stocks: &[Stock]) -> Result<Parts<'_>, InputError> {
        let mut places = FxHashMap::default();
        let mut parts: Vec<Part<'_>> = Vec::new();
        for item in self.items.iter().filter(|item| item.count > 0) {
            let name = item.group.unwrap_or("");
            let place = *places.entry(name).or_insert(parts.len());
            if place == parts.len() {
                parts.push(Part { name, problem: self.without_rows(), pools: Vec::new() });
            }
            let label = item.label.unwrap_or("");
            parts[place].problem.items.push(item.size, item.count, label, item.line as u32)?;
        }
        let (mut pools, mut by_groups) = (Vec::<Vec<usize>>::new(), FxHashMap::default());
        for (at, stock) in stocks.iter().enumerate() {
            let named = stock.groups.as_ref().map(|names| {
                let served = names.iter().filter_map(|name| places.get(&**name).copied());
                served.collect::<BTreeSet<usize>>()
            });
            let pool = *by_groups.entry(named).or_insert_with_key(|named| {
                match named {
                    Some(named) => named.iter().for_each(|&at| parts[at].pools.push(pools.len())),
                    None => parts.iter_mut().for_each(|part| part.pools.push(pools.len())),
                }
                pools.push(Vec::new());
                pools.len() - 1
            });
            pools[pool].push(at);
        }
        let unserved = || parts.iter().filter(|part| part.pools.is_empty());
        match unserved().count() {
            0 => Ok(Parts { parts, pools }),
            count => Err(InputError::new(message!(
                "there is no stock for the group{} {}; add some, or choose the groups with {}",
                if count == 1 { "" } else { "s" },
                listed(unserved().map(|part| group_name(part.name)), count),
                Setting::GroupBy
            ))
            .in_file(self.origin.file.as_deref())),
        }
    }

    /// The job's settings, without rows, stocks or what the reader had to say.
    #[doc(hidden)]
    pub fn without_rows(&self) -> Self {
        let supply = match self.supply {
            Supply::Stocks(_) => Supply::Stocks(Vec::new()),
            ref other => other.clone(),
        };
        let origin = Origin { file: self.origin.file.clone(), ..Origin::default() };
        Self { items: Items::default(), supply, origin, ..*self }
    }
}
