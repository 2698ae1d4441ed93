//! Grouping (Lemma 10): rare slots are rounded down, so that every slot left is common.

use std::collections::BTreeMap;

use crate::catalogue::tally;
use crate::{SizeClass, TwoStage};

impl TwoStage {
    /// Lemma 10: leaves each container of `class` with no weight in the patterns, or at least
    /// `min_weight` (the paper's `δ`). The weight of a container is `s(C) · mult(C, x)`, in bins.
    ///
    /// The lighter containers form groups of weight `2δ` to `3δ`, from the largest down. Each slot
    /// becomes the smallest of its group, and the slots that fill no group are removed. Other
    /// classes do not change, and the deficiency grows by at most `6δ`.
    pub fn group(&mut self, class: SizeClass, min_weight: f64) {
        let catalogue = &self.catalogue;
        let mut weights = BTreeMap::new();
        for pattern in &self.open.patterns {
            for &(slot, count) in &pattern.slots {
                if catalogue.class(slot) == class {
                    let share = (catalogue.size(slot) * count) as f64 / catalogue.capacity() as f64;
                    *weights.entry(catalogue.rank(slot)).or_insert(0.0) += share * pattern.value;
                }
            }
        }

        let mut replacements = BTreeMap::new();
        let (mut members, mut group_weight) = (Vec::new(), 0.0);
        for ((_, container), weight) in weights.into_iter().filter(|&(_, w)| w < min_weight) {
            members.push(container);
            group_weight += weight;
            if group_weight >= 2.0 * min_weight {
                replacements.extend(members.drain(..).map(|member| (member, Some(container))));
                group_weight = 0.0;
            }
        }
        replacements.extend(members.into_iter().map(|member| (member, None)));

        for pattern in &mut self.open.patterns {
            let mut changed = false;
            for (slot, count) in &mut pattern.slots {
                match replacements.get(slot) {
                    Some(Some(smallest)) => *slot = *smallest,
                    Some(None) => *count = 0,
                    None => continue,
                }
                changed = true;
            }
            if changed {
                tally(&mut pattern.slots);
            }
        }
    }
}
