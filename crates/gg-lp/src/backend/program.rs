//! An LP as plain arrays, in the column-wise form that solver libraries take.

/// The data of `min c·x` subject to `A x ≥ b` and `x ≥ 0`, with the last feasible `x`.
#[derive(Debug)]
pub(super) struct Program {
    pub rhs: Vec<f64>,
    pub costs: Vec<f64>,
    /// It stays feasible as new columns come and unused ones go, so it outlasts a stopped solve.
    pub point: Option<Vec<f64>>,
    /// Column `j` is `entries[starts[j]..starts[j + 1]]`.
    starts: Vec<usize>,
    entries: Vec<(u32, f64)>,
}

impl Program {
    pub fn new(rhs: &[f64]) -> Self {
        Self {
            rhs: rhs.to_vec(),
            costs: Vec::new(),
            point: None,
            starts: vec![0],
            entries: Vec::new(),
        }
    }

    pub fn rows(&self) -> usize {
        self.rhs.len()
    }

    pub fn columns(&self) -> usize {
        self.costs.len()
    }

    pub fn nonzeros(&self) -> usize {
        self.entries.len()
    }

    pub fn column(&self, column: usize) -> &[(u32, f64)] {
        &self.entries[self.starts[column]..self.starts[column + 1]]
    }

    pub fn push(&mut self, cost: f64, entries: &[(u32, f64)]) {
        self.costs.push(cost);
        self.entries.extend(entries.iter().filter(|&&(_, value)| value != 0.0));
        self.starts.push(self.entries.len());
        if let Some(point) = &mut self.point {
            point.push(0.0);
        }
    }

    pub fn retain(&mut self, keep: &[bool]) {
        let mut kept = Self::new(&self.rhs);
        for column in (0..self.columns()).filter(|&column| keep.get(column) != Some(&false)) {
            kept.push(self.costs[column], self.column(column));
        }
        if let Some(point) = &mut self.point {
            retain(point, keep);
        }
        *self = Self { point: self.point.take(), ..kept };
    }

    /// Whether `x = 0` is feasible. As no cost is negative it is then optimal, with zero duals.
    pub fn demands_nothing(&self) -> bool {
        self.rhs.iter().all(|&rhs| rhs <= 0.0)
    }

    /// Whether some row has a demand and no column to meet it, so that the LP is infeasible.
    ///
    /// This is exact, where a solver would overlook a demand that is tiny beside the others.
    pub fn has_uncovered_row(&self) -> bool {
        let mut uncovered: Vec<bool> = self.rhs.iter().map(|&rhs| rhs > 0.0).collect();
        for &(row, value) in &self.entries {
            uncovered[row as usize] &= value <= 0.0;
        }
        uncovered.contains(&true)
    }

    /// The largest right-hand side, or zero.
    pub fn largest_demand(&self) -> f64 {
        self.rhs.iter().copied().fold(0.0, f64::max)
    }
}

/// Keeps the values of the columns that [`Program::retain`] keeps.
pub(super) fn retain<T>(values: &mut Vec<T>, keep: &[bool]) {
    let mut keep = keep.iter();
    values.retain(|_| keep.next() != Some(&false));
}
