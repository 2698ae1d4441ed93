//! The inverse of a basis in product form.
//!
//! The first basis is that of all surpluses, `-I`. Exchanging the variable at position `r` for a
//! column `a` multiplies the inverse by a matrix that differs from `I` in column `r` alone, and
//! follows from `B⁻¹ a`. Memory grows with the fill, not with the square of the rows.

/// Entries below this are rounding noise of a true zero.
const NOISE: f64 = 1e-13;

#[derive(Default)]
pub(super) struct Inverse {
    exchanges: Vec<Exchange>,
}

struct Exchange {
    position: usize,
    pivot: f64,
    /// The other nonzeros of `B⁻¹ a`.
    others: Vec<(u32, f64)>,
}

impl Inverse {
    /// Replaces `vector` by `B⁻¹ vector`.
    pub fn solve(&self, vector: &mut [f64]) {
        vector.iter_mut().for_each(|value| *value = -*value);
        for exchange in &self.exchanges {
            let value = std::mem::take(&mut vector[exchange.position]);
            if value.abs() > NOISE {
                let step = value / exchange.pivot;
                vector[exchange.position] = step;
                for &(position, entry) in &exchange.others {
                    vector[position as usize] -= step * entry;
                }
            }
        }
    }

    /// The product `row · B⁻¹`.
    pub fn solve_transposed(&self, mut row: Vec<f64>) -> Vec<f64> {
        row.iter_mut().for_each(|value| *value = -*value);
        for exchange in self.exchanges.iter().rev() {
            let others: f64 =
                exchange.others.iter().map(|&(other, entry)| row[other as usize] * entry).sum();
            row[exchange.position] = (row[exchange.position] - others) / exchange.pivot;
        }
        row
    }

    /// Puts the column with `B⁻¹ a = direction` at `position`.
    pub fn exchange(&mut self, position: usize, direction: &[f64]) {
        let others = (0u32..)
            .zip(direction.iter().copied())
            .filter(|&(other, entry)| other as usize != position && entry.abs() > NOISE)
            .collect();
        self.exchanges.push(Exchange { position, pivot: direction[position], others });
    }
}
