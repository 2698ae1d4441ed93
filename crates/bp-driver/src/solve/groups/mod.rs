//! A job with groups: one instance of the engine for each, and one plan from them all.
//!
//! Groups are solved apart, and their costs and bounds add up. Those that are linked by a limited
//! stock form a [`Contest`], which shares it out. Costs here count one unit for the whole job.

mod contest;
mod job;
mod merge;
mod schedule;
mod standing;

use std::time::Instant;

use bp_job::number::gcd;

use super::model::{Model, merged_stocks, scale_costs, times, whole_units};
use super::proof::Writer;
use super::{assemble, engine_stop};
use crate::engine::{Deadline, Failure, Packing, restrict};
use crate::layers::{Task, polish};
use crate::{Error, InputError, Number, Options, Plan, Problem, Proof, Stock};
use contest::Contest;
use job::Job;
use standing::own_term;

/// The shares of the time by which the search and then polishing end. Hundreds of runs of the
/// engine each take a moment to stop, and their plans have to be put together.
const SEARCH_SHARE: f64 = 0.95;
const POLISH_SHARE: f64 = 0.99;
/// In polishing, a group may take this many times its even share of what is left, as most need less.
const MOST_SHARES: f64 = 3.0;

pub(super) fn solve(problem: &Problem, options: &Options, start: Instant) -> Result<Plan, Error> {
    let stocks = merged_stocks(problem)?;
    let parted = problem.parts(&stocks)?;
    let parts = &parted.parts;
    let serving: Vec<_> = parts.iter().map(|part| parted.stocks_of(part)).collect();
    let models = parts.iter().zip(&serving).map(|(part, places)| {
        let own: Vec<_> = places.iter().map(|&at| stocks[at].clone()).collect();
        Model::new(&part.problem, &own).map_err(|error| error.in_group(part.name))
    });
    let models = models.collect::<Result<Vec<_>, _>>()?;
    let pooled = merge::pooled_bounds(problem, &stocks, &models)?;
    let unit = cost_unit(problem, &stocks)?;
    let stop = engine_stop(options, start);

    let task = Task::new(options, unit).for_cut_list(problem.is_cut_list());
    let mut job = Job {
        models: &models,
        task: &task,
        unit,
        least: whole_units(pooled.cost, unit).into(),
        contests: contest::find(&stocks, &serving, &models, unit, options.proof),
        outcomes: Vec::new(),
    };
    let searching = task.polish.leaving_time(&stop).share(SEARCH_SHARE);
    let polishing = stop.share(POLISH_SHARE);
    job.search(&searching)?;
    job.pack_more(&searching)?;

    let standing = job.standing();
    let whole = merge::Whole {
        bound: standing.bound.map(|bound| times(unit, bound)),
        is_contested: job.contests.iter().any(Contest::is_binding),
        pooled,
    };
    let proof = options.proof.then(|| proof(&job, &serving, problem.has_costs())).flatten();
    let Job { contests, mut outcomes, .. } = job;
    contests.into_iter().for_each(|contest| contest.award(&mut outcomes));
    for (done, (model, outcome)) in models.iter().zip(&mut outcomes).enumerate() {
        let waiting = (models.len() - done - 1) as f64;
        let stop = polishing.share(MOST_SHARES / (MOST_SHARES + waiting));
        let own = with_own_stock(model, &outcome.packing)?;
        polish::apply(&own, outcome, &task, models.len() as u64, &stop)?;
    }
    let plans = (parts.iter().zip(&models).zip(outcomes))
        .map(|((part, model), outcome)| Ok((part.name, assemble(&part.problem, model, outcome)?)));
    let mut plan = merge::plan(plans.collect::<Result<_, Error>>()?, whole)?;
    plan.proof = proof;
    Ok(plan)
}

/// The group's instance, with only as much of each limited stock as `packing` takes.
fn with_own_stock(model: &Model<'_>, packing: &Packing) -> Result<gg_lp::Instance, Failure> {
    let (mut stocks, used) =
        (model.instance.stocks().to_vec(), packing.bins_by_stock(&model.instance));
    for ((stock, given), used) in stocks.iter_mut().zip(&model.stocks).zip(used) {
        stock.quantity = given.quantity.map(|_| used);
    }
    Ok(restrict::with_stocks(&model.instance, stocks)?)
}

/// What the costs of all stocks that can be used are multiples of.
fn cost_unit(problem: &Problem, stocks: &[Stock]) -> Result<Number, InputError> {
    let [start, end] = problem.trims();
    let is_usable = |stock: &&Stock| {
        stock.quantity != Some(0)
            && start.checked_add(end).is_some_and(|trims| stock.length > trims)
    };
    let (scale, costs) =
        scale_costs(&stocks.iter().filter(is_usable).cloned().collect::<Vec<_>>())?;
    Ok(Number::ratio(costs.into_iter().fold(0, gcd).max(1).into(), scale))
}

/// Each group's own bounds, and those of the contests.
fn proof(job: &Job<'_>, serving: &[Vec<usize>], has_costs: bool) -> Option<Proof> {
    let (mut writer, mut own) = (Writer::new(), vec![None; serving.len()]);
    job.contests.iter().flat_map(Contest::own_terms).for_each(|term| own[term.part] = Some(term));
    for (part, (model, outcome)) in job.models.iter().zip(&job.outcomes).enumerate() {
        writer.part(model, outcome, has_costs, || {
            let stocks = model.sources.iter().map(|&at| serving[part][at]).collect();
            own[part].cloned().unwrap_or_else(|| own_term(part, stocks, model, outcome, job.unit))
        });
    }
    // A group with a piece that fits no stock has a certificate for the whole job.
    if job.models.iter().all(|model| model.stranded == 0) {
        job.contests.iter().for_each(|contest| contest.write_proof(&mut writer));
    }
    writer.finish()
}
