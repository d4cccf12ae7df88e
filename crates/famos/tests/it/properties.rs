//! Generated structures and models survive writing and parsing.

use famos::{
    Builder, Series, Timestamp, Variant,
    meas_core::SampleType,
    model::{Channel, Content, Event, FieldType, Group, Layout, Property, Variable},
    structure::Value,
};
use proptest::{collection::vec, option, prelude::*, sample::select, test_runner::RngSeed};

use crate::layout::*;

fn config() -> ProptestConfig {
    ProptestConfig {
        cases: 96,
        rng_seed: RngSeed::Fixed(2),
        failure_persistence: None,
        ..Default::default()
    }
}

fn text() -> impl Strategy<Value = String> {
    vec(select(&['a', ',', ';', '|', '"', ' ', '\n', '°', 'Ω', '速'][..]), 0..6)
        .prop_map(String::from_iter)
}

fn real() -> impl Strategy<Value = f64> {
    prop_oneof![-1e3..1e3, prop::num::f64::NORMAL]
}

fn time() -> impl Strategy<Value = Timestamp> {
    let micros = 400_000_000_000_000..4_000_000_000_000_000_i64;
    micros.prop_map(|micros| Timestamp::from_clock_nanos(i128::from(micros) * 1000).unwrap())
}

fn series(len: usize) -> impl Strategy<Value = Series> {
    use SampleType::*;
    let types = select(&[U8, I8, U16, I16, U32, I32, U48, U64, I64, F32, F64][..]);
    (types, vec(any::<u8>(), len * 8)).prop_map(move |(sample_type, bytes)| {
        Series::packed(bytes.into(), sample_type).slice(0..len as u64)
    })
}

fn shape(len: usize) -> impl Strategy<Value = Channel> {
    use FieldType::*;
    let pairs = select(&[XyRising, Xy, RealImaginary, MagnitudePhase, DecibelPhase][..]);
    let events =
        (0..=len as u64, time(), time(), real()).prop_map(move |(split, first, second, step)| {
            vec![
                Event::new(split, first, 0.0, step),
                Event::new(len as u64 - split, second, step, 1.0),
            ]
        });
    prop_oneof![
        (text(), series(len), real(), real()).prop_map(|(name, values, factor, offset)| {
            let (factor, offset) =
                if values.sample_type().is_float() { (1.0, 0.0) } else { (factor, offset) };
            Channel::new(name, values).with_scale(factor, offset)
        }),
        (series(len), pairs, series(len), text())
            .prop_map(|(first, pair, second, unit)| Channel::new("pair", first)
                .with_second(pair, second, unit)),
        (vec(any::<u16>(), len), 1..=16_u8)
            .prop_map(|(words, bit)| Channel::from_bit("bit", words, bit)),
        (series(len), events)
            .prop_map(|(values, events)| Channel::new("events", values).with_events(events)),
        (series(len), 0..4_u64, real(), text())
            .prop_map(|(values, row, z, unit)| Channel::new("rows", values)
                .with_segments(row, z, 1.0, unit)),
        (vec(0.0..1e4, len), vec(text(), len))
            .prop_map(|(times, texts)| Channel::timed_texts("log", times, &texts).unwrap()),
    ]
}

fn channel() -> impl Strategy<Value = Channel> {
    let described = (text(), text(), real(), real(), option::of(time()), any::<[u8; 3]>());
    ((0..9_usize).prop_flat_map(shape), described).prop_map(
        |(channel, (a, b, first, step, start, color))| {
            let channel = channel.with_start(start).with_color(color).with_group(0);
            channel
                .with_comment(&a)
                .with_sampling(first, step, &b)
                .with_property(Property::new(a, b).with_hidden(true))
        },
    )
}

/// Channels, and a layout that can hold them.
fn laid_out() -> impl Strategy<Value = (Vec<Channel>, Layout)> {
    let choices =
        (option::of(1..4_u64), 0..5_u64, option::of(1..7_u64), 0..7_u64, any::<[bool; 3]>());
    choices.prop_flat_map(|(run, runs, size, oldest, [one_field, is_xy, own_keys])| {
        let unit = run.unwrap_or(1);
        let mut layout = Layout::new().with_ring_start(oldest % size.unwrap_or(runs).max(1) * unit);
        layout = run.into_iter().fold(layout, Layout::with_multiplexing);
        layout = size.map_or(layout, |size| layout.with_buffer_size(size * unit));
        layout = layout.with_one_field(one_field).with_key_per_buffer(own_keys);
        let len = (runs * unit) as usize;
        (vec((series(len), 0..255_u64), 1..4), series(len)).prop_map(move |(tracks, x)| {
            let channel = |(values, mask): (Series, u64)| {
                let mask = if values.sample_type().is_float() { 0 } else { mask };
                let channel = Channel::new("laid out", values).with_mask(mask);
                if is_xy { channel.with_second(FieldType::Xy, x.clone(), "s") } else { channel }
            };
            (tracks.into_iter().map(channel).collect(), layout)
        })
    })
}

fn variable() -> impl Strategy<Value = Variable> {
    let content = prop_oneof![
        text().prop_map(Content::Text),
        vec(text(), 0..3).prop_map(Content::Texts),
        series(1).prop_map(Content::Number),
        any::<bool>().prop_map(Content::Bit),
    ];
    (text(), content).prop_map(|(name, content)| Variable::new(name, content))
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn a_model_equals_what_is_read_from_its_file(
        variant in select(&[Variant::Format2, Variant::Imc3][..]),
        group in text(),
        channels in vec(channel(), 0..4),
        variables in vec(variable(), 0..3),
    ) {
        let builder = Builder::new().with_variant(variant).with_group(Group::new(group));
        let builder = channels.into_iter().fold(builder, Builder::with_channel);
        let built = variables.into_iter().fold(builder, Builder::with_variable).build().unwrap();
        let read = model(&written(|out| built.write(out)));
        prop_assert_eq!((built.difference(&read).unwrap(), read.warnings()), (None, &[][..]));
    }

    #[test]
    fn a_layout_changes_no_meaning(parts in vec((laid_out(), option::of(channel())), 1..3)) {
        let mut builder = Builder::new().with_group(Group::new("plain"));
        for ((channels, layout), plain) in parts {
            builder = builder.with_channels_in(channels, layout);
            builder = plain.into_iter().fold(builder, Builder::with_channel);
        }
        let built = builder.build().unwrap();
        let read = model(&written(|out| built.write(out)));
        prop_assert_eq!(built.difference(&read).unwrap(), None);
        prop_assert!(read.warnings().iter().all(|warning| warning.to_string().contains("masked")));
    }

    #[test]
    fn any_spelling_of_keys_is_written_back(
        bodies in vec((vec(any::<u8>(), 0..20), 0..4_usize, 0..4_usize, select(&["", " ", "\r\n"][..])), 0..6),
    ) {
        let mut bytes = HEAD.as_bytes().to_vec();
        for (content, spaces, zeros, gap) in &bodies {
            let spell = |length: usize| format!("{}{}{length},", " ".repeat(*spaces), "0".repeat(*zeros));
            let body = [b"0,", spell(content.len()).as_bytes(), content, b",0,,0,"].concat();
            bytes.extend([b"|CT,1,", spell(body.len()).as_bytes(), &body, b";", gap.as_bytes()].concat());
        }
        let parsed = structure(&bytes);
        for (key, (content, ..)) in parsed.keys()[2..].iter().zip(&bodies) {
            prop_assert_eq!(key.get("name"), Some(Value::from(content)));
        }
        prop_assert_eq!(written(|out| parsed.write(out)), bytes);
    }

    #[test]
    fn changed_fields_are_parsed_as_they_were_set(
        file in select(&["groups_variables.dat", "groups_variables_imc3.dat"][..]),
        name in vec(any::<u8>(), 0..300),
        dx in real(),
    ) {
        let mut changed = structure(&sample(file));
        for key in changed.keys_mut() {
            for (field, value) in [("name", Value::from(&name)), ("producer", (&name).into()), ("dx", dx.into())] {
                if key.get(field).is_some() {
                    key.set(field, value).unwrap();
                    prop_assert_eq!(key.get(field), Some(value));
                }
            }
        }
        let parsed = structure(&written(|out| changed.write(out)));
        prop_assert_eq!(parsed.keys().len(), changed.keys().len());
        // The footer of IMC3 links to the end of the samples, which the producer moves.
        prop_assert!(parsed.keys().iter().zip(changed.keys()).all(|(a, b)| a == b || a.name() == "CJ"));
    }
}
