use gg_lp::{Instance, Stock, Stop};
use rand::RngExt;

use super::pool::Pool;
use super::{Style, fill, refill};
use crate::engine::Work;
use crate::engine::testing::{assert_valid, plain_job, rng, skewed_job, stock_job, uniform_job};
use crate::engine::{Packing, greedy};

const STYLES: [Style; 3] = [Style::Many, Style::Few, Style::Free];

fn filled(instance: &Instance, style: Style) -> Packing {
    let packing = fill(instance, style, Work(10_000_000), &Stop::never()).0;
    assert_valid(instance, &packing);
    packing
}

fn by_volume(instance: &Instance) -> u64 {
    instance.volume().div_ceil(instance.capacity().into()) as u64
}

#[test]
fn every_packing_is_valid_whatever_the_work() {
    for seed in 0..1000 {
        for instance in [plain_job(&mut rng(seed)), stock_job(&mut rng(seed))] {
            for style in STYLES {
                filled(&instance, style);
                assert_valid(&instance, &fill(&instance, style, Work(0), &Stop::never()).0);
            }
        }
    }
}

#[test]
fn the_pool_finds_what_a_scan_does() {
    let rng = &mut rng(0);
    for places in [1, 63, 64, 65, 4096, 9000] {
        let instance = Instance::new(10_000, (1..=places).map(|size| (size, 1))).unwrap();
        let mut pool = Pool::new(&instance, (0..places as usize).map(|item| (item, 1)));
        for _ in 0..200 {
            let from = rng.random_range(0..pool.len());
            let run = from..pool.len().min(from + rng.random_range(0..5000));
            run.for_each(|place| pool.take(place, pool.count(place)));
            pool.put_back(rng.random_range(0..pool.len()), 1);

            let (from, room) = (rng.random_range(0..=pool.len()), rng.random_range(0..=places));
            let stocked = || (0..pool.len()).filter(|&place| pool.count(place) > 0);
            let fitting = stocked().find(|&place| place >= from && pool.size(place) <= room);
            assert_eq!(pool.next(from), stocked().find(|&place| place >= from));
            assert_eq!(pool.largest_within(from, room), fitting);
            assert_eq!(pool.smallest(), stocked().next_back());
        }
    }
}

#[test]
fn the_work_follows_the_sizes_and_not_the_counts() {
    let many = 1_000_000_000_000;
    let instance = Instance::new(10, [(4, 2 * many), (3, 4 * many)]).unwrap();
    assert!(greedy::bfd(&instance).bin_count() > 2 * many);
    assert_eq!(filled(&instance, Style::Free).bin_count(), 2 * many);
    let instance = uniform_job(100_000, 1000..8000, 200, many, &mut rng(0));
    for style in STYLES {
        assert!(filled(&instance, style).bins.len() < 2000, "{style:?}");
    }
}

#[test]
fn deep_bins_are_filled_within_their_item_limit() {
    for (seed, limit) in [(0, 200), (1, 130), (2, 125)] {
        let instance = skewed_job(131_072, 20_000, Some(limit), &mut rng(seed));
        assert!(greedy::bfd(&instance).bin_count() > by_volume(&instance) + 5);
        assert_eq!(filled(&instance, Style::Many).bin_count(), by_volume(&instance), "{limit}");
    }
}

#[test]
fn the_largest_pieces_go_in_pairs_where_no_third_should_join_them() {
    let instance = uniform_job(100_000, 25_001..50_000, 3000, 1, &mut rng(0));
    let (few, best_fit) = (filled(&instance, Style::Few), greedy::bfd(&instance));
    assert!(few.bin_count() as f64 <= 0.96 * best_fit.bin_count() as f64);
}

#[test]
fn several_stocks_are_filled_in_their_cheapest_mix() {
    let items = || (101..=300).map(|size| (size, 1));
    let stocks = vec![Stock::new(15_000, 140, None), Stock::new(10_100, 100, None)];
    let instance = Instance::with_stocks(stocks, items(), None).unwrap();
    assert_eq!(instance.volume(), 2 * 15_000 + 10_100);
    assert_eq!(filled(&instance, Style::Many).cost(&instance), 380);
}

#[test]
fn exchanges_keep_every_rule_and_gain_on_best_fit() {
    let mut gains = 0;
    for seed in 0..600 {
        for instance in [plain_job(&mut rng(seed)), stock_job(&mut rng(seed))] {
            let start = greedy::bfd(&instance);
            if start.is_complete(&instance) {
                let (better, _) =
                    refill(&instance, start.clone(), 0, Work(100_000), seed, &Stop::never());
                assert_valid(&instance, &better);
                assert!(better.is_complete(&instance) && !start.beats(&better, &instance));
                gains += u32::from(better.beats(&start, &instance));
            }
        }
    }
    assert!(gains > 60, "only {gains}");
}
