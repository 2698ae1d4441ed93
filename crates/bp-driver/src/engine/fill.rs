//! Filling one bin at a time as fully as possible (minimum bin slack, after Gupta and Ho).
//!
//! Each bin gets the largest piece that is left, and then the pieces that a short search finds to
//! leave the least room. The search prefers large pieces, which saves the small ones for the end.
//! With many pieces to a bin this often meets the volume bound, where the LP would be slowest.

use gg_lp::{Instance, Pattern, Stop};

use super::{Packing, greedy};

/// The search steps for one pattern.
const STEPS: u32 = 4000;

struct Search {
    /// What is left, largest first.
    left: Vec<Left>,
    /// `(place in left, count)` pairs.
    taken: Vec<(usize, u64)>,
    best: Vec<(usize, u64)>,
    least_room: u64,
    /// A pattern that leaves at most this much room ends the search.
    enough: u64,
    steps: u32,
}

#[derive(Clone, Copy)]
struct Left {
    item: usize,
    size: u64,
    count: u64,
}

/// Packs into the first stock, and hands what that cannot take to best fit decreasing.
pub(super) fn fill(instance: &Instance, stop: &Stop) -> Packing {
    let capacity = instance.stocks()[0].capacity;
    let mut search = Search::new(instance);
    let mut volume = instance.volume();
    let mut packing = Packing::default();
    while !search.left.is_empty() && !stop.reached() {
        let bins = volume.div_ceil(capacity.into());
        search.enough = ((bins * u128::from(capacity) - volume) / (2 * bins)) as u64;
        (search.least_room, search.steps) = (capacity, 0);
        search.extend(0, capacity, instance.max_items().unwrap_or(u64::MAX));

        let Search { left, best, .. } = &mut search;
        let times = best.iter().map(|&(place, count)| left[place].count / count).min().unwrap_or(0);
        packing.bins.push((
            Pattern::new(0, best.iter().map(|&(place, count)| (left[place].item, count))),
            times,
        ));
        best.iter().for_each(|&(place, count)| left[place].count -= count * times);
        left.retain(|left| left.count > 0);
        volume -= u128::from(capacity - search.least_room) * u128::from(times);
    }
    greedy::complete(instance, packing)
}

impl Search {
    fn new(instance: &Instance) -> Self {
        let capacity = instance.stocks()[0].capacity;
        let items = instance.items().iter().enumerate().filter(|(_, item)| item.size <= capacity);
        let left =
            items.map(|(index, item)| Left { item: index, size: item.size, count: item.demand });
        Self {
            left: left.collect(),
            taken: Vec::new(),
            best: Vec::new(),
            least_room: 0,
            enough: 0,
            steps: 0,
        }
    }

    /// Tries the pieces from place `first` on. Returns true when the search is over.
    fn extend(&mut self, first: usize, room: u64, slots: u64) -> bool {
        if room < self.least_room {
            self.least_room = room;
            self.best.clone_from(&self.taken);
            if room <= self.enough {
                return true;
            }
        }
        if slots == 0 {
            return false;
        }
        let first = first + self.left[first..].partition_point(|left| left.size > room);
        let last = if self.taken.is_empty() { 1 } else { self.left.len() };
        let smallest = self.left.last().map_or(0, |left| left.size);
        for place in first..last {
            self.steps += 1;
            let Left { size, count, .. } = self.left[place];
            for count in (1..=count.min(slots).min(room / size)).rev() {
                let rest = room - count * size;
                if rest >= smallest || rest < self.least_room {
                    self.taken.push((place, count));
                    let is_over = self.extend(place + 1, rest, slots - count);
                    self.taken.pop();
                    if is_over {
                        return true;
                    }
                }
                self.steps += 1;
                if self.steps >= STEPS {
                    return true;
                }
            }
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::testing::{assert_valid, plain_job, rng, stock_job};

    #[test]
    fn every_packing_is_valid() {
        for seed in 0..500 {
            for instance in [plain_job(&mut rng(seed)), stock_job(&mut rng(seed))] {
                assert_valid(&instance, &fill(&instance, &Stop::never()));
            }
        }
    }

    #[test]
    fn a_bin_at_its_item_limit_ends_the_scan() {
        let items = (1..=50).map(|size| (size, 1));
        let mut search = Search::new(&Instance::new(1000, items).unwrap());
        search.taken.push((0, 1));
        assert!(!search.extend(1, 950, 0));
        assert_eq!(search.steps, 0);
    }

    #[test]
    fn it_finds_the_perfect_fit_that_best_fit_misses() {
        let many = 1_000_000_000_000;
        let instance = Instance::new(10, [(4, 2 * many), (3, 4 * many)]).unwrap();
        assert_eq!(fill(&instance, &Stop::never()).bin_count(), 2 * many);
        assert!(greedy::bfd(&instance).bin_count() > 2 * many);
    }
}
