//! Does the plan hold exactly the demanded pieces, in bins that exist and that they fit?

use rustc_hash::FxHashMap;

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
    job: &Job,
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

    let mut shelf = Shelf::new(job);
    let mut late = Vec::new();
    for (pattern, number) in plan.patterns.iter().zip(1u64..) {
        let place = |fault: Rejection| Rejection::new(message!("pattern {number}: {}", fault.0));
        let load = count_pieces(job, &pattern.items, pattern.count, &mut tally).map_err(place)?;
        check_fit(job, &shelf, pattern, load).map_err(place)?;
        // Patterns that name their stock in full go first, as the others can take any.
        if pattern.stock_cost.is_some() || !job.has_costs {
            shelf.take(pattern).map_err(place)?;
        } else {
            late.push(pattern);
        }
    }
    late.into_iter().try_for_each(|pattern| shelf.take(pattern))?;
    count_pieces(job, &plan.missing, 1, &mut tally)?;
    count_pieces(job, &plan.skipped, 1, &mut skipped)
        .map_err(|fault| Rejection::new(message!("among the pieces to skip, {}", fault.0)))?;
    check_totals(job, plan, &shelf)?;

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
    require!(pieces <= crate::limits::PIECES.into(), "the job's numbers are beyond the limits");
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
    job: &Job,
    pieces: &'a [Piece],
    bins: u64,
    tally: &mut Tally<'a>,
) -> Result<(u128, u64), Rejection> {
    let (mut length, mut count) = (0u128, 0u64);
    for piece in pieces {
        let label = piece.label.as_deref().filter(|label| !label.is_empty());
        require!(piece.count > 0, "the count of {} is zero", name(piece.size, label));
        let size = job.steps(piece.size).unwrap_or(u64::MAX);
        let whole = piece.cut_from.as_ref().map_or(0, |whole| job.steps(**whole).unwrap_or(1));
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
    job: &Job,
    shelf: &Shelf<'_>,
    pattern: &Pattern,
    (length, count): (u128, u64),
) -> Result<(), Rejection> {
    require!(pattern.count > 0, "its count is zero");
    require!(count > 0 || job.has_bins_to_spare, "it is empty");
    let most = job.max_items.unwrap_or(u64::MAX);
    require!(count <= most, "it has {count} pieces, but the limit is {most}");
    let Some(supplies) = shelf.by_length.get(&pattern.stock) else {
        return Err(Rejection::new(format!("the job has no stock of length {}", pattern.stock)));
    };
    let room = u128::from(job.supplies[supplies[0]].room);
    let is_own_bin = job.oversize == Oversize::OwnBin && count == 1;
    let length = if is_own_bin { length.min(job.longest.into()) } else { length };
    let needed = length.saturating_add(u128::from(count.saturating_sub(1)) * u128::from(job.kerf));
    let (needed_length, length) =
        (Number::ratio(needed, job.scale), Number::ratio(room, job.scale));
    require!(needed <= room, "its pieces need {needed_length}, but the bin holds {length}");
    Ok(())
}

fn check_totals(job: &Job, plan: &Plan, shelf: &Shelf<'_>) -> Result<(), Rejection> {
    let bins: u128 = shelf.used.iter().copied().map(u128::from).sum();
    require!(
        bins == plan.bins.into(),
        "`bins` is {}, but the patterns add up to {bins}",
        plan.bins
    );
    let cost = (job.supplies.iter().zip(&shelf.used))
        .map(|(supply, &used)| u128::from(supply.cost) * u128::from(used));
    let cost = Number::ratio(cost.sum(), job.cost_scale);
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
struct Shelf<'a> {
    job: &'a Job,
    by_length: FxHashMap<Number, Vec<usize>>,
    used: Vec<u64>,
}

impl<'a> Shelf<'a> {
    fn new(job: &'a Job) -> Self {
        let mut by_length: FxHashMap<Number, Vec<usize>> = FxHashMap::default();
        for (place, supply) in job.supplies.iter().enumerate() {
            by_length.entry(supply.stock.length).or_default().push(place);
        }
        Self { job, by_length, used: vec![0; job.supplies.len()] }
    }

    /// Takes the pattern's bins from the cheapest supplies that answer to its description.
    fn take(&mut self, pattern: &Pattern) -> Result<(), Rejection> {
        let mut wanted = pattern.count;
        for &place in self.by_length.get(&pattern.stock).into_iter().flatten() {
            let stock = &self.job.supplies[place].stock;
            let named = |cost| cost == stock.cost && pattern.stock_label == stock.label;
            if pattern.stock_cost.is_none_or(named) {
                let taken = wanted.min(stock.quantity.unwrap_or(u64::MAX) - self.used[place]);
                self.used[place] += taken;
                wanted -= taken;
            }
        }
        let cost = || pattern.stock_cost.map_or(String::new(), |cost| format!(" at cost {cost}"));
        require!(wanted == 0, "the job has too few bins of length {}{}", pattern.stock, cost());
        Ok(())
    }
}
