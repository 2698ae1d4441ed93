//! Evening out loads by exchanges between two bins.
//!
//! The fullest bin, or the lightest, looks for a partner from the other end. No exchange makes the
//! fuller of two bins fuller or the lighter lighter, so neither search undoes the other's work.

use std::collections::BTreeSet;

use gg_lp::Stop;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::transfer::{Pair, Transfer};
use super::{FixedBins, Loads};
use crate::engine::Work;

/// How many pieces of each bin take part in an exchange, beyond one size for another. When no
/// partner has an exchange, the next width is tried. In deep bins the last draws new samples.
const WIDTHS: [usize; 10] = [0, 4, 7, 10, 12, 12, 12, 12, 12, 12];
/// The pairs of bins that are perturbed before the fullest looks for a partner again.
const PERTURBED_PAIRS: usize = 100;
/// The work of finding a partner, and of making an exchange.
const PAIR_WORK: u64 = 60;
const EXCHANGE_WORK: u64 = 400;
/// The work that is done even after `stop`, which a solve often runs up to.
const UNSTOPPED_WORK: u64 = 5_000_000;

#[derive(Clone, Copy, PartialEq)]
enum End {
    Fullest,
    Lightest,
}

struct Exchanges<'a> {
    job: &'a FixedBins,
    loads: &'a mut Loads,
    /// `(load, run)`.
    by_load: BTreeSet<(u64, usize)>,
    end: End,
    /// The load that the bin at that end is to reach.
    target: u64,
    rng: ChaCha8Rng,
    work: u64,
    most_work: u64,
    stop: &'a Stop,
}

/// Brings the largest load down towards `target`, in about `work`.
pub(super) fn lower_fullest(
    job: &FixedBins,
    loads: &mut Loads,
    target: u64,
    work: Work,
    seed: u64,
    stop: &Stop,
) {
    if work > Work::NONE && loads.largest() > target {
        Exchanges::new(job, loads, (End::Fullest, target), work.0, seed, stop).run();
    }
}

/// As `lower_fullest`, but where that is stuck, bins swap pieces of equal load to offer new sums.
pub(super) fn perturb(
    job: &FixedBins,
    loads: &mut Loads,
    target: u64,
    work: Work,
    seed: u64,
    stop: &Stop,
) {
    let mut exchanges = Exchanges::new(job, loads, (End::Fullest, target), work.0, seed, stop);
    while exchanges.by_load.last().is_some_and(|fullest| fullest.0 > target)
        && !exchanges.is_exhausted()
    {
        (0..PERTURBED_PAIRS).for_each(|_| exchanges.perturb_pair());
        exchanges.run();
    }
}

/// Brings the least load up towards the mean, in about `work`.
pub(super) fn raise_lightest(
    job: &FixedBins,
    loads: &mut Loads,
    work: Work,
    seed: u64,
    stop: &Stop,
) {
    let mean = (job.volume() / u128::from(job.bins)) as u64;
    Exchanges::new(job, loads, (End::Lightest, mean), work.0, seed, stop).run();
    fill_empty_bins(job, loads);
}

/// Gives each empty bin a piece, for as long as another has two.
fn fill_empty_bins(job: &FixedBins, loads: &mut Loads) {
    let mut empty: Vec<usize> =
        (0..loads.runs.len()).filter(|&run| loads.runs[run].pieces == 0).collect();
    let mut giver = 0;
    while giver < loads.runs.len()
        && let Some(&taker) = empty.last()
    {
        let Some(&(item, count)) =
            loads.runs[giver].items.last().filter(|_| loads.runs[giver].pieces > 1)
        else {
            giver += 1;
            continue;
        };
        let wanted = loads.runs[taker].bins;
        let bins = loads.runs[giver].bins.min(wanted);
        let each = count.min(loads.runs[giver].pieces - 1).min(wanted / bins);
        empty.pop();
        loads.split(giver, bins);
        empty.extend(loads.split(taker, bins * each));
        loads.runs[giver].remove(job, item, each);
        loads.runs[taker].add(job, item, 1);
    }
}

impl<'a> Exchanges<'a> {
    fn new(
        job: &'a FixedBins,
        loads: &'a mut Loads,
        (end, target): (End, u64),
        most_work: u64,
        seed: u64,
        stop: &'a Stop,
    ) -> Self {
        let by_load = loads.runs.iter().enumerate().map(|(place, run)| (run.load, place)).collect();
        let rng = ChaCha8Rng::seed_from_u64(seed);
        Self { job, loads, by_load, end, target, rng, work: 0, most_work, stop }
    }

    fn run(&mut self) {
        let mut level = 0;
        while level < WIDTHS.len() && !self.is_exhausted() {
            let at_end =
                if self.end == End::Fullest { self.by_load.last() } else { self.by_load.first() };
            let Some(&(_, run)) = at_end.filter(|entry| self.shortfall(entry.0) > 0) else {
                return;
            };
            match self.find(run, level) {
                Some((runs, transfer)) => {
                    self.make(runs, transfer);
                    level = level.saturating_sub(1);
                }
                None => level += 1,
            }
        }
    }

    fn perturb_pair(&mut self) {
        self.work += PAIR_WORK;
        let mut runs = [(); 2].map(|()| self.rng.random_range(0..self.loads.runs.len()));
        if runs[0] == runs[1] {
            return;
        }
        runs.sort_by_key(|&run| std::cmp::Reverse(self.loads.runs[run].load));
        let [fuller, lighter] = runs.map(|run| &self.loads.runs[run]);
        let mut pair = Pair::new(self.job, fuller, lighter, 0);
        let transfer = pair.sideways(WIDTHS[WIDTHS.len() - 1], &mut self.rng);
        self.work += pair.work;
        if let Some(transfer) = transfer {
            self.make(runs, transfer);
        }
    }

    /// How far a bin of this load at the end is from the target.
    fn shortfall(&self, load: u64) -> u64 {
        match self.end {
            End::Fullest => load.saturating_sub(self.target),
            End::Lightest => self.target.saturating_sub(load),
        }
    }

    /// The first partner of `run` with an exchange. The fuller of the two comes first.
    fn find(&mut self, run: usize, level: usize) -> Option<([usize; 2], Transfer)> {
        let shortfall = self.shortfall(self.loads.runs[run].load);
        let mut partners = self.by_load.iter();
        while !self.is_exhausted() {
            let runs = match self.end {
                End::Fullest => [run, partners.next()?.1],
                End::Lightest => [partners.next_back()?.1, run],
            };
            let [fuller, lighter] = runs.map(|run| &self.loads.runs[run]);
            let half = Some((fuller.load - lighter.load) / 2).filter(|&half| half > 0)?;
            self.work += PAIR_WORK;
            // A narrower search has seen all that these two have.
            if level > 1 && fuller.pieces.max(lighter.pieces) <= WIDTHS[level - 1] as u64 {
                continue;
            }
            // Reaching the target exactly settles a bin for good, where halving takes many rounds.
            let mut pair = Pair::new(self.job, fuller, lighter, half.min(shortfall));
            let mut transfer = pair.by_sizes();
            if !pair.is_exact() {
                transfer = pair.by_multiples().or(transfer);
            }
            if level > 0 && !pair.is_exact() {
                transfer = pair.by_sums(WIDTHS[level], &mut self.rng).or(transfer);
            }
            self.work += pair.work;
            if let Some(transfer) = transfer {
                return Some((runs, transfer));
            }
        }
        None
    }

    /// Makes the exchange between as many bins as both runs have.
    fn make(&mut self, runs: [usize; 2], transfer: Transfer) {
        let bins = self.loads.runs[runs[0]].bins.min(self.loads.runs[runs[1]].bins);
        for (side, run) in runs.into_iter().enumerate() {
            let load = self.loads.runs[run].load;
            self.by_load.remove(&(load, run));
            self.by_load.extend(self.loads.split(run, bins).map(|others| (load, others)));
            let changed = &mut self.loads.runs[run];
            transfer[side].iter().for_each(|&(item, count)| changed.remove(self.job, item, count));
            transfer[1 - side].iter().for_each(|&(item, count)| changed.add(self.job, item, count));
            self.by_load.insert((changed.load, run));
            self.work += EXCHANGE_WORK / 2 + changed.items.len() as u64;
        }
    }

    fn is_exhausted(&self) -> bool {
        self.work >= self.most_work || (self.work >= UNSTOPPED_WORK && self.stop.reached())
    }
}
