//! A backend written outside the crate: the textbook dual simplex on a dense tableau.
//!
//! Costs are never negative, so the basis of all surpluses is dual feasible and the method needs
//! no first phase. It starts afresh at each solve, which is fine for a few dozen rows.
//!
//! Run it with `cargo run -p gg-lp --example custom_backend`.

use gg_lp::backend::{Backend, Status};
use gg_lp::{BackendChoice, Error, Instance, Options, Stop};

const TOLERANCE: f64 = 1e-9;

fn main() -> Result<(), Error> {
    let instance = Instance::new(100, [(47, 30), (38, 55), (29, 41), (17, 62)])?;
    let mut options = Options::default();
    options.backend = BackendChoice::custom(|| Box::new(Tableau::default()));
    let solution = gg_lp::solve(&instance, &options, &Stop::never())?;

    println!("{} reached {:.4} bins", solution.backend, solution.value);
    println!("its prices prove {:.4}", solution.certificate.value(&instance));
    assert_eq!(solution.backend, "tableau", "a built-in backend had to take over");
    assert!((solution.value - solution.certificate.value(&instance)).abs() < 1e-4);
    Ok(())
}

#[derive(Default)]
struct Tableau {
    rhs: Vec<f64>,
    columns: Vec<(f64, Vec<(u32, f64)>)>,
    duals: Vec<f64>,
    primal: Option<Vec<f64>>,
}

impl Backend for Tableau {
    fn name(&self) -> &'static str {
        "tableau"
    }

    fn reset(&mut self, rhs: &[f64]) {
        *self = Self { rhs: rhs.to_vec(), ..Self::default() };
    }

    fn add_column(&mut self, cost: f64, entries: &[(u32, f64)]) {
        self.columns.push((cost, entries.to_vec()));
        if let Some(primal) = &mut self.primal {
            primal.push(0.0);
        }
    }

    fn retain_columns(&mut self, keep: &[bool]) {
        let (mut columns, mut values) = (keep.iter(), keep.iter());
        self.columns.retain(|_| columns.next() == Some(&true));
        if let Some(primal) = &mut self.primal {
            primal.retain(|_| values.next() == Some(&true));
        }
    }

    fn solve(&mut self, stop: &Stop) -> Status {
        let (rows, columns) = (self.rhs.len(), self.columns.len());
        let last = columns + rows;
        let mut tableau = self.first_tableau();
        let mut basic: Vec<usize> = (columns..last).collect();

        // Rounding can make even Bland's rule cycle. `Failed` hands the LP to another backend.
        for _ in 0..100 * (last + 1) {
            if stop.reached() {
                return Status::Stopped;
            }
            let negative = (0..rows).filter(|&row| tableau[row][last] < -TOLERANCE);
            let Some(leaving) = negative.min_by_key(|&row| basic[row]) else {
                // The dual of a row is the reduced cost of its surplus.
                self.duals = tableau[rows][columns..last].to_vec();
                let value = |j| basic.iter().position(|&b| b == j).map(|row| tableau[row][last]);
                self.primal = Some((0..columns).map(|j| value(j).unwrap_or(0.0)).collect());
                return Status::Optimal;
            };
            let ratio = |j: usize| tableau[rows][j] / -tableau[leaving][j];
            let candidates = (0..last).filter(|&j| tableau[leaving][j] < -TOLERANCE);
            let Some(entering) = candidates.min_by(|&a, &b| ratio(a).total_cmp(&ratio(b))) else {
                return Status::Infeasible;
            };
            pivot(&mut tableau, leaving, entering);
            basic[leaving] = entering;
        }
        Status::Failed
    }

    fn duals(&self) -> &[f64] {
        &self.duals
    }

    fn primal(&mut self) -> Option<Vec<f64>> {
        self.primal.clone()
    }
}

impl Tableau {
    /// The rows `-A x + s = -b`, and the costs below them.
    fn first_tableau(&self) -> Vec<Vec<f64>> {
        let (rows, columns) = (self.rhs.len(), self.columns.len());
        let mut tableau = vec![vec![0.0; columns + rows + 1]; rows + 1];
        for (column, (cost, entries)) in self.columns.iter().enumerate() {
            tableau[rows][column] = *cost;
            for &(row, value) in entries {
                tableau[row as usize][column] = -value;
            }
        }
        for (row, rhs) in self.rhs.iter().enumerate() {
            tableau[row][columns + row] = 1.0;
            tableau[row][columns + rows] = -rhs;
        }
        tableau
    }
}

fn pivot(tableau: &mut [Vec<f64>], row: usize, column: usize) {
    let scaled: Vec<f64> = tableau[row].iter().map(|entry| entry / tableau[row][column]).collect();
    for other in tableau.iter_mut() {
        let factor = other[column];
        other.iter_mut().zip(&scaled).for_each(|(entry, by)| *entry -= factor * by);
    }
    tableau[row] = scaled;
}
