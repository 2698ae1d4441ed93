//! Stored plans still open, and the verifier rejects each kind of wrong plan.

use bp_driver::{Number, Plan, Problem, Status, Supply, verify};
use serde_json::{Value, json};

use crate::support::stored;

/// The verdict on the stored plan `name` with the values at some JSON pointers replaced.
fn verdict(name: &str, changes: &[(&str, Value)]) -> String {
    let (job, json) = stored(name);
    let mut plan: Value = serde_json::from_str(&json).unwrap();
    for (pointer, value) in changes {
        *plan.pointer_mut(pointer).expect(pointer) = value.clone();
    }
    match Plan::from_json(plan.to_string()).map(|plan| verify(&job, &plan)) {
        Ok(Ok(verdict)) => verdict.to_string(),
        Ok(Err(rejection)) => format!("rejected: {rejection}"),
        Err(error) => format!("unreadable: {error}"),
    }
}

/// The files in `stored/` are of schema 1, and must never be updated.
#[test]
fn stored_plans_open_and_hold() {
    let verdicts = ["bars", "stocks", "short"].map(|name| verdict(name, &[]));
    insta::assert_snapshot!(verdicts.join("\n\n"));
}

#[test]
fn a_plan_needs_only_the_fields_of_the_contract() {
    let mut job = Problem::new(12);
    job.add_labelled(7, 2, "rail").unwrap();
    let json = r#"{"schema": 1, "status": "optimal", "bins": 2, "lower_bound": 2, "later": [],
        "patterns": [{"count": 2, "stock": 12.0, "items": [{"size": 7, "count": 1}]}],
        "certificate": {"kind": "volume", "bound": 2}}"#;
    assert!(verify(&job, &Plan::from_json(json).unwrap()).unwrap().proves_optimal());
}

#[test]
fn wrong_plans_are_rejected() {
    let changes = [
        ("bars", "/schema", json!(2)),
        ("bars", "/bins", json!(4)),
        ("bars", "/status", json!("feasible")),
        ("bars", "/status", json!("incomplete")),
        ("bars", "/lower_bound", json!(6)),
        ("bars", "/lower_bound", json!(4)),
        ("bars", "/patterns/0/count", json!(0)),
        ("bars", "/patterns/0/stock", json!(7000)),
        ("bars", "/patterns/0/items", json!([])),
        ("bars", "/patterns/0/items/0/count", json!(3)),
        ("bars", "/patterns/0/items/0/count", json!(u64::MAX)),
        ("bars", "/patterns/0/items/0/count", json!(1)),
        ("bars", "/patterns/0/items/0/size", json!(2139.5)),
        ("bars", "/patterns/0/items/0/label", json!("head")),
        ("bars", "/certificate/bound", json!(6)),
        ("bars", "/certificate/kind", json!("volume")),
        ("bars", "/certificate/max_pattern_price", json!(999)),
        ("bars", "/certificate/max_pattern_price", json!(0)),
        ("bars", "/certificate/max_pattern_price", json!(null)),
        ("bars", "/certificate/prices/0/price", json!(1)),
        ("bars", "/certificate/prices/0/size", json!(2140)),
        ("stocks", "/cost", json!(50)),
        ("stocks", "/cost", json!(null)),
        ("stocks", "/cost_lower_bound", json!(100)),
        ("stocks", "/certificate/cost_bound", json!(100)),
        ("stocks", "/certificate/stocks/0/max_pattern_price", json!(1)),
        ("stocks", "/patterns/1/count", json!(3)),
        ("stocks", "/patterns/0/stock_cost", json!(0)),
        ("short", "/status", json!("feasible")),
        ("short", "/missing/0/count", json!(9)),
    ];
    let lines = changes.map(|(name, pointer, value)| {
        let change = format!("{name} with {pointer} = {value}");
        let verdict = verdict(name, &[(pointer, value)]);
        assert!(!verdict.starts_with("Packing"), "{change}");
        format!("{change}\n    {verdict}")
    });
    insta::assert_snapshot!(lines.join("\n"));
}

#[test]
fn a_plan_is_rejected_for_a_stricter_job() {
    let rejection = |change: fn(&mut Problem)| {
        let (mut job, json) = stored("bars");
        change(&mut job);
        verify(&job, &Plan::from_json(json).unwrap()).unwrap_err().to_string()
    };
    assert!(rejection(|job| job.kerf = 8.into()).contains("need 6004, but the bin holds 6000"));
    assert!(rejection(|job| job.trim = 6.into()).contains("need 5989, but the bin holds 5988"));
    assert!(rejection(|job| job.max_items = Some(3)).contains("the limit is 3"));
    assert!(rejection(|job| job.add(10, 1).unwrap()).contains("0 of size 10"));
    assert!(
        rejection(|job| job.supply = Supply::Capacity(6001.into()))
            .contains("no stock of length 6000")
    );
}

#[test]
fn a_bound_beyond_the_certificate_rests_on_search() {
    let weaker = [("/certificate", json!({"kind": "volume", "bound": 4}))];
    insta::assert_snapshot!(verdict("bars", &weaker));

    let (job, json) = stored("bars");
    let mut plan = Plan::from_json(json).unwrap();
    assert!(!verify(&job, &plan).unwrap().rests_on_search);
    (plan.certificate.max_pattern_price, plan.certificate.bound) = (Some(2000), 3);
    let verdict = verify(&job, &plan).unwrap();
    assert_eq!((plan.status, verdict.certified_bound), (Status::Optimal, Some(Number::from(3))));
    assert!(verdict.rests_on_search && !verdict.proves_optimal());
}
