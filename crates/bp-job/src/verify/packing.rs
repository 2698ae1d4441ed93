//! Does the plan hold exactly the demanded pieces, in bins that exist and that they fit?

use rustc_hash::FxHashMap;

use super::inventory::beyond_limits;
use super::job::Job;
use super::{Rejection, require};
use crate::wording::quoted;
use crate::{Number, Oversize, Pattern, Piece, Plan, Problem, message};

/// A size in steps, a label, and the size that the piece is cut from or else 0.
type Kind<'a> = (u64, Option<&'a str>, u64);

/// For each kind, how many pieces are demanded, and how many the plan has.
type Tally<'a> = FxHashMap<Kind<'a>, (u64, u64)>;

/// Returns the demand as `(size, count)` by increasing size.
pub(super) fn check(
    job: &Job<'_>,
    problem: &Problem,
    plan: &Plan,
) -> Result<Vec<(u64, u64)>, Rejection> {
    // A plan without any label makes no claim about labels.
    let pieces = || {
        plan.patterns
            .iter()
            .flat_map(|pattern| &pattern.items)
            .chain(&plan.missing)
            .chain(&plan.skipped)
    };
    let is_named = |piece: &Piece| piece.label.as_ref().is_some_and(|label| !label.is_empty());
    let labelled = problem.items.has_labels() && pieces().any(is_named);
    let factor = job.scale / problem.items.scale();
    let (mut tally, mut skipped) = (Tally::default(), Tally::default());
    tally.reserve(pieces().count().min(problem.items.len()));
    for row in problem.items.scaled().filter(|row| row.count > 0) {
        let label = row.label.filter(|_| labelled);
        let (size, longest) = (row.size.saturating_mul(factor), job.longest);
        let mut demand = |kind, count: u64| {
            let (demanded, _) = tally.entry(kind).or_default();
            *demanded = count.saturating_add(*demanded);
        };
        match if size > longest { job.oversize } else { Oversize::Error } {
            Oversize::Error | Oversize::OwnBin => demand((size, label, 0), row.count),
            Oversize::Skip => skipped.entry((size, label, 0)).or_default().0 += row.count,
            Oversize::Truncate => demand((longest, label, size), row.count),
            Oversize::Split => {
                demand((longest, label, size), row.count.saturating_mul(size / longest));
                if size % longest > 0 {
                    demand((size % longest, label, size), row.count);
                }
            }
        }
    }

    let mut usage = Usage { job, used: FxHashMap::default() };
    let mut late = Vec::new();
    for (pattern, number) in plan.patterns.iter().zip(1u64..) {
        let place = |fault: Rejection| Rejection::new(message!("pattern {number}: {}", fault.0));
        let load = count_pieces(job, &pattern.items, pattern.count, &mut tally).map_err(place)?;
        let sources = job.inventory.answering(pattern, job.pools);
        check_fit(job, pattern, &sources, load).map_err(place)?;
        // Patterns that name their stock in full go first, as the others can take any.
        if pattern.stock_cost.is_some() || !job.has_costs {
            usage.take(pattern, &sources).map_err(place)?;
        } else {
            late.push((pattern, sources));
        }
    }
    late.sort_by_key(|(pattern, _)| pattern.stock_label.is_none());
    late.into_iter().try_for_each(|(pattern, sources)| usage.take(pattern, &sources))?;
    count_pieces(job, &plan.missing, 1, &mut tally)?;
    count_pieces(job, &plan.skipped, 1, &mut skipped)
        .map_err(|fault| Rejection::new(message!("among the pieces to skip, {}", fault.0)))?;
    check_totals(job, plan, &usage)?;

    let wrong =
        tally.iter().chain(&skipped).filter(|(_, (demanded, found))| demanded != found).max();
    if let Some((&(size, label, _), (demanded, found))) = wrong {
        let name = name(Number::ratio(size.into(), job.scale), label);
        return Err(Rejection::new(format!(
            "it has {found} of {name}, but the job asks for {demanded}"
        )));
    }
    let mut demand: Vec<_> = tally.iter().map(|(&(size, ..), &(count, _))| (size, count)).collect();
    demand.sort_unstable();
    let pieces: u128 = demand.iter().map(|&(_, count)| u128::from(count)).sum();
    if pieces > crate::limits::PIECES.into() {
        return Err(beyond_limits());
    }
    let empty = plan.patterns.iter().filter(|pattern| pattern.items.is_empty());
    require!(
        empty.map(|pattern| u128::from(pattern.count)).sum::<u128>()
            <= u128::from(plan.bins).saturating_sub(pieces),
        "a bin is empty, though another has a piece to spare"
    );
    require!(
        plan.bins.is_multiple_of(job.bins_multiple),
        "its {} bins are not a multiple of {}",
        plan.bins,
        job.bins_multiple
    );
    let merged = demand.chunk_by(|a, b| a.0 == b.0);
    Ok(merged.map(|same| (same[0].0, same.iter().map(|entry| entry.1).sum())).collect())
}

/// Enters `bins` copies of `pieces`, and returns the total size and the number of pieces in one.
fn count_pieces<'a>(
    job: &Job<'_>,
    pieces: &'a [Piece],
    bins: u64,
    tally: &mut Tally<'a>,
) -> Result<(u128, u64), Rejection> {
    let (mut length, mut count) = (0u128, 0u64);
    for piece in pieces {
        let label = piece.label.as_deref().filter(|label| !label.is_empty());
        require!(piece.count > 0, "the count of {} is zero", name(piece.size, label));
        let size = job.steps(piece.size).unwrap_or(u64::MAX);
        // Nothing is cut from a single step, so that stands for any size that cannot be.
        let whole = piece.cut_from.as_ref().map_or(0, |it| job.steps(**it).unwrap_or(1).max(1));
        let Some((_, found)) = tally.get_mut(&(size, label, whole)).filter(|_| size < u64::MAX)
        else {
            return Err(Rejection::new(format!("the job has no {}", name(piece.size, label))));
        };
        *found = found.saturating_add(piece.count.saturating_mul(bins));
        length = length.saturating_add(u128::from(size) * u128::from(piece.count));
        count = count.saturating_add(piece.count);
    }
    Ok((length, count))
}

fn check_fit(
    job: &Job<'_>,
    pattern: &Pattern,
    sources: &[usize],
    (length, count): (u128, u64),
) -> Result<(), Rejection> {
    require!(pattern.count > 0, "its count is zero");
    require!(count > 0 || job.has_bins_to_spare, "it is empty");
    let most = job.max_items.unwrap_or(u64::MAX);
    require!(count <= most, "it has {count} pieces, but the limit is {most}");
    require!(
        job.has_costs || pattern.stock_cost.is_none(),
        "it has a `stock_cost`, but the job has no costs"
    );
    let described = sources.iter().map(|&at| &job.inventory.supplies[at]);
    let Some(supply) = described.chain(job.supplies()).find(|it| it.stock.length == pattern.stock)
    else {
        return Err(Rejection::new(format!("the job has no stock of length {}", pattern.stock)));
    };
    let room = u128::from(job.room(supply));
    let is_own_bin = job.oversize == Oversize::OwnBin && count == 1;
    let length = if is_own_bin { length.min(job.longest.into()) } else { length };
    let needed = length.saturating_add(u128::from(count.saturating_sub(1)) * u128::from(job.kerf));
    let (needed_length, length) =
        (Number::ratio(needed, job.scale), Number::ratio(room, job.scale));
    require!(needed <= room, "its pieces need {needed_length}, but the bin holds {length}");
    Ok(())
}

fn check_totals(job: &Job<'_>, plan: &Plan, usage: &Usage<'_>) -> Result<(), Rejection> {
    let bins: u128 = usage.used.values().copied().map(u128::from).sum();
    require!(
        bins == plan.bins.into(),
        "`bins` is {}, but the patterns add up to {bins}",
        plan.bins
    );
    let cost = (usage.used.iter())
        .map(|(&at, &used)| u128::from(job.inventory.supplies[at].cost) * u128::from(used));
    let cost = Number::ratio(cost.sum(), job.inventory.cost_scale);
    match plan.cost {
        Some(stated) => {
            require!(job.has_costs, "it has a `cost`, but the job has a plain capacity");
            require!(stated == cost, "`cost` is {stated}, but the bins cost {cost}");
        }
        None => {
            require!(!job.has_costs, "it has no `cost`, but the job has stocks with costs");
        }
    }
    require!(
        plan.status.is_complete() == plan.missing.is_empty(),
        "`status` disagrees with the list of missing pieces"
    );
    Ok(())
}

fn name(size: Number, label: Option<&str>) -> String {
    match label {
        Some(label) => format!("size {size} ({})", quoted(label)),
        None => format!("size {size}"),
    }
}

/// How many bins of each supply the plan has used so far.
struct Usage<'a> {
    job: &'a Job<'a>,
    used: FxHashMap<usize, u64>,
}

impl Usage<'_> {
    /// Takes the pattern's bins from the first of `sources` that have any left.
    fn take(&mut self, pattern: &Pattern, sources: &[usize]) -> Result<(), Rejection> {
        let mut wanted = pattern.count;
        for &at in sources {
            let (all, used) =
                (self.job.inventory.supplies[at].quantity, self.used.entry(at).or_default());
            let taken = wanted.min(all.unwrap_or(u64::MAX) - *used);
            (*used, wanted) = (*used + taken, wanted - taken);
        }
        let cost = || pattern.stock_cost.map_or(String::new(), |cost| format!(" at cost {cost}"));
        let label = || {
            let label = pattern.stock_label.as_deref().filter(|_| sources.is_empty());
            label.map_or(String::new(), |label| format!(" with the label {}", quoted(label)))
        };
        require!(
            wanted == 0,
            "the job has too few bins of length {}{}{}",
            pattern.stock,
            cost(),
            label()
        );
        Ok(())
    }
}
