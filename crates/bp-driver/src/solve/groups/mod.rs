//! A job with groups: one instance of the engine for each, and one plan from them all.
//!
//! Groups are solved apart, and their costs and bounds add up. Those that are linked by a limited
//! stock form a [`Coupling`], which shares it out. Costs here count one unit for the whole job.

mod blocks;
mod coupling;
mod merge;
mod rack;
mod ration;
mod schedule;
mod standing;
mod wide;

use std::time::Instant;

use bp_job::problem::{Part, Parts};

use super::bounds::Bounds;
use super::model::{Model, merged_stocks, times, whole_units};
use super::proof::Writer;
use super::{assemble, engine_stop};
use crate::engine::{Deadline, Failure, Outcome, Packing, restrict};
use crate::layers::{Task, polish};
use crate::{Error, InputError, Options, Plan, Problem, Proof, Stop};
use blocks::Blocks;
use coupling::Coupling;
use rack::Rack;
use standing::{own_standing, own_term};

/// The share of the time by which the search ends. Hundreds of runs of the engine each take a moment
/// to stop, and their plans have to be polished.
const SEARCH_SHARE: f64 = 0.95;

/// What the search has found.
struct Found {
    /// The plan of each group, and its bound with all of its stock to itself.
    outcomes: Vec<Outcome>,
    /// No complete plan costs less; `None` if there provably is none.
    bound: Option<u128>,
    /// Whether the groups may have had to leave stock to each other.
    is_contested: bool,
    proof: Option<Proof>,
}

pub(super) fn solve(problem: &Problem, options: &Options, start: Instant) -> Result<Plan, Error> {
    let stocks = merged_stocks(problem)?;
    let parts = problem.parts(&stocks)?;
    let rack = Rack::new(problem, &stocks, &parts.pools)?;
    let is_wide = wide::applies(&parts, &rack);
    let places =
        |part: &Part<'_>| if is_wide { rack.longest(&part.pools) } else { parts.stocks_of(part) };
    let places: Vec<Vec<usize>> = parts.parts.iter().map(places).collect();
    let models = parts.parts.iter().zip(&places).map(|(part, places)| model(part, &rack, places));
    let mut models = models.collect::<Result<Vec<_>, _>>()?;
    let pooled = merge::pooled_bounds(problem, &stocks, &models)?;

    let stop = engine_stop(options, start);
    let task = Task::new(options, rack.unit).for_cut_list(problem.is_cut_list());
    let searching = task.polish.leaving_time(&stop).share(SEARCH_SHARE);
    let mut found = match is_wide {
        true => search_wide(&parts, &mut models, &rack, &pooled, &task, &searching)?,
        false => search(&parts, &models, &places, &rack, &pooled, &task, &searching)?,
    };
    let mut merged = merge::Merged::new(models.len());
    let outcomes = std::mem::take(&mut found.outcomes);
    for ((part, model), mut outcome) in parts.parts.iter().zip(models).zip(outcomes) {
        if !stop.reached() {
            let own = with_own_stock(&model, &outcome.packing)?;
            polish::apply(&own, &mut outcome, &task, parts.parts.len() as u64, &stop)?;
        }
        merged.add(part.name, assemble(&part.problem, &model, outcome, &stop)?)?;
    }
    let bound = found.bound.map(|bound| times(rack.unit, bound));
    let mut plan = merged.finish(merge::Whole { bound, is_contested: found.is_contested, pooled });
    plan.run.warnings.splice(..0, rack.notes);
    plan.proof = found.proof;
    Ok(plan)
}

/// The model of a group for the stocks at these `places`.
fn model<'a>(
    part: &'a Part<'a>,
    rack: &Rack<'_>,
    places: &[usize],
) -> Result<Model<'a>, InputError> {
    let stock = |&at: &usize| {
        let given = &rack.stocks[at];
        let mut stock = crate::Stock::new(given.length).with_cost(given.cost);
        (stock.quantity, stock.label) = (given.quantity, given.label.clone());
        stock
    };
    let model = Model::new(&part.problem, &places.iter().map(stock).collect::<Vec<_>>());
    let mut model = model.map_err(|error| error.in_group(part.name))?;
    // The rack tells of its stocks once for all groups.
    model.notes = Vec::new();
    Ok(model)
}

/// Each of `models` has all stocks that serve it, which are at its `places`.
fn search(
    parts: &Parts<'_>,
    models: &[Model<'_>],
    places: &[Vec<usize>],
    rack: &Rack<'_>,
    pooled: &Bounds,
    task: &Task<'_>,
    stop: &Stop,
) -> Result<Found, Error> {
    let own = |(model, places): (&Model<'_>, &Vec<usize>)| {
        model.sources.iter().map(|&at| places[at]).collect()
    };
    let places: Vec<Vec<usize>> = models.iter().zip(places).map(own).collect();
    let mut blocks = Blocks {
        groups: models
            .iter()
            .zip(&parts.parts)
            .map(|(model, part)| (model, &part.pools[..]))
            .collect(),
        rack,
        task,
        least: least(pooled, rack),
        couplings: coupling::find(rack, &places, models, task),
        outcomes: Vec::new(),
    };
    blocks.search(stop)?;
    blocks.pack_more(stop)?;
    let has_costs = parts.parts.iter().any(|part| part.problem.has_costs());
    let proof = task.wants_proof.then(|| proof(&blocks, &places, has_costs)).flatten();
    let (bound, is_contested) =
        (blocks.standing().bound, blocks.couplings.iter().any(Coupling::is_binding));
    let Blocks { couplings, mut outcomes, .. } = blocks;
    couplings.into_iter().for_each(|coupling| coupling.award(&mut outcomes));
    Ok(Found { outcomes, bound, is_contested, proof })
}

/// Each of `models` has only its longest stocks, and is replaced by one for its plan.
fn search_wide<'a>(
    parts: &'a Parts<'a>,
    models: &mut [Model<'a>],
    rack: &Rack<'_>,
    pooled: &Bounds,
    task: &Task<'_>,
    stop: &Stop,
) -> Result<Found, Error> {
    let least = least(pooled, rack);
    let mut outcomes = wide::search(parts, models, rack, least, task, stop)?;
    let mut apart = Some(0);
    for ((part, model), outcome) in parts.parts.iter().zip(models).zip(&mut outcomes) {
        *model = wide::narrowed(parts, part, model, rack, outcome)?;
        apart =
            apart.zip(own_standing(model, outcome, rack.unit).bound).map(|(sum, own)| sum + own);
    }
    let bound = apart.zip(least).map(|(apart, together)| apart.max(together));
    // The certificates show every bound.
    let proof = task.wants_proof.then(|| Writer::new().finish()).flatten();
    Ok(Found { outcomes, bound, is_contested: true, proof })
}

fn least(pooled: &Bounds, rack: &Rack<'_>) -> Option<u128> {
    (!pooled.proves_shortage).then(|| whole_units(pooled.cost, rack.unit).into())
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

/// Each group's own bounds, and those of the couplings.
fn proof(blocks: &Blocks<'_>, places: &[Vec<usize>], has_costs: bool) -> Option<Proof> {
    let (mut writer, mut own) = (Writer::new(), vec![None; places.len()]);
    blocks
        .couplings
        .iter()
        .flat_map(Coupling::own_terms)
        .for_each(|term| own[term.part] = Some(term));
    for (part, (&(model, _), outcome)) in blocks.groups.iter().zip(&blocks.outcomes).enumerate() {
        writer.part(model, outcome, has_costs, || {
            let fresh = || own_term(part, places[part].clone(), model, outcome, blocks.rack.unit);
            own[part].cloned().unwrap_or_else(fresh)
        });
    }
    // A group with a piece that fits no stock has a certificate for the whole job.
    if blocks.groups.iter().all(|group| group.0.stranded == 0) {
        blocks.couplings.iter().for_each(|coupling| coupling.write_proof(&mut writer));
    }
    writer.finish()
}
