//! What the spellings of one word or value have in common.

use bp_job::Unit;
use bp_job::number::{DecimalMark, parse};

use super::cell::Cell;

/// What two spellings of one value share: `40 X 40` is `40x40`, and `20,0 mm` is `20`.
/// `unit` is that of the column.
pub(super) fn key(text: &str, unit: Option<Unit>) -> String {
    let mark = if text.contains(',') { DecimalMark::Comma } else { DecimalMark::Point };
    let bare = text.trim_start_matches(['Ø', 'ø', '⌀', 'Φ', 'φ', '∅', ' ']);
    // `007` and `1E3` are codes.
    let is_code = (bare.starts_with('0') && parse::whole(bare).is_some() && bare.len() > 1)
        || bare.contains(['e', 'E']);
    if let (Ok(number), false) = (parse::read(bare, Some(mark)), is_code) {
        return match number.unit.or(unit) {
            // A number without a unit is in inches or millimetres, whichever the others are in.
            Some(from @ Unit::Foot) => from.convert(number.value, Unit::Inch),
            Some(from @ (Unit::Centimetre | Unit::Metre)) => {
                from.convert(number.value, Unit::Millimetre)
            }
            _ => None,
        }
        .unwrap_or(number.value)
        .to_string();
    }
    let mut key = String::new();
    let mut after_space = false;
    for c in fold(&text.trim_end_matches('.').to_lowercase()).chars() {
        // The space of `1 1/2` matters.
        if after_space && c.is_ascii_digit() && key.ends_with(|c: char| c.is_ascii_digit()) {
            key.push(' ');
        }
        after_space = c.is_whitespace();
        match c {
            '×' | '*' | 'х' => key.push('x'),
            ',' => key.push('.'),
            _ if after_space => {}
            _ => key.push(c),
        }
    }
    key
}

/// The keys of the [`stock_values`].
pub(super) fn stock_keys(text: &str, [own, stock]: [Option<Unit>; 2]) -> Vec<String> {
    stock_values(text).iter().map(|text| key(text, stock.or(own))).collect()
}

/// The values in a stock's cell: none if it is blank, and several if it is a JSON list.
pub(super) fn stock_values(text: &str) -> Vec<String> {
    if Cell::text(text).is_blank() {
        return Vec::new();
    }
    let list = serde_json::from_str::<Vec<serde_json::Value>>(text).map(|values| {
        let text = |value: &serde_json::Value| value.as_str().map_or(value.to_string(), Into::into);
        values.iter().map(text).collect()
    });
    list.unwrap_or_else(|_| vec![text.to_owned()])
}

/// A lower-case word without its accents, which exports often lose.
pub(super) fn fold(word: &str) -> String {
    #[rustfmt::skip]
    const PLAIN: [(&str, char); 15] = [
        ("àáâãäåąăæ", 'a'), ("çćč", 'c'), ("ďđ", 'd'), ("èéêëęě", 'e'), ("ğ", 'g'), ("ìíîïı", 'i'),
        ("łĺľ", 'l'), ("ñńň", 'n'), ("òóôõöøő", 'o'), ("ř", 'r'), ("śšşș", 's'), ("ťţț", 't'),
        ("ùúûüůű", 'u'), ("ý", 'y'), ("źżž", 'z'),
    ];
    // East Asian keyboards have their own Latin letters and digits.
    const WIDE: u32 = '！' as u32 - '!' as u32;
    let plain = |c: char| match c {
        '！'..='～' => char::from((c as u32 - WIDE) as u8),
        _ => PLAIN.iter().find(|(accented, _)| accented.contains(c)).map_or(c, |pair| pair.1),
    };
    word.chars()
        .filter(|c| !('\u{300}'..='\u{36f}').contains(c))
        .map(|c| if c.is_ascii() { c } else { plain(c) })
        .collect()
}
