//! The cheapest choice of one option for each group, by a table over the shared bins taken so far.

use super::grid::Grid;
use super::member::Tariff;
use super::options::{Choice, Options};
use crate::Stop;
use crate::engine::Work;

/// The work of holding one option against one state, and of one cell for each stock.
const PAIR_WORK: Work = Work(3);
const CELL_WORK: Work = Work(10);
/// The most states of all stages, which bounds the memory.
const MOST_STATES: usize = 4_000_000;
/// A table that would take a checker more steps than this is of no use as a proof.
const MOST_CHECKED: u64 = bp_proof::limits::WORK / 2;
/// States between two looks at the clock.
const STATES_PER_CHECK: usize = 256;

pub(super) enum Cheapest {
    /// What the best choice leaves of the slack, and each member's cell in it.
    Found {
        spare: u128,
        cells: Vec<u32>,
    },
    /// None is within the slack.
    Nothing,
    TooMuchWork,
}

/// The bins that the groups so far take.
#[derive(Clone, Copy)]
struct State {
    cell: u32,
    /// The sum of their options' charges above each group's least.
    excess: i128,
    /// The state before.
    from: u32,
}

/// The *excess* of a choice is that of its options, plus the tolls on the bins that it leaves over.
pub(super) fn cheapest(
    grid: &Grid,
    options: &[Options<'_>],
    tariff: &Tariff,
    slack: i128,
    work: &mut Work,
    stop: &Stop,
) -> Cheapest {
    let mut lists: Vec<_> = options.iter().map(|own| own.within(slack)).enumerate().collect();
    lists.sort_by_key(|(_, list)| list.len());
    let Some(((last_member, last), earlier)) = lists.split_last() else { return Cheapest::Nothing };
    let (stocks, cells) = (tariff.tolls.len() as u64, grid.cells());
    let mut checked: u64 =
        options.iter().map(|own| 3 * (stocks + 1) * own.checks() + cells as u64).sum();
    work.spend(CELL_WORK * stocks * cells as u64);

    let mut states = vec![State { cell: 0, excess: 0, from: 0 }];
    let (mut stage, mut places) = (0..1, vec![0usize; cells]);
    let usable = |list: &[Choice], state: &State| {
        list.partition_point(|own| own.excess <= slack - state.excess)
    };
    for (_, list) in earlier {
        for from in stage.clone() {
            let state = states[from];
            let pairs = usable(list, &state);
            work.spend(PAIR_WORK * (pairs as u64 + 10));
            checked += stocks * (pairs as u64 + 10);
            let is_stopped = from % STATES_PER_CHECK == 0 && stop.reached();
            if *work == Work::NONE || states.len() > MOST_STATES || is_stopped {
                return Cheapest::TooMuchWork;
            }
            let room = grid.room_after(state.cell);
            for option in list[..pairs].iter().filter(|option| grid.fits(option.bins, room)) {
                let (cell, excess) = (state.cell + option.cell, state.excess + option.excess);
                let (next, place) =
                    (State { cell, excess, from: from as u32 }, &mut places[cell as usize]);
                if *place < stage.end {
                    *place = states.len();
                    states.push(next);
                } else if excess < states[*place].excess {
                    states[*place] = next;
                }
            }
        }
        stage = stage.end..states.len();
    }
    checked += states[stage.clone()]
        .iter()
        .map(|state| stocks * (usable(last, state) as u64 + 10))
        .sum::<u64>();

    // The longest list comes last, where one look at a table stands for all its options.
    let within = best_within(grid, last, tariff);
    let rest = |at: usize| within[cells - 1 - states[at].cell as usize];
    let best = stage.map(|at| (states[at].excess.saturating_add(rest(at).0), at)).min();
    match best.filter(|best| best.0 <= slack) {
        _ if checked > MOST_CHECKED => Cheapest::TooMuchWork,
        None => Cheapest::Nothing,
        Some((excess, mut at)) => {
            let mut cells = vec![0; lists.len()];
            cells[*last_member] = rest(at).1;
            for (member, _) in earlier.iter().rev() {
                let from = states[at].from as usize;
                (cells[*member], at) = (states[at].cell - states[from].cell, from);
            }
            Cheapest::Found { spare: (slack - excess) as u128, cells }
        }
    }
}

/// For each cell of bins that are left, the least excess of taking one of `list`, and that one's cell.
fn best_within(grid: &Grid, list: &[Choice], tariff: &Tariff) -> Vec<(i128, u32)> {
    let mut best = vec![(i128::MAX, 0); grid.cells()];
    list.iter().for_each(|option| best[option.cell as usize] = (option.excess, option.cell));
    let mut stride = 1;
    for (bins, &toll) in grid.quantities().zip(&tariff.tolls) {
        let length = stride * (bins as usize + 1);
        for line in best.chunks_mut(length) {
            for at in stride..length {
                let (excess, cell) = line[at - stride];
                line[at] = line[at].min((excess.saturating_add(toll.into()), cell));
            }
        }
        stride = length;
    }
    best
}
