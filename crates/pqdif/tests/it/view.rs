//! Names, axes, zones, ratios and properties in the common view.

use pqdif::{
    Builder, Model, NewChannel, NewObservation, NewSeries, ReadOptions, Series, Tag, Timestamp,
    ViewOptions,
    ids::*,
    meas_core::{Value, names},
    structure::Collection,
};

use crate::files::*;

fn model(channels: impl IntoIterator<Item = NewChannel>) -> Model {
    let observation = NewObservation::new("test", Timestamp::UNIX_EPOCH);
    let observation = channels.into_iter().fold(observation, NewObservation::with_channel);
    reread(
        &Builder::new("meter", Timestamp::UNIX_EPOCH)
            .with_observation(observation)
            .build()
            .unwrap(),
    )
}

#[test]
fn names_get_only_what_it_takes_to_tell_them_apart() {
    let log = |name, phase, roles: &[ValueType]| {
        let channel = NewChannel::trend(name, phase, Quantity::VOLTAGE, &[0.0]);
        roles
            .iter()
            .fold(channel, |channel, &role| channel.with_values(role, Characteristic::RMS, &[1.0]))
    };
    let (avg, extremes) = (&[ValueType::AVG], &[ValueType::MIN, ValueType::MAX]);
    let model = model([
        log("alone", Phase::AN, avg),
        log("U", Phase::AN, extremes),
        log("U", Phase::BN, avg),
        log("H", Phase::AN, avg).with_harmonic_order(3),
        log("H", Phase::AN, avg).with_harmonic_order(5),
        log("twin", Phase::AN, avg),
        log("twin", Phase::AN, avg),
        log("", Phase::CN, avg),
    ]);
    assert_eq!(
        channels(&model).iter().map(|channel| channel.name()).collect::<Vec<_>>(),
        [
            "alone",
            "U AN min",
            "U AN max",
            "U BN avg",
            "H h3",
            "H h5",
            "twin #1",
            "twin #2",
            "voltage CN rms"
        ]
    );
}

#[test]
fn an_event_carries_its_instrument_trigger_and_characteristics() {
    let recording = parse(&sample("feeder")).unwrap().recording().unwrap();
    let rms = recording.channel("2/6/1").unwrap();
    let shown = |properties: &pqdif::meas_core::Properties| {
        properties
            .iter()
            .map(|(name, value)| format!("{name}={value}"))
            .collect::<Vec<_>>()
            .join("; ")
    };
    assert_eq!(
        shown(rms.group().unwrap().properties()),
        "instrument=Feeder 7; location=Mill Lane substation; nominal_frequency=50; \
         trigger_time=2026-03-02T09:15:00.250; trigger_method=channel; \
         disturbance_category=shortdur_instant_sag; event_magnitude=62.2; event_duration=0.12"
    );
    assert_eq!(
        shown(rms.properties()),
        "channel_name=Va RMS; phase=AN; quantity=voltage; quantity_type=phasor; characteristic=rms; \
         value_type=val; nominal=230; event_magnitude=62.2; event_duration=0.12"
    );
    assert_eq!(rms.x().values().as_uniform(), Some((0.02, 0.01)));
}

#[test]
fn a_transducer_ratio_is_applied_on_request_and_never_to_time_or_angles() {
    let angle =
        NewSeries::new(ValueType::PHASEANGLE, Unit::DEGREES, Characteristic::RMS, &[30.0, 31.0]);
    let model = model([NewChannel::waveform("V", Phase::AN, Quantity::VOLTAGE, 2.0, &[1.0, 2.0])
        .with_series(angle)
        .with_transducer(TransformerType::PT, 20_000.0, 100.0)]);
    let applied = |model: &Model| {
        model.recording_with(&ViewOptions::default().with_transducer_ratios(true)).unwrap()
    };
    let recording = applied(&model);
    let [volts, angle] = recording.channels() else { panic!("expected two channels") };
    assert_eq!(values(volts.values()), [200.0, 400.0]);
    assert_eq!(values(volts.x().values()), [0.0, 0.5]);
    assert_eq!(values(angle.values()), [30.0, 31.0]);
    assert_eq!(recording.warnings(), []);

    let plain = model.recording().unwrap();
    assert_eq!(values(plain.channels()[0].values()), [1.0, 2.0]);
    assert_eq!(plain.channels()[0].properties().get("transducer_ratio"), Some(&Value::Real(200.0)));
    assert!(plain.warnings()[0].message().contains("not applied"));

    let file = output(|out| model.write(out));
    let setting = [Tag::CHANNEL_SETTINGS_ARRAY, Tag::ONE_CHANNEL_SETTING];
    for file in [
        edited(&file, 2, &[], |settings| settings.set(Tag::USE_TRANSDUCER, false)),
        edited(&file, 2, &setting, |setting| setting.set(Tag::XD_MONITOR_SIDE_RATIO, 0.0)),
        edited(&file, 2, &[], without(Tag::CHANNEL_SETTINGS_ARRAY)),
    ] {
        assert_eq!(values(applied(&parse(&file).unwrap()).channels()[0].values()), [1.0, 2.0]);
    }
}

#[test]
fn time_comes_in_seconds_from_cycles_and_timestamps() {
    let file = sample("series-kinds");
    let recording = parse(&file).unwrap().recording().unwrap();
    let times = |name| values(recording.channel(name).unwrap().x().values());
    assert_eq!(times("uneven"), [0.0, 1.5, 4.5]);
    assert_eq!(times("by clock"), [0.0, 86_400.5]);
    assert_eq!(times("behind a transformer"), [0.0, 0.01]);
    assert!(recording.channel("not logged").unwrap().is_empty());

    let unknown = parse(&edited(&file, 2, &[], without(Tag::NOMINAL_FREQUENCY))).unwrap();
    let recording = unknown.recording().unwrap();
    assert_eq!(recording.channel("behind a transformer").unwrap().x().unit(), "cycles");
    assert!(recording.warnings()[0].message().contains("time stays in cycles"));
}

#[test]
fn every_quantity_type_has_its_series_as_channels_with_the_right_axis() {
    use ValueType as V;
    let cases: [(QuantityType, &[V], &str); 13] = [
        (QuantityType::WAVEFORM, &[V::TIME, V::VAL], "time"),
        (QuantityType::VALUELOG, &[V::TIME, V::MIN, V::MAX, V::AVG], "time"),
        (QuantityType::PHASOR, &[V::VAL, V::PHASEANGLE, V::TIME], "time"),
        (QuantityType::FLASH, &[V::TIME, V::LATITUDE, V::LONGITUDE, V::VAL, V::POLARITY], "time"),
        (QuantityType::MAGDURTIME, &[V::TIME, V::VAL, V::DURATION], "time"),
        (QuantityType::MAGDURCOUNT, &[V::TIME, V::VAL, V::DURATION, V::COUNT], "time"),
        (QuantityType::RESPONSE, &[V::VAL, V::VAL, V::PHASEANGLE], "first"),
        (QuantityType::CPF, &[V::PROB, V::VAL], "first"),
        (QuantityType::XY, &[V::VAL, V::VAL], "first"),
        (QuantityType::XYZ, &[V::VAL, V::VAL, V::VAL], "position"),
        (QuantityType::MAGDUR, &[V::VAL, V::DURATION], "position"),
        (QuantityType::HISTOGRAM, &[V::BINLOW, V::BINHIGH, V::BINID, V::COUNT], "position"),
        (QuantityType::HISTOGRAM3D, &[V::XBINLOW, V::XBINHIGH, V::YBINLOW, V::COUNT], "position"),
    ];
    for (shape, roles, axis) in cases {
        let add = |channel: NewChannel, (number, role): (i32, &V)| match *role {
            V::TIME => channel.with_series(NewSeries::seconds(&[7, 8])),
            role => channel.with_values(role, Characteristic::NONE, &[number, 9]),
        };
        let new =
            (3..).zip(roles).fold(NewChannel::new("c", Phase::AN, Quantity::VOLTAGE, shape), add);
        let found = channels(&model([new]));
        assert_eq!(found.len(), roles.iter().filter(|role| **role != V::TIME).count());
        let last = found.last().unwrap();
        let expected = match axis {
            "time" => [7.0, 8.0],
            "first" => [3.0, 9.0],
            _ => [0.0, 1.0],
        };
        assert_eq!(values(last.x().values()), expected, "{shape}");
        assert_eq!(last.properties().text(names::QUANTITY_TYPE), Some(&*shape.label()));
    }
}

#[test]
fn the_offset_tags_add_up_to_a_zone() {
    let start = |standard: Option<f64>, settings: Option<f64>, own: Option<f64>| {
        let mut records = records(&[]);
        records.insert(1, (Tag::REC_MONITOR_SETTINGS, Collection::new()));
        let tags =
            [(Tag::UTC_TO_LST, standard), (Tag::LST_TO_LOCAL, settings), (Tag::LST_TO_LOCAL, own)];
        for ((_, record), (tag, seconds)) in records.iter_mut().zip(tags) {
            seconds.into_iter().for_each(|seconds| record.set(tag, seconds));
        }
        parse(&file_of(&records)).unwrap().observations()[0].start().unwrap().to_string()
    };
    assert_eq!(start(None, None, None), "2024-01-01T00:00:00");
    assert_eq!(start(Some(-18_000.0), None, None), "2023-12-31T19:00:00-05:00");
    assert_eq!(start(Some(3600.0), Some(3600.0), None), "2024-01-01T02:00:00+02:00");
    assert_eq!(start(Some(3600.0), Some(3600.0), Some(0.0)), "2024-01-01T01:00:00+01:00");
    assert_eq!(start(Some(1e9), None, None), "2024-01-01T00:00:00");
}

#[test]
fn identifiers_that_are_not_standard_are_kept() {
    let series =
        NewSeries::new(ValueType::VAL, Unit::new(900), Characteristic::new(PRIVATE.guid()), &[1.0]);
    let new = NewChannel::trend("c", Phase::new(77), Quantity::new(88), &[0.0]).with_series(series);
    let channel = &channels(&model([new]))[0];
    assert_eq!(channel.unit(), "unit 900");
    assert_eq!(channel.properties().text(names::PHASE), Some("77"));
    let label = channel.properties().text(names::CHARACTERISTIC).unwrap();
    assert_eq!(Characteristic::from_label(label).unwrap().raw(), PRIVATE.guid());
}

#[test]
fn threads_change_neither_values_nor_errors() {
    let file = output(|out| Model::merge(vec![parse(&sample("feeder")).unwrap(); 8])?.write(out));
    let read = |file: &[u8], threads| {
        Model::parse(file.to_vec().into(), &ReadOptions::new().with_threads(threads))
    };
    assert_eq!(read(&file, 3).unwrap().difference(&read(&file, 1).unwrap()).unwrap(), None);

    let mut damaged = file.clone();
    for index in [9, 30] {
        damaged[structure(&file).unwrap().records()[index].offset().unwrap() as usize + 900] ^=
            0xff;
    }
    assert_eq!(
        read(&damaged, 3).unwrap_err().to_string(),
        read(&damaged, 1).unwrap_err().to_string()
    );
}

#[test]
fn threads_do_not_change_the_view() {
    let files = vec![parse(&sample("two-data-sources")).unwrap(); 600];
    let file = output(|out| Model::merge(files)?.write(out));
    let [plain, threaded] = [1, 3].map(|threads| {
        let model = Model::parse(file.clone().into(), &ReadOptions::new().with_threads(threads));
        Vec::from_iter(channels(&model.unwrap()).iter().map(|channel| format!("{channel:?}")))
    });
    assert!(plain.len() > 1000 && plain == threaded);
}

#[test]
fn a_model_can_be_shared_between_threads() {
    let model = parse(&sample("minimal-compressed")).unwrap();
    let series: Series = std::thread::scope(|scope| {
        scope.spawn(|| channels(&model)[0].values().clone()).join().unwrap()
    });
    drop(model);
    assert_eq!(values(&series), [0.0, 325.0, 0.0, -325.0]);
}
