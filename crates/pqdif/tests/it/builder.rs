//! New files.

use pqdif::{
    Builder, ErrorKind, Model, NewChannel, NewObservation, NewSeries, Result, Series, Tag,
    Timestamp, ids::*, meas_core::SampleType,
};

use crate::files::*;

const START: Timestamp = Timestamp::UNIX_EPOCH;

fn wave(name: &str, rate: f64, samples: impl Into<Series>) -> NewChannel {
    NewChannel::waveform(name, Phase::AN, Quantity::VOLTAGE, rate, samples)
}

fn build(observation: NewObservation) -> Result<Model> {
    Builder::new("meter", START).with_observation(observation).build()
}

#[test]
fn the_minimal_file_takes_a_few_lines() {
    let day = DAY.to_timestamp().unwrap();
    let observation =
        NewObservation::new("obs", day).with_channel(wave("Va", 200.0, &[0.0, 325.0, 0.0, -325.0]));
    let builder = Builder::new("meter", day).with_text(Tag::FILE_NAME, "min.pqd");
    let model = builder.with_compression(false).with_observation(observation).build().unwrap();
    assert_eq!(output(|out| model.write(out)), sample("minimal"));
}

#[test]
fn definitions_and_time_axes_are_stored_once() {
    let harmonic = |order| {
        NewChannel::trend("H", Phase::AN, Quantity::CURRENT, &[0.0, 1.0, 5.0])
            .with_values(ValueType::AVG, Characteristic::SPECTRA, &[1.0, 2.0, 3.0])
            .with_harmonic_order(order)
    };
    let observation =
        NewObservation::new("log", START).with_channel(harmonic(3)).with_channel(harmonic(5));
    let model = reread(&build(observation).unwrap());
    assert_eq!(model.data_sources().next().unwrap().channels().len(), 1);
    let second = &model.observations()[0].channels()[1];
    assert_eq!(second.harmonic_order(), Some(5));
    assert_eq!(second.series()[0].elements(), &shared(0, 0));
    assert_eq!(values(second.series()[0].values()), [0.0, 1.0, 5.0]);
    assert_eq!(second.series()[1].definition().unit(), Some(Unit::AMPS));
}

#[test]
fn what_the_format_cannot_hold_is_refused_by_name() {
    let with = |channel| NewObservation::new("event", START).with_channel(channel);
    let fine = || wave("Va", 1.0, &[1.0]);
    let endless = Series::from(&[0.0]).cycle(1 << 28);
    assert_eq!(endless.sample_type(), SampleType::F64);
    for (observation, cause) in [
        (with(wave("V\0a", 1.0, &[1.0])), "cannot hold the NUL"),
        (with(wave("Va", 0.0, &[1.0])), "channel \"Va\": expected a rate above 0, found 0"),
        (with(wave("Va", 1.0, endless)), "a vector of 2 GiB or more"),
        (
            with(fine().with_values(ValueType::MAX, Characteristic::RMS, &[1, 2])),
            "only 1 of the 2 values",
        ),
        (with(fine().with_tag(Tag::CHANNEL_FREQUENCY, 50_u32)), "expected a scalar of REAL8"),
        (with(fine().with_tag(Tag::CHANNEL_DEFN_IDX, 0_u32)), "the builder sets this tag itself"),
        (with(fine()).with_trigger(START, 3), "tagChannelTriggerIdx is 3"),
        (
            with(fine()).with_time(Tag::TIME_START, "1899-12-29".parse().unwrap()),
            "before 1899-12-30",
        ),
        (
            with(NewChannel::new("bare", Phase::AN, Quantity::VOLTAGE, QuantityType::XY)),
            "has no series",
        ),
        (NewObservation::new("empty", START), "the required tagOneChannelDefn is missing"),
    ] {
        let error = build(observation).unwrap_err();
        assert!(error.kind() == ErrorKind::Invalid && error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn the_times_of_an_observation_all_have_a_zone_or_none_has() {
    let [zoned, utc, plain]: [Timestamp; 3] =
        ["2026-03-02T09:15:00+01:00", "2026-03-02T08:15:00Z", "2026-03-02T09:15:00"]
            .map(|text| text.parse().unwrap());
    let observation = |start, trigger, stamp| {
        let log = NewChannel::new("V", Phase::AN, Quantity::VOLTAGE, QuantityType::VALUELOG)
            .with_series(NewSeries::timestamps([stamp]))
            .with_values(ValueType::VAL, Characteristic::RMS, &[230.0]);
        build(NewObservation::new("log", start).with_channel(log).with_trigger(trigger, 0))
    };
    for (start, other) in [(zoned, utc), (plain, plain)] {
        let model = reread(&observation(start, other, other).unwrap());
        assert_eq!(model.observations()[0].triggered(), Some(start));
        assert_eq!(values(channels(&model)[0].x().values()), [0.0]);
    }
    for (start, other, cause) in [(zoned, plain, "with a zone"), (plain, zoned, "without a zone")] {
        for mixed in [observation(start, other, start), observation(start, start, other)] {
            assert!(mixed.unwrap_err().to_string().contains(cause));
        }
    }
    let event = NewObservation::new("event", plain).with_channel(wave("Va", 1.0, &[1.0]));
    let model = Builder::new("meter", zoned).with_observation(event).build().unwrap();
    assert_eq!(model.container().creation(), Some(utc.without_zone()));
}

#[test]
fn writing_ends_with_a_flush() {
    let file = sample("minimal");
    let mut out = std::io::BufWriter::new(Vec::new());
    parse(&file).unwrap().write(&mut out).unwrap();
    assert_eq!(out.get_ref().len(), file.len());
    structure(&file).unwrap().write(&mut out).unwrap();
    assert_eq!(out.get_ref().len(), 2 * file.len());
}
