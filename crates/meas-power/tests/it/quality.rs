//! Weeks against their limits.

use meas_core::{
    Channel, Meaning, Recording,
    meaning::{Characteristic as C, Phase, QuantityType, ValueType},
};
use meas_power::{Assessment, Indicator, LimitSet, Options, Survey, Verdict};

use crate::support::{Capture, at, channel, observation, survey, voltage};

const DAY: f64 = 86_400.0;

fn trend(characteristic: C) -> Meaning {
    voltage(Phase::An, QuantityType::ValueLog, characteristic).with_value_type(ValueType::Avg)
}

fn rms() -> Meaning {
    trend(C::Rms).with_nominal(230.0)
}

/// A week of values `step` seconds apart, each from its position.
fn week_of(meaning: Meaning, unit: &str, step: f64, value: impl Fn(u32) -> f64) -> Channel {
    channel(meaning, unit, step, (0..(7.0 * DAY / step) as u32).map(value))
}

fn week(channels: Vec<Channel>) -> Recording {
    observation(at(0.0), &[], channels)
}

fn day(number: u32, volts: f64) -> Recording {
    observation(at(f64::from(number) * DAY), &[], vec![channel(rms(), "V", 600.0, [volts; 144])])
}

fn rows(recordings: &[Recording]) -> Vec<Assessment> {
    survey(recordings, &Options::default()).quality(&LimitSet::en50160()).rows
}

fn row(rows: &[Assessment], quantity: Indicator) -> &Assessment {
    rows.iter().find(|row| row.quantity == quantity).unwrap()
}

#[track_caller]
fn assert_near(found: Option<f64>, expected: f64) {
    assert!((found.unwrap() - expected).abs() < 1e-9, "{found:?} is not {expected}");
}

#[test]
fn each_limit_has_its_own_share() {
    let verdicts = |outside: u32, volts: f64| {
        let values =
            week_of(rms(), "V", 600.0, |index| if index < outside { volts } else { 253.0 });
        rows(&[week(vec![values])]).iter().map(|row| row.verdict).collect::<Vec<_>>()
    };
    assert_eq!(verdicts(50, 200.0), [Verdict::Met, Verdict::Met]);
    assert_eq!(verdicts(51, 200.0), [Verdict::NotMet, Verdict::Met]);
    assert_eq!(verdicts(1, 195.0), [Verdict::Met, Verdict::NotMet]);
}

#[test]
fn days_are_joined_in_any_order_and_counted_once() {
    let days = [8, 3, 1, 2, 2, 7, 4, 6, 5].map(|number| day(number, 230.0));
    let found = rows(&days);
    let weeks: Vec<_> =
        found.iter().step_by(2).map(|row| (row.from, row.count, row.verdict)).collect();
    assert_eq!(weeks, [(at(DAY), 1008, Verdict::Met), (at(8.0 * DAY), 144, Verdict::TooFewValues)]);
    assert_eq!((found[0].low, found[0].high, found[0].notes.len()), (Some(207.0), Some(253.0), 0));
}

#[test]
fn values_of_two_places_give_no_verdict() {
    let first = |count: usize| {
        let other = channel(rms(), "V", 600.0, vec![260.0; count]);
        rows(&[week(vec![week_of(rms(), "V", 600.0, |_| 230.0), other])]).remove(0)
    };
    assert_eq!((first(6).verdict, first(1008).verdict), (Verdict::Met, Verdict::Unknown));
    assert!(first(6).notes[0].contains("disagree on 6 intervals"));
}

#[test]
fn a_low_phase_is_not_taken_for_another_connection() {
    let phase = |phase, volts| week_of(rms().with_phase(phase), "V", 600.0, move |_| volts);
    let found = rows(&[week(vec![phase(Phase::An, 135.0), phase(Phase::Cn, 230.0)])]);
    assert_eq!((found[0].low, found[0].verdict), (Some(207.0), Verdict::NotMet));
    assert_eq!(found[1].verdict, Verdict::Met);
}

#[test]
fn a_frequency_of_zero_was_not_measured() {
    let values = |index| if index < 30 { 0.0 } else { 50.0 };
    let found = rows(&[week(vec![week_of(trend(C::Frequency), "Hz", 600.0, values)])]);
    assert_eq!((found[0].count, found[0].verdict), (978, Verdict::Met));
}

#[test]
fn what_cannot_be_judged_is_named() {
    let channels = [("THD Vb", ""), ("THD L2", "%"), ("Unbalance", "%"), ("THD Ia", "%")]
        .map(|(name, unit)| channel(Meaning::default(), unit, 600.0, [9.0; 3]).with_name(name));
    let mut survey = Survey::new(&Options::default()).unwrap();
    let warnings = survey.add("table", &week(channels.into())).unwrap();
    assert!(warnings[0].message().ends_with(r#""THD Vb", "THD L2", "Unbalance""#), "{warnings:?}");
}

#[test]
fn a_given_nominal_far_under_the_values_chooses_no_limit_of_ieee_519() {
    let recording = week(vec![
        week_of(rms(), "kV", 600.0, |_| 40.0),
        week_of(trend(C::TotalThd), "%", 600.0, |_| 6.0),
    ]);
    let survey = survey(&[recording], &Options::default().with_nominal(Some(230.0)));
    assert_eq!(survey.quality(&LimitSet::ieee519()).rows[0].verdict, Verdict::Unknown);
}

#[test]
fn a_day_of_zeros_was_not_measured() {
    let days: Vec<_> =
        (0..7).map(|number| day(number, if number == 3 { 0.0 } else { 230.0 })).collect();
    let findings = survey(&days, &Options::default()).quality(&LimitSet::en50160());
    let first = &findings.rows[0];
    assert_eq!((first.count, first.inside, first.verdict), (864, Some(1.0), Verdict::TooFewValues));
    assert!(findings.warnings[0].message().starts_with("all zeros"));
}

#[test]
fn finer_values_are_aggregated_and_coarser_ones_are_said_to_be() {
    let fine =
        rows(&[week(vec![week_of(rms(), "V", 60.0, |index| [200.0, 260.0][index as usize % 2])])]);
    assert_eq!((fine[0].count, fine[0].verdict, fine[0].interval), (1008, Verdict::Met, 60.0));
    assert_near(fine[0].p95, 53_800_f64.sqrt());
    assert_eq!(fine[0].notes, ["values of 1 min are aggregated to 10 min"]);

    let coarse = rows(&[week(vec![week_of(rms(), "V", 900.0, |_| 230.0)])]);
    assert_eq!((coarse[0].count, coarse[0].coverage), (672, 1.0));
    assert_eq!(coarse[0].notes, ["the values are of 15 min, where the limit assumes 10 min"]);
}

#[test]
fn an_observation_for_each_value_makes_a_trend_too() {
    let one = |index: u32| {
        observation(at(f64::from(index) * 300.0), &[], vec![channel(rms(), "V", 1.0, [230.0])])
    };
    let found = rows(&(0..2016).map(one).collect::<Vec<_>>());
    assert_eq!((found[0].count, found[0].verdict), (1008, Verdict::Met));
}

#[test]
fn volts_become_percentages() {
    let steady = |meaning, unit, value: f64| week_of(meaning, unit, 600.0, move |_| value);
    let harmonic = |order| trend(C::HarmonicGroup).with_harmonic_order(order);
    let found = rows(&[week(vec![
        steady(rms(), "V", 230.0),
        steady(harmonic(1), "kV", 0.2),
        steady(harmonic(5), "V", 13.0),
        steady(harmonic(7), "pu", 0.04),
        steady(trend(C::HarmonicRms), "V", 15.0),
        steady(trend(C::PositiveSequence), "V", 200.0),
        steady(trend(C::NegativeSequence), "V", 3.0),
        week_of(trend(C::FlickerPst), "", 600.0, |index| if index % 12 == 0 { 3.0 } else { 0.0 }),
    ])]);
    for (quantity, p95, verdict) in [
        (Indicator::Harmonic(5), 6.5, Verdict::NotMet),
        (Indicator::Harmonic(7), 4.0, Verdict::Met),
        (Indicator::Thd, 7.5, Verdict::Met),
        (Indicator::Unbalance, 1.5, Verdict::Met),
        (Indicator::Plt, (27.0_f64 / 12.0).cbrt(), Verdict::NotMet),
    ] {
        assert!(
            (row(&found, quantity).p95.unwrap() - p95).abs() < 1e-6,
            "{:?}",
            row(&found, quantity)
        );
        assert_eq!(row(&found, quantity).verdict, verdict, "{quantity}");
    }
}

#[test]
fn intervals_with_an_event_are_flagged() {
    // An outage from 01:05 to 03:05, of which the meter caught both ends.
    let values =
        week_of(rms(), "V", 600.0, |index| if (6..=18).contains(&index) { 0.0 } else { 230.0 });
    let going = Capture { start: 3900.0, ..Capture::new(0.2..9.0, [0.0; 3]) };
    let returning = Capture { start: 11_100.0, ..Capture::new(-1.0..0.2, [0.0; 3]) };
    let mere_trigger = Capture { start: DAY, ..Capture::new(0.0..0.0, [1.0; 3]) };
    let trend = week(vec![values]);
    let found =
        rows(&[trend.clone(), going.triggered(), returning.triggered(), mere_trigger.triggered()]);
    assert_eq!((found[1].count, found[1].flagged, found[1].verdict), (995, 13, Verdict::Met));

    let alone = rows(&[trend]);
    assert_eq!((alone[1].flagged, alone[1].verdict), (0, Verdict::NotMet));
    assert!(alone[1].notes[0].contains("look like an interruption"));
}

#[test]
fn a_nominal_voltage_that_does_not_fit_gives_no_verdict() {
    let first = |stated: f64, given: Option<f64>| {
        let recording = week(vec![week_of(rms().with_nominal(stated), "V", 600.0, |_| 222.0)]);
        let options = Options::default().with_nominal(given);
        let row = survey(&[recording], &options).quality(&LimitSet::en50160()).rows.remove(0);
        (row.verdict, row.high.map(f64::round))
    };
    assert_eq!(first(63_510.0, None), (Verdict::Unknown, None));
    assert_eq!(first(63_510.0, Some(230.0)), (Verdict::Met, Some(253.0)));
    assert_eq!(first(400.0, None), (Verdict::Met, Some(254.0)));
    assert_eq!(first(250.0, None), (Verdict::NotMet, Some(275.0)));
    assert_eq!(first(325.27, None), (Verdict::Met, Some(253.0)));
}

#[test]
fn a_leg_of_a_split_phase_service_has_half_its_voltage() {
    for (volts, verdict) in [(114.0, Verdict::Met), (130.0, Verdict::Met), (134.0, Verdict::NotMet)]
    {
        let recording = week(vec![week_of(rms().with_nominal(240.0), "V", 600.0, |_| volts)]);
        let row = rows(&[recording]).remove(0);
        assert_eq!((row.verdict, row.high.map(f64::round)), (verdict, Some(132.0)));
    }
}

#[test]
fn ieee_519_goes_by_the_voltage_between_lines() {
    let limit = |volts: f64, stated: f64| {
        let recording = week(vec![
            week_of(rms().with_nominal(stated), "V", 600.0, |_| volts),
            week_of(trend(C::TotalThd), "%", 600.0, |_| 4.0),
        ]);
        let rows = survey(&[recording], &Options::default()).quality(&LimitSet::ieee519()).rows;
        (rows.len(), rows[0].high, rows[0].verdict)
    };
    assert_eq!(limit(277.0, 277.0), (1, Some(8.0), Verdict::Met));
    assert_eq!(limit(40_500.0, 39_840.0), (1, Some(5.0), Verdict::Met));
    assert_eq!(limit(63_500.0, 110_000.0), (1, Some(2.5), Verdict::NotMet));
    assert_eq!(limit(63.5, 63_500.0), (1, None, Verdict::Unknown));
}

#[test]
fn a_week_begins_at_midnight_in_the_files_zone() {
    let start = "2026-03-02T00:30:00+05:45".parse().unwrap();
    let frequency = channel(trend(C::Frequency), "Hz", 1.0, [59.9; 60]);
    let found = rows(&[observation(start, &[], vec![frequency])]);
    assert_eq!(found[0].from.to_string(), "2026-03-02T00:00:00+05:45");
    assert_eq!((found[0].count, found[0].low, found[0].p95), (6, Some(59.4), Some(59.9)));
}
