use std::sync::Arc;

use meas_convert::{Conversion, CsvOptions, Input, InputOptions, Layout, TableOptions};
use meas_core::{
    Axis, Channel, Event, Group, Scale, SecondPart, Segments, Series,
    meaning::{Meaning, Phase, Quantity},
};
use proptest::{prelude::*, test_runner::RngSeed};

use crate::{channel, csv, export, input, time};

fn with_layout(layout: Layout) -> Conversion {
    Conversion::default().with_table(TableOptions::default().with_layout(layout))
}

#[test]
fn a_shared_axis_gives_a_wide_table_that_keeps_each_type() {
    let scaled = Series::from(&[1_i16, 3]).with_scale(Scale::linear(0.5, 10.0));
    let channels = vec![
        channel("single", 0.005, 0.01, &[0.1_f32, f32::NAN]).with_unit("°C"),
        channel("scaled", 0.005, 0.01, scaled).with_unit("V"),
        channel("huge", 0.005, 0.01, &[u64::MAX, 0]),
        channel("empty", 0.0, 1.0, &[0_u8; 0]),
    ];
    assert_eq!(
        csv(&Conversion::default(), channels.clone()),
        "time [s],single [°C],scaled [V],huge,empty\n0.005,0.1,10.5,18446744073709551615,\n0.015,,11.5,0,\n"
    );
    let stored = Conversion::default().with_table(TableOptions::default().with_stored(true));
    assert_eq!(
        csv(&stored, channels[..2].to_vec()),
        "time [s],single [°C],scaled\n0.005,0.1,1\n0.015,,3\n"
    );
}

#[test]
fn different_axes_give_a_long_table_and_name_what_it_lacks() {
    let x = Axis::time(Series::uniform(0.0, 1.0, 1));
    let channels = vec![
        channel("a", 0.0, 0.25, &[1.0, 2.0]).with_start(time("2026-03-02T09:15:59.75+01:00")),
        channel("b", 0.0, 1.0, &[3.0]).with_second_part(SecondPart::phase("°", (&[90.0]).into())),
        channel("none", 0.0, 1.0, &[0.0; 0]),
        Channel::of_texts("t", "log", x, Arc::new(vec!["hello".to_owned()])),
    ];
    let (text, outcome) = export(&Conversion::default(), &[input("f", channels)], "out.csv");
    assert_eq!(
        text,
        "file,group,channel,unit,x,time,value\n\
         f,,a,,0.0,2026-03-02T09:15:59.750+01:00,1.0\n\
         f,,a,,0.25,2026-03-02T09:16:00+01:00,2.0\n\
         f,,b,,0.0,,3.0\n\
         f,,b.phase,°,0.0,,90.0\n"
    );
    assert_eq!(outcome.layout(), Some(Layout::Long));
    let warnings: Vec<_> = outcome.warnings().iter().map(|warning| warning.message()).collect();
    assert!(
        matches!(warnings[..], [a, b] if a.ends_with("\"none\"") && b.ends_with("\"log\"")),
        "{warnings:?}"
    );
}

#[test]
fn a_wide_table_joins_on_x_despite_rounding() {
    let channels =
        vec![channel("tenths", 0.0, 0.1, &[0_u8, 1, 2, 3]), channel("late", 0.3, 0.5, &[7_u8, 8])];
    assert_eq!(
        csv(&with_layout(Layout::Wide), channels),
        "time [s],tenths,late\n0.0,0,\n0.1,1,\n0.2,2,\n0.3,3,7\n0.8,,8\n"
    );
}

#[test]
fn merged_inputs_are_aligned_on_clock_time() {
    let inputs = [
        input(
            "one.raw",
            vec![channel("v", 0.0, 1.0, &[1_u8, 2]).with_start(time("2026-03-02T09:00:01"))],
        ),
        input(
            "two.raw",
            vec![channel("v", 0.0, 1.0, &[3_u8, 4]).with_start(time("2026-03-02T09:00:00"))],
        ),
    ];
    assert_eq!(
        export(&with_layout(Layout::Wide), &inputs, "out.csv").0,
        "time since 2026-03-02T09:00:00 [s],one/v,two/v\n0.0,,3\n1.0,1,4\n2.0,2,\n"
    );
    let clock = Conversion::default().with_table(TableOptions::default().with_clock(true));
    assert_eq!(
        export(&clock, &inputs[..1], "out.csv").0,
        "time,v\n2026-03-02T09:00:01,1\n2026-03-02T09:00:02,2\n"
    );
}

#[test]
fn only_names_that_collide_are_changed() {
    let group = |name: &str| Arc::new(Group::new(name, name));
    let named = |name: &str, id: &str| channel(name, 0.0, 1.0, &[0_u8]).with_id(id);
    let channels = vec![
        named("v", "0").with_group(group("left")),
        named("v", "1").with_group(group("right")),
        named("alone", "2").with_group(group("right")),
        named("twin", "3"),
        named("twin", "4"),
        named("time", "5"),
    ];
    let text = csv(&Conversion::default(), channels);
    assert_eq!(
        text.lines().next().unwrap(),
        "time [s],left/v,right/v,alone,twin #3,twin #4,time #6"
    );
}

#[test]
fn events_and_rows_get_columns() {
    let events = [(0..2, "2026-03-02T09:00:00"), (2..4, "2026-03-02T10:00:00")];
    let shots = channel("a", 0.0, 1.0, &[1_u8, 2, 3, 4])
        .with_x(Axis::time(Series::uniform(0.0, 1.0, 2).cycle(4)))
        .with_events(events.map(|(range, start)| Event::new(range, Some(time(start)))).to_vec())
        .with_segments(Segments::new(2, 5.0, 2.5, "m"));
    assert_eq!(
        csv(&Conversion::default(), vec![shots]),
        "time [s],event,trigger_time,z [m],a\n\
         0.0,1,2026-03-02T09:00:00,5.0,1\n1.0,1,2026-03-02T09:00:00,5.0,2\n\
         0.0,2,2026-03-02T10:00:00,7.5,3\n1.0,2,2026-03-02T10:00:00,7.5,4\n"
    );
}

#[test]
fn formulas_stay_text_and_numbers_stay_numbers() {
    let texts = vec!["@SUM(A1)".to_owned(), "say \"a;b\"".to_owned()];
    let channels = vec![
        channel("=cmd()", 0.0, 0.5, &[-1.5, 2e30]),
        Channel::of_texts("t", "-log", Axis::time(Series::uniform(0.0, 0.5, 2)), Arc::new(texts)),
    ];
    let german =
        Conversion::default().with_csv(CsvOptions::default().with_decimal(',').with_bom(true));
    assert_eq!(
        csv(&german, channels),
        "\u{feff}time [s];'=cmd();'-log\n0,0;-1,5;'@SUM(A1)\n0,5;2e+30;\"say \"\"a;b\"\"\"\n"
    );
}

#[test]
fn a_long_16_bit_channel_prints_like_the_same_values_as_doubles() {
    let words: Vec<i16> = (0..300_000_u32).map(|n| n.wrapping_mul(40_503) as i16).collect();
    let scaled =
        Series::from(words).with_scale(Scale::linear(-1.234_567e-9, 1e-7)).with_missing_marker(0.0);
    let plain = Series::from(scaled.to_vec().unwrap());
    let [tuned, plain] = [scaled, plain]
        .map(|values| csv(&Conversion::default(), vec![channel("v", 0.0, 1.0, values)]));
    assert!(tuned == plain);
}

#[test]
fn json_has_the_description_and_the_values() {
    let channels = vec![channel("v", 0.0, 0.5, &[0.1_f32, f32::INFINITY]).with_unit("V")];
    let (text, _) = export(&Conversion::default(), &[input("f", channels)], "out.json");
    let channel = &serde_json::from_str::<serde_json::Value>(&text).unwrap()["channels"][0];
    assert_eq!(channel["unit"], "V");
    assert_eq!(channel["x"], serde_json::json!([0.0, 0.5]));
    assert_eq!(channel["values"], serde_json::json!([0.1, null]));
}

#[test]
fn steps_that_differ_in_the_last_bit_are_one_axis() {
    let pair =
        |step: f64| vec![channel("a", 0.0, step, &[1_u8, 2]), channel("b", 0.0, 0.3, &[3_u8, 4])];
    assert_eq!(csv(&Conversion::default(), pair(0.1 + 0.2)), "time [s],a,b\n0.0,1,3\n0.3,2,4\n");
    assert!(csv(&Conversion::default(), pair(0.300_000_001)).starts_with("file,"));
}

#[test]
fn only_time_and_single_readings_have_clock_times() {
    for (unit, is_dated) in [("cycles", false), ("m", false), ("", false), ("kHz", true)] {
        let x = Axis::new(unit, Series::uniform(1.0, 1.0, 2));
        let one = channel("v", 0.0, 1.0, &[5.0, 6.0]).with_x(x).with_start(time("2026-03-02"));
        let (text, outcome) = export(&with_layout(Layout::Long), &[input("f", vec![one])], "a.csv");
        let date = if is_dated { "2026-03-02T00:00:00" } else { "" };
        assert!(text.ends_with(&format!("1.0,{date},5.0\nf,,v,,2.0,{date},6.0\n")), "{text}");
        let is_named = outcome.warnings().iter().any(|one| one.message().contains("no clock time"));
        assert_eq!(is_named, !is_dated);
    }
}

#[test]
fn split_rates_give_a_numbered_wide_table_for_each_axis() {
    let spectrum = Axis::new("Hz", Series::uniform(0.0, 1.0, 2));
    let channels = vec![
        channel("a", 0.0, 1.0, &[1_u8, 2]),
        channel("b", 0.0, 0.5, &[3_u8, 4]),
        channel("c", 0.0, 1.0, &[5_u8, 6]),
        channel("d", 0.0, 1.0, &[7_u8, 8]).with_x(spectrum),
    ];
    let folder = tempfile::tempdir().unwrap();
    let split = Conversion::default().with_table(TableOptions::default().with_split_rates(true));
    let outcome = split.write(&[input("f", channels)], folder.path().join("out.csv")).unwrap();
    assert_eq!(outcome.written().len(), 3);
    let read = |name| std::fs::read_to_string(folder.path().join(name)).unwrap();
    assert_eq!(read("out_001.csv"), "time [s],a,c\n0.0,1,5\n1.0,2,6\n");
    assert_eq!(read("out_002.csv"), "time [s],b\n0.0,3\n0.5,4\n");
    assert_eq!(read("out_003.csv"), "x [Hz],d\n0.0,7\n1.0,8\n");
}

/// The channels as they are read back from the long layout, and the warnings of writing it.
fn long_and_back(
    options: TableOptions,
    channels: &[Channel],
    name: &str,
) -> (Vec<Channel>, String) {
    let folder = tempfile::tempdir().unwrap();
    let conversion = Conversion::default().with_table(options.with_layout(Layout::Long));
    let path = folder.path().join(name);
    let outcome = conversion.write(&[input("f", channels.to_vec())], &path).unwrap();
    let back = Input::open(&path, &InputOptions::default()).unwrap();
    assert_eq!(back.recording().warnings(), []);
    (
        back.recording().channels().to_vec(),
        outcome.warnings().iter().map(|one| one.message()).collect(),
    )
}

#[test]
fn the_describing_columns_are_read_back() {
    let meaning = Meaning::default().with_phase(Phase::An).with_quantity(Quantity::Voltage);
    let meaning = meaning.with_harmonic_order(5);
    let channels = [
        channel("h", 0.0, 1.0, &[1.0]).with_meaning(meaning.clone()),
        channel("n", 0.0, 1.0, &[2.0]),
    ];
    let options = TableOptions::default().with_describe(true);
    assert_eq!(
        csv(&Conversion::default().with_table(options.clone()), channels.to_vec()),
        "file,group,channel,unit,x,time,value,phase,quantity,harmonic_order\n\
         f,,h,,0.0,,1.0,AN,voltage,5\nf,,n,,0.0,,2.0,,,\n"
    );
    for name in [
        "a.csv",
        #[cfg(feature = "arrow")]
        "a.parquet",
    ] {
        let (back, _) = long_and_back(options.clone(), &channels, name);
        assert_eq!([&*back[0].meaning(), &*back[1].meaning()], [&meaning, &Meaning::default()]);
    }
}

#[cfg(feature = "arrow")]
#[test]
fn either_time_unit_reads_back_whole() {
    use meas_convert::TimeUnit;

    let starts = ["2026-03-02T09:00:00.123456789", "2026-03-02T10:00:00.000000499"].map(time);
    let events = vec![Event::new(0..400, Some(starts[0])), Event::new(400..999, Some(starts[1]))];
    let steady = channel("steady", 1e-7, 1.0 / 48_000.0, &[0.0; 999]).with_start(starts[0]);
    let shots = steady.clone().with_name("shots").with_events(events);
    let cycles = Axis::new("cycles", Series::uniform(0.0, 1.0, 999));
    let channels = [steady, shots.clone(), shots.with_name("turns").with_x(cycles)];
    for unit in [TimeUnit::Microseconds, TimeUnit::Nanoseconds] {
        let options = TableOptions::default().with_time_unit(unit);
        let (back, warnings) = long_and_back(options, &channels, "a.parquet");
        assert!(back.len() == 3 && !warnings.contains("share a time"));
        for (found, wanted) in back.iter().zip(&channels) {
            assert_eq!((found.start(), found.events()), (wanted.start(), wanted.events()));
            assert!(found.x().values().has_same_values(wanted.x().values()).unwrap());
        }
    }
    let fast = [channel("fast", 0.0, 1e-7, &[0.0; 50]).with_start(starts[0])];
    let options = TableOptions::default().with_time_unit(TimeUnit::Microseconds);
    let (back, warnings) = long_and_back(options, &fast, "a.arrow");
    assert!(back[0].events().is_empty() && warnings.contains("share a time"));
}

#[cfg(feature = "arrow")]
#[test]
fn times_of_two_zones_are_put_in_utc_and_get_their_zones_back() {
    let starts = ["2026-03-02T12:00:00+02:00", "2026-03-02T11:00:00+01:00", "2026-03-02T10:00:00"];
    let channels =
        starts.map(|start| channel(start, 0.0, 1.0, &[1.0, 2.0]).with_start(time(start)));
    let (back, warnings) = long_and_back(TableOptions::default(), &channels, "a.parquet");
    assert!(warnings.contains("given in UTC"));
    assert_eq!(Vec::from_iter(back.iter().map(|one| one.start().unwrap().to_string())), starts);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 48, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn a_join_gives_every_value_once_at_its_own_x(axes in prop::collection::vec(prop::collection::vec(0_u8..9, 0..12), 1..4)) {
        let channels = axes.iter().enumerate().map(|(index, x)| {
            let positions = Series::uniform(0.0, 1.0, x.len() as u64);
            Channel::new(index.to_string(), format!("c{index}"), positions).with_x(Axis::time(x.into()))
        });
        let text = csv(&with_layout(Layout::Wide), channels.collect());
        for (index, x) in axes.iter().enumerate() {
            let rows = text.lines().skip(1).map(|line| line.split(',').collect::<Vec<_>>());
            let found: Vec<(f64, f64)> = rows
                .filter_map(|row| Some((row[0].parse().unwrap(), row[index + 1].parse().ok()?)))
                .collect();
            let wanted: Vec<(f64, f64)> = (0_u8..).zip(x).map(|(at, &x)| (x.into(), at.into())).collect();
            prop_assert_eq!(found, wanted);
        }
    }
}
