//! The inverse of a basis: `B = L U E_1 … E_k`.
//!
//! `L U` comes from a sparse elimination whose last, filled-in block is kept dense. Each change of
//! basis appends an eta matrix `E`, the identity with one column replaced. Basis positions are
//! numbered in pivot order, so that only the rows need a permutation.

use super::markowitz::{Active, SINGULAR};
use super::sparse::{Entry, Lines, dot, dot_sparse, subtract, subtract_sparse};

/// The elimination turns dense once this share of the active submatrix is filled.
const DENSE_FILL: f64 = 0.3;
/// A number below this is rounding noise.
const NOISE: f64 = 1e-14;
const MOST_ETAS: usize = 120;
const UNPIVOTED: usize = usize::MAX;

#[derive(Debug, Default)]
pub(super) struct Factor {
    active: Active,
    /// The pivot position of each row.
    position: Vec<usize>,
    lower: Lines,
    /// The sparse pivots whose column of `L` is not empty.
    lower_used: Vec<usize>,
    upper: Lines,
    upper_rows: Lines,
    /// One over each pivot.
    inverse: Vec<f64>,
    /// `L` and `U` of the last `rows - lower.len()` pivots, by columns.
    tail: Vec<f64>,
    etas: Vec<Eta>,
    dense_etas: Vec<f64>,
    sparse_etas: Lines,
    factor_work: u64,
    eta_work: u64,
    /// The work that the etas have added to all solves so far.
    eta_debt: u64,
}

#[derive(Clone, Copy, Debug)]
struct Eta {
    position: usize,
    inverse: f64,
    column: EtaColumn,
}

#[derive(Clone, Copy, Debug)]
enum EtaColumn {
    Dense { start: usize },
    Sparse { line: usize },
}

impl Factor {
    /// Factors the `basic` columns of `matrix`, and puts `basic` in pivot order.
    ///
    /// If they are no basis, `basic` is repaired: dependent columns go, and each row left without
    /// a pivot gets its own column, which is its surplus. Returns the work done.
    #[inline(always)]
    pub fn rebuild(&mut self, matrix: &Lines, basic: &mut Vec<usize>, rows: usize) -> u64 {
        let mut work = 0;
        loop {
            let order = self.eliminate(matrix, basic, rows);
            work += self.factor_work;
            let whole = order.len() == rows && basic.len() == rows;
            *basic = order.iter().map(|&column| basic[column]).collect();
            if whole {
                self.finish(&order);
                return work;
            }
            basic.extend((0..rows).filter(|&row| self.position[row] == UNPIVOTED));
            // A repair that keeps failing is on the edge of singularity; the surplus basis is safe.
            if work > 8 * self.factor_work {
                *basic = (0..rows).collect();
            }
        }
    }

    /// Whether a new factorisation would be cheaper than carrying the etas on.
    pub fn is_stale(&self) -> bool {
        self.etas.len() >= MOST_ETAS || self.eta_debt > 2 * self.factor_work
    }

    pub fn is_fresh(&self) -> bool {
        self.etas.is_empty()
    }

    /// The work of one solve.
    pub fn solve_work(&self) -> u64 {
        let sparse = self.lower.nonzeros() + self.upper.nonzeros() + 4 * self.position.len();
        (sparse + self.tail.len() / 4) as u64 + self.eta_work
    }

    /// Where a row's entry goes in the vectors of [`Self::solve`] and [`Self::solve_transposed`].
    #[inline(always)]
    pub fn positions(&self) -> &[usize] {
        &self.position
    }

    /// Replaces `x` by `B⁻¹ x`.
    #[inline(always)]
    pub fn solve(&self, x: &mut [f64]) {
        let (rows, sparse) = (x.len(), self.lower.len());
        for &pivot in &self.lower_used {
            let value = x[pivot];
            if value != 0.0 {
                subtract_sparse(x, value, self.lower.line(pivot));
            }
        }
        let (size, tail) = (rows - sparse, &mut x[sparse..]);
        for pivot in 0..size {
            let (value, column) = (tail[pivot], &self.tail[pivot * size..][..size]);
            if value != 0.0 {
                subtract(&mut tail[pivot + 1..], value, &column[pivot + 1..]);
            }
        }
        for pivot in (0..rows).rev() {
            if x[pivot].abs() <= NOISE {
                x[pivot] = 0.0;
                continue;
            }
            let value = x[pivot] * self.inverse[pivot];
            x[pivot] = value;
            if let Some(own) = pivot.checked_sub(sparse) {
                subtract(&mut x[sparse..pivot], value, &self.tail[own * size..][..own]);
            }
            subtract_sparse(x, value, self.upper.line(pivot));
        }
        for eta in &self.etas {
            if x[eta.position].abs() <= NOISE {
                continue;
            }
            let value = x[eta.position] * eta.inverse;
            match eta.column {
                EtaColumn::Dense { start } => subtract(x, value, &self.dense_etas[start..][..rows]),
                EtaColumn::Sparse { line } => {
                    subtract_sparse(x, value, self.sparse_etas.line(line))
                }
            }
            x[eta.position] = value;
        }
    }

    /// Writes `B⁻ᵀ x` for each of the `inputs`, interleaved, to `out`. The inputs are destroyed.
    #[inline(always)]
    pub fn solve_transposed<const N: usize>(
        &self,
        mut inputs: [&mut [f64]; N],
        out: &mut [[f64; N]],
    ) {
        let (rows, sparse) = (out.len(), self.lower.len());
        for eta in self.etas.iter().rev() {
            for x in &mut inputs {
                let sum = match eta.column {
                    EtaColumn::Dense { start } => dot(&self.dense_etas[start..][..rows], x),
                    EtaColumn::Sparse { line } => {
                        dot_sparse::<1>(self.sparse_etas.line(line), x.as_chunks().0)[0]
                    }
                };
                x[eta.position] = (x[eta.position] - sum) * eta.inverse;
            }
        }
        for pivot in 0..sparse {
            let sums = dot_sparse(self.upper.line(pivot), out);
            out[pivot] =
                std::array::from_fn(|n| (inputs[n][pivot] - sums[n]) * self.inverse[pivot]);
        }
        let size = rows - sparse;
        for own in 0..size {
            let (pivot, column) = (sparse + own, &self.tail[own * size..][..own]);
            let sums = dot_sparse(self.upper.line(pivot), out);
            for (x, sum) in inputs.iter_mut().zip(sums) {
                x[pivot] = (x[pivot] - sum - dot(column, &x[sparse..pivot])) * self.inverse[pivot];
            }
        }
        for own in (0..size).rev() {
            let (pivot, column) = (sparse + own, &self.tail[own * size..][own + 1..size]);
            for (lane, x) in inputs.iter_mut().enumerate() {
                x[pivot] -= dot(column, &x[pivot + 1..]);
                out[pivot][lane] = x[pivot];
            }
        }
        for &pivot in self.lower_used.iter().rev() {
            let sums = dot_sparse(self.lower.line(pivot), out);
            for lane in 0..N {
                out[pivot][lane] -= sums[lane];
            }
        }
    }

    /// Replaces the basic column at `position` by the one whose solve gave `column`.
    #[inline(always)]
    pub fn update(&mut self, position: usize, column: &[f64]) {
        let nonzeros = column.iter().filter(|value| value.abs() > NOISE).count();
        let stored = if 6 * nonzeros > column.len() {
            let start = self.dense_etas.len();
            self.dense_etas.extend_from_slice(column);
            self.dense_etas[start + position] = 0.0;
            self.eta_work += 8 + column.len() as u64 / 6;
            EtaColumn::Dense { start }
        } else {
            let entries = column.iter().enumerate().map(|(index, &value)| Entry::new(index, value));
            self.sparse_etas.push(entries.filter(|e| e.value.abs() > NOISE && e.at() != position));
            self.eta_work += 8 + nonzeros as u64;
            EtaColumn::Sparse { line: self.sparse_etas.len() - 1 }
        };
        self.etas.push(Eta { position, inverse: 1.0 / column[position], column: stored });
        self.eta_debt += 3 * self.eta_work;
    }

    /// Runs the elimination, and returns the pivot columns in order, as places in `basic`.
    #[inline(always)]
    fn eliminate(&mut self, matrix: &Lines, basic: &[usize], rows: usize) -> Vec<usize> {
        self.active.load(matrix, basic, rows);
        self.position.clear();
        self.position.resize(rows, UNPIVOTED);
        self.lower.clear();
        self.upper_rows.clear();
        self.inverse.clear();
        self.tail.clear();
        let mut order = Vec::with_capacity(rows);
        let mut tail_work = 0;
        while let Some((row, column, fill)) = self.active.choose() {
            let cells = (rows - order.len()) * (basic.len() - order.len());
            if fill > 16 && self.active.nonzeros as f64 > DENSE_FILL * cells as f64 {
                tail_work = self.eliminate_tail(basic.len(), &mut order);
                break;
            }
            let pivot = self.active.eliminate(row, column, &mut self.lower, &mut self.upper_rows);
            self.position[row] = order.len();
            self.inverse.push(1.0 / pivot);
            order.push(column);
        }
        self.factor_work = 200 + self.active.work + tail_work;
        order
    }

    /// Dense elimination, with partial pivoting, of all that is still active.
    #[inline(always)]
    fn eliminate_tail(&mut self, columns: usize, order: &mut Vec<usize>) -> u64 {
        let mut rows: Vec<usize> =
            (0..self.position.len()).filter(|&row| self.position[row] == UNPIVOTED).collect();
        let mut columns: Vec<usize> =
            (0..columns).filter(|&column| !self.active.column(column).is_empty()).collect();
        columns.sort_by_key(|&column| self.active.column(column).len());
        let size = rows.len();
        let mut place = vec![0; self.position.len()];
        rows.iter().enumerate().for_each(|(index, &row)| place[row] = index);

        let mut values = vec![0.0; size];
        let mut done = 0;
        for column in columns {
            if done == size {
                break;
            }
            values.fill(0.0);
            self.active
                .column(column)
                .iter()
                .for_each(|entry| values[place[entry.at()]] = entry.value);
            for (pivot, earlier) in self.tail.chunks_exact(size).enumerate() {
                let value = values[pivot];
                if value != 0.0 {
                    subtract(&mut values[pivot + 1..], value, &earlier[pivot + 1..]);
                }
            }
            let largest = (done..size)
                .fold(done, |a, b| if values[b].abs() > values[a].abs() { b } else { a });
            if values[largest].abs() < SINGULAR {
                continue;
            }
            values.swap(done, largest);
            self.tail.chunks_exact_mut(size).for_each(|earlier| earlier.swap(done, largest));
            rows.swap(done, largest);
            (place[rows[done]], place[rows[largest]]) = (done, largest);
            let inverse = 1.0 / values[done];
            values[done + 1..].iter_mut().for_each(|value| *value *= inverse);
            self.tail.extend_from_slice(&values);
            self.position[rows[done]] = order.len();
            self.inverse.push(inverse);
            order.push(column);
            done += 1;
        }
        (size * size * (size + 60) / 16) as u64
    }

    fn finish(&mut self, order: &[usize]) {
        let mut position_of = vec![0; order.len()];
        order.iter().enumerate().for_each(|(position, &column)| position_of[column] = position);
        self.upper.transpose(&self.upper_rows, order.len(), |column| position_of[column]);
        self.lower.renumber(&self.position);
        self.lower_used.clear();
        self.lower_used.extend((0..self.lower.len()).filter(|&k| !self.lower.line(k).is_empty()));
        self.etas.clear();
        self.dense_etas.clear();
        self.sparse_etas.clear();
        (self.eta_work, self.eta_debt) = (0, 0);
    }
}
