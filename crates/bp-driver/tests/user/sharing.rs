//! Groups that share stock: a few stocks of many bins, and racks too wide for each group to see.

use bp_driver::{
    Effort, Method, Number, Oversize, Plan, Problem, Status, Stock, Stop, Supply, verify_proof,
};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::{any_plan, best_plan, unhurried};

/// Groups of `(size, count)` pairs, for bars of 60 and two cheaper stocks of `(length, cost, bins)`.
struct Shared {
    groups: Vec<Vec<(u64, u64)>>,
    stocks: [(u64, u64, u64); 2],
}

impl Shared {
    fn random(random: &mut ChaCha8Rng, most_count: u64) -> Self {
        let groups = (0..random.random_range(2..5)).map(|_| {
            let sizes = random.random_range(1..4);
            (0..sizes)
                .map(|_| (random.random_range(9..28), random.random_range(1..most_count)))
                .collect()
        });
        let groups = groups.collect();
        let stocks = [(70, 45..65), (30, 20..29)].map(|(length, costs)| {
            (length, random.random_range(costs), random.random_range(1..most_count / 2))
        });
        Self { groups, stocks }
    }

    fn problem(&self, groups: std::ops::Range<usize>, bins: [u64; 2]) -> Problem {
        let shared = self.stocks.iter().zip(bins);
        let shared =
            shared.map(|(stock, bins)| Stock::new(stock.0).with_cost(stock.1).with_quantity(bins));
        let mut problem = Problem::with_stocks(shared.chain([Stock::new(60)]));
        for at in groups {
            for &(size, count) in &self.groups[at] {
                problem.add_to_group(&at.to_string(), size, count, "").unwrap();
            }
        }
        problem
    }

    fn whole(&self) -> Problem {
        self.problem(0..self.groups.len(), self.stocks.map(|stock| stock.2))
    }

    /// The least cost, by solving each group alone for every share of the stock.
    fn best(&self) -> u128 {
        let [first, second] = self.stocks.map(|stock| stock.2 as usize);
        let within = |a: usize, b: usize| (0..=a).flat_map(move |a| (0..=b).map(move |b| (a, b)));
        let mut least = vec![vec![0; second + 1]; first + 1];
        for at in 0..self.groups.len() {
            let mut options = unhurried();
            options.effort = Effort::Quick;
            let mut own = least.clone();
            for (a, b) in within(first, second) {
                let alone = self.problem(at..at + 1, [a as u64, b as u64]);
                let plan =
                    Some(any_plan(&alone, &options)).filter(|it| it.status == Status::Optimal);
                own[a][b] = plan.unwrap_or_else(|| best_plan(&alone)).cost.unwrap().numerator();
            }
            let before = least.clone();
            for (a, b) in within(first, second) {
                let totals = within(a, b).map(|(x, y)| own[x][y] + before[a - x][b - y]);
                least[a][b] = totals.min().unwrap();
            }
        }
        least[first][second]
    }
}

fn is_confirmed(problem: &Problem, plan: &Plan, proof: &[u8]) -> bool {
    verify_proof(problem, plan, proof, &Stop::never()).is_ok()
}

#[test]
fn shared_stock_gets_the_cost_of_trying_every_share() {
    let (random, mut options, mut allotted) = (&mut ChaCha8Rng::seed_from_u64(0), unhurried(), 0);
    options.proof = true;
    for _ in 0..40 {
        let shared = Shared::random(random, 14);
        let (problem, best) = (shared.whole(), shared.best());
        let plan = any_plan(&problem, &options);
        assert_eq!((plan.status, plan.cost.unwrap().numerator()), (Status::Optimal, best));
        let proof = plan.proof.as_ref().unwrap().as_bytes();
        assert!(is_confirmed(&problem, &plan, proof), "{problem:?}");
        allotted += usize::from(proof.windows(6).any(|word| word == b"\nallot"));

        // One bin more mostly lowers the optimum, and then the proof must fail.
        let mut easier = problem.clone();
        let Supply::Stocks(stocks) = &mut easier.supply else { panic!("the job has stocks") };
        stocks[1].quantity = Some(shared.stocks[1].2 + 1);
        assert!(best_plan(&easier).cost == plan.cost || !is_confirmed(&easier, &plan, proof));
    }
    assert!(allotted > 10, "only {allotted} proofs share out the stock");
}

#[test]
fn large_counts_on_shared_stock_are_proved() {
    let random = &mut ChaCha8Rng::seed_from_u64(1);
    for _ in 0..25 {
        assert_eq!(best_plan(&Shared::random(random, 200).whole()).status, Status::Optimal);
    }
}

#[test]
fn a_few_groups_on_many_offcuts_are_proved() {
    let (random, mut options, mut branched) = (&mut ChaCha8Rng::seed_from_u64(3), unhurried(), 0);
    options.proof = true;
    for _ in 0..30 {
        let offcuts = (0..22).map(|at| Stock::new(8 + at).with_cost(at / 4).with_quantity(1));
        let mut problem = Problem::with_stocks(offcuts.chain([Stock::new(50).with_cost(14)]));
        for row in 0..9 {
            problem
                .add_to_group(&(row % 3).to_string(), random.random_range(17..30u64), 1, "")
                .unwrap();
        }
        let plan = any_plan(&problem, &options);
        let proof = plan.proof.as_ref().unwrap().as_bytes();
        assert!(
            plan.status == Status::Optimal && is_confirmed(&problem, &plan, proof),
            "{problem:?}"
        );
        branched += usize::from(proof.windows(6).any(|word| word == b"\nquota"));
    }
    assert!(branched > 0, "no proof has a quota");
}

/// Groups of `pieces` pieces each, and `offcuts` free ones beside `bars`.
fn wide(random: &mut ChaCha8Rng, groups: u64, pieces: u64, offcuts: u64, bars: Stock) -> Problem {
    let offcuts = (0..offcuts)
        .map(|_| Stock::new(random.random_range(500..5900u64)).with_cost(0).with_quantity(1));
    let mut problem = Problem::with_stocks(offcuts.chain([bars]).collect::<Vec<_>>());
    for row in 0..groups * pieces / 3 {
        let size: u64 = random.random_range(200..2800);
        problem.add_to_group(&format!("g{}", row % groups), size, 3, "").unwrap();
    }
    problem
}

#[test]
fn a_wide_rack_is_rationed_with_little_waste() {
    let bars = Stock::new(6000).with_cost(30);
    let problem = wide(&mut ChaCha8Rng::seed_from_u64(2), 80, 42, 600, bars);
    let mut options = unhurried();
    options.effort = Effort::Quick;
    let plan = any_plan(&problem, &options);
    let [cost, bound] = [plan.cost, plan.cost_lower_bound].map(|cost| cost.unwrap().to_f64());
    assert!(cost < 1.03 * bound, "{cost} against {bound}");
    options.threads = Some(3);
    assert_eq!(any_plan(&problem, &options).patterns, plan.patterns);
}

#[test]
fn a_wide_rack_keeps_every_rule_and_its_bounds_hold() {
    use Oversize::*;
    let (mut complete, mut short) = (0, 0);
    for seed in 0..40 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let mut bars = Stock::new(Number::fraction(12_001, 2).unwrap())
            .with_cost(random.random_range(0..4u64) * 15);
        bars.quantity = random.random_bool(0.4).then(|| random.random_range(0..20));
        let mut problem = wide(random, 100, 9, 280, bars);
        let Supply::Stocks(stocks) = &mut problem.supply else { panic!("the job has stocks") };
        for stock in stocks.iter_mut().take(20) {
            (stock.cost, stock.quantity) =
                (random.random_range(0..20u64).into(), Some(random.random_range(0..4)));
            stock.groups =
                random.random_bool(0.7).then(|| vec![format!("g{}", random.random_range(0..9))]);
        }
        problem.oversize = [Skip, OwnBin, Truncate, Split][random.random_range(0..4)];
        (problem.kerf, problem.trim) =
            (random.random_range(0..2u64).into(), (seed % 3 * 130).into());
        problem.max_items = random.random_bool(0.3).then_some(3);
        for (group, size) in [("g1", 0), ("g2", 7000), ("zeros", 0)] {
            problem.add_to_group(group, size, 20, "").unwrap();
        }
        problem.add_to_group("g3", Number::fraction(1000, 3).unwrap(), 7, "").unwrap();
        let mut options = unhurried();
        (options.effort, options.proof) = (Effort::Quick, true);
        options.method = if seed % 4 == 0 { Method::Bfd } else { Method::Auto };
        let plan = any_plan(&problem, &options);
        assert!(
            is_confirmed(&problem, &plan, plan.proof.as_ref().unwrap().as_bytes()),
            "seed {seed}"
        );
        *if plan.status.is_complete() { &mut complete } else { &mut short } += 1;
    }
    assert!(complete > 15 && short > 5, "{complete} complete, {short} short");
}
