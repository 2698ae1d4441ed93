//! Gluing (Lemma 12): `k` equal slots of a pattern become one slot, and so do the containers in them.

use crate::catalogue::tally;
use crate::{Container, Decomposition, SizeClass, TwoStage};

/// What [`TwoStage::glue`] did.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Glued {
    /// The number of new slots, over all patterns.
    pub slots: u64,
    /// `G₂` before the change, with the slots that were glued in red.
    pub decomposition: Decomposition,
}

impl TwoStage {
    /// Lemma 12: in each pattern, replaces every `copies` (the paper's `k`) slots for a container
    /// `C` of `class` by one slot for `k·C`. Returns `None` if that changes nothing.
    ///
    /// The containers that Lemma 11 assigns to those slots are glued too, `k` at a time from the
    /// largest down. The items in containers stay the same, and the deficiency grows by at most
    /// `2kσ`: `σ` for Lemma 11, `kσ` for the first new container, and the rest for the fewer than
    /// `k` that stay single.
    pub fn glue(&mut self, class: SizeClass, copies: u64) -> Option<Glued> {
        if copies < 2 {
            return None;
        }
        let mut red = Vec::new();
        for pattern in &self.open.patterns {
            red.extend(pattern.slots.iter().map(|&(slot, count)| {
                let in_class = self.catalogue.class(slot) == class;
                if in_class { (count - count % copies) as f64 * pattern.value } else { 0.0 }
            }));
        }
        if red.iter().all(|&multiplicity| multiplicity == 0.0) {
            return None;
        }
        let decomposition = self.container_graph().colour(&red);
        self.glue_containers(&decomposition, copies);
        Some(Glued { slots: self.glue_slots(class, copies), decomposition })
    }

    fn glue_slots(&mut self, class: SizeClass, copies: u64) -> u64 {
        let mut made = 0_u64;
        for pattern in &mut self.open.patterns {
            for entry in 0..pattern.slots.len() {
                let (slot, count) = pattern.slots[entry];
                if count >= copies && self.catalogue.class(slot) == class {
                    pattern.slots[entry].1 = count % copies;
                    pattern.slots.push((self.catalogue.join(&[(slot, copies)]), count / copies));
                    made = made.saturating_add(count / copies);
                }
            }
            tally(&mut pattern.slots);
        }
        made
    }

    /// Works on runs of equal containers: each gives at most one mixed and one pure new container.
    fn glue_containers(&mut self, decomposition: &Decomposition, copies: u64) {
        let red = decomposition.red.left().iter().map(|node| node.multiplicity as u64);
        let mut runs: Vec<_> = (0..).map(Container).zip(red).filter(|run| run.1 > 0).collect();
        runs.sort_unstable_by_key(|&(container, _)| self.catalogue.rank(container));

        let (mut mixed, mut lacking) = (Vec::new(), 0);
        for (container, mut count) in runs {
            if lacking > 0 {
                let taken = count.min(lacking);
                mixed.push((container, taken));
                count -= taken;
                lacking -= taken;
                if lacking == 0 {
                    self.merge(&std::mem::take(&mut mixed), 1);
                }
            }
            if count >= copies {
                self.merge(&[(container, copies)], count / copies);
            }
            if count % copies > 0 {
                mixed.push((container, count % copies));
                lacking = copies - count % copies;
            }
        }
    }

    /// In `y`, replaces `parts` by their union, `times` times.
    fn merge(&mut self, parts: &[(Container, u64)], times: u64) {
        let union = self.catalogue.join(parts);
        self.open.containers.resize(self.catalogue.len(), 0);
        for &(part, count) in parts {
            self.open.containers[part.0] -= count * times;
        }
        self.open.containers[union.0] += times;
    }
}
