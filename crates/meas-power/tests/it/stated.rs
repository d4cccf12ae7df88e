//! Events that the instrument measured itself.

use meas_core::{
    Channel, Value,
    meaning::{Characteristic, Phase, QuantityType, ValueType},
    names,
};

use crate::support::{Capture, at, brief, channel, events, observation, voltage};

/// A log with an entry every 1,000 seconds, each of a tenth of a second.
fn log(phase: Phase, nominal: f64, unit: &str, magnitudes: &[f64]) -> Vec<Channel> {
    let meaning = voltage(phase, QuantityType::MagDurTime, Characteristic::Rms);
    let durations = meaning.clone().with_value_type(ValueType::Duration);
    vec![
        channel(meaning.with_nominal(nominal), unit, 1000.0, magnitudes.iter().copied()),
        channel(durations, "s", 1000.0, magnitudes.iter().map(|_| 0.1)),
    ]
}

fn of_logs(logs: &[Vec<Channel>]) -> Vec<String> {
    brief(&events(&[observation(at(0.0), &[], logs.concat())]))
}

#[test]
fn a_log_is_an_interruption_only_on_all_its_phases() {
    let logs = [log(Phase::An, 230.0, "V", &[0.0, 0.0, 276.0]), log(Phase::Bn, 0.0, "%", &[5.0])];
    assert_eq!(of_logs(&logs), ["interruption 0 % 100 ms", "sag 0 % 100 ms", "swell 120 % 100 ms"]);
}

#[test]
fn a_log_on_another_scale_is_unknown() {
    for nominal in [0.0, 63.5, 63_500.0] {
        assert_eq!(
            of_logs(&[log(Phase::An, nominal, "V", &[115.0, 190.0])]),
            ["unknown 100 ms"; 2]
        );
    }
}

#[test]
fn an_observations_own_figures_are_read_by_its_category() {
    let found = |category: &'static str, figure, value: f64| {
        let meaning = voltage(Phase::An, QuantityType::Waveform, Characteristic::Instantaneous);
        let properties: [(_, Value); 3] = [
            (figure, value.into()),
            (names::EVENT_DURATION, 0.2.into()),
            (names::DISTURBANCE, category.into()),
        ];
        let empty = channel(meaning.with_base(230.0), "V", 1.0, []);
        brief(&events(&[observation(at(0.0), &properties, vec![empty])])).join(", ")
    };
    let magnitude = names::EVENT_MAGNITUDE;
    assert_eq!(found("shortdur_instant_sag", magnitude, 62.0), "sag 62 % 200 ms");
    assert_eq!(found("shortdur_instant_sag", magnitude, 115.0), "sag 50 % 200 ms");
    assert_eq!(found("shortdur_instant_swell", magnitude, 115.0), "swell 115 % 200 ms");
    assert_eq!(found("shortdur_moment_interrupt", magnitude, 1.0), "interruption 1 % 200 ms");
    assert_eq!(found("shortdur_instant_sag", magnitude, 30_318.0), "sag 200 ms");
    assert_eq!(found("shortdur", names::MIN_VOLTAGE_PU, 0.4), "sag 40 % 200 ms");
    assert_eq!(found("shortdur", names::MAX_VOLTAGE, 7000.0), "unknown 200 ms");
    assert_eq!(found("transient_impulsive", magnitude, 170.0), "other 200 ms");
}

#[test]
fn the_instruments_duration_completes_a_short_capture() {
    let stated = [(names::EVENT_DURATION, 3.0.into())];
    let found = |during| brief(&events(&[Capture::new(during, [0.6; 3]).with(&stated)]));
    assert_eq!(found(0.3..9.0), ["sag 60 % 3000 ms"]);
    assert_eq!(found(0.1..0.3), ["sag 60 % 200 ms"]);
}
