//! Giving the engine's pieces their labels back.
//!
//! The kinds of each size are dealt out in the order of their rows. Bins stay one entry for as
//! long as no size moves on to its next label, so the work follows the rows and not the counts.
//! Where that splits patterns, [`arrange`] looks for a better way.

mod arrange;

use std::collections::VecDeque;

use super::kinds::Kind;
use super::model::Model;
use crate::{Number, Pattern, Piece, Rejection, Stop};

/// A job with more kinds is a data set, whose labels are dealt in their order.
const MOST_ARRANGED: usize = 2000;

/// The pieces that are not in a bin yet.
#[derive(Clone)]
pub(super) struct Labeller<'a> {
    kinds: &'a [Kind<'a>],
    /// Their sizes are in steps of `1 / scale`.
    scale: u64,
    /// For each kind, its pieces not yet dealt.
    left: Vec<u64>,
    /// For each item of the instance, its kinds with pieces left.
    queues: Vec<std::ops::Range<usize>>,
    /// The runs to come, if they were arranged.
    arranged: VecDeque<arrange::LabelledBins>,
}

impl<'a> Labeller<'a> {
    /// `by_item` has the kinds of each item, which follow the first `skipped` of `kinds`.
    pub fn new(
        kinds: &'a [Kind<'a>],
        scale: u64,
        skipped: usize,
        by_item: impl Iterator<Item = &'a [Kind<'a>]>,
    ) -> Self {
        let mut end = skipped;
        let queues = by_item.map(|same_size| {
            end += same_size.len();
            end - same_size.len()..end
        });
        let left = kinds.iter().map(|kind| kind.count).collect();
        Self { kinds, scale, left, queues: queues.collect(), arranged: VecDeque::new() }
    }

    /// Looks ahead at all `patterns`, which must then be dealt in this order.
    pub fn arrange(
        &mut self,
        patterns: &[(&gg_lp::Pattern, u64)],
        stop: &Stop,
    ) -> Result<(), Rejection> {
        let has_choice = |kinds: &std::ops::Range<usize>| {
            kinds.len() > 1 && self.left[kinds.clone()].iter().any(|&count| count > 1)
        };
        if self.kinds.len() > MOST_ARRANGED || !self.queues.iter().any(has_choice) {
            return Ok(());
        }
        let (mut in_order, mut runs) = (self.clone(), 0);
        for &(pattern, bins) in patterns {
            in_order.deal(pattern, bins, |_, _| runs += 1)?;
        }
        if runs > patterns.len() && !stop.reached() {
            let found = arrange::arrange(patterns, &self.queues, &self.left, runs);
            self.arranged = found.unwrap_or_default().into();
        }
        Ok(())
    }

    /// Fills `bins` bins of `pattern`, and calls `emit` for each run of identical ones.
    pub fn deal(
        &mut self,
        pattern: &gg_lp::Pattern,
        mut bins: u64,
        mut emit: impl FnMut(Vec<Piece>, u64),
    ) -> Result<(), Rejection> {
        while let Some(run) = self.arranged.pop_front_if(|_| bins > 0) {
            run.kinds.iter().for_each(|&(kind, count)| self.left[kind] -= count * run.bins);
            emit(
                run.kinds.iter().map(|&(kind, count)| self.piece(kind, count)).collect(),
                run.bins,
            );
            bins -= run.bins;
        }
        while bins > 0 {
            let run = pattern.items().iter().fold(bins, |run, &(item, count)| {
                let left = self.left.get(self.queues[item].start).copied().unwrap_or(0);
                run.min(left / count).max(1)
            });
            let mut pieces = Vec::with_capacity(pattern.items().len());
            for &(item, mut wanted) in pattern.items() {
                while wanted > 0 {
                    let Some(kind) = self.queues[item].clone().next() else {
                        return Err(Rejection::new("it holds more pieces than are demanded"));
                    };
                    let taken = wanted.min(self.left[kind]);
                    pieces.push(self.piece(kind, taken));
                    wanted -= taken;
                    self.left[kind] -= taken * run;
                    self.queues[item].start += usize::from(self.left[kind] == 0);
                }
            }
            emit(pieces, run);
            bins -= run;
        }
        Ok(())
    }

    /// Puts the pieces of size zero that are not in the instance into the first bins with places
    /// to spare.
    pub fn deal_zeros(&mut self, model: &Model<'_>, patterns: Vec<Pattern>) -> Vec<Pattern> {
        let Some(mut queue) = self.queues.get(model.instance.items().len()).cloned() else {
            return patterns;
        };
        let widest = model.length(model.fit.room.into());
        let mut filled = Vec::with_capacity(patterns.len() + 1);
        for mut pattern in patterns {
            let pieces: u64 = pattern.items.iter().map(|piece| piece.count).sum();
            let is_own_bin = pattern.items.iter().any(|piece| piece.size > widest);
            let spare = if is_own_bin { 0 } else { model.fit.slots() - pieces };
            while spare > 0 && pattern.count > 0 && !queue.is_empty() {
                let run = (self.left[queue.start] / spare).clamp(1, pattern.count);
                let (mut bins, mut wanted) = (pattern.clone(), spare);
                bins.count = run;
                while wanted > 0 && !queue.is_empty() {
                    let taken = wanted.min(self.left[queue.start]);
                    bins.items.push(self.piece(queue.start, taken));
                    wanted -= taken;
                    self.left[queue.start] -= taken * run;
                    queue.start += usize::from(self.left[queue.start] == 0);
                }
                filled.push(bins);
                pattern.count -= run;
            }
            filled.extend((pattern.count > 0).then_some(pattern));
        }
        filled
    }

    /// The pieces that were never dealt.
    pub fn rest(&self) -> Vec<Piece> {
        let left = self.left.iter().enumerate().filter(|&(_, &count)| count > 0);
        left.map(|(kind, &count)| self.piece(kind, count)).collect()
    }

    fn piece(&self, kind: usize, count: u64) -> Piece {
        piece(self.scale, &self.kinds[kind], count)
    }
}

/// `count` pieces of `kind` in the user's terms.
pub(super) fn piece(scale: u64, kind: &Kind<'_>, count: u64) -> Piece {
    let length = |steps: u64| Number::ratio(steps.into(), scale);
    Piece::new(length(kind.size), count, kind.label, kind.cut_from.map(|whole| length(whole.get())))
}
