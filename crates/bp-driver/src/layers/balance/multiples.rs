//! Exchanges of many copies, for bins with large counts of few sizes.
//!
//! If one trade passes a load of `a` and another brings back `b`, some numbers of the two pass any
//! multiple of `gcd(a, b)` (Bézout), though they may be as large as `b` and `a`.

use std::cmp::Reverse;

use super::FixedBins;
use super::loads::EqualBins;
use super::transfer::Transfer;

/// A size is plentiful with this many pieces in a bin. With fewer, listing sums finds as much.
const PLENTY: u64 = 32;
/// The most plentiful sizes of a bin that take part.
const MOST_SIZES: usize = 4;

/// One piece for nothing or for a smaller one.
#[derive(Clone, Copy)]
struct Trade {
    given: usize,
    taken: Option<usize>,
    load: u64,
    /// Half as often as the pieces allow, as the other trade may need the same ones.
    most: u64,
}

/// Exchanges that pass about `wanted` from the first bin to the second, each with that load.
pub(super) fn exchanges(
    job: &FixedBins,
    runs: [&EqualBins; 2],
    wanted: u64,
) -> Vec<(u64, Transfer)> {
    let [fuller, lighter] = runs.map(|run| {
        let mut items: Vec<_> = run.items.iter().copied().filter(|item| item.1 >= PLENTY).collect();
        items.sort_by_key(|item| Reverse(item.1));
        items.truncate(MOST_SIZES);
        items
    });
    let (there, back) = (trades(job, &fuller, &lighter), trades(job, &lighter, &fuller));
    let pairs = there.iter().flat_map(|there| back.iter().map(move |back| (there, back)));
    let found = pairs.filter_map(|(there, back)| {
        let (load, times, times_back) = solve(there.load, back.load, wanted)?;
        let side = |own: &Trade, times, other: &Trade, other_times| {
            let pieces =
                [(own.given, times)].into_iter().chain(other.taken.map(|item| (item, other_times)));
            pieces.filter(|piece| piece.1 > 0).collect()
        };
        (times <= there.most && times_back <= back.most).then(|| {
            (load, [side(there, times, back, times_back), side(back, times_back, there, times)])
        })
    });
    found.collect()
}

fn trades(job: &FixedBins, own: &[(usize, u64)], other: &[(usize, u64)]) -> Vec<Trade> {
    let size = |item: usize| job.items[item].0;
    let mut trades = Vec::new();
    for &(given, count) in own.iter().filter(|item| size(item.0) > 0) {
        trades.push(Trade { given, taken: None, load: size(given), most: count / 2 });
        trades.extend(other.iter().filter(|item| item.0 > given).map(|&(taken, available)| {
            Trade {
                given,
                taken: Some(taken),
                load: size(given) - size(taken),
                most: count.min(available) / 2,
            }
        }));
    }
    trades
}

/// The least `x` and `y` for which `a x - b y` is `wanted`, rounded up to a multiple of the common
/// divisor. That multiple comes first.
fn solve(a: u64, b: u64, wanted: u64) -> Option<(u64, u64, u64)> {
    // Euclid's algorithm, with each remainder as a multiple of `a` modulo `b`.
    let (mut last, mut next) = ((i128::from(a), 1i128), (i128::from(b), 0));
    while next.0 > 0 {
        let times = last.0 / next.0;
        (last, next) = (next, (last.0 - times * next.0, last.1 - times * next.1));
    }
    let (divisor, factor) = last;
    let load = wanted.next_multiple_of(divisor as u64);
    let (period, least) = (i128::from(b) / divisor, i128::from(load.div_ceil(a)));
    let x = least + (factor * (i128::from(load) / divisor) - least).rem_euclid(period);
    let y = (x * i128::from(a) - i128::from(load)) / i128::from(b);
    Some((load, x.try_into().ok()?, y.try_into().ok()?))
}
