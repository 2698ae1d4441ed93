//! Completing one pattern of a rebuild, by a short depth-first search over its other sizes.

use rand::RngExt;

use super::rebuild::{Demand, Rebuild, Seed};

/// A size that the pattern would use up comes as early as one this many times as long.
const EXACT_BONUS: f32 = 3.0;
/// The steps of the search, for each size that may join.
const STEPS_PER_FILLER: u64 = 10;

/// A demand that may complete a pattern.
#[derive(Clone, Copy)]
pub(super) struct Filler {
    score: f32,
    demand: usize,
    size: u64,
    most: u64,
    is_exact: bool,
    /// The length of all pieces of this filler and the later ones.
    reach: u64,
}

impl Rebuild {
    /// The counts of a pattern that starts with `seed` and wastes no more than its part of `slack`.
    pub fn complete(&mut self, seed: Seed, slack: u128) -> Option<Vec<u64>> {
        let free = self.bars[seed.bar].room - seed.count * self.demands[seed.demand].size;
        let bins: u64 = self.bars.iter().map(|bar| bar.left).sum();
        let spread = seed.bins + ((bins - seed.bins) as f64 * self.style.thrift) as u64;
        let waste = (slack / u128::from(spread)).min(free.into()) as u64;
        self.steps += 2 + self.demands.len() as u64 / 2;
        self.fillers.clear();
        let mut reach = 0u64;
        for (demand, &Demand { size, left, .. }) in self.demands.iter().enumerate() {
            if left >= seed.bins && size <= free && (demand != seed.demand || seed.count == 0) {
                let most = (left / seed.bins).min(free / size);
                let is_exact = most * seed.bins == left;
                reach += most * size;
                self.fillers.push(Filler { score: 0.0, demand, size, most, is_exact, reach: 0 });
            }
        }
        if reach + waste < free {
            return None;
        }
        for filler in &mut self.fillers {
            let bonus = if filler.is_exact { EXACT_BONUS } else { 1.0 };
            filler.score = filler.size as f32 * bonus * (0.5 + self.rng.random::<f32>());
        }
        self.fillers.sort_unstable_by(|a, b| b.score.total_cmp(&a.score));
        for filler in &mut self.fillers {
            filler.reach = reach;
            reach -= filler.most * filler.size;
        }
        self.steps += 2 * self.fillers.len() as u64;
        let mut counts = vec![0; self.demands.len()];
        counts[seed.demand] = seed.count;
        let last_step = self.steps + STEPS_PER_FILLER * (1 + self.fillers.len() as u64);
        let places = self.max_items - seed.count;
        self.fill(0, free, places, waste, last_step, &mut counts).then_some(counts)
    }

    /// Adds fillers from the `next` on, until at most `waste` is `free`.
    fn fill(
        &mut self,
        next: usize,
        free: u64,
        places: u64,
        waste: u64,
        last_step: u64,
        counts: &mut [u64],
    ) -> bool {
        let Some(skipped) = self.fillers[next..].iter().position(|filler| filler.size <= free)
        else {
            return free <= waste;
        };
        let filler = self.fillers[next + skipped];
        self.steps += 1;
        if filler.reach + waste < free {
            return false;
        }
        let most = filler.most.min(free / filler.size).min(places);
        let is_random = !filler.is_exact && self.rng.random_bool(self.style.restraint);
        let first = if is_random { self.rng.random_range(0..=most) } else { most };
        for count in (0..=first).rev().chain(first + 1..=most) {
            self.steps += 1;
            if self.steps >= last_step {
                break;
            }
            let free = free - count * filler.size;
            if self.fill(next + skipped + 1, free, places - count, waste, last_step, counts) {
                counts[filler.demand] = count;
                return true;
            }
        }
        false
    }
}
