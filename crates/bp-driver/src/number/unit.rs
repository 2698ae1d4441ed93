//! Units of length.

use std::fmt;

use super::Number;

/// A unit that a file or an option names. Lengths that name none are taken to be in the same one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Unit {
    /// `mm`.
    Millimetre,
    /// `cm`.
    Centimetre,
    /// `m`.
    Metre,
    /// `in` or `"`.
    Inch,
    /// `ft` or `'`.
    Foot,
}

impl Unit {
    /// The usual abbreviation.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Millimetre => "mm",
            Self::Centimetre => "cm",
            Self::Metre => "m",
            Self::Inch => "in",
            Self::Foot => "ft",
        }
    }

    pub(crate) fn from_name(name: &str) -> Option<Self> {
        match name.trim_end_matches('.').to_ascii_lowercase().as_str() {
            "mm" | "millimetres" | "millimeters" => Some(Self::Millimetre),
            "cm" | "centimetres" | "centimeters" => Some(Self::Centimetre),
            "m" | "metres" | "meters" => Some(Self::Metre),
            "in" | "inch" | "inches" | "\"" | "''" | "″" | "”" => Some(Self::Inch),
            "ft" | "foot" | "feet" | "'" | "′" | "’" => Some(Self::Foot),
            _ => None,
        }
    }

    /// `length`, which is in this unit, in the unit `other`.
    pub(crate) fn convert(self, length: Number, other: Self) -> Option<Number> {
        if self == other {
            return Some(length);
        }
        length.scaled(self.tenths_of_a_millimetre(), other.tenths_of_a_millimetre())
    }

    pub(crate) fn is_finer_than(self, other: Self) -> bool {
        self.tenths_of_a_millimetre() < other.tenths_of_a_millimetre()
    }

    fn tenths_of_a_millimetre(self) -> u64 {
        match self {
            Self::Millimetre => 10,
            Self::Centimetre => 100,
            Self::Metre => 10_000,
            Self::Inch => 254,
            Self::Foot => 3048,
        }
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.symbol())
    }
}
