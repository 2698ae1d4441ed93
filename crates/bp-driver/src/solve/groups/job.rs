//! Which groups are worked on, for how long, and when the job as a whole is near enough its bound.

use std::time::Duration;

use super::contest::Contest;
use super::schedule;
use super::standing::{Standing, own_standing};
use crate::engine::{Deadline, Failure, Outcome, Tolerance};
use crate::layers::Task;
use crate::layers::shortage;
use crate::solve::model::{Model, whole_units};
use crate::{Effort, Method, Number, Progress, Stage, Stop};

/// The most time that quick plans take where a full search follows.
const QUICK_SHARE: f64 = 0.6;
/// The most time that the groups' own plans take where contests are still to be settled.
const OWN_SHARE: f64 = 0.5;
/// The time for complete plans while some are partial; the rest goes into packing more.
const COMPLETE_SHARE: f64 = 0.75;
/// The time for finding out which groups are hard and so need the gap, with a limit and without.
const PROBE_SHARE: f64 = 0.125;
const PROBE_TIME: Duration = Duration::from_secs(2);

/// The state of the solve.
pub(super) struct Job<'a> {
    pub models: &'a [Model<'a>],
    pub task: &'a Task<'a>,
    /// What all costs are multiples of.
    pub unit: Number,
    /// The bound of all pieces and stocks thrown together.
    pub least: u128,
    pub contests: Vec<Contest<'a>>,
    /// For each group, the outcome that it has with all of its stock to itself.
    pub outcomes: Vec<Outcome>,
}

/// What is solved on its own: a group or a contest, by its number.
#[derive(Clone, Copy)]
enum Block {
    Group(usize),
    Contest(usize),
}

impl Job<'_> {
    pub fn search(&mut self, stop: &Stop) -> Result<(), Failure> {
        let is_full = self.task.options.method == Method::Auto && self.task.effort == Effort::Full;
        let has_gap = self.task.tolerance != Tolerance::NONE;
        if !has_gap && self.contests.is_empty() {
            return self.start(self.task, stop);
        }
        let quick = Task { effort: Effort::Quick, ..self.task.clone() };
        let early = stop.share(if is_full { QUICK_SHARE } else { 1.0 });
        let own = early.share(if self.contests.is_empty() { 1.0 } else { OWN_SHARE });
        self.start(&quick, &own)?;
        let mut waiting: usize = self.contests.iter().map(Contest::len).sum();
        for at in 0..self.contests.len() {
            let share = early.share(self.contests[at].len() as f64 / waiting as f64);
            waiting -= self.contests[at].len();
            self.contests[at].improve(0, &quick, &share)?;
            self.tell();
        }
        if !is_full {
            return Ok(());
        }
        let is_short = self.standing().bound.is_none();
        let stop = &stop.share(if is_short { COMPLETE_SHARE } else { 1.0 });
        if has_gap {
            for uses_gap in [true, false] {
                let time = stop.remaining().map_or(PROBE_TIME, |left| left.mul_f64(PROBE_SHARE));
                self.improve(uses_gap, &stop.within(Some(time)))?;
            }
        }
        // The second turn hands the time that some blocks did not use to the others.
        self.improve(true, stop)?;
        self.improve(true, stop)
    }

    /// Gives every group its first outcome.
    fn start(&mut self, task: &Task<'_>, stop: &Stop) -> Result<(), Failure> {
        let tasks: Vec<_> =
            self.models.iter().map(|model| (&model.instance, Tolerance::NONE)).collect();
        self.outcomes = schedule::run(&tasks, task, stop)?;
        self.contests.iter_mut().for_each(|contest| contest.learn(&self.outcomes));
        self.tell();
        Ok(())
    }

    /// Gives each block that is not settled its share of the time, unless the job is near enough.
    fn improve(&mut self, uses_gap: bool, stop: &Stop) -> Result<(), Failure> {
        let (mut groups, mut contests) = (Vec::new(), Vec::new());
        for (block, allowance) in self.open_blocks(uses_gap) {
            match block {
                Block::Group(at) => groups.push((at, allowance)),
                Block::Contest(at) => contests.push((at, allowance)),
            }
        }
        let mut waiting: usize = contests.iter().map(|&(at, _)| self.contests[at].len()).sum();
        if !groups.is_empty() && !stop.reached() {
            let tasks = groups.iter().map(|&(at, allowance)| {
                let model = &self.models[at];
                (
                    &model.instance,
                    Tolerance::Absolute(
                        allowance / u128::from(whole_units(model.cost(1), self.unit).max(1)),
                    ),
                )
            });
            let share = stop.share(groups.len() as f64 / (groups.len() + waiting) as f64);
            let found = schedule::run(&tasks.collect::<Vec<_>>(), self.task, &share)?;
            for (&(at, _), outcome) in groups.iter().zip(found) {
                let earlier = std::mem::replace(&mut self.outcomes[at], outcome);
                self.outcomes[at].keep_best(&self.models[at].instance, earlier);
            }
            self.contests.iter_mut().for_each(|contest| contest.learn(&self.outcomes));
            self.tell();
        }
        for (at, allowance) in contests {
            let share = stop.share(self.contests[at].len() as f64 / waiting as f64);
            waiting -= self.contests[at].len();
            if !self.is_near_enough() {
                self.contests[at].improve(allowance, self.task, &share)?;
                self.tell();
            }
        }
        Ok(())
    }

    /// The blocks to work on, each with a part of the job's allowed gap in proportion to its own.
    fn open_blocks(&self, uses_gap: bool) -> Vec<(Block, u128)> {
        if self.is_near_enough() {
            return Vec::new();
        }
        // Groups that leave each other enough can go on as if they shared nothing.
        let is_apart = |contest: &Contest<'_>| !contest.is_binding();
        let mut open = self.blocks(is_apart);
        open.retain(|&(_, standing)| !standing.is_settled(0));
        let mut allowance = if uses_gap { self.allowance() } else { 0 };
        let mut gaps: u128 = open.iter().filter_map(|(_, standing)| standing.gap()).sum();
        let shares = open.into_iter().filter_map(|(block, standing)| {
            let gap = standing.gap().unwrap_or(0);
            let share = allowance.saturating_mul(gap).checked_div(gaps).unwrap_or(0);
            (allowance, gaps) = (allowance - share, gaps - gap);
            (!standing.is_settled(share)).then_some((block, share))
        });
        shares.collect()
    }

    /// Every group once: alone, or in its contest unless that `is_apart`.
    fn blocks(&self, is_apart: impl Fn(&Contest<'_>) -> bool) -> Vec<(Block, Standing)> {
        let mut is_alone = vec![true; self.models.len()];
        let mut blocks = Vec::new();
        for (at, contest) in self.contests.iter().enumerate().filter(|(_, c)| !is_apart(c)) {
            contest.groups().for_each(|group| is_alone[group] = false);
            blocks.push((Block::Contest(at), contest.standing()));
        }
        for at in (0..self.models.len()).filter(|&at| is_alone[at]) {
            let standing = own_standing(&self.models[at], &self.outcomes[at], self.unit);
            blocks.push((Block::Group(at), standing));
        }
        blocks
    }

    pub fn standing(&self) -> Standing {
        let blocks = self.blocks(|_| false);
        let bound: Option<u128> = blocks.iter().map(|(_, standing)| standing.bound).sum();
        Standing {
            cost: blocks.iter().map(|(_, standing)| standing.cost).sum(),
            bound: bound.map(|bound| bound.max(self.least)),
        }
    }

    /// How far above its bound the job's cost may be.
    fn allowance(&self) -> u128 {
        let bound = self.standing().bound.unwrap_or(0);
        self.task.tolerance.above(bound) - bound
    }

    fn is_near_enough(&self) -> bool {
        self.standing().gap().is_some_and(|gap| gap <= self.allowance())
    }

    /// Spends the time that is left on the partial plans.
    pub fn pack_more(&mut self, stop: &Stop) -> Result<(), Failure> {
        let mut short = self.blocks(|_| false);
        short.retain(|(_, standing)| standing.cost.is_none());
        for (done, &(block, _)) in short.iter().enumerate() {
            let stop = &stop.share(1.0 / (short.len() - done) as f64);
            match block {
                Block::Contest(at) => self.contests[at].pack_more(self.task, stop)?,
                Block::Group(at) => {
                    let (model, outcome) = (&self.models[at], &mut self.outcomes[at]);
                    shortage::pack_more(&model.instance, model.fit.kerf, outcome, self.task, stop)?;
                }
            }
        }
        Ok(())
    }

    fn tell(&self) {
        if self.task.observer.is_listening() {
            let Standing { cost, bound } = self.standing();
            let figure = |units: u128| units as f64;
            let (best, bound) = (cost.map(figure), bound.map_or(f64::INFINITY, figure));
            self.task.observer.tell(Progress { stage: Stage::Search, best, bound });
        }
    }
}
