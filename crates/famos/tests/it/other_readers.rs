//! What is written keeps to what other programs open, and still reads back whole.

use famos::{
    Builder, Model, Recording, Scale, Series, Timestamp, Variant,
    meas_core::{self, Axis, Properties, SampleType, Value},
    model::{Channel, Event, Property, PropertyKind},
};

use crate::{converting::through_file, layout::*};

const VARIANTS: [Variant; 2] = [Variant::Format2, Variant::Imc3];

#[test]
fn integers_of_64_bits_get_the_narrowest_exact_type() {
    use SampleType::*;
    let pair = |low: i64, high: i64| Series::from(&[high, low, high]);
    let cases = [
        (pair(0, 255), U8),
        (pair(-128, 127), I8),
        (pair(0, 256), U16),
        (pair(-1, 128), I16),
        (pair(0, u32::MAX.into()), U32),
        (pair(i32::MIN.into(), 5), I32),
        (pair(-1, 1 << 31), F64),
        (pair(i64::MIN, (1 << 53) - 1), F64),
        (Series::from(&[7_u64, 65_536, 1]), U32),
        (pair(-300, 7).with_scale(Scale::linear(0.1, 2.0)), I16),
        (pair(0, i64::MAX - 1).with_scale(Scale::linear(1e-9, 0.0)), F64),
    ];
    for (values, sample_type) in cases {
        let channel = meas_core::Channel::new("0", "a", values.clone());
        let source = Recording::new(vec![channel.with_x(Axis::new("", values.clone()))]);
        for variant in VARIANTS {
            let (read, warnings) = through_file(&source, variant);
            assert_eq!(warnings, []);
            for stored in [read.channels()[0].values(), read.channels()[0].x()] {
                assert_eq!(
                    (stored.sample_type(), numbers(&stored)),
                    (sample_type, numbers(&values))
                );
            }
        }
    }
}

#[test]
fn integers_that_need_64_bits_keep_them_with_a_warning() {
    let wide = (1_i64 << 53) + 1;
    let variables = [("wide", wide), ("large", 1 << 40)];
    let source = Recording::new(vec![meas_core::Channel::new("0", "a", (&[0, wide]).into())])
        .with_variables(variables.map(|(name, n)| meas_core::Variable::new(name, n)).into());
    for variant in VARIANTS {
        let (read, warnings) = through_file(&source, variant);
        assert_eq!(read.channels()[0].values().to_stored_vec::<i64>().unwrap(), [0, wide]);
        let read = read.recording().unwrap();
        let found: Vec<_> = read.variables().iter().map(|v| v.value().clone()).collect();
        assert_eq!(found, [Value::Integer(wide), Value::Real(2_f64.powi(40))]);
        assert_eq!(warnings.len(), 2);
        assert_says(&warnings[0], "channel \"a\": only 64-bit integers");
        assert_says(&warnings[1], "variable \"wide\": only 64-bit integers");
    }
}

#[test]
fn a_change_of_variant_narrows_too() {
    let built = Builder::new().with_channel(Channel::new("a", &[1_i64, 300])).build().unwrap();
    let (converted, _) = built.into_variant(Variant::Imc3).unwrap();
    assert_eq!(converted.channels()[0].values().sample_type(), SampleType::U16);
}

#[test]
fn properties_of_the_file_are_text_variables_that_read_back_with_their_types() {
    let properties = Properties::from_iter([
        ("producer", Value::from("rig")),
        ("site", "Süd; \"2\"".into()),
        ("count", 7.into()),
        ("ratio", 0.1.into()),
        ("checked", true.into()),
        ("made", "2026-03-02T09:15:00".parse::<Timestamp>().unwrap().into()),
        ("notes", "ä".repeat(600).into()),
        ("site", "".into()),
    ]);
    let source = Recording::new(Vec::new())
        .with_properties(properties)
        .with_variables(vec![meas_core::Variable::new("site", "a variable")]);
    for (variant, list, texts) in [(Variant::Format2, "Np", 10), (Variant::Imc3, "CP", 8)] {
        let (converted, warnings) = Model::from_recording(&source, variant).unwrap();
        let bytes = written(|out| converted.write(out));
        let read = recording(&bytes);
        assert_eq!(
            (read.properties(), read.variables()),
            (source.properties(), source.variables())
        );
        let stored = structure(&bytes);
        let count = |name| stored.keys().iter().filter(|key| key.name() == name).count();
        assert_eq!((count(list), count("CT") + count("Ct"), warnings), (0, texts, vec![]));
    }
}

#[test]
fn a_list_of_properties_with_no_owner_belongs_to_the_file_and_is_rebuilt_as_text() {
    let read = model(&[HEAD.into(), keys(r#"Np,1,"mass" "2.5" 2 4"#)].concat());
    let mass = Property::new("mass", "2.5").with_kind(PropertyKind::Real).with_read_only(true);
    assert_eq!(read.properties(), [mass]);
    let text = keys("CT,1,0,4,mass,3,2.5,35,meas file property: type 2, flags 4");
    assert!(written(|out| read.write(out)).trim_ascii_end().ends_with(&text));
}

#[test]
fn no_start_is_written_as_1980_with_a_mark() {
    let epoch = "1980-01-01T00:00:00".parse::<Timestamp>().unwrap();
    let bit = Channel::from_bit("low", &[1_u16], 1);
    let channels = [
        Channel::new("plain", &[1_u8]).with_property(Property::new("p", "q")),
        Channel::new("events", &[1_u8, 2]).with_events(vec![Event::new(1, None, 0.0, 1.0); 2]),
        bit.other_bit("high", 2),
        bit,
        Channel::new("dated", &[1_u8]).with_start(epoch),
    ];
    let built = channels.into_iter().fold(Builder::new(), Builder::with_channel).build().unwrap();
    let bytes = written(|out| built.write(out));
    let text = String::from_utf8_lossy(&bytes);
    assert_eq!(text.matches("|NT,1,14,1,1,1980,0,0,0;").count(), text.matches("|CG,").count());
    let read = model(&bytes);
    let starts: Vec<_> = read.channels().iter().map(Channel::start).collect();
    assert_eq!(starts, [None, None, None, None, Some(epoch)]);
    assert_eq!(built.difference(&read).unwrap(), None);
}

#[test]
fn a_time_that_was_set_since_outweighs_the_mark() {
    let read = model(&one_channel(r#"NT,1,2,3,2026,0,0,0|Np,1,"meas.no_start" "1" 0 2"#, &[1]));
    assert_eq!(read.channels()[0].start().unwrap().to_string(), "2026-03-02T00:00:00");
}
