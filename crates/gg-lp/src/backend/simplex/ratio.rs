//! Harris's ratio test, for both simplex methods.
//!
//! A step of length `t` turns each `value` into `value − t × rate`. The first pass finds the longest
//! step that leaves no value below minus the tolerance. The second takes, of the values that such
//! a step brings to zero, the one with the largest rate, as that is the safest pivot.

use super::PIVOT_TOLERANCE;

const LANES: usize = 8;

/// The place of the blocking value, if any. Each rate is first multiplied by `sign`.
#[inline(always)]
pub(super) fn blocking(values: &[f64], rates: &[f64], sign: f64, tolerance: f64) -> Option<usize> {
    // The inverse of the step, so that rates of the wrong sign drop out of a maximum by themselves.
    let urgency = |value: f64, rate: f64| {
        let room = if value > 0.0 { value + tolerance } else { tolerance };
        if sign * rate > PIVOT_TOLERANCE { sign * rate / room } else { 0.0 }
    };
    let ((value_blocks, value_rest), (rate_blocks, rate_rest)) =
        (values.as_chunks::<LANES>(), rates.as_chunks::<LANES>());
    let mut most = [0.0; LANES];
    for (values, rates) in value_blocks.iter().zip(rate_blocks) {
        for lane in 0..LANES {
            let urgency = urgency(values[lane], rates[lane]);
            most[lane] = if urgency > most[lane] { urgency } else { most[lane] };
        }
    }
    let rest = value_rest.iter().zip(rate_rest).map(|(&value, &rate)| urgency(value, rate));
    let most = most.into_iter().chain(rest).fold(0.0, f64::max);

    let (mut largest, mut place) = (PIVOT_TOLERANCE, None);
    let beats = |value: f64, rate: f64, largest: f64| {
        (value * most <= sign * rate * (1.0 + 1e-12)) & (sign * rate > largest)
    };
    let mut look_at = |start: usize, values: &[f64], rates: &[f64], largest: &mut f64| {
        for (offset, (&value, &rate)) in values.iter().zip(rates).enumerate() {
            if beats(value, rate, *largest) {
                (*largest, place) = (sign * rate, Some(start + offset));
            }
        }
    };
    for (block, (values, rates)) in value_blocks.iter().zip(rate_blocks).enumerate() {
        if (0..LANES).fold(false, |any, lane| any | beats(values[lane], rates[lane], largest)) {
            look_at(LANES * block, values, rates, &mut largest);
        }
    }
    look_at(LANES * value_blocks.len(), value_rest, rate_rest, &mut largest);
    place
}
