//! Each clause of the trait, on LPs whose answers are known.

use gg_lp::backend::{Basis, Status};
use gg_lp::{BackendKind, Error, Stop};

use crate::backends;
use crate::lp::{Lp, is_close};

/// Three items, any two of which share a bin: half a bin of each pair, and a price of a half each.
fn triangle() -> Lp {
    let pairs: [&[f64]; 3] = [&[1.0, 1.0, 0.0], &[0.0, 1.0, 1.0], &[1.0, 0.0, 1.0]];
    Lp::dense(&[1.0; 3], &pairs.map(|entries| (1.0, entries)))
}

#[track_caller]
fn assert_close(name: &str, found: &[f64], expected: &[f64]) {
    let same =
        found.len() == expected.len() && found.iter().zip(expected).all(|(&a, &b)| is_close(a, b));
    assert!(same, "{name}: {found:?} is not {expected:?}");
}

#[track_caller]
fn assert_optimum(lp: &Lp, optimum: f64) {
    for mut backend in backends() {
        lp.load(&mut *backend);
        assert_close(backend.name(), &[lp.solve(&mut *backend)], &[optimum]);
    }
}

#[test]
fn a_kind_is_created_exactly_if_it_is_compiled_in() {
    for &kind in BackendKind::ALL {
        let expected =
            if kind.is_available() { Ok(kind.name()) } else { Err(Error::BackendMissing(kind)) };
        assert_eq!(kind.create().map(|backend| backend.name()), expected);
        assert!(Error::BackendMissing(kind).to_string().contains(&format!("--features {kind}")));
    }
}

#[test]
fn the_default_is_highs_then_the_simplex_then_clarabel() {
    let expected = match (cfg!(feature = "highs"), cfg!(feature = "simplex")) {
        (true, _) => BackendKind::Highs,
        (false, true) => BackendKind::Simplex,
        (false, false) => BackendKind::Clarabel,
    };
    assert_eq!(BackendKind::default(), expected);
}

#[test]
fn a_unique_optimum_is_found_with_positive_duals() {
    for mut backend in backends() {
        triangle().load(&mut *backend);
        triangle().solve(&mut *backend);
        assert_close(backend.name(), backend.duals(), &[0.5; 3]);
        assert_close(backend.name(), &backend.primal().unwrap(), &[0.5; 3]);
        assert!(backend.work() > 0, "{}", backend.name());
    }
}

#[test]
fn a_limited_stock_is_a_negated_row_with_a_positive_dual() {
    // Five pieces, two offcuts at cost 1, and new bars at cost 3. An offcut saves 2.
    let lp = Lp::dense(&[5.0, -2.0], &[(1.0, &[1.0, -1.0]), (3.0, &[1.0, 0.0])]);
    for mut backend in backends() {
        lp.load(&mut *backend);
        assert_close(backend.name(), &[lp.solve(&mut *backend)], &[11.0]);
        assert_close(backend.name(), backend.duals(), &[3.0, 2.0]);
    }
}

#[test]
fn a_face_of_optima_gives_a_vertex() {
    assert_optimum(&Lp::dense(&[6.0, 6.0], &[(1.0, &[1.0, 1.0][..]); 8]), 6.0);
}

#[test]
fn free_columns_do_not_run_away() {
    let columns: [(f64, &[f64]); 3] = [(0.0, &[1.0, 0.0]), (0.0, &[0.0, 0.0]), (2.0, &[1.0, 1.0])];
    assert_optimum(&Lp::dense(&[3.0, 1.0], &columns), 2.0);
    assert_optimum(&Lp::dense(&[3.0], &[(0.0, &[2.0])]), 0.0);
}

#[test]
fn empty_models_are_optimal_at_zero() {
    assert_optimum(&Lp::dense(&[], &[]), 0.0);
    assert_optimum(&Lp::dense(&[], &[(1.0, &[])]), 0.0);
    assert_optimum(&Lp::dense(&[0.0, -4.0], &[]), 0.0);
    assert_optimum(&Lp::dense(&[0.0, -4.0], &[(1.0, &[1.0, -1.0])]), 0.0);
}

#[test]
fn a_demand_of_one_is_met_beside_one_of_a_trillion() {
    let columns: [(f64, &[f64]); 3] =
        [(1.0, &[3.0, 0.0, 0.0]), (1.0, &[1.0, 1.0, 0.0]), (1.0, &[0.0, 0.0, 2.0])];
    let lp = Lp::dense(&[1e12, 1.0, 3.0], &columns);
    for mut backend in backends() {
        lp.load(&mut *backend);
        lp.solve(&mut *backend);
        let primal = backend.primal().unwrap();
        let exact = [333_333_333_333.0, 1.0, 1.5];
        let near = primal.iter().zip(exact).all(|(found, exact)| (found - exact).abs() < 1e-2);
        assert!(near, "{}: {primal:?}", backend.name());
    }
}

#[test]
fn a_limit_far_above_the_demand_may_bind_or_not() {
    assert_optimum(&Lp::dense(&[1.0, -1e12], &[(1.0, &[1.0, -1.0]), (3.0, &[1.0, 0.0])]), 1.0);
    assert_optimum(&Lp::dense(&[1.0, -50.0], &[(1.0, &[1.0, -100.0]), (3.0, &[1.0, 0.0])]), 2.0);
}

#[test]
fn a_dear_column_may_come_late() {
    for mut backend in backends() {
        let mut lp = triangle();
        lp.load(&mut *backend);
        lp.solve(&mut *backend);
        lp.add(&mut *backend, (1e6, vec![(0, 1.0)]));
        assert_close(backend.name(), &[lp.solve(&mut *backend)], &[1.5]);
    }
}

#[test]
fn an_infeasible_lp_is_solved_once_a_column_mends_it() {
    let no_columns = Lp::dense(&[1.0, 0.0], &[]);
    let short_stock = Lp::dense(&[5.0, -2.0], &[(1.0, &[1.0, -1.0])]);
    for (lp, optimum) in [(no_columns, 3.0), (short_stock, 11.0)] {
        for mut backend in backends() {
            let mut lp = lp.clone();
            lp.load(&mut *backend);
            assert_eq!(backend.solve(&Stop::never()), Status::Infeasible, "{}", backend.name());
            lp.add(&mut *backend, (3.0, vec![(0, 1.0)]));
            assert_close(backend.name(), &[lp.solve(&mut *backend)], &[optimum]);
        }
    }
}

#[test]
fn a_basis_names_the_positive_columns() {
    for mut backend in backends() {
        let mut lp = triangle();
        lp.columns.insert(1, (1.0, vec![(0, 1.0)]));
        lp.load(&mut *backend);
        lp.solve(&mut *backend);
        let expected = (backend.name() != BackendKind::Clarabel.name())
            .then(|| Basis::new(vec![true, false, true, true], vec![false; 3]));
        assert_eq!(backend.basis(), expected, "{}", backend.name());
    }
}

#[test]
fn a_useless_suggestion_does_no_harm() {
    let mut lp = triangle();
    lp.columns.push(lp.columns[0].clone());
    let singular = Basis::new(vec![true, true, false, true], vec![false; 3]);
    let too_many = Basis::new(vec![true; 4], vec![true; 3]);
    let too_long = Basis::new(vec![true; 50], vec![false; 50]);
    for basis in [singular, too_many, too_long, Basis::default()] {
        for mut backend in backends() {
            lp.load(&mut *backend);
            backend.suggest_basis(&basis);
            assert_close(backend.name(), &[lp.solve(&mut *backend)], &[1.5]);
        }
    }
}
