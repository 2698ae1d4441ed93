//! Deficiency from its definition, as a flow of greatest profit. It shares nothing with the greedy.

use containers::{PackingGraph, TwoStage};

/// `def(x, y)` in bins.
pub fn of_stage(stage: &TwoStage) -> f64 {
    let both = deficiency(&stage.item_graph()) + deficiency(&stage.container_graph());
    both / stage.catalogue().capacity() as f64
}

/// Each unit of a left node that reaches a slot earns the node's size.
pub fn deficiency(graph: &PackingGraph) -> f64 {
    let left: Vec<_> = graph.left().iter().filter(|node| node.multiplicity > 0.0).collect();
    let (source, sink, first_right) = (0, 1, 2 + left.len());
    let mut network = Network { nodes: first_right + graph.right().len(), arcs: Vec::new() };
    for (u, thing) in left.iter().enumerate() {
        network.add(source, 2 + u, thing.multiplicity, thing.size as i64);
        for (v, _) in graph.right().iter().enumerate().filter(|(_, slot)| thing.size <= slot.size) {
            network.add(2 + u, first_right + v, f64::INFINITY, 0);
        }
    }
    for (v, slot) in graph.right().iter().enumerate() {
        network.add(first_right + v, sink, slot.multiplicity, 0);
    }
    while network.augment(source, sink) {}
    let unused = network.arcs.iter().filter(|arc| arc.from == source);
    unused.map(|arc| arc.room * arc.profit as f64).sum()
}

struct Arc {
    from: usize,
    to: usize,
    room: f64,
    profit: i64,
}

/// Arcs `2i` and `2i + 1` are each other's reverse.
struct Network {
    nodes: usize,
    arcs: Vec<Arc>,
}

impl Network {
    fn add(&mut self, from: usize, to: usize, room: f64, profit: i64) {
        self.arcs.push(Arc { from, to, room, profit });
        self.arcs.push(Arc { from: to, to: from, room: 0.0, profit: -profit });
    }

    /// Sends flow along the most profitable path, found by Bellman-Ford, if there is one.
    fn augment(&mut self, source: usize, sink: usize) -> bool {
        let mut best: Vec<Option<(i64, usize)>> = vec![None; self.nodes];
        best[source] = Some((0, usize::MAX));
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (position, arc) in self.arcs.iter().enumerate().filter(|(_, arc)| arc.room > 1e-12)
            {
                let Some((profit, _)) = best[arc.from] else { continue };
                if best[arc.to].is_none_or(|(known, _)| profit + arc.profit > known) {
                    best[arc.to] = Some((profit + arc.profit, position));
                    changed = true;
                }
            }
        }
        let (mut path, mut node) = (Vec::new(), sink);
        while let Some((_, arc)) = best[node].filter(|_| node != source) {
            path.push(arc);
            node = self.arcs[arc].from;
        }
        let amount = path.iter().map(|&arc| self.arcs[arc].room).fold(f64::INFINITY, f64::min);
        for &arc in &path {
            self.arcs[arc].room -= amount;
            self.arcs[arc ^ 1].room += amount;
        }
        !path.is_empty()
    }
}
