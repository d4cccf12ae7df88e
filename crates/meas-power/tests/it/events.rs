//! Events from waveforms and RMS values, and their aggregation.

use meas_core::{
    Axis, Channel, Meaning, Recording, Series,
    meaning::{Characteristic, Phase, Quantity, QuantityType},
    names,
};
use meas_power::{Evidence, Kind, Options, Survey, itic::Tolerance};
use proptest::{prelude::*, test_runner::RngSeed};

use crate::support::{Capture, PHASES, at, brief, channel, events, observation, survey, voltage};

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 300, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn depth_is_found_to_one_percent_and_length_to_one_cycle(
        stated in prop::sample::select(&[50.0, 60.0]),
        off_nominal in 0.94..1.04_f64,
        rate in prop::sample::select(&[1000.0, 1920.0, 3200.0, 5000.0]),
        level in prop_oneof![0.0..0.09, 0.11..0.88, 1.12..1.8_f64],
        is_three_phase: bool,
        onset in 0.05..0.1_f64,
        cycles in 2.0..20.0_f64,
    ) {
        let hertz = stated * off_nominal;
        let others = if is_three_phase { level } else { 1.0 };
        let capture = Capture::new(onset..onset + cycles / hertz, [others, level, others]);
        let recording = Capture { hertz, rate, ..capture }.with(&[(names::NOMINAL_FREQUENCY, stated.into())]);
        let [event] = &events(&[recording])[..] else { panic!("expected one event") };

        let kind = match level {
            ..0.1 if is_three_phase => Kind::Interruption,
            ..1.0 => Kind::Sag,
            _ => Kind::Swell,
        };
        prop_assert_eq!((event.kind, event.is_cut_off()), (kind, false));
        prop_assert_eq!(&event.phases[..], if is_three_phase { &PHASES[..] } else { &PHASES[1..2] });
        prop_assert!((event.magnitude_percent.unwrap() - 100.0 * level).abs() < 1.0, "{event:?}");
        prop_assert!((event.duration.unwrap() * hertz - cycles).abs() < 1.0, "{event:?}");
        prop_assert!((event.start.unwrap().seconds_since(at(onset)) * hertz).abs() < 1.0, "{event:?}");
    }
}

fn sag_at(start: f64, level: f64) -> Recording {
    Capture { start, ..Capture::new(0.1..0.3, [level, 1.0, 1.0]) }.triggered()
}

#[test]
fn a_steady_supply_is_a_row_only_if_it_triggered_the_instrument() {
    let steady = Capture::new(0.1..0.2, [0.95, 1.0, 1.0]);
    assert_eq!(brief(&events(&[steady.triggered()])), ["other 95 %"]);
    assert_eq!(events(&[steady.with(&[])]), []);
    let by_the_clock =
        [(names::TRIGGER_TIME, at(0.0).into()), (names::TRIGGER_METHOD, "periodic".into())];
    assert_eq!(events(&[steady.with(&by_the_clock)]), []);
}

#[test]
fn an_event_that_is_cut_off_is_inside_only_so_far() {
    let found = events(&[Capture::new(0.4..9.0, [0.75; 3]).triggered()]);
    assert_eq!(brief(&found), ["sag 75 % ≥190 ms"]);
    assert_eq!(found[0].itic, Some(Tolerance::InsideSoFar));
}

#[test]
fn an_earth_fault_is_outside_by_its_healthy_phases() {
    let found = events(&[Capture::new(0.1..0.3, [0.72, 1.25, 1.25]).triggered()]);
    assert_eq!(
        (brief(&found), found[0].itic),
        (vec!["sag 72 % 200 ms".into()], Some(Tolerance::Outside))
    );
    assert_eq!(found[0].notes, ["the voltage also rose to 125.0 %"]);
}

#[test]
fn records_within_the_window_are_one_event_with_the_worst_figures() {
    let records = [sag_at(61.0, 0.8), sag_at(0.0, 0.7), sag_at(30.0, 0.5)];
    let found = events(&records);
    assert_eq!(brief(&found), ["sag 50 % 200 ms", "sag 80 % 200 ms"]);
    assert!(found[0].start.unwrap().seconds_since(at(0.1)).abs() < 0.002);
    assert_eq!(
        (found[0].file(), found[0].observation_ids()),
        ("file2", vec!["0".into(), "file1#0".into()])
    );
    assert_eq!(survey(&records, &Options::default().with_aggregate(0.0)).events().rows.len(), 3);
}

#[test]
fn two_instruments_see_two_events() {
    let other = Capture::new(0.1..0.3, [0.6; 3]).with(&[(names::INSTRUMENT, "other".into())]);
    assert_eq!(events(&[sag_at(0.0, 0.5), other]).len(), 2);
}

#[test]
fn the_two_ends_of_an_outage_give_its_length() {
    let going = Capture::new(0.2..9.0, [0.0; 3]);
    let returning = Capture { start: 20.0, ..Capture::new(-1.0..0.2, [0.0; 3]) };
    assert_eq!(
        brief(&events(&[going.triggered(), returning.triggered()])),
        ["interruption 0 % 20000 ms"]
    );
    let later = Capture { start: 600.0, ..returning };
    let found = events(&[going.triggered(), later.triggered()]);
    assert!(found.len() == 2 && found.iter().all(|own| own.notes[0].ends_with(" of 600 s")));
}

#[test]
fn recorded_rms_values_give_events_but_a_trend_does_not() {
    let record = |step| {
        let meaning =
            voltage(Phase::Ab, QuantityType::Phasor, Characteristic::Rms).with_nominal(11.0);
        let values = (0..50).map(|index| if (10..25).contains(&index) { 6.6 } else { 11.0 });
        observation(at(0.0), &[], vec![channel(meaning, "kV", step, values)])
    };
    let found = events(&[record(0.02)]);
    assert_eq!(brief(&found), ["sag 60 % 300 ms"]);
    assert_eq!(
        (found[0].evidence, found[0].nominal, found[0].start),
        (Evidence::Rms, Some(11_000.0), Some(at(0.2)))
    );
    assert_eq!(events(&[record(600.0)]), []);
}

#[test]
fn the_neutral_and_unconnected_phases_are_left_out() {
    let mut channels = Capture::new(0.1..0.3, [0.5, 1.0, 1.0]).channels();
    let neutral = Capture::new(0.1..0.3, [0.0; 3]).channels().remove(0);
    let meaning = neutral.meaning().into_owned().with_phase(Phase::Ng);
    channels.push(neutral.with_meaning(meaning));
    channels[1] = Capture::new(0.0..9.0, [0.0; 3]).channels().remove(1);
    channels[2] = Capture::new(0.0..9.0, [0.002; 3]).channels().remove(2);
    let found = events(&[observation(at(0.0), &[], channels)]);
    assert_eq!(
        (brief(&found), &found[0].phases[..]),
        (vec!["sag 50 % 200 ms".into()], &PHASES[..1])
    );
    assert_eq!(
        found[0].notes,
        [
            "CN has no voltage throughout, and is left out",
            "BN is all zeros, and is taken as not measured"
        ]
    );
}

#[test]
fn missing_samples_are_no_sag() {
    let whole = Capture::new(0.0..0.0, [1.0; 3]).channels().remove(0);
    let mut values = whole.values().to_vec().unwrap();
    values[500..900].fill(f64::NAN);
    let times =
        (0..values.len()).map(|index| index as f64 / 3200.0 + if index > 1400 { 1e6 } else { 0.0 });
    let x = Axis::time(Series::from(times.collect::<Vec<_>>()));
    assert_eq!(events(&[observation(at(0.0), &[], vec![whole.with_data(x, values.into())])]), []);
}

#[test]
fn a_table_goes_by_its_names() {
    let named = |names: [&str; 3]| {
        let channels = Capture::new(0.1..0.3, [1.0, 0.5, 1.0]).channels().into_iter().zip(names);
        let bare =
            |(own, name): (Channel, &str)| own.with_meaning(Meaning::default()).with_name(name);
        Recording::new(channels.map(bare).collect())
    };
    let found = events(&[named(["U1", "U2", "U3"]), named(["Va", "Vb", "Vc"])]);
    assert_eq!(brief(&found), ["sag 50 % 200 ms *"; 2]);
    assert_eq!((found[0].start, (found[0].offset * 100.0).round()), (None, 10.0));

    let mut survey = Survey::new(&Options::default()).unwrap();
    let two = Recording::new(named(["CH1", "CH2", "CH3"]).channels()[..2].to_vec());
    let warnings = survey.add("scope", &two).unwrap();
    assert!(
        warnings[0].message().contains("name no phase") && !survey.can_show_events(),
        "{warnings:?}"
    );
}

#[test]
fn three_like_voltages_of_no_phase_are_one_supply() {
    let found = |levels| {
        let channels = Capture::new(0.1..0.3, levels).channels().into_iter();
        let bare = channels.map(|own| own.with_meaning(Meaning::default()).with_name("CH"));
        let mut survey = Survey::new(&Options::default()).unwrap();
        let warnings = survey.add("scope", &Recording::new(bare.collect())).unwrap();
        assert!(warnings[0].message().contains("taken as three"), "{warnings:?}");
        brief(&survey.events().rows)
    };
    assert_eq!(found([1.0, 0.0, 1.0]), ["sag 0 % 200 ms *"]);
    assert_eq!(found([0.0; 3]), ["interruption 0 % 200 ms *"]);
}

#[test]
fn a_record_that_begins_in_one_sag_and_ends_in_another_is_no_swell() {
    let phases = PHASES.into_iter().zip([230.0, 230.0, 115.0]).map(|(phase, last)| {
        let values = [138.0, 230.0, last].into_iter().flat_map(|volts| [volts; 10]);
        channel(voltage(phase, QuantityType::Phasor, Characteristic::Rms), "V", 0.02, values)
    });
    let record = [observation(at(0.0), &[], phases.collect())];
    assert_eq!(brief(&events(&record)), ["unknown"]);
    let given = survey(&record, &Options::default().with_nominal(Some(230.0)));
    assert_eq!(brief(&given.events().rows), ["sag 50 % ≥200 ms"]);
}

#[test]
fn options_that_make_no_sense_are_refused() {
    let plain = Options::default;
    for options in
        [plain().with_nominal(0.0), plain().with_frequency(f64::NAN), plain().with_aggregate(-1.0)]
    {
        assert!(Survey::new(&options).is_err(), "{options:?}");
    }
}

#[test]
fn a_relays_primary_magnitudes_do_not_hide_its_secondary_waveforms() {
    let mut channels =
        Capture { volts: 58.0, nominal: None, ..Capture::new(0.1..0.3, [0.5; 3]) }.channels();
    for phase in PHASES {
        let meaning = Meaning::default().with_quantity(Quantity::Voltage).with_phase(phase);
        channels.push(channel(meaning, "kV", 0.01, [190.0; 60]));
    }
    assert_eq!(brief(&events(&[observation(at(0.0), &[], channels)])), ["sag 50 % 200 ms *"]);
}
