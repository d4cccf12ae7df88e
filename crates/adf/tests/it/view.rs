//! The recording, and the way back from one.

use std::sync::Arc;

use adf::{
    Model, Quantity, Recording, Scales, TemperatureUnit, ViewOptions,
    meas_core::{Axis, Channel, Group, Properties, Series, names},
};

use crate::support::*;

#[test]
fn a_set_is_a_group_of_eight_channels() {
    let streams =
        [("Header", &header(3)[..]), ("Data/45366", &set(&[2233, 0, 2267])), ("Comments", b"hi")];
    let recording = model(&streams).recording().unwrap();
    assert_eq!(recording.properties().text("note"), Some(adf::UNCONFIRMED));
    assert_warns(recording.warnings(), &[]);
    assert_eq!(
        Vec::from_iter(recording.channels().iter().map(Channel::name)),
        Vec::from_iter(Quantity::ALL.iter().map(|quantity| quantity.name()))
    );
    assert_eq!(recording.variables()[0].value().as_str(), Some("hi"));

    let voltage = recording.channel("B/45366/voltage").unwrap();
    let group = voltage.group().unwrap();
    assert_eq!((group.name(), group.start()), ("B/45366", Some(time("2024-03-15"))));
    assert_eq!(
        (group.properties().text(names::BATTERY), voltage.start()),
        (Some("B"), group.start())
    );
    assert_eq!(
        (voltage.x().name(), voltage.x().values().to_vec().unwrap()),
        ("cell", vec![1.0, 2.0, 3.0])
    );
    assert_eq!(voltage.values().to_stored_vec::<u16>().unwrap(), [2233, 0, 2267]);
    assert!(voltage.values().get(1).unwrap().is_nan());
    assert_eq!(voltage.values().stats().unwrap().min(), Some(2.233));
}

#[test]
fn temperatures_in_each_unit() {
    let model = model(&[("Data/45366", &set_with(8, &[249, 0, -400_i16 as u16]))]);
    for (name, unit, expected) in [
        ("c", "°C", "[24.9, NaN, -40.0]"),
        ("F", "°F", "[76.82, NaN, -40.0]"),
        ("K", "K", "[298.05, NaN, 233.15]"),
    ] {
        let options = ViewOptions::default().with_temperature_unit(name.parse().unwrap());
        let recording = model.recording_with(&options).unwrap();
        let channel = recording.channel("temperature").unwrap();
        assert_eq!(
            (channel.unit(), &*format!("{:?}", channel.values().to_vec().unwrap())),
            (unit, expected)
        );
    }
    assert_fails("R".parse::<TemperatureUnit>(), "expected C, F or K");
}

#[test]
fn doubts_follow_the_scales() {
    let cases = [
        (
            1,
            [225, 226],
            Quantity::Voltage,
            0.01,
            2.25,
            "0.225 in cell 1 of set \"45366\" and 1 more are outside",
        ),
        (8, [24, 25], Quantity::Temperature, 1.0, 24.0, "suggests a step of 1 °C"),
        (2, [4, 40], Quantity::InternalResistance, 2.5, 10.0, "cell 1 of set \"45366\" is outside"),
    ];
    for (word, values, quantity, step, first, doubt) in cases {
        let model = model(&[("Data/45366", &set_with(word, &values))]);
        assert_warns(model.recording().unwrap().warnings(), &[doubt]);
        let options = ViewOptions::default()
            .with_scales(Scales::default().with_step(quantity, step).unwrap());
        let recording = model.recording_with(&options).unwrap();
        assert_warns(recording.warnings(), &[]);
        assert_eq!(recording.channel(quantity.name()).unwrap().values().get(0).unwrap(), first);
    }
    for step in [0.0, -1.0, f64::NAN] {
        assert_fails(Scales::default().with_step(Quantity::Voltage, step), "must lie between");
    }
}

#[test]
fn the_view_inverts() {
    let options = ViewOptions::default().with_temperature_unit(TemperatureUnit::Kelvin);
    for name in ["substation.adf", "two-batteries.adf", "aligned-day-numbers.adf"] {
        let model = parse(&sample(name)).unwrap();
        let (inverse, warnings) =
            Model::from_recording(&model.recording_with(&options).unwrap(), &options).unwrap();
        assert_warns(&warnings, &[]);
        let [own, other] = [&model, &inverse].map(|model| model.recording().unwrap());
        assert_eq!((own.groups(), own.variables()), (other.groups(), other.variables()));
        for (own, other) in own.channels().iter().zip(other.channels()) {
            assert!(own.values().is_stored_like(other.values()).unwrap(), "{}", own.id());
        }
    }
}

fn column(name: &str, unit: &str, cells: &[f64], values: &[f64]) -> Channel {
    let group = Group::new("0", "").with_start(time("2024-03-15"));
    let group = group.with_properties(Properties::from_iter([(names::BATTERY, "B")]));
    let channel = Channel::new(name, name, Series::from_values(values)).with_group(Arc::new(group));
    channel.with_unit(unit).with_x(Axis::new("", Series::from_values(cells)))
}

fn convert(channels: Vec<Channel>) -> adf::Result<(Model, Vec<adf::Warning>)> {
    Model::from_recording(&Recording::new(channels), &ViewOptions::default())
}

#[test]
fn a_table_in_other_units_and_any_order() {
    let (model, warnings) = convert(vec![
        column("Voltage", "mV", &[3.0, 1.0], &[2250.0, 2233.4]),
        column("internal resistance", "mΩ", &[1.0], &[0.301]),
        column("intercell_1", "uOhm", &[1.0], &[31.0]),
        column("intercell_2", "", &[1.0], &[32.0]),
        column("temperature", "°F", &[1.0, 2.0], &[77.0, 32.0]),
    ])
    .unwrap();
    assert_warns(
        &warnings,
        &["1 value of voltage is rounded to steps of 0.001 V", "temperature is stored as 0"],
    );
    let mut expected = set(&[2233, 0, 2250]);
    put(&mut expected, 12, words(&[301, 31, 32, 0, 0, 0, 250]));
    assert_eq!(stream(&written(&model), "B/Data/20240315"), expected);
    assert_eq!(model.batteries()[0].header_record().unwrap().cell_count, 3);
}

#[test]
fn what_does_not_fit_is_refused_by_name() {
    let voltage = |cells: &[f64], values: &[f64]| column("voltage", "V", cells, values);
    let cases = [
        (voltage(&[1.0], &[2.2]).with_group(None), "\"voltage\" belongs to no battery"),
        (column("speed", "", &[1.0], &[1.0]), "unknown quantity \"speed\""),
        (column("voltage", "A", &[1.0], &[1.0]), "expected voltage in V or mV, found \"A\""),
        (column("intercell_1", "MΩ", &[1.0], &[1.0]), "found \"MΩ\""),
        (voltage(&[0.0], &[2.2]), "expected a cell from 1 to 256, found 0"),
        (voltage(&[1.5], &[2.2]), "found 1.5"),
        (voltage(&[1.0], &[2.2]).with_x(Axis::time(Series::from(&[1.0]))), "over time"),
        (voltage(&[2.0, 2.0], &[2.2, 2.3]), "cell 2: voltage is both 2.2 and 2.3"),
        (
            voltage(&[7.0], &[70.0]),
            "battery \"B\": readings of 2024-03-15: cell 7: expected voltage",
        ),
    ];
    for (channel, message) in cases {
        assert_fails(convert(vec![channel]), message);
    }
    assert_fails(convert(Vec::new()), "no cell readings");
}

#[test]
fn comments_and_properties_that_are_left_out_are_named() {
    let at = |date, location: &'static str| {
        let own = [(names::BATTERY, "B"), (names::LOCATION, location), ("crew", "2")];
        let group = Group::new(date, date).with_start(time(date)).with_comment("rain");
        let group = Arc::new(group.with_properties(Properties::from_iter(own)));
        column("voltage", "V", &[1.0], &[2.25]).with_group(group)
    };
    let probed = at("2024-03-15", "Shed").with_properties(Properties::from_iter([("probe", "x")]));
    let recording = Recording::new(vec![probed.with_comment("odd"), at("2024-04-15", "Barn")])
        .with_properties(Properties::from_iter([("note", "mine")]));
    assert_warns(
        &Model::from_recording(&recording, &ViewOptions::default()).unwrap().1,
        &[
            "no place for these properties: \"crew\", \"note\", \"probe\"",
            "first set only: \"location\"",
            "groups and channels: \"2024-03-15\", \"2024-04-15\", \"voltage\"",
        ],
    );
}
