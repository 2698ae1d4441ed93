//! The dual simplex, with steepest-edge weights that start at 1, and Harris's ratio test.

use super::sparse::{dot, subtract};
use super::{DUAL_TOLERANCE, Simplex, Turn, ratio};
use crate::Stop;
use crate::backend::Status;
use crate::simd::vectorised;

/// The primal edge weights survive this many dual pivots, though each makes them less exact.
const HARMLESS_PIVOTS: usize = 8;

impl Simplex {
    /// Pivots until no value is negative, keeping all reduced costs about `shift` above zero.
    pub(super) fn run_dual(&mut self, shift: f64, stop: &Stop) -> Turn {
        vectorised(
            #[inline(always)]
            || self.dual_pivots(shift, stop),
        )
    }

    #[inline(always)]
    fn dual_pivots(&mut self, shift: f64, stop: &Stop) -> Turn {
        let mut vector = vec![0.0; self.rhs.len()];
        let mut rates = vec![0.0; self.costs.len()];
        // By variable, as a new factorisation renumbers the positions.
        let mut weights = vec![1.0; self.costs.len()];
        self.shift_costs(shift, shift);
        for pivots in 0..self.most_pivots() {
            if pivots % 16 == 15 && stop.reached() {
                return Turn::Ended(Status::Stopped);
            }
            if pivots == HARMLESS_PIVOTS {
                self.forget_edge_weights();
            }
            let Some(position) = self.most_infeasible(&weights) else { return Turn::Done };
            let unit = &mut self.scratch[0];
            unit.fill(0.0);
            unit[position] = 1.0;
            self.factor.solve_transposed([unit], vector.as_chunks_mut().0);
            self.multiply::<1>(vector.as_chunks().0, rates.as_chunks_mut().0);
            self.basic.iter().for_each(|&variable| rates[variable] = 0.0);

            let mut sound = false;
            if let Some(entering) =
                ratio::blocking(&self.reduced_costs, &rates, -1.0, DUAL_TOLERANCE)
            {
                self.load_column(entering);
                let pivot = self.column[position];
                sound = self.is_sound(pivot, rates[entering]);
                if sound {
                    self.update_row_weights(position, entering, &mut vector, &mut weights);
                    let step = self.reduced_costs[entering].max(0.0) / rates[entering];
                    subtract(&mut self.reduced_costs, step, &rates);
                    self.reduced_costs[self.basic[position]] = -step;
                    self.exchange(position, entering, self.values[position] / pivot);
                }
            } else if self.factor.is_fresh() {
                return Turn::Ended(Status::Infeasible);
            }
            if !sound || self.factor.is_stale() {
                self.refactor();
                self.shift_costs(0.0, shift);
            }
        }
        Turn::Ended(Status::Failed)
    }

    /// Lifts each nonbasic reduced cost below `least` to about `shift`, by moving its cost.
    fn shift_costs(&mut self, least: f64, shift: f64) {
        for variable in 0..self.costs.len() {
            if !self.is_basic[variable] && self.reduced_costs[variable] < least {
                let lift = shift * self.jitter() - self.reduced_costs[variable];
                self.reduced_costs[variable] += lift;
                self.shifted_costs[variable] += lift;
            }
        }
    }

    #[inline(always)]
    fn most_infeasible(&self, weights: &[f64]) -> Option<usize> {
        let (mut best, mut leaving) = (0.0, None);
        for (position, (&value, &variable)) in self.values.iter().zip(&self.basic).enumerate() {
            if (value < -self.primal_tolerance) & (value * value > best * weights[variable]) {
                (best, leaving) = (value * value / weights[variable], Some(position));
            }
        }
        leaving
    }

    /// `row` is the pivot row of the basis inverse, and is destroyed.
    #[inline(always)]
    fn update_row_weights(
        &mut self,
        position: usize,
        entering: usize,
        row: &mut [f64],
        weights: &mut [f64],
    ) {
        const LEAST_WEIGHT: f64 = 1e-2;
        let weight = dot(row, row);
        self.factor.solve(row);
        self.work += self.factor.solve_work() + 2 * weights.len() as u64;
        let inverse = 1.0 / self.column[position];
        for ((&variable, &rate), &overlap) in self.basic.iter().zip(&self.column).zip(row.iter()) {
            let ratio = rate * inverse;
            let updated = weights[variable] + ratio * (ratio * weight - 2.0 * overlap);
            weights[variable] = updated.max(LEAST_WEIGHT + 0.25 * ratio * ratio * weight);
        }
        weights[entering] = (weight * inverse * inverse).max(LEAST_WEIGHT);
    }
}
