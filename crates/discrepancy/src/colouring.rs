//! Colouring the elements of a set system with +1 and −1, so that every set is nearly balanced.
//!
//! This is the rounding of the point `(½, …, ½)` with the same limit on every set.

use rand::Rng;

use crate::{Constraints, Error, Options, round};

/// The first limit on a set's deviation, as a share of the scale of the discrepancy to expect.
const FIRST_LIMIT: f64 = 0.03;

/// A sign for each element, and how unbalanced that leaves each set.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Colouring {
    /// +1 or −1 for each element, each with chance one half.
    pub signs: Vec<i8>,
    /// The sum of the signs in each set.
    pub imbalances: Vec<i64>,
    /// The largest absolute imbalance.
    pub discrepancy: u64,
    /// Whether [`Options::stop_when`] ended the walk, so that coin tosses coloured the rest.
    pub stopped: bool,
}

/// Colours `0..elements` so that the largest imbalance of any set is small.
///
/// An element that a set lists twice counts twice.
///
/// ```
/// use discrepancy::{Options, colour_sets};
/// use rand::SeedableRng;
///
/// // The multiples of 1, 2, ..., 10 below 1,000.
/// let sets: Vec<Vec<usize>> = (1..=10).map(|k| (0..1000).step_by(k).collect()).collect();
/// let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
/// let colouring = colour_sets(1000, &sets, &Options::default(), &mut rng)?;
/// assert!(colouring.discrepancy <= 4);
/// # Ok::<(), discrepancy::Error>(())
/// ```
///
/// # Errors
/// A set names an element that is out of range; otherwise as for [`round`].
pub fn colour_sets<R: Rng + ?Sized>(
    elements: usize,
    sets: &[impl AsRef<[usize]>],
    options: &Options<'_>,
    rng: &mut R,
) -> Result<Colouring, Error> {
    Error::check_size(elements, 1)?;
    let largest = sets.iter().map(|set| set.as_ref().len()).max().unwrap_or(0);
    // Fewer sets than elements can all stay balanced until that few elements are left.
    let limit = FIRST_LIMIT * (largest.min(sets.len()) as f64).sqrt();
    let mut constraints = Constraints::new(elements);
    for set in sets {
        constraints.push_sparse(set.as_ref().iter().map(|&element| (element, 1.0)), 0.0)?;
    }
    constraints.limit_all_to(limit);

    let rounding = round(&constraints, &vec![0.5; elements], options, rng)?;
    // Sums of halves are exact in floating point.
    Ok(Colouring {
        signs: rounding.ones.iter().map(|&one| if one { 1 } else { -1 }).collect(),
        imbalances: rounding.deviations.iter().map(|deviation| (2.0 * deviation) as i64).collect(),
        discrepancy: (2.0 * rounding.discrepancy) as u64,
        stopped: rounding.stopped,
    })
}
