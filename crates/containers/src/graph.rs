//! Packing graphs and their deficiency (Section 2).
//!
//! Left nodes are things to pack and right nodes are slots. A thing fits each slot that is at least
//! as large. The *deficiency* is the least total size that an assignment leaves unpacked.
//!
//! Multiplicities are floats, sizes are not. While all multiplicities are whole and the left ones
//! add up to at most 2^52, every amount computed here is exact.

use crate::Error;

/// Things to pack or slots, all of one size.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Node {
    /// The size of one.
    pub size: u64,
    /// How many there are.
    pub multiplicity: f64,
}

/// A part of an assignment: `amount` of a left node goes to a right node.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Edge {
    /// The position of the left node.
    pub left: usize,
    /// The position of the right node.
    pub right: usize,
    /// How much is assigned.
    pub amount: f64,
}

/// A left-integral packing graph.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PackingGraph {
    pub(crate) left: Vec<Node>,
    pub(crate) right: Vec<Node>,
}

/// The two graphs of Lemma 11. They have the nodes of the original, and share its multiplicities.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Decomposition {
    /// The red slots and whole things that fit them: its deficiency is zero.
    pub red: PackingGraph,
    /// The rest. Its deficiency exceeds the original's by at most the size of a red slot.
    pub blue: PackingGraph,
}

/// A sum of fractions this close below a whole number counts as whole.
const WHOLE: f64 = 1e-9;

impl PackingGraph {
    /// A graph from `(size, multiplicity)` pairs.
    ///
    /// # Errors
    /// A multiplicity is negative or not finite.
    pub fn new(
        left: impl IntoIterator<Item = (u64, u64)>,
        right: impl IntoIterator<Item = (u64, f64)>,
    ) -> Result<Self, Error> {
        let graph = Self::of(left, right);
        Error::check_values(graph.right.iter().map(|node| node.multiplicity))?;
        Ok(graph)
    }

    /// The things to pack.
    pub fn left(&self) -> &[Node] {
        &self.left
    }

    /// The slots.
    pub fn right(&self) -> &[Node] {
        &self.right
    }

    /// An optimal assignment (Observation 1): each slot takes the largest thing left that fits.
    ///
    /// Any order of the slots is optimal. Smallest first makes exact matches where there are any,
    /// so the unused room gathers in a few slots. The edges of a right node are consecutive.
    pub fn assignment(&self) -> Vec<Edge> {
        let mut edges = Vec::with_capacity(self.right.len());
        self.assign(|edge| edges.push(edge));
        edges
    }

    /// The total size that an optimal assignment leaves unpacked.
    pub fn deficiency(&self) -> f64 {
        let unpacked = self.assign(|_| ());
        self.left.iter().zip(unpacked).fold(0.0, |sum, (node, rest)| sum + node.size as f64 * rest)
    }

    /// Lemma 11: splits the graph, given the red multiplicity of each right node.
    ///
    /// The red slots choose first. Then, from the largest left node down, the fractional part of
    /// each red multiplicity is passed on to the next smaller node.
    ///
    /// # Errors
    /// `red` does not give each right node a number between zero and its multiplicity.
    pub fn decompose(&self, red: &[f64]) -> Result<Decomposition, Error> {
        Error::check_length(self.right.len(), red.len())?;
        Error::check_values(red.iter().copied())?;
        Error::check_values(self.right.iter().zip(red).map(|(node, red)| node.multiplicity - red))?;
        Ok(self.colour(red))
    }

    pub(crate) fn of(
        left: impl IntoIterator<Item = (u64, u64)>,
        right: impl IntoIterator<Item = (u64, f64)>,
    ) -> Self {
        let node = |(size, multiplicity)| Node { size, multiplicity };
        Self {
            left: left.into_iter().map(|(size, count)| node((size, count as f64))).collect(),
            right: right.into_iter().map(node).collect(),
        }
    }

    /// How much of each left node an optimal assignment packs.
    pub(crate) fn packed(&self) -> Vec<f64> {
        let mut packed = vec![0.0; self.left.len()];
        self.assign(|edge| packed[edge.left] += edge.amount);
        packed
    }

    /// [`PackingGraph::decompose`], for multiplicities that are known to be valid.
    pub(crate) fn colour(&self, red_slots: &[f64]) -> Decomposition {
        let (mut red, mut blue) = (self.clone(), self.clone());
        for ((red, blue), &share) in red.right.iter_mut().zip(&mut blue.right).zip(red_slots) {
            red.multiplicity = share;
            blue.multiplicity -= share;
        }
        let packed = red.packed();
        let mut carried = 0.0;
        for (_, node) in ascending(&self.left).into_iter().rev() {
            let share = packed[node] + carried;
            let whole = (share + WHOLE).floor().clamp(0.0, self.left[node].multiplicity);
            carried = share - whole;
            red.left[node].multiplicity = whole;
            blue.left[node].multiplicity -= whole;
        }
        Decomposition { red, blue }
    }

    /// Reports each edge of the greedy assignment, and returns what is left of each left node.
    fn assign(&self, mut report: impl FnMut(Edge)) -> Vec<f64> {
        let mut unpacked: Vec<f64> = self.left.iter().map(|node| node.multiplicity).collect();
        let mut waiting = ascending(&self.left).into_iter().peekable();
        let mut fitting = Vec::new();
        for (slot_size, right) in ascending(&self.right) {
            while let Some((_, left)) = waiting.next_if(|&(size, _)| size <= slot_size) {
                fitting.push(left);
            }
            let mut room = self.right[right].multiplicity;
            while let Some(&left) = fitting.last().filter(|_| room > 0.0) {
                let amount = room.min(unpacked[left]);
                report(Edge { left, right, amount });
                room -= amount;
                unpacked[left] -= amount;
                if unpacked[left] <= 0.0 {
                    fitting.pop();
                }
            }
        }
        unpacked
    }
}

/// The sizes and positions of the nodes with a positive multiplicity, smallest first.
fn ascending(nodes: &[Node]) -> Vec<(u64, usize)> {
    let present = nodes.iter().zip(0..).filter(|(node, _)| node.multiplicity > 0.0);
    let mut order: Vec<_> = present.map(|(node, position)| (node.size, position)).collect();
    order.sort_unstable();
    order
}
