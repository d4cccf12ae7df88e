//! Records as recordings, and back.

use std::f64::consts::TAU;

use comtrade::{
    Model, Part, Recording, Revision, Series, ViewOptions, WriteOptions,
    meas_core::{
        Axis, Channel, ChannelKind,
        meaning::{Phase, Quantity},
    },
};

use crate::support::*;

fn config_of(recording: &Recording, options: WriteOptions) -> String {
    let mut text = Vec::new();
    Model::from_recording(recording, options)
        .unwrap()
        .0
        .write_part(Part::Config, &mut text)
        .unwrap();
    String::from_utf8(text).unwrap()
}

#[test]
fn the_configuration_reaches_the_meaning() {
    let recording = read(CONFIG, DATA).recording().unwrap();
    let [voltage, current, trip] = recording.channels() else { panic!() };
    let meaning = voltage.meaning();
    assert_eq!((meaning.phase(), meaning.quantity()), (Some(&Phase::An), Some(&Quantity::Voltage)));
    assert!(meaning.is_waveform() && meaning.transducer_ratio().is_none());
    assert_eq!(current.meaning().transducer_ratio(), Some(120.0));
    assert_eq!(
        (trip.id(), trip.kind(), trip.meaning().is_state()),
        ("2", ChannelKind::Digital, true)
    );

    let group = voltage.group().unwrap();
    assert_eq!((group.location(), group.instrument()), (Some("Mill Road"), Some("Relay 7")));
    assert_eq!(group.line_frequency(), Some(50.0));
    assert_eq!(group.trigger_time().unwrap().seconds_since(group.start().unwrap()), 0.001);

    let slow = read(config(&[("1000,3", "50,3")]), DATA).recording().unwrap();
    assert!(!slow.channels()[0].meaning().is_waveform());
    let magnitude = read(config(&[("VA", "SRC 1 Vag Mag")]), DATA).recording().unwrap();
    assert!(!magnitude.channels()[0].meaning().is_waveform());
}

#[test]
fn ratios_apply_on_request_and_to_secondary_values_only() {
    let model = read(CONFIG, DATA);
    assert_eq!(
        model.recording().unwrap().warnings()[0].message(),
        "the values are secondary: \"IB\""
    );
    let primary =
        model.recording_with(&ViewOptions::default().with_transducer_ratios(true)).unwrap();
    let first = |index: usize| primary.channels()[index].values().get(0).unwrap();
    assert_eq!((first(0), first(1), primary.warnings()), (6.0, -120.0, &[][..]));
    assert!(
        config_of(&primary, WriteOptions::default()).contains(",A,30,0,12.5,-4,12,600,5,P\r\n")
    );
}

#[test]
fn phases_are_read_in_the_letters_of_the_record() {
    let phases = |labels: [&str; 3]| {
        let lines = labels.map(|label| format!("1,x,{label},,V,1,0,0,0,1\n")).concat();
        let model = read(format!("a,b\n3,3A,0D\n{lines}50\n1\n1,1\n,\n,\nASCII\n"), "1,0,0,0,0\n");
        let label = |channel: &Channel| channel.meaning().phase().map_or("-".into(), Phase::label);
        Vec::from_iter(model.recording().unwrap().channels().iter().map(label)).join(" ")
    };
    assert_eq!(phases(["a", "BG", "n"]), "AN BN NG");
    assert_eq!(phases(["R", "Y", "B"]), "AN BN CN");
    assert_eq!(phases(["L3", "L1-L2", "CA"]), "CN AB CA");
    assert_eq!(phases(["R", "1", "BA"]), "- - -");
}

#[test]
fn a_record_comes_back_from_its_recording() {
    let zoned = config(&[("1999", "2013")]) + "+1,+1\r\n4,0\r\n";
    let recording = read(&zoned, DATA).recording().unwrap();
    let expected = zoned.replacen("-32767,32767", "-30,20", 1).replacen("-32767,32767", "-4,12", 1);
    assert_eq!(
        config_of(&recording, WriteOptions::default().with_revision(Revision::Y2013)),
        expected
    );
    let (_, warnings) = Model::from_recording(&recording, WriteOptions::default()).unwrap();
    assert!(warnings[0].message().contains("no place for the time zone"));
}

#[test]
fn the_line_frequency_is_measured_on_voltages_and_currents() {
    let stated = |unit: &str, hertz: f64| {
        let wave = |at: f64| (TAU * hertz * at).sin() + 0.2 * (TAU * 13.0 * hertz * at).sin() + 3.0;
        let values: Vec<f64> = (0..400).map(|index| wave(f64::from(index) / 4000.0)).collect();
        let x = Axis::time(Series::uniform(0.0, 0.00025, 400));
        let recording =
            Recording::new(vec![Channel::new("0", "x", values.into()).with_unit(unit).with_x(x)]);
        Model::from_recording(&recording, WriteOptions::default()).unwrap().0.line_frequency()
    };
    assert_eq!([stated("V", 49.8), stated("kA", 60.3)], [Some(50.0), Some(60.0)]);
    assert_eq!([stated("V", 85.0), stated("V", 0.0), stated("bar", 50.0)], [None; 3]);
}

#[test]
fn channels_on_other_times_are_refused() {
    let channel = |step| {
        Channel::new("0", "x", (&[1.0, 2.0]).into())
            .with_x(Axis::time(Series::uniform(0.0, step, 2)))
    };
    let recording = Recording::new(vec![channel(1.0), channel(2.0)]);
    let error = Model::from_recording(&recording, WriteOptions::default()).unwrap_err();
    assert!(error.to_string().contains("one time base"));
}
