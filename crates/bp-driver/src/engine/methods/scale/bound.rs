//! Bounds for the true sizes from LPs on few.
//!
//! A grid is nearly exact where the sizes are spread out. It blurs a frequent size, though, and
//! groups at their smallest sizes do not. So those follow wherever they could gain.

use gg_lp::Stop;

use super::{applies, coarse_lp, single_pass_sizes};
use crate::engine::Failure;
use crate::engine::methods::{Lp, LpMethod, WarmStart};
use crate::engine::reduction::{Coarse, Grid, Representative};

/// The prices of a grid rise in this many steps from point to point, where that can be checked.
const STEPS_PER_CELL: u64 = 32;
/// An LP that comes within this many bins of the volume has nothing to add to it.
const NO_GAIN: f64 = 0.1;

impl LpMethod<'_> {
    /// Bounds the cost by the LP on the true sizes, or by coarser ones if they are too many.
    pub(in crate::engine::methods) fn bound(
        &mut self,
        start: WarmStart,
        stop: &Stop,
    ) -> Result<(), Failure> {
        if applies(self.instance, self.request) {
            self.bound_coarsely(single_pass_sizes(self.request), stop)?;
        } else if !stop.reached() {
            let solution = self.solve_lp(self.instance, Lp::Bounded, start, stop)?;
            self.outcome.record_lp(self.instance, &solution);
        }
        Ok(())
    }

    /// Raises the bound by LPs on about `sizes` sizes.
    pub(super) fn bound_coarsely(&mut self, sizes: usize, stop: &Stop) -> Result<(), Failure> {
        let instance = self.instance;
        let tolerance = NO_GAIN / self.outcome.packing.bin_count().max(1) as f64;
        if stop.reached() {
            return Ok(());
        }
        let grid = Grid::new(instance, sizes)?;
        let start = WarmStart::at(grid.sample(instance, &self.prices()));
        let lp = coarse_lp(sizes, tolerance, false);
        let solution = self.solve_lp(&grid.instance, lp, start, stop)?;
        let certificate = grid.interpolate(instance, solution.certificate, STEPS_PER_CELL);
        self.outcome.record_lp_certificate(instance, certificate);
        if stop.reached() || self.outcome.is_settled(instance) {
            return Ok(());
        }

        let prices = self.prices();
        let coarse = Coarse::new(instance, sizes, &prices, Representative::Smallest)?;
        let sampled = coarse.sample(&prices);
        // If grouping loses more than the whole gap at the prices so far, it is not worth an LP.
        let value = prices.value(instance);
        let loss = value - coarse.spread(instance, sampled.clone()).value(instance);
        let gap = self.outcome.packing.cost(instance) as f64 - value;
        if loss < gap || !self.outcome.packing.is_complete(instance) {
            let lp = coarse_lp(sizes, tolerance, true);
            let solution = self.solve_lp(&coarse.instance, lp, WarmStart::at(sampled), stop)?;
            let certificate = coarse.spread(instance, solution.certificate);
            self.outcome.record_lp_certificate(instance, certificate);
        }
        Ok(())
    }
}
