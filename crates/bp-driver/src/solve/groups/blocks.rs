//! Which groups are worked on in each turn, and when the job as a whole is near enough its bound.

use gg_lp::Instance;

use super::coupling::Coupling;
use super::rack::Rack;
use super::ration::{Group, Rationing};
use super::schedule::{self, Turn};
use super::standing::{Standing, own_standing};
use crate::engine::{Aim, Deadline, Failure, Outcome, Request, Tolerance};
use crate::layers::{Task, shortage};
use crate::solve::model::{Model, whole_units};
use crate::{Observer, Stop};

/// The time for complete plans while some are partial; the rest goes into packing more.
const COMPLETE_SHARE: f64 = 0.75;
/// In this turn groups seek their optima, so that the easy ones leave the whole gap to the hard ones.
const TURN_WITHOUT_GAP: Turn = Turn(2);
/// From this turn on, a group that is solved alone has no budget.
const UNLIMITED_TURN: Turn = Turn(3);
/// Nor have so few groups before it, as there is nobody to keep waiting.
const FEW_GROUPS: usize = 2;

/// The state of the solve.
pub(super) struct Blocks<'a> {
    pub groups: Vec<Group<'a>>,
    pub rack: &'a Rack<'a>,
    pub task: &'a Task<'a>,
    /// The bound of all pieces and stocks thrown together; `None` if those are too short.
    pub least: Option<u128>,
    pub couplings: Vec<Coupling<'a>>,
    /// For each group, the outcome that it has with all of its stock to itself.
    pub outcomes: Vec<Outcome>,
}

/// What is solved on its own: a group or a coupling, by its number.
#[derive(Clone, Copy)]
enum Block {
    Group(usize),
    Coupling(usize),
}

impl<'a> Blocks<'a> {
    pub fn search(&mut self, stop: &Stop) -> Result<(), Failure> {
        let everyone: Vec<_> = (0..self.groups.len()).map(|at| (at, 0)).collect();
        self.solve_alone(&everyone, Turn::FIRST, stop)?;
        self.share_out(Turn::FIRST, stop)?;
        if !self.task.is_exhaustive() {
            return Ok(());
        }
        let stop = &stop.share(if self.standing().cost.is_none() { COMPLETE_SHARE } else { 1.0 });
        for turn in Turn::later() {
            if stop.reached() || self.is_settled() {
                break;
            }
            let (mut groups, mut coupled) = (Vec::new(), 0);
            for (block, allowance) in self.open_blocks(turn) {
                match block {
                    Block::Group(at) => groups.push((at, allowance)),
                    Block::Coupling(at) => coupled += self.couplings[at].len(),
                }
            }
            let share = groups.len() as f64 / (groups.len() + coupled).max(1) as f64;
            match turn >= UNLIMITED_TURN || (groups.len() <= FEW_GROUPS && coupled == 0) {
                true => self.solve_alone(&groups, Turn::ENDLESS, &stop.share(share))?,
                false => self.solve_alone(&groups, turn, stop)?,
            }
            self.share_out(turn, stop)?;
        }
        Ok(())
    }

    /// Solves each of `groups` as if it had all of its stock, to within its allowance.
    fn solve_alone(
        &mut self,
        groups: &[(usize, u128)],
        turn: Turn,
        stop: &Stop,
    ) -> Result<(), Failure> {
        if groups.is_empty() {
            return Ok(());
        }
        let instances: Vec<&Instance> =
            groups.iter().map(|&(at, _)| &self.model(at).instance).collect();
        let request = |number: usize| {
            let (at, allowance) = groups[number];
            let step = whole_units(self.model(at).cost(1), self.rack.unit).max(1);
            let aim = Aim::near(Tolerance::Absolute(allowance / u128::from(step)));
            let earlier = self.outcomes.get(at);
            Request {
                budgets: turn.budgets(instances[number], self.groups.len(), self.task),
                warm_start: earlier.map(|outcome| outcome.warm_start.clone()).unwrap_or_default(),
                observer: Observer::default(),
                ..self.task.request(instances[number], aim)
            }
        };
        let found = schedule::run(&instances, request, self.task.threads(), stop)?;
        for ((&(at, _), instance), mut outcome) in groups.iter().zip(instances).zip(found) {
            match self.outcomes.get_mut(at) {
                Some(earlier) => {
                    std::mem::swap(earlier, &mut outcome);
                    earlier.keep_best(instance, outcome);
                }
                None => self.outcomes.push(outcome),
            }
        }
        self.couplings.iter_mut().for_each(|coupling| coupling.learn(&self.outcomes));
        self.standing().tell(self.task);
        Ok(())
    }

    /// One turn for the groups that compete. They start from rations.
    fn share_out(&mut self, turn: Turn, stop: &Stop) -> Result<(), Failure> {
        let fresh: Vec<_> = self.couplings.iter_mut().filter(|own| own.needs_rations()).collect();
        if !fresh.is_empty() {
            let members = fresh.iter().flat_map(|own| own.groups()).map(|at| self.groups[at]);
            let rationing = Rationing::new(self.rack, members.collect(), self.task, stop)?;
            let mut outcomes = rationing.outcomes.into_iter();
            fresh.into_iter().for_each(|coupling| coupling.adopt(&mut outcomes));
        }
        for (block, allowance) in self.open_blocks(turn) {
            if let Block::Coupling(at) = block
                && !stop.reached()
            {
                self.couplings[at].improve(turn, allowance, stop)?;
            }
        }
        self.standing().tell(self.task);
        Ok(())
    }

    /// The blocks to work on, each with a part of the job's allowed gap in proportion to its own.
    fn open_blocks(&self, turn: Turn) -> Vec<(Block, u128)> {
        let standing = self.standing();
        if standing.is_near_enough(self.task) {
            return Vec::new();
        }
        // Groups that leave each other enough can go on as if they shared nothing.
        let mut open = self.blocks(|coupling| !coupling.is_binding());
        open.retain(|&(_, standing)| !standing.is_settled(0));
        let mut allowance =
            if turn == TURN_WITHOUT_GAP { 0 } else { standing.allowance(self.task) };
        let mut gaps: u128 = open.iter().filter_map(|(_, standing)| standing.gap()).sum();
        let shares = open.into_iter().filter_map(|(block, standing)| {
            let gap = standing.gap().unwrap_or(0);
            let share = allowance.saturating_mul(gap).checked_div(gaps).unwrap_or(0);
            (allowance, gaps) = (allowance - share, gaps - gap);
            (!standing.is_settled(share)).then_some((block, share))
        });
        shares.collect()
    }

    fn is_settled(&self) -> bool {
        self.open_blocks(Turn::LAST).is_empty()
    }

    /// Every group once: alone, or in its coupling unless that `is_apart`.
    fn blocks(&self, is_apart: impl Fn(&Coupling<'_>) -> bool) -> Vec<(Block, Standing)> {
        let mut is_alone = vec![true; self.groups.len()];
        let mut blocks = Vec::new();
        for (at, coupling) in self.couplings.iter().enumerate().filter(|(_, c)| !is_apart(c)) {
            coupling.groups().for_each(|group| is_alone[group] = false);
            blocks.push((Block::Coupling(at), coupling.standing()));
        }
        for at in (0..self.groups.len()).filter(|&at| is_alone[at]) {
            let standing = own_standing(self.model(at), &self.outcomes[at], self.rack.unit);
            blocks.push((Block::Group(at), standing));
        }
        blocks
    }

    pub fn standing(&self) -> Standing {
        let blocks = self.blocks(|_| false);
        let bound: Option<u128> = blocks.iter().map(|(_, standing)| standing.bound).sum();
        Standing {
            cost: blocks.iter().map(|(_, standing)| standing.cost).sum(),
            bound: bound.zip(self.least).map(|(apart, together)| apart.max(together)),
        }
    }

    /// Spends the time that is left on the partial plans.
    pub fn pack_more(&mut self, stop: &Stop) -> Result<(), Failure> {
        let mut short = self.blocks(|_| false);
        short.retain(|(_, standing)| standing.cost.is_none());
        for (done, &(block, _)) in short.iter().enumerate() {
            let stop = &stop.share(1.0 / (short.len() - done) as f64);
            match block {
                Block::Coupling(at) => self.couplings[at].pack_more(stop)?,
                Block::Group(at) => {
                    let (model, outcome) = (self.groups[at].0, &mut self.outcomes[at]);
                    shortage::pack_more(&model.instance, model.fit.kerf, outcome, self.task, stop)?;
                }
            }
        }
        Ok(())
    }

    fn model(&self, group: usize) -> &'a Model<'a> {
        self.groups[group].0
    }
}
