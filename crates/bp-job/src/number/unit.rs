//! Units of length, of data and of time.

use std::fmt;

use super::{Number, gcd};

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
    /// `B`.
    Byte,
    /// `kB`: 1000 bytes.
    Kilobyte,
    /// `MB`: 1000 kB.
    Megabyte,
    /// `GB`: 1000 MB.
    Gigabyte,
    /// `TB`: 1000 GB.
    Terabyte,
    /// `KiB` or `K`: 1024 bytes.
    Kibibyte,
    /// `MiB`: 1024 KiB.
    Mebibyte,
    /// `GiB` or `G`: 1024 MiB.
    Gibibyte,
    /// `TiB` or `T`: 1024 GiB.
    Tebibyte,
    /// `ms`.
    Millisecond,
    /// `s`.
    Second,
    /// `min`.
    Minute,
    /// `h`.
    Hour,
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
            Self::Byte => "B",
            Self::Kilobyte => "kB",
            Self::Megabyte => "MB",
            Self::Gigabyte => "GB",
            Self::Terabyte => "TB",
            Self::Kibibyte => "KiB",
            Self::Mebibyte => "MiB",
            Self::Gibibyte => "GiB",
            Self::Tebibyte => "TiB",
            Self::Millisecond => "ms",
            Self::Second => "s",
            Self::Minute => "min",
            Self::Hour => "h",
        }
    }

    #[doc(hidden)]
    pub fn from_name(name: &str) -> Option<Self> {
        /// The bytes of the longest name, so that a long text is not copied.
        const LONGEST: usize = 12;
        if name.len() > LONGEST {
            return None;
        }
        Some(match name.trim_end_matches('.').to_lowercase().as_str() {
            "mm" | "millimetres" | "millimeters" | "millimetre" | "millimeter" | "мм" | "毫米"
            | "㎜" => Self::Millimetre,
            "cm" | "centimetres" | "centimeters" | "centimetre" | "centimeter" | "см" | "厘米" => {
                Self::Centimetre
            }
            "m" | "metres" | "meters" | "metre" | "meter" | "mètres" | "metros" | "metri"
            | "mtr" | "м" | "米" => Self::Metre,
            "in" | "inch" | "inches" | "zoll" | "\"" | "''" | "″" | "”" => Self::Inch,
            "ft" | "foot" | "feet" | "'" | "′" | "’" => Self::Foot,
            "byte" | "bytes" => Self::Byte,
            "kb" => Self::Kilobyte,
            "mb" => Self::Megabyte,
            "gb" => Self::Gigabyte,
            "tb" => Self::Terabyte,
            "kib" => Self::Kibibyte,
            "mib" => Self::Mebibyte,
            "gib" => Self::Gibibyte,
            "tib" => Self::Tebibyte,
            _ => return None,
        })
    }

    /// The unit after a number, where `du -h` and `ls -h` write a single letter.
    #[doc(hidden)]
    pub fn from_suffix(name: &str) -> Option<Self> {
        match name {
            "B" => Some(Self::Byte),
            "K" | "Ki" => Some(Self::Kibibyte),
            "Mi" => Some(Self::Mebibyte),
            "G" | "Gi" => Some(Self::Gibibyte),
            "T" | "Ti" => Some(Self::Tebibyte),
            _ => Self::from_name(name).or_else(|| Self::of_time(name)),
        }
    }

    /// A unit of time. In a header these words mostly mean something else, as in `Length min`.
    #[doc(hidden)]
    pub fn of_time(name: &str) -> Option<Self> {
        Some(match name {
            "ms" | "msec" | "millis" | "milliseconds" => Self::Millisecond,
            "s" | "sec" | "secs" | "second" | "seconds" => Self::Second,
            "min" | "mins" | "minute" | "minutes" => Self::Minute,
            "h" | "hr" | "hrs" | "hour" | "hours" => Self::Hour,
            _ => return None,
        })
    }

    #[doc(hidden)]
    pub fn is_length(self) -> bool {
        self.base() == Self::Millimetre
    }

    #[doc(hidden)]
    pub fn is_data(self) -> bool {
        self.base() == Self::Byte
    }

    /// The finest unit that measures the same thing.
    #[doc(hidden)]
    pub fn base(self) -> Self {
        use Unit::*;
        match self {
            Millimetre | Centimetre | Metre | Inch | Foot => Millimetre,
            Millisecond | Second | Minute | Hour => Millisecond,
            _ => Byte,
        }
    }

    /// `length`, which is in this unit, in the unit `other` of the same kind.
    #[doc(hidden)]
    pub fn convert(self, length: Number, other: Self) -> Option<Number> {
        if self == other {
            return Some(length);
        } else if self.base() != other.base() {
            return None;
        }
        let common = gcd(self.steps(), other.steps());
        length.scaled(self.steps() / common, other.steps() / common)
    }

    #[doc(hidden)]
    pub fn is_finer_than(self, other: Self) -> bool {
        self.steps() < other.steps()
    }

    /// Tenths of a millimetre, bytes or milliseconds.
    #[doc(hidden)]
    pub fn steps(self) -> u64 {
        match self {
            Self::Millimetre => 10,
            Self::Centimetre => 100,
            Self::Metre => 10_000,
            Self::Inch => 254,
            Self::Foot => 3048,
            Self::Byte => 1,
            Self::Kilobyte => 1000,
            Self::Megabyte => 1000u64.pow(2),
            Self::Gigabyte => 1000u64.pow(3),
            Self::Terabyte => 1000u64.pow(4),
            Self::Kibibyte => 1 << 10,
            Self::Mebibyte => 1 << 20,
            Self::Gibibyte => 1 << 30,
            Self::Tebibyte => 1 << 40,
            Self::Millisecond => 1,
            Self::Second => 1000,
            Self::Minute => 60_000,
            Self::Hour => 3_600_000,
        }
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.symbol())
    }
}
