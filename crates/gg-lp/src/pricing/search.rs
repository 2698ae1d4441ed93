//! Depth-first search for the best pattern whose largest good is given.
//!
//! The table prunes; the search itself enforces true sizes, the item and waste limits, conflicts
//! and the penalties of cuts, all in integers.

use std::ops::Range;

use super::knapsack::Knapsack;
use super::table::{Cell, Table};
use crate::Stop;

/// Steps between two looks at the clock.
const STEPS_PER_CHECK: u64 = 1 << 17;

pub(super) struct Search<'a, C> {
    knapsack: &'a Knapsack,
    table: &'a Table<C>,
    stop: &'a Stop,
    /// For each good, the number of reasons not to take it.
    blocked: Vec<u32>,
    /// For each cut, how many of its goods are taken.
    met: Vec<u8>,
    taken: Vec<(usize, u64)>,
    max_waste: u64,
    /// Only a price above this is of interest.
    bar: i64,
    best: Vec<(usize, u64)>,
    pub steps: u64,
    /// Whether the search is still on its way to the first leaf.
    is_descending: bool,
    /// The step at which to give up, and the next at which to think about it.
    last_step: u64,
    next_check: u64,
}

/// A partial pattern.
#[derive(Clone, Copy)]
struct State {
    room: u64,
    slots: u64,
    price: i64,
}

/// What one search found.
pub(super) struct Found {
    /// The best pattern above the bar, if any.
    pub pattern: Option<Vec<(usize, u64)>>,
    /// Its price, or else the bar.
    pub price: i64,
    /// Whether nothing better exists among the goods that are not blocked.
    pub finished: bool,
}

impl<'a, C: Cell> Search<'a, C> {
    pub fn new(knapsack: &'a Knapsack, table: &'a Table<C>, stop: &'a Stop) -> Self {
        Self {
            knapsack,
            table,
            stop,
            blocked: knapsack.goods.iter().map(|good| u32::from(good.copies == 0)).collect(),
            met: vec![0; knapsack.penalties.len()],
            taken: Vec::new(),
            max_waste: 0,
            bar: 0,
            best: Vec::new(),
            steps: 0,
            is_descending: false,
            last_step: 0,
            next_check: 0,
        }
    }

    /// Keeps `good` out of all later patterns.
    pub fn block(&mut self, good: usize) {
        self.blocked[good] += 1;
    }

    pub fn is_blocked(&self, good: usize) -> bool {
        self.blocked[good] > 0
    }

    /// A bound on the patterns of `capacity` whose largest good is `anchor`; negative if none.
    pub fn anchor_bound(&mut self, anchor: usize, capacity: u64) -> i64 {
        let (good, start) = (self.knapsack.goods[anchor], self.empty(capacity));
        let most = self.most_copies(anchor, start);
        // Runs of counts share one look-up, so that a tiny good costs no more than another.
        let run = most.div_ceil(256).max(1);
        self.steps += 2 + most / run;
        let bounds = (1..=most).step_by(run as usize).map(|least| {
            let state = self.after(start, anchor, least);
            if run == 1 {
                return state.price + self.table.bound(anchor + 1, state.room, state.slots);
            }
            let rest = match self.knapsack.max_waste {
                None => self.table.bound(anchor + 1, state.room, state.slots),
                Some(_) => return i64::MAX / 2,
            };
            state.price + (run - 1).min(most - least) as i64 * good.price + rest
        });
        bounds.max().unwrap_or(-1)
    }

    /// Looks, for at most `budget` steps, for the best pattern of `anchor` priced above `bar`.
    pub fn run(
        &mut self,
        anchor: usize,
        (capacity, max_waste): (u64, u64),
        bar: i64,
        budget: u64,
    ) -> Found {
        (self.bar, self.max_waste) = (bar, max_waste);
        self.last_step = self.steps.saturating_add(budget);
        self.next_check = self.last_step.min(self.steps + STEPS_PER_CHECK);
        let start = self.empty(capacity);
        self.is_descending = true;
        let finished = self.descend(anchor..anchor + 1, start) && self.try_good(anchor, start);
        let pattern = (self.bar > bar).then(|| std::mem::take(&mut self.best));
        Found { pattern, price: self.bar, finished }
    }

    fn empty(&self, capacity: u64) -> State {
        State { room: capacity, slots: self.knapsack.max_items.unwrap_or(u64::MAX), price: 0 }
    }

    #[inline(always)]
    fn after(&self, state: State, index: usize, count: u64) -> State {
        let good = &self.knapsack.goods[index];
        State {
            room: state.room - count * good.size,
            slots: state.slots - count * good.slots,
            price: state.price + count as i64 * good.price,
        }
    }

    #[inline(always)]
    fn most_copies(&self, index: usize, state: State) -> u64 {
        let good = &self.knapsack.goods[index];
        if good.size > state.room || good.slots > state.slots {
            0
        } else if good.copies <= 1 || 2 * good.size > state.room {
            good.copies.min(1)
        } else if self.knapsack.max_items.is_some() {
            good.copies.min(state.room / good.size).min(state.slots / good.slots)
        } else {
            good.copies.min(state.room / good.size)
        }
    }

    /// Tries first the good and count that the table likes best. That leads straight to a pattern
    /// near the optimum, where the plain order of sizes would climb to it by many small steps.
    fn descend(&mut self, goods: Range<usize>, state: State) -> bool {
        let (mut bar, mut best) = (self.bar, None);
        for index in goods.filter(|&index| self.blocked[index] == 0) {
            if !self.taken.is_empty()
                && state.price + self.table.bound(index, state.room, state.slots) <= bar
            {
                break;
            }
            let most = self.most_copies(index, state);
            for count in (1..=most).rev().step_by(1 + most as usize / 64) {
                self.steps += 1;
                let next = self.after(state, index, count);
                let rest = self.table.bound(index + 1, next.room, next.slots);
                if next.price + rest > bar {
                    (bar, best) = (next.price + rest, Some((index, count, next, rest)));
                }
            }
        }
        let goes_on =
            best.is_none_or(|(index, count, next, rest)| self.take(index, count, next, rest));
        self.is_descending = false;
        goes_on
    }

    /// Tries each count of one good. Like `extend`, it returns false if it gave up.
    #[inline(always)]
    fn try_good(&mut self, index: usize, state: State) -> bool {
        let mut count = self.most_copies(index, state);
        while count > 0 {
            self.steps += 1;
            let next = self.after(state, index, count);
            let rest = self.table.bound(index + 1, next.room, next.slots);
            if next.price + rest > self.bar && !self.take(index, count, next, rest) {
                return false;
            }
            if self.steps >= self.next_check && self.gives_up() {
                return false;
            }
            count -= 1;
            // Fewer copies cannot do better than all the others would with the whole room.
            if count > 8 && !self.taken.is_empty() && self.knapsack.max_waste.is_none() {
                let others = self.table.bound(index + 1, state.room, state.slots);
                if self.after(state, index, count).price + others <= self.bar {
                    break;
                }
            }
        }
        true
    }

    fn take(&mut self, index: usize, count: u64, mut state: State, rest: i64) -> bool {
        let knapsack = self.knapsack;
        for &cut in &knapsack.cuts[index] {
            self.met[cut as usize] += 1;
            if self.met[cut as usize] == 2 {
                state.price -= knapsack.penalties[cut as usize];
            }
        }
        let mut finished = true;
        if state.price + rest > self.bar {
            knapsack.excludes[index].iter().for_each(|&other| self.blocked[other as usize] += 1);
            self.taken.push((index, count));
            finished = self.extend(index + 1, state);
            self.taken.pop();
            knapsack.excludes[index].iter().for_each(|&other| self.blocked[other as usize] -= 1);
        }
        knapsack.cuts[index].iter().for_each(|&cut| self.met[cut as usize] -= 1);
        finished
    }

    fn extend(&mut self, first: usize, state: State) -> bool {
        if state.price > self.bar && state.room <= self.max_waste {
            self.bar = state.price;
            self.best.clone_from(&self.taken);
        }
        let goods = &self.knapsack.goods;
        let first = first + goods[first..].partition_point(|good| good.size > state.room);
        self.steps += 8;
        if self.is_descending && !self.descend(first..goods.len(), state) {
            return false;
        }
        for index in first..goods.len() {
            if (index - first).is_multiple_of(4)
                && state.price + self.table.bound(index, state.room, state.slots) <= self.bar
            {
                break;
            }
            if self.blocked[index] == 0 && !self.try_good(index, state) {
                return false;
            }
        }
        true
    }

    #[cold]
    fn gives_up(&mut self) -> bool {
        self.next_check = self.last_step.min(self.steps + STEPS_PER_CHECK);
        self.steps >= self.last_step || self.stop.reached()
    }
}
