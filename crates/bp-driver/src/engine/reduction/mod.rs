//! Instances with fewer sizes, and the way back to the true ones.
//!
//! `geometric` is the grouping of the proofs. `grid` gives bounds for very many sizes, and `coarse`
//! and `pool` give plans.

mod coarse;
pub(super) mod geometric;
mod grid;
mod pool;
#[cfg(test)]
mod tests;

pub(super) use coarse::{Coarse, Representative};
pub(super) use grid::Grid;
pub(super) use pool::{Pool, Tries};

use gg_lp::{Certificate, Instance};

/// Pieces of which more fit in a bin are left to best fit, which wastes less than one of them per
/// bin. An item limit up to this is *tight*: there even such a piece needs a slot.
const MOST_PIECES: u64 = 200;

/// Gives each item of `instance` the highest price of an item of `part` that is no larger.
///
/// If `certificate` holds for the unbounded patterns of `part`, the result holds for `instance`:
/// each of its patterns becomes one of those when the pieces are replaced by the smaller ones.
pub(super) fn step_prices(
    instance: &Instance,
    part: &Instance,
    mut certificate: Certificate,
) -> Certificate {
    let steps = part.items().iter().zip(std::mem::take(&mut certificate.prices));
    let (mut steps, mut price) = (steps.rev().peekable(), 0);
    for item in instance.items().iter().rev() {
        while let Some((_, step)) = steps.next_if(|(smaller, _)| smaller.size <= item.size) {
            price = step.max(price);
        }
        certificate.prices.push(price);
    }
    certificate.prices.reverse();
    certificate
}
