//! Reading one number: `1200`, `1 200,5`, `1.2e3`, `12 3/8`, `12-3/8"`, `8' 6"`, `2.4 m`.

use super::{Number, Unit, noise};
use crate::wording::quoted;
use crate::{InputError, Setting, message};

/// What separates the whole part of a number from its decimals. The other mark groups thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum DecimalMark {
    /// `1,200.5`.
    Point,
    /// `1.200,5`.
    Comma,
}

/// A number, and what its spelling tells.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Written {
    pub value: Number,
    pub unit: Option<Unit>,
    /// The decimal mark that this spelling proves.
    pub mark: Option<DecimalMark>,
    pub is_fraction: bool,
    /// Whether these inches were written as feet and inches.
    pub has_feet: bool,
    /// Whether floating-point noise was taken off.
    pub was_noisy: bool,
}

/// Why a text gives no number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    NotANumber,
    Negative,
    TooLarge,
    TooFine,
    /// This mark may group thousands or start the decimals.
    Ambiguous(DecimalMark),
}

const LONGEST: usize = 100;
const SPACES: [char; 4] = [' ', '\u{a0}', '\u{202f}', '\u{2009}'];

/// Reads `text`. `mark` only settles spellings such as `1,200`, which have two readings.
#[inline]
pub fn read(text: &str, mark: Option<DecimalMark>) -> Result<Written, Fault> {
    match whole(text) {
        Some(whole) => Ok(Written { value: whole.into(), ..Written::default() }),
        None => read_spelling(text, mark),
    }
}

/// Reads a number that a program wrote, digit for digit.
pub(crate) fn read_exact(text: &str) -> Result<Number, Fault> {
    if let Some(whole) = whole(text) {
        return Ok(whole.into());
    }
    if text.starts_with('-') {
        return Err(Fault::Negative);
    }
    fraction(text).unwrap_or_else(|| Decimal::read(text, Some(DecimalMark::Point))?.exact())
}

/// Whether `text` is meant as a number, even if as one that is refused.
pub fn is_numeric(text: &str) -> bool {
    if text.starts_with(|c: char| c.is_ascii_alphabetic()) {
        return false;
    }
    // `2B` is more often a mark than two bytes.
    let is_mark = text.strip_suffix(['B', 'K', 'G', 'T']).is_some_and(|rest| whole(rest).is_some());
    !is_mark && read(text, None) != Err(Fault::NotANumber)
}

/// Reads plain digits, which is what nearly all large inputs hold.
#[inline]
pub fn whole(text: &str) -> Option<u64> {
    if text.is_empty() || text.len() > 19 {
        return None;
    }
    text.bytes().try_fold(0, |sum, b| b.is_ascii_digit().then(|| sum * 10 + u64::from(b - b'0')))
}

impl Written {
    /// The value in `unit`, or as written where either has no unit.
    pub fn value_in(self, unit: Option<Unit>) -> Number {
        self.unit
            .zip(unit)
            .and_then(|(own, unit)| own.convert(self.value, unit))
            .unwrap_or(self.value)
    }
}

impl DecimalMark {
    #[doc(hidden)]
    pub fn other(self) -> Self {
        if self == Self::Point { Self::Comma } else { Self::Point }
    }

    fn symbol(self) -> char {
        if self == Self::Point { '.' } else { ',' }
    }
}

impl Fault {
    /// The message for the `text` of a size, a count or whatever `what` names.
    pub fn about(self, what: &str, text: &str) -> InputError {
        let shown = quoted(text);
        InputError::new(match self {
            Self::NotANumber if text.trim().is_empty() => message!("the {what} is missing"),
            Self::NotANumber => message!("the {what} {shown} is not a number"),
            Self::Negative => message!("the {what} {shown} is negative"),
            Self::TooLarge => message!("the {what} {shown} is too large: the limit is 10^15"),
            Self::TooFine => message!("the {what} {shown} has too many decimal places"),
            Self::Ambiguous(_) => {
                let value = |mark| read(text, Some(mark)).unwrap_or_default().value;
                let (point, comma) = (value(DecimalMark::Point), value(DecimalMark::Comma));
                message!(
                    "the {what} {shown} is ambiguous: it is {point} with {} and {comma} with {}",
                    Setting::Decimal.with("point"),
                    Setting::Decimal.with("comma")
                )
            }
        })
    }
}

fn read_spelling(text: &str, mark: Option<DecimalMark>) -> Result<Written, Fault> {
    let text = text.trim();
    if text.len() > LONGEST {
        let digits = text.bytes().all(|b| b.is_ascii_digit());
        return Err(if digits { Fault::TooLarge } else { Fault::NotANumber });
    }
    if text.contains(is_full_width) {
        const SHIFT: u32 = '０' as u32 - '0' as u32;
        let narrow = |c| if is_full_width(c) { char::from((c as u32 - SHIFT) as u8) } else { c };
        return read(&text.chars().map(narrow).collect::<String>(), mark);
    }
    // Spreadsheets keep a number as text by writing `'12` or `="12"`.
    let formula = text.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
    let text = formula.or_else(|| text.strip_prefix(['+', '\''])).unwrap_or(text);
    // CAD programs mark a length that they have rounded.
    let text = text.strip_prefix(['~', '≈']).map_or(text, str::trim_start);
    if let Some(rest) = text.strip_prefix(['-', '−', '–']) {
        return match with_unit(rest.trim_start(), mark) {
            Err(Fault::NotANumber) => Err(Fault::NotANumber),
            _ => Err(Fault::Negative),
        };
    }
    feet_and_inches(text, mark).unwrap_or_else(|| {
        with_unit(text, mark).or_else(|fault| super::time::compound(text).ok_or(fault))
    })
}

fn feet_and_inches(text: &str, mark: Option<DecimalMark>) -> Option<Result<Written, Fault>> {
    let (feet, rest) = text.split_once(['\'', '′', '’']).or_else(|| text.split_once("ft"))?;
    let feet = whole(feet.trim_end())?;
    let inches = with_unit(rest.trim_start_matches([' ', '-']), mark).ok()?;
    // Without the inch mark, `1'200` is a Swiss twelve hundred, but `8'-6` is not.
    let is_bare = inches.unit.is_none() && rest.starts_with([' ', '-']) && inches.value < 12.into();
    (inches.unit == Some(Unit::Inch) || is_bare).then(|| {
        let value = Number::ratio(u128::from(feet) * 12, 1).checked_add(inches.value);
        Ok(Written {
            value: value.ok_or(Fault::TooLarge)?,
            unit: Some(Unit::Inch),
            has_feet: true,
            ..inches
        })
    })
}

fn with_unit(text: &str, mark: Option<DecimalMark>) -> Result<Written, Fault> {
    let number = text.trim_end_matches(|c: char| !c.is_numeric());
    let unit = match text[number.len()..].trim() {
        "" | "." => None,
        name => Some(Unit::from_suffix(name).ok_or(Fault::NotANumber)?),
    };
    if let Some(value) = fraction(number) {
        return Ok(Written { value: value?, unit, is_fraction: true, ..Written::default() });
    }
    let decimal = Decimal::read(number, mark)?;
    let cleaned = u32::try_from(decimal.places).ok().and_then(|p| noise::clean(decimal.digits, p));
    let cleaned = cleaned.or_else(|| {
        noise::shortened(decimal.digits, decimal.places).filter(|_| decimal.exact().is_err())
    });
    let value = cleaned.map_or_else(|| decimal.exact(), Ok)?;
    Ok(Written {
        value,
        unit,
        mark: decimal.mark,
        is_fraction: false,
        has_feet: false,
        was_noisy: cleaned.is_some(),
    })
}

/// `None` if `text` is not written as a fraction.
fn fraction(text: &str) -> Option<Result<Number, Fault>> {
    let (units, above, below) = match text.split_once(['/', '⁄']) {
        Some((left, below)) => {
            let left = left.trim_end();
            let units = left.trim_end_matches(|c: char| c.is_ascii_digit());
            (units, whole(&left[units.len()..])?, whole(below.trim_start())?)
        }
        None => {
            let (at, glyph) = text.char_indices().next_back()?;
            let (above, below) = glyph_fraction(glyph)?;
            (&text[..at], above, below)
        }
    };
    let units = match units {
        "" => 0,
        _ => whole(units.trim_end_matches(|c| c == '-' || SPACES.contains(&c)))?,
    };
    // `12 9/8` is more likely a slip than a length.
    if below == 0 || (units > 0 && above >= below) {
        return Some(Err(Fault::NotANumber));
    }
    Some(Ok(Number::ratio(u128::from(units) * u128::from(below) + u128::from(above), below)))
}

fn glyph_fraction(glyph: char) -> Option<(u64, u64)> {
    const EIGHTHS: [char; 7] = ['⅛', '¼', '⅜', '½', '⅝', '¾', '⅞'];
    match glyph {
        '⅓' => Some((1, 3)),
        '⅔' => Some((2, 3)),
        _ => EIGHTHS.iter().position(|&c| c == glyph).map(|at| (at as u64 + 1, 8)),
    }
}

/// `digits / 10^places`.
struct Decimal {
    digits: u128,
    places: i64,
    mark: Option<DecimalMark>,
}

impl Decimal {
    fn read(text: &str, settled: Option<DecimalMark>) -> Result<Self, Fault> {
        let (text, exponent) = match text.split_once(['e', 'E']) {
            Some((text, exponent)) => (text, Some(read_exponent(exponent)?)),
            None => (text, None),
        };
        let (mark, proved) = match decimal_mark(text) {
            Err(found) if exponent.is_some() => (Some(found), true),
            Err(found) => (Some(settled.ok_or(Fault::Ambiguous(found))?), false),
            Ok(mark) => (mark, true),
        };
        let split = mark.and_then(|mark| text.rsplit_once(mark.symbol()));
        let (units, decimals) = split.unwrap_or((text, ""));
        let is_grouped = || {
            let separator = units.chars().find(|c| !c.is_ascii_digit()).unwrap_or(',');
            let mut groups = units.split(separator);
            (SPACES.contains(&separator) || ",.'’_".contains(separator))
                && groups.next().is_some_and(is_first_group)
                && groups.all(|group| group.len() == 3 && is_digits(group))
        };
        if text.is_empty() || !is_digits(decimals) || !(is_digits(units) || is_grouped()) {
            return Err(Fault::NotANumber);
        }
        let decimals = decimals.trim_end_matches('0');
        let append = |sum: u128, part: &str| {
            (part.bytes().filter(u8::is_ascii_digit))
                .try_fold(sum, |sum, b| sum.checked_mul(10)?.checked_add((b - b'0').into()))
        };
        let digits = append(append(0, units).ok_or(Fault::TooLarge)?, decimals);
        Ok(Self {
            digits: digits.ok_or(Fault::TooFine)?,
            places: decimals.len() as i64 - exponent.unwrap_or(0),
            mark: mark.filter(|_| proved),
        })
    }

    fn exact(&self) -> Result<Number, Fault> {
        let (mut digits, places) = (self.digits, self.places.unsigned_abs().min(200) as u32);
        if digits == 0 {
            return Ok(Number::ZERO);
        }
        if self.places <= 0 {
            let value = 10u128.checked_pow(places).and_then(|power| digits.checked_mul(power));
            return value.map(|value| Number::ratio(value, 1)).ok_or(Fault::TooLarge);
        }
        let mut scale = 1u64;
        for prime in [2u64, 5].into_iter().cycle().take(2 * places as usize) {
            if digits.is_multiple_of(prime.into()) {
                digits /= u128::from(prime);
            } else {
                scale = scale.checked_mul(prime).ok_or(Fault::TooFine)?;
            }
        }
        Ok(Number::ratio(digits, scale))
    }
}

/// The decimal mark that `text` proves, or as an error the mark that could be either.
fn decimal_mark(text: &str) -> Result<Option<DecimalMark>, DecimalMark> {
    let Some(at) = text.rfind(['.', ',']) else { return Ok(None) };
    let last = if text.as_bytes()[at] == b'.' { DecimalMark::Point } else { DecimalMark::Comma };
    let (before, after) = (&text[..at], &text[at + 1..]);
    if before.contains(last.symbol()) {
        Ok(Some(last.other()))
    } else if is_first_group(before) && after.len() == 3 && is_digits(after) {
        Err(last)
    } else {
        Ok(Some(last))
    }
}

fn read_exponent(text: &str) -> Result<i64, Fault> {
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    if digits.is_empty() || !is_digits(digits) {
        return Err(Fault::NotANumber);
    }
    let size = digits.parse::<u32>().unwrap_or(u32::MAX);
    Ok(if text.starts_with('-') { -i64::from(size) } else { size.into() })
}

/// East Asian keyboards have their own digits and signs.
fn is_full_width(c: char) -> bool {
    ('＋'..='９').contains(&c)
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|b| b.is_ascii_digit())
}

/// Whether `text` can stand before a thousands separator.
pub fn is_first_group(text: &str) -> bool {
    (1..=3).contains(&text.len()) && is_digits(text) && !text.starts_with('0')
}
