//! A job with groups, taken apart into one plain job for each.

use rustc_hash::FxHashMap;

use super::{Items, Origin};
use crate::wording::{group_name, listed};
use crate::{InputError, Problem, Setting, Stock, Supply, message};

/// The rows of one group, with all of each stock that serves it.
pub struct Part<'a> {
    pub name: &'a str,
    pub problem: Problem,
    /// For each stock of `problem`, its place among those that the job was parted with.
    pub stocks: Vec<usize>,
}

impl Problem {
    /// Whether the job is solved, checked and reported by group.
    #[doc(hidden)]
    pub fn has_groups(&self) -> bool {
        let is_reserved = matches!(&self.supply, Supply::Stocks(stocks)
            if stocks.iter().any(|stock| stock.groups.is_some()));
        self.items.pieces() > 0 && (is_reserved || !self.items.groups().is_empty())
    }

    /// The groups that have pieces, in the order of their first rows. `stocks` are the job's own.
    #[doc(hidden)]
    pub fn parts(&self, stocks: &[Stock]) -> Result<Vec<Part<'_>>, InputError> {
        let mut places = FxHashMap::default();
        let mut parts: Vec<Part<'_>> = Vec::new();
        for item in self.items.iter().filter(|item| item.count > 0) {
            let name = item.group.unwrap_or("");
            let place = *places.entry(name).or_insert(parts.len());
            if place == parts.len() {
                parts.push(Part { name, problem: self.without_rows(), stocks: Vec::new() });
            }
            let label = item.label.unwrap_or("");
            parts[place].problem.items.push(item.size, item.count, label, item.line as u32)?;
        }
        for (at, stock) in stocks.iter().enumerate() {
            let served: Vec<usize> = match &stock.groups {
                Some(names) => {
                    names.iter().filter_map(|name| places.get(&**name).copied()).collect()
                }
                None => (0..parts.len()).collect(),
            };
            for place in served {
                let part = &mut parts[place];
                if part.stocks.last() != Some(&at) {
                    part.stocks.push(at);
                    if let Supply::Stocks(own) = &mut part.problem.supply {
                        own.push(Stock { label: stock.label.clone(), groups: None, ..*stock });
                    }
                }
            }
        }
        let unserved = || parts.iter().filter(|part| part.stocks.is_empty());
        match unserved().count() {
            0 => Ok(parts),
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
