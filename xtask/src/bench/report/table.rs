//! Markdown tables that also read well on a terminal.

use std::fmt::{self, Display};

/// A section of the report. With no rows it prints nothing.
pub struct Table {
    title: String,
    note: String,
    /// The headers come first.
    rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new(title: impl Into<String>, headers: impl IntoIterator<Item: Display>) -> Self {
        let mut table = Self { title: title.into(), note: String::new(), rows: Vec::new() };
        table.row(headers);
        table
    }

    pub fn note(&mut self, note: &str) {
        self.note = format!("{note}\n\n");
    }

    pub fn row(&mut self, cells: impl IntoIterator<Item: Display>) {
        let escape = |cell: String| cell.replace('|', "\\|").replace('\n', " ");
        self.rows.push(cells.into_iter().map(|cell| escape(cell.to_string())).collect());
    }
}

impl Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [headers, body @ ..] = &self.rows[..] else { return Ok(()) };
        if body.is_empty() {
            return Ok(());
        }
        let width = |column: usize| self.rows.iter().map(|row| row[column].chars().count()).max();
        let widths: Vec<usize> = (0..headers.len()).filter_map(width).collect();
        let rule = widths.iter().map(|&width| "-".repeat(width)).collect();
        write!(f, "\n## {}\n\n{}", self.title, self.note)?;
        for row in [headers, &rule].into_iter().chain(body) {
            row.iter().zip(&widths).try_for_each(|(cell, &width)| write!(f, "| {cell:width$} "))?;
            writeln!(f, "|")?;
        }
        Ok(())
    }
}

pub fn or_dash(value: Option<impl Display>) -> String {
    value.map_or("-".to_owned(), |value| value.to_string())
}

/// As in `41 (97.6%)`. It rounds down, so that only all is 100%.
pub fn share(part: usize, whole: usize) -> String {
    format!("{part} ({:.1}%)", (1000 * part / whole.max(1)) as f64 / 10.0)
}

pub fn seconds(seconds: f64) -> String {
    // An empty sum is -0.
    format!("{:.3}", seconds + 0.0)
}

pub fn ratio(value: f64, reference: f64) -> String {
    or_dash((reference > 0.0).then(|| format!("{:.3}", value / reference + 0.0)))
}
