//! Turning a solution with exchanges into one in which every piece has slots of its own.

use super::node::{Column, Node};
use crate::Pattern;

impl Node {
    /// From now on no piece uses a larger piece's slot in the LP.
    ///
    /// Exchanges steady the prices, so the root starts with them. But they let a pattern hold more
    /// of a piece than is demanded and they know no conflicts, so a search must forbid them. The
    /// solution is rewritten into the patterns that it stands for, which the LP then starts from.
    pub fn forbid_exchanges(&mut self) {
        if !std::mem::take(&mut self.exchanges) {
            return;
        }
        let mut used: Vec<(Pattern, f64)> =
            self.solution().map(|(pattern, value)| (pattern.clone(), value)).collect();
        let mut holders = vec![Vec::new(); self.rows.len()];
        for (index, (pattern, _)) in used.iter().enumerate() {
            pattern.items().iter().for_each(|&(piece, _)| holders[piece].push(index));
        }
        for piece in 0..self.rows.len().saturating_sub(1) {
            let mut left = std::mem::take(&mut self.rows[piece].exchanged);
            let mut candidates = std::mem::take(&mut holders[piece]);
            // Patterns that already hold the smaller piece come last, as they may overshoot it.
            candidates.sort_by_key(|&index| std::cmp::Reverse(used[index].0.count(piece + 1)));
            while let Some(index) = candidates.pop().filter(|_| left > 1e-9) {
                let (pattern, value) = used[index].clone();
                let moved = pattern.count(piece).min((left / value - 1e-9).ceil() as u64);
                if moved == 0 {
                    continue;
                }
                let bins = value.min(left / moved as f64);
                left -= bins * moved as f64;
                let rest = pattern
                    .items()
                    .iter()
                    .map(|&(other, count)| (other, count - if other == piece { moved } else { 0 }));
                let changed = Pattern::new(pattern.stock(), rest.chain([(piece + 1, moved)]));
                if value - bins > 1e-9 {
                    used[index].1 -= bins;
                    changed.items().iter().for_each(|&(other, _)| holders[other].push(used.len()));
                    used.push((changed, bins));
                } else {
                    if pattern.count(piece + 1) == 0 {
                        holders[piece + 1].push(index);
                    }
                    used[index].0 = changed;
                }
            }
        }
        for column in &mut self.columns {
            column.is_basic &= column.value == 0.0;
            column.value = 0.0;
        }
        for (pattern, value) in used {
            let limit = |piece: usize| {
                if self.model.unbounded { u64::MAX } else { self.model.pieces[piece].demand }
            };
            let wanted =
                pattern.items().iter().map(|&(piece, count)| (piece, count.min(limit(piece))));
            let pattern = Pattern::new(pattern.stock(), wanted);
            self.columns.push(Column { pattern, value, is_basic: true });
        }
        self.merge_equal_columns();
        self.refresh();
    }
}
