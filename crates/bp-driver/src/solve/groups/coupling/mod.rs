//! Groups that compete for limited stock.
//!
//! With `f_g(u)` the least cost of group `g` given `u` bins of each shared stock, the task is
//!
//! ```text
//! min Σ f_g(u_g)   subject to   Σ u_g ≤ quantities.
//! ```
//!
//! The engine is asked about one group at a time, and each plan that it gives is kept as a
//! candidate. `lagrangian` puts a price on the shared stock, a *toll*, which gives a bound and candidates
//! that use it only where it saves most. `select` takes one candidate for each group. The best selection
//! is then proved: by `allot` for few stocks of many bins, and by `branch` for many stocks.

mod allot;
mod branch;
mod find;
mod grid;
mod lagrangian;
mod member;
mod options;
mod select;
mod table;

use std::sync::Arc;

pub(super) use find::find;

use super::schedule::{self, Turn};
use super::standing::{Standing, own_standing, own_term};
use crate::engine::{Aim, Deadline, Failure, Log, Outcome, Request};
use crate::layers::{Task, shortage};
use crate::solve::proof::{Step, Term, Writer};
use crate::{Number, Stop};
use member::{Answer, Candidate, Member, Reply, Score, Tariff};

/// Groups that are linked by limited stock, and the best way so far to share it.
pub(super) struct Coupling<'a> {
    members: Vec<Member<'a>>,
    stocks: Vec<SharedStock>,
    /// The bins that there are of each of `stocks`.
    quantities: Vec<u64>,
    /// What costs are counted in.
    unit: Number,
    /// What all the members' costs are multiples of, and the largest of them; both at least 1.
    step: u64,
    dearest: u64,
    /// One candidate of each member. Together they keep within the quantities.
    best: Vec<usize>,
    /// No complete selection costs less; `None` if there provably is none.
    bound: Option<u128>,
    task: &'a Task<'a>,
    /// Whether the stocks are few enough for `allot`.
    has_grid: bool,
    /// For a proof, the members' bounds with all stock to themselves, and the steps to `bound`.
    own_terms: Vec<Arc<Term>>,
    argument: Vec<Step>,
    is_binding: bool,
    /// The tolls that gave the best bound.
    tolls: Option<Vec<f64>>,
    turn: Turn,
    log: Log,
}

struct SharedStock {
    /// Its place in the job.
    place: usize,
    length: f64,
    cost: u64,
}

/// A member's number, and the most bins that it may have of each shared stock.
type Query = (usize, Vec<u64>);

impl Coupling<'_> {
    /// The number of groups.
    pub fn len(&self) -> usize {
        self.members.len()
    }

    pub fn groups(&self) -> impl Iterator<Item = usize> {
        self.members.iter().map(|member| member.group)
    }

    /// Whether the groups' own plans take more than there is.
    pub fn is_binding(&self) -> bool {
        self.is_binding
    }

    pub fn standing(&self) -> Standing {
        let score = self.score(&self.best);
        Standing { cost: (score.missing == 0).then_some(score.cost), bound: self.bound }
    }

    /// Takes in the plans and bounds that the job's groups have with all stock to themselves.
    pub fn learn(&mut self, outcomes: &[Outcome]) {
        let mut own = Vec::new();
        for member in &mut self.members {
            let (group, model, outcome) = (member.group, member.model, &outcomes[member.group]);
            let term = (self.task.wants_proof || self.has_grid)
                .then(|| own_term(group, member.places.clone(), model, outcome, self.unit));
            member.claims.extend(term.clone().filter(|_| self.has_grid));
            let reply = Reply {
                candidate: member.add(outcome.packing.clone(), outcome.found_by),
                bound: own_standing(model, outcome, self.unit).bound,
                term: term.filter(|_| self.task.wants_proof),
            };
            own.push(reply.clone());
            member.answers.push(Answer { quota: self.quantities.clone(), reply, turn: self.turn });
        }
        self.own_terms = terms(&own);
        self.raise_bound(own.iter().map(|reply| reply.bound).sum(), |_| {
            vec![Step::sum(terms(&own))]
        });
        self.is_binding = !self.offer(selection(&own));
        if self.is_binding && !self.needs_rations() {
            self.exchange();
        }
    }

    pub fn own_terms(&self) -> &[Arc<Term>] {
        &self.own_terms
    }

    /// Writes the bound, unless the groups' own bounds give it.
    pub fn write_proof(&self, writer: &mut Writer) {
        let own: Option<u128> = self.own_terms.iter().map(|term| term.least_cost()).sum();
        if own != self.bound {
            writer.cost(self.bound, &self.groups().collect::<Vec<_>>(), &self.argument);
        }
    }

    /// Whether the groups compete, and have no plan together yet.
    pub fn needs_rations(&self) -> bool {
        self.is_binding && self.best.iter().all(|&candidate| candidate == 0)
    }

    /// Takes in a plan for each member from `rations`, whose stocks are places in the job.
    pub fn adopt(&mut self, rations: impl Iterator<Item = Outcome>) {
        let mut selection = Vec::new();
        for (member, outcome) in self.members.iter_mut().zip(rations) {
            let own = |place| member.places.partition_point(|&other| other < place);
            selection.push(member.add(outcome.packing.restocked(own), outcome.found_by));
            self.log.absorb(outcome.log);
        }
        self.offer(selection);
    }

    /// One turn of work, until the best selection is within `allowance` of the bound.
    pub fn improve(&mut self, turn: Turn, allowance: u128, stop: &Stop) -> Result<(), Failure> {
        self.turn = turn;
        self.find_tolls(allowance, stop)?;
        // A partial plan is worth bettering even where no complete one exists.
        if self.standing().gap().is_none_or(|gap| gap > allowance) {
            let everyone: Vec<usize> = (0..self.len()).collect();
            let swept = self.sweep(self.best.clone(), &everyone, stop)?;
            self.offer(swept);
            self.exchange();
        }
        let is_open =
            turn > Turn::FIRST && !self.standing().is_settled(allowance) && !stop.reached();
        if is_open && !self.allot(allowance, stop)? {
            self.branch(allowance, stop)?;
        }
        Ok(())
    }

    /// Lets each group that is short pack as much as it can into its bins and the spare ones.
    pub fn pack_more(&mut self, stop: &Stop) -> Result<(), Failure> {
        self.exchange();
        let is_short = |&at: &usize| self.candidate(at, self.best[at]).score.missing > 0;
        let short: Vec<usize> = (0..self.len()).filter(is_short).collect();
        let mut left = self.spare(&self.best).unwrap_or_default();
        for (done, &at) in short.iter().enumerate().take_while(|_| !stop.reached()) {
            let held = self.candidate(at, self.best[at]);
            held.release(&mut left);
            let (member, stop) = (&self.members[at], stop.share(1.0 / (short.len() - done) as f64));
            let part = member.restricted(&left, &Tariff::true_costs(left.len()))?;
            let mut outcome = Outcome::new(part.narrowed(&held.packing), held.found_by);
            shortage::pack_more(
                &part.instance,
                member.model.fit.kerf,
                &mut outcome,
                self.task,
                &stop,
            )?;
            self.members[at].add(part.widened(&outcome.packing), outcome.found_by);
            self.log.absorb(outcome.log);
            self.best[at] = self.best_within(at, &left);
            self.candidate(at, self.best[at]).take(&mut left);
        }
        self.exchange();
        Ok(())
    }

    /// Gives each group's outcome its plan in the best selection.
    pub fn award(self, outcomes: &mut [Outcome]) {
        outcomes[self.members[0].group].log.absorb(self.log);
        for (mut member, chosen) in self.members.into_iter().zip(self.best) {
            let Candidate { packing, found_by, .. } = member.candidates.swap_remove(chosen);
            let outcome = &mut outcomes[member.group];
            (outcome.packing, outcome.found_by) = (packing, found_by);
        }
    }

    /// Asks the engine for each query's cheapest plan under `tariff`.
    fn ask(
        &mut self,
        queries: &[Query],
        tariff: &Tariff,
        stop: &Stop,
    ) -> Result<Vec<Reply>, Failure> {
        let parts = queries.iter().map(|(at, quota)| self.members[*at].restricted(quota, tariff));
        let parts = parts.collect::<Result<Vec<_>, _>>()?;
        let instances: Vec<_> = parts.iter().map(|part| &part.instance).collect();
        let request = |at: usize| Request {
            wants_proof: self.task.wants_proof,
            ..self
                .task
                .question(Aim::OPTIMUM, self.turn.budgets(instances[at], self.len(), self.task))
        };
        let outcomes = schedule::run(&instances, request, self.task.threads(), stop)?;
        let replies = queries.iter().zip(&parts).zip(outcomes).map(|((query, part), outcome)| {
            let member = &mut self.members[query.0];
            let (bound, term) = (part.bound(&outcome), part.term(member, &outcome));
            member.claims.extend(self.has_grid.then(|| Arc::clone(&term)));
            self.log.absorb(outcome.log);
            Reply {
                candidate: member.add(part.widened(&outcome.packing), outcome.found_by),
                bound,
                term: self.task.wants_proof.then_some(term),
            }
        });
        Ok(replies.collect())
    }

    /// The same at the true costs, without asking what is known.
    fn cheapest(&mut self, queries: &[Query], stop: &Stop) -> Result<Vec<Reply>, Failure> {
        let known = |(at, quota): &Query| {
            self.members[*at].recall(quota, self.turn).map(|answer| answer.reply.clone())
        };
        let known: Vec<Option<Reply>> = queries.iter().map(known).collect();
        let new = queries.iter().zip(&known).filter(|(_, known)| known.is_none());
        let new: Vec<Query> = new.map(|(query, _)| query.clone()).collect();
        let replies = self.ask(&new, &Tariff::true_costs(self.stocks.len()), stop)?;
        for ((at, quota), reply) in new.into_iter().zip(&replies) {
            self.members[at].answers.push(Answer { quota, reply: reply.clone(), turn: self.turn });
        }
        let mut replies = replies.into_iter();
        Ok(known.into_iter().filter_map(|known| known.or_else(|| replies.next())).collect())
    }

    /// Keeps `selection` if it is the best so far. Says whether it keeps within the quantities.
    fn offer(&mut self, selection: Vec<usize>) -> bool {
        let fits = self.spare(&selection).is_some();
        if fits && self.score(&selection) < self.score(&self.best) {
            self.best = selection;
        }
        fits
    }

    /// Keeps `bound` if it is better, and then the steps that `argument` gives for it.
    fn raise_bound(&mut self, bound: Option<u128>, argument: impl FnOnce(&Self) -> Vec<Step>) {
        let step = u128::from(self.step);
        let bound = self.bound.zip(bound).map(|(old, new)| old.max(new.div_ceil(step) * step));
        if std::mem::replace(&mut self.bound, bound) != bound && self.task.wants_proof {
            self.argument = argument(self);
        }
    }

    fn tolls_by_place(&self, tariff: &Tariff) -> Vec<(usize, u64)> {
        self.stocks.iter().map(|stock| stock.place).zip(tariff.tolls.iter().copied()).collect()
    }

    /// The bins that `selection` leaves; `None` if it takes more than there are.
    fn spare(&self, selection: &[usize]) -> Option<Vec<u64>> {
        let mut left = self.quantities.clone();
        for (at, &chosen) in selection.iter().enumerate() {
            let candidate = self.candidate(at, chosen);
            candidate.fits(&left).then(|| candidate.take(&mut left))?;
        }
        Some(left)
    }

    fn score(&self, selection: &[usize]) -> Score {
        let scores =
            selection.iter().enumerate().map(|(at, &chosen)| self.candidate(at, chosen).score);
        scores.fold(Score::default(), |sum, score| sum + score)
    }

    fn candidate(&self, member: usize, number: usize) -> &Candidate {
        &self.members[member].candidates[number]
    }
}

/// The candidates of one reply for each member.
fn selection(replies: &[Reply]) -> Vec<usize> {
    replies.iter().map(|reply| reply.candidate).collect()
}

fn terms(replies: &[Reply]) -> Vec<Arc<Term>> {
    replies.iter().filter_map(|reply| reply.term.clone()).collect()
}
