//! The intervals of rows that become the constraints of a walk (Section 4).
//!
//! Each interval `I` gives the vector `v_I`, the sum of its rows of `A`, and a parameter `λ_I`.
//! Every prefix of the rows is a union of a few intervals, so the walk changes it only a little.

use std::ops::Range;

use crate::pool::pool;
use crate::{Constants, Error, Incidences, Row};

/// Neighbouring rows whose sum the walk keeps nearly, or exactly, as it is.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Interval {
    /// Positions in [`Incidences::rows`].
    pub rows: Range<usize>,
    /// Its level. An interval above level 0 lies inside one of a lower level.
    pub level: u32,
    /// The walk may change the sum by `lambda · ‖v_I‖₂`.
    pub lambda: f64,
}

/// The intervals of one walk.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Family {
    /// The intervals, by first row. Each comes before those inside it.
    pub intervals: Vec<Interval>,
    /// The rows from here on have intervals with levels. Those before have level 0 only.
    pub levelled_from: usize,
}

impl Family {
    /// The intervals for a walk from `values` that also holds `held` sums, such as the objective.
    ///
    /// Small classes get the paper's levels, and each large row is an interval of its own. The
    /// paper's constants then meet the condition of Lemma 15. Other constants may not, so the
    /// family is cut to the entropy that they allow: large rows share intervals as needed, and
    /// the small classes count as large if their levels would take over half of it.
    ///
    /// # Errors
    /// There is not one value from 0 to 1 for each column, or `constants` are invalid.
    pub fn new(
        incidences: &Incidences,
        values: &[f64],
        held: usize,
        constants: &Constants,
    ) -> Result<Self, Error> {
        constants.validate()?;
        Error::check_length(incidences.patterns, values.len())?;
        Error::check_values(values.iter().copied())?;
        if values.iter().any(|&value| value > 1.0) {
            return Err(Error::InvalidValue);
        }
        let fractional = values.iter().filter(|&&value| 0.0 < value && value < 1.0).count();
        let budget = constants.entropy_share * fractional as f64 - held as f64;

        let rows = &incidences.rows;
        let mut family = Self::of_small_classes(rows, values, constants);
        if family.intervals.is_empty() || family.entropy() > budget / 2.0 {
            family = Self { intervals: Vec::new(), levelled_from: rows.len() };
        }
        let most = ((budget - family.entropy()) as usize).min(constants.max_large_intervals);
        let (large, small) = rows.split_at(family.levelled_from);
        let pooled = pool(large, values, most, !small.is_empty()).into_iter();
        family.intervals.splice(..0, pooled.map(|rows| Interval { rows, level: 0, lambda: 0.0 }));
        Ok(family)
    }

    /// `Σ exp(−λ²/16)` over the intervals.
    pub fn entropy(&self) -> f64 {
        self.intervals.iter().map(|interval| (-interval.lambda.powi(2) / 16.0).exp()).sum()
    }

    /// The highest level of an interval.
    pub fn levels(&self) -> u32 {
        self.intervals.iter().map(|interval| interval.level).max().unwrap_or(0)
    }

    fn of_small_classes(rows: &[Row], values: &[f64], constants: &Constants) -> Self {
        let levelled_from = rows.partition_point(|row| !constants.is_small(row.class));
        let mut levels = Levels { rows, values, constants, intervals: Vec::new() };
        let mut start = levelled_from;
        for class in rows[levelled_from..].chunk_by(|a, b| a.class == b.class) {
            let end = start + class.len();
            levels.subdivide(start..end, 0, constants.interval_limit(class[0].class));
            start = end;
        }
        Self { intervals: levels.intervals, levelled_from }
    }
}

struct Levels<'a> {
    rows: &'a [Row],
    values: &'a [f64],
    constants: &'a Constants,
    intervals: Vec<Interval>,
}

impl Levels<'_> {
    /// Cuts `parent` into the intervals of `level`, and those into the levels above.
    ///
    /// Two kinds of interval would constrain nothing and are left out: one that no fractional
    /// pattern has a slot in, and one that equals its parent.
    fn subdivide(&mut self, parent: Range<usize>, level: u32, limit: f64) {
        for rows in self.cut(parent.clone(), limit) {
            if !self.rows[rows.clone()].iter().any(|row| row.can_change(self.values)) {
                continue;
            }
            if level == 0 || rows != parent {
                let lambda = self.constants.lambda_per_level * f64::from(level);
                self.intervals.push(Interval { rows: rows.clone(), level, lambda });
            }
            if rows.len() > 1 {
                self.subdivide(rows, level + 1, limit / 2.0);
            }
        }
    }

    /// A row with over half of `limit` shadow incidences stands alone. The rest fill up to `limit`.
    fn cut(&self, rows: Range<usize>, limit: f64) -> Vec<Range<usize>> {
        let mut parts: Vec<Range<usize>> = Vec::new();
        let mut room = None;
        for row in rows {
            let weight = self.rows[row].shadow_incidences().max(1.0);
            let light = weight <= limit / 2.0;
            match (parts.last_mut(), room) {
                (Some(last), Some(left)) if light && weight <= left => {
                    last.end += 1;
                    room = Some(left - weight);
                }
                _ => {
                    parts.push(row..row + 1);
                    room = light.then_some(limit - weight);
                }
            }
        }
        parts
    }
}
