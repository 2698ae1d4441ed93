//! Settings that make no sense together.

use crate::{InputError, Oversize, Problem, limits};

impl Problem {
    /// Refuses the first setting that does not go with the job's kind of bins, by its option's name.
    #[doc(hidden)]
    pub fn check_settings(&self) -> Result<(), InputError> {
        const UNGROUPED: &str =
            "groups, and this job has some (`--group-by none` lets them share bins)";
        if self.fixed_bins() == Some(0) {
            return Err(InputError::new("the number of bins is zero"));
        } else if self.fixed_bins().is_some() {
            refuse(
                "--bins",
                &[
                    (!self.kerf.is_zero(), "`--kerf`"),
                    (!self.trim.is_zero(), "`--trim`"),
                    (self.is_trimmed(), "`--end-trim`"),
                    (self.min_offcut.is_some(), "`--min-offcut`"),
                    (self.oversize != Oversize::Error, "`--oversize`"),
                    (self.bins_multiple.is_some(), "`--bins-multiple`"),
                    (self.has_groups(), UNGROUPED),
                ],
            )?;
        } else if self.equal_counts {
            return Err(InputError::new("`--equal-counts` needs `--bins`"));
        }
        if let Some(multiple) = self.bins_multiple {
            refuse(
                "--bins-multiple",
                &[(self.has_costs(), "`--stock`"), (self.has_groups(), UNGROUPED)],
            )?;
            if !(1..=limits::PIECES).contains(&multiple) {
                return Err(InputError::new("`--bins-multiple` must be from 1 to 10^15"));
            }
        }
        Ok(())
    }
}

/// Refuses the first of `others` that is set, as it does not go with `option`.
pub fn refuse(option: &str, others: &[(bool, &str)]) -> Result<(), InputError> {
    match others.iter().find(|(is_set, _)| *is_set) {
        Some((_, other)) => Err(InputError::new(format!("`{option}` does not go with {other}"))),
        None => Ok(()),
    }
}
