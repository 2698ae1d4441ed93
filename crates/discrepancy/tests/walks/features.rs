//! Results repeat, with and without the optional features.

use discrepancy::Options;

use crate::common::{Problem, seeded};

#[test]
fn the_seed_alone_decides_the_result() {
    let problem = Problem::random(100, &[0.0, 0.2], &mut seeded(1));
    let run = |seed| problem.colour(&Options::default(), &mut seeded(seed));
    assert_eq!(run(2), run(2));
    assert_ne!(run(2).point, run(3).point);
}

#[cfg(feature = "rayon")]
#[test]
fn the_thread_count_changes_nothing() {
    // The whole basis of 600 coordinates is large enough to be shared out.
    let problem = Problem::random(600, &[0.0, 0.2], &mut seeded(1));
    let options = Options::default().walk(discrepancy::Walk::SmallSteps).step(0.05);
    let run = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| problem.colour(&options.stop_at_half(true), &mut seeded(2)))
    };
    assert_eq!(run(1), run(3));
}

#[cfg(feature = "serde")]
#[test]
fn stored_values_come_back_and_bad_ones_are_refused() {
    use discrepancy::{Constraints, PartialColouring, partial_colouring};
    use serde_json::{from_str, from_value, to_string, to_value};

    let text = r#"{"dimension":3,"constraints":[{"entries":[[0,1.0],[2,1.0]],"lambda":0.0}]}"#;
    let constraints: Constraints = from_str(text).unwrap();
    assert_eq!(to_string(&constraints).unwrap(), text);
    for (bad, message) in
        [("[3,1.0]],\"lambda\":0", "coordinate 3"), ("[2,1]],\"lambda\":-1", "-1")]
    {
        let error = from_str::<Constraints>(&text.replace("[2,1.0]],\"lambda\":0", bad));
        assert!(error.unwrap_err().to_string().contains(message));
    }

    let options: Options<'_> = from_str(r#"{"walk":"SmallSteps","step":0.5}"#).unwrap();
    assert!(from_str::<Options<'_>>(r#"{"steps":0.5}"#).is_err());
    let result = partial_colouring(&constraints, &[0.5; 3], &options, &mut seeded(1)).unwrap();
    assert_eq!(from_value::<PartialColouring>(to_value(&result).unwrap()).unwrap(), result);
}
