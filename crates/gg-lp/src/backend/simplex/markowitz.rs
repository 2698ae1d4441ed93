//! The active submatrix of a sparse Gaussian elimination, with Markowitz's pivot rule.
//!
//! A pivot in a row of `r` and a column of `c` nonzeros creates at most `(r - 1)(c - 1)` new ones.
//! The rule takes the least such product among a few short rows and columns.

use super::sparse::{Entry, Lines};

/// No smaller number is a pivot.
pub(super) const SINGULAR: f64 = 1e-9;
/// A pivot is at least this share of the largest entry of its column.
const THRESHOLD: f64 = 0.1;
/// How many rows and columns are searched for a pivot.
const SEARCHED: usize = 4;
const NONE: u32 = u32::MAX;

#[derive(Debug, Default)]
pub(super) struct Active {
    columns: Vec<Vec<Entry>>,
    rows: Vec<Vec<u32>>,
    column_counts: Buckets,
    row_counts: Buckets,
    /// For each row of the pivot column its multiplier, and the last column that had the row.
    multipliers: Vec<(f64, u32)>,
    pub nonzeros: usize,
    pub work: u64,
}

/// Lines grouped by their number of nonzeros, as doubly linked lists.
#[derive(Debug, Default)]
struct Buckets {
    first: Vec<u32>,
    next: Vec<u32>,
    previous: Vec<u32>,
}

impl Active {
    /// Starts on the `chosen` columns of `matrix`, numbered by their place in `chosen`.
    pub fn load(&mut self, matrix: &Lines, chosen: &[usize], rows: usize) {
        if self.columns.len() < chosen.len() {
            self.columns.resize_with(chosen.len(), Vec::new);
        }
        if self.rows.len() < rows {
            self.rows.resize_with(rows, Vec::new);
        }
        self.rows[..rows].iter_mut().for_each(Vec::clear);
        self.multipliers.clear();
        self.multipliers.resize(rows, (0.0, NONE));
        self.column_counts.reset(chosen.len(), rows);
        self.row_counts.reset(rows, chosen.len());
        self.nonzeros = 0;
        for (column, &variable) in chosen.iter().enumerate().rev() {
            let entries = matrix.line(variable);
            self.columns[column].clear();
            self.columns[column].extend_from_slice(entries);
            entries.iter().for_each(|entry| self.rows[entry.at()].push(column as u32));
            self.column_counts.insert(column, entries.len());
            self.nonzeros += entries.len();
        }
        for row in 0..rows {
            self.row_counts.insert(row, self.rows[row].len());
        }
        self.work = 8 * self.nonzeros as u64;
    }

    pub fn column(&self, column: usize) -> &[Entry] {
        &self.columns[column]
    }

    /// The next pivot as `(row, column, fill)`, or `None` if all that is left is zero.
    pub fn choose(&self) -> Option<(usize, usize, usize)> {
        let mut best: Option<(usize, usize, usize)> = None;
        let mut searched = 0;
        let longest = self.column_counts.first.len().max(self.row_counts.first.len());
        for count in 1..longest {
            let mut done = |best: Option<(usize, usize, usize)>| {
                searched += 1;
                best.is_some_and(|best| searched >= SEARCHED || best.2 <= (count - 1) * (count - 1))
            };
            for column in self.column_counts.lines(count) {
                let least = self.least_pivot(column);
                for entry in self.columns[column].iter().filter(|entry| entry.value.abs() >= least)
                {
                    let fill = (self.rows[entry.at()].len() - 1) * (count - 1);
                    if best.is_none_or(|best| fill < best.2) {
                        best = Some((entry.at(), column, fill));
                    }
                }
                if done(best) {
                    return best;
                }
            }
            for row in self.row_counts.lines(count) {
                for column in self.rows[row].iter().map(|&column| column as usize) {
                    let entries = &self.columns[column];
                    let fill = (entries.len() - 1) * (count - 1);
                    if best.is_none_or(|best| fill < best.2) {
                        let least = self.least_pivot(column);
                        if entries.iter().any(|e| e.at() == row && e.value.abs() >= least) {
                            best = Some((row, column, fill));
                        }
                    }
                }
                if done(best) {
                    return best;
                }
            }
        }
        best
    }

    /// Eliminates the pivot, appends its column of `L` and its row of `U`, and returns its value.
    pub fn eliminate(
        &mut self,
        row: usize,
        column: usize,
        lower: &mut Lines,
        upper: &mut Lines,
    ) -> f64 {
        let mut pivot_column = std::mem::take(&mut self.columns[column]);
        self.column_counts.remove(column, pivot_column.len());
        self.nonzeros -= pivot_column.len();
        for entry in &pivot_column {
            let columns = &mut self.rows[entry.at()];
            self.row_counts.remove(entry.at(), columns.len());
            if let Some(place) = columns.iter().position(|&other| other as usize == column) {
                columns.swap_remove(place);
            }
        }
        let pivot = take_entry(&mut pivot_column, row);
        for entry in &mut pivot_column {
            entry.value /= pivot;
            self.multipliers[entry.at()] = (entry.value, NONE);
        }
        lower.push(pivot_column.iter().copied());

        let mut pivot_row = std::mem::take(&mut self.rows[row]);
        upper.push(pivot_row.iter().map(|&other| {
            Entry::new(other as usize, self.update_column(other as usize, row, &pivot_column))
        }));

        for entry in &pivot_column {
            self.multipliers[entry.at()].0 = 0.0;
            self.row_counts.insert(entry.at(), self.rows[entry.at()].len());
        }
        self.work += 40 + 10 * pivot_column.len() as u64;
        pivot_column.clear();
        pivot_row.clear();
        (self.columns[column], self.rows[row]) = (pivot_column, pivot_row);
        pivot
    }

    /// Subtracts the pivot column from `column` so as to clear `row`; returns the cleared value.
    fn update_column(&mut self, column: usize, row: usize, pivot_column: &[Entry]) -> f64 {
        let entries = &mut self.columns[column];
        self.column_counts.remove(column, entries.len());
        self.nonzeros -= entries.len();
        let factor = take_entry(entries, row);
        if !pivot_column.is_empty() {
            for entry in entries.iter_mut() {
                let (multiplier, last) = &mut self.multipliers[entry.at()];
                entry.value -= factor * *multiplier;
                *last = column as u32;
            }
            for entry in pivot_column {
                if self.multipliers[entry.at()].1 != column as u32 {
                    entries.push(Entry::new(entry.at(), -factor * entry.value));
                    self.rows[entry.at()].push(column as u32);
                }
            }
        }
        self.nonzeros += entries.len();
        self.column_counts.insert(column, entries.len());
        self.work += 15 + 2 * (entries.len() + pivot_column.len()) as u64;
        factor
    }

    fn least_pivot(&self, column: usize) -> f64 {
        let largest = self.columns[column].iter().fold(0.0, |most: f64, e| most.max(e.value.abs()));
        (THRESHOLD * largest).max(SINGULAR)
    }
}

fn take_entry(entries: &mut Vec<Entry>, index: usize) -> f64 {
    let place = entries.iter().position(|entry| entry.at() == index);
    place.map_or(0.0, |place| entries.swap_remove(place).value)
}

impl Buckets {
    fn reset(&mut self, lines: usize, longest: usize) {
        self.first.clear();
        self.first.resize(longest + 1, NONE);
        self.next.resize(lines, NONE);
        self.previous.resize(lines, NONE);
    }

    fn insert(&mut self, line: usize, count: usize) {
        let next = std::mem::replace(&mut self.first[count], line as u32);
        (self.next[line], self.previous[line]) = (next, NONE);
        if next != NONE {
            self.previous[next as usize] = line as u32;
        }
    }

    fn remove(&mut self, line: usize, count: usize) {
        let (next, previous) = (self.next[line], self.previous[line]);
        if next != NONE {
            self.previous[next as usize] = previous;
        }
        if previous == NONE {
            self.first[count] = next;
        } else {
            self.next[previous as usize] = next;
        }
    }

    fn lines(&self, count: usize) -> impl Iterator<Item = usize> {
        let some = |line: u32| (line != NONE).then_some(line as usize);
        let first = self.first.get(count).copied().and_then(some);
        std::iter::successors(first, move |&line| some(self.next[line]))
    }
}
