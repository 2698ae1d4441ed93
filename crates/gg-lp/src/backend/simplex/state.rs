//! What both simplex methods need: values, duals and tableau columns of the current basis.

use super::Simplex;
use super::sparse::dot_sparse;
use crate::simd::vectorised;

impl Simplex {
    /// Takes back all shifts.
    pub(super) fn restore_true_data(&mut self) {
        self.shifted_rhs.clone_from(&self.rhs);
        self.shifted_costs.clone_from(&self.costs);
        if self.is_factored { self.recompute() } else { self.refactor() }
    }

    /// Moves the costs of the basic variables so that the basis has these duals.
    ///
    /// A basis that was patched with a few surplus variables has duals far from the last optimum.
    /// This brings them back, and leaves the primal simplex only those few costs to put right.
    pub(super) fn shift_basic_costs(&mut self, duals: &[f64]) {
        for &variable in &self.basic {
            [self.shifted_costs[variable]] =
                dot_sparse(self.columns.line(variable), duals.as_chunks().0);
        }
        self.recompute();
    }

    /// Factors the basis afresh, which renumbers its positions.
    pub(super) fn refactor(&mut self) {
        let rows = self.rhs.len();
        self.work += vectorised(
            #[inline(always)]
            || self.factor.rebuild(&self.columns, &mut self.basic, rows),
        );
        self.is_basic.fill(false);
        self.basic.iter().for_each(|&variable| self.is_basic[variable] = true);
        self.is_factored = true;
        self.recompute();
    }

    /// Computes values, duals and reduced costs from the shifted data.
    fn recompute(&mut self) {
        let rows = self.rhs.len();
        self.values.resize(rows, 0.0);
        self.column.resize(rows, 0.0);
        self.scratch.iter_mut().for_each(|vector| vector.resize(rows, 0.0));
        let [basic_costs, duals] = &mut self.scratch;
        for (&position, &value) in self.factor.positions().iter().zip(&self.shifted_rhs) {
            self.values[position] = value;
        }
        for (cost, &variable) in basic_costs.iter_mut().zip(&self.basic) {
            *cost = self.shifted_costs[variable];
        }
        vectorised(
            #[inline(always)]
            || {
                self.factor.solve(&mut self.values);
                self.factor.solve_transposed([basic_costs], duals.as_chunks_mut().0);
            },
        );
        for (dual, &position) in self.duals.iter_mut().zip(self.factor.positions()) {
            *dual = duals[position];
        }
        self.reduced_costs.clear();
        self.reduced_costs.extend((0..self.costs.len()).map(|variable| {
            if self.is_basic[variable] {
                return 0.0;
            }
            let [price] = dot_sparse(self.columns.line(variable), self.duals.as_chunks().0);
            self.shifted_costs[variable] - price
        }));
        self.work += 2 * self.factor.solve_work() + 2 * self.columns.nonzeros() as u64;
    }

    /// Sets `column` to the tableau column of `variable`.
    #[inline(always)]
    pub(super) fn load_column(&mut self, variable: usize) {
        self.column.fill(0.0);
        for entry in self.columns.line(variable) {
            self.column[self.factor.positions()[entry.at()]] = entry.value;
        }
        self.factor.solve(&mut self.column);
        self.work += self.factor.solve_work() * 2 / 3;
    }

    /// Sets `products[j]` to the products of column `j` with `N` vectors given by position.
    #[inline(always)]
    pub(super) fn multiply<const N: usize>(
        &mut self,
        vectors: &[[f64; N]],
        products: &mut [[f64; N]],
    ) {
        products.fill([0.0; N]);
        let mut work = 0;
        for (row, &position) in self.factor.positions().iter().enumerate() {
            let factors = vectors[position];
            if factors.iter().fold(true, |all, factor| all & (factor.abs() < 1e-13)) {
                continue;
            }
            let entries = self.rows.line(row);
            for &entry in entries {
                let product = &mut products[entry.at()];
                *product = std::array::from_fn(|lane| product[lane] + entry.value * factors[lane]);
            }
            work += 4 + entries.len() as u64 * 3 / 4;
        }
        self.work += work;
        self.work += self.factor.solve_work() + 2 * products.len() as u64;
    }

    /// Makes `entering`, whose tableau column is loaded, basic at `position` with value `step`.
    #[inline(always)]
    pub(super) fn exchange(&mut self, position: usize, entering: usize, step: f64) {
        super::sparse::subtract(&mut self.values, step, &self.column);
        self.values[position] = step;
        self.is_basic[self.basic[position]] = false;
        self.is_basic[entering] = true;
        self.basic[position] = entering;
        self.reduced_costs[entering] = 0.0;
        self.factor.update(position, &self.column);
        self.work += 3 * self.values.len() as u64;
    }

    /// Whether the pivot, computed by column and by row, agrees well enough to be used.
    pub(super) fn is_sound(&self, by_column: f64, by_row: f64) -> bool {
        (by_column - by_row).abs() <= 1e-7 * by_column.abs() || self.factor.is_fresh()
    }

    pub(super) fn forget_edge_weights(&mut self) {
        self.edge_weights.clear();
        self.reference.clear();
    }

    /// The next of a fixed sequence of numbers spread over `[1, 2)`.
    pub(super) fn jitter(&mut self) -> f64 {
        self.noise = self.noise.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        1.0 + (self.noise >> 40) as f64 / (1u64 << 24) as f64
    }
}
