//! A quick solve has no clock unless it is given one, and every result says whether it was cut.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use bp_driver::slices::{self, Rules};
use bp_driver::{Options, Problem, Setting, Settings, Stock, Stop};

use crate::support::any_plan;

fn options(line: &str) -> Options {
    let mut settings = Settings::default();
    for (name, value) in line.split_whitespace().filter_map(|word| word.split_once('=')) {
        settings.set(Setting::from_name(name).unwrap(), value).unwrap();
    }
    settings.solver
}

fn sizes() -> Vec<u64> {
    (0..300u64).map(|at| 2501 + at * at * 7919 % 2499).collect()
}

/// One for each layer: plain, a multiple, fixed bins, short stock, and groups that compete.
fn jobs() -> [Problem; 5] {
    let limited = |quantity| Stock::new(10_000).with_cost(1).with_quantity(quantity);
    let mut jobs = [
        Problem::new(10_000),
        Problem::new(10_000),
        Problem::with_bins(70),
        Problem::with_stocks([limited(50)]),
        Problem::with_stocks([limited(50), Stock::new(9000)]),
    ];
    jobs[1].bins_multiple = Some(8);
    for (at, job) in jobs.iter_mut().enumerate() {
        for size in sizes() {
            match at {
                4 => job.add_to_group(&format!("g{}", size % 3), size, 1, "").unwrap(),
                _ => job.add(size, 1).unwrap(),
            }
        }
    }
    jobs
}

#[test]
fn only_a_quick_solve_without_a_given_limit_has_none() {
    for (line, seconds) in [
        ("", Some(10)),
        ("effort=quick", None),
        ("effort=quick method=auto seed=1", None),
        ("effort=quick method=bfd", Some(10)),
        ("method=bfd effort=quick", Some(10)),
        ("time-limit=10 effort=quick", Some(10)),
        ("effort=quick time-limit=10 seed=1", Some(10)),
        ("time-limit=none effort=full", None),
    ] {
        assert_eq!(options(line).time_limit, seconds.map(Duration::from_secs), "{line}");
    }
}

/// Only a stop lets the clock into a solve, and each one that is reached is recorded.
#[test]
fn a_default_quick_solve_is_not_cut_however_long_its_caller_stalls_it() {
    let quick = options("effort=quick");
    assert_eq!((quick.time_limit, quick.stop.remaining()), (None, None));
    let mut stalled = quick.clone();
    stalled.observer = bp_driver::Observer::new(|_| std::thread::sleep(Duration::from_millis(2)));
    for job in jobs() {
        let [first, second] = [&quick, &stalled].map(|options| any_plan(&job, options));
        assert_eq!([first.run.cut_short, second.run.cut_short], [Some(false); 2]);
        assert_eq!((first.patterns, first.warnings), (second.patterns, vec![]));
    }
}

#[test]
fn a_solve_that_was_cut_says_so_and_a_quick_one_warns() {
    for (effort, warnings) in [("effort=quick", 1), ("effort=full", 0)] {
        let (mut timed, mut signalled) = (options(effort), options(effort));
        timed.time_limit = Some(Duration::ZERO);
        signalled.stop = Stop::never().or_when(Arc::new(AtomicBool::new(true)));
        for options in [timed, signalled] {
            for plan in jobs().map(|job| any_plan(&job, &options)) {
                assert_eq!((plan.run.cut_short, plan.warnings.len()), (Some(true), warnings));
            }
            let packed = slices::pack(&sizes(), 10_000, &Rules::default(), &options);
            let balanced = slices::balance(&sizes(), 70, &Rules::default(), &options);
            for result in [packed.unwrap(), balanced.unwrap()] {
                assert_eq!((result.cut_short, result.warnings.len()), (true, warnings));
            }
        }
    }
}

#[test]
fn each_solve_has_a_record_of_its_own() {
    let mut options = options("effort=quick time-limit=0.000000001");
    options.stop = Stop::never().recording();
    let pack = |options: &Options| slices::pack(&sizes(), 10_000, &Rules::default(), options);
    assert!(pack(&options).unwrap().cut_short);
    options.time_limit = None;
    assert!(!pack(&options).unwrap().cut_short);
}
