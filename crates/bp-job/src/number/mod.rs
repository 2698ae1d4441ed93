//! Exact numbers, and the ways in which people write them.

mod noise;
mod notation;
pub mod parse;
mod time;
mod unit;

pub use notation::Notation;
pub use parse::DecimalMark;
pub use unit::Unit;

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};
use serde_json::value::RawValue;

use crate::InputError;

/// A rational number that is not negative: a size, a length or a cost.
///
/// ```
/// # use bp_job as bp_driver;
/// use bp_driver::Number;
///
/// let size: Number = "12 3/8".parse()?;
/// assert_eq!(size, "12.375".parse()?);
/// assert_eq!(format!("{size} or {size:#}"), "12.375 or 12 3/8");
/// # Ok::<(), bp_job::InputError>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Number {
    numerator: u128,
    denominator: u64,
}

impl Number {
    /// Zero.
    pub const ZERO: Self = Self { numerator: 0, denominator: 1 };

    /// `numerator / denominator`, or `None` if the denominator is zero.
    pub fn fraction(numerator: u64, denominator: u64) -> Option<Self> {
        (denominator > 0).then(|| Self::ratio(numerator.into(), denominator))
    }

    /// The numerator in lowest terms.
    pub fn numerator(self) -> u128 {
        self.numerator
    }

    /// The denominator in lowest terms.
    pub fn denominator(self) -> u64 {
        self.denominator
    }

    /// A float near the number, for display.
    pub fn to_f64(self) -> f64 {
        self.numerator as f64 / self.denominator as f64
    }

    /// Whether the number is zero.
    pub fn is_zero(&self) -> bool {
        self.numerator == 0
    }

    /// `units / scale`, for a positive `scale`.
    #[doc(hidden)]
    pub fn ratio(units: u128, scale: u64) -> Self {
        if scale == 1 {
            return Self { numerator: units, denominator: 1 };
        }
        let common = gcd(scale, (units % u128::from(scale)) as u64);
        Self { numerator: units / u128::from(common), denominator: scale / common }
    }

    /// The number in units of `1 / scale`, if that is whole.
    pub(crate) fn in_units(self, scale: u64) -> Option<u128> {
        if scale == self.denominator {
            return Some(self.numerator);
        }
        let factor = scale.is_multiple_of(self.denominator).then(|| scale / self.denominator)?;
        self.numerator.checked_mul(factor.into())
    }

    #[doc(hidden)]
    pub fn checked_add(self, other: Self) -> Option<Self> {
        let scale = lcm(self.denominator, other.denominator)?;
        Some(Self::ratio(self.in_units(scale)?.checked_add(other.in_units(scale)?)?, scale))
    }

    #[doc(hidden)]
    pub fn checked_sub(self, other: Self) -> Option<Self> {
        let scale = lcm(self.denominator, other.denominator)?;
        Some(Self::ratio(self.in_units(scale)?.checked_sub(other.in_units(scale)?)?, scale))
    }

    /// The number times `numerator / denominator`.
    #[doc(hidden)]
    pub fn scaled(self, numerator: u64, denominator: u64) -> Option<Self> {
        let units = self.numerator.checked_mul(numerator.into())?;
        Some(Self::ratio(units, self.denominator.checked_mul(denominator)?))
    }

    /// The least multiple of `10^-places` that is not below the number.
    #[doc(hidden)]
    pub fn rounded_up(self, places: u32) -> Option<Self> {
        let scale = 10u64.checked_pow(places)?;
        let units = self.numerator.checked_mul(scale.into())?.div_ceil(self.denominator.into());
        Some(Self::ratio(units, scale))
    }

    fn whole_and_rest(self) -> (u128, u128) {
        let denominator = u128::from(self.denominator);
        (self.numerator / denominator, self.numerator % denominator)
    }

    #[doc(hidden)]
    pub fn has_decimal_form(self) -> bool {
        let mut odd = self.denominator >> self.denominator.trailing_zeros();
        while odd.is_multiple_of(5) {
            odd /= 5;
        }
        odd == 1
    }
}

impl Default for Number {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<u64> for Number {
    fn from(whole: u64) -> Self {
        Self { numerator: whole.into(), denominator: 1 }
    }
}

impl FromStr for Number {
    type Err = InputError;

    /// Reads a decimal or a fraction without a unit. A point is the decimal mark.
    fn from_str(text: &str) -> Result<Self, InputError> {
        let plain = !text.contains(',');
        match parse::read(text, plain.then_some(DecimalMark::Point)) {
            Ok(written) if written.unit.is_none() => Ok(written.value),
            Ok(_) => Err(parse::Fault::NotANumber.about("value", text)),
            Err(fault) => Err(fault.about("value", text)),
        }
    }
}

impl Ord for Number {
    fn cmp(&self, other: &Self) -> Ordering {
        if self.denominator == other.denominator {
            return self.numerator.cmp(&other.numerator);
        }
        let ((a, a_rest), (b, b_rest)) = (self.whole_and_rest(), other.whole_and_rest());
        let (a_rest, b_rest) =
            (a_rest * u128::from(other.denominator), b_rest * u128::from(self.denominator));
        (a, a_rest).cmp(&(b, b_rest))
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// A decimal where there is an exact one, else a mixed fraction. `{:#}` prefers the fraction.
impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.denominator == 1 {
            return match u64::try_from(self.numerator) {
                Ok(small) => small.fmt(f),
                Err(_) => self.numerator.fmt(f),
            };
        }
        let (whole, mut rest) = self.whole_and_rest();
        let denominator = u128::from(self.denominator);
        let mut text = whole.to_string();
        if f.alternate() || !self.has_decimal_form() {
            let whole = if whole > 0 { text + " " } else { String::new() };
            return f.pad_integral(true, "", &format!("{whole}{rest}/{denominator}"));
        }
        text.push('.');
        while rest > 0 {
            text.push(char::from(b'0' + (rest * 10 / denominator) as u8));
            rest = rest * 10 % denominator;
        }
        f.pad_integral(true, "", &text)
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self}")
    }
}

/// For `serde_json`: a number with all its digits, or a string such as `"33 1/3"`.
impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match u64::try_from(self.numerator) {
            Ok(whole) if self.denominator == 1 => serializer.serialize_u64(whole),
            _ if self.has_decimal_form() => RawValue::from_string(self.to_string())
                .map_err(ser::Error::custom)?
                .serialize(serializer),
            _ => serializer.collect_str(self),
        }
    }
}

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let raw = Box::<RawValue>::deserialize(deserializer)?;
        parse::read_exact(raw.get().trim_matches('"'))
            .map_err(|fault| de::Error::custom(fault.about("value", raw.get())))
    }
}

pub fn gcd(mut a: u64, mut b: u64) -> u64 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}

/// The least common multiple of two positive numbers, unless it overflows.
pub fn lcm(a: u64, b: u64) -> Option<u64> {
    (a / gcd(a, b)).checked_mul(b)
}

/// The least scale in whose units all of `numbers` are whole, and which `scale` divides.
pub fn common_scale(scale: u64, numbers: impl IntoIterator<Item = Number>) -> Option<u64> {
    numbers.into_iter().try_fold(scale, |scale, number| lcm(scale, number.denominator))
}
