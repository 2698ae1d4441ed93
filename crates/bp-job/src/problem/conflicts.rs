//! Settings that make no sense together.

use crate::{InputError, Message, Oversize, Problem, Setting, limits, message};

impl Problem {
    /// Refuses the first setting that does not go with the job's kind of bins.
    #[doc(hidden)]
    pub fn check_settings(&self) -> Result<(), InputError> {
        let refuse_beside = |setting, others: &[Setting]| {
            if let Some(&other) = others.iter().find(|&&other| self.has(other)) {
                return Err(conflict(setting, other));
            } else if self.has_groups() {
                let none = Setting::GroupBy.with("none");
                let groups =
                    message!("groups, and this job has some ({} lets them share bins)", none);
                return Err(conflict(setting, groups));
            }
            Ok(())
        };
        if self.fixed_bins() == Some(0) {
            return Err(InputError::new("the number of bins is zero"));
        } else if self.fixed_bins().is_some() {
            refuse_beside(
                Setting::Bins,
                &[Setting::Bins.excludes(), &[Setting::Oversize]].concat(),
            )?;
        } else if self.equal_counts {
            let fault = message!("{} needs {}", Setting::EqualCounts, Setting::Bins);
            return Err(InputError::new(fault));
        }
        if let Some(multiple) = self.bins_multiple {
            refuse_beside(Setting::BinsMultiple, &[Setting::Stock])?;
            if !(1..=limits::PIECES).contains(&multiple) {
                let fault = message!("{} must be from 1 to 10^15", Setting::BinsMultiple);
                return Err(InputError::new(fault));
            }
        }
        Ok(())
    }

    /// Whether `setting` is one that can conflict within a job, and is not at its default.
    fn has(&self, setting: Setting) -> bool {
        match setting {
            Setting::Stock => self.has_costs(),
            Setting::Kerf => !self.kerf.is_zero(),
            Setting::Trim => !self.trim.is_zero(),
            Setting::EndTrim => self.is_trimmed(),
            Setting::MinOffcut => self.min_offcut.is_some(),
            Setting::Oversize => self.oversize != Oversize::Error,
            Setting::BinsMultiple => self.bins_multiple.is_some(),
            _ => false,
        }
    }
}

/// Refuses the first of `others` that is set, as it does not go with `setting`.
pub fn refuse(
    setting: Setting,
    others: &[(bool, impl Into<Message> + Clone)],
) -> Result<(), InputError> {
    let other = others.iter().find(|(is_set, _)| *is_set);
    other.map_or(Ok(()), |(_, other)| Err(conflict(setting, other.clone())))
}

/// The error for `setting` beside `other`.
pub fn conflict(setting: Setting, other: impl Into<Message>) -> InputError {
    InputError::new(message!("{} does not go with {}", setting, other))
}
