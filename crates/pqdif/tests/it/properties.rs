//! Generated trees and models survive writing and reading.

use pqdif::{
    Builder, Guid, NewChannel, NewObservation, NewSeries, Scale, Series, Tag, Timestamp,
    ids::*,
    structure::{Collection, Content, PhysicalType, Scalar, Vector},
};
use proptest::{collection::vec, prelude::*, sample::select, test_runner::RngSeed};

use crate::{exercise, files::*};

fn tree() -> impl Strategy<Value = Collection> {
    let known =
        select(&[Tag::BLANK, Tag::CHANNEL_INSTANCES, Tag::ONE_CHANNEL_INST, Tag::TIME_START][..]);
    let tag =
        prop_oneof![known, any::<u128>().prop_map(|id| Tag::new(Guid::from_u128(id)))].boxed();
    let leaf = (select(PhysicalType::ALL), vec(any::<u8>(), 0..120), any::<bool>());
    let leaf = leaf.prop_map(|(physical_type, mut bytes, is_scalar)| {
        bytes.truncate(bytes.len() / physical_type.width() * physical_type.width());
        match Scalar::new(physical_type, &bytes).filter(|_| is_scalar) {
            Some(scalar) => Content::from(scalar),
            None => Vector::new(physical_type, bytes).unwrap().into(),
        }
    });
    let collection = move |content: BoxedStrategy<Content>| {
        vec((tag.clone(), content), 0..5).prop_map(Collection::from_iter)
    };
    let inner = collection.clone();
    collection(
        leaf.prop_recursive(4, 30, 4, move |content| inner(content).prop_map(Content::from))
            .boxed(),
    )
}

fn series(len: usize) -> impl Strategy<Value = Series> {
    let number = || -1e6..1e6;
    let stored = prop_oneof![
        vec(any::<i8>(), len).prop_map(Series::from),
        vec(any::<u16>(), len).prop_map(Series::from),
        vec(any::<i32>(), len).prop_map(Series::from),
        vec(any::<i64>(), len).prop_map(Series::from),
        vec(any::<f32>(), len).prop_map(Series::from),
        vec(proptest::num::f64::ANY, len).prop_map(Series::from),
    ];
    let scale = prop_oneof![
        Just(None),
        (number(), number()).prop_map(|(factor, offset)| Some(Scale::linear(factor, offset))),
        number().prop_map(|divisor| Some(Scale::divided_by(divisor))),
    ];
    prop_oneof![
        3 => (stored, scale).prop_map(|(stored, scale)| stored.with_scale(scale)),
        1 => (number(), number()).prop_map(move |(origin, step)| Series::uniform(origin, step, len as u64)),
    ]
}

/// A name, a phase, the times and the values.
fn channel() -> impl Strategy<Value = (String, u32, Series, Series)> {
    (0..40_usize).prop_flat_map(|len| ("[a-cøΩ]{1,40}", 0..50_u32, series(len), series(len)))
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64,
        rng_seed: RngSeed::Fixed(1159),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn trees_are_read_as_they_were_written(trees in vec(tree(), 0..4)) {
        let file = file_of(&trees.iter().map(|tree| (Tag::REC_OBSERVATION, tree.clone())).collect::<Vec<_>>());
        let parsed = structure(&file).unwrap();
        let read: Vec<_> = parsed.records()[1..].iter().map(|record| record.elements().unwrap()).collect();
        prop_assert_eq!(&read, &trees);
        exercise::physical(&file);
        exercise::logical(&file);
        for tree in trees {
            exercise::physical(&crate::spec::with_body(tree.to_body().unwrap()));
        }
    }

    #[test]
    fn models_are_read_as_they_were_built(
        observations in vec((0..4_000_000_000_000_000_000_i128, vec(channel(), 1..4)), 1..4),
        compress in any::<bool>(),
    ) {
        let mut builder = Builder::new("meter", Timestamp::UNIX_EPOCH).with_compression(compress);
        let mut expected = Vec::new();
        for (nanos, channels) in observations {
            let start = Timestamp::from_clock_nanos(nanos).unwrap();
            let mut observation = NewObservation::new("generated", start);
            for (name, phase, times, values) in channels {
                let series = NewSeries::new(ValueType::VAL, Unit::HERTZ, Characteristic::RMS, values.clone());
                let channel = NewChannel::trend(&name, Phase::new(phase), Quantity::VOLTAGE, times.clone());
                observation = observation.with_channel(channel.with_series(series));
                expected.push((name, start, times, values));
            }
            builder = builder.with_observation(observation);
        }
        let built = builder.build().unwrap();
        let read = reread(&built);
        prop_assert_eq!(built.difference(&read).unwrap(), None);
        prop_assert_eq!(read.validate().unwrap(), []);
        prop_assert_eq!(channels(&read).len(), expected.len());
        for (channel, (name, start, times, values)) in channels(&read).iter().zip(expected) {
            prop_assert!(channel.name().starts_with(&name));
            prop_assert_eq!(channel.start(), Some(start));
            prop_assert!(channel.x().values().has_same_values(&times).unwrap());
            prop_assert!(channel.values().has_same_values(&values).unwrap());
        }
    }
}
