//! What the techniques of one lane share: the LP solver, the best plan and the best bound.

use gg_lp::tree::{self, Node, Solver};
use gg_lp::{Certificate, Instance, Pattern, Status, Stop};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::Stage;
use crate::engine::argument::{Argument, SearchBound};
use crate::engine::{Aim, Failure, Outcome, Packing, Request, greedy};

/// A value this close to a whole number is that number, seen through the LP's tolerance.
pub(super) const WHOLE: f64 = 1e-6;

/// A technique that can be put aside after any step.
pub(super) trait Technique: Send {
    /// Does about one LP's worth of work. Returns false if it has nothing more to try, ever.
    fn step(&mut self, state: &mut SearchState) -> Result<bool, Failure>;

    /// Whether it could settle any job, given time.
    fn is_exhaustive(&self) -> bool {
        false
    }
}

pub(super) struct SearchState<'a> {
    pub instance: &'a Instance,
    pub solver: Solver,
    pub stop: &'a Stop,
    pub rng: ChaCha8Rng,
    pub best: Packing,
    /// The cost of `best`; `u128::MAX` if it is incomplete.
    pub best_cost: u128,
    /// No plan costs less; `u128::MAX` if there is none.
    pub bound: u128,
    /// The stage that found `best`, if the outcome has not heard of it yet.
    news: Option<Stage>,
    certificate: Option<Certificate>,
    /// The best bound that a technique of this lane has shown.
    pub shown: SearchBound,
    pub wants_proof: bool,
    pub aim: Aim,
    own_work: u64,
}

impl<'a> SearchState<'a> {
    pub fn new(
        instance: &'a Instance,
        solver: Solver,
        request: &Request,
        stream: u64,
        stop: &'a Stop,
    ) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(request.seed);
        rng.set_stream(stream);
        let best = Packing::default();
        Self {
            instance,
            solver,
            stop,
            rng,
            best,
            best_cost: u128::MAX,
            bound: 0,
            news: None,
            certificate: None,
            shown: SearchBound::default(),
            wants_proof: request.wants_proof,
            aim: request.aim,
            own_work: 0,
        }
    }

    /// Takes over a better plan and bound from `outcome`.
    pub fn learn(&mut self, outcome: &Outcome) {
        self.aim = outcome.aim;
        self.bound = outcome.lower_bound(self.instance).unwrap_or(u128::MAX);
        if outcome.packing.beats(&self.best, self.instance) {
            self.keep(outcome.packing.clone());
        }
    }

    /// Hands what is new to `outcome`.
    pub fn report(&mut self, outcome: &mut Outcome) {
        outcome.log.record_backends(self.solver.backend(), self.solver.failed_backends());
        if let Some(stage) = self.news.take() {
            outcome.offer(self.instance, self.best.clone(), stage);
        }
        if let Some(certificate) = self.certificate.take() {
            outcome.record_lp_certificate(self.instance, certificate);
        }
        outcome.search_bound.raise(self.shown.clone());
    }

    pub fn is_settled(&self) -> bool {
        self.aim.is_met(self.best_cost, self.bound)
    }

    /// The most that a better plan can cost, and still be of interest.
    pub fn cutoff(&self, node: &Node) -> u128 {
        let better = self.best_cost.saturating_sub(node.cost_step().into());
        better.min(self.aim.ceiling().unwrap_or(u128::MAX))
    }

    pub fn work(&self) -> u64 {
        self.solver.work() + self.own_work
    }

    pub fn count_work(&mut self, work: u64) {
        self.own_work += work;
    }

    /// Solves `node` until it is pruned, optimal, or has a solution that costs at most `enough`.
    pub fn solve(&mut self, node: &mut Node, enough: Option<f64>) -> Result<Status, Failure> {
        let mut request = tree::Request::default();
        request.enough = enough;
        // Making the node took about this much.
        self.count_work(5000 + 500 * node.pieces().len() as u64);
        Ok(self.solver.solve(node, &request, self.stop)?)
    }

    /// Takes the bound of a search, if it is better. Only then is its `argument` written out.
    pub fn raise_bound(&mut self, least: u128, argument: impl FnOnce() -> Argument) {
        if least > self.bound {
            self.bound = least;
            self.shown = SearchBound { least, argument: self.wants_proof.then(argument).flatten() };
        }
    }

    pub fn offer_certificate(&mut self, certificate: &Certificate) {
        self.bound = self.bound.max(certificate.bound(self.instance).unwrap_or(u128::MAX));
        self.certificate = Some(certificate.clone());
    }

    /// Rounds the LP solution of `node` to the nearest whole bins, packs the rest by best fit, and
    /// keeps the plan if it is better.
    pub fn round(&mut self, node: &Node, stage: Stage) {
        let mut patterns: Vec<(&Pattern, f64)> =
            node.solution().filter(|entry| entry.1 > 0.5 - WHOLE).collect();
        patterns.sort_by(|a, b| b.1.total_cmp(&a.1));
        let bins = patterns
            .into_iter()
            .map(|(pattern, value)| (node.expand(pattern), (value + 0.5 + WHOLE) as u64));
        let mut packing = Packing { bins: bins.collect() };
        let mut wanted = vec![0; self.instance.items().len()];
        for (piece, (_, demand)) in node.pieces().enumerate() {
            for &(item, count) in node.expand(&Pattern::new(0, [(piece, 1)])).items() {
                wanted[item] += count * demand;
            }
        }
        packing = packing.fill_slots(&wanted);
        packing.bins.extend_from_slice(node.fixed());
        self.count_work(150 * (packing.bins.len() + 2 * wanted.len()) as u64);
        self.offer(packing, stage);
    }

    /// Completes `packing` by best fit, and keeps it if it is better.
    pub fn offer(&mut self, packing: Packing, stage: Stage) {
        let packing = greedy::complete(self.instance, packing);
        if packing.beats(&self.best, self.instance) {
            self.keep(packing);
            self.news = Some(stage);
        }
    }

    fn keep(&mut self, mut packing: Packing) {
        packing.normalise();
        self.best_cost = if packing.is_complete(self.instance) {
            packing.cost(self.instance)
        } else {
            u128::MAX
        };
        self.best = packing;
    }
}
