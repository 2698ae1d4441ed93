//! Small jobs whose groups compete for two cheap stocks: are they proved, and do the proofs check?

use std::fs;

use anyhow::Result;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};

use super::{Bench, Findings, summary};
use crate::bench::generate::stream;
use crate::bench::report::table::{Table, seconds, share};

pub(super) fn run(bench: &Bench<'_>) -> Result<Findings> {
    let args = bench.args;
    let names = (0..args.repeats.unwrap_or(if args.quick { 10 } else { 200 }))
        .map(|index| format!("competing-{index:03}"))
        .filter(|name| args.selects(name));
    let mut misses = Table::new("Not proved and checked", ["Job", "Seconds", "Outcome"]);
    let (mut times, mut proved, mut checked, mut faults) = (Vec::new(), 0, 0, 0);
    for name in names {
        let job = job(&mut stream(args.seed, &name));
        fs::write(bench.folder.join(format!("{name}.json")), job.to_string())?;
        let line = format!("{name}.json --proof=proof.txt");
        let solved =
            bench.time(bench.solve(&format!("{line} --time-limit={}", bench.time_limit)))?;
        fs::write(bench.folder.join("plan.json"), &solved.stdout)?;
        let verified = bench.time(bench.command(&format!("verify {line} plan.json")))?;
        let holds = verified.status.is_some_and(|status| status.success());
        let status = summary(&solved).map(|plan| plan.status);
        let is_proved = status.as_deref() == Ok("optimal");
        times.push(solved.seconds);
        proved += usize::from(is_proved);
        checked += usize::from(is_proved && holds);
        faults += usize::from(!holds);
        let outcome = match status {
            Ok(status) if holds => status,
            Ok(status) => format!("{status}, and not verified: {}", verified.stderr.trim()),
            Err(fault) => fault,
        };
        eprintln!("{name}: {outcome} in {} s", seconds(solved.seconds));
        if !(is_proved && holds) {
            misses.row([name, seconds(solved.seconds), outcome]);
        }
    }
    times.sort_by(f64::total_cmp);
    let jobs = times.len();
    let [median, slowest] =
        [times.get(jobs / 2), times.last()].map(|it| seconds(*it.unwrap_or(&0.0)));
    let mut totals = Table::new("Totals", ["Proved", "With a checked proof", "Median s", "Most s"]);
    totals.row([share(proved, jobs), share(checked, jobs), median, slowest]);
    Ok(Findings { jobs, tables: vec![totals, misses], faults })
}

/// Each limited stock is cheaper by length than the unlimited one, and holds under half of the job.
fn job(rng: &mut ChaCha8Rng) -> Value {
    let (mut items, mut volume) = (Vec::new(), 0);
    for group in 0..rng.random_range(2..=5) {
        for _ in 0..rng.random_range(2..=4) {
            let (size, count): (u64, u64) =
                (10 * rng.random_range(80..=260), rng.random_range(1..=200));
            items.push(json!({"size": size, "count": count, "group": format!("g{group}")}));
            volume += size * count;
        }
    }
    let (bar, cost): (u64, u64) = (500 * rng.random_range(10..=13), rng.random_range(50..=90));
    let mut stocks = vec![json!({"length": bar, "cost": cost})];
    for hundreds in [50..=75, 27..=45] {
        let length: u64 = 100 * rng.random_range(hundreds);
        let cost = cost * length * rng.random_range(70..=95) / (100 * bar);
        let quantity = (volume * rng.random_range(10..=40) / (100 * length)).max(1);
        stocks.push(json!({"length": length, "cost": cost, "quantity": quantity}));
    }
    json!({"kerf": rng.random_range(0..=5), "stocks": stocks, "items": items})
}
