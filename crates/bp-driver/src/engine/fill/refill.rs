//! Exchanges without an LP: a few bins are emptied and filled again.
//!
//! Each round takes the emptiest bin, some that are not full and some at random. The new bins stay
//! if they cost less, or cost the same and have their free room no more scattered. So the room
//! gathers in one bin, until that is empty.

use gg_lp::{Instance, Pattern, Stop};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::pool::Pool;
use super::{BIN_WORK, Pass, STEP_WORK, Style};
use crate::engine::need::quantities;
use crate::engine::{Packing, Work};

/// The most loose bins in a round, and the most others. More of them allow more exchanges, but the
/// new bins are then less often as full as the old.
const MOST_OPENED: usize = 8;
/// The search steps for each piece of a round.
const STEPS_PER_PIECE: u64 = 40;
/// The work is cut into this many windows of at least this much each. If one closes less than this
/// share of the distance to the target, the rest would hardly reach it.
const WINDOWS: u64 = 8;
const LEAST_WINDOW: u64 = 200_000;
const LEAST_PROGRESS: f64 = 0.05;

/// The plan, with its bins sorted by how likely they are to be opened.
struct Exchange<'a> {
    instance: &'a Instance,
    rng: ChaCha8Rng,
    emptiest: Option<Bins>,
    loose: Vec<Bins>,
    full: Vec<Bins>,
    available: Vec<u64>,
    cost: u128,
    work: u64,
}

/// Equal bins.
#[derive(Clone)]
struct Bins {
    pattern: Pattern,
    count: u64,
    room: u64,
}

/// Lower is better: by cost, and then by the negated sum of the squares of their free room.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
struct Score {
    cost: u128,
    scatter: f64,
}

/// Improves the complete `packing` until it costs `target`, for at most about `work`.
pub(crate) fn refill(
    instance: &Instance,
    packing: Packing,
    target: u128,
    Work(work): Work,
    seed: u64,
    stop: &Stop,
) -> (Packing, Work) {
    let mut exchange = Exchange::new(instance, packing, seed);
    let (mut window_end, mut distance) = (0, f64::INFINITY);
    while exchange.cost > target && exchange.work < work && !stop.reached() {
        if exchange.work >= window_end {
            let before = std::mem::replace(&mut distance, exchange.distance_to(target));
            if distance > (1.0 - LEAST_PROGRESS) * before {
                break;
            }
            window_end = exchange.work + LEAST_WINDOW.max(work / WINDOWS);
        }
        exchange.round(work - exchange.work);
    }
    let bins = exchange.full.into_iter().chain(exchange.loose).chain(exchange.emptiest);
    (Packing { bins: bins.map(|bins| (bins.pattern, bins.count)).collect() }, Work(exchange.work))
}

impl<'a> Exchange<'a> {
    fn new(instance: &'a Instance, packing: Packing, seed: u64) -> Self {
        let mut exchange = Self {
            instance,
            rng: ChaCha8Rng::seed_from_u64(seed),
            emptiest: None,
            loose: Vec::new(),
            full: Vec::new(),
            available: quantities(instance),
            cost: 0,
            work: BIN_WORK / 4 * packing.bins.len() as u64,
        };
        for (pattern, count) in packing.bins {
            exchange.add(Bins::new(instance, pattern, count));
        }
        exchange
    }

    /// How far the cost is above `target`, with the emptiest bin counted only as far as it is full.
    fn distance_to(&self, target: u128) -> f64 {
        let unused = self.emptiest.as_ref().map_or(0.0, |bins| {
            let stock = self.instance.stocks()[bins.pattern.stock()];
            stock.cost as f64 * bins.room as f64 / stock.capacity as f64
        });
        let distance = (self.cost - target) as f64;
        (distance - unused).abs().min(distance)
    }

    /// Tries one exchange in at most about `work`. It is made as often as all its entries allow.
    fn round(&mut self, work: u64) {
        let mut entries = self.take_entries();
        // Where the entries are few, several bins of each take the place of more.
        let most_copies = (MOST_OPENED / entries.len()).max(1) as u64;
        let opened: Vec<u64> = (entries.iter())
            .map(|bins| self.rng.random_range(1..=most_copies.min(bins.count)))
            .collect();
        let times = entries.iter().zip(&opened).map(|(bins, n)| bins.count / n).min().unwrap_or(1);

        let mut available: Vec<u64> = self.available.iter().map(|bins| bins / times).collect();
        let (mut pieces, mut old) = (Vec::new(), Score::default());
        for (bins, &count) in entries.iter().zip(&opened) {
            available[bins.pattern.stock()] += count;
            pieces.extend(bins.pattern.items().iter().map(|&(item, each)| (item, each * count)));
            old = old.with(self.instance, bins, count);
        }
        let new = self.fill_again(Pattern::new(0, pieces), available, work).filter(|new| {
            new.iter().fold(Score::default(), |sum, bins| sum.with(self.instance, bins, bins.count))
                <= old
        });
        for bins in &entries {
            self.available[bins.pattern.stock()] += bins.count;
            self.cost -= bins.cost(self.instance, bins.count);
        }
        if let Some(new) = new {
            entries.iter_mut().zip(&opened).for_each(|(bins, count)| bins.count -= count * times);
            entries.extend(new.into_iter().map(|bins| Bins { count: bins.count * times, ..bins }));
        }
        entries.into_iter().filter(|bins| bins.count > 0).for_each(|bins| self.add(bins));
    }

    /// Takes at least one entry out of the plan, at random.
    fn take_entries(&mut self) -> Vec<Bins> {
        let mut taken = Vec::with_capacity(4 * MOST_OPENED);
        if self.loose.is_empty() || self.rng.random_bool(0.5) {
            taken.extend(self.emptiest.take());
        }
        for entries in [&mut self.loose, &mut self.full] {
            for _ in 0..self.rng.random_range(1..=MOST_OPENED).min(entries.len()) {
                taken.push(entries.swap_remove(self.rng.random_range(0..entries.len())));
            }
        }
        taken
    }

    /// Other bins for `pieces`, unless the stock runs out.
    fn fill_again(&mut self, pieces: Pattern, available: Vec<u64>, work: u64) -> Option<Vec<Bins>> {
        let pool = Pool::new(self.instance, pieces.items().iter().copied());
        let style = [Style::Many, Style::Free, Style::Few][self.rng.random_range(0..3)];
        let mut pass = Pass::new(self.instance, style, pool, available);
        pass.most_slack = 0;
        let sizes = pieces.items().len() as u64;
        pass.run(work.min(STEP_WORK * STEPS_PER_PIECE * sizes), &Stop::never());
        self.work += pass.work + 4 * BIN_WORK + 2 * STEP_WORK * sizes;
        let bins = pass.bins.into_iter();
        let bins = bins.map(|(pattern, count)| Bins::new(self.instance, pattern, count));
        (pass.need.pieces == 0).then(|| bins.collect())
    }

    fn add(&mut self, mut bins: Bins) {
        self.available[bins.pattern.stock()] -= bins.count;
        self.cost += bins.cost(self.instance, bins.count);
        if self.emptiest.as_ref().is_none_or(|emptiest| bins.room > emptiest.room) {
            self.loose.extend(self.emptiest.replace(Bins { count: 1, ..bins.clone() }));
            bins.count -= 1;
        }
        match bins.room {
            _ if bins.count == 0 => {}
            0 => self.full.push(bins),
            _ => self.loose.push(bins),
        }
    }
}

impl Bins {
    fn new(instance: &Instance, pattern: Pattern, count: u64) -> Self {
        let room = instance.stocks()[pattern.stock()].capacity - pattern.load(instance);
        Self { pattern, count, room }
    }

    fn cost(&self, instance: &Instance, count: u64) -> u128 {
        u128::from(instance.stocks()[self.pattern.stock()].cost) * u128::from(count)
    }
}

impl Score {
    fn with(self, instance: &Instance, bins: &Bins, count: u64) -> Self {
        Self {
            cost: self.cost + bins.cost(instance, count),
            scatter: self.scatter - (bins.room as f64).powi(2) * count as f64,
        }
    }
}
