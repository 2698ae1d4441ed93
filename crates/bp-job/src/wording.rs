//! Phrases for messages and reports, with the user's own text made safe for a terminal.

/// `text` with everything that could steer a terminal written as an escape.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if steers(c) {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}

/// Whether `c` moves a terminal's cursor, starts a command or reorders the text around it.
pub fn steers(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Whether a spreadsheet would run a cell that starts with `text`, unless it had a `'` in front.
pub fn is_formula(text: &str) -> bool {
    text.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}

/// A short and printable excerpt of the user's text, in backticks.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("`{}...`", printable(&text[..end])),
        None => format!("`{}`", printable(text)),
    }
}

/// A group's name for a message.
pub fn group_name(name: &str) -> String {
    if name.is_empty() { "without a name".into() } else { format!("`{}`", printable(name)) }
}

/// The first few of `entries`, and how many more there are.
pub fn listed(mut entries: impl Iterator<Item = String>, total: usize) -> String {
    const SHOWN: usize = 20;
    let shown = entries.by_ref().take(SHOWN).collect::<Vec<_>>().join(", ");
    if total > SHOWN { format!("{shown} and {} more", total - SHOWN) } else { shown }
}

/// `count` and `noun`, which takes an `s` in the plural.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
