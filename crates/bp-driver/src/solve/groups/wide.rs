//! A job whose groups times its stocks are too many for each group to see every stock.
//!
//! The stock is rationed. Each group then gets a model of the stocks that it uses, and of those that
//! give it the volume bound of them all.

use bp_job::problem::{Part, Parts};

use super::rack::Rack;
use super::ration::Rationing;
use super::standing::Standing;
use crate::engine::{Failure, Outcome};
use crate::layers::Task;
use crate::solve::model::Model;
use crate::{InputError, Stop};

/// A group may see this many stocks that others see too, however many groups there are.
const STOCKS_EACH: usize = 32;
/// The most pairs of a group and a stock beyond those: if they compete for any, and if not.
const MOST_COMPETING_PAIRS: usize = 20_000;
const MOST_FURTHER_PAIRS: usize = 300_000;
/// The most pairs in all, and of a group and a stock that any groups compete for. They bound the memory.
const MOST_PAIRS: usize = 1_000_000;
const MOST_QUOTAS: usize = 5_000_000;
/// The passes of a full solve after the first. Further ones gain next to nothing.
const FULL_PASSES: u32 = 7;

pub(super) fn applies(parts: &Parts<'_>, rack: &Rack<'_>) -> bool {
    let mut users = vec![0; parts.pools.len()];
    parts.parts.iter().flat_map(|part| &part.pools).for_each(|&pool| users[pool] += 1);
    let shared = |pool: usize| if users[pool] > 1 { &parts.pools[pool][..] } else { &[] };
    let seen = |part: &Part<'_>| part.pools.iter().map(|&pool| shared(pool).len()).sum::<usize>();
    let pairs: usize = parts.parts.iter().map(seen).sum();
    let further: usize =
        parts.parts.iter().map(|part| seen(part).saturating_sub(STOCKS_EACH)).sum();
    let limited =
        (0..users.len()).flat_map(shared).filter(|&&at| rack.stocks[at].quantity.is_some());
    let limited = limited.count();
    further > if limited > 0 { MOST_COMPETING_PAIRS } else { MOST_FURTHER_PAIRS }
        || pairs > MOST_PAIRS
        || limited * parts.parts.len() > MOST_QUOTAS
}

/// A plan for each of `models`, which need only know their longest stocks. No plan costs less than
/// `least`.
pub(super) fn search(
    parts: &Parts<'_>,
    models: &[Model<'_>],
    rack: &Rack<'_>,
    least: Option<u128>,
    task: &Task<'_>,
    stop: &Stop,
) -> Result<Vec<Outcome>, Failure> {
    let groups = models.iter().zip(&parts.parts).map(|(model, part)| (model, &part.pools[..]));
    let mut rationing = Rationing::new(rack, groups.collect(), task, stop)?;
    for _ in 0..if task.is_exhaustive() { FULL_PASSES } else { 1 } {
        let standing = Standing { cost: rationing.cost(), bound: least };
        standing.tell(task);
        if standing.is_near_enough(task) || stop.reached() {
            break;
        }
        rationing.improve(stop)?;
    }
    Ok(rationing.outcomes)
}

/// The model of `part` for the plan in `outcome`, whose stocks then become those of that model.
pub(super) fn narrowed<'a>(
    parts: &Parts<'_>,
    part: &'a Part<'a>,
    first: &Model<'_>,
    rack: &Rack<'_>,
    outcome: &mut Outcome,
) -> Result<Model<'a>, InputError> {
    let used = outcome.packing.bins.iter().map(|bin| bin.0.stock()).collect();
    // The certificate of a stretched model lists a limit for each stock, and so needs them all.
    let places = match first.zeros.is_stretched() {
        true => parts.stocks_of(part),
        false => rack.shortlist(&part.pools, rack.volume(first), used),
    };
    let model = super::model(part, rack, &places)?;
    let own = |place| model.sources.partition_point(|&source| places[source] < place);
    outcome.packing = outcome.packing.restocked(own);
    Ok(model)
}
