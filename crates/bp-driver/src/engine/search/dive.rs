//! Diving: fix the patterns that the LP likes best, solve what is left, and repeat.
//!
//! Patterns are fixed in batches. A batch that raises the bound is
//! halved, and a single pattern that fails gives way to the next. After a few such failures the
//! dive backs up, further each time.

use gg_lp::tree::Node;
use gg_lp::{Pattern, Status};
use rand::RngExt;

use super::state::Technique;
use super::state::{SearchState, WHOLE};
use crate::Stage;
use crate::engine::{Failure, Packing};

/// The share of the fractional patterns in a batch: at first, and at most.
const FIRST_PACE: f64 = 0.1;
const FASTEST_PACE: f64 = 0.25;
/// By how much chance may lower a pattern's value, once the LP's own order has failed.
const NOISE: f64 = 0.3;
/// How many single patterns are tried at one level.
const TRIES: u32 = 2;
/// How often a dive from the root backs up before the next one begins.
const RETREATS: u32 = 6;

/// Dives from the root, again and again.
pub(super) struct Dives {
    root: Node,
    dive: Option<Dive>,
    is_first: bool,
}

pub(super) struct Dive {
    /// The node to start from, until it is solved.
    start: Option<Node>,
    path: Vec<Level>,
    /// How many fractional patterns to fix at a time, as a share of all.
    pace: f64,
    /// How much chance has to say in the choice of patterns.
    noise: f64,
    retreats: u32,
    most_retreats: u32,
    stage: Stage,
}

/// A solved node, and the bins still to try on it, best first.
struct Level {
    node: Node,
    choices: Vec<(Pattern, u64)>,
    /// How many of the choices the next try fixes.
    batch: usize,
    /// How many of the choices are whole parts.
    wholes: usize,
    /// How many single patterns have been tried.
    tries: u32,
}

impl Dives {
    pub fn new(root: Node) -> Self {
        Self { root, dive: None, is_first: true }
    }
}

impl Technique for Dives {
    fn step(&mut self, state: &mut SearchState) -> Result<bool, Failure> {
        let dive = self.dive.get_or_insert_with(|| {
            let noise = if std::mem::take(&mut self.is_first) { 0.0 } else { NOISE };
            Dive::new(self.root.clone(), noise, RETREATS, Stage::Diving)
        });
        if !dive.step(state)? {
            self.dive = None;
        }
        Ok(true)
    }
}

impl Dive {
    pub fn new(start: Node, noise: f64, most_retreats: u32, stage: Stage) -> Self {
        Self {
            start: Some(start),
            path: Vec::new(),
            pace: FIRST_PACE,
            noise,
            retreats: 0,
            most_retreats,
            stage,
        }
    }

    /// Solves one node. Returns false when the dive is over.
    pub fn step(&mut self, state: &mut SearchState) -> Result<bool, Failure> {
        if let Some(mut node) = self.start.take() {
            restrict(&mut node, state);
            let enough = aim(&node, state).midpoint(node.raw_bound());
            return Ok(state.solve(&mut node, Some(enough))? != Status::Infeasible
                && self.descend(node, state));
        }
        let Some(level) = self.path.last_mut() else { return Ok(false) };
        if level.node.bound() > state.cutoff(&level.node)
            || level.choices.is_empty()
            || level.tries >= TRIES
        {
            return Ok(self.retreat(state));
        }
        let (node, batch) = (&level.node, Packing { bins: level.choices[..level.batch].to_vec() });
        let demands: Vec<u64> = node.pieces().map(|piece| piece.1).collect();
        let mut child = node.fix(&batch.fill_slots(&demands).bins);
        restrict(&mut child, state);

        let fractions = level.batch.saturating_sub(level.wholes);
        // The LP is left as soon as the batch has cost no more than its share of the slack.
        let share = (2.0 * fractions as f64 / (level.choices.len() - level.wholes).max(1) as f64)
            .clamp(0.05, 0.6);
        let enough = node.value() + share * (aim(node, state) - node.value()).max(0.0);
        let status = state.solve(&mut child, Some(enough))?;
        let is_dear = fractions > 1
            && (child.bound() > node.bound()
                && child.value() > enough + WHOLE * child.cost_step() as f64);
        let is_stuck = child.fixed().len() == node.fixed().len();
        level.narrow();
        if status == Status::Infeasible || is_dear || is_stuck {
            self.pace *= 0.6;
            return Ok(true);
        }
        self.pace = (self.pace * 1.2).min(FASTEST_PACE);
        Ok(self.descend(child, state) || self.retreat(state))
    }

    /// Makes the solved `node` the deepest level, unless it has nothing left to fix.
    fn descend(&mut self, node: Node, state: &mut SearchState) -> bool {
        state.round(&node, self.stage);
        let (mut choices, mut fractions) = (Vec::new(), Vec::new());
        for (pattern, value) in node.solution().filter(|entry| !entry.0.items().is_empty()) {
            let mut whole = (value + WHOLE) as u64;
            // Whole parts can be wrong too, so a dive with noise leaves some of them open at first.
            if whole > 0 && self.path.is_empty() && state.rng.random_bool(self.noise) {
                whole -= 1;
            }
            if whole > 0 {
                choices.push((pattern.clone(), whole));
            }
            if value - whole as f64 > WHOLE {
                let score = (value - whole as f64).min(1.0)
                    * (1.0 - self.noise * state.rng.random::<f64>());
                fractions.push((score, pattern));
            }
        }
        fractions.sort_by(|a, b| b.0.total_cmp(&a.0));
        let wanted = (self.pace * fractions.len() as f64) as usize;
        let likely = fractions
            .iter()
            .take(wanted)
            .take_while(|entry| entry.0 > 0.5 * (1.0 - self.noise))
            .count();
        let wholes = choices.len();
        choices.extend(fractions.into_iter().map(|entry| (entry.1.clone(), 1)));
        let batch = choices.len().min(wholes + likely.max(1));
        let goes_on = batch > 0;
        if goes_on {
            self.path.push(Level { node, choices, batch, wholes, tries: 0 });
        }
        goes_on
    }

    /// Backs up by a random number of levels. Returns false if the dive is over instead.
    fn retreat(&mut self, state: &mut SearchState) -> bool {
        self.retreats += 1;
        let furthest =
            (self.path.len() * self.retreats as usize).div_ceil(self.most_retreats as usize + 1);
        let levels = state.rng.random_range(furthest / 2..=furthest).max(1);
        self.path.truncate(self.path.len().saturating_sub(levels));
        self.noise = NOISE;
        self.retreats <= self.most_retreats && !self.path.is_empty()
    }
}

impl Level {
    /// Prepares the next try: half the fractions, or else all but the choice that was tried last.
    fn narrow(&mut self) {
        let fractions = self.batch.saturating_sub(self.wholes);
        if fractions > 1 {
            self.batch = self.wholes + fractions / 2;
            return;
        }
        self.tries += 1;
        self.choices.remove(self.batch - 1);
        self.wholes = self.wholes.min(self.batch - 1);
        self.batch = self.batch.min(self.choices.len());
    }
}

/// The cost that a dive hopes for: the node's bound where costs are coarse, as with one stock.
fn aim(node: &Node, state: &SearchState) -> f64 {
    let (bound, cutoff) =
        (node.bound().max(state.bound), state.cutoff(node).min(node.bound().saturating_mul(2)));
    (bound + cutoff.saturating_sub(bound) / 4) as f64
}

/// Restricts `node` to better plans. Exchanges would hide waste, so they end where waste is scarce.
fn restrict(node: &mut Node, state: &SearchState) {
    node.set_cutoff(state.cutoff(node), true);
    if (node.max_waste() as f64) < 0.02 * state.instance.capacity() as f64 {
        node.forbid_exchanges();
    }
}
