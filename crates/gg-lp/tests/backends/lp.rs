//! The test's own copy of an LP, which judges a backend's answer by duality.

use gg_lp::Stop;
use gg_lp::backend::{Backend, Status};

pub const TOLERANCE: f64 = 1e-6;

pub type Column = (f64, Vec<(u32, f64)>);

#[derive(Clone, Debug)]
pub struct Lp {
    pub rhs: Vec<f64>,
    pub columns: Vec<Column>,
}

impl Lp {
    /// An LP from `(cost, one entry per row)` columns.
    pub fn dense(rhs: &[f64], columns: &[(f64, &[f64])]) -> Self {
        let sparse = |entries: &[f64]| {
            (0..).zip(entries.iter().copied()).filter(|&(_, value)| value != 0.0).collect()
        };
        let columns = columns.iter().map(|&(cost, entries)| (cost, sparse(entries))).collect();
        Self { rhs: rhs.to_vec(), columns }
    }

    pub fn load(&self, backend: &mut dyn Backend) {
        backend.reset(&self.rhs);
        self.columns.iter().for_each(|(cost, entries)| backend.add_column(*cost, entries));
    }

    pub fn add(&mut self, backend: &mut dyn Backend, column: Column) {
        backend.add_column(column.0, &column.1);
        self.columns.push(column);
    }

    /// Solves the LP that `backend` holds, which must be this one, and returns the proven optimum.
    #[track_caller]
    pub fn solve(&self, backend: &mut dyn Backend) -> f64 {
        let name = backend.name();
        assert_eq!(backend.solve(&Stop::never()), Status::Optimal, "{name} on {self:?}");
        let primal = backend.primal().unwrap_or_else(|| panic!("{name}: no primal for {self:?}"));
        if let Err(fault) = self.check_optimal(&primal, backend.duals()) {
            panic!("{name}: {fault}\n{self:?}\nx = {primal:?}\ny = {:?}", backend.duals());
        }
        self.cost(&primal)
    }

    pub fn check_optimal(&self, primal: &[f64], duals: &[f64]) -> Result<(), &'static str> {
        self.check_basic(primal)?;
        require(duals.len() == self.rhs.len(), "there is not one dual per row")?;
        let slack = TOLERANCE * self.columns.iter().map(|column| column.0).fold(1.0, f64::max);
        require(duals.iter().all(|&dual| dual >= -slack), "a dual is negative")?;
        require(self.reduced_costs(duals).all(|cost| cost >= -slack), "a column would pay")?;
        let bound: f64 = self.rhs.iter().zip(duals).map(|(rhs, dual)| rhs * dual).sum();
        require(is_close(self.cost(primal), bound), "there is a duality gap")
    }

    /// A basic solution has no more positive values than there are tight rows.
    pub fn check_basic(&self, primal: &[f64]) -> Result<(), &'static str> {
        require(primal.len() == self.columns.len(), "there is not one value per column")?;
        require(primal.iter().all(|&value| value >= 0.0), "a value is negative")?;
        let mut surpluses: Vec<f64> = self.rhs.iter().map(|rhs| -rhs).collect();
        for ((_, entries), value) in self.columns.iter().zip(primal) {
            entries.iter().for_each(|&(row, entry)| surpluses[row as usize] += entry * value);
        }
        // A hundredth of a piece beside 10^12 pieces.
        let slack = TOLERANCE + 1e-14 * self.rhs.iter().copied().fold(0.0, f64::max);
        require(surpluses.iter().all(|&surplus| surplus >= -slack), "a row is not met")?;
        let positive = primal.iter().chain(&surpluses).filter(|&&value| value > slack).count();
        let support = primal.iter().filter(|&&value| value > 0.0).count();
        require(positive.max(support) <= self.rhs.len(), "the solution is not basic")
    }

    pub fn reduced_costs(&self, duals: &[f64]) -> impl Iterator<Item = f64> {
        self.columns.iter().map(|(cost, entries)| {
            cost - entries.iter().map(|&(row, entry)| entry * duals[row as usize]).sum::<f64>()
        })
    }

    fn cost(&self, primal: &[f64]) -> f64 {
        self.columns.iter().zip(primal).map(|((cost, _), value)| cost * value).sum()
    }
}

pub fn is_close(a: f64, b: f64) -> bool {
    (a - b).abs() <= TOLERANCE * a.abs().max(b.abs()).max(1.0)
}

fn require(holds: bool, fault: &'static str) -> Result<(), &'static str> {
    if holds { Ok(()) } else { Err(fault) }
}

#[test]
fn the_judge_rejects_each_kind_of_wrong_answer() {
    let lp = Lp::dense(&[2.0], &[(1.0, &[1.0]), (1.0, &[1.0]), (3.0, &[1.0])]);
    assert_eq!(lp.check_optimal(&[2.0, 0.0, 0.0], &[1.0]), Ok(()));
    for (primal, dual, fault) in [
        ([3.0, -1.0, 0.0], 1.0, "a value is negative"),
        ([1.0, 0.0, 0.0], 1.0, "a row is not met"),
        ([1.0, 1.0, 0.0], 1.0, "the solution is not basic"),
        ([2.0, 0.0, 0.0], -1.0, "a dual is negative"),
        ([0.0, 0.0, 2.0], 3.0, "a column would pay"),
        ([0.0, 0.0, 2.0], 1.0, "there is a duality gap"),
    ] {
        assert_eq!(lp.check_optimal(&primal, &[dual]), Err(fault));
    }
}
