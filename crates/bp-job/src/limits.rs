//! The largest input that is accepted. Anything beyond is refused with an error.

/// The most bytes in an input file.
pub const FILE_BYTES: u64 = 1 << 30;

/// The most bytes that a workbook may unpack to.
pub const WORKBOOK_BYTES: u64 = 256 << 20;

/// The most rows, and so the most distinct sizes.
pub const ROWS: usize = 50_000_000;

/// The most cells in one row.
pub const COLUMNS: usize = 1_000_000;

/// The most kinds of stock.
pub const STOCKS: usize = 10_000;

/// The most pieces in all.
pub const PIECES: u64 = 1_000_000_000_000_000;

/// The largest length or cost, counted in the finest step that the job's numbers share.
pub const STEPS: u64 = 1_000_000_000_000_000;

/// The most memory, in bytes, for the proof of one search tree. Beyond it the search goes on without.
pub const PROOF_BYTES: usize = 128 << 20;
