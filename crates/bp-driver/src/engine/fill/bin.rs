//! Choosing the pieces of one bin.
//!
//! A bin begins with the largest piece. To hold exactly `k` pieces it takes the `k - 1` smallest,
//! and then trades them for the largest as long as they fit. That leaves less room than one trade
//! takes, however deep the bin is. To close it, a few pieces go back, and a search looks for as many
//! that fill the room.

use super::pool::Pool;

/// `(place, count)` pairs.
type Pieces = Vec<(usize, u64)>;

/// Which end of the bin gives back a piece before each search. The first searches are short and
/// mostly enough. The later ones reach more sums, where few sizes are left.
const GIVEN_BACK: [End; 5] = [End::Small, End::Small, End::Large, End::Small, End::Large];

#[derive(Clone, Copy, PartialEq)]
enum End {
    Small,
    Large,
}

/// The bin to fill.
#[derive(Clone, Copy)]
pub(super) struct BinSpec {
    pub capacity: u64,
    /// The item limit.
    pub slots: u64,
    /// The number of pieces to aim at, if any.
    pub pieces: Option<u64>,
    /// Whether a fuller bin is better than one with that number of pieces.
    pub prefers_full: bool,
    /// A bin that leaves at most this much room ends the search.
    pub enough: u64,
    /// The most steps of search.
    pub steps: u64,
}

/// The state of the choice. Its vectors serve bin after bin.
#[derive(Default)]
pub(super) struct BinFiller {
    /// The first piece and those that trades brought, largest first. They are out of the pool.
    large: Pieces,
    /// The others, smallest first. They are out of the pool too.
    small: Pieces,
    /// The pieces on the search's path, and the best that it has found to go with the two above.
    path: Pieces,
    best: Pieces,
    /// The room that the bin leaves with `best`.
    least_room: u64,
    smallest: u64,
    enough: u64,
    last_step: u64,
    /// The steps over all bins.
    pub steps: u64,
}

impl BinFiller {
    /// Takes a bin's pieces, which begin with one of `first`, out of `pool`. A place may come twice.
    pub fn fill(
        &mut self,
        pool: &mut Pool,
        first: usize,
        spec: BinSpec,
    ) -> impl Iterator<Item = (usize, u64)> {
        for pieces in [&mut self.large, &mut self.small, &mut self.best] {
            pieces.clear();
        }
        pool.take(first, 1);
        self.large.push((first, 1));
        let (mut room, mut pieces) = (spec.capacity - pool.size(first), 1);
        if let Some(wanted) = spec.pieces {
            pieces += self.take_smallest(pool, &mut room, wanted - 1);
            self.trade_up(pool, first, &mut room);
        }
        (self.least_room, self.enough) = (room, spec.enough);

        let (end, mut back) = (self.steps + spec.steps, 0);
        for end_of_bin in GIVEN_BACK {
            if self.least_room <= self.enough || self.steps >= end {
                break;
            }
            let Some(place) = self.give_back(pool, end_of_bin) else { break };
            (room, back) = (room + pool.size(place), back + 1);
            self.search(pool, first, room, (back, back), (end - self.steps).div_ceil(2));
        }
        if spec.prefers_full && self.least_room > self.enough {
            let slots = spec.slots - (pieces - back);
            self.search(pool, first, room, (0, slots), end.saturating_sub(self.steps));
        }
        self.best.iter().for_each(|&(place, count)| pool.take(place, count));
        self.large.iter().chain(&self.best).chain(self.small.iter().rev()).copied()
    }

    /// Takes the smallest pieces, as many of `wanted` as fit, and returns their number.
    fn take_smallest(&mut self, pool: &mut Pool, room: &mut u64, wanted: u64) -> u64 {
        let mut taken = 0;
        while let Some(place) = pool.smallest().filter(|&p| taken < wanted && pool.size(p) <= *room)
        {
            let count = most_copies(pool, place, *room, wanted - taken);
            pool.take(place, count);
            self.small.push((place, count));
            (*room, taken) = (*room - count * pool.size(place), taken + count);
            self.steps += 1;
        }
        taken
    }

    /// Trades the largest of the small pieces for the largest in the pool, while they fit.
    fn trade_up(&mut self, pool: &mut Pool, mut from: usize, room: &mut u64) {
        while let Some((small, held)) = self.small.last_mut()
            && let Some(large) = pool.next(from).filter(|large| large < small)
            && let growth = pool.size(large) - pool.size(*small)
            && growth <= *room
        {
            let most = pool.count(large).min(*held);
            let count = if most == 1 { 1 } else { most.min(*room / growth) };
            pool.take(large, count);
            pool.put_back(*small, count);
            self.large.push((large, count));
            (*room, *held, from) = (*room - count * growth, *held - count, large);
            self.small.pop_if(|last| last.1 == 0);
            self.steps += 1;
        }
    }

    /// Returns a piece to the pool, from `end` if that has one. The first piece always stays.
    fn give_back(&mut self, pool: &mut Pool, end: End) -> Option<usize> {
        let has_large = self.large.len() > 1;
        let from_large = has_large && (end == End::Large || self.small.is_empty());
        let pieces = if from_large { &mut self.large } else { &mut self.small };
        let (place, count) = pieces.last_mut()?;
        let place = *place;
        *count -= 1;
        pieces.pop_if(|last| last.1 == 0);
        pool.put_back(place, 1);
        self.best.push((place, 1));
        Some(place)
    }

    /// Looks for `least` to `most` pieces that leave less of `room` than the best so far.
    fn search(&mut self, pool: &Pool, from: usize, room: u64, slots: (u64, u64), steps: u64) {
        let Some(smallest) = pool.smallest() else { return };
        (self.smallest, self.last_step) = (pool.size(smallest), self.steps + steps);
        self.extend(pool, from, room, slots);
    }

    /// Tries the pieces from place `from` on, largest first. Returns true when the search is over.
    fn extend(&mut self, pool: &Pool, from: usize, room: u64, (least, most): (u64, u64)) -> bool {
        if least == 0 && room < self.least_room {
            self.least_room = room;
            self.best.clone_from(&self.path);
            if room <= self.enough {
                return true;
            }
        }
        let reserved = least.saturating_sub(1) * self.smallest;
        if most == 0 || room < reserved + self.smallest {
            return false;
        }
        self.steps += 1;
        let mut next = pool.largest_within(from, room - reserved);
        while let Some(place) = next {
            let size = pool.size(place);
            if room.saturating_sub(size.saturating_mul(most)) >= self.least_room {
                break;
            }
            for count in (1..=most_copies(pool, place, room, most)).rev() {
                self.path.push((place, count));
                let slots = (least.saturating_sub(count), most - count);
                let is_over = self.extend(pool, place + 1, room - count * size, slots);
                self.path.pop();
                self.steps += 1;
                if is_over || self.steps >= self.last_step {
                    return true;
                }
            }
            next = pool.next(place + 1);
        }
        false
    }
}

/// How many pieces of `place` go into `room` and `slots`, given that one does.
fn most_copies(pool: &Pool, place: usize, room: u64, slots: u64) -> u64 {
    let most = pool.count(place).min(slots);
    if most == 1 { 1 } else { most.min(room / pool.size(place)) }
}
