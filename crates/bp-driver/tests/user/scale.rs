//! Plans of many groups and stocks are checked and written. Their product would not fit in memory.

use bp_driver::report::Format;
use bp_driver::{Plan, Problem, Stock, Stop, verify_proof};
use serde_json::{Value, json};

use crate::support::written;

/// Each group cuts one piece of 900 from a free offcut of `length(group)`, and keeps the rest.
fn plan(groups: u64, length: impl Fn(u64) -> u64) -> Plan {
    let certificate = |bound| json!({"kind": "volume", "bound": bound});
    let group = |at| {
        json!({"name": format!("g{at}"), "status": "optimal", "bins": 1, "lower_bound": 1, "cost": 0,
            "cost_lower_bound": 0, "certificate": certificate(1)})
    };
    let pattern = |at| {
        json!({"group": format!("g{at}"), "count": 1, "stock": length(at), "stock_cost": 0,
            "offcut": length(at) - 900, "items": [{"size": 900, "count": 1}]})
    };
    let all = |entry: &dyn Fn(u64) -> Value| (0..groups).map(entry).collect::<Vec<_>>();
    let plan = json!({"schema": 1, "status": "optimal", "bins": groups, "lower_bound": groups,
        "cost": 0, "cost_lower_bound": 0, "groups": all(&group), "patterns": all(&pattern),
        "certificate": certificate(0)});
    Plan::from_json(plan.to_string()).unwrap()
}

#[test]
fn ten_thousand_groups_and_stocks_are_checked_and_written() {
    const GROUPS: u64 = 9999;
    // The offcuts have one length or many, and none, every other or all are kept for their group.
    for (lengths, kept_every) in [(1, u64::MAX), (GROUPS, 2), (1, 2), (1, 1)] {
        let length = |at: u64| 1000 + at % lengths;
        let offcuts = (0..GROUPS).map(|at| {
            let offcut = Stock::new(length(at)).with_cost(0).with_quantity(1);
            if at % kept_every == 0 { offcut.for_groups([format!("g{at}")]) } else { offcut }
        });
        let mut job = Problem::with_stocks(offcuts.chain([Stock::new(6000)]));
        (0..GROUPS).for_each(|at| job.add_to_group(&format!("g{at}"), 900, 1, "").unwrap());
        let plan = plan(GROUPS, length);
        let verdict = verify_proof(&job, &plan, &b"binpack-proof 1\nend\n"[..], &Stop::never());
        assert!(verdict.unwrap().proves_optimal());
        assert_eq!(written(&job, &plan, Format::Stock).lines().count(), 2);
        assert_eq!(written(&job, &plan, Format::Html).matches("From the rack").count(), 1);
    }
}
