//! Nominal voltages as real meters state them.

use std::ops::Range;

use meas_core::{Hint, Setting};
use meas_power::Options;

use crate::support::{Capture, brief, survey};

/// What is made of a capture at `volts`, whose file states `nominal` and whose user gives `given`.
fn found(
    volts: f64,
    [nominal, given]: [Option<f64>; 2],
    during: Range<f64>,
    levels: [f64; 3],
) -> String {
    let capture = Capture { volts, nominal, ..Capture::new(during, levels) };
    brief(&survey(&[capture.triggered()], &Options::default().with_nominal(given)).events().rows)
        .join(", ")
}

#[test]
fn a_nominal_that_the_values_contradict_gives_way_to_the_healthy_end() {
    for nominal in [None, Some(63.5), Some(400.0), Some(11_000.0), Some(63_510.0)] {
        let found = |during, levels| found(6350.0, [nominal, None], during, levels);
        assert_eq!(found(0.1..0.3, [0.5, 1.0, 1.0]), "sag 50 % 200 ms *", "{nominal:?}");
        assert_eq!(found(0.1..0.3, [1.3; 3]), "swell 130 % 200 ms *", "{nominal:?}");
        assert_eq!(found(0.3..9.0, [0.01; 3]), "interruption 1 % ≥290 ms *", "{nominal:?}");
        assert_eq!(found(-1.0..0.3, [0.01; 3]), "interruption 1 % ≥300 ms *", "{nominal:?}");
        assert_eq!(found(0.3..9.0, [0.05, 1.73, 1.73]), "sag 5 % ≥290 ms *", "{nominal:?}");
    }
}

#[test]
fn a_nominal_that_fits_is_kept() {
    let stated = [Some(230.0), None];
    assert_eq!(found(239.2, stated, 0.1..0.3, [0.5; 3]), "sag 52 % 200 ms");
    assert_eq!(found(230.0, stated, 0.3..9.0, [0.58; 3]), "sag 58 % ≥290 ms");
    assert_eq!(found(230.0, stated, -1.0..0.3, [1.5; 3]), "swell 150 % ≥300 ms");
    assert_eq!(found(230.0, stated, -1.0..9.0, [0.5, 1.0, 1.0]), "sag 50 % ≥590 ms");
    assert_eq!(found(230.0, stated, -1.0..9.0, [0.01; 3]), "interruption 1 % ≥590 ms");
    assert_eq!(found(230.0, [Some(325.27), None], 0.1..0.3, [0.5; 3]), "sag 50 % 200 ms");
}

#[test]
fn the_users_nominal_may_be_that_between_lines() {
    for given in [230.94, 400.0] {
        assert_eq!(
            found(230.94, [Some(63.5), Some(given)], 0.3..9.0, [0.7; 3]),
            "sag 70 % ≥290 ms"
        );
    }
    assert_eq!(found(230.0, [None, Some(230.0)], -1.0..9.0, [0.4; 3]), "sag 40 % ≥590 ms");
    assert_eq!(found(6350.0, [None, Some(230.0)], 0.1..0.3, [0.4; 3]), "sag 40 % 200 ms *");
}

#[test]
fn what_could_be_either_is_unknown() {
    // A sag that begins looks like a swell that ends; a steady 40 % like another scale.
    assert_eq!(found(6350.0, [Some(400.0), None], 0.3..9.0, [0.7; 3]), "unknown");
    assert_eq!(found(230.0, [Some(230.0), None], -1.0..9.0, [0.4; 3]), "unknown");

    let capture = Capture { nominal: None, ..Capture::new(0.3..9.0, [0.7; 3]) };
    let findings = survey(&[capture.with(&[])], &Options::default()).events();
    assert_eq!((brief(&findings.rows), findings.rows[0].itic), (vec!["unknown".into()], None));
    assert!(matches!(findings.warnings[0].hints(), [Hint::Choose(Setting::Nominal, _)]));
}

#[test]
fn a_line_voltage_is_not_taken_for_the_peak_of_a_swell() {
    for level in [1.105, 1.2, 1.34] {
        for during in [0.3..9.0, -1.0..0.3] {
            assert_eq!(found(230.94, [Some(400.0), None], during, [level; 3]), "unknown");
        }
    }
    let stated = [Some(400.0), None];
    assert_eq!(found(230.94, stated, -1.0..9.0, [1.2, 1.0, 1.0]), "unknown");
    assert_eq!(found(230.94, stated, 0.1..0.5, [1.2; 3]), "swell 120 % 400 ms *");
    assert_eq!(found(230.94, [None, Some(400.0)], 0.3..9.0, [1.2; 3]), "swell 120 % ≥290 ms");
    assert_eq!(found(230.0, [Some(325.27), None], 0.3..9.0, [0.8; 3]), "sag 80 % ≥290 ms");
}

#[test]
fn the_time_between_two_sags_is_no_swell() {
    for volts in [120.0, 230.0, 6350.0] {
        for depth in [0.52, 0.58, 0.7, 0.8, 0.88] {
            let found = |nominal| found(volts * depth, nominal, 0.1..0.5, [1.0 / depth; 3]);
            assert_eq!(found([None, None]), "unknown", "{depth} of {volts} V");
            assert!(found([None, Some(volts)]).starts_with("sag"), "{depth} of {volts} V");
        }
    }
    assert_eq!(found(133.0, [Some(230.0), None], 0.1..0.5, [1.73; 3]), "unknown");
    assert_eq!(found(161.0, [None, None], 0.2..0.3, [1.0 / 0.7; 3]), "unknown");
    assert_eq!(found(230.0, [None, None], 0.2..0.3, [1.2; 3]), "swell 120 % 100 ms *");
}
