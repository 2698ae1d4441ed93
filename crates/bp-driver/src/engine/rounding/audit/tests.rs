//! Each check passes on a true step, and fails on a step that is spoilt for it.

use containers::{Container, Family, Incidences, Pattern};

use super::*;

const CAPACITY: u64 = 1000;

/// Twenty half bins, each with slots of one large size and of one size in the first small class.
fn stage_with(value: f64, extra_demand: u64) -> TwoStage {
    let large = (0..20).map(|step| (400 - step, 1 + extra_demand));
    let items: Vec<_> = large.chain((0..20).map(|step| (60 - step, 1))).collect();
    let slots = |item| [(Container::single(item), 2), (Container::single(20 + item), 3)];
    let patterns = (0..20).map(|item| Pattern::new(0, slots(item), value));
    TwoStage::start(CAPACITY, &items, patterns.collect()).unwrap()
}

fn stage() -> TwoStage {
    stage_with(0.5, 0)
}

/// The breaches that `steps` cause in an audit that starts at [`stage`].
fn breaches(steps: impl FnOnce(&mut Auditor)) -> String {
    let mut auditor = Auditor::new(Constants::practical(), &stage());
    auditor.begin_round();
    steps(&mut auditor);
    match auditor.into_audit() {
        Ok(_) => String::new(),
        Err(failure) => failure.to_string(),
    }
}

/// `steps` is told whether to spoil its step.
#[track_caller]
fn assert_caught(name: &str, steps: impl Fn(&mut Auditor, bool)) {
    assert_eq!(breaches(|auditor| steps(auditor, false)), "");
    let message = breaches(|auditor| steps(auditor, true));
    assert!(message.starts_with("the audit failed") && message.contains(name), "{name}: {message}");
}

fn matrices() -> (Incidences, Family) {
    let incidences = stage().rebuild(&Constants::practical(), |_, _| ()).unwrap();
    let mut constants = Constants::practical();
    constants.max_large_intervals = 3;
    let family = Family::new(&incidences, &[0.5; 20], 1, &constants).unwrap();
    assert!(family.levels() > 0);
    (incidences, family)
}

fn glued() -> (TwoStage, containers::Glued) {
    let mut stage = stage();
    let glued = stage.glue(SizeClass::new(4), 2).unwrap();
    (stage, glued)
}

#[test]
fn a_changed_objective_is_caught() {
    assert_caught("objective kept", |auditor, spoil| {
        auditor.walked(&stage_with(if spoil { 0.501 } else { 0.5 }, 0));
    });
}

#[test]
fn a_bin_moved_to_another_stock_is_caught() {
    assert_caught("objective kept", |auditor, spoil| {
        auditor.last.bins = if spoil { vec![9.0, 1.0] } else { vec![10.0, 0.0] };
        auditor.walked(&stage());
    });
}

#[test]
fn a_grown_support_is_caught() {
    assert_caught("support not grown", |auditor, spoil| {
        auditor.last.support -= usize::from(spoil);
        auditor.walked(&stage());
    });
}

#[test]
fn a_deficiency_that_grows_too_much_is_caught_at_every_step() {
    let after = |spoil| stage_with(0.5, u64::from(spoil));
    let class = SizeClass::new(4);
    assert_caught("Lemma 7", |auditor, spoil| auditor.split(&after(spoil)));
    assert_caught("Lemma 9", |auditor, spoil| auditor.walked(&after(spoil)));
    assert_caught("Lemma 10", |auditor, spoil| {
        auditor.rebuilt(Step::Grouped(class), &after(spoil))
    });
    assert_caught("Lemmas 12, 13", |auditor, spoil| {
        let (stage, glued) = glued();
        auditor.rebuilt(Step::Reassigned(class, &glued), &if spoil { after(true) } else { stage });
    });
}

#[test]
fn a_bad_decomposition_is_caught() {
    for (name, red) in [("Lemma 11: red", true), ("Lemma 11: blue", false)] {
        assert_caught(name, |auditor, spoil| {
            let (stage, mut glued) = glued();
            let parts = &mut glued.decomposition;
            if spoil {
                *(if red { &mut parts.red } else { &mut parts.blue }) =
                    stage_with(0.4, 0).container_graph();
            }
            auditor.rebuilt(Step::Reassigned(SizeClass::new(4), &glued), &stage);
        });
    }
}

#[test]
fn matrices_without_properties_a_to_c_are_caught() {
    type Fault = (&'static str, fn(&mut Vec<containers::Entry>));
    let faults: [Fault; 3] = [
        ("(A)", |entries| entries.clear()),
        ("(B)", |entries| entries[0].count = 2),
        ("(C)", |entries| entries[0].shadow = 1000),
    ];
    for (name, fault) in faults {
        assert_caught(name, |auditor, spoil| {
            let (mut incidences, _) = matrices();
            if spoil {
                fault(&mut incidences.rows.last_mut().unwrap().entries);
            }
            auditor.matrices(&incidences);
        });
    }
}

#[test]
fn too_much_entropy_is_caught() {
    assert_caught("Lemma 15", |auditor, spoil| {
        auditor.entropy(if spoil { 16.1 } else { 16.0 }, 20)
    });
    assert_caught("Lemma 15", |auditor, spoil| {
        auditor.entropy(if spoil { f64::NAN } else { 1.0 }, 20)
    });
}

#[test]
fn a_long_vector_is_caught() {
    assert_caught("Lemma 16", |auditor, spoil| {
        let (mut incidences, family) = matrices();
        incidences.rows.last_mut().unwrap().entries[0].count += 50 * u64::from(spoil);
        auditor.norms(&incidences, &family);
    });
}

#[test]
fn a_prefix_that_moves_too_far_is_caught() {
    for (name, jump) in
        [("held prefixes", 0.001), ("pooled prefixes", 50.0), ("small prefixes", 1e5)]
    {
        assert_caught(name, |auditor, spoil| {
            let (incidences, family) = matrices();
            let mut end = [0.5; 20];
            end[0] += if spoil { jump } else { 0.0 };
            auditor.prefixes(&incidences, &family, &[0.5; 20], &end);
        });
    }
}

#[test]
fn a_round_that_does_not_halve_is_caught() {
    assert_caught("Theorem 8", |auditor, spoil| auditor.halved(21, 10 + usize::from(spoil)));
}

#[test]
fn too_many_leftovers_or_bins_are_caught() {
    let instance = Instance::new(CAPACITY, [(400, 20)]).unwrap();
    let whole = stage_with(1.0, 0);
    assert_caught("Lemma 6: leftovers", |auditor, spoil| {
        auditor.unpacked(&whole, &instance, &[u64::from(spoil)], 20);
    });
    assert_caught("Lemma 6: bins", |auditor, spoil| {
        auditor.unpacked(&whole, &instance, &[0], 21 + u64::from(spoil));
    });
}

#[test]
fn the_table_shows_the_closest_test_of_each_round() {
    let mut auditor = Auditor::new(Constants::practical(), &stage());
    auditor.begin_round();
    [4.0, 15.0, 9.0].into_iter().for_each(|sum| auditor.entropy(sum, 20));
    auditor.begin_round();
    auditor.halved(8, 3);
    let table = auditor.into_audit().unwrap().to_string();
    let rows: Vec<String> =
        table.lines().map(|l| l.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    let expected = [
        "round check tests value limit",
        "1 Lemma 15: entropy 3 15.0000 16.0000",
        "2 Theorem 8: halving 1 3.0000 4.0000",
        "audit passed: 4 tests",
    ];
    assert_eq!(rows, expected);
}
