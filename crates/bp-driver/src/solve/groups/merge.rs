//! One plan from the groups' plans.

use bp_job::wording::group_name;

use crate::engine::{Outcome, Packing};
use crate::solve::bounds::{self, Bounds};
use crate::solve::model::Model;
use crate::{
    CertificateKind, Group, Guarantee, InputError, Number, Oversize, Plan, Problem, Purchase,
    Stage, Status, Stock,
};

/// What is known of the job as a whole, beyond its groups' plans.
pub(super) struct Whole {
    /// No complete plan costs less; `None` if there provably is none.
    pub bound: Option<Number>,
    /// Whether the groups' own plans would take more of some stock than there is.
    pub is_contested: bool,
    pub pooled: Bounds,
}

/// The bounds by volume of the easier job in which any piece may go into any bin.
///
/// Their certificate stands for the whole plan, as it holds for a reader who knows no groups.
pub(super) fn pooled_bounds(
    problem: &Problem,
    stocks: &[Stock],
    models: &[Model<'_>],
) -> Result<Bounds, InputError> {
    let mut pooled = problem.without_rows();
    pooled.oversize = Oversize::Error;
    for model in models {
        for same in model.kinds_by_item().filter(|same| same[0].size + model.fit.kerf > 0) {
            let size = model.length(same[0].size.min(model.fit.room).into());
            pooled.add(size, same.iter().map(|kind| kind.count).sum())?;
        }
    }
    let outcome = Outcome::new(Packing::default(), Stage::Bfd);
    Ok(bounds::of(&pooled, &Model::new(&pooled, stocks)?, &outcome))
}

/// `plans` are each group's name and plan.
pub(super) fn plan(mut plans: Vec<(&str, Plan)>, whole: Whole) -> Result<Plan, InputError> {
    let each = || plans.iter().map(|(_, plan)| plan);
    let total = |figure: fn(&Plan) -> Option<Number>| {
        let sum = each().filter_map(figure).try_fold(Number::ZERO, Number::checked_add);
        let sum = sum.ok_or_else(|| InputError::new("the groups' numbers have no common step"))?;
        Ok(each().any(|plan| figure(plan).is_some()).then_some(sum))
    };
    let (bins, cost) = (each().map(|plan| plan.bins).sum(), total(|plan| plan.cost)?);
    let bound = whole.bound.filter(|_| !whole.pooled.proves_shortage);
    let is_complete = each().all(|plan| plan.status.is_complete());
    let meets_bound = bound == Some(cost.unwrap_or(Number::from(bins)));
    let least_bins = each().map(|plan| plan.lower_bound).sum::<u64>().max(whole.pooled.bins);
    let mut certificate = whole.pooled.certificate;
    if bound.is_none() {
        certificate.kind = CertificateKind::Volume;
        (certificate.bound, certificate.cost_bound) = (0, None);
    }
    let mut plan = Plan::empty(certificate);
    plan.status = Status::of(is_complete, meets_bound, bound.is_none());
    plan.bins = bins;
    plan.lower_bound = bound.map_or(0, |_| least_bins);
    plan.cost = cost;
    plan.cost_lower_bound = cost.map(|_| bound.unwrap_or_default());
    plan.lp_bound = lp_bound(&plans).filter(|_| bound.is_some());
    plan.backend = each().find_map(|plan| plan.backend.clone());
    plan.waste = total(|plan| Some(plan.waste))?.unwrap_or_default();
    plan.reusable = total(|plan| plan.reusable)?;
    plan.oversize = each().find_map(|plan| plan.oversize);
    plan.guarantee = guarantee(&plans, whole.is_contested);

    // What tells of one run of the engine is the largest group's, among those that were rounded.
    let rank = |own: &Plan| (!own.rounds.is_empty(), own.bins);
    if let Some((_, largest)) = plans.iter_mut().max_by_key(|(_, own)| rank(own)) {
        plan.found_by = std::mem::take(&mut largest.found_by);
        plan.rounds = std::mem::take(&mut largest.rounds);
        plan.run.audit = largest.run.audit.take();
    }
    plans.into_iter().for_each(|(name, own)| append(&mut plan, name, own));
    plan.buy = Purchase::list(&plan.patterns).into_iter().map(|(line, _)| line).collect();
    Ok(plan)
}

fn append(plan: &mut Plan, name: &str, own: Plan) {
    plan.groups.push(Group::new(name, &own));
    plan.add_warnings(own.warning_messages().into_iter().map(|warning| warning.in_group(name)));
    for mut pattern in own.patterns {
        pattern.group = Some(name.to_owned());
        plan.patterns.push(pattern);
    }
    plan.missing.extend(own.missing);
    plan.skipped.extend(own.skipped);
    for warning in own.run.warnings {
        if !plan.run.warnings.contains(&warning) {
            plan.run.warnings.push(warning);
        }
    }
    for (stage, seconds) in own.run.timings {
        *plan.run.timings.entry(stage).or_default() += seconds;
    }
}

/// The sum of the groups' LP values, if each group has one.
fn lp_bound(plans: &[(&str, Plan)]) -> Option<f64> {
    plans.iter().map(|(_, plan)| plan.lp_bound).sum()
}

/// The theorem covers the job if it covers each group, and then their numbers of bins add up.
fn guarantee(plans: &[(&str, Plan)], is_contested: bool) -> Option<Guarantee> {
    plans.iter().find_map(|(_, plan)| plan.guarantee.as_ref())?;
    if is_contested {
        return Some(Guarantee::none("the groups compete for a limited stock"));
    }
    let mut total = 0u64;
    for (name, plan) in plans {
        let own = plan.guarantee.as_ref()?;
        let Some(most) = own.most_bins.filter(|_| own.holds) else {
            let reason = own.reason.as_deref().unwrap_or_default();
            return Some(Guarantee::none(format!("in the group {}, {reason}", group_name(name))));
        };
        total = total.saturating_add(most);
    }
    Some(Guarantee::at_most(total))
}
