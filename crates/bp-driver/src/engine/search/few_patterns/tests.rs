use gg_lp::tree::Solver;
use gg_lp::{Instance, Stock, Stop};
use rand::RngExt;

use super::FewPatterns;
use crate::engine::Request;
use crate::engine::search::state::{SearchState, Technique};
use crate::engine::testing::{assert_shown, assert_valid, brute_force, rng, tiny_stock_job};

/// The cost and the bound that the technique reaches with no help, in a fair amount of work.
fn alone(instance: &Instance) -> (u128, u128) {
    let (request, stop) = (Request { wants_proof: true, ..Request::default() }, Stop::never());
    let solver = Solver::new(&request.backend).unwrap();
    let mut state = SearchState::new(instance, solver, &request, 0, &stop);
    let mut technique = FewPatterns::default();
    while !state.is_settled() && state.work() < 5_000_000 && technique.step(&mut state).unwrap() {}
    if state.best_cost < u128::MAX {
        assert_valid(instance, &state.best);
    }
    assert_shown(instance, &state.shown);
    (state.best_cost, state.bound)
}

#[test]
fn small_counts_never_get_a_bound_above_brute_force() {
    let (mut feasible, mut proved) = (0, 0);
    for seed in 0..3000 {
        let instance = tiny_stock_job(&mut rng(seed));
        let (optimum, (cost, bound)) =
            (brute_force(&instance).unwrap_or(u128::MAX), alone(&instance));
        assert!(bound <= optimum && optimum <= cost, "{bound} {optimum} {cost} {instance:?}");
        feasible += u32::from(optimum < u128::MAX);
        proved += u32::from(optimum < u128::MAX && bound == cost);
    }
    assert!(proved > feasible * 9 / 10, "{proved} of {feasible}");
}

/// The least cost for three sizes and unlimited stocks, by a table over all smaller demands.
fn by_table(instance: &Instance) -> u128 {
    let [a, b, c] = instance.items() else { panic!("not three sizes") };
    let mut patterns = Vec::new();
    for stock in instance.stocks() {
        for i in 0..=stock.capacity / a.size {
            for j in 0..=(stock.capacity - i * a.size) / b.size {
                let k = (stock.capacity - i * a.size - j * b.size) / c.size;
                patterns.push(([i, j, k].map(|count| count as usize), stock.cost));
            }
        }
    }
    let ends = [a, b, c].map(|item| item.demand as usize + 1);
    let mut least = vec![u64::MAX; ends.iter().product()];
    least[0] = 0;
    for cell in 1..least.len() {
        let demand = [cell / ends[2] / ends[1], cell / ends[2] % ends[1], cell % ends[2]];
        for (counts, cost) in &patterns {
            let [i, j, k] = [0, 1, 2].map(|item| demand[item].saturating_sub(counts[item]));
            least[cell] =
                least[cell].min(least[(i * ends[1] + j) * ends[2] + k].saturating_add(*cost));
        }
    }
    least[least.len() - 1].into()
}

#[test]
fn medium_counts_agree_with_a_table() {
    for seed in 0..150 {
        let rng = &mut rng(seed);
        let stocks = (0..rng.random_range(1..4)).map(|_| {
            let capacity = rng.random_range(30..50);
            Stock::new(capacity, capacity + rng.random_range(0..8), None)
        });
        let stocks = stocks.collect();
        let items =
            [5..11, 11..18, 18..30].map(|sizes| (rng.random_range(sizes), rng.random_range(1..35)));
        let instance = Instance::with_stocks(stocks, items, None).unwrap();
        let optimum = by_table(&instance);
        assert_eq!(alone(&instance), (optimum, optimum), "{instance:?}");
    }
}

#[test]
fn the_work_does_not_grow_with_the_counts() {
    // Bins of 2 x 16 cost 14 a piece, and bins of 3 x 16 cost 13. With one piece over a multiple of
    // three, two pairs are cheaper than a last bin for it alone.
    let stocks = vec![Stock::new(33, 28, None), Stock::new(50, 39, None)];
    let triples = 1_000_000_000_000;
    let instance = Instance::with_stocks(stocks, [(16, 3 * triples + 4)], None).unwrap();
    let optimum = u128::from(39 * triples + 2 * 28);
    assert_eq!(alone(&instance), (optimum, optimum));
}
