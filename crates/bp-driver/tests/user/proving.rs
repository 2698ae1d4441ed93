//! Stored proofs of version 1, and what becomes of them when they are broken.

use std::io::{self, BufRead, BufReader, Read};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use bp_driver::{Number, Plan, Problem, Status, Stop, Supply, Verdict, verify, verify_proof};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::small::Small;
use crate::support::{any_plan, best_plan, stored, unhurried};

const NAMES: [&str; 11] = [
    "allot", "at-least", "at-most", "cut", "equal", "fix", "force", "mix", "quota", "tolls",
    "tracked",
];

fn proved(name: &str) -> (Problem, Plan, String) {
    let (problem, plan) = stored(&format!("proved/{name}"));
    let path = format!("{}/tests/user/stored/proved/{name}.proof", env!("CARGO_MANIFEST_DIR"));
    (problem, Plan::from_json(plan).unwrap(), std::fs::read_to_string(path).unwrap())
}

fn check(problem: &Problem, plan: &Plan, proof: impl BufRead) -> Result<Verdict, String> {
    verify_proof(problem, plan, proof, &Stop::never()).map_err(|rejection| rejection.to_string())
}

#[track_caller]
fn assert_refused(result: Result<Verdict, String>, reason: &str) {
    assert!(result.as_ref().is_err_and(|said| said.contains(reason)), "{reason}: {result:?}");
}

#[test]
fn each_stored_proof_confirms_what_its_certificate_cannot() {
    for name in NAMES {
        let (problem, plan, proof) = proved(name);
        assert!(verify(&problem, &plan).unwrap().rests_on_search, "{name}");
        let windows = format!("\u{feff}{}\r\n", proof.replace('\n', " \r\n"));
        for text in [&proof, &windows] {
            let verdict = check(&problem, &plan, text.as_bytes()).unwrap();
            assert!(verdict.proof_checked && !verdict.rests_on_search, "{name}");
            assert_eq!(verdict.proves_optimal(), plan.status == Status::Optimal, "{name}");
            assert!(!verdict.to_string().contains("NOT"), "{verdict}");
        }
        assert_refused(check(&problem, &plan, &b"binpack-proof 1\nend\n"[..]), "its proof");
    }
}

#[test]
fn a_proof_that_is_broken_in_any_rule_is_refused_for_that() {
    let cases = [
        ("fix", "binpack-proof 1", "binpack-proof 2", "this release reads version 1"),
        ("fix", "claim 0 6 0 1 -", "claim 1 6 0 1 -", "there is no part 1"),
        ("fix", "0 1 -\n", "0 1 - 0 1 -\n", "stock 0 is named twice"),
        // A higher bound leaves more waste, and so allows more patterns.
        ("fix", "claim 0 6", "claim 0 7", "a bin can hold a price above its limit"),
        ("fix", "fix 0 0", "fix 0 1", "other pieces fill the bin of piece 0 better"),
        ("fix", "fix 0 0", "fix 0 -", "other pieces fill the bin of piece 0 better"),
        ("fix", "fix 0 0", "fix 0 0 0 0", "no such bin"),
        ("fix", "0 1 -\n", "0 1 9\n", "`fix` needs one supply with no limits"),
        ("fix", "prices 60", "prices 59", "a bin can hold a price above its limit"),
        ("fix", "prices 60", "prices 70", "neither the last prices nor the volume"),
        ("fix", "prices 60", "certificate 60", "a bin can hold a price above its limit"),
        (
            "fix",
            "fix 0 0\nprices 60 57 20 12",
            "prices 30 15 10 6\nfix 0 0",
            "neither the last prices",
        ),
        ("cut", "0 1 2 270000", "0 1 2 260000", "a bin can hold a price above its limit"),
        ("cut", "0 1 2 270000", "0 1 2 400000", "neither the last prices"),
        ("cut", "0 1 2 270000", "0 1 1 270000", "a cut needs three pieces of demand 1"),
        ("cut", "0 1 2 270000", "0 1 6 270000", "a cut needs three pieces of demand 1"),
        ("equal", "pair 0 0", "pair 0 8", "is this the proof of another job"),
        ("equal", "pair 1 1", "pair 0 0", "too few of piece 0"),
        ("equal", "pair 1 4 0", "pair 1 4", "the line ends too soon"),
        ("equal", "9 9 3 0", "9 9 3 30", "a bin can hold a price above its limit"),
        ("equal", "pair 1 4 0", "pair 1 4 1", "no twin"),
        ("equal", "9 9 3 0\nclose\n", "9 9 3 0\n", "`bound` is no step that may stand here"),
        ("equal", "bound bins 7", "bound bins 6", "does not show that every plan has a load"),
        ("force", "force 0 1", "force 0 2", "a bin can hold a price above its limit"),
        ("force", "force 0 1", "force 1 2", "has none of demand 1"),
        ("force", "force 0 1", "force 0 1 0 2", "a pair repeats a piece"),
        ("force", "prices 212 104", "prices 300 150", "do not rule out a plan that parts a pair"),
        ("force", "prices 212 104 221 52 26 87\n", "close\n", "`prices` must follow `force`"),
        ("at-most", "at-most 0 0", "at-most 1 2", "neither the last prices"),
        ("at-least", "at-least 1 1", "at-least 0 1", "neither the last prices"),
        ("at-least", "at-least 1 1", "at-least 1 0", "no side has fewer than 0 bins"),
        ("mix", "claim 0 12", "claim 0 13", "have room and slots enough"),
        ("mix", "bound cost 12", "bound cost 13", "do not add up to the bound"),
        ("mix", "bound cost 12", "bound cost 11", "its proof shows only 11"),
        ("mix", "sum 1 0 1", "sum 1 0 2", "charges too much"),
        ("mix", "sum 1 0 1", "sum 1 0 1 0 1", "counts twice"),
        ("mix", "0 35 - 1 12 -", "0 35 -", "quota of stock 1 is too small"),
        ("tracked", "claim 0 931", "claim 0 932", "the relaxation has a solution"),
        ("tracked", "group 12 1", "group 12 0", "the relaxation has a solution"),
        ("tracked", "group 12 1 448", "group 12 1 449", "priced above its cost"),
        ("quota", "quota 0 0 1", "quota 0 0 2", "quota of stock 0 is too small"),
        ("quota", "quota 0 0 1", "quota 0 0 0", "quota of stock 0 is too small"),
        ("quota", "bound cost 3 1\nsum 1 0 1\n", "", "in the group"),
        ("allot", "bound cost 66", "bound cost 67", "some way to share the stocks"),
        ("allot", "5 6 0 7 8 9 10 tolls", "5 6 7 tolls", "some way to share the stocks"),
        ("allot", " 2 84\n", "\n", "quota of stock 2 is too small"),
        ("allot", "allot 84", "allot 0", "needs a weight"),
        ("allot", "cost 66 0 1", "cost 66 0", "part 1 does not count"),
        ("tolls", "tolls 0 1000", "tolls 0 999", "charges too much"),
        ("tolls", "tolls 0 1000", "tolls 0 2000", "do not add up to the bound"),
        ("tolls", "tolls 0 1000", "tolls 0 1000 0 0", "has two tolls"),
        ("tolls", "cost - 0 1", "cost 0 0 1", "does not show that the stock is too short"),
        ("tolls", "end\n", "end\nend\n", "goes on after `end`"),
    ];
    let faults = cases.into_iter().filter_map(|(name, old, new, reason)| {
        let (problem, plan, proof) = proved(name);
        assert!(proof.contains(old), "{name}: {old}");
        let result = check(&problem, &plan, proof.replacen(old, new, 1).as_bytes());
        (!result.as_ref().is_err_and(|said| said.contains(reason)))
            .then(|| format!("{new}: {:?}", result.map(drop)))
    });
    assert_eq!(faults.collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn a_proof_does_not_hold_for_an_easier_job() {
    let (mut problem, plan, proof) = proved("quota");
    let Supply::Stocks(stocks) = &mut problem.supply else { panic!("the job has stocks") };
    stocks[0].quantity = Some(3);
    assert_refused(check(&problem, &plan, proof.as_bytes()), "quota of stock 0 is too small");
}

#[test]
fn no_bound_of_a_plan_escapes_the_check() {
    let changes: [fn(&mut Plan); 6] = [
        |plan| plan.lower_bound = 999,
        |plan| plan.certificate.bound = 999,
        |plan| plan.cost_lower_bound = Some(9999.into()),
        |plan| plan.certificate.cost_bound = Some(9999.into()),
        |plan| plan.load_lower_bound = Some(9999.into()),
        |plan| plan.certificate.load_bound = Some(9999.into()),
    ];
    for name in ["equal", "fix", "mix", "quota"] {
        for (at, change) in changes.iter().enumerate() {
            let (problem, mut plan, proof) = proved(name);
            change(&mut plan);
            assert!(check(&problem, &plan, proof.as_bytes()).is_err(), "{name} {at}");
        }
    }
}

#[test]
fn a_proof_that_is_cut_off_anywhere_is_refused() {
    for name in NAMES {
        let (problem, plan, proof) = proved(name);
        for end in 0..proof.trim_end().len() {
            assert_refused(
                check(&problem, &plan, &proof.as_bytes()[..end]),
                "its proof is refused",
            );
        }
    }
}

/// A text that repeats for ever.
struct Endless(&'static [u8], usize);

impl Read for Endless {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        for byte in buffer.iter_mut() {
            (*byte, self.1) = (self.0[self.1], (self.1 + 1) % self.0.len());
        }
        Ok(buffer.len())
    }
}

#[test]
fn an_endless_proof_meets_a_limit() {
    let (problem, plan, _) = proved("quota");
    let cases = [
        ("claim 0 9 0 3 - 1 8 -\n", "at-most 0 5\n", "nested too deeply"),
        ("bound cost 9 0 1\n", "quota 0 0 1\n", "nested too deeply"),
        ("", "claim 0 0 0 3 -\nclose\n", "more than the checker keeps"),
        ("claim", " 0", "longer than the limit"),
        ("", "\n", "too many blank lines"),
        ("", "\u{1b}[2J\n", "`\\u{1b}[2J` is no step"),
    ];
    for (start, rest, reason) in cases {
        let start = format!("binpack-proof 1\n{start}");
        let proof = start.as_bytes().chain(Endless(rest.as_bytes(), 0));
        assert_refused(check(&problem, &plan, BufReader::new(proof)), reason);
    }
}

#[test]
fn a_check_that_is_stopped_gives_no_verdict() {
    let (problem, plan, proof) = proved("mix");
    let stop = Stop::never().or_when(Arc::new(AtomicBool::new(true)));
    let result = verify_proof(&problem, &plan, proof.as_bytes(), &stop);
    assert_refused(result.map_err(|rejection| rejection.to_string()), "stopped before its end");
}

#[test]
fn asking_for_a_proof_does_not_change_the_plan() {
    let mut random = ChaCha8Rng::seed_from_u64(3);
    let small = (0..200).map(|_| Small::random(&mut random).problem());
    for problem in NAMES.map(|name| proved(name).0).into_iter().chain(small) {
        let (with, without) = (best_plan(&problem), any_plan(&problem, &unhurried()));
        assert!(without.proof.is_none());
        assert_eq!(
            (with.patterns, with.cost_lower_bound),
            (without.patterns, without.cost_lower_bound)
        );
    }
}

#[test]
fn a_proof_covers_pieces_of_no_size_and_a_multiple_of_bins() {
    let (mut problem, ..) = proved("fix");
    problem.add(Number::ZERO, 9).unwrap();
    for (max_items, multiple, bins) in [(None, None, 6), (Some(5), None, 6), (None, Some(5), 10)] {
        (problem.max_items, problem.bins_multiple) = (max_items, multiple);
        let plan = best_plan(&problem);
        assert_eq!((plan.status, plan.bins), (Status::Optimal, bins));
    }
}
