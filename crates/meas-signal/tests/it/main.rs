//! Joining, resampling and ranges, on recordings that are made in memory.

mod joining;
mod lowpass;
mod properties;
mod ranges;
mod resampling;

use std::sync::Arc;

use meas_core::{Axis, Channel, Group, Properties, Recording, Series, Timestamp, names};
use meas_signal::{Dataset, NamedRecording, Selection};

fn time(text: &str) -> Timestamp {
    format!("2026-03-02T{text}").parse().unwrap()
}

/// Volts on an even axis.
fn even(name: &str, first: f64, step: f64, values: impl Into<Series>) -> Channel {
    let values = values.into();
    listed(name, Series::uniform(first, step, values.len()), values)
}

fn listed(name: &str, x: impl Into<Series>, values: impl Into<Series>) -> Channel {
    Channel::new(name, name, values.into()).with_unit("V").with_x(Axis::time(x.into()))
}

/// In an observation of this instrument.
fn observed(channel: Channel, instrument: &str, start: &str) -> Channel {
    let mut properties = Properties::new();
    properties.push(names::INSTRUMENT, instrument.to_owned());
    let group = Group::new(format!("{instrument} {start}"), "trend");
    let group = group.with_start(time(start)).with_properties(properties);
    channel.with_group(Arc::new(group)).with_start(time(start))
}

/// Named `a`, `b` and so on.
fn inputs(files: impl IntoIterator<Item = Vec<Channel>>) -> Vec<NamedRecording> {
    let named = |(name, channels)| NamedRecording::new(name, "test", Recording::new(channels));
    ('a'..).zip(files).map(named).collect()
}

fn select(selection: &Selection, files: impl IntoIterator<Item = Vec<Channel>>) -> Recording {
    Dataset::new(&inputs(files), selection).unwrap().recording().clone()
}

fn concat() -> Selection {
    Selection::default().with_concat(true)
}

fn step(step: f64) -> Selection {
    Selection::default().with_step(step)
}

fn between(selection: Selection, from: &str, until: &str) -> Selection {
    selection.with_from(from.parse().unwrap()).with_until(until.parse().unwrap())
}

#[track_caller]
fn only(recording: &Recording) -> &Channel {
    assert_eq!(recording.channels().len(), 1);
    &recording.channels()[0]
}

fn xs(channel: &Channel) -> Vec<f64> {
    channel.x().values().to_vec().unwrap()
}

fn ys(channel: &Channel) -> Vec<f64> {
    channel.values().to_vec().unwrap()
}

/// With a dash for what is missing.
fn shown(channel: &Channel) -> String {
    let text = |y: &f64| if y.is_nan() { "-".to_owned() } else { y.to_string() };
    ys(channel).iter().map(text).collect::<Vec<_>>().join(" ")
}

fn warnings(recording: &Recording) -> Vec<&str> {
    recording.warnings().iter().map(|warning| warning.message()).collect()
}
