//! What is left of the rack, and which of it a group is offered.

use std::collections::{BTreeSet, VecDeque};

use crate::solve::groups::rack::{Rack, by_rate, room_of_all};

/// A group is offered this many unlimited stocks of a pool, beside the longest.
const MOST_UNLIMITED: usize = 8;
/// It may have this many limited stocks even if its share of them is less.
const FEW_LIMITED: usize = 32;
/// The limited stocks beyond the shortest that holds a bin, among which one is cheaper at times.
const LOOKAHEAD: usize = 16;
/// Limited stock is worth at least this share of the length that must be bought in its place.
const WORTH: f64 = 0.98;
/// The room that a group is expected to need for its volume.
const ROOM_PER_VOLUME: f64 = 1.5;

pub(super) struct Inventory<'a> {
    rack: &'a Rack<'a>,
    /// The bins of each stock; `u64::MAX` if it is unlimited.
    left: Vec<u64>,
    pools: Vec<PoolState>,
    pool_of: Vec<usize>,
    /// For each stock, whether it is among the cheapest that cover the volume, and whether it waits
    /// in its pool's queue.
    is_cheap: Vec<bool>,
    is_queued: Vec<bool>,
}

#[derive(Default)]
struct PoolState {
    /// `(capacity, place)` of the limited stocks that are left.
    limited: BTreeSet<(u64, usize)>,
    /// The cheap ones, in an order in which any few neighbours have lengths of all kinds.
    queue: VecDeque<usize>,
    /// Their bins, and the room in those.
    bins: f64,
    room: f64,
    /// The unlimited stocks that are cheaper than every longer one, shortest first.
    unlimited: Vec<usize>,
    /// Those that every group is offered.
    offered: Vec<usize>,
    /// The cost of a step of length where the cheap stocks end; infinite if they are too few.
    marginal_rate: f64,
}

impl<'a> Inventory<'a> {
    /// `volumes` are those of the groups that each pool serves.
    pub fn new(rack: &'a Rack<'a>, volumes: &[f64]) -> Self {
        let stocks = rack.stocks.len();
        let mut inventory = Self {
            rack,
            left: vec![0; stocks],
            pools: volumes.iter().map(|_| PoolState::default()).collect(),
            pool_of: vec![0; stocks],
            is_cheap: vec![false; stocks],
            is_queued: vec![false; stocks],
        };
        volumes.iter().enumerate().for_each(|(pool, &volume)| inventory.stock_up(pool, volume));
        inventory
    }

    pub fn take(&mut self, place: usize, bins: u64) {
        self.set(place, self.left[place] - bins);
    }

    pub fn release(&mut self, place: usize, bins: u64) {
        self.set(place, self.left[place].saturating_add(bins));
    }

    pub fn left(&self, place: usize) -> u64 {
        self.left[place]
    }

    /// `(place, bins)` of the pool's unlimited stocks and of a `share` of its cheap limited ones, for
    /// a group of this `volume`. Each call goes on where the last one ended.
    pub fn ration(&mut self, pool: usize, share: f64, volume: f64) -> Vec<(usize, u64)> {
        let state = &mut self.pools[pool];
        let needed = ROOM_PER_VOLUME * volume * state.bins / state.room.max(1.0) + 2.0;
        let bins = (share * state.bins).min(needed).ceil();
        let kinds = FEW_LIMITED.max((share * state.queue.len() as f64).ceil() as usize);
        let mut chosen = Vec::new();
        while chosen.len() < kinds.min(bins as usize)
            && let Some(place) = state.queue.pop_front()
        {
            self.is_queued[place] = self.left[place] > 0;
            chosen.extend(self.is_queued[place].then_some(place));
        }
        state.queue.extend(&chosen);
        let all: f64 = chosen.iter().map(|&place| self.left[place] as f64).sum();
        let part = |place: usize| ((self.left[place] as f64 * bins / all).round() as u64).max(1);
        let limited = chosen.into_iter().map(|place| (place, part(place).min(self.left[place])));
        limited.chain(state.offered.iter().map(|&place| (place, u64::MAX))).collect()
    }

    /// `(place, bins)` of the pool's longest limited stocks, enough for any plan of this many `pieces`
    /// and this `volume`.
    pub fn longest(&self, pool: usize, pieces: u64, volume: f64) -> Vec<(usize, u64)> {
        let (mut bins, mut room) = (0u64, 0.0);
        let stocks = self.pools[pool].limited.iter().rev().take_while(|&&(capacity, place)| {
            let is_needed = bins < pieces && room < 3.0 * volume;
            bins = bins.saturating_add(self.left[place]);
            room += capacity as f64 * self.left[place] as f64;
            is_needed
        });
        stocks.map(|&(_, place)| (place, self.left[place])).collect()
    }

    /// What a step of length costs the groups of `pools` once the cheap stock is gone; infinite if
    /// there is no other.
    pub fn marginal_rate(&self, pools: &[usize]) -> f64 {
        pools.iter().map(|&pool| self.pools[pool].marginal_rate).fold(f64::INFINITY, f64::min)
    }

    /// The best stock of `pools` that is left for a `load`. If the stock `is_wanted` by other groups,
    /// what it would save them counts as its cost.
    pub fn best_fit(&self, pools: &[usize], load: u64, is_wanted: bool) -> Option<usize> {
        let rate = self.marginal_rate(pools);
        let fitting = pools.iter().map(|&pool| &self.pools[pool]).flat_map(|state| {
            let first = state.unlimited.partition_point(|&at| self.rack.at(at).capacity < load);
            let limited = state.limited.range((load, 0)..).take(LOOKAHEAD).map(|entry| entry.1);
            state.unlimited.get(first).copied().into_iter().chain(limited)
        });
        let rank = |place: usize| {
            let gg_lp::Stock { capacity, cost, quantity, .. } = self.rack.at(place);
            let worth = quantity.filter(|_| is_wanted).map(|_| WORTH * rate * capacity as f64);
            (worth.unwrap_or(0.0).max(cost as f64), quantity.is_some(), capacity)
        };
        fitting.min_by(|&a, &b| rank(a).partial_cmp(&rank(b)).unwrap_or(std::cmp::Ordering::Equal))
    }

    fn stock_up(&mut self, pool: usize, mut volume: f64) {
        let (rack, places) = (self.rack, &self.rack.pools[pool].by_rate);
        let marginal = places.iter().map(|&place| rack.at(place)).find(|&stock| {
            volume -= room_of_all(stock);
            volume <= 0.0
        });
        let (mut unlimited, mut limited): (Vec<usize>, Vec<usize>) =
            places.iter().partition(|&&place| rack.at(place).quantity.is_none());
        let mut offered: Vec<usize> = unlimited.iter().copied().take(MOST_UNLIMITED).collect();
        unlimited.iter().for_each(|&place| self.left[place] = u64::MAX);
        unlimited.sort_by_key(|&at| (std::cmp::Reverse(rack.at(at).capacity), rack.at(at).cost));
        offered.extend(unlimited.first().filter(|longest| !offered.contains(longest)));
        let mut least = u64::MAX;
        unlimited.retain(|&at| {
            let is_cheaper = rack.at(at).cost < least;
            least = least.min(rack.at(at).cost);
            is_cheaper
        });
        unlimited.reverse();
        let marginal_rate = marginal.map_or(f64::INFINITY, |m| m.cost as f64 / m.capacity as f64);
        self.pools[pool] = PoolState { unlimited, offered, marginal_rate, ..PoolState::default() };

        limited.sort_by_key(|&place| rack.at(place).capacity);
        // Reversing the bits of its rank spreads any few neighbours over all lengths.
        let mut scattered: Vec<(usize, usize)> = limited.into_iter().enumerate().collect();
        scattered.sort_unstable_by_key(|entry| entry.0.reverse_bits());
        for (_, place) in scattered {
            let stock = rack.at(place);
            self.pool_of[place] = pool;
            self.is_cheap[place] = marginal.is_none_or(|last| by_rate(stock, last).is_le());
            self.set(place, stock.quantity.unwrap_or(0));
        }
    }

    fn set(&mut self, place: usize, bins: u64) {
        let stock = self.rack.at(place);
        if stock.quantity.is_none() {
            return;
        }
        let state = &mut self.pools[self.pool_of[place]];
        let more = bins as f64 - std::mem::replace(&mut self.left[place], bins) as f64;
        match bins {
            0 => state.limited.remove(&(stock.capacity, place)),
            _ => state.limited.insert((stock.capacity, place)),
        };
        if self.is_cheap[place] {
            state.bins += more;
            state.room += more * stock.capacity as f64;
            if bins > 0 && !std::mem::replace(&mut self.is_queued[place], true) {
                state.queue.push_back(place);
            }
        }
    }
}
