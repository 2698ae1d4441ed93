//! Numbers of bins of each shared stock, as one index or one word.

use bp_proof::MOST_CELLS;

/// All ways to take bins of the shared stocks. A *cell* is the number of one, and cells add as they do.
pub(super) struct Grid {
    /// For each stock, its bins, and the first bit of its field where all are packed into a word.
    axes: Vec<(u64, u32)>,
    /// The bit above each field.
    guards: u64,
}

impl Grid {
    /// `None` if it would be larger than a proof may have it.
    pub fn new(quantities: &[u64]) -> Option<Self> {
        let (mut cells, mut bit, mut grid) = (1u64, 0, Self { axes: Vec::new(), guards: 0 });
        for &bins in quantities {
            cells = cells.checked_mul(bins.checked_add(1)?).filter(|&cells| cells <= MOST_CELLS)?;
            grid.axes.push((bins, bit));
            bit += bins.checked_ilog2().map_or(0, |log| log + 1);
            grid.guards |= 1 << bit;
            bit += 1;
        }
        Some(grid)
    }

    pub fn cells(&self) -> usize {
        self.axes.iter().map(|axis| axis.0 as usize + 1).product()
    }

    /// The bins of each stock in `cell`.
    pub fn usage(&self, cell: u32) -> impl Iterator<Item = u64> {
        self.axes.iter().scan(cell, |rest, axis| {
            let base = axis.0 as u32 + 1;
            Some((std::mem::replace(rest, *rest / base) % base).into())
        })
    }

    /// The bins that `cell` leaves, packed.
    pub fn room_after(&self, cell: u32) -> u64 {
        let axes = self.axes.iter().zip(self.usage(cell));
        axes.fold(self.guards, |word, (&(all, bit), used)| word | (all - used) << bit)
    }

    /// A field that goes below zero borrows its guard.
    pub fn fits(&self, bins: u64, room: u64) -> bool {
        (room - bins) & self.guards == self.guards
    }

    /// The cell of these bins of each stock, and the same packed.
    pub fn locate(&self, usage: &[u64]) -> (u32, u64) {
        let axes = self.axes.iter().zip(usage).rev();
        axes.fold((0, 0), |(cell, packed), (&(all, bit), &bins)| {
            (cell * (all as u32 + 1) + bins as u32, packed | bins << bit)
        })
    }

    /// The bins that there are of each stock.
    pub fn quantities(&self) -> impl ExactSizeIterator<Item = u64> {
        self.axes.iter().map(|axis| axis.0)
    }

    pub fn unpacked(&self, bins: u64) -> impl Iterator<Item = u64> {
        self.axes.iter().map(move |&(all, bit)| bins >> bit & ((all + 1).next_power_of_two() - 1))
    }
}
