//! Floating-point sizes as whole numbers of one step.

use std::fmt::Display;

use bp_job::number::lcm;

use super::histogram::bad_size;
use crate::{InputError, Number, limits};

/// `f32` or `f64`.
pub trait Float: Copy + Display + Into<f64> + sealed::Sealed {}

mod sealed {
    pub trait Sealed {
        /// The relative error of a few operations.
        const NOISE: f64;
        /// With more steps than this, a value's last digits are its own and not those of a decimal.
        const MOST_EXACT_STEPS: f64;
    }
}

impl Float for f32 {}
impl sealed::Sealed for f32 {
    const NOISE: f64 = f32::EPSILON as f64 / 2.0;
    const MOST_EXACT_STEPS: f64 = 1e6;
}

impl Float for f64 {}
impl sealed::Sealed for f64 {
    const NOISE: f64 = FLOAT_NOISE;
    const MOST_EXACT_STEPS: f64 = 1e13;
}

/// The relative error of a few operations on an `f64`.
pub(super) const FLOAT_NOISE: f64 = 2.0 * f64::EPSILON;

/// Sizes that are rounded get between a tenth of this many steps and this many in the `span`.
const ROUNDED_STEPS: f64 = 1e13;

/// `sizes` as whole numbers, and how many of those make 1. That number is a multiple of `scale`.
///
/// Decimals and simple fractions are taken as they would be written, so 0.1 and 0.2 fill 0.3. If the
/// sizes have no such common step, each is rounded up by at most 10^-12 of `span`, which is the
/// capacity or about the largest load, or by 10^-14 of the largest size if that is more. Bounds then
/// hold for the rounded sizes.
///
/// # Errors
/// A size is negative, not a number, or too large; the error names its index.
pub fn in_whole_steps<T: Float>(
    sizes: &[T],
    scale: u64,
    span: f64,
) -> Result<(Vec<u64>, u64), InputError> {
    let values = || sizes.iter().map(|&size| size.into());
    check(sizes)?;
    let largest = values().fold(0.0, f64::max);
    let exact = common_scale(sizes.iter().copied(), scale, largest)
        .filter(|&exact| exact == scale || span * exact as f64 <= limits::STEPS as f64);
    if let Some(scale) = exact {
        return Ok((values().map(|value| (value * scale as f64).round() as u64).collect(), scale));
    }
    let places = (ROUNDED_STEPS / (span * scale as f64))
        .min(limits::STEPS as f64 / (largest * scale as f64))
        .log10();
    let scale = (0..places as u32).fold(scale, |scale, _| scale.checked_mul(10).unwrap_or(scale));
    let whole = |value: f64| {
        let steps = value * scale as f64;
        (steps - steps * FLOAT_NOISE).ceil() as u64
    };
    Ok((values().map(whole).collect(), scale))
}

pub(super) fn noise<T: Float>() -> f64 {
    T::NOISE
}

/// Whether a number that was read from a float's digits has few places, and lost only noise.
pub(super) fn stands_for(written: Number, value: f64) -> bool {
    /// What a subtraction can leave, and reading takes off.
    const MOST_NOISE: f64 = 1e-12;
    written.denominator() <= limits::STEPS && (written.to_f64() - value).abs() <= value * MOST_NOISE
}

/// Refuses the first size that is no length.
pub(super) fn check<T: Float>(sizes: &[T]) -> Result<(), InputError> {
    let is_length = |&size: &T| (0.0..=limits::STEPS as f64).contains(&size.into());
    let Some(index) = sizes.iter().position(|size| !is_length(size)) else { return Ok(()) };
    let fault = match sizes[index].into() {
        value if value.is_nan() => "missing or not a number",
        value if value < 0.0 => "negative",
        _ => "above the limit of 10^15",
    };
    Err(bad_size(index, sizes[index], fault))
}

/// The least multiple of `scale` in which every size is whole, if that has few enough digits.
pub(super) fn common_scale<T: Float>(
    sizes: impl Iterator<Item = T>,
    mut scale: u64,
    largest: f64,
) -> Option<u64> {
    let given = scale;
    for size in sizes {
        let steps = size.into() * scale as f64;
        if (steps - steps.round()).abs() > T::NOISE * steps {
            let text = size.to_string();
            let written =
                text.parse().ok().filter(|&n| text.parse().is_ok_and(|own| stands_for(n, own)))?;
            scale = lcm(scale, written.denominator())?;
            if scale > given && largest * scale as f64 > T::MOST_EXACT_STEPS {
                return None;
            }
        }
    }
    Some(scale)
}
