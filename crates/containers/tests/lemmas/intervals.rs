//! The shadow matrix and the interval family: properties (A) to (C), and Lemmas 15 to 17.

use containers::{Constants, Family, Incidences, Interval, Row, TwoStage};

use crate::random;

fn rebuilt(seed: u64) -> (TwoStage, Constants, Incidences) {
    let rng = &mut random::rng(seed);
    let (mut stage, constants) = (random::start(rng, 60, 150, 1.0), random::constants(rng));
    let incidences = stage.rebuild(&constants, |_, _| ()).unwrap();
    (stage, constants, incidences)
}

fn family(stage: &TwoStage, incidences: &Incidences, constants: &Constants) -> Family {
    let values: Vec<f64> = stage.patterns().iter().map(|pattern| pattern.value).collect();
    Family::new(incidences, &values, 1, constants).unwrap()
}

fn shadows(incidences: &Incidences, interval: &Interval) -> f64 {
    incidences.rows[interval.rows.clone()].iter().map(Row::shadow_incidences).sum()
}

#[test]
fn the_matrices_have_properties_a_b_and_c() {
    let mut all_shadows = 0;
    for seed in 0..100 {
        let (stage, constants, incidences) = rebuilt(seed);
        assert!(incidences.rows.is_sorted_by(|a, b| a.size >= b.size));
        let mut columns = vec![Vec::new(); stage.patterns().len()];
        for row in &incidences.rows {
            let least = constants.group_weight(row.class).unwrap_or(0.0) / row.class.sigma();
            assert!(row.shadow_incidences() >= least, "(A), seed {seed}");
            for entry in &row.entries {
                if constants.is_small(row.class) {
                    assert_eq!(entry.count, entry.shadow % constants.glue_count(row.class), "(B)");
                } else {
                    assert_eq!(entry.count, entry.shadow);
                }
                columns[entry.pattern]
                    .extend((entry.count > 0).then_some((row.container, entry.count)));
            }
        }
        for (mut column, pattern) in columns.into_iter().zip(stage.patterns()) {
            column.sort_unstable();
            assert_eq!(column, pattern.slots, "seed {seed}");
        }
        let discounted = |row: &Row| row.shadow_incidences() * row.size.powf(17.0 / 16.0);
        let real = incidences.rows.iter().map(|row| row.incidences() * row.size).sum::<f64>();
        assert!(
            incidences.rows.iter().map(discounted).sum::<f64>() <= 24.0 * real,
            "(C), seed {seed}"
        );
        all_shadows += incidences.shadows();
    }
    assert!(all_shadows > 1000);
}

#[test]
fn lemma_15_the_entropy_fits_the_share() {
    for seed in 0..100 {
        let (stage, constants, incidences) = rebuilt(seed);
        let intervals = family(&stage, &incidences, &constants).intervals;
        let sum: f64 = intervals.iter().map(|i| (-i.lambda * i.lambda / 16.0).exp()).sum();
        assert!(sum + 1.0 <= constants.entropy_share * stage.fractional() as f64, "seed {seed}");
    }
}

#[test]
fn lemma_15_the_papers_constants_give_each_large_row_its_own_interval() {
    let mut rows = 0;
    for (seed, patterns) in (0..12).zip([16, 100, 700, 3000].into_iter().cycle()) {
        let mut stage = random::start(&mut random::rng(seed), 40, patterns, 1.0);
        let incidences = stage.rebuild(&Constants::paper(), |_, _| ()).unwrap();
        let family = family(&stage, &incidences, &Constants::paper());
        let own = (0..incidences.rows.len()).map(|row| row..row + 1);
        assert!(
            family.intervals.iter().map(|interval| interval.rows.clone()).eq(own),
            "seed {seed}"
        );
        assert!(family.entropy() + 1.0 <= patterns as f64 / 16.0, "seed {seed}");
        rows += incidences.rows.len();
    }
    assert!(rows > 10);
}

#[test]
fn lemma_16_vectors_of_small_classes_are_short() {
    let mut tested = 0;
    for seed in 0..100 {
        let mut constants = Constants::paper();
        (constants.small_from, constants.interval_weight, constants.entropy_share) = (4, 4.0, 0.9);
        let mut stage = random::start(&mut random::rng(seed), 30, 150, 1.0);
        let incidences = stage.rebuild(&constants, |_, _| ()).unwrap();
        let family = family(&stage, &incidences, &constants);
        for interval in family.intervals.iter().filter(|i| i.rows.start >= family.levelled_from) {
            let vector = incidences.vector(interval.rows.clone());
            let norm = vector.iter().map(|&(_, count)| (count * count) as f64).sum::<f64>().sqrt();
            let ratio = incidences.rows[interval.rows.start].class.sigma_to(1.0 / 8.0);
            assert!(norm <= shadows(&incidences, interval) * ratio, "seed {seed}");
            tested += 1;
        }
    }
    assert!(tested > 100);
}

/// What the proof of Lemma 17 needs of the family.
#[test]
fn lemma_17_each_prefix_is_a_union_of_intervals_that_halve_by_level() {
    let mut highest = 0;
    for seed in 0..100 {
        let (stage, constants, incidences) = rebuilt(seed);
        let family = family(&stage, &incidences, &constants);
        highest = highest.max(family.levels());
        let rows = &incidences.rows;
        for last in family.levelled_from..rows.len() {
            let mut used = vec![0.0; 64];
            let mut next = family.levelled_from;
            while next <= last {
                let inside = |i: &&Interval| i.rows.start == next && i.rows.end <= last + 1;
                let Some(interval) = family.intervals.iter().find(inside) else {
                    assert_eq!(
                        rows[next].incidences(),
                        0.0,
                        "seed {seed}: row {next} is uncovered"
                    );
                    next += 1;
                    continue;
                };
                assert_eq!(interval.lambda, constants.lambda_per_level * f64::from(interval.level));
                used[interval.level as usize] += shadows(&incidences, interval);
                next = interval.rows.end;
            }
            let limit = constants.interval_limit(rows[last].class);
            for (level, used) in (1..).zip(&used[1..]) {
                assert!(*used <= 2.0 * limit / 2_f64.powi(level), "seed {seed}");
            }
        }
    }
    assert!(highest >= 3);
}
