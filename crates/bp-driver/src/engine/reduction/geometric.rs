//! The geometric grouping of Karmarkar and Karp.
//!
//! Go through the pieces, largest first, and close a group as soon as it has a given volume. Later
//! groups have smaller pieces, and so more of them. Each group keeps only as many pieces as the one
//! before it has, and those are rounded up to its largest. They fit where that group did, so the
//! LP's value does not rise. The others, and the first group, are set aside at their true sizes.

use gg_lp::{Error, Instance, Item};

use crate::engine::restrict::with_items;

/// `repeats` neighbouring groups that are alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Group {
    /// The size of the first piece.
    pub largest: u64,
    /// The pieces in one group.
    pub pieces: u64,
    pub repeats: u64,
}

/// Lemma 3 (Appendix A). With `U` the volume in bins, pieces below `1/U` of a bin are set aside,
/// and the others are grouped by two to three bins' worth. At most `U/2` sizes remain.
///
/// The paper's text rounds up *every* piece of a group. One large piece among tiny ones would then
/// raise the LP by about `U`, so this follows the grouping that it cites.
pub(crate) fn appendix_a(instance: &Instance) -> Result<Instance, Error> {
    grouped(instance, large_items(instance), 2 * u128::from(instance.capacity()))
}

/// What the grouping of `items` by `volume` keeps, for the stocks of `instance`.
pub(crate) fn grouped(
    instance: &Instance,
    items: &[Item],
    volume: u128,
) -> Result<Instance, Error> {
    let kept = groups(items, volume).into_iter().scan(0, |before, group| {
        let first = group.pieces.min(std::mem::replace(before, group.pieces));
        Some((group.largest, first + group.pieces * (group.repeats - 1)))
    });
    with_items(instance, kept)
}

/// The items of at least `1/U` of a bin, where `U` is the volume in bins of the largest stock.
pub(crate) fn large_items(instance: &Instance) -> &[Item] {
    let least = u128::from(instance.capacity()).pow(2).div_ceil(instance.volume().max(1));
    let items = instance.items();
    &items[..items.partition_point(|item| u128::from(item.size) >= least)]
}

/// The groups of at least `volume` each; the last may have less.
pub(crate) fn groups(items: &[Item], volume: u128) -> Vec<Group> {
    let mut groups = Vec::new();
    // The group being filled, and the volume that it lacks.
    let mut open: Option<(Group, u128)> = None;
    for item in items {
        let size = u128::from(item.size);
        let pieces_for = |volume: u128| u64::try_from(volume.div_ceil(size)).unwrap_or(u64::MAX);
        let mut left = item.demand;
        if let Some((group, lacking)) = &mut open {
            let taken = pieces_for(*lacking).min(left);
            group.pieces += taken;
            left -= taken;
            *lacking = lacking.saturating_sub(u128::from(taken) * size);
        }
        groups.extend(open.take_if(|open| open.1 == 0).map(|open| open.0));

        let pieces = pieces_for(volume);
        if left >= pieces {
            groups.push(Group { largest: item.size, pieces, repeats: left / pieces });
            left %= pieces;
        }
        if left > 0 {
            let group = Group { largest: item.size, pieces: left, repeats: 1 };
            open = Some((group, volume - u128::from(left) * size));
        }
    }
    groups.extend(open.map(|open| open.0));
    groups
}
