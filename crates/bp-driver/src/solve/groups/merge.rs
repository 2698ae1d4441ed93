//! One plan from the groups' plans.

use bp_job::wording::group_name;

use crate::engine::{Outcome, Packing};
use crate::solve::bounds::{self, Bounds};
use crate::solve::model::Model;
use crate::{
    Certificate, CertificateKind, Group, Guarantee, InputError, Number, Oversize, Plan, Problem,
    Purchase, Stage, Status, Stock,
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

/// The plan of the groups so far. Each group's own is dropped as it comes, as there may be very many.
pub(super) struct Merged {
    plan: Plan,
    /// Whether the group that `found_by`, `rounds` and the audit tell of was rounded, and its bins.
    told: (bool, u64),
    /// The sum of the bins that the theorem allows, or why it does not cover some group.
    guarantee: Option<Guarantee>,
}

impl Merged {
    pub fn new(groups: usize) -> Self {
        let mut plan = Plan::empty(Certificate::by_volume(0));
        plan.groups.reserve_exact(groups);
        plan.lp_bound = Some(0.0);
        Self { plan, told: (false, 0), guarantee: Some(Guarantee::at_most(0)) }
    }

    pub fn add(&mut self, name: &str, mut own: Plan) -> Result<(), InputError> {
        let plan = &mut self.plan;
        let sum = |all: Option<Number>, more: Option<Number>| match more {
            Some(more) => (all.unwrap_or_default().checked_add(more).map(Some))
                .ok_or_else(|| InputError::new("the groups' numbers have no common step")),
            None => Ok(all),
        };
        plan.groups.push(Group::new(name, &own));
        plan.bins += own.bins;
        plan.lower_bound += own.lower_bound;
        plan.cost = sum(plan.cost, own.cost)?;
        plan.waste = sum(Some(plan.waste), Some(own.waste))?.unwrap_or_default();
        plan.reusable = sum(plan.reusable, own.reusable)?;
        plan.lp_bound = plan.lp_bound.zip(own.lp_bound).map(|(all, more)| all + more);
        plan.backend = plan.backend.take().or(own.backend.take());
        plan.oversize = plan.oversize.or(own.oversize);
        plan.add_warnings(own.warning_messages().into_iter().map(|warning| warning.in_group(name)));
        self.guarantee =
            self.guarantee.take().zip(own.guarantee).map(|(all, own)| both(all, name, own));

        // What tells of one run of the engine is the largest group's, among those that were rounded.
        let rank = (!own.rounds.is_empty(), own.bins);
        if rank >= self.told {
            (self.told, plan.found_by, plan.rounds) = (rank, own.found_by, own.rounds);
            plan.run.audit = own.run.audit;
        }
        own.patterns.iter_mut().for_each(|pattern| pattern.group = Some(name.to_owned()));
        plan.patterns.extend(own.patterns);
        plan.missing.extend(own.missing);
        plan.skipped.extend(own.skipped);
        own.run.warnings.retain(|warning| !plan.run.warnings.contains(warning));
        plan.run.warnings.extend(own.run.warnings);
        for (stage, seconds) in own.run.timings {
            *plan.run.timings.entry(stage).or_default() += seconds;
        }
        Ok(())
    }

    pub fn finish(self, whole: Whole) -> Plan {
        let (mut plan, Whole { bound, is_contested, pooled }) = (self.plan, whole);
        let is_complete = plan.groups.iter().all(|group| group.status.is_complete());
        let meets_bound = bound == Some(plan.cost.unwrap_or(plan.bins.into()));
        plan.status = Status::of(is_complete, meets_bound, bound.is_none());
        plan.lower_bound = plan.lower_bound.max(pooled.bins);
        plan.cost_lower_bound = plan.cost.map(|_| bound.unwrap_or_default());
        plan.certificate = pooled.certificate;
        if bound.is_none() {
            (plan.lower_bound, plan.lp_bound) = (0, None);
            plan.certificate.kind = CertificateKind::Volume;
            (plan.certificate.bound, plan.certificate.cost_bound) = (0, None);
        }
        plan.guarantee = self.guarantee.map(|all| match is_contested {
            true => Guarantee::none("the groups compete for a limited stock"),
            false => all,
        });
        plan.buy = Purchase::list(&plan.patterns).into_iter().map(|(line, _)| line).collect();
        plan
    }
}

/// The theorem covers groups if it covers each, and then their numbers of bins add up.
fn both(earlier: Guarantee, name: &str, own: Guarantee) -> Guarantee {
    match (earlier.most_bins, own.most_bins) {
        (Some(all), Some(more)) => Guarantee::at_most(all.saturating_add(more)),
        (None, _) => earlier,
        (_, None) => {
            let reason = own.reason.unwrap_or_default();
            Guarantee::none(format!("in the group {}, {reason}", group_name(name)))
        }
    }
}
