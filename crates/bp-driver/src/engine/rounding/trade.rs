//! Making the leftovers smaller, with room that the packing graph does not see.
//!
//! A slot stands for one size, but a bin with room to spare can take a larger piece there. So a
//! leftover piece that fits nowhere displaces a smaller one, which then looks for a place in its
//! turn. Each trade fills a bin further, and no bin is opened.

use std::collections::BTreeMap;

use gg_lp::{Instance, Pattern};

use super::Packing;

/// The most trades. Each looks at every bin, and a good rounding leaves only a few pieces over.
const MOST_TRADES: usize = 256;

/// Trades `leftover`, the missing pieces of each item, into `packing`, largest first.
pub(super) fn trade(instance: &Instance, packing: &mut Packing, leftover: &[u64]) {
    let mut waiting: BTreeMap<usize, u64> =
        leftover.iter().copied().enumerate().filter(|&(_, count)| count > 0).collect();
    let mut rooms: Vec<u64> = packing.bins.iter().map(|bin| room(instance, &bin.0)).collect();
    for _ in 0..MOST_TRADES {
        let Some((item, count)) = waiting.pop_first() else { return };
        let offers =
            packing.bins.iter().zip(&rooms).enumerate().filter(|(_, (_, room))| **room > 0);
        let best = offers
            .filter_map(|(entry, (bin, &room))| {
                Some((Offer::of(instance, &bin.0, room, item)?, entry))
            })
            .max_by_key(|(offer, entry)| (offer.gain, std::cmp::Reverse(rooms[*entry])));
        let Some((offer, entry)) = best else { continue };

        let (pattern, bins) = &packing.bins[entry];
        let each = offer.pieces.min(count);
        let bins = (count / each).min(*bins);
        let kept = pattern.items().iter().map(|&(held, pieces)| {
            (held, if offer.displaced == Some(held) { pieces - each } else { pieces })
        });
        let traded = Pattern::new(pattern.stock(), kept.chain([(item, each)]));
        let room_left = rooms[entry] - each * offer.gain;
        if bins == packing.bins[entry].1 {
            (packing.bins[entry].0, rooms[entry]) = (traded, room_left);
        } else {
            packing.bins[entry].1 -= bins;
            packing.bins.push((traded, bins));
            rooms.push(room_left);
        }
        if count > each * bins {
            waiting.insert(item, count - each * bins);
        }
        if let Some(displaced) = offer.displaced {
            *waiting.entry(displaced).or_default() += each * bins;
        }
    }
}

/// The best that one bin can do for a leftover item.
struct Offer {
    /// The item that makes way, if any must.
    displaced: Option<usize>,
    /// How much fuller each piece makes the bin.
    gain: u64,
    /// The most pieces that it can take in this way.
    pieces: u64,
}

impl Offer {
    fn of(instance: &Instance, bin: &Pattern, room: u64, item: usize) -> Option<Self> {
        let size = instance.items()[item].size;
        if size <= room {
            let places =
                instance.max_items().map_or(u64::MAX, |most| most.saturating_sub(bin.pieces()));
            if places > 0 {
                return Some(Self { displaced: None, gain: size, pieces: places.min(room / size) });
            }
        }
        let smaller = bin.items().iter().rev().take_while(|&&(held, _)| held > item);
        smaller
            .map(|&(held, count)| (held, count, size - instance.items()[held].size))
            .find(|&(.., gain)| gain <= room)
            .map(|(held, count, gain)| Self {
                displaced: Some(held),
                gain,
                pieces: count.min(room / gain),
            })
    }
}

fn room(instance: &Instance, bin: &Pattern) -> u64 {
    instance.stocks()[bin.stock()].capacity.saturating_sub(bin.load(instance))
}
