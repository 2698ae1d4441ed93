//! A triple `(b, y, x)` of items, containers and patterns, with its two packing graphs.

use crate::catalogue::tally;
use crate::{Catalogue, Container, PackingGraph};

/// A multiset of containers that fits into a bin, and how many such bins are used.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pattern {
    /// The caller's name for the kind of bin. It is only passed on.
    pub kind: usize,
    /// `(container, count)` pairs. Each is a slot for any container that is no larger.
    pub slots: Vec<(Container, u64)>,
    /// The number of bins, `x_p`.
    pub value: f64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Part {
    /// `b`, by item.
    pub items: Vec<u64>,
    /// `y`, by container. Containers beyond its end have multiplicity zero.
    pub containers: Vec<u64>,
    /// The support of `x`. Equal patterns stay apart.
    pub patterns: Vec<Pattern>,
}

impl Pattern {
    /// `value` bins with these slots, given in any order and maybe repeated.
    pub fn new(kind: usize, slots: impl IntoIterator<Item = (Container, u64)>, value: f64) -> Self {
        let mut slots = slots.into_iter().collect();
        tally(&mut slots);
        Self { kind, slots, value }
    }

    /// Whether the number of bins is not whole.
    pub fn is_fractional(&self) -> bool {
        self.value != self.value.floor()
    }
}

impl Part {
    /// `G₁(b, y)`. The slots of one item are a single right node.
    pub fn item_graph(&self, catalogue: &Catalogue) -> PackingGraph {
        let mut slots = vec![0.0; catalogue.item_count()];
        for (container, &copies) in self.containers.iter().enumerate().filter(|(_, n)| **n > 0) {
            for &(item, count) in catalogue.items(Container(container)) {
                slots[item] += (count * copies) as f64;
            }
        }
        PackingGraph::of(sized(catalogue, &self.items), sized(catalogue, &slots))
    }

    /// `G₂(x, y)`.
    pub fn container_graph(&self, catalogue: &Catalogue) -> PackingGraph {
        slot_graph(catalogue, &self.containers, &self.patterns)
    }

    /// `def(x, y)`, in bins.
    pub fn deficiency(&self, catalogue: &Catalogue) -> f64 {
        let graphs = [self.item_graph(catalogue), self.container_graph(catalogue)];
        graphs.iter().map(PackingGraph::deficiency).sum::<f64>()
            / catalogue.capacity().max(1) as f64
    }

    /// Adds `other` to this part.
    pub fn absorb(&mut self, other: Self) {
        for (own, more) in
            [(&mut self.items, other.items), (&mut self.containers, other.containers)]
        {
            own.resize(own.len().max(more.len()), 0);
            own.iter_mut().zip(more).for_each(|(own, more)| *own += more);
        }
        self.patterns.extend(other.patterns);
    }

    /// The patterns with their values rounded down, without those that reach zero.
    pub fn whole_patterns(&self) -> Vec<Pattern> {
        let whole = self.patterns.iter().filter(|pattern| pattern.value >= 1.0);
        whole.map(|pattern| Pattern { value: pattern.value.floor(), ..pattern.clone() }).collect()
    }
}

/// The graph with a left node for each container, and a right node for each entry of a pattern.
pub(crate) fn slot_graph(
    catalogue: &Catalogue,
    counts: &[u64],
    patterns: &[Pattern],
) -> PackingGraph {
    let slots = patterns.iter().flat_map(|pattern| {
        let node = |&(slot, count): &(_, u64)| (catalogue.size(slot), count as f64 * pattern.value);
        pattern.slots.iter().map(node)
    });
    PackingGraph::of(sized(catalogue, counts), slots)
}

/// Pairs each entry with the size of the container at its position.
fn sized<T: Copy>(catalogue: &Catalogue, entries: &[T]) -> impl Iterator<Item = (u64, T)> {
    entries
        .iter()
        .enumerate()
        .map(|(position, &entry)| (catalogue.size(Container(position)), entry))
}
