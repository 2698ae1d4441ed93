//! Recovering the fractions behind floating-point prices.
//!
//! The duals of a basis are fractions with one denominator, which is often small. With that as the
//! scale, the integer prices lose nothing to rounding, and a person can check them.

/// Beyond this, rounding noise looks like a fraction too.
const LARGEST_DENOMINATOR: f64 = 1e9;
/// How far a computed dual may lie from its fraction.
const NOISE: f64 = 2e-13;

/// A whole number that makes every value whole, up to noise.
pub(super) fn common_denominator(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut common = 1.0;
    for value in values {
        common *= denominator(value * common, NOISE * common, LARGEST_DENOMINATOR / common)?;
    }
    Some(common)
}

/// The denominator of the first convergent of `value` that lies within `noise` of it.
fn denominator(value: f64, noise: f64, largest: f64) -> Option<f64> {
    let (mut before, mut current, mut rest) = (0.0, 1.0, value.fract());
    while current <= largest {
        if (value * current - (value * current).round()).abs() <= noise * current {
            // Every number is this close to some fraction of a large enough denominator.
            return (noise * current * current < 1e-2).then_some(current);
        }
        (before, current) = (current, (1.0 / rest).floor() * current + before);
        rest = (1.0 / rest).fract();
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_small_denominators_and_no_others() {
        let values = [0.0, 1.0, 2.0 / 7.0 + 1e-15, 5.0 / 12.0 - 1e-14, 1e-16];
        assert_eq!(common_denominator(values.into_iter()), Some(84.0));
        assert_eq!(common_denominator([std::f64::consts::FRAC_1_SQRT_2].into_iter()), None);
    }
}
