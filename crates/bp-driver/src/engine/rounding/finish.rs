//! The end of the rounding: buying the last fractional patterns, and unpacking (Lemma 6).

use gg_lp::Pattern;

use super::trade::trade;
use super::{Failure, Packing, Rounding};
use crate::engine::greedy;

/// The most choices of last patterns that are unpacked and compared.
const CHOICES: usize = 9;

impl Rounding<'_> {
    /// The paper buys every pattern that is still fractional. If the constants allow a choice, it
    /// is between buying those of the highest values: none of them, all, and numbers in between.
    pub(super) fn finish(&mut self) -> Result<Packing, Failure> {
        let values: Vec<f64> = self.stage.patterns().iter().map(|pattern| pattern.value).collect();
        let order = self.affordable(&values);
        let mut counts = if self.stop.reached() {
            vec![order.partition_point(|&pattern| values[pattern] >= 0.5)]
        } else if self.constants.choose_last_patterns {
            (0..CHOICES).map(|choice| choice * order.len() / (CHOICES - 1)).collect()
        } else {
            vec![order.len()]
        };
        counts.dedup();

        self.audit(|auditor, _| auditor.end_rounds());
        let mut packings = Vec::new();
        for count in counts {
            let mut whole = vec![0.0; values.len()];
            order[..count].iter().for_each(|&pattern| whole[pattern] = 1.0);
            self.stage.set_values(&whole)?;
            packings.push(self.unpack());
        }
        let better =
            |best, next: Packing| if next.beats(&best, self.instance) { next } else { best };
        let mut best = packings.into_iter().reduce(better).unwrap_or_default();
        best.normalise();
        Ok(best)
    }

    /// The patterns for which a bin is still in stock, highest value first.
    fn affordable(&self, values: &[f64]) -> Vec<usize> {
        let stocks = self.instance.stocks().iter();
        let mut left: Vec<u64> = stocks.map(|stock| stock.quantity.unwrap_or(u64::MAX)).collect();
        for pattern in self.stage.bought_patterns() {
            left[pattern.kind] = left[pattern.kind].saturating_sub(pattern.value as u64);
        }
        let mut order: Vec<usize> = (0..values.len()).collect();
        order.sort_by(|&a, &b| values[b].total_cmp(&values[a]));
        order.retain(|&pattern| {
            let left = &mut left[self.stage.patterns()[pattern].kind];
            left.checked_sub(1).map(|fewer| *left = fewer).is_some()
        });
        order
    }

    /// Lemma 6. What has no slot goes first into the room that the bins really have.
    fn unpack(&mut self) -> Packing {
        let instance = self.instance;
        let unpacked = self.stage.unpack();
        let bins = unpacked.bins.into_iter();
        let bins = bins.map(|bins| (Pattern::new(bins.kind, bins.items), bins.count)).collect();
        let mut packing = Packing { bins };
        if self.constants.trade_leftovers && !self.stop.reached() {
            trade(instance, &mut packing, &unpacked.leftover);
        }
        let packing = greedy::complete(instance, packing);
        self.audit(|auditor, stage| {
            auditor.unpacked(stage, instance, &unpacked.leftover, packing.bin_count());
        });
        packing
    }
}
