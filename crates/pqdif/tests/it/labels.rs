//! The identifiers of channels that come from tables, and the meaning of PQDIF's own.

use pqdif::{
    Model, Recording, Series, Tag, Timestamp,
    ids::*,
    meas_core::{Axis, Channel, Meaning, Properties, meaning},
};

use crate::files::*;

fn column(name: &str, unit: &str, seconds: &Series) -> Channel {
    Channel::new(name, name, Series::from(&[2_i16]).cycle(seconds.len()))
        .with_unit(unit)
        .with_x(Axis::time(seconds.clone()))
        .with_start(Timestamp::UNIX_EPOCH)
}

/// The model, and its warnings followed by its notes.
fn converted(recording: &Recording) -> (Model, Vec<String>) {
    let (model, warnings, notes) = Model::from_recording_with_notes(recording).unwrap();
    (reread(&model), warnings.iter().chain(&notes).map(ToString::to_string).collect())
}

/// The stored identifiers of each channel.
fn identifiers(columns: Vec<Channel>) -> Vec<String> {
    let (model, _) = converted(&Recording::new(columns));
    let describe = |channel: &pqdif::model::ChannelInstance| {
        let (own, series) = (channel.definition(), channel.series()[1].definition());
        let (quantity, phase, shape) =
            (own.quantity().unwrap(), own.phase().unwrap(), own.quantity_type().unwrap());
        let (summary, role, unit) = (
            series.characteristic().unwrap(),
            series.value_type().unwrap(),
            series.unit().unwrap(),
        );
        format!("{quantity} {phase} {shape} {summary} {role} {unit}")
    };
    model.observations()[0].channels().iter().map(describe).collect()
}

#[test]
fn names_units_and_times_give_the_identifiers() {
    let (fast, slow) = (Series::uniform(0.0, 1e-4, 4), Series::uniform(0.0, 600.0, 4));
    let table = [
        ("Va", "V", &fast, "voltage an waveform instantaneous val volts"),
        ("I L2", "kA", &fast, "current bn waveform instantaneous val amps"),
        ("Vab RMS", "V", &fast, "voltage ab valuelog rms val volts"),
        ("U1 max", "Volt", &slow, "voltage an valuelog rms max volts"),
        ("THD Vc", "%", &slow, "voltage cn valuelog total_thd val percent"),
        ("Vb angle", "deg", &slow, "voltage bn valuelog rms phaseangle degrees"),
        ("Q total", "kVAr", &slow, "power total valuelog q val vars"),
        ("Frequency", "Hz", &slow, "voltage none valuelog frequency val hertz"),
        ("Battery", "V", &slow, "voltage none valuelog none val volts"),
        ("Steering", "°", &slow, "none none valuelog none val degrees"),
    ];
    let columns = table.iter().map(|(name, unit, seconds, _)| column(name, unit, seconds));
    assert_eq!(identifiers(columns.collect()), table.map(|row| row.3));
}

#[test]
fn what_is_stated_counts_before_what_the_name_suggests() {
    let seconds = Series::uniform(0.0, 1e-4, 4);
    let phases = ["A", "b", "L3-N", "N", "ab", "1"].map(|phase| {
        column(&format!("Vc {phase}!"), "V", &seconds)
            .with_properties(Properties::from_iter([("phase", phase)]))
    });
    let found = identifiers(phases.to_vec());
    let found: Vec<_> = found.iter().flat_map(|line| line.split(' ').nth(1)).collect();
    assert_eq!(found, ["an", "bn", "cn", "ng", "ab", "none"]);
}

#[test]
fn rounded_times_are_still_a_waveform_but_bursts_are_not() {
    let shape = |time: fn(f64) -> f64| {
        let seconds: Vec<f64> = (0..500).map(|index| time(index.into())).collect();
        let recording = Recording::new(vec![column("Va", "V", &Series::from(&seconds))]);
        let back = channels(&converted(&recording).0).remove(0);
        assert_eq!(values(back.x().values()), seconds);
        back.meaning().is_waveform()
    };
    assert!(shape(|index| (index / 7680.0 * 1e6).round() / 1e6));
    assert!(shape(|index| (index / 7680.0 * 1e3).round() / 1e3));
    assert!(!shape(|index| index / 7680.0 + (index / 100.0).floor() * 0.5));
    assert!(!shape(|index| index));
}

#[test]
fn prefixes_become_a_scale_and_other_spellings_stay() {
    let seconds = Series::uniform(0.0, 1.0, 1);
    let nominal = Meaning::default().with_nominal(6.35);
    let columns = vec![
        column("Va", "kV", &seconds).with_meaning(nominal),
        column("P", "MW", &seconds),
        column("Vb", "Volts", &seconds),
    ];
    let (model, _) = converted(&Recording::new(columns));
    let back = channels(&model);
    let found: Vec<_> = back.iter().map(|one| (values(one.values())[0], one.unit())).collect();
    assert_eq!(found, [(2e3, "V"), (2e6, "W"), (2.0, "Volts")]);
    assert_eq!(back[0].values().to_stored_vec::<i16>().unwrap(), [2]);
    assert_eq!(back[0].meaning().nominal(), Some(6350.0));
    let definition = model.observations()[0].channels()[0].series()[1].definition();
    assert_eq!(definition.elements().value(Tag::HINT_GREEK_PREFIX_ID), Some(GreekPrefix::KILO));
}

#[test]
fn notes_say_what_was_inferred_and_what_was_not() {
    let seconds = Series::uniform(0.0, 1e-4, 4);
    let columns = [("Va", "kV"), ("CH1", "V"), ("speed", "km/h")]
        .map(|(name, unit)| column(name, unit, &seconds));
    let recording = Recording::new(columns.to_vec());
    assert_eq!(
        converted(&recording).1,
        [
            "scaled to the unit without its prefix, such as kV to V: \"Va\"",
            "inferred from names and units: \"Va\" (voltage AN), \"CH1\" (voltage)",
            "unlabelled, as name and unit tell no quantity: \"speed\"",
            "without a phase, as the name has none such as Va, Vab or U L1: \"CH1\"",
            "no line frequency is stated, so programs will assume one; the option frequency states it",
        ]
    );

    let mut properties = Properties::from_iter([("instrument", "bay 4")]);
    properties.push("nominal_frequency", 50.0);
    let (model, warnings) = converted(&recording.with_properties(properties));
    let group = channels(&model)[0].group().unwrap().clone();
    assert_eq!(
        (group.instrument(), group.line_frequency(), warnings.len()),
        (Some("bay 4"), Some(50.0), 4)
    );
}

#[test]
fn the_view_has_the_meaning_of_the_identifiers() {
    let all = channels(&parse(&sample("feeder")).unwrap());
    let found = all.iter().find(|one| one.name() == "Va RMS max").unwrap().meaning();
    assert_eq!(found.phase(), Some(&meaning::Phase::An));
    assert_eq!(found.quantity(), Some(&meaning::Quantity::Voltage));
    assert_eq!(found.characteristic(), Some(&meaning::Characteristic::Rms));
    assert_eq!(found.value_type(), Some(&meaning::ValueType::Max));
    assert!(all.iter().any(|one| one.meaning().harmonic_order() == Some(5)));
}
