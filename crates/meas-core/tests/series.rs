//! Lazy series against plain arithmetic on the same bytes.

use meas_core::{Axis, Bytes, Channel, ErrorKind, Event, SampleType, Scale, Segments, Series};
use proptest::{prelude::*, test_runner::RngSeed};

fn config() -> ProptestConfig {
    ProptestConfig {
        cases: 128,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    }
}

fn plain_integer(bytes: &[u8], signed: bool) -> f64 {
    let unsigned = bytes.iter().rev().fold(0_i128, |sum, &byte| sum * 256 + i128::from(byte));
    let negative = signed && bytes[bytes.len() - 1] >= 128;
    (unsigned - if negative { 1 << (8 * bytes.len()) } else { 0 }) as f64
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn interleaved_samples_lie_where_the_formula_says(
        bytes in prop::collection::vec(any::<u8>(), 0..300),
        (ty, signed) in prop::sample::select(vec![
            (SampleType::U8, false), (SampleType::I8, true), (SampleType::U16, false),
            (SampleType::I16, true), (SampleType::I24, true), (SampleType::U32, false),
            (SampleType::I32, true), (SampleType::U48, false), (SampleType::U64, false),
            (SampleType::I64, true),
        ]),
        run in 1_usize..5, gap in 0_usize..7, skip in 0_usize..9,
    ) {
        let width = ty.width();
        let stored: Vec<&[u8]> = (0..)
            .map(|i| i / run * (run * width + gap) + i % run * width)
            .map_while(|at| bytes.get(at..at + width))
            .skip(skip)
            .collect();
        let series = Series::interleaved(Bytes::from(bytes.clone()), ty, run as u64, gap as u64)
            .with_scale(Scale::linear(0.25, -3.0))
            .slice(skip as u64..u64::MAX);

        let scaled: Vec<f64> = stored.iter().map(|b| plain_integer(b, signed) * 0.25 - 3.0).collect();
        prop_assert_eq!(series.to_vec().unwrap(), scaled);
        prop_assert_eq!(series.to_bytes().unwrap(), stored.concat());
    }

    #[test]
    fn stats_skip_missing_values(
        values in prop::collection::vec(prop::option::weighted(0.999, -1000_i32..1000), 0..2500),
    ) {
        let floats: Vec<f64> = values.iter().map(|v| v.map_or(f64::NAN, f64::from)).collect();
        let present: Vec<f64> = values.iter().flatten().map(|&v| v.into()).collect();
        let stats = Series::from(floats).stats().unwrap();
        prop_assert_eq!(stats.count(), present.len() as u64);
        prop_assert_eq!(stats.sum(), present.iter().sum::<f64>());
        prop_assert_eq!(stats.min(), present.iter().copied().reduce(f64::min));
        prop_assert_eq!(stats.max(), present.iter().copied().reduce(f64::max));
        prop_assert_eq!((stats.first(), stats.last()), (present.first().copied(), present.last().copied()));
    }
}

#[test]
fn parts_with_one_scale_keep_their_stored_type() {
    let part = |values: &[i16]| Series::from(values).with_scale(Scale::linear(2.0, 1.0));
    let joined = Series::concat([part(&[1, 2]), part(&[]), part(&[3])]);
    assert_eq!(joined.to_vec().unwrap(), [3.0, 5.0, 7.0]);
    assert_eq!(joined.to_stored_vec::<i16>().unwrap(), [1, 2, 3]);
    assert_eq!(joined.stats().unwrap().sum(), 15.0);
    assert!(joined.is_stored_like(&part(&[1, 2, 3])).unwrap());
    assert!(!joined.is_stored_like(&part(&[1, 2, 4])).unwrap());
}

#[test]
fn parts_with_different_scales_store_scaled_values() {
    let scaled = Series::from(&[1_i16]).with_scale(Scale::linear(2.0, 0.0));
    let joined = Series::concat([scaled, Series::uniform(5.0, 1.0, 2)]);
    assert_eq!(joined.to_stored_vec::<f64>().unwrap(), [2.0, 5.0, 6.0]);
    assert!(joined.has_same_values(&Series::from(&[2_u8, 5, 6])).unwrap());
}

#[test]
fn a_slice_of_a_uniform_series_has_the_same_numbers() {
    let x = Series::uniform(0.005, 0.01, 200_000);
    assert_eq!(x.to_vec().unwrap()[150_001], 0.005 + 150_001.0 * 0.01);
    assert_eq!(x.slice(150_000..200_000).get(1).unwrap(), 0.005 + 150_001.0 * 0.01);
    assert_eq!(x.slice(2..9).as_uniform(), Some((0.025, 0.01)));
}

#[test]
fn bits_cycles_markers_and_odd_widths() {
    assert_eq!(Series::from(&[0x0200_u16, 0xfdff]).bit(9).to_vec().unwrap(), [1.0, 0.0]);
    assert_eq!(Series::uniform(0.0, 1.0, 2).cycle(5).to_vec().unwrap(), [0.0, 1.0, 0.0, 1.0, 0.0]);

    let volts =
        Series::from(&[0_u16, 2233]).with_scale(Scale::divided_by(1000.0)).with_missing_marker(0.0);
    assert!(volts.get(0).unwrap().is_nan());
    assert_eq!(volts.get(1).unwrap(), 2.233);

    let narrow = Series::packed(Bytes::from_static(&[0xfe, 0xff, 0xff]), SampleType::I24);
    assert_eq!(narrow.to_stored_vec::<i32>().unwrap(), [-2]);
}

#[test]
fn impossible_reads_are_errors() {
    let series = Series::from(&[1_i16, 2]);
    assert_eq!(series.read(1, &mut [0.0; 2]).unwrap_err().kind(), ErrorKind::Invalid);
    assert_eq!(series.get(u64::MAX).unwrap_err().kind(), ErrorKind::Invalid);
    assert_eq!(series.to_stored_vec::<f32>().unwrap_err().kind(), ErrorKind::Invalid);
    assert_eq!(Series::missing(u64::MAX).to_vec().unwrap_err().kind(), ErrorKind::Io);
    assert_eq!(
        Series::interleaved(Bytes::from_static(&[0; 5]), SampleType::I16, u64::MAX, u64::MAX).len(),
        2
    );
}

#[test]
fn a_short_axis_is_padded_and_a_slice_keeps_events_and_rows() {
    let channel = Channel::new("0", "a", Series::uniform(0.0, 1.0, 6))
        .with_x(Axis::time(Series::uniform(0.0, 0.5, 5)))
        .with_events(vec![Event::new(0..2, None), Event::new(2..6, None)])
        .with_segments(Segments::new(2, 10.0, 5.0, "m"));
    assert!(channel.x().values().get(5).unwrap().is_nan());

    let part = channel.slice(2..5);
    assert_eq!(part.x().values().to_vec().unwrap(), [1.0, 1.5, 2.0]);
    assert_eq!(part.events(), [Event::new(0..3, None)]);
    assert_eq!(part.segments().unwrap().z(0), 15.0);
    assert!(channel.slice(1..5).segments().is_none());
}
