//! What the reader keeps of a stock table, so that it can be written again after the job.

use rustc_hash::FxHashMap;

use crate::Stock;

/// A cell, after the title of its column.
pub type Cell = (String, String);

#[derive(Clone, Debug, Default)]
pub struct Rack {
    /// Each stock as it was read, with its other cells. The label may be one of them.
    pub rows: Vec<(Stock, Vec<Cell>)>,
    /// The titles of the cells that are about a whole bar, and so untrue of its offcut.
    pub whole_bar_titles: Vec<String>,
    /// For each group, the cells that keep a stock for it.
    pub groups: FxHashMap<String, Vec<Cell>>,
}

impl Rack {
    /// The other cells of the job's stock in this `place`, unless a program has changed it since.
    pub fn cells(&self, place: usize, stock: &Stock) -> Option<&[Cell]> {
        self.rows.get(place).filter(|row| row.0 == *stock).map(|row| &*row.1)
    }
}
