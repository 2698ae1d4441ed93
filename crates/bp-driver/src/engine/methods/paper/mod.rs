//! The paper's order of work, and whether its theorem covers a run.
//!
//! Appendix A, one LP over unbounded patterns, one rounding, and the pieces that were set aside.
//! Nothing here depends on the time limit or the number of sizes: a run that is too large for its
//! time is cut short, and says so.

#[cfg(test)]
mod tests;

use containers::PackingGraph;
use gg_lp::{Certificate, Instance, Solution, Stop};

use super::{LP_SHARE, Lp, LpMethod, Rounder, WarmStart, has_no_solution};
use crate::engine::reduction::{geometric, step_prices};
use crate::engine::restrict::renumbered;
use crate::engine::rounding::{self, Shortfall, theorem};
use crate::engine::{Deadline, Failure, Packing, Request, greedy};
use crate::{Constants, Guarantee, Method};

/// Why the theorem does not cover a run with the paper's constants.
#[derive(Debug, thiserror::Error)]
enum Uncovered {
    #[error("it is for the method `hoberg-rothvoss` only")]
    Method,
    #[error("there are several stocks")]
    SeveralStocks,
    #[error("the stock is limited")]
    LimitedStock,
    #[error("there is an item limit")]
    ItemLimit,
    #[error("the LP was cut short before it had a solution")]
    NoLpSolution,
    #[error("the LP was cut short, {0:.0} bins above its bound")]
    LpCutShort(f64),
    #[error(transparent)]
    Rounding(Shortfall),
    #[error("the plan is above the theorem's {0} bins, which is a fault of this program")]
    Exceeded(u64),
}

/// The guarantee of a run that has none from the paper's algorithm: with the paper's constants it
/// says why, and with others there is nothing to say.
pub(crate) fn no_guarantee(request: &Request) -> Option<Guarantee> {
    let reason = match request.method {
        Method::HobergRothvoss => Uncovered::NoLpSolution,
        _ => Uncovered::Method,
    };
    (request.constants == Constants::paper()).then(|| Guarantee::none(reason))
}

impl LpMethod<'_> {
    /// Packs in the paper's way. Time that is left goes to the bound, and does not change the plan.
    pub(super) fn follow_paper(&mut self, rounder: Rounder, stop: &Stop) -> Result<(), Failure> {
        let reduced = geometric::appendix_a(self.instance)?;
        let start = self.round_reduced(&reduced, rounder, stop)?;
        self.bound(start, stop)
    }

    /// Solves and rounds the LP of `reduced`, whose sizes are true ones, and puts the true pieces
    /// into its slots. Returns that LP's solution, as a start for the LP of the instance.
    pub(super) fn round_reduced(
        &mut self,
        reduced: &Instance,
        rounder: Rounder,
        stop: &Stop,
    ) -> Result<WarmStart, Failure> {
        let instance = self.instance;
        let lp_stop = stop.share(LP_SHARE);
        let solution = self.solve_lp(reduced, Lp::Unbounded, WarmStart::default(), &lp_stop)?;
        let certificate = step_prices(instance, reduced, solution.certificate.clone());
        let lp = certificate.value(instance).max(Certificate::volume(instance).value(instance));
        self.outcome.record_lp_certificate(instance, certificate);
        if has_no_solution(&solution) {
            return Ok(WarmStart::default());
        }

        let mut found = self.round(rounder, reduced, &solution.patterns, 0, stop)?;
        let rounded = &mut found.rounded;
        let slots = rounded.packing.renumbered(reduced, instance);
        let filled = slots.fill_slots(&Packing::default().missing(instance));
        rounded.packing = greedy::complete(instance, filled);

        let bins = rounded.packing.bin_count();
        let most_bins = (self.request.constants == Constants::paper()
            && rounder == Rounder::HobergRothvoss)
            .then(|| premises(reduced, &solution, rounded.shortfall.clone()))
            .map(|premises| premises.map(|()| theorem::most_bins(instance, reduced, lp)));
        if let Some(audit) = rounded.audit.take() {
            let most = most_bins.as_ref().and_then(|most| most.as_ref().ok().copied());
            rounded.audit = Some(rounding::audit_whole_run(instance, reduced, audit, bins, most)?);
        }
        self.outcome.guarantee = most_bins.map(|most| match most {
            Ok(most) if bins <= most => Guarantee::at_most(most),
            Ok(most) => Guarantee::none(Uncovered::Exceeded(most)),
            Err(reason) => Guarantee::none(reason),
        });
        self.adopt(found);

        // The basis is of use only if hardly any size is missing from it.
        let is_alike = 100 * reduced.items().len() >= 99 * instance.items().len();
        let patterns = solution.patterns.iter().filter(|_| is_alike);
        Ok(WarmStart {
            columns: patterns.map(|(slots, _)| renumbered(slots, reduced, instance)).collect(),
            prices: self.outcome.certificate.clone(),
        })
    }
}

/// Whether the job is of the paper's kind, its LP was solved, and each round did its work.
fn premises(
    reduced: &Instance,
    solution: &Solution,
    shortfall: Option<Shortfall>,
) -> Result<(), Uncovered> {
    let [stock] = reduced.stocks() else { return Err(Uncovered::SeveralStocks) };
    if stock.quantity.is_some() {
        return Err(Uncovered::LimitedStock);
    }
    if reduced.max_items().is_some() {
        return Err(Uncovered::ItemLimit);
    }
    // The status does not decide: an LP that was stopped near its bound is as good as solved.
    let bins: f64 = solution.patterns.iter().map(|(_, bins)| bins).sum();
    let gap = bins + 2.0 * deficiency(reduced, solution) - solution.certificate.value(reduced);
    if gap > theorem::LP_SLACK || gap.is_nan() {
        return Err(Uncovered::LpCutShort(gap));
    }
    shortfall.map(Uncovered::Rounding).map_or(Ok(()), Err)
}

/// The volume, in bins, that `solution` leaves without a slot. Lemma 5 wants none.
fn deficiency(reduced: &Instance, solution: &Solution) -> f64 {
    let pieces = reduced.items().iter().map(|item| (item.size, item.demand));
    let slots = solution.patterns.iter().flat_map(|(pattern, bins)| {
        pattern.items().iter().map(move |&(item, n)| (reduced.items()[item].size, n as f64 * bins))
    });
    let graph = PackingGraph::new(pieces, slots);
    graph.map_or(f64::INFINITY, |graph| graph.deficiency() / reduced.capacity() as f64)
}
