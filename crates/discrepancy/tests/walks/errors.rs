//! Bad input gets a typed error that says where it is.

use discrepancy::{Constraints, Error, Options, Walk};
use discrepancy::{colour_sets, gram_schmidt_walk, partial_colouring, round};

use crate::common::seeded;

#[test]
fn a_refused_vector_changes_nothing() {
    let mut constraints = Constraints::new(2);
    constraints.push_sparse([(1, 1.0), (0, 3.0), (1, 3.0)], 1.0).unwrap();
    assert_eq!(constraints.norms(), [5.0]);
    let before = constraints.clone();

    let mismatch = Error::LengthMismatch { expected: 2, found: 1 };
    assert_eq!(constraints.push_dense(&[1.0], 0.0), Err(mismatch));
    let out_of_range = Error::IndexOutOfRange { constraint: 1, index: 2, dimension: 2 };
    assert_eq!(constraints.push_sparse([(2, 0.0)], 0.0), Err(out_of_range));
    for entry in [f64::NAN, f64::NEG_INFINITY, f64::MAX] {
        assert_eq!(
            constraints.push_dense(&[entry; 2], 0.0),
            Err(Error::NotFinite { constraint: 1 })
        );
    }
    for lambda in [-1e-300, f64::NAN, f64::INFINITY] {
        let error = constraints.push_dense(&[1.0; 2], lambda);
        assert!(matches!(error, Err(Error::InvalidLambda { constraint: 1, .. })));
    }
    assert_eq!(constraints, before);
}

/// The error of each of the three walks.
fn errors(start: &[f64], options: &Options<'_>) -> [Error; 3] {
    let (constraints, rng) = (&Constraints::new(2), &mut seeded(1));
    [
        partial_colouring(constraints, start, options, rng).unwrap_err(),
        round(constraints, start, options, rng).unwrap_err(),
        gram_schmidt_walk(constraints, start, options, rng).unwrap_err(),
    ]
}

#[test]
fn every_walk_refuses_a_bad_start_or_option() {
    let plain = Options::default();
    for error in errors(&[0.5; 3], &plain) {
        assert_eq!(error, Error::LengthMismatch { expected: 2, found: 3 });
    }
    for value in [-1e-17, 1.000_000_1, f64::NAN] {
        for error in errors(&[0.5, value], &plain) {
            assert!(matches!(error, Error::StartOutsideBox { index: 1, .. }));
        }
    }
    for options in [plain.step(0.0), plain.step(f64::NAN), plain.attempts(0)] {
        for error in errors(&[0.5; 2], &options) {
            assert!(matches!(error, Error::InvalidOption { .. }));
        }
    }
}

#[test]
fn a_set_outside_the_ground_set_is_named() {
    let error = colour_sets(3, &[[0, 1], [2, 3]], &Options::default(), &mut seeded(1)).unwrap_err();
    assert_eq!(error.to_string(), "constraint 1 names coordinate 3, but there are only 3");
}

#[test]
fn a_matrix_over_the_limit_is_refused_and_not_allocated() {
    let (n, options) = (50_000, Options::default().walk(Walk::SmallSteps));
    let result = partial_colouring(&Constraints::new(n), &vec![0.5; n], &options, &mut seeded(1));
    assert_eq!(result, Err(Error::TooLarge { rows: n, columns: n }));
}
