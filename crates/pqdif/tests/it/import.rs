//! PQDIF from recordings of other formats.

use std::sync::Arc;

use pqdif::{
    Model, Recording, Scale, Series, Timestamp, Warning,
    ids::TriggerMethod,
    meas_core::{Axis, Channel, Event, Group, Properties, SecondPart, Variable},
};

use crate::files::*;

fn timed(name: &str, values: impl Into<Series>) -> Channel {
    let values = values.into();
    let x = Axis::time(Series::uniform(-0.5, 0.1, values.len()));
    Channel::new(name, name, values).with_x(x).with_start(Timestamp::UNIX_EPOCH)
}

fn there_and_back(recording: &Recording) -> (Vec<Channel>, Vec<Warning>) {
    let (model, warnings) = Model::from_recording(recording).unwrap();
    let model = reread(&model);
    assert_eq!(model.validate().unwrap(), []);
    (channels(&model), warnings)
}

fn assert_same(ours: &[Channel], theirs: &[Channel]) {
    assert_eq!(ours.len(), theirs.len());
    for (a, b) in ours.iter().zip(theirs) {
        assert_eq!(
            (a.name(), a.unit(), a.comment(), a.start()),
            (b.name(), b.unit(), b.comment(), b.start())
        );
        assert!(a.values().has_same_values(b.values()).unwrap(), "{}", a.name());
        assert!(a.x().values().has_same_values(b.x().values()).unwrap(), "{}", a.name());
    }
}

#[test]
fn names_units_times_and_values_come_back() {
    let scaled = |scale| Series::from(&[2233_i16, -1]).with_scale(scale);
    let zoned: Timestamp = "2026-03-02T09:15:00.123456789+05:30".parse().unwrap();
    let recording = Recording::new(vec![
        timed("twin", scaled(Scale::linear(0.1, 3.0))).with_unit("km/h").with_comment("über"),
        timed("twin", scaled(Scale::divided_by(1000.0))).with_unit("V"),
        timed("", scaled(Scale::linear(1.0, 0.0)).with_missing_marker(-1.0)),
        timed("none", Vec::<f32>::new()),
        timed("uneven", &[1_u8, 2]).with_x(Axis::time((&[0.25, 7.0]).into())).with_start(zoned),
    ]);
    let (back, warnings) = there_and_back(&recording);
    assert_same(recording.channels(), &back);
    assert_eq!(warnings, []);
    assert_eq!(back[0].values().to_stored_vec::<i16>().unwrap(), [2233, -1]);
}

#[test]
fn the_view_of_a_pqdif_file_comes_back_with_its_properties() {
    let recording = parse(&sample("feeder")).unwrap().recording().unwrap();
    let (back, warnings) = there_and_back(&recording);
    assert_same(recording.channels(), &back);
    let but = |properties: &Properties, skipped| {
        properties
            .iter()
            .filter(|(name, _)| *name != skipped)
            .map(|pair| format!("{pair:?}"))
            .collect::<Vec<_>>()
    };
    for (a, b) in recording.channels().iter().zip(&back) {
        assert_eq!(but(a.properties(), "channel_name"), but(b.properties(), "channel_name"));
        let [a, b] = [a, b].map(|channel| channel.group().unwrap());
        assert_eq!((a.id(), a.name()), (b.id(), b.name()));
        assert_eq!(a.properties(), b.properties());
    }
    assert_eq!(warnings, []);
}

#[test]
fn a_channels_trigger_is_kept_if_it_has_a_time() {
    let convert = |time: Option<&str>| {
        let mut properties = Properties::from_iter([("trigger_method", "channel")]);
        properties.push_some("trigger_time", time.map(|time| time.parse::<Timestamp>().unwrap()));
        let group = Arc::new(Group::new("0", "sag").with_properties(properties));
        let recording = Recording::new(vec![timed("a", &[1]).with_group(group)]);
        let (model, warnings) = Model::from_recording(&recording).unwrap();
        let model = reread(&model);
        let observation = &model.observations()[0];
        (observation.trigger_method().unwrap(), observation.triggered(), warnings)
    };
    let time = "1970-01-01T00:00:01";
    assert_eq!(convert(Some(time)), (TriggerMethod::CHANNEL, time.parse().ok(), Vec::new()));
    for (time, first) in
        [(None, "stored as untriggered"), (Some("1970-01-01T00:00:01Z"), "has a zone")]
    {
        let (method, triggered, warnings) = convert(time);
        assert_eq!((method, triggered), (TriggerMethod::NONE, None));
        assert!(warnings[0].message().contains(first), "{warnings:?}");
    }
}

#[test]
fn groups_and_events_become_observations() {
    let at = |second| Timestamp::UNIX_EPOCH.add_seconds(second);
    let events = vec![Event::new(0..1, at(10.0)), Event::new(1..3, at(20.0))];
    let group = |name| Arc::new(Group::new(name, name));
    let millis = Axis::new("ms", Series::uniform(0.0, 500.0, 2));
    let (back, _) = there_and_back(&Recording::new(vec![
        timed("a", &[1, 2, 3]).with_events(events).with_group(group("shots")),
        timed("b", &[4, 5]).with_x(millis).with_group(group("slow")),
    ]));
    let summary =
        |c: &Channel| (c.group().unwrap().name().to_owned(), c.start(), values(c.values()));
    let expected = [
        ("shots", 10.0, vec![1.0]),
        ("shots", 20.0, vec![2.0, 3.0]),
        ("slow", 0.0, vec![4.0, 5.0]),
    ];
    let expected = expected.map(|(name, second, values)| (name.to_owned(), at(second), values));
    assert_eq!(back.iter().map(summary).collect::<Vec<_>>(), expected);
    assert_eq!(back[2].x().values().as_uniform(), Some((0.0, 0.5)));
}

#[test]
fn complex_channels_keep_both_parts() {
    let other = || Series::from(&[3.0, 4.0]);
    let (back, _) = there_and_back(&Recording::new(vec![
        timed("z", &[1, 2]).with_second_part(SecondPart::imaginary("", other())),
        timed("p", &[1, 2]).with_second_part(SecondPart::phase("°", other())),
    ]));
    assert_eq!(values(back[0].second_part().unwrap().values()), [3.0, 4.0]);
    assert_eq!((back[1].name(), back[2].name(), back[2].unit()), ("p", "p phase", "°"));
    assert_eq!(values(back[2].values()), [3.0, 4.0]);
}

#[test]
fn nothing_is_left_out_silently() {
    let cells = Channel::new("0", "cells", (&[2.1]).into());
    let error = Model::from_recording(&Recording::new(vec![cells.clone()])).unwrap_err();
    assert!(error.to_string().contains("with a time axis"));

    let notes =
        Channel::of_texts("1", "notes", Axis::time((&[0.0]).into()), Arc::new(vec![String::new()]));
    let recording = Recording::new(vec![cells, notes, timed("undated", &[1]).with_start(None)])
        .with_variables(vec![Variable::new("driver", "A")])
        .with_properties(Properties::from_iter([("colour", "red")]));
    assert_eq!(
        messages(&there_and_back(&recording).1),
        [
            "channel \"cells\" is left out: it has no time axis",
            "channel \"notes\" is left out: it holds texts",
            "channel \"undated\" has no start; it gets 1970-01-01",
            "variable \"driver\" is left out: PQDIF has none",
            "PQDIF has no place for these properties: \"colour\"",
        ]
    );
}

#[test]
fn long_recordings_are_split_into_records_that_other_readers_take() {
    let long = |name, len| timed(name, Series::from(&[1.0, 2.0, 3.0]).cycle(len));
    let recording = Recording::new(vec![long("a", 5 << 20), long("b", 9 << 20)]);
    let (model, warnings) = Model::from_recording(&recording).unwrap();
    let pieces = channels(&model);
    let found: Vec<_> =
        pieces.iter().map(|piece| (piece.id(), piece.name(), piece.len() >> 20)).collect();
    assert_eq!(found, [("0/0/1", "a", 5), ("1/0/1", "b", 8), ("2/0/1", "b", 1)]);
    let original = &recording.channels()[1];
    assert_eq!(pieces[2].x().values().get(0).unwrap(), original.x().values().get(8 << 20).unwrap());
    assert_eq!(pieces[2].values().get(0).unwrap(), original.values().get(8 << 20).unwrap());
    assert_eq!(
        messages(&warnings),
        ["channel \"b\" is too long for one record, and is split into 2"]
    );
}
