//! What a plot shows of a recording.

use std::sync::Arc;

use meas_core::{
    Axis, Channel, ChannelKind, ErrorKind, Event, Recording, SecondPart, Segments, Series,
};
use meas_report::{ImageFormat, PlotOptions, plot};
use proptest::{
    prelude::*,
    test_runner::{Config, RngSeed},
};
use resvg::tiny_skia::Pixmap;

use crate::support::{HOSTILE, Svg, at, timed};

fn ramp() -> Series {
    Series::uniform(0.0, 1.0, 101)
}

fn png(channel: Channel, options: &PlotOptions) -> Pixmap {
    let mut bytes = Vec::new();
    plot(&Recording::new(vec![channel]), ImageFormat::Png, options, &mut bytes).unwrap();
    Pixmap::decode_png(&bytes).unwrap()
}

#[test]
fn channels_of_one_unit_share_a_panel() {
    let door = timed("door", "", 1.0, ramp()).with_kind(ChannelKind::Digital);
    let [oil, speed, water] = [("oil", "°C"), ("speed", "km/h"), ("water", "°C")]
        .map(|(name, unit)| timed(name, unit, 1.0, ramp()));
    let svg = Svg::of([door, oil, speed, water]);
    assert_eq!(svg.traces(), [2, 1, 1]);
    svg.assert_says(&["door", "oil", "water", "°C", "km/h", "time [s]", "100"]);
    assert!(svg.warnings.is_empty());
}

#[test]
fn one_spike_among_millions_reaches_the_top_of_a_small_picture() {
    let flat = |len| Series::uniform(0.0, 0.0, len);
    let values = Series::concat([flat(1_500_000), Series::from(&[100.0]), flat(500_000)]);
    let channel = timed("", "V", 1e-5, values);
    let svg = Svg::of([channel.clone()]);
    svg.assert_says(&["100"]);
    assert!(svg.source.len() < 20_000, "{} bytes", svg.source.len());

    let picture = png(channel, &PlotOptions::default().with_size(400, Some(300)));
    let is_blue = |x| picture.pixel(x, 60).is_some_and(|p| p.blue() > p.red().saturating_add(50));
    let blue: Vec<u32> = (0..400).filter(|x| is_blue(*x)).collect();
    // The panel reaches from 60 to 372, and the spike is three quarters along.
    assert!(!blue.is_empty() && blue.iter().all(|x| x.abs_diff(294) <= 2), "{blue:?}");
}

#[test]
fn a_long_recording_is_marked_with_the_clock_and_a_short_one_in_seconds() {
    let from = |step| timed("u", "V", step, ramp()).with_start(at("2026-03-02T09:15:00+01:00"));
    Svg::of([from(60.0)]).assert_says(&["10:00", "clock time, from 2026-03-02 09:15:00 UTC+01:00"]);
    Svg::of([from(1e-3)]).assert_says(&["time [ms] after 2026-03-02 09:15:00 UTC+01:00"]);
}

#[test]
fn channels_are_placed_by_their_start_and_their_unit_of_time() {
    let early = timed("early", "V", 0.1, ramp()).with_start(at("2026-03-02T09:15:00"));
    let late = (timed("late", "V", 0.0, ramp()).with_start(at("2026-03-02T09:15:20")))
        .with_x(Axis::new("ms", Series::uniform(0.0, 100.0, 101)));
    let svg = Svg::of([late, early]);
    assert_eq!(svg.traces(), [2]);
    svg.assert_says(&["30", "time [s] after 2026-03-02 09:15:00 (the file states no zone)"]);
}

#[test]
fn an_x_that_counts_from_long_ago_counts_from_its_first_second() {
    let x = Axis::time(Series::uniform(365.0 * 86_400.0, 0.1, 101));
    let channel = timed("u", "V", 0.0, ramp()).with_x(x).with_start(at("1981-01-01T00:00:00Z"));
    Svg::of([channel]).assert_says(&["10", "time [s] after 1982-01-01 00:00:00 UTC"]);
}

#[test]
fn events_that_lie_far_apart_get_an_axis_each() {
    let events = [(0..50, "2026-03-02T09:00:00Z"), (50..101, "2026-03-02T17:00:00Z")];
    let events = events.map(|(range, start)| Event::new(range, Some(at(start)))).to_vec();
    Svg::of([timed("u", "V", 0.1, ramp()).with_events(events)]).assert_says(&[
        "time [s] after 2026-03-02 09:00:00 UTC",
        "time [s] after 2026-03-02 17:00:00 UTC",
    ]);
}

#[test]
fn every_kind_of_channel_is_drawn() {
    let hertz = |values| Axis::new("Hz", values).with_name("frequency");
    let complex = (Channel::new("0", "response", ramp()).with_unit("dB").with_x(hertz(ramp())))
        .with_second_part(SecondPart::phase("°", ramp()));
    let rows = (Channel::new("1", "spectra", ramp().cycle(303)).with_x(hertz(ramp().cycle(303))))
        .with_segments(Segments::new(101, 0.0, 1.0, "s"));
    let texts = Arc::new(vec!["go".to_owned(), "stop".to_owned()]);
    let log = Channel::of_texts("2", "log", Axis::time(Series::uniform(0.0, 5.0, 2)), texts);
    let svg = Svg::of([complex, rows, log]);
    assert_eq!(svg.traces(), [1, 1, 1, 1]);
    svg.assert_says(&["response (phase)", "spectra (range of 3 rows)", "frequency [Hz]", "log"]);
}

#[test]
fn channels_of_one_name_are_told_apart() {
    let twin = |id| timed("u", "V", 1.0, ramp()).with_id(id);
    Svg::of([twin("3"), twin("7")]).assert_says(&["u (3)", "u (7)"]);
}

#[test]
fn warnings_say_what_is_left_out() {
    let channels = (0..100).map(|index| timed(&format!("u{index}"), "V", 1.0, ramp()));
    let empty = timed("empty", "V", 1.0, Series::missing(0));
    let recording = Recording::new(channels.chain([empty]).collect());
    for (all, drawn) in [(false, 16), (true, 64)] {
        let svg = Svg::with(&recording, &PlotOptions::default().with_all_channels(all));
        assert_eq!(svg.traces().iter().sum::<usize>(), drawn);
        assert!(svg.warnings[0].contains(&format!("leaves out {} of 100 channels", 100 - drawn)));
        assert_eq!(svg.warnings[1], "the plot leaves out 1 channel with no values");
    }
}

#[test]
fn names_stay_text() {
    let channel = timed(HOSTILE, "<&>", 1.0, ramp()).with_x(Axis::new(HOSTILE, ramp()));
    let options = PlotOptions::default().with_title(HOSTILE);
    let svg = Svg::with(&Recording::new(vec![channel.clone()]), &options);
    assert!(!svg.document().descendants().any(|node| node.has_tag_name("script")));
    assert_eq!(svg.texts().iter().filter(|text| text.contains("<script>alert(\"x\")")).count(), 3);
    assert_eq!(png(channel, &options).width(), 1200);
}

#[test]
fn a_png_has_the_size_that_was_asked_for_and_letters_of_its_own() {
    let titled = |title: &str| {
        let options = PlotOptions::default().with_size(300, Some(200)).with_title(title);
        png(timed("u", "V", 1.0, ramp()), &options)
    };
    let lacking = titled("漢");
    assert_eq!((lacking.width(), lacking.height()), (300, 200));
    for letter in [" ", "ä", "Ж", "Ω", "µ", "°", "²"] {
        assert!(titled(letter) != lacking, "{letter:?} looks like a letter that the font lacks");
    }
}

#[test]
fn what_cannot_be_drawn_is_an_error() {
    let failure = |channels: Vec<Channel>, options: PlotOptions| {
        let error = plot(&Recording::new(channels), ImageFormat::Svg, &options, &mut Vec::new())
            .unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Invalid);
        error.to_string()
    };
    assert_eq!(
        failure(vec![], PlotOptions::default()),
        "there is nothing to plot: no channel has values"
    );
    assert_eq!(
        failure(
            vec![timed("u", "V", 1.0, ramp())],
            PlotOptions::default().with_size(900, Some(9000))
        ),
        "expected a side of 200 to 8000 pixels, found 9000"
    );
}

fn any_number() -> impl Strategy<Value = f64> {
    let extreme = [0.0, f64::MAX, f64::MIN, f64::MIN_POSITIVE, f64::NAN, f64::INFINITY, 1e15, 2e11];
    prop_oneof![prop::num::f64::ANY, -1e3..1e3, prop::sample::select(extreme.to_vec())]
}

proptest! {
    #![proptest_config(Config { cases: 1000, rng_seed: RngSeed::Fixed(8), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_numbers_make_a_small_well_formed_picture(
        points in prop::collection::vec((any_number(), any_number()), 1..5),
        unit in prop::sample::select(vec!["s", "d", "ns", "Hz"]),
        kind in prop::sample::select(vec![ChannelKind::Analog, ChannelKind::Digital]),
        start in prop::option::of(prop::sample::select(vec!["0001-01-01T00:00:00", "2026-03-02T09:15:00Z", "9999-12-31T23:59:59"])),
    ) {
        let (x, y): (Vec<f64>, Vec<f64>) = points.into_iter().unzip();
        prop_assume!(x.iter().any(|x| x.is_finite()));
        let channel = Channel::new("0", "u", y.into()).with_x(Axis::new(unit, x.into()));
        let svg = Svg::of([channel.with_kind(kind).with_start(start.map(at))]);
        prop_assert_eq!(svg.traces().len(), 1);
        prop_assert!(svg.source.len() < 10_000);
        prop_assert!(!svg.source.contains("NaN") && !svg.source.contains("inf"), "{}", svg.source);
    }
}
