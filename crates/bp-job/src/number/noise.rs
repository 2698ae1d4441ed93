//! Undoing the noise of binary floating point.
//!
//! A float holds any decimal of 15 digits, so those are taken as written. A decimal of more digits
//! that lies very close to a much simpler number is a float's way of writing that number.

use super::Number;

const FEWEST_DIGITS: u32 = 16;
/// The shortest run of zeros or nines that marks the digits after it as noise.
const RUN: u32 = 6;
const LARGEST_DENOMINATOR: u64 = 1000;

/// The simple number that `digits / 10^places` stands for, if it is noisy.
pub(super) fn clean(digits: u128, places: u32) -> Option<Number> {
    if digits < 10u128.pow(FEWEST_DIGITS - 1) || places <= RUN {
        return None;
    }
    short_decimal(digits, places).or_else(|| simple_fraction(digits, places))
}

/// A small float such as `9.5367431640625e-07` has more decimal places than a number holds. This is
/// `digits / 10^places` rounded up to as many as it does hold.
pub(super) fn shortened(digits: u128, places: i64) -> Option<Number> {
    const MOST_PLACES: u32 = 18;
    /// With fewer digits it is not a float's output, but a number that is meant to be that small.
    const FEWEST_OF_A_FLOAT: u32 = 12;
    let dropped = u32::try_from(places).ok()?.checked_sub(MOST_PLACES)?;
    let kept = 10u128.checked_pow(dropped).map_or(1, |step| digits.div_ceil(step));
    (digits >= 10u128.pow(FEWEST_OF_A_FLOAT - 1))
        .then(|| Number::ratio(kept, 10u64.pow(MOST_PLACES)))
}

/// As in `0.30000000000000004`. A subtraction can leave a relative error of about 10^-12.
fn short_decimal(digits: u128, places: u32) -> Option<Number> {
    (RUN + 1..=places.min(digits.ilog10() + 1)).rev().find_map(|dropped| {
        let step = 10u128.checked_pow(dropped)?;
        let kept = digits.checked_add(step / 2)? / step;
        let error = kept.checked_mul(step)?.abs_diff(digits);
        let is_noise = error < 10u128.pow(dropped - RUN) && error <= digits / 10u128.pow(12);
        let scale = 10u64.checked_pow(places - dropped)?;
        is_noise.then(|| Number::ratio(kept, scale))
    })
}

/// As in `33.333333333333336`. The candidates are the convergents of the continued fraction.
fn simple_fraction(digits: u128, places: u32) -> Option<Number> {
    let scale = 10u128.checked_pow(places)?;
    let (mut above, mut below) = (digits, scale);
    let (mut before, mut last) = ((0u128, 1u128), (1u128, 0u128));
    while below > 0 {
        let term = above / below;
        (above, below) = (below, above % below);
        let next = |last: u128, before: u128| term.checked_mul(last)?.checked_add(before);
        (before, last) = (last, (next(last.0, before.0)?, next(last.1, before.1)?));
        let denominator = u64::try_from(last.1).ok().filter(|&d| d <= LARGEST_DENOMINATOR)?;
        // `below` is the error of this convergent, times `scale` and the denominator.
        if below / last.1 <= digits / 10u128.pow(15) {
            return Some(Number::ratio(last.0, denominator));
        }
    }
    None
}
