//! The checks on the matrices and the intervals: properties (A) to (C), and Lemmas 15 to 17.

use containers::{Family, Incidences, Row, SizeClass};

use super::Auditor;

/// The relative error allowed to a sum of floats.
const NOISE: f64 = 1e-9;

impl Auditor {
    /// Properties (A) to (C).
    pub fn matrices(&mut self, incidences: &Incidences) {
        for row in &incidences.rows {
            if let Some(least) = self.least_incidences(row.class) {
                self.ledger.check(
                    "(A): common rows",
                    least,
                    row.shadow_incidences(),
                    NOISE * least,
                );
            }
            if self.constants.is_small(row.class) {
                let largest = row.entries.iter().map(|entry| entry.count).max().unwrap_or(0);
                self.ledger.check(
                    "(B): small entries",
                    largest as f64,
                    self.largest_entry(row.class),
                    0.0,
                );
            }
        }

        // The shadows of one class were slots at one time, so they fit into the patterns. The
        // large classes count once together. With the paper's 17/16 the factor is below 24.
        let exponent = self.constants.interval_exponent;
        let classes = incidences.rows.chunk_by(|a, b| a.class == b.class).map(|rows| rows[0].class);
        let small = classes.filter(|&class| self.constants.is_small(class));
        let factor = 1.0 + small.map(|class| class.sigma_to(exponent - 1.0)).sum::<f64>();
        let discounted = |row: &Row| row.shadow_incidences() * row.size.powf(exponent);
        let shadows = incidences.rows.iter().map(discounted).fold(0.0, |sum, more| sum + more);
        self.ledger.check("(C): few shadows", shadows, factor * self.load, NOISE * shadows);
    }

    /// Lemma 15, for the constraints that the walk is really given.
    pub fn entropy(&mut self, sum: f64, fractional: usize) {
        let limit = self.constants.entropy_share * fractional as f64;
        self.ledger.check("Lemma 15: entropy", sum, limit, NOISE * limit);
    }

    /// Lemma 16.
    pub fn norms(&mut self, incidences: &Incidences, family: &Family) {
        for interval in family.intervals.iter().filter(|i| i.rows.start >= family.levelled_from) {
            let rows = &incidences.rows[interval.rows.clone()];
            let vector = incidences.vector(interval.rows.clone());
            let norm = vector.iter().map(|&(_, count)| (count as f64).powi(2)).sum::<f64>().sqrt();
            let shadows: f64 = rows.iter().map(Row::shadow_incidences).sum();
            let limit = shadows * self.norm_ratio(rows[0].class);
            self.ledger.check("Lemma 16: norms", norm, limit, NOISE * norm);
        }
    }

    /// Lemma 17: how far a walk from `start` to `end` moved the sum of each prefix of the rows.
    ///
    /// Where an interval of level 0 ends, it did not move; with the paper's constants that is at
    /// every large row. Inside such an interval it moved by at most the incidences since then. In
    /// a small class the intervals used on level `ℓ` share a parent of at most `2^(1−ℓ)·T` shadow
    /// incidences, where `T` is the limit on level 0, and `Σ ℓ·2^(1−ℓ) = 4`.
    pub fn prefixes(
        &mut self,
        incidences: &Incidences,
        family: &Family,
        start: &[f64],
        end: &[f64],
    ) {
        let level_0 = family.intervals.iter().filter(|interval| interval.level == 0);
        let mut ends = level_0.map(|interval| interval.rows.end - 1).peekable();
        let (mut moved, mut loose, mut total) = (0.0, 0.0, 0.0);
        for (position, row) in incidences.rows.iter().enumerate() {
            for entry in &row.entries {
                let (count, from) = (entry.count as f64, start[entry.pattern]);
                moved += count * (end[entry.pattern] - from);
                loose += if from.fract() > 0.0 { count * from.max(1.0 - from) } else { 0.0 };
                total += count;
            }
            let (name, limit) = if ends.next_if_eq(&position).is_some() {
                loose = 0.0;
                ("Lemma 17: held prefixes", 0.0)
            } else if position < family.levelled_from || loose == 0.0 {
                ("Lemma 17: pooled prefixes", loose)
            } else {
                let norms = self.constants.interval_limit(row.class) * self.norm_ratio(row.class);
                ("Lemma 17: small prefixes", 4.0 * self.constants.lambda_per_level * norms)
            };
            self.ledger.check(name, moved.abs(), limit, 8.0 * discrepancy::TOLERANCE * total);
        }
    }

    /// (A): a row of a grouped class has weight `δ` and values below 1, so `δ/σ` incidences.
    fn least_incidences(&self, class: SizeClass) -> Option<f64> {
        self.constants.group_weight(class).map(|min_weight| min_weight / class.sigma())
    }

    /// (B): gluing leaves fewer than `k` equal slots.
    fn largest_entry(&self, class: SizeClass) -> f64 {
        (self.constants.glue_count(class) - 1) as f64
    }

    /// The bound on `‖v_I‖₂ / ñ(I)` that (A) and (B) give. It is below the paper's `σ^(1/8)`.
    fn norm_ratio(&self, class: SizeClass) -> f64 {
        (self.largest_entry(class) / self.least_incidences(class).unwrap_or(0.0).max(1.0)).sqrt()
    }
}
