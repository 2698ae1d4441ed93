//! What follows from a valid packing: loads, offcuts, waste, and what to keep and to buy.

use rustc_hash::FxHashMap;

use super::inventory::{Inventory, steps};
use super::unchecked::Unchecked;
use super::{Rejection, require};
use crate::{Number, Pattern, Plan, Problem, Purchase, message};

/// The lengths of one bin of a pattern, in the inventory's steps.
struct Bin {
    load: u128,
    offcut: u128,
    waste: u128,
}

/// The packing must have passed its checks.
pub(super) fn check(
    problem: &Problem,
    inventory: &Inventory<'_>,
    plan: &Plan,
    unchecked: &mut Unchecked,
) -> Result<(), Rejection> {
    let length = |steps| Number::ratio(steps, inventory.scale);
    // These fields may be left out, and are then read as zero.
    let mut confirm = |field: &'static str, stated: Number, steps: u128| {
        let (found, name) = (length(steps), || field.rsplit('.').next().unwrap_or(field));
        require!(stated == found || stated.is_zero(), "`{}` is {stated}, and not {found}", name());
        unchecked.extend((stated != found).then_some(field));
        Ok(())
    };
    let (mut waste, mut by_group) = (0u128, FxHashMap::<&str, u128>::default());
    let mut offcuts = Vec::new();
    for (pattern, number) in plan.patterns.iter().zip(1u64..) {
        let bin = Bin::of(inventory, pattern);
        require!(
            pattern.load.is_none_or(|stated| stated == length(bin.load)),
            "pattern {number}: its `load` is not that of its pieces"
        );
        confirm("patterns.offcut", pattern.offcut, bin.offcut)
            .map_err(|fault| Rejection::new(message!("pattern {number}: {}", fault.0)))?;
        let wasted = bin.waste * u128::from(pattern.count);
        waste += wasted;
        if let Some(group) = &pattern.group {
            *by_group.entry(group).or_default() += wasted;
        }
        offcuts.extend(problem.min_offcut.map(|_| bin.offcut));
    }
    for group in &plan.groups {
        confirm("groups.waste", group.waste, by_group.get(&*group.name).copied().unwrap_or(0))
            .map_err(|fault| fault.in_group(&group.name))?;
    }
    confirm("waste", plan.waste, waste)?;

    let keeps = |least, kerf| check_reusable(plan, &offcuts, least, kerf, inventory.scale);
    match problem.min_offcut.map(|least| (least, keeps(least, inventory.kerf))) {
        Some((_, Ok(()))) => {}
        // Stored plans without groups may count an offcut with the cut that frees it.
        Some((least, Err(fault))) if !plan.groups.is_empty() || keeps(least, 0).is_err() => {
            return Err(fault);
        }
        _ => {
            let is_marked = plan.patterns.iter().any(|pattern| pattern.reusable.is_some());
            unchecked.extend(is_marked.then_some("patterns.reusable"));
            unchecked.extend(plan.reusable.map(|_| "reusable"));
        }
    }
    require!(
        plan.buy.is_empty() || Purchase::list(&plan.patterns).iter().map(|it| &it.0).eq(&plan.buy),
        "`buy` is not what the patterns need"
    );
    if let Some(most) = plan.guarantee.as_ref().and_then(|guarantee| guarantee.most_bins) {
        require!(plan.bins <= most, "its `guarantee` of at most {most} bins is below its own bins");
    }
    Ok(())
}

/// An offcut is kept if it is at least `least` long after a cut of `kerf`. An empty bin needs none.
fn check_reusable(
    plan: &Plan,
    offcuts: &[u128],
    least: Number,
    kerf: u64,
    scale: u64,
) -> Result<(), Rejection> {
    let mut kept = 0;
    for ((pattern, offcut), number) in plan.patterns.iter().zip(offcuts).zip(1u64..) {
        let freed = offcut.saturating_sub(if pattern.items.is_empty() { 0 } else { kerf.into() });
        let is_kept = freed > 0 && Number::ratio(freed, scale) >= least;
        require!(
            pattern.reusable.is_none_or(|stated| stated == is_kept),
            "pattern {number}: `reusable` is wrong for a shortest offcut of {least}"
        );
        kept += if is_kept { freed * u128::from(pattern.count) } else { 0 };
    }
    let kept = Number::ratio(kept, scale);
    let stated = plan.reusable.unwrap_or(kept);
    require!(stated == kept, "`reusable` is {stated}, and not {kept}");
    Ok(())
}

impl Bin {
    /// A piece that has a bin to itself may overfill it, which leaves nothing.
    fn of(inventory: &Inventory<'_>, pattern: &Pattern) -> Self {
        let steps = |length| steps(length, inventory.scale).map_or(1 << 62, u128::from);
        let (load, pieces) = pattern.items.iter().fold((0, 0u128), |(load, pieces), piece| {
            let count = u128::from(piece.count);
            (load + steps(piece.size) * count, pieces + count)
        });
        let trims = u128::from(inventory.trims);
        let left = steps(pattern.stock).saturating_sub(trims + load);
        let cuts = pieces.saturating_sub(1) * u128::from(inventory.kerf);
        Self { load, offcut: left.saturating_sub(cuts), waste: left + trims }
    }
}
