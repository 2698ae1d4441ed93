//! What the reports for people have in common.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::path::Path;

use bp_job::wording::{counted, printable};
use bp_job::{Number, Pattern, Piece, Plan, Problem, Status, Unit};

/// Writes lengths as the job's file did: as decimals, as fractions, or in feet and inches.
#[derive(Clone, Copy)]
pub(super) struct Lengths<'a>(pub &'a Problem);

impl Lengths<'_> {
    pub fn plain(self, length: Number) -> String {
        self.0.origin.notation.short(length, self.0.unit)
    }

    /// The unit of the plain lengths, unless they show their own.
    pub fn unit(self) -> Option<Unit> {
        self.0.unit.filter(|_| !self.0.origin.notation.has_marks(self.0.unit))
    }

    /// The length of a pattern's stock, with its label.
    pub fn stock(self, pattern: &Pattern) -> String {
        match &pattern.stock_label {
            Some(label) => format!("{} ({})", self.plain(pattern.stock), printable(label)),
            None => self.plain(pattern.stock),
        }
    }

    /// The two figures of a pattern after its count, whose titles are [`titles`].
    pub fn figures(self, pattern: &Pattern) -> [String; 2] {
        match pattern.load {
            Some(load) => [
                self.plain(load),
                pattern.items.iter().map(|piece| piece.count).sum::<u64>().to_string(),
            ],
            None => [self.stock(pattern), self.plain(pattern.offcut)],
        }
    }

    /// The size of a piece, with the one that it was cut from.
    pub fn piece(self, piece: &Piece) -> String {
        match &piece.cut_from {
            Some(whole) => format!("{} of {}", self.plain(piece.size), self.plain(**whole)),
            None => self.plain(piece.size),
        }
    }

    pub fn with_unit(self, length: Number) -> String {
        match self.unit() {
            Some(unit) => format!("{} {unit}", self.plain(length)),
            None => self.plain(length),
        }
    }
}

/// The titles of a pattern's count, its two figures and its pieces.
pub(super) fn titles(problem: &Problem) -> [&'static str; 4] {
    match problem.fixed_bins() {
        Some(_) => ["Bins", "Load", "Items", "Sizes"],
        None => ["Count", "Stock", "Offcut", "Pieces"],
    }
}

/// The headline figures, as names and values.
pub(super) fn facts(problem: &Problem, plan: &Plan) -> Vec<(&'static str, String)> {
    let lengths = Lengths(problem);
    let mut facts = vec![("Bins", plan.bins.to_string())];
    if let (Some(largest), Some(bound)) = (plan.largest_load, plan.load_lower_bound) {
        let gap = largest.checked_sub(bound).unwrap_or_default();
        let standing = match plan.status {
            Status::Optimal => "optimal".to_owned(),
            _ => format!("gap {}, {}", lengths.plain(gap), percent(gap.to_f64(), bound.to_f64())),
        };
        let least =
            plan.patterns.iter().filter_map(|pattern| pattern.load).min().unwrap_or_default();
        facts.push(("Largest load", lengths.with_unit(largest)));
        facts.push(("Lower bound", format!("{} ({standing})", lengths.with_unit(bound))));
        facts.push(("Least load", lengths.with_unit(least)));
        return facts;
    }
    facts[0].1.extend(plan.bins_multiple.map(|multiple| format!(" (a multiple of {multiple})")));
    facts.extend(plan.cost.map(|cost| ("Cost", cost.to_string())));
    facts.push(standing(plan));
    facts.extend(plan.guarantee.as_ref().map(|guarantee| ("Guarantee", guarantee.to_string())));
    match plan.groups.len() {
        0 => facts.extend(stock_used(plan, lengths).map(|line| ("Stock", line))),
        groups => facts.push(("Groups", groups.to_string())),
    }
    facts.push(("Waste", waste(problem, plan)));
    if let Some(reusable) = plan.reusable {
        let kept = plan.patterns.iter().filter(|pattern| pattern.reusable == Some(true));
        let offcuts = counted(kept.map(|pattern| pattern.count).sum(), "offcut");
        facts.push(("Reusable", format!("{} ({offcuts})", lengths.with_unit(reusable))));
        facts.extend(
            plan.waste.checked_sub(reusable).map(|scrap| ("Scrap", lengths.with_unit(scrap))),
        );
    }
    facts.extend(losses(problem));
    facts
}

/// The waste, and its share of the bins.
pub(super) fn waste(problem: &Problem, plan: &Plan) -> String {
    let used: f64 = plan.patterns.iter().map(|p| p.stock.to_f64() * p.count as f64).sum();
    format!("{} ({})", Lengths(problem).with_unit(plan.waste), percent(plan.waste.to_f64(), used))
}

/// The kerf and the trim, where there are any.
pub(super) fn losses(problem: &Problem) -> impl Iterator<Item = (&'static str, String)> {
    let lengths = Lengths(problem);
    let trim = match problem.trims().map(|trim| lengths.with_unit(trim)) {
        [start, end] if start == end => format!("{start} at each end"),
        [start, end] => format!("{start} at the start, {end} at the end"),
    };
    let kerf = (!problem.kerf.is_zero()).then(|| ("Kerf", lengths.with_unit(problem.kerf)));
    kerf.into_iter().chain(problem.is_trimmed().then_some(("Trim", trim)))
}

/// The pieces in all bins.
pub(super) fn pieces(plan: &Plan) -> u64 {
    let each = plan.patterns.iter().flat_map(|p| p.items.iter().map(|piece| (piece, p.count)));
    each.fold(0, |sum, (piece, bins)| sum.saturating_add(piece.count.saturating_mul(bins)))
}

/// The name of the job's file, without its folder.
pub(super) fn file_name(problem: &Problem) -> Option<String> {
    let name = Path::new(problem.origin.file.as_deref()?).file_name()?;
    Some(printable(&name.to_string_lossy()))
}

pub(super) fn group_title(name: &str) -> String {
    if name.is_empty() { "(no group)".into() } else { printable(name) }
}

/// What to buy or take off the shelf, for a job with costs and no groups.
fn stock_used(plan: &Plan, lengths: Lengths<'_>) -> impl Iterator<Item = String> {
    let mut used = BTreeMap::new();
    for pattern in &plan.patterns {
        if let Some(cost) = pattern.stock_cost {
            let key = (Reverse(pattern.stock), cost, &pattern.stock_label);
            used.entry(key).or_insert((pattern, 0)).1 += pattern.count;
        }
    }
    used.into_iter().map(move |((_, cost, _), (pattern, bins))| {
        format!("{bins} x {} at {cost}", lengths.stock(pattern))
    })
}

fn standing(plan: &Plan) -> (&'static str, String) {
    let bound = plan.cost_lower_bound.unwrap_or(plan.lower_bound.into());
    let gap = plan.cost.unwrap_or(plan.bins.into()).checked_sub(bound).unwrap_or_default();
    let share = percent(gap.to_f64(), bound.to_f64());
    let gap =
        if plan.cost.is_some() { gap.to_string() } else { counted(gap.numerator() as u64, "bin") };
    match plan.status {
        Status::Optimal => ("Lower bound", format!("{bound} (optimal)")),
        Status::Feasible if bound.is_zero() => ("Lower bound", format!("{bound} (gap {gap})")),
        Status::Feasible => ("Lower bound", format!("{bound} (gap {gap}, {share})")),
        Status::Infeasible => ("Partial plan", "the stock is too short (proved)".into()),
        _ => ("Partial plan", "no complete plan was found, but one may exist".into()),
    }
}

fn percent(part: f64, whole: f64) -> String {
    match 100.0 * part / whole {
        _ if part == 0.0 => "0%".into(),
        share if share < 0.01 => "under 0.01%".into(),
        share => format!("{share:.2}%"),
    }
}
