//! The step: how far the point can go along a direction, and which faces it then lies on.
//!
//! A coordinate and a slab are the same thing here, a value between two bounds. Each has one row
//! of the subspace, in the same order.

use rand::{Rng, RngExt};

use super::state::State;

/// A value this close to a bound is on it. Ties are common, and rounding errors blur them.
pub(crate) const SNAP: f64 = 1e-12;

/// `forward` or `−backward`, with the odds that make the mean zero.
pub(crate) fn mean_zero_step(forward: f64, backward: f64, rng: &mut dyn Rng) -> f64 {
    if rng.random::<f64>() * (forward + backward) < backward { forward } else { -backward }
}

pub(super) struct Faces {
    faces: Vec<Face>,
    /// The rows that the last step took to a bound, in increasing order.
    reached: Vec<usize>,
}

struct Face {
    owner: Owner,
    value: f64,
    low: f64,
    high: f64,
}

#[derive(Clone, Copy)]
enum Owner {
    Coordinate(usize),
    Constraint(usize),
}

impl Faces {
    pub(super) fn new(state: &State<'_>, coordinates: &[usize], slabs: &[usize]) -> Self {
        let coordinates = coordinates.iter().map(|&i| Face {
            owner: Owner::Coordinate(i),
            value: state.point[i],
            low: 0.0,
            high: 1.0,
        });
        let slabs = slabs.iter().map(|&j| Face {
            owner: Owner::Constraint(j),
            value: state.deviations[j],
            low: -state.lambdas[j],
            high: state.lambdas[j],
        });
        Self { faces: coordinates.chain(slabs).collect(), reached: Vec::new() }
    }

    /// Moves forward or backward along `rates`, to the first face or by `longest`.
    pub(super) fn step(&mut self, rates: &[f64], longest: f64, rng: &mut dyn Rng) {
        let (mut forward, mut backward) = (longest, longest);
        for (face, &rate) in self.faces.iter().zip(rates) {
            let above = (face.high - face.value).max(0.0);
            let below = (face.value - face.low).max(0.0);
            // Comparing products leaves a division only for the few faces that shorten the step.
            if (rate * forward > above) | (-rate * forward > below) {
                forward = if rate > 0.0 { above } else { below } / rate.abs();
            }
            if (rate * backward > below) | (-rate * backward > above) {
                backward = if rate > 0.0 { below } else { above } / rate.abs();
            }
        }
        let length = mean_zero_step(forward, backward, rng);
        for (row, (face, rate)) in self.faces.iter_mut().zip(rates).enumerate() {
            face.value += length * rate;
            if (face.high - face.value <= SNAP) | (face.value - face.low <= SNAP) {
                self.reached.push(row);
            }
        }
    }

    /// Records one face that the last step reached, and returns its row. The last row takes its
    /// place.
    pub(super) fn take_reached(&mut self, state: &mut State<'_>) -> Option<usize> {
        let row = self.reached.pop()?;
        let face = self.faces.swap_remove(row);
        match face.owner {
            Owner::Coordinate(i) => state.set(i, if face.value < 0.5 { 0.0 } else { 1.0 }),
            Owner::Constraint(j) => state.tight[j] = true,
        }
        Some(row)
    }

    /// Records where the coordinates that are still free have got to.
    pub(super) fn write_back(self, state: &mut State<'_>) {
        for face in self.faces {
            if let Owner::Coordinate(i) = face.owner {
                state.set(i, face.value);
            }
        }
    }
}
