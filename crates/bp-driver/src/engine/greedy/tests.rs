use gg_lp::{Instance, Pattern, Stock};
use rand::RngExt;

use super::*;
use crate::engine::testing::{assert_valid, plain_job, rng, stock_job};

/// The textbook algorithm: one piece at a time, looking at every bin.
fn piece_by_piece(instance: &Instance, given: &Packing, rule: Rule) -> Packing {
    let mut bins: Vec<Pattern> = Vec::new();
    for (pattern, count) in &given.bins {
        bins.extend(std::iter::repeat_n(pattern.clone(), *count as usize));
    }
    for (item, count) in given.missing(instance).into_iter().enumerate() {
        for _ in 0..count {
            let free = |bin: &Pattern| instance.capacity() - bin.load(instance);
            let mut with_room = bins.iter_mut().filter(|bin| {
                free(bin) >= instance.items()[item].size
                    && bin.pieces() < instance.max_items().unwrap_or(u64::MAX)
            });
            let chosen = match rule {
                Rule::FirstFit => with_room.next(),
                Rule::BestFit => with_room.min_by_key(|bin| free(bin)),
            };
            match chosen {
                Some(bin) => *bin = Pattern::new(0, [bin.items(), &[(item, 1)]].concat()),
                None => bins.push(Pattern::new(0, [(item, 1)])),
            }
        }
    }
    normalised(Packing { bins: bins.into_iter().map(|bin| (bin, 1)).collect() })
}

fn normalised(mut packing: Packing) -> Packing {
    packing.normalise();
    packing
}

#[test]
fn runs_give_the_bins_of_the_textbook_algorithms() {
    let mut rng = rng(1);
    for _ in 0..2000 {
        let instance = plain_job(&mut rng);
        let nothing = Packing::default();
        let first_fit = normalised(ffd(&instance));
        assert_eq!(first_fit, piece_by_piece(&instance, &nothing, Rule::FirstFit));
        assert_eq!(normalised(bfd(&instance)), piece_by_piece(&instance, &nothing, Rule::BestFit));

        let mut part = first_fit;
        for (pattern, bins) in &mut part.bins {
            let kept = pattern.items().iter().map(|&(item, n)| (item, rng.random_range(0..=n)));
            *pattern = Pattern::new(0, kept);
            *bins = rng.random_range(0..=*bins);
        }
        part.normalise();
        let expected = piece_by_piece(&instance, &part, Rule::BestFit);
        assert_eq!(normalised(complete(&instance, part)), expected);
    }
}

#[test]
fn stocks_are_respected_even_from_a_start_with_too_many_bins() {
    let mut rng = rng(2);
    for _ in 0..3000 {
        let instance = stock_job(&mut rng);
        assert_valid(&instance, &bfd(&instance));
        let mut start = ffd(&instance);
        assert_valid(&instance, &start);
        start.bins.iter_mut().for_each(|bin| bin.1 = rng.random_range(0..3 * bin.1));
        assert_valid(&instance, &complete(&instance, start));
    }
}

#[test]
fn the_last_bin_moves_to_a_short_stock() {
    let stocks = vec![Stock::new(100, 90, None), Stock::new(40, 40, Some(1))];
    let instance = Instance::with_stocks(stocks, [(50, 4), (30, 1)], None).unwrap();
    assert_eq!(bfd(&instance).cost(&instance), 90 + 90 + 40);
}

#[test]
fn counts_are_not_expanded() {
    // Johnson's family, on which both rules need 11 bins for every 9 of the optimum.
    let n = 1_000_000_000_000;
    let instance = Instance::new(100, [(51, 6 * n), (27, 6 * n), (26, 6 * n), (23, 12 * n)]);
    let instance = instance.unwrap();
    for packing in [ffd(&instance), bfd(&instance)] {
        assert_valid(&instance, &packing);
        assert_eq!(packing.bin_count(), 11 * n);
    }
}

#[test]
fn slots_take_the_pieces_that_a_matching_by_hand_takes() {
    let mut rng = rng(3);
    for _ in 0..2000 {
        let instance = plain_job(&mut rng);
        let mut slots = ffd(&instance);
        slots.bins.iter_mut().for_each(|bin| bin.1 = rng.random_range(0..=2 * bin.1));
        let demands = Packing::default().missing(&instance);
        let filled = slots.fill_slots(&demands);
        let mut trimmed = slots.clone();
        trimmed.drop_surplus(&instance);

        let pieces = |packing: &Packing, item| -> u64 {
            packing.bins.iter().map(|(pattern, bins)| pattern.count(item) * bins).sum()
        };
        let mut spare = 0;
        for (item, &demand) in demands.iter().enumerate() {
            spare += pieces(&slots, item);
            assert_eq!(pieces(&filled, item), demand.min(spare));
            assert_eq!(pieces(&trimmed, item), demand.min(pieces(&slots, item)));
            spare -= demand.min(spare);
        }
        assert!(filled.bin_count() <= slots.bin_count());
        assert_valid(&instance, &complete(&instance, filled));
    }
}
