//! The restricted master LP: a node's rows and columns, laid out for a backend.
//!
//! Rows are the pieces, then the limits on stocks, then the cuts. Columns are one artificial for
//! each piece, which keeps the LP feasible and caps the piece's price; then, if asked for, the
//! *exchanges*, which let a piece use a slot of the next larger one and so keep the prices in the
//! order of the sizes; then the patterns.

use crate::backend::{Backend, Basis, Status};
use crate::model::Model;
use crate::pricing::Duals;
use crate::tree::{Node, SideState};
use crate::{BackendKind, Error, Pattern, Stop};

/// Rows are scaled so that no entry is much larger than this.
const LARGEST_ENTRY: u64 = 1024;
/// The cost of an artificial at each level. A level ends when its LP still needs them.
const ARTIFICIAL_COSTS: [f64; 4] = [2.0, 1e2, 1e4, 1e6];
/// No column with a lower reduced cost is dropped, as it may be basic.
const LEAST_STALE_COST: f64 = 1e-5;

pub(crate) struct Master {
    backend: Box<dyn Backend>,
    pub failed_backends: Vec<&'static str>,
    rhs: Vec<f64>,
    /// How many pieces one unit of each piece's row stands for.
    row_units: Vec<f64>,
    /// For each stock, the rows of its lower and its upper limit.
    stock_rows: Vec<[Option<u32>; 2]>,
    first_cut: usize,
    first_pattern: usize,
    cuts_of: Vec<Vec<u32>>,
    /// For the larger piece of each denied pair, the smaller.
    partners: Vec<Option<usize>>,
    entries: Vec<(u32, f64)>,
    cut_rows: Vec<u32>,
    own_work: u64,
    /// The work of the last few solves, averaged.
    pub recent_work: u64,
}

impl Master {
    pub fn new(backend: Box<dyn Backend>) -> Self {
        Self {
            backend,
            failed_backends: Vec::new(),
            rhs: Vec::new(),
            row_units: Vec::new(),
            stock_rows: Vec::new(),
            first_cut: 0,
            first_pattern: 0,
            cuts_of: Vec::new(),
            partners: Vec::new(),
            entries: Vec::new(),
            cut_rows: Vec::new(),
            own_work: 0,
            recent_work: 0,
        }
    }

    pub fn backend_name(&self) -> &'static str {
        self.backend.name()
    }

    pub fn work(&self) -> u64 {
        self.own_work + self.backend.work()
    }

    /// Hands the whole of `node` to the backend, with its basis as a suggestion.
    pub fn load(&mut self, node: &mut Node) {
        node.add_empty_bins();
        self.lay_out_rows(&node.model);
        self.backend.reset(&self.rhs);
        let (model, pieces) = (&node.model, node.model.pieces.len());
        let artificial = ARTIFICIAL_COSTS[node.artificial_level];
        for row in 0..pieces {
            self.backend.add_column(artificial, &[(row as u32, 1.0)]);
        }
        let exchanges = if node.exchanges { pieces.saturating_sub(1) } else { 0 };
        for row in 0..exchanges {
            let rate = self.row_units[row] / self.row_units[row + 1];
            self.backend.add_column(0.0, &[(row as u32, -1.0), (row as u32 + 1, rate)]);
        }
        self.first_pattern = pieces + exchanges;
        node.columns.iter().for_each(|column| self.add(model, &column.pattern));

        let mut columns: Vec<bool> = node.rows.iter().map(|row| row.artificial_is_basic).collect();
        columns.extend(node.rows[..exchanges].iter().map(|row| row.exchange_is_basic));
        columns.extend(node.columns.iter().map(|column| column.is_basic));
        let mut rows: Vec<bool> = node.rows.iter().map(|row| row.surplus_is_basic).collect();
        let limits = self.stock_rows.iter().flatten().zip(node.limit_states.iter().flatten());
        let others: Vec<&SideState> = limits
            .filter(|(row, _)| row.is_some())
            .map(|entry| entry.1)
            .chain(&node.cut_states)
            .collect();
        rows.extend(others.iter().map(|state| !state.is_tight));
        if columns.contains(&true) {
            self.backend.suggest_basis(&Basis::new(columns, rows));
            let prices = node.rows.iter().zip(&self.row_units).map(|(row, unit)| row.dual * unit);
            let duals: Vec<f64> = prices.chain(others.iter().map(|state| state.dual)).collect();
            if duals.iter().any(|&dual| dual != 0.0) {
                self.backend.suggest_duals(&duals);
            }
        }
    }

    pub fn add(&mut self, model: &Model, pattern: &Pattern) {
        self.entries.clear();
        self.entries.extend(
            pattern
                .items()
                .iter()
                .map(|&(row, count)| (row as u32, count as f64 / self.row_units[row])),
        );
        let limits = self.stock_rows[pattern.stock()].into_iter().zip([1.0, -1.0]);
        self.entries.extend(limits.filter_map(|(row, sign)| Some((row?, sign))));
        self.find_cuts(pattern);
        let cuts = self.cut_rows.chunk_by(PartialEq::eq);
        self.entries
            .extend(cuts.map(|same| (self.first_cut as u32 + same[0], -(same.len() as f64))));
        let cost = model.supplies[pattern.stock()].cost as f64 / model.cost_unit();
        self.backend.add_column(cost, &self.entries);
        self.own_work += 150;
    }

    /// Solves the LP, going on with another backend if one fails. `None` if it was stopped.
    pub fn solve(&mut self, node: &mut Node, stop: &Stop) -> Result<Option<(f64, Duals)>, Error> {
        loop {
            let before = self.work();
            let status = self.backend.solve(stop);
            // A backend that does not count its work is charged by the size of the LP.
            if self.work() == before {
                self.own_work += 200 * (self.rhs.len() * self.rhs.len()) as u64 + 100_000;
            }
            self.recent_work = (self.recent_work + self.work() - before) / 2;
            let duals = self.backend.duals();
            match status {
                Status::Optimal
                    if duals.len() == self.rhs.len()
                        && duals.iter().all(|dual| dual.is_finite()) =>
                {
                    let value: f64 =
                        duals.iter().zip(&self.rhs).map(|(dual, rhs)| dual * rhs).sum();
                    return Ok(Some((value * node.model.cost_unit(), self.duals(&node.model))));
                }
                Status::Stopped => {
                    // Asking puts it on record, where a backend went by the time that remained.
                    stop.reached();
                    return Ok(None);
                }
                // The artificials make the LP feasible, so any other answer is a failure.
                _ => self.fall_back(node)?,
            }
        }
    }

    pub fn reduced_cost(&mut self, pattern: &Pattern, duals: &Duals) -> f64 {
        self.find_cuts(pattern);
        let price: f64 =
            pattern.items().iter().map(|&(row, count)| count as f64 * duals.prices[row]).sum();
        let penalty: f64 = self.cut_rows.iter().map(|&cut| duals.penalties[cut as usize]).sum();
        duals.allowances[pattern.stock()] - price + penalty
    }

    /// Once there are many patterns, drops those of the largest reduced cost.
    pub fn drop_stale(&mut self, node: &mut Node, duals: &Duals) {
        let kept = self.rhs.len() * 9 / 5 + 100;
        if node.columns.len() < kept + kept / 4 {
            return;
        }
        // The columns of empty bins must stay, as they keep the LP feasible.
        let mut cost = |pattern: &Pattern| {
            if pattern.items().is_empty() { 0.0 } else { self.reduced_cost(pattern, duals) }
        };
        let costs: Vec<f64> = node.columns.iter().map(|column| cost(&column.pattern)).collect();
        let limit =
            costs.clone().select_nth_unstable_by(kept, f64::total_cmp).1.max(LEAST_STALE_COST);
        let mut keep = vec![true; self.first_pattern];
        keep.extend(costs.iter().map(|&cost| cost <= limit));
        self.backend.retain_columns(&keep);
        let mut keep = keep[self.first_pattern..].iter();
        node.columns.retain(|_| keep.next() == Some(&true));
        self.own_work += 40 * costs.len() as u64;
    }

    /// Copies the solution and the basis into `node`.
    pub fn store(&mut self, node: &mut Node) {
        let (pieces, columns) = (node.rows.len(), self.first_pattern + node.columns.len());
        if let Some(primal) = self.backend.primal().filter(|primal| primal.len() == columns) {
            for (index, row) in node.rows.iter_mut().enumerate() {
                let exchange = primal[..self.first_pattern].get(pieces + index).unwrap_or(&0.0);
                (row.uncovered, row.exchanged) = (primal[index], exchange * self.row_units[index]);
            }
            for (column, &value) in node.columns.iter_mut().zip(&primal[self.first_pattern..]) {
                column.value = value.max(0.0);
            }
        }
        let basis = self
            .backend
            .basis()
            .filter(|basis| basis.columns.len() == columns && basis.rows.len() == self.rhs.len());
        let Some(basis) = basis else { return };
        let dual = |row: usize| self.backend.duals().get(row).copied().unwrap_or(0.0);
        for (index, row) in node.rows.iter_mut().enumerate() {
            row.dual = dual(index) / self.row_units[index];
            row.surplus_is_basic = basis.rows[index];
            row.artificial_is_basic = basis.columns[index];
            row.exchange_is_basic =
                basis.columns[..self.first_pattern].get(pieces + index) == Some(&true);
        }
        for (column, &is_basic) in node.columns.iter_mut().zip(&basis.columns[self.first_pattern..])
        {
            column.is_basic = is_basic;
        }
        let limits = node.limit_states.iter_mut().flatten().zip(self.stock_rows.iter().flatten());
        let limits = limits.filter_map(|(state, row)| Some((state, (*row)? as usize)));
        for (state, row) in limits.chain(node.cut_states.iter_mut().zip(self.first_cut..)) {
            (state.dual, state.is_tight) = (dual(row), !basis.rows[row]);
        }
    }

    /// Makes the artificials dearer, if they can be.
    pub fn raise_artificials(&mut self, node: &mut Node) -> bool {
        let can_rise = node.artificial_level + 1 < ARTIFICIAL_COSTS.len();
        if can_rise {
            node.artificial_level += 1;
            self.load(node);
        }
        can_rise
    }

    fn lay_out_rows(&mut self, model: &Model) {
        let capacity = model.capacity();
        let unit =
            |row| (model.most_copies(row, capacity) / LARGEST_ENTRY).next_power_of_two() as f64;
        self.row_units = (0..model.pieces.len()).map(unit).collect();
        self.rhs = model
            .pieces
            .iter()
            .zip(&self.row_units)
            .map(|(piece, unit)| piece.demand as f64 / unit)
            .collect();
        self.stock_rows.clear();
        for supply in &model.supplies {
            let least = (supply.least > 0).then_some(supply.least as f64);
            // No plan has more bins than pieces, and a needlessly large limit would cost accuracy.
            let needed = |&most: &u64| {
                most > 0 && most < model.pieces.iter().map(|piece| piece.demand).sum()
            };
            let most = supply.most.filter(needed).map(|most| -(most as f64));
            self.stock_rows.push([least, most].map(|limit| {
                self.rhs.push(limit?);
                Some(self.rhs.len() as u32 - 1)
            }));
        }
        self.first_cut = self.rhs.len();
        self.rhs.resize(self.first_cut + model.cuts.len(), -1.0);
        self.cuts_of.iter_mut().for_each(Vec::clear);
        self.cuts_of.resize_with(model.pieces.len(), Vec::new);
        for (index, cut) in model.cuts.iter().enumerate() {
            cut.iter().for_each(|&piece| self.cuts_of[piece].push(index as u32));
        }
        self.partners.clear();
        if !model.denied.is_empty() {
            self.rhs.push(1.0 - model.denied.len() as f64);
            self.partners.resize(model.pieces.len(), None);
            model.denied.iter().for_each(|&(a, b)| self.partners[a] = Some(b));
        }
    }

    /// Sets `cut_rows` to the cuts of which `pattern` holds two pieces, in order, and then the
    /// last row once for each denied pair that it holds.
    fn find_cuts(&mut self, pattern: &Pattern) {
        self.cut_rows.clear();
        if self.first_cut == self.rhs.len() {
            return;
        }
        pattern.items().iter().for_each(|&(row, _)| self.cut_rows.extend(&self.cuts_of[row]));
        self.cut_rows.sort_unstable();
        let mut seen = [u32::MAX; 2];
        self.cut_rows.retain(|&cut| {
            let second = seen[0] == cut && seen[1] != cut;
            seen = [cut, seen[0]];
            second
        });
        let partners = pattern.items().iter().filter_map(|entry| *self.partners.get(entry.0)?);
        let last = (self.rhs.len() - self.first_cut - 1) as u32;
        self.cut_rows.extend(partners.filter(|&partner| pattern.count(partner) > 0).map(|_| last));
    }

    /// The duals of the last solve, which must have been optimal.
    pub fn duals(&self, model: &Model) -> Duals {
        let (duals, unit) = (self.backend.duals(), model.cost_unit());
        let at = |row: Option<u32>| row.map_or(0.0, |row| duals[row as usize]);
        let stocks = model.supplies.iter().zip(&self.stock_rows);
        Duals {
            prices: duals.iter().zip(&self.row_units).map(|(dual, unit)| dual / unit).collect(),
            penalties: duals[self.first_cut..].to_vec(),
            allowances: stocks
                .map(|(supply, rows)| supply.cost as f64 / unit - at(rows[0]) + at(rows[1]))
                .collect(),
        }
    }

    fn fall_back(&mut self, node: &mut Node) -> Result<(), Error> {
        self.failed_backends.push(self.backend.name());
        let next =
            BackendKind::available().find(|kind| !self.failed_backends.contains(&kind.name()));
        self.own_work += self.backend.work();
        self.backend = next.ok_or(Error::BackendsFailed)?.create()?;
        self.load(node);
        Ok(())
    }
}
