//! One value of a row, from any format.

use std::borrow::Cow;

use bp_job::number::parse;

/// Stands for a formula whose value a workbook does not hold.
pub(super) const UNCALCULATED: &str = "(a formula never calculated)";

/// One value of a row, without the white space around it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Cell<'a> {
    pub text: Cow<'a, str>,
    /// The file stores it as a number, so that its point is a decimal point.
    pub is_typed: bool,
    /// It is merged with the cell above, whose value it has.
    pub is_merged: bool,
}

impl<'a> Cell<'a> {
    pub fn text(text: impl Into<Cow<'a, str>>) -> Self {
        Self { text: text.into(), is_typed: false, is_merged: false }
    }

    pub fn typed(text: impl Into<Cow<'a, str>>) -> Self {
        Self { is_typed: true, ..Self::text(text) }
    }

    /// The cell at `place` of a row. A cell beyond the row's end is empty.
    #[inline]
    pub fn at(cells: &[Self], place: usize) -> &Self {
        static EMPTY: Cell<'_> =
            Cell { text: Cow::Borrowed(""), is_typed: false, is_merged: false };
        cells.get(place).unwrap_or(&EMPTY)
    }

    pub fn is_empty(&self) -> bool {
        self.text.is_empty()
    }

    /// Whether it is empty, or holds a sign for nothing.
    pub fn is_blank(&self) -> bool {
        matches!(&*self.text, "" | "-" | "--" | "---" | "–" | "—" | "n/a" | "N/A")
    }

    pub fn is_numeric(&self) -> bool {
        parse::is_numeric(&self.text)
    }

    /// Whether it is a spreadsheet's error value in any language: `#REF!`, `#NAME?`, `#N/A`,
    /// `####` or `Err:502`.
    pub fn is_error(&self) -> bool {
        let Some(rest) = self.text.strip_prefix('#') else {
            return self.text.strip_prefix("Err:").and_then(parse::whole).is_some();
        };
        let is_shouted = rest.len() > 2 && !rest.contains(|c: char| c.is_lowercase() || c == ' ');
        matches!(rest, "N/A" | "NV" | "N/D" | "N/B" | "Н/Д")
            || (is_shouted && rest.ends_with(['!', '?', '#']))
    }
}

/// Also takes off the invisible characters that come with pasted text and joined files.
#[inline]
pub(super) fn trim(text: &str) -> &str {
    match text.as_bytes() {
        [b'!'..=b'~'] | [b'!'..=b'~', .., b'!'..=b'~'] => text,
        _ => text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}')),
    }
}
