//! Between the variants, and from any recording.

use std::sync::Arc;

use famos::{
    Model, Recording, Scale, Series, Timestamp, Variant, Warning,
    meas_core::{
        Axis, Channel, ChannelKind, Group, Properties, SampleType, SecondPart, Value, Variable,
        meaning::{Characteristic, Meaning, Phase, Quantity, QuantityType, ValueType},
        names,
    },
    model::FieldType,
};

use crate::layout::*;

pub(crate) fn through_file(recording: &Recording, variant: Variant) -> (Model, Vec<Warning>) {
    let (converted, warnings) = Model::from_recording(recording, variant).unwrap();
    (model(&written(|out| converted.write(out))), warnings)
}

#[test]
fn the_view_of_each_sample_file_converts_back_without_loss() {
    for name in ["drive.dat", "drive_imc3.dat", "xy.dat", "events.dat", "timed_texts.dat"] {
        let original = model(&sample(name));
        let (copy, warnings) = through_file(&original.recording().unwrap(), original.variant());
        assert_eq!((original.difference(&copy).unwrap(), warnings), (None, vec![]), "{name}");
    }
}

#[test]
fn groups_variables_and_hints_convert_back() {
    let original = recording(&sample("groups_variables.dat"));
    for variant in [Variant::Format2, Variant::Imc3] {
        let (copy, warnings) = through_file(&original, variant);
        assert_eq!((copy.channels()[0].display().color, warnings), (Some([200, 30, 30]), vec![]));
        let copy = copy.recording().unwrap();
        assert_eq!((copy.groups(), copy.variables()), (original.groups(), original.variables()));
        assert_eq!(copy.channels()[0].properties(), original.channels()[0].properties());
    }
}

#[test]
fn imc3_becomes_the_same_format_2_file() {
    let (converted, warnings) =
        model(&sample("drive_imc3.dat")).into_variant(Variant::Format2).unwrap();
    assert_eq!(warnings, []);
    assert!(written(|out| converted.write(out)) == sample("drive.dat"));
}

#[test]
fn what_imc3_cannot_hold_is_named() {
    let bytes = one_channel("NT,1,1,1,2020,0,0,0.1234567|CR,1,0,1,0,0,0,|NU,1,1,u,x|Nx,1,", &[1]);
    let (_, warnings) = model(&bytes).into_variant(Variant::Imc3).unwrap();
    assert_eq!(warnings.len(), 4);
    for (warning, lost) in
        warnings.iter().zip(["user data", "key Nx", "microseconds", "uncalibrated"])
    {
        assert_says(warning, lost);
    }
}

#[test]
fn stored_types_and_scales_are_kept_where_they_can_be_declared() {
    let stored = Series::from(&[1_i16, 2233]);
    let cases = [
        (stored.clone().with_scale(Scale::linear(0.1, 5.0)), SampleType::I16),
        (stored.clone().with_scale(Scale::divided_by(32_768.0)), SampleType::I16),
        (stored.clone().with_scale(Scale::divided_by(1000.0)), SampleType::F64),
        (stored.with_missing_marker(1.0), SampleType::F64),
        (Series::from(&[1.5_f32]).with_scale(Scale::linear(3.0, 0.0)), SampleType::F64),
        (Series::packed(vec![0xff; 3].into(), SampleType::I24), SampleType::I32),
    ];
    for (values, sample_type) in cases {
        let (model, warnings) = through_file(
            &Recording::new(vec![Channel::new("0", "a", values.clone())]),
            Variant::Format2,
        );
        let kept = model.channels()[0].values();
        assert_eq!(
            (kept.sample_type(), kept.has_same_values(&values).unwrap(), warnings),
            (sample_type, true, vec![])
        );
    }
}

#[test]
fn an_x_track_is_stored_only_if_no_step_gives_it_exactly() {
    for (x, field_type) in [
        ([1.0, 1.5, 2.0], FieldType::EvenlySpaced),
        ([0.0, 0.0, 2.0], FieldType::XyRising),
        ([0.0, 2.0, 1.0], FieldType::Xy),
    ] {
        let channel = Channel::new("0", "a", (&[1_u8; 3]).into())
            .with_x(Axis::new("", (&x).into()).with_name("cell"));
        let (model, _) = through_file(&Recording::new(vec![channel]), Variant::Format2);
        assert_eq!(model.channels()[0].field_type(), field_type);
        let axis = model.recording().unwrap().channels()[0].x().clone();
        assert_eq!((axis.name(), numbers(axis.values())), ("cell", x.to_vec()));
    }
}

#[test]
fn groups_with_one_name_stay_apart_and_zones_keep_their_instant() {
    let times = ["2026-01-01T12:00:00+01:00", "2026-01-01T12:00:00Z"]
        .map(|time| time.parse::<Timestamp>().unwrap());
    let channel = |(id, time): (&str, Timestamp)| {
        let group = Arc::new(Group::new(id, "reading").with_start(time));
        Channel::new(id, "电阻", (&[1.0]).into()).with_unit("µΩ").with_group(group).with_start(time)
    };
    let source = Recording::new(["a", "b"].into_iter().zip(times).map(channel).collect());
    for (variant, changes) in [(Variant::Format2, 0), (Variant::Imc3, 1)] {
        let (model, warnings) = through_file(&source, variant);
        let copy = model.recording().unwrap();
        assert_eq!((copy.groups().len(), warnings.len()), (2, changes));
        for (channel, time) in copy.channels().iter().zip(times) {
            assert_eq!(
                (channel.name(), channel.unit(), channel.group().unwrap().start()),
                ("电阻", "µΩ", Some(time))
            );
            assert_eq!(channel.start().unwrap().utc_nanos(), time.utc_nanos());
        }
    }
}

#[test]
fn each_change_is_named() {
    let plain = |name: &str| Channel::new(name, name, (&[0_u8, 2, 1]).into());
    let complex = plain("z").with_x(Axis::new("Hz", (&[1.0, 10.0, 100.0]).into()));
    let source = Recording::new(vec![
        plain("states").with_kind(ChannelKind::Digital),
        complex.with_second_part(SecondPart::phase("°", (&[4.0, 5.0, 6.0]).into())),
        plain("wordy").with_comment("x".repeat(300)),
    ])
    .with_variables(vec![Variable::new("list", Value::List(vec![1.into()]))]);
    let (model, warnings) = through_file(&source, Variant::Format2);
    assert_eq!(warnings.len(), 4);
    for (warning, subject) in warnings.iter().zip(["\"list\"", "\"states\"", "\"z\"", "\"wordy\""])
    {
        assert_says(warning, subject);
    }
    assert_eq!(
        (model.channels()[2].name(), &values(&model)[2][..]),
        ("z_phase", &[4.0, 5.0, 6.0][..])
    );
}

#[test]
fn a_z_with_no_rows_converts_back() {
    let original = model(&one_channel("CZ,1,1,1,7,1,1,m,0", &[1]));
    let (copy, _) = through_file(&original.recording().unwrap(), Variant::Format2);
    let copy = &copy.channels()[0];
    assert_eq!((copy.z(), copy.properties()), (original.channels()[0].z(), &[][..]));
}

#[test]
fn the_meaning_of_channels_and_groups_survives() {
    let meaning = Meaning::default()
        .with_quantity(Quantity::Voltage)
        .with_phase(Phase::An)
        .with_quantity_type(QuantityType::Waveform)
        .with_characteristic(Characteristic::FundamentalAngle)
        .with_value_type(ValueType::Status)
        .with_harmonic_order(5)
        .with_nominal(230.0)
        .with_base(0.1 + 0.2)
        .with_transducer_ratio(1e-7);
    let trigger = "2026-01-01T12:00:00.123456789+01:00".parse::<Timestamp>().unwrap();
    let group = Group::new("0", "sag").with_properties(Properties::from_iter([
        (names::INSTRUMENT, Value::from("meter")),
        (names::TRIGGER_TIME, trigger.into()),
        (names::NOMINAL_FREQUENCY, 50.0.into()),
    ]));
    let channel = Channel::new("0", "U1", (&[1.0]).into()).with_meaning(meaning.clone());
    let source = Recording::new(vec![channel.with_group(Arc::new(group))]);
    for variant in [Variant::Format2, Variant::Imc3] {
        let (model, warnings) = through_file(&source, variant);
        let copy = model.recording().unwrap();
        assert_eq!((&*copy.channels()[0].meaning(), warnings), (&meaning, vec![]));
        assert_eq!(copy.groups(), source.groups());
    }
}
