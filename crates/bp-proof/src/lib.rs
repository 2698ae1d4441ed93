//! A checker for proofs of lower bounds in bin packing and cutting stock.
//!
//! It shares no code with the solver, uses no floats, and derives every node of a proof from the
//! [`Job`]. The format, and why each rule is sound, are in the workspace's `docs/proofs.md`.
//!
//! ```
//! use bp_proof::{Job, Stock, check};
//!
//! // Three pieces of 6 do not go into two bins of 10: no bin holds more than one.
//! let mut job = Job::new(vec![Stock::new(1, None)])?;
//! job.add_part([(6, 3)], [(0, 10)], None)?;
//! let proof = "binpack-proof 1
//!     claim 0 3  0 1 -
//!     prices 1  1
//!     close
//!     bound bins 3  0
//!     sum 1  0 1
//!     end";
//! assert_eq!(check(&job, proof.as_bytes(), || false)?[0].least, Some(3));
//! # Ok::<(), bp_proof::Refusal>(())
//! ```
//!
//! To read the code, start with `claim` and `bound`, which follow a proof's two kinds of tree.

#![forbid(unsafe_code, clippy::float_arithmetic)]

mod allot;
mod bound;
pub mod certificate;
mod claim;
mod dominance;
mod effort;
mod group;
mod job;
pub mod limits;
mod mix;
mod node;
mod patterns;
mod reader;
mod refusal;
mod table;
#[cfg(test)]
mod tests;
mod whole_bins;

#[doc(hidden)]
pub use allot::MOST_CELLS;
pub use bound::{Bound, Measure};
pub use effort::Effort;
pub use job::{Job, Pool, Stock};
pub use refusal::Refusal;

use std::io::BufRead;

use reader::Reader;
use refusal::require;

/// Checks `proof` to its end, and returns the bounds that it shows for `job`.
///
/// It reads one line at a time, within the [`limits`], and gives up once `stop` returns true.
///
/// # Errors
/// The first step that is wrong or cannot be checked. Nothing follows from such a proof.
pub fn check(
    job: &Job,
    mut proof: impl BufRead,
    stop: impl Fn() -> bool + 'static,
) -> Result<Vec<Bound>, Refusal> {
    let mut reader = Reader::new(&mut proof, Effort::new(limits::WORK, stop));
    check_all(job, &mut reader).map_err(|refusal| refusal.at(reader.line_number()))
}

fn check_all(job: &Job, reader: &mut Reader) -> Result<Vec<Bound>, Refusal> {
    reader.header()?;
    let (mut claims, mut bounds, mut held) = (Vec::new(), Vec::new(), 0);
    loop {
        let line = reader.line()?;
        held += line.words_left() + limits::OVERHEAD;
        require!(held <= limits::HELD, "its claims and bounds are more than the checker keeps");
        match line.keyword() {
            "claim" => claims.push(claim::check(job, line, reader)?),
            "bound" => bounds.push(bound::check(job, &claims, line, reader)?),
            "end" => return line.finish().and_then(|()| reader.finish()).map(|()| bounds),
            _ => return Err(line.out_of_place()),
        }
    }
}
