//! From an interior point to a basic solution, which Lemma 5 of the paper starts from.
//!
//! With surpluses, the LP is `A x - s = b`. Start from the basis of all surpluses and *push* each
//! positive `x_j` in the direction that does not raise the cost, until it reaches zero or a basic
//! variable does and gives up its place. That leaves at most one positive value per row.
//!
//! The point met the rows only up to a tolerance relative to the largest demand, so the basic
//! values are then computed afresh from `b`. Dual simplex steps, led by the interior point's
//! reduced costs, *repair* those that come out negative. Primal simplex steps then *improve* the
//! cost until it meets the duals' bound. Both are idle unless the demands differ widely.

use super::inverse::Inverse;
use crate::backend::program::Program;

/// Smaller entries are never pivots.
const MIN_PIVOT: f64 = 1e-7;
/// How far a ratio test may overshoot for the sake of a larger pivot.
const OVERSHOOT: f64 = 1e-9;
/// A cost this near the bound is optimal: a share of the bound, but at most a share of one bin.
const RELATIVE_GAP: f64 = 1e-8;
const BIN_GAP: f64 = 1e-3;

/// A basic solution that costs no more than `point`, up to the accuracy of `point` and `duals`.
///
/// `None` if no feasible basis is found near it.
pub(super) fn purify(program: &Program, point: &[f64], duals: &[f64]) -> Option<Vec<f64>> {
    let mut vertex = Vertex::of_surpluses(program, point);
    let mut support: Vec<usize> = (0..point.len()).filter(|&j| point[j] > 0.0).collect();
    // The largest values are the likeliest to stay, so this order needs the fewest exchanges.
    support.sort_by(|&a, &b| point[b].total_cmp(&point[a]));
    for column in support {
        vertex.push(column, point[column]);
    }
    vertex.repair(duals)?;
    let bound: f64 = program.rhs.iter().zip(duals).map(|(rhs, dual)| rhs * dual).sum();
    let bin = super::typical_cost(program);
    if vertex.improve(bound + (RELATIVE_GAP * bound.max(bin)).min(BIN_GAP * bin), bin) {
        vertex.repair(duals)?;
    }
    Some(vertex.solution())
}

/// A basis and its values. Variables are numbered columns first, then surpluses.
struct Vertex<'a> {
    program: &'a Program,
    inverse: Inverse,
    basic: Vec<usize>,
    values: Vec<f64>,
}

impl<'a> Vertex<'a> {
    fn of_surpluses(program: &'a Program, point: &[f64]) -> Self {
        let basic = (0..program.rows()).map(|row| program.columns() + row).collect();
        let mut vertex = Self { program, inverse: Inverse::default(), basic, values: Vec::new() };
        let mut surpluses: Vec<f64> = program.rhs.iter().map(|rhs| -rhs).collect();
        for (column, &value) in point.iter().enumerate() {
            vertex.add_multiple(column, value, &mut surpluses);
        }
        vertex.values = surpluses.into_iter().map(|surplus| surplus.max(0.0)).collect();
        vertex
    }

    /// Moves the nonbasic `variable` from `value` to zero or into the basis.
    fn push(&mut self, variable: usize, value: f64) {
        let direction = self.direction(variable);
        let saved: f64 = self.basic.iter().zip(&direction).map(|(&v, w)| self.cost(v) * w).sum();
        let pays = self.cost(variable) < saved - OVERSHOOT * saved.abs();
        let blocker = |sign: f64| {
            ratio_test(self.values.iter().zip(&direction).map(|(&x, w)| (x, sign * w)).enumerate())
        };
        let up = pays.then(|| blocker(1.0)).flatten();
        let down = || blocker(-1.0).filter(|&(_, step)| step < value).map(|(at, step)| (at, -step));
        match up.or_else(down) {
            Some((position, step)) => {
                self.advance(&direction, step);
                self.exchange(position, variable, value + step, &direction);
            }
            None => self.advance(&direction, -value),
        }
    }

    /// Takes dual simplex steps until the basis is feasible for the true right-hand side.
    fn repair(&mut self, duals: &[f64]) -> Option<()> {
        let variables = self.program.columns() + self.program.rows();
        let tolerance = OVERSHOOT + 4.0 * f64::EPSILON * self.program.largest_demand();
        let mut reduced: Vec<f64> =
            (0..variables).map(|v| (self.cost(v) - self.dot(v, duals)).max(0.0)).collect();
        let mut is_basic = vec![false; variables];
        self.basic.iter().for_each(|&variable| is_basic[variable] = true);

        for _ in 0..100 + 20 * self.program.rows() {
            self.refine();
            let worst = self.values.iter().copied().enumerate().min_by(|a, b| a.1.total_cmp(&b.1));
            let Some((position, value)) = worst.filter(|&(_, value)| value < -tolerance) else {
                return self.values.iter().all(|value| value.is_finite()).then_some(());
            };
            let unit = (0..self.program.rows()).map(|row| f64::from(row == position)).collect();
            let row = self.inverse.solve_transposed(unit);
            let rates: Vec<(usize, f64)> =
                (0..variables).filter(|&v| !is_basic[v]).map(|v| (v, -self.dot(v, &row))).collect();
            let (entering, step) = ratio_test(rates.iter().map(|&(v, r)| (v, (reduced[v], r))))?;
            for &(variable, rate) in &rates {
                reduced[variable] = (reduced[variable] - step * rate).max(0.0);
            }
            let leaving = self.basic[position];
            (reduced[leaving], is_basic[leaving], is_basic[entering]) = (step, false, true);

            let direction = self.direction(entering);
            let amount = value / direction[position];
            self.advance(&direction, amount);
            self.exchange(position, entering, amount, &direction);
        }
        None
    }

    /// Takes primal simplex steps while the cost is above `target`, and says if it took any.
    fn improve(&mut self, target: f64, typical_cost: f64) -> bool {
        let (rows, variables) = (self.program.rows(), self.program.columns() + self.program.rows());
        let mut moved = false;
        for _ in 0..100 + rows {
            let costs: Vec<f64> = self.basic.iter().map(|&variable| self.cost(variable)).collect();
            if costs.iter().zip(&self.values).map(|(cost, x)| cost * x).sum::<f64>() <= target {
                break;
            }
            let duals = self.inverse.solve_transposed(costs);
            let best = (0..variables)
                .map(|variable| (variable, self.cost(variable) - self.dot(variable, &duals)))
                .filter(|&(_, reduced)| reduced < -RELATIVE_GAP * typical_cost)
                .min_by(|a, b| a.1.total_cmp(&b.1));
            let Some((entering, _)) = best else { break };
            self.push(entering, 0.0);
            moved = true;
        }
        moved
    }

    /// Corrects the basic values by the residual of `B x = b`.
    fn refine(&mut self) {
        for _ in 0..2 {
            let mut residual = self.program.rhs.clone();
            for (&variable, &value) in self.basic.iter().zip(&self.values) {
                self.add_multiple(variable, -value, &mut residual);
            }
            self.inverse.solve(&mut residual);
            self.advance(&residual, -1.0);
        }
    }

    fn solution(&self) -> Vec<f64> {
        let mut solution = vec![0.0; self.program.columns()];
        for (&variable, &value) in self.basic.iter().zip(&self.values) {
            if variable < solution.len() && value > OVERSHOOT {
                solution[variable] = value;
            }
        }
        solution
    }

    /// How fast each basic variable falls as `variable` rises.
    fn direction(&self, variable: usize) -> Vec<f64> {
        let mut direction = vec![0.0; self.program.rows()];
        self.add_multiple(variable, 1.0, &mut direction);
        self.inverse.solve(&mut direction);
        direction
    }

    fn advance(&mut self, direction: &[f64], step: f64) {
        self.values.iter_mut().zip(direction).for_each(|(value, rate)| *value -= step * rate);
    }

    fn exchange(&mut self, position: usize, variable: usize, value: f64, direction: &[f64]) {
        self.inverse.exchange(position, direction);
        (self.basic[position], self.values[position]) = (variable, value);
    }

    fn cost(&self, variable: usize) -> f64 {
        self.program.costs.get(variable).copied().unwrap_or(0.0)
    }

    fn dot(&self, variable: usize, vector: &[f64]) -> f64 {
        match variable.checked_sub(self.program.columns()) {
            Some(row) => -vector[row],
            None => {
                self.program.column(variable).iter().map(|&(i, a)| a * vector[i as usize]).sum()
            }
        }
    }

    fn add_multiple(&self, variable: usize, times: f64, sum: &mut [f64]) {
        match variable.checked_sub(self.program.columns()) {
            Some(row) => sum[row] -= times,
            None => {
                for &(row, entry) in self.program.column(variable) {
                    sum[row as usize] += times * entry;
                }
            }
        }
    }
}

/// Harris's ratio test over `(index, (value, rate of fall))`: of the values that reach zero at
/// about the first moment, the one that falls fastest, and the step that takes it there.
fn ratio_test(
    candidates: impl Iterator<Item = (usize, (f64, f64))> + Clone,
) -> Option<(usize, f64)> {
    let falling = candidates
        .filter(|&(_, (_, rate))| rate > MIN_PIVOT)
        .map(|(index, (value, rate))| (index, value.max(0.0), rate));
    let limit =
        falling.clone().map(|(_, value, rate)| (value + OVERSHOOT) / rate).reduce(f64::min)?;
    falling
        .filter(|&(_, value, rate)| value / rate <= limit)
        .max_by(|a, b| a.2.total_cmp(&b.2))
        .map(|(index, value, rate)| (index, value / rate))
}
