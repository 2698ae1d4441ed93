//! Rebuilding the container assignment: the procedure at the end of Section 3.

use crate::incidence::Incidence;
use crate::{Constants, Error, Glued, Incidences, Pattern, SizeClass, TwoStage};

/// A step of [`TwoStage::rebuild`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Step<'a> {
    /// Lemma 10 was applied to this class.
    Grouped(SizeClass),
    /// Lemma 13 was applied to this class, and changed it.
    Reassigned(SizeClass, &'a Glued),
}

impl TwoStage {
    /// Groups and glues each class, from the smallest sizes up, and returns the two matrices.
    ///
    /// A small class is grouped (Lemma 10) and then reassigned (Lemma 13: gluing with
    /// [`Constants::glue_count`], which moves slots only to larger classes). A large class is only
    /// grouped, and only if the constants say so. `watch` sees the packing after each step.
    ///
    /// # Errors
    /// The constants are invalid.
    pub fn rebuild(
        &mut self,
        constants: &Constants,
        mut watch: impl FnMut(Step<'_>, &Self),
    ) -> Result<Incidences, Error> {
        constants.validate()?;
        let mut shadows = Vec::new();
        let mut done = SizeClass::new(u32::MAX);
        while let Some(class) = self.next_class(done) {
            let Some(min_weight) = constants.group_weight(class) else { break };
            self.group(class, min_weight);
            watch(Step::Grouped(class), self);
            if constants.is_small(class) {
                shadows.extend(self.incidences().filter(|i| self.catalogue.class(i.slot) == class));
                if let Some(glued) = self.glue(class, constants.glue_count(class)) {
                    watch(Step::Reassigned(class, &glued), self);
                }
            }
            done = class;
        }
        Ok(Incidences::new(self, shadows))
    }

    /// The entries of the incidence matrix `A`.
    pub(crate) fn incidences(&self) -> impl Iterator<Item = Incidence> {
        self.open.patterns.iter().enumerate().flat_map(|(pattern, Pattern { slots, .. })| {
            slots.iter().map(move |&(slot, count)| Incidence { slot, pattern, count })
        })
    }

    /// The first class with larger sizes than `done` that has a slot.
    fn next_class(&self, done: SizeClass) -> Option<SizeClass> {
        let classes = self.incidences().map(|incidence| self.catalogue.class(incidence.slot));
        classes.filter(|&class| class < done).max()
    }
}
