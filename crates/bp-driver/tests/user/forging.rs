//! Random changes to real proofs and to their jobs. Whatever is accepted must hold by brute force.

use bp_driver::{Problem, Stock};
use bp_proof::{Bound, Measure};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::{any_plan, unhurried};

const KEYWORDS: [&str; 13] = [
    "pair",
    "at-most",
    "at-least",
    "fix",
    "force",
    "prices",
    "certificate",
    "close",
    "mix",
    "group",
    "quota",
    "sum",
    "allot",
];
const CHANGES_PER_PROOF: u32 = 100;

/// A job that is its own integer job, as long as the costs have no common divisor.
#[derive(Clone, Debug)]
struct Job {
    /// `(capacity, cost, quantity)`.
    stocks: Vec<(u64, u64, Option<u64>)>,
    /// `(part, size)`, in order of the parts.
    pieces: Vec<(usize, u64)>,
    max_items: Option<u64>,
}

impl Job {
    fn random(random: &mut ChaCha8Rng) -> Self {
        let kind = random.random_range(0..7);
        if kind >= 5 {
            return Self::competing(random);
        } else if kind == 0 {
            // Its optimum is above the rounded-up LP, and stays so with a full bin more.
            let (spread, items) = (random.random_range(1..4), [(1500, 3), (1000, 5), (600, 9)]);
            let sizes = items.into_iter().flat_map(|(size, count)| vec![size; count]);
            let mut pieces: Vec<_> =
                sizes.map(|size| (0, size - random.random_range(0..spread))).collect();
            let large = random.random_range(1600..2800);
            pieces.splice(
                ..0,
                [(0, large), (0, 3000 - large)].into_iter().filter(|_| large % 2 == 0),
            );
            return Self { stocks: vec![(3000, 1, None)], pieces, max_items: None };
        }
        let stocks =
            [(23, 23), (36, 36), (random.random_range(40..50), random.random_range(20..50))];
        let stocks = stocks.map(|(capacity, cost)| {
            (capacity, cost, random.random_bool(0.5).then(|| random.random_range(1..4)))
        });
        let (parts, copies) = if kind == 1 { (1, 5) } else { (kind - 1, 1) };
        let mut pieces = Vec::new();
        for at in 0..if kind == 1 { 2 } else { random.random_range(4..9) } {
            pieces.extend(vec![(at % parts, random.random_range(5..24)); copies]);
        }
        pieces.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(b.1.cmp(&a.1)));
        let max_items = random.random_bool(0.25).then(|| random.random_range(2..4));
        Self { stocks: stocks.to_vec(), pieces, max_items }
    }

    /// Two groups that want more of two cheap stocks than there is.
    fn competing(random: &mut ChaCha8Rng) -> Self {
        let mut bins = || Some(random.random_range(1..4));
        let stocks = vec![(60, 12, None), (70, 11, bins()), (30, 5, bins())];
        let rows = [0, 0, 1, 1]
            .map(|part| vec![(part, random.random_range(14..30)); random.random_range(2..5)]);
        let mut pieces = rows.concat();
        pieces.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(b.1.cmp(&a.1)));
        Self { stocks, pieces, max_items: None }
    }

    fn proof(&self) -> String {
        let mut problem =
            Problem::with_stocks(self.stocks.iter().map(|&(capacity, cost, quantity)| {
                let mut stock = Stock::new(capacity).with_cost(cost);
                stock.quantity = quantity;
                stock
            }));
        problem.max_items = self.max_items;
        for (part, size) in &self.pieces {
            problem.add_to_group(&part.to_string(), *size, 1, "").unwrap();
        }
        let mut options = unhurried();
        options.proof = true;
        String::from_utf8(any_plan(&problem, &options).proof.unwrap().as_bytes().to_vec()).unwrap()
    }

    fn check(&self, proof: &str) -> Option<Vec<Bound>> {
        let stocks = self.stocks.iter().map(|stock| bp_proof::Stock::new(stock.1, stock.2));
        let mut job = bp_proof::Job::new(stocks.collect()).unwrap();
        for part in self.pieces.chunk_by(|a, b| a.0 == b.0) {
            let capacities = self.stocks.iter().map(|stock| stock.0).enumerate();
            job.add_part(part.iter().map(|piece| (piece.1, 1)), capacities, self.max_items)
                .unwrap();
        }
        bp_proof::check(&job, proof.as_bytes(), || false).ok()
    }

    /// A change that can only lower the optimum.
    fn ease(&mut self, random: &mut ChaCha8Rng) {
        let (stock, piece) =
            (random.random_range(0..self.stocks.len()), random.random_range(0..self.pieces.len()));
        let (stock, size) = (&mut self.stocks[stock], &mut self.pieces[piece].1);
        match random.random_range(0..5) {
            0 => stock.0 += random.random_range(1..=stock.0 / 8),
            1 => stock.1 = stock.1.saturating_sub(1),
            2 => stock.2 = stock.2.map(|quantity| quantity + 1),
            3 => self.max_items = self.max_items.map(|most| most + 1),
            _ => *size -= random.random_range(0..=*size / 4),
        }
    }

    /// Whether some plan breaks `bound`, by trying each piece in each bin and in a new one of each stock.
    fn breaks(
        &mut self,
        bound: &Bound,
        next: usize,
        bins: &mut Vec<(usize, u64, u64)>,
        paid: u128,
    ) -> bool {
        if bound.least.is_some_and(|least| paid >= least) {
            return false;
        }
        let Some(&(part, size)) = self.pieces.get(next) else { return true };
        for at in 0..bins.len() {
            let (own, room, slots) = bins[at];
            if own == part && room >= size && slots > 0 && !bins[..at].contains(&bins[at]) {
                bins[at] = (part, room - size, slots - 1);
                if self.breaks(bound, next + 1, bins, paid) {
                    return true;
                }
                bins[at] = (part, room, slots);
            }
        }
        (0..self.stocks.len()).any(|at| {
            let (capacity, cost, quantity) = self.stocks[at];
            if capacity < size || quantity == Some(0) {
                return false;
            }
            let cost = if bound.measure == Measure::Cost { cost } else { 1 };
            let paid = paid + u128::from(if bound.parts.contains(&part) { cost } else { 0 });
            self.stocks[at].2 = quantity.map(|left| left - 1);
            bins.push((part, capacity - size, self.max_items.unwrap_or(u64::MAX) - 1));
            let breaks = self.breaks(bound, next + 1, bins, paid);
            bins.pop();
            self.stocks[at].2 = quantity;
            breaks
        })
    }
}

/// Raises the bounds that the proof states, which were mostly the optima.
fn overstate(lines: &mut [Vec<String>]) {
    for words in lines.iter_mut().filter(|words| ["claim", "bound"].contains(&&*words[0])) {
        words[2] = words[2].parse::<u128>().map_or("-".into(), |bound| (bound + 1).to_string());
    }
}

fn damage(lines: &mut Vec<Vec<String>>, random: &mut ChaCha8Rng) {
    let [at, other] = [(); 2].map(|()| random.random_range(1..lines.len() - 1));
    let word = random.random_range(0..lines[at].len());
    match (random.random_range(0..12), lines[at][word].parse::<i128>()) {
        (0, _) if lines.len() > 3 => drop(lines.remove(at)),
        (1, _) => lines.insert(at, lines[other].clone()),
        (2, _) => lines.swap(at, other),
        (3, _) if word > 0 => drop(lines[at].remove(word)),
        (4, _) => lines[at].push(random.random_range(0..4).to_string()),
        (5, _) | (_, Err(_)) => lines[at][0] = (*KEYWORDS.choose(random).unwrap()).to_owned(),
        (_, Ok(number)) => {
            let extreme = (1i128 << [31, 53, 62, 64, 126].choose(random).unwrap()) - 1;
            let others = [number + 1, number - 1, number / 2, number.saturating_mul(2), 0, extreme];
            lines[at][word] = others.choose(random).unwrap().to_string();
        }
    }
}

/// Makes one forgery. If the checker accepts it, its bounds must be true.
fn is_accepted(mut job: Job, proof: &str, random: &mut ChaCha8Rng) -> bool {
    let words = |line: &str| line.split(' ').map(str::to_owned).collect();
    let mut lines: Vec<Vec<String>> = proof.lines().map(words).collect();
    let kind = random.random_range(0..3);
    match kind {
        0 => overstate(&mut lines),
        1 => job.ease(random),
        _ => {}
    }
    (0..random.random_range(kind / 2..3)).for_each(|_| damage(&mut lines, random));
    let forged: String = lines.iter().map(|words| words.join(" ") + "\n").collect();
    let Some(bounds) = job.check(&forged) else { return false };
    for bound in bounds {
        assert!(!job.breaks(&bound, 0, &mut Vec::new(), 0), "{job:?}\n{forged}");
    }
    true
}

/// Changes up to this many proofs, taken so that no rule is rare among them.
fn forge(proofs: u64) {
    let (mut taken, mut accepted, mut rules) = (0, 0, KEYWORDS.map(|_| 0));
    for seed in 0.. {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let job = Job::random(random);
        let proof = job.proof();
        assert!(job.check(&proof).is_some(), "{job:?}\n{proof}");
        let has = KEYWORDS.map(|keyword| proof.contains(&format!("\n{keyword}")));
        if has.iter().zip(rules).any(|(&has, count)| has && count <= proofs / 6) {
            rules.iter_mut().zip(has).for_each(|(count, has)| *count += u64::from(has));
            accepted += (0..CHANGES_PER_PROOF)
                .filter(|_| is_accepted(job.clone(), &proof, random))
                .count() as u64;
            taken += 1;
        }
        if taken == proofs || seed > 30 * proofs {
            break;
        }
    }
    let changes = taken * u64::from(CHANGES_PER_PROOF);
    println!("{accepted} of {changes} accepted; proofs with {KEYWORDS:?}: {rules:?}");
    assert!(accepted > changes / 50 && rules.iter().filter(|&&count| count > 0).count() >= 10);
}

#[test]
fn no_change_gets_a_false_bound_accepted() {
    forge(100);
}

#[test]
#[ignore = "it takes minutes"]
fn nor_does_any_in_a_longer_run() {
    forge(3000);
}
