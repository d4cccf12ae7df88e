//! Nominal voltages as real meters state them.

use std::ops::Range;

use meas_core::{
    Hint, Recording, Setting,
    meaning::{Characteristic, Phase, QuantityType},
};
use meas_power::{Options, Survey};

use crate::support::{Capture, PHASES, at, brief, channel, observation, survey, voltage};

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
    let stated = [Some(400.0), None];
    for (level, expected) in [(1.11, "swell 111 %"), (1.2, "swell 120 %"), (1.34, "swell 134 %")] {
        assert_eq!(found(230.94, stated, 0.3..9.0, [level; 3]), format!("{expected} ≥290 ms *"));
    }
    assert_eq!(found(230.94, stated, -1.0..0.3, [1.15; 3]), "swell 115 % ≥300 ms *");
    // In 690 V plant, this is a sag from 77 to 58 %.
    assert_eq!(found(230.94, stated, -1.0..0.3, [1.34; 3]), "unknown");
    assert_eq!(found(230.94, stated, -1.0..9.0, [1.2, 1.0, 1.0]), "swell 120 % ≥590 ms *");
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
    assert_eq!(found(133.0, [Some(230.0), None], 0.1..0.5, [1.73; 3]), "sag 58 % ≥100 ms");
    assert_eq!(found(161.0, [None, None], 0.2..0.3, [1.0 / 0.7; 3]), "unknown");
    assert_eq!(found(230.0, [None, None], 0.2..0.3, [1.2; 3]), "swell 120 % 100 ms *");
}

const LINES: [Phase; 3] = [Phase::Ab, Phase::Bc, Phase::Ca];

/// An RMS record with no trigger, which stays 200 ms at each row of volts.
fn steps<const N: usize>(phases: [Phase; N], stated: Option<f64>, rows: &[[f64; N]]) -> Recording {
    let curve = |(index, phase)| {
        let meaning = voltage(phase, QuantityType::Phasor, Characteristic::Rms);
        channel(
            meaning.with_nominal(stated),
            "V",
            0.02,
            rows.iter().flat_map(|row| [row[index]; 10]),
        )
    };
    observation(at(0.0), &[], phases.into_iter().enumerate().map(curve).collect())
}

fn stated<const N: usize>(phases: [Phase; N], nominal: f64, rows: &[[f64; N]]) -> String {
    let recording = steps(phases, Some(nominal), rows);
    brief(&survey(&[recording], &Options::default()).events().rows).join(", ")
}

fn given<const N: usize>(phases: [Phase; N], nominal: f64, rows: &[[f64; N]]) -> String {
    let options = Options::default().with_nominal(Some(nominal));
    brief(&survey(&[steps(phases, None, rows)], &options).events().rows).join(", ")
}

#[test]
fn a_line_voltage_is_converted_for_a_poor_supply_and_inside_an_event() {
    let (unbalanced, low) = ([226.0, 231.0, 255.0], [205.0; 3]);
    let sag = [138.6, 231.0, 231.0];
    assert_eq!(given(PHASES, 400.0, &[unbalanced, sag, sag]), "sag 60 % ≥600 ms");
    assert_eq!(given(PHASES, 400.0, &[low, sag, low]), "sag 60 % ≥600 ms");
    assert_eq!(given(PHASES, 400.0, &[[115.5; 3], [231.0; 3], [115.5; 3]]), "sag 50 % ≥200 ms");
    assert_eq!(given(PHASES, 11e3, &[[2540.0; 3]]), "sag 40 % ≥200 ms");
    assert_eq!(given(LINES, 230.0, &[[326.7; 3]]), "sag 82 % ≥200 ms");
    assert_eq!(given(LINES, 230.0, &[[398.0; 3], [231.0; 3]]), "sag 58 % ≥200 ms");
}

#[test]
fn a_stated_line_voltage_outranks_the_level_before_the_event() {
    assert_eq!(stated(PHASES, 400.0, &[[219.4; 3], [201.0; 3], [219.4; 3]]), "sag 87 % 200 ms *");
    assert_eq!(
        stated(PHASES, 400.0, &[[242.5; 3], [261.0; 3], [242.5; 3]]),
        "swell 113 % 200 ms *"
    );
}

#[test]
fn only_an_uncommon_figure_is_a_peak() {
    assert_eq!(stated(PHASES, 230.0, &[[161.0; 3], [230.0; 3], [161.0; 3]]), "sag 70 % ≥200 ms");
    assert_eq!(stated(PHASES, 230.0, &[[161.0; 3], [92.0; 3]]), "unknown");
    for peak in [325.27, 325.0] {
        assert_eq!(
            stated(PHASES, peak, &[[230.0; 3], [276.0; 3], [230.0; 3]]),
            "swell 120 % 200 ms"
        );
    }
}

#[test]
fn a_recovery_to_58_percent_is_not_taken_for_another_connection() {
    assert_eq!(given(PHASES, 230.0, &[[69.0; 3], [138.0; 3]]), "unknown");
    assert_eq!(stated(PHASES, 120.0, &[[69.0; 3], [84.0; 3]]), "unknown");
    assert_eq!(given(PHASES, 230.0, &[[132.8; 3], [66.4; 3]]), "unknown");
    assert_eq!(stated(PHASES, 120.0, &[[69.3; 3], [36.0; 3]]), "unknown");
    assert_eq!(given(PHASES, 230.0, &[[132.8; 3], [66.4; 3], [132.8; 3]]), "sag 50 % 200 ms");
}

#[test]
fn a_nominal_that_may_be_right_is_not_replaced_on_a_guess() {
    assert_eq!(given(LINES, 230.0, &[[161.0; 3], [34.5; 3]]), "unknown");
    assert_eq!(given(PHASES, 400.0, &[[312.0; 3], [200.0; 3], [312.0; 3]]), "unknown");
    assert_eq!(stated(PHASES, 230.0, &[[179.0; 3], [115.0; 3], [179.0; 3]]), "unknown");
    assert_eq!(stated(PHASES, 7200.0, &[[2880.0; 3], [5400.0; 3]]), "unknown");
}

#[test]
fn a_fault_between_two_phases_is_no_high_leg() {
    let fault = [212.0, 122.4, 122.4];
    assert_eq!(stated(PHASES, 220.0, &[fault]), "sag 56 % ≥200 ms");
    assert_eq!(stated(PHASES, 240.0, &[fault, [220.0; 3], fault]), "sag 51 % ≥200 ms");
}

#[test]
fn north_american_services_are_judged_by_their_legs() {
    let legs = || [Phase::An, Phase::Bn];
    for supply in [120.0, 125.0, 130.0] {
        let rows = [[supply; 2], [72.0; 2], [supply; 2]];
        assert_eq!(given(legs(), 240.0, &rows), "sag 60 % 200 ms");
    }
    assert_eq!(given(legs(), 240.0, &[[134.4; 2]]), "swell 112 % ≥200 ms");
    assert_eq!(given(legs(), 208.0, &[[114.0; 2], [72.0; 2], [114.0; 2]]), "sag 60 % 200 ms");

    let delta = [[120.0, 208.0, 120.0], [120.0, 124.7, 120.0], [120.0, 208.0, 120.0]];
    assert_eq!(stated(PHASES, 120.0, &delta), "sag 60 % 200 ms");
    assert_eq!(given(PHASES, 240.0, &delta), "sag 60 % 200 ms");
    assert_eq!(stated(PHASES, 120.0, &[[120.0; 3], delta[0]]), "swell 173 % ≥200 ms");
}

#[test]
fn line_voltages_may_be_named_as_phases() {
    assert_eq!(given(PHASES, 230.0, &[[398.4; 3], [239.0; 3], [398.4; 3]]), "sag 60 % 200 ms");
    assert_eq!(given(PHASES, 230.0, &[[230.0; 3], [398.4; 3], [230.0; 3]]), "swell 173 % 200 ms");
    assert_eq!(given(PHASES, 11e3, &[[1270.0, 10_200.0, 10_200.0]]), "unknown");
}

#[test]
fn a_steady_record_that_no_nominal_fits_is_not_passed_over_in_silence() {
    let mut survey = Survey::new(&Options::default()).unwrap();
    let warnings = survey.add("file", &steps(PHASES, Some(230.0), &[[92.0; 3]])).unwrap();
    assert!(warnings[0].to_string().starts_with("steady voltages are not judged"), "{warnings:?}");
    assert!(survey.events().rows.is_empty());
}

#[test]
fn a_note_gives_the_duration_that_the_row_hides() {
    let notes = |rows: &[f64]| {
        let record =
            steps([Phase::An], Some(230.0), &Vec::from_iter(rows.iter().map(|own| [*own])));
        survey(&[record], &Options::default()).events().rows.remove(0).notes
    };
    assert_eq!(
        notes(&[230.0, 184.0, 184.0, 0.5, 230.0]),
        ["the supply is off for only 0.2 s of it"]
    );
    assert_eq!(
        notes(&[230.0, 115.0, 230.0, 138.0, 138.0, 138.0, 230.0]),
        ["the worst of 2 records", "a milder one lasts 0.6 s"]
    );
}
