//! Branch-cut-and-price, depth first.
//!
//! Each tree answers one question: is there a plan that costs at most its target? The target lies
//! halfway between the bound and the best plan, which with one stock is nearly always the bound
//! itself. A node is closed only by a bound in integers. If a node can be neither closed nor split,
//! the tree goes on looking for plans but proves nothing.

use gg_lp::tree::{Node, Request};

use super::branching::{Affinities, Decision, History, Sizes, Taste};
use super::cuts;
use super::desk::Desk;
use super::lane::Technique;
use crate::Stage;
use crate::engine::Failure;

/// The rounds of cuts at the root. Other nodes get one.
const ROOT_CUT_ROUNDS: u32 = 20;
/// The nodes before a tree first starts again.
const FIRST_RESTART: u64 = 200;
/// A tree starts again at this many pieces on its path, as each holds a few columns in memory.
const MOST_PIECES_ON_PATH: usize = 400_000;

/// Runs one tree after another.
pub(super) struct Prover {
    root: Node,
    is_prepared: bool,
    tree: Option<Tree>,
    history: History,
    nodes: u64,
}

struct Tree {
    target: u128,
    /// The node in hand, and how many rounds of cuts it has had.
    current: Option<(Node, u32)>,
    path: Vec<Branch>,
    is_proof: bool,
    /// The number of nodes at which the tree next starts again, and the nodes allowed after that.
    restart_at: u64,
    patience: u64,
}

struct Branch {
    /// The node, and the side that is still to be tried on it.
    pending: Option<(Node, Decision)>,
    sizes: Option<Sizes>,
    /// The number of nodes when this branch was made.
    opened_at: u64,
}

impl Prover {
    pub fn new(root: Node, taste: Taste) -> Self {
        Self { root, is_prepared: false, tree: None, history: History::new(taste), nodes: 0 }
    }

    /// Solves the root without exchanges. Its prices are the last that anyone can check.
    fn prepare(&mut self, desk: &mut Desk) -> Result<(), Failure> {
        self.root.forbid_exchanges();
        let mut request = Request::default();
        request.slack = f64::INFINITY;
        desk.solver.solve(&mut self.root, &request, desk.stop)?;
        if let Some(certificate) = self.root.certificate() {
            desk.offer_certificate(certificate);
        }
        self.is_prepared = true;
        Ok(())
    }

    fn target(&self, desk: &Desk) -> u128 {
        let (cutoff, step) = (desk.cutoff(&self.root), u128::from(self.root.cost_step()));
        if desk.best_cost == u128::MAX {
            cutoff
        } else {
            desk.bound + cutoff.saturating_sub(desk.bound) / step / 2 * step
        }
    }

    /// Solves the node in hand, and then closes it, cuts it or splits it.
    fn visit(
        &mut self,
        tree: &mut Tree,
        (mut node, rounds): (Node, u32),
        desk: &mut Desk,
    ) -> Result<(), Failure> {
        self.nodes += u64::from(rounds == 0);
        node.set_cutoff(tree.target, true);
        // A solution within the target already shows that the node cannot be closed.
        let enough = (desk.best_cost < u128::MAX).then_some(tree.target as f64);
        desk.solve(&mut node, enough)?;
        if node.is_pruned() {
            return Ok(());
        }
        desk.round(&node, Stage::Search);
        if desk.best_cost <= tree.target {
            // The question is answered; keeping the node open keeps the tree from claiming a proof.
            tree.current = Some((node, rounds));
            return Ok(());
        }
        let affinities = Affinities::of(&node);
        desk.count_work(100 * affinities.pairs().len() as u64);
        let most_rounds = if tree.path.is_empty() { ROOT_CUT_ROUNDS } else { 1 };
        if rounds < most_rounds && node.cuts() < 20 + node.pieces().len() * 7 / 10 {
            let (cuts, work) = cuts::separate(&node, &affinities);
            desk.count_work(work);
            if !cuts.is_empty() && node.add_cuts(&cuts) > 0 {
                tree.current = Some((node, rounds + 1));
                return Ok(());
            }
        }
        let is_too_deep = tree.path.len() * node.pieces().len() > MOST_PIECES_ON_PATH;
        match self.history.choose(&node, &affinities, desk) {
            Some(([first, second], sizes)) => {
                tree.current = Some((first.apply(&node), 0));
                tree.path.push(Branch {
                    pending: Some((node, second)),
                    sizes,
                    opened_at: self.nodes,
                });
            }
            None => tree.is_proof = false,
        }
        if is_too_deep && tree.current.is_some() {
            tree.restart(self.nodes);
        }
        Ok(())
    }

    /// Moves on to the next side that is still to be tried. Returns false if there is none.
    fn backtrack(&mut self, tree: &mut Tree) -> bool {
        while let Some(branch) = tree.path.last_mut() {
            let below = self.nodes - branch.opened_at;
            if let Some((node, decision)) = branch.pending.take() {
                if let Some(sizes) = branch.sizes {
                    if below == 1 {
                        self.history.reward(sizes, 0.5)
                    } else {
                        self.history.punish(sizes)
                    }
                }
                tree.current = Some((decision.apply(&node), 0));
                return true;
            }
            if let Some(sizes) = branch.sizes {
                self.history.reward(sizes, 4.0 / below as f64);
            }
            tree.path.pop();
        }
        false
    }
}

impl Tree {
    /// Goes back to the first branch with an open side, to split it again with what the history has
    /// learnt. Each run may be longer than the last, so one of them finishes.
    fn restart(&mut self, nodes: u64) {
        if let Some((node, _)) = self.path.drain(..).find_map(|branch| branch.pending) {
            self.current = Some((node, 0));
        }
        self.patience = self.patience.saturating_mul(2);
        self.restart_at = nodes.saturating_add(self.patience);
    }
}

impl Technique for Prover {
    fn step(&mut self, desk: &mut Desk) -> Result<bool, Failure> {
        if !self.is_prepared {
            self.prepare(desk)?;
            return Ok(true);
        }
        let target = self.target(desk);
        let mut tree = match self.tree.take() {
            Some(tree) if tree.target < desk.best_cost && tree.target >= desk.bound => tree,
            _ => Tree {
                target,
                current: Some((self.root.clone(), 0)),
                path: Vec::new(),
                is_proof: true,
                restart_at: self.nodes + FIRST_RESTART,
                patience: FIRST_RESTART,
            },
        };
        if let Some(current) = tree.current.take() {
            self.visit(&mut tree, current, desk)?;
        }
        let is_closed = tree.current.is_none();
        if !is_closed || self.backtrack(&mut tree) {
            if is_closed && self.nodes >= tree.restart_at {
                tree.restart(self.nodes);
            }
            self.tree = Some(tree);
        } else if tree.is_proof {
            desk.bound = tree.target.saturating_add(self.root.cost_step().into());
        } else {
            return Ok(false);
        }
        Ok(true)
    }
}
