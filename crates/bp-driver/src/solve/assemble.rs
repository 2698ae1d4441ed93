//! The engine's outcome as a plan in the user's terms.

use super::bounds;
use super::labels::{self, Labeller};
use super::model::Model;
use crate::engine::{Log, Outcome};
use crate::{Error, Number, Pattern, Plan, Problem, Status, Stop};

/// The plan of a job without groups, or of one group. Once `stop` is reached, labels go in their order.
pub(super) fn assemble(
    problem: &Problem,
    model: &Model<'_>,
    mut outcome: Outcome,
    stop: &Stop,
) -> Result<Plan, Error> {
    outcome.packing.normalise();
    let mut labeller =
        Labeller::new(&model.kinds, model.scale, model.stranded, model.kinds_by_item());
    let (patterns, waste, reusable) =
        label_patterns(problem, model, &outcome, &mut labeller, stop)?;
    let missing = labeller.rest();
    let bounds = bounds::of(problem, model, &outcome);
    let cost = model.cost(outcome.packing.cost(&model.instance));
    let status = Status::of(missing.is_empty(), cost == bounds.cost, bounds.proves_shortage);
    let mut plan = Plan::empty(bounds.certificate);
    plan.add_warnings(&model.oversize_warning);
    plan.status = status;
    plan.bins = outcome.packing.bin_count();
    plan.lower_bound = bounds.bins;
    plan.cost = problem.has_costs().then_some(cost);
    plan.cost_lower_bound = problem.has_costs().then_some(bounds.cost);
    plan.lp_bound = (outcome.lp_bound.map(|value| value * model.cost(1).to_f64()))
        .filter(|value| value.is_finite() && !bounds.proves_shortage);
    plan.found_by = outcome.found_by.name().to_owned();
    plan.waste = waste;
    plan.reusable = problem.min_offcut.map(|_| reusable);
    plan.patterns = patterns;
    plan.missing = missing;
    plan.oversize = model.oversize_warning.as_ref().map(|_| problem.oversize);
    plan.skipped =
        model.skipped.iter().map(|kind| labels::piece(model.scale, kind, kind.count)).collect();
    plan.rounds = outcome.rounds;
    plan.guarantee = outcome.guarantee;
    plan.run.warnings.clone_from(&model.notes);
    record(&mut plan, &outcome.log);
    plan.run.audit = outcome.audit;
    Ok(plan)
}

/// What `plan` tells of how its solve went.
pub(super) fn record(plan: &mut Plan, log: &Log) {
    plan.backend = log.backend.map(str::to_owned).or(plan.backend.take());
    plan.run.warnings.extend(log.warnings.iter().map(ToString::to_string));
    for (stage, time) in &log.timings {
        *plan.run.timings.entry(stage.name().to_owned()).or_default() += time.as_secs_f64();
    }
}

/// The patterns in the user's terms, by stock and most frequent first, with their total waste and
/// reusable length.
fn label_patterns(
    problem: &Problem,
    model: &Model<'_>,
    outcome: &Outcome,
    labeller: &mut Labeller<'_>,
    stop: &Stop,
) -> Result<(Vec<Pattern>, Number, Number), Error> {
    let mut order: Vec<_> = outcome.packing.bins.iter().map(|bin| (&bin.0, bin.1)).collect();
    order.sort_by_key(|(pattern, count)| (pattern.stock(), std::cmp::Reverse(*count)));
    labeller.arrange(&order, stop)?;
    let mut patterns = Vec::with_capacity(order.len());
    let (mut waste, mut kept) = (0, 0);
    for (pattern, bins) in order {
        let stock = &model.stocks[pattern.stock()];
        let capacity = model.instance.stocks()[pattern.stock()].capacity;
        let left =
            u128::from(model.zeros.length(capacity.saturating_sub(pattern.load(&model.instance))));
        let offcut = model.length(left);
        let freed = left.saturating_sub(model.fit.kerf.into());
        let reusable = problem.min_offcut.map(|least| freed > 0 && model.length(freed) >= least);
        let cuts = u128::from(pattern.pieces() - 1) * u128::from(model.fit.kerf);
        waste += (left + cuts + u128::from(model.trims)) * u128::from(bins);
        kept += if reusable == Some(true) { freed * u128::from(bins) } else { 0 };
        labeller.deal(pattern, bins, |items, count| {
            let mut labelled = Pattern::empty(count, stock.length, offcut);
            labelled.stock_cost = problem.has_costs().then_some(stock.cost);
            labelled.stock_label = stock.label.clone();
            labelled.reusable = reusable;
            labelled.items = items;
            patterns.push(labelled);
        })?;
    }
    Ok((labeller.deal_zeros(model, patterns), model.length(waste), model.length(kept)))
}
