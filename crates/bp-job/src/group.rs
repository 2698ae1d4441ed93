//! What a plan says of each group, and the list of what to buy.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::{Certificate, Number, Pattern, Piece, Plan, Status};

/// One group's share of a [`Plan`]. Its patterns are those that carry its name.
///
/// Its bounds hold even if it had all of each stock that serves it. So where groups compete for a
/// stock, the whole plan can be optimal while a group is above its own bound.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Group {
    /// The name; empty for the rows that have no group.
    pub name: String,
    /// How good the group's plan is known to be, taken alone.
    pub status: Status,
    /// The number of bins used.
    pub bins: u64,
    /// No complete plan has fewer bins for the group.
    pub lower_bound: u64,
    /// The cost of the bins, for a job with costs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cost: Option<Number>,
    /// No complete plan spends less on the group. It is present where `cost` is.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cost_lower_bound: Option<Number>,
    /// The length of the bins less that of the pieces.
    #[serde(default)]
    pub waste: Number,
    /// The group's share of [`Plan::missing`].
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub missing: Vec<Piece>,
    /// The group's share of [`Plan::skipped`].
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub skipped: Vec<Piece>,
    /// The proof of the group's bounds, over its own pieces and the stocks that serve it.
    pub certificate: Certificate,
}

/// One line of the list of what to buy or take off the shelf.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Purchase {
    /// The group that the bins are for.
    pub group: String,
    /// The number of bins.
    pub count: u64,
    /// The length of each.
    pub stock: Number,
    /// The cost of each, for a job with costs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stock_cost: Option<Number>,
    /// The label of the stock.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stock_label: Option<String>,
}

impl Purchase {
    /// The bins of `patterns` by group and stock, longest first, each with its first pattern.
    #[doc(hidden)]
    pub fn list(patterns: &[Pattern]) -> Vec<(Self, usize)> {
        let (mut places, mut lines) = (FxHashMap::default(), BTreeMap::new());
        for (at, pattern) in patterns.iter().enumerate() {
            let group = *places.entry(&pattern.group).or_insert(at);
            let key = (group, Reverse(pattern.stock), pattern.stock_cost, &pattern.stock_label);
            let (count, _) = lines.entry(key).or_insert((0u64, at));
            *count = count.saturating_add(pattern.count);
        }
        let line = |(count, at): (u64, usize)| {
            let Pattern { group, stock, stock_cost, stock_label, .. } = &patterns[at];
            let (group, stock_label) = (group.clone().unwrap_or_default(), stock_label.clone());
            (Self { group, count, stock: *stock, stock_cost: *stock_cost, stock_label }, at)
        };
        lines.into_values().map(line).collect()
    }
}

impl Group {
    /// The entry for a group whose own plan is `plan`.
    #[doc(hidden)]
    pub fn new(name: &str, plan: &Plan) -> Self {
        Self {
            name: name.to_owned(),
            status: plan.status,
            bins: plan.bins,
            lower_bound: plan.lower_bound,
            cost: plan.cost,
            cost_lower_bound: plan.cost_lower_bound,
            waste: plan.waste,
            missing: plan.missing.clone(),
            skipped: plan.skipped.clone(),
            certificate: plan.certificate.clone(),
        }
    }

    /// The group's own plan, given its patterns.
    pub(crate) fn plan(&self, patterns: Vec<Pattern>) -> Plan {
        Plan {
            status: self.status,
            bins: self.bins,
            lower_bound: self.lower_bound,
            cost: self.cost,
            cost_lower_bound: self.cost_lower_bound,
            waste: self.waste,
            patterns,
            missing: self.missing.clone(),
            skipped: self.skipped.clone(),
            ..Plan::empty(self.certificate.clone())
        }
    }
}

impl Plan {
    /// The patterns of each of [`Plan::groups`], with their numbers from 1.
    #[doc(hidden)]
    pub fn patterns_by_group(&self) -> Vec<Vec<(usize, &Pattern)>> {
        let places: FxHashMap<&str, usize> =
            self.groups.iter().zip(0..).map(|(group, at)| (group.name.as_str(), at)).collect();
        let mut patterns = vec![Vec::new(); self.groups.len()];
        for (pattern, number) in self.patterns.iter().zip(1..) {
            if let Some(&place) = pattern.group.as_deref().and_then(|name| places.get(name)) {
                patterns[place].push((number, pattern));
            }
        }
        patterns
    }

    /// The pieces that are in no bin, missing or skipped, each with its group.
    #[doc(hidden)]
    pub fn unplaced(&self) -> impl Iterator<Item = (&str, &Piece)> {
        let plain = self.groups.is_empty().then_some(("", &self.missing, &self.skipped));
        let groups = self.groups.iter().map(|group| (&*group.name, &group.missing, &group.skipped));
        plain.into_iter().chain(groups).flat_map(|(name, missing, skipped)| {
            missing.iter().chain(skipped).map(move |piece| (name, piece))
        })
    }
}
