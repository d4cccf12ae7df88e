//! Which cells need attention.

use adf::{
    Assessment, Bound, Builder,
    Quantity::{self, InternalResistance, Temperature, Voltage},
    Severity, TemperatureUnit, Thresholds, ViewOptions, Visit,
    assess::Baseline,
};

use crate::support::*;

/// A battery with a set for each year from 2020 on.
fn history(quantity: Quantity, sets: &[&[f64]]) -> Builder {
    (2020..).zip(sets).fold(
        Builder::new().with_battery("B", sets[0].len()),
        |builder, (year, values)| {
            builder.with_readings(
                Visit::new(time(&format!("{year}-01-01")))
                    .with_values(quantity, values.iter().copied()),
            )
        },
    )
}

fn assess_with(builder: Builder, options: &ViewOptions, thresholds: &Thresholds) -> Assessment {
    builder.build().unwrap().assess(options, thresholds).remove(0)
}

fn assess(builder: Builder) -> Assessment {
    assess_with(builder, &ViewOptions::default(), &Thresholds::default())
}

fn verdicts(assessment: &Assessment) -> Vec<String> {
    assessment
        .attention()
        .iter()
        .map(|cell| format!("{} {}", cell.cell(), cell.severity()))
        .collect()
}

fn worst_reason(assessment: &Assessment) -> String {
    assessment.attention()[0].reasons()[0].to_string()
}

#[test]
fn the_substation_has_one_failing_cell() {
    let model = parse(&sample("substation.adf")).unwrap();
    let assessment = model.assess(&ViewOptions::default(), &Thresholds::default()).remove(0);
    assert_eq!(verdicts(&assessment), ["23 replace", "41 test", "8 watch"]);
    assert_eq!(
        (assessment.battery(), assessment.date()),
        ("Station battery", Some(time("2026-03-17")))
    );
    assert_eq!(assessment.baseline(), Some(Baseline::FirstReadings(time("2024-09-17"))));
}

#[test]
fn a_rise_counts_from_the_threshold_on() {
    let battery = history(
        InternalResistance,
        &[&[300.0; 6], &[999.0; 6], &[359.0, 360.0, 449.0, 450.0, 451.0, 290.0]],
    );
    let assessment = assess(battery.clone());
    assert_eq!(verdicts(&assessment), ["5 replace", "4 replace", "3 test", "2 test"]);
    assert_eq!(
        worst_reason(&assessment),
        "Internal resistance rose 50 % since 2020-01-01, from 300 µΩ to 451 µΩ."
    );
    assert_eq!(
        assessment.cells()[1].measurement(InternalResistance).unwrap().change_percent(),
        Some(20.0)
    );
    assert_eq!(assessment.cells()[0].severity(), Severity::Good);

    let lenient = Thresholds::default().with_test_percent(50.0).with_replace_percent(100.0);
    assert_eq!(
        verdicts(&assess_with(battery, &ViewOptions::default(), &lenient)),
        ["5 test", "4 test"]
    );
}

#[test]
fn one_set_is_held_against_the_bounds_or_else_the_average() {
    let battery = history(InternalResistance, &[&[300.0, 300.0, 300.0, 420.0]]);
    let bare = assess(battery.clone());
    assert_eq!(
        (bare.baseline(), verdicts(&bare)),
        (Some(Baseline::Average(330.0)), vec!["4 test".into()])
    );
    assert_eq!(
        worst_reason(&bare),
        "Internal resistance of 420 µΩ is 27 % above the string's average of 330 µΩ."
    );
    let bounded = assess(battery.with_bound(InternalResistance, Bound::new(0.0, 280.0, 0.0)));
    assert_eq!(
        (bounded.baseline(), verdicts(&bounded)),
        (Some(Baseline::Bounds(280.0)), vec!["4 replace".into()])
    );
}

#[test]
fn a_value_equal_to_a_limit_is_inside() {
    let battery = history(Voltage, &[&[2.229, 2.23, 2.27, 2.271]]);
    let assessment = assess(battery.with_bound(Voltage, Bound::new(2.23, 0.0, 2.27)));
    assert_eq!(verdicts(&assessment), ["1 test", "4 test"]);
    assert_eq!(worst_reason(&assessment), "Voltage of 2.229 V is below the low limit of 2.230 V.");
    assert_eq!(assessment.baseline(), None);
}

#[test]
fn a_later_visit_without_resistances_hides_nothing() {
    let battery =
        history(InternalResistance, &[&[300.0, f64::NAN], &[300.0, 300.0], &[300.0, 480.0]]);
    let assessment = assess(battery.with_readings(visit("2025-01-01", &[2.25, 2.25])));
    assert_eq!(
        worst_reason(&assessment),
        "Internal resistance rose 60 % since 2021-01-01, from 300 µΩ to 480 µΩ (last read on 2022-01-01)."
    );
}

#[test]
fn cells_that_stand_out_are_watched_in_any_unit() {
    let low = history(Voltage, &[&[2.25, 2.25, 2.25, 2.17]]);
    assert_eq!(verdicts(&assess(low.clone())), ["4 watch"]);
    let tolerant = Thresholds::default().with_tolerance(Voltage, 3.0);
    assert!(assess_with(low, &ViewOptions::default(), &tolerant).attention().is_empty());

    let warm = history(Temperature, &[&[20.0, 20.0, 20.0, 28.0]]);
    let fahrenheit = ViewOptions::default().with_temperature_unit(TemperatureUnit::Fahrenheit);
    let assessment = assess_with(warm, &fahrenheit, &Thresholds::default());
    assert_eq!(verdicts(&assessment), ["4 watch"]);
    assert_eq!(
        worst_reason(&assessment),
        "Temperature of 82.4 °F is 10.8 °F above the string's average of 71.6 °F."
    );
}

#[test]
fn undated_sets_count_only_when_there_are_no_others() {
    let undated = || Visit::undated("old").with_values(InternalResistance, [300.0, 900.0]);
    assert_eq!(assess(Builder::new().with_battery("B", 2)).readings_name(), None);
    assert_eq!(
        verdicts(&assess(Builder::new().with_battery("B", 2).with_readings(undated()))),
        ["2 replace"]
    );
    assert!(
        assess(history(InternalResistance, &[&[300.0, 300.0]]).with_readings(undated()))
            .attention()
            .is_empty()
    );
}

#[test]
fn a_cell_that_a_full_visit_has_no_value_for_needs_attention() {
    let none = f64::NAN;
    let dead = history(Voltage, &[&[2.25; 5], &[2.25, 2.25, 2.25, 0.0, 2.25]]);
    assert_eq!(verdicts(&assess(dead.clone())), ["4 test"]);
    assert_eq!(
        worst_reason(&assess(dead.clone())),
        "Voltage is 0 V or missing, though it was read on 4 other cells; it was 2.250 V on 2020-01-01."
    );
    // A later look at another cell does not clear it, and one at the cell itself does.
    let other = dead.clone().with_readings(visit("2022-01-01", &[2.25]));
    assert_eq!(verdicts(&assess(other)), ["4 test"]);
    let itself = dead.with_readings(visit("2022-01-01", &[none, none, none, 2.25]));
    assert!(assess(itself).attention().is_empty());
}

#[test]
fn pilot_cells_the_last_connection_and_other_strings_are_no_gaps() {
    let none = f64::NAN;
    for battery in [
        history(Temperature, &[&[25.0; 4], &[25.0, none, none, none]]),
        history(Quantity::Intercell1, &[&[40.0, 40.0, 40.0, none]]),
        history(Voltage, &[&[none, none, none, 2.25, 2.25, 2.25]]),
    ] {
        assert_eq!(verdicts(&assess(battery)), [""; 0]);
    }
    let open = history(Quantity::Intercell1, &[&[40.0, none, 40.0, 40.0, none]]);
    assert_eq!(verdicts(&assess(open)), ["2 watch"]);
}

#[test]
fn a_failed_cell_does_not_drag_the_others_with_it() {
    let flat = assess(history(Voltage, &[&[2.25, 2.25, 0.4, 2.25]]));
    assert_eq!((verdicts(&flat), flat.average(Voltage)), (vec!["3 test".into()], Some(2.25)));
    let open = assess(history(InternalResistance, &[&[300.0, 300.0, 65_535.0, 300.0, 480.0]]));
    assert_eq!(
        (verdicts(&open), open.counts()),
        (vec!["3 replace".into(), "5 test".into()], [1, 1, 0])
    );
    let reasons = open.cells()[2].reasons();
    assert!(reasons.iter().any(|reason| reason.to_string().contains("over range")));
}

#[test]
fn a_gap_in_a_visit_to_part_of_the_string_is_a_dead_cell() {
    let after = |read: &[usize]| {
        let part = (1..=24).map(|cell| if read.contains(&cell) { 2.25 } else { f64::NAN });
        verdicts(&assess(history(Voltage, &[&[2.25; 24], &Vec::from_iter(part)])))
    };
    assert_eq!(after(&[3, 4, 5, 7, 8, 9, 10]), ["6 test"]);
    assert!(after(&[3, 4, 6]).is_empty() && after(&[1, 5, 9, 13, 17, 21]).is_empty());
}

#[test]
fn temperatures_are_held_against_those_of_their_own_day() {
    let mut summer = [f64::NAN; 12];
    [summer[0], summer[3], summer[6], summer[9]] = [28.0, 28.0, 34.0, 28.0];
    assert_eq!(verdicts(&assess(history(Temperature, &[&[15.0; 12], &summer]))), ["7 watch"]);
}
