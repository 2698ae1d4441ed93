//! Containers, size classes, constants, and input that must be refused.

use containers::{
    Catalogue, Constants, Container, Error, Family, PackingGraph, Pattern, SizeClass, TwoStage,
};

#[test]
fn a_class_holds_its_upper_end_and_not_its_lower() {
    let classes =
        [1000, 501, 500, 251, 250, 63, 62, 1].map(|size| SizeClass::of(size, 1000).index());
    assert_eq!(classes, [0, 0, 1, 1, 2, 3, 4, 9]);
    assert_eq!(SizeClass::of(1, u64::MAX).index(), 63);
}

#[test]
fn a_container_is_its_items_however_it_is_nested() {
    let mut catalogue = Catalogue::new(100, [7, 5]).unwrap();
    let [a, b] = [0, 1].map(Container::single);
    let pair = catalogue.combine(&[(a, 1), (b, 1)]).unwrap();
    let nested = catalogue.combine(&[(pair, 2), (b, 1)]).unwrap();
    assert_eq!(catalogue.combine(&[(b, 3), (a, 2)]), Ok(nested));
    assert_eq!(catalogue.combine(&[(b, 1)]), Ok(b));
    let contents = catalogue.get(nested).unwrap();
    assert_eq!((contents.size, &contents.items), (29, &vec![(0, 2), (1, 3)]));
    assert_eq!(contents.parts, [(pair, 2), (b, 1)]);
}

#[test]
fn the_papers_formulas_hold_at_its_first_small_class() {
    let (paper, class) = (Constants::paper(), SizeClass::new(72));
    assert!(paper.is_small(class) && !paper.is_small(SizeClass::new(71)));
    assert_eq!(paper.glue_count(class), 1 << 18);
    assert_eq!(paper.group_weight(class), Some(2_f64.powi(-36)));
    assert_eq!(paper.group_weight(SizeClass::new(71)), Some(64.0));
}

#[test]
fn invalid_constants_are_refused_by_name() {
    type Fault = (&'static str, fn(&mut Constants));
    let faults: [Fault; 11] = [
        ("small_from", |c| c.small_from = 3),
        ("large_group_weight", |c| c.large_group_weight = Some(0.0)),
        ("small_group_weight", |c| c.small_group_weight = f64::NAN),
        ("group_exponent", |c| c.group_exponent = -0.5),
        ("glue_exponent", |c| c.glue_exponent = 1.5),
        ("interval_weight", |c| c.interval_weight = f64::INFINITY),
        ("interval_exponent", |c| c.interval_exponent = 0.9),
        ("lambda_per_level", |c| c.lambda_per_level = -1.0),
        ("entropy_share", |c| c.entropy_share = 1.0),
        ("entropy_share", |c| c.entropy_share = 0.0),
        ("patterns_per_class", |c| c.patterns_per_class = f64::NAN),
    ];
    for preset in [Constants::paper(), Constants::practical()] {
        assert_eq!(preset.validate(), Ok(()));
        for (name, spoil) in faults {
            let mut constants = preset;
            spoil(&mut constants);
            assert!(constants.validate().unwrap_err().to_string().contains(name), "{name}");
        }
    }
}

#[test]
fn invalid_packings_are_refused() {
    let start = |item: (u64, u64), slot, count, value| {
        TwoStage::start(
            10,
            &[item],
            vec![Pattern::new(0, [(Container::single(slot), count)], value)],
        )
    };
    assert_eq!(start((0, 1), 0, 1, 1.0).unwrap_err(), Error::Empty);
    assert_eq!(start((11, 1), 0, 1, 1.0).unwrap_err(), Error::Overfull);
    assert_eq!(start((4, 1), 0, 3, 1.0).unwrap_err(), Error::Overfull);
    assert_eq!(start((4, 1), 0, u64::MAX, 1.0).unwrap_err(), Error::Overfull);
    assert_eq!(start((4, 1), 1, 1, 1.0).unwrap_err(), Error::UnknownContainer);
    assert_eq!(start((4, 1), 0, 1, f64::NAN).unwrap_err(), Error::InvalidValue);
    assert_eq!(start((4, u64::MAX), 0, 1, 1.0).unwrap_err(), Error::TooManyPieces);

    let mut stage = start((4, 1), 0, 2, 0.5).unwrap();
    let wrong_length = Error::Length { expected: 1, found: 0 };
    assert_eq!(stage.set_values(&[]), Err(wrong_length));
    assert_eq!(stage.set_values(&[-1.0]), Err(Error::InvalidValue));
    assert_eq!(stage.container_graph().decompose(&[1.5]), Err(Error::InvalidValue));
    let incidences = stage.rebuild(&Constants::practical(), |_, _| ()).unwrap();
    assert_eq!(Family::new(&incidences, &[], 1, &Constants::practical()), Err(wrong_length));
    assert_eq!(PackingGraph::new([], [(1, -1.0)]), Err(Error::InvalidValue));
    assert_eq!(Catalogue::new(10, [4]).unwrap().combine(&[]), Err(Error::Empty));
}
