//! Where a walk stands: the point, and how much room each constraint has left.

use super::{SNAP, is_frozen};
use crate::Constraints;
use crate::columns::Columns;

/// All constraint values are for the vectors at unit length.
pub(crate) struct State<'a> {
    pub(super) constraints: &'a Constraints,
    pub(super) columns: &'a Columns,
    /// The largest absolute deviation that each constraint allows: at first its `λ`.
    pub(crate) limits: Vec<f64>,
    pub(crate) point: Vec<f64>,
    /// The number of coordinates at 0 or 1.
    pub(crate) frozen: usize,
    /// `⟨point − start, v⟩` of each constraint.
    pub(super) deviations: Vec<f64>,
    pub(super) tight: Vec<bool>,
    /// How many free coordinates each constraint has.
    free_entries: Vec<usize>,
}

impl<'a> State<'a> {
    pub(crate) fn new(constraints: &'a Constraints, columns: &'a Columns, start: &[f64]) -> Self {
        let mut state = Self {
            constraints,
            columns,
            limits: constraints.lambdas().to_vec(),
            point: start.to_vec(),
            frozen: 0,
            deviations: vec![0.0; constraints.len()],
            tight: constraints.lambdas().iter().map(|&lambda| lambda <= SNAP).collect(),
            free_entries: (0..constraints.len()).map(|j| constraints.vector(j).len()).collect(),
        };
        for (i, &value) in start.iter().enumerate() {
            if value.min(1.0 - value) <= SNAP {
                state.set(i, value.round());
            }
        }
        state
    }

    /// Whether a constraint is tight and still has a free coordinate to hold back.
    pub(crate) fn is_binding(&self, constraint: usize) -> bool {
        self.tight[constraint] && self.free_entries[constraint] > 0
    }

    /// Raises a constraint's limit, which lets go of it if it was tight.
    pub(crate) fn widen(&mut self, constraint: usize, limit: f64) {
        self.limits[constraint] = limit;
        self.tight[constraint] = limit - self.deviations[constraint].abs() <= SNAP;
    }

    /// Moves a free coordinate, which freezes it if the value is 0 or 1.
    pub(super) fn set(&mut self, coordinate: usize, value: f64) {
        let change = value - std::mem::replace(&mut self.point[coordinate], value);
        let froze = usize::from(is_frozen(value));
        self.frozen += froze;
        for &(j, entry) in self.columns.of(coordinate) {
            self.deviations[j] += entry * change;
            self.free_entries[j] -= froze;
        }
    }

    /// False if the coordinate is frozen, or is the last free one of a tight constraint.
    pub(super) fn may_move(&self, coordinate: usize) -> bool {
        let pins = |&(j, _): &(usize, f64)| self.free_entries[j] == 1 && self.tight[j];
        !is_frozen(self.point[coordinate]) && !self.columns.of(coordinate).iter().any(pins)
    }
}
