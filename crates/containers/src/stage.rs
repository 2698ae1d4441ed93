//! The two-stage packing: items go into containers, and containers into the slots of patterns.

use crate::catalogue::tally;
use crate::part::{Part, slot_graph};
use crate::{Catalogue, Container, Error, PackingGraph, Pattern};

/// Items `b`, whole containers `y` and fractional patterns `x`.
///
/// It has two parts. [`TwoStage::split`] moves whole bins to the *bought* part, which has no
/// deficiency and never changes again. Unless a method says otherwise, it concerns the *open* part.
#[derive(Clone, Debug)]
pub struct TwoStage {
    pub(crate) catalogue: Catalogue,
    pub(crate) open: Part,
    pub(crate) bought: Part,
}

impl TwoStage {
    /// The most pieces, in the demands and in the containers. Up to here floats count exactly.
    pub const MAX_PIECES: u64 = 1 << 52;

    /// Lemma 5: the start for `(size, demand)` pairs, with each piece in a container of its own.
    ///
    /// The slots of `patterns` are named by [`Container::single`].
    ///
    /// # Errors
    /// As for [`Catalogue::new`] and [`TwoStage::new`].
    pub fn start(
        capacity: u64,
        items: &[(u64, u64)],
        patterns: Vec<Pattern>,
    ) -> Result<Self, Error> {
        let catalogue = Catalogue::new(capacity, items.iter().map(|&(size, _)| size))?;
        let demands: Vec<u64> = items.iter().map(|&(_, demand)| demand).collect();
        let singles: Vec<_> = (0..).map(Container::single).zip(demands.iter().copied()).collect();
        Self::new(catalogue, demands, &singles, patterns)
    }

    /// Any two-stage packing, from each item's demand, `(container, count)` pairs and patterns.
    ///
    /// # Errors
    /// `demands` does not have one entry for each item, a container is unknown, a pattern is
    /// overfull or has an invalid value, or there are more than [`TwoStage::MAX_PIECES`] pieces.
    pub fn new(
        catalogue: Catalogue,
        demands: Vec<u64>,
        containers: &[(Container, u64)],
        mut patterns: Vec<Pattern>,
    ) -> Result<Self, Error> {
        Error::check_length(catalogue.item_count(), demands.len())?;
        Error::check_values(patterns.iter().map(|pattern| pattern.value))?;
        for pattern in &mut patterns {
            catalogue.load(&pattern.slots)?;
            tally(&mut pattern.slots);
        }
        patterns.retain(|pattern| pattern.value > 0.0);

        let mut counts = vec![0_u64; catalogue.len()];
        let mut held = 0_u64;
        for &(container, copies) in containers {
            let contents = catalogue.get(container).ok_or(Error::UnknownContainer)?;
            let pieces: u64 = contents.items.iter().map(|&(_, count)| count).sum();
            held = held.saturating_add(pieces.saturating_mul(copies));
            counts[container.0] = counts[container.0].saturating_add(copies);
        }
        let demanded = demands.iter().fold(0_u64, |sum, &demand| sum.saturating_add(demand));
        if held.max(demanded) > Self::MAX_PIECES {
            return Err(Error::TooManyPieces);
        }
        let open = Part { items: demands, containers: counts, patterns };
        Ok(Self { catalogue, open, bought: Part::default() })
    }

    /// Lemma 7: buys `⌊x⌋`, with the containers and items that it can take.
    ///
    /// The deficiency does not change, and the open patterns are left with values in `(0, 1)`.
    pub fn split(&mut self) {
        let patterns = self.open.whole_patterns();
        for pattern in &mut self.open.patterns {
            pattern.value -= pattern.value.floor();
        }
        self.open.patterns.retain(|pattern| pattern.value > 0.0);

        // By Observation 1 the whole slots may choose first, and they choose whole amounts.
        let graph = slot_graph(&self.catalogue, &self.open.containers, &patterns);
        let containers = take_packed(&graph, &mut self.open.containers);
        let mut whole = Part { items: self.open.items.clone(), containers, patterns };
        whole.items = take_packed(&whole.item_graph(&self.catalogue), &mut self.open.items);
        self.bought.absorb(whole);
    }

    /// Gives each pattern a new value.
    ///
    /// # Errors
    /// There is not one finite, non-negative value for each pattern.
    pub fn set_values(&mut self, values: &[f64]) -> Result<(), Error> {
        Error::check_length(self.open.patterns.len(), values.len())?;
        Error::check_values(values.iter().copied())?;
        for (pattern, &value) in self.open.patterns.iter_mut().zip(values) {
            pattern.value = value;
        }
        Ok(())
    }

    /// The containers that are known, in both parts.
    pub fn catalogue(&self) -> &Catalogue {
        &self.catalogue
    }

    /// The patterns. Only [`TwoStage::split`] changes their number or their order.
    pub fn patterns(&self) -> &[Pattern] {
        &self.open.patterns
    }

    /// The patterns of the bought part.
    pub fn bought_patterns(&self) -> &[Pattern] {
        &self.bought.patterns
    }

    /// `|frac(x)|`: the number of patterns whose value is not whole.
    pub fn fractional(&self) -> usize {
        self.open.patterns.iter().filter(|pattern| pattern.is_fractional()).count()
    }

    /// `1ᵀx`: the number of bins, in both parts.
    pub fn objective(&self) -> f64 {
        let bins = |part: &Part| part.patterns.iter().map(|pattern| pattern.value).sum::<f64>();
        bins(&self.bought) + bins(&self.open)
    }

    /// `G₁(b, y)`, which assigns items to containers. Both sides have one node for each item.
    pub fn item_graph(&self) -> PackingGraph {
        self.open.item_graph(&self.catalogue)
    }

    /// `G₂(x, y)`, which assigns containers to patterns. Its right nodes are the patterns' entries.
    pub fn container_graph(&self) -> PackingGraph {
        self.open.container_graph(&self.catalogue)
    }

    /// `def(x, y)`: the deficiencies of both graphs together, in bins.
    pub fn deficiency(&self) -> f64 {
        self.open.deficiency(&self.catalogue)
    }

    /// The deficiency of the bought part, which Lemma 7 says is zero.
    pub fn bought_deficiency(&self) -> f64 {
        self.bought.deficiency(&self.catalogue)
    }
}

/// Takes from `counts`, the left multiplicities of a whole `graph`, what the graph can pack.
fn take_packed(graph: &PackingGraph, counts: &mut [u64]) -> Vec<u64> {
    let take = |(packed, count): (f64, &mut u64)| {
        *count -= packed as u64;
        packed as u64
    };
    graph.packed().into_iter().zip(counts).map(take).collect()
}
