use std::sync::Arc;

use meas_convert::{Dataset, Selection};
use meas_core::{Axis, Channel, ChannelKind, Event, Group, Limit, Result, Series};

use crate::{channel, input, time};

fn select(selection: Selection, channels: Vec<Channel>) -> Result<Vec<Channel>> {
    Ok(Dataset::new(&[input("f", channels)], &selection)?.recording().channels().to_vec())
}

fn between(from: &str, until: &str) -> Selection {
    Selection::default().with_from(from.parse().unwrap()).with_until(until.parse().unwrap())
}

fn values(channel: &Channel) -> Vec<f64> {
    channel.values().to_vec().unwrap()
}

#[test]
fn channels_are_found_by_name_id_glob_and_group() {
    let engine = Arc::new(Group::new("3", "Engine"));
    let channels =
        ["speed", "oil [raw]", "Oil pressure"].map(|name| channel(name, 0.0, 1.0, &[0.0]));
    let channels =
        vec![channels[0].clone(), channels[1].clone(), channels[2].clone().with_group(engine)];
    let names = |selection| -> Vec<String> {
        select(selection, channels.clone())
            .unwrap()
            .iter()
            .map(|one| one.name().to_owned())
            .collect()
    };
    let all = Selection::default;
    assert_eq!(
        names(all().with_channel("oil [raw]").with_channel("id-speed")),
        ["oil [raw]", "speed"]
    );
    assert_eq!(names(all().with_channel("oil*")), ["oil [raw]", "Oil pressure"]);
    assert_eq!(names(all().with_channel("Engine/*")), ["Oil pressure"]);
    assert_eq!(names(all().with_group("3")), ["Oil pressure"]);

    let error = select(all().with_channel("sped"), channels).unwrap_err();
    assert_eq!(error.to_string(), r#"no channel matches "sped"; did you mean "speed"?"#);
}

#[test]
fn a_range_includes_both_ends_in_x_or_clock_time() {
    let ramp = || {
        vec![
            channel("v", 0.0, 0.1, &[0_u8, 1, 2, 3, 4])
                .with_start(time("2026-03-02T09:00:00+01:00")),
        ]
    };
    for range in [
        between("0.1", "0.3"),
        between("2026-03-02T09:00:00.1", "2026-03-02T09:00:00.3"),
        between("2026-03-02T08:00:00.1Z", "2026-03-02T08:00:00.3Z"),
    ] {
        assert_eq!(values(&select(range, ramp()).unwrap()[0]), [1.0, 2.0, 3.0]);
    }
    assert!(
        select(between("7", "9"), ramp()).unwrap_err().to_string().contains("runs from 0 to 0.4 s")
    );
}

#[test]
fn a_range_cuts_each_event() {
    let shots = channel("v", 0.0, 1.0, &[0_u8, 1, 2, 3, 4, 5])
        .with_x(Axis::time(Series::uniform(0.0, 1.0, 3).cycle(6)))
        .with_events(vec![Event::new(0..3, None), Event::new(3..6, None)]);
    let cut = &select(between("1", "2"), vec![shots]).unwrap()[0];
    assert_eq!(values(cut), [1.0, 2.0, 4.0, 5.0]);
    assert_eq!(cut.events(), [Event::new(0..2, None), Event::new(2..4, None)]);
}

#[test]
fn resampling_holds_digital_channels_and_interpolates_the_rest() {
    let channels = vec![
        channel("analog", 0.0, 1.0, &[0.0, 10.0, 30.0]).with_start(time("2026-03-02T09:00:00")),
        channel("digital", 0.0, 1.0, &[0_u8, 1, 0])
            .with_kind(ChannelKind::Digital)
            .with_start(time("2026-03-02T09:00:00.25")),
    ];
    let resampled = select(Selection::default().with_step(0.5), channels).unwrap();
    assert_eq!(values(&resampled[0]), [0.0, 5.0, 10.0, 20.0, 30.0]);
    assert_eq!(resampled[1].x().values().to_vec().unwrap(), [0.5, 1.0, 1.5, 2.0]);
    assert_eq!(values(&resampled[1]), [0.0, 0.0, 1.0, 1.0]);
}

#[test]
fn resampling_follows_a_long_line_and_has_a_limit() {
    let line = || vec![channel("v", 0.0, 0.25, Series::uniform(0.0, 0.5, 20_001))];
    let resampled = select(Selection::default().with_step(0.375), line()).unwrap();
    assert_eq!(values(&resampled[0]), Series::uniform(0.0, 0.75, 13_334).to_vec().unwrap());
    let error = select(Selection::default().with_step(1e-12), line()).unwrap_err();
    assert_eq!(error.limit(), Some(Limit::SeriesLength));
}
