//! What must hold between the steps of a conversion, worked out the slow and plain way.

use meas_convert::Method;
use meas_core::{Channel, ChannelKind, Recording, Series, Timestamp};

/// Moments that are closer than this many seconds may count as one.
const SLACK: f64 = 1e-5;

#[derive(Clone, Copy, Debug)]
struct Point {
    /// On a time axis with a start, in seconds after some fixed time; otherwise x itself.
    at: f64,
    value: f64,
}

impl Point {
    fn is(self, other: Self) -> bool {
        (self.at - other.at).abs() < SLACK && is_near(self.value, other.value)
    }
}

fn is_near(a: f64, b: f64) -> bool {
    a == b || (a.is_nan() && b.is_nan()) || (a - b).abs() <= 1e-6 * a.abs().max(1.0)
}

fn points(channel: &Channel) -> Vec<Point> {
    points_since(channel, "2026-03-02T09:15:00".parse().unwrap())
}

fn points_since(channel: &Channel, base: Timestamp) -> Vec<Point> {
    let [x, values] = [channel.x().values(), channel.values()].map(|one| one.to_vec().unwrap());
    let point = |(index, (x, value)): (u64, (f64, f64))| {
        let event = channel.events().iter().find(|event| event.range().contains(&index));
        let start = event.and_then(|event| event.start()).or(channel.start());
        let shift = start.map_or(0.0, |start| (start.utc_nanos() - base.utc_nanos()) as f64 / 1e9);
        let at = channel.x().seconds_per_unit().map_or(x, |per_unit| x * per_unit + shift);
        Point { at, value }
    };
    (0..).zip(x.into_iter().zip(values)).map(point).collect()
}

fn starts(recording: &Recording) -> impl Iterator<Item = Option<Timestamp>> {
    let of_events = recording.channels().iter().flat_map(Channel::events).map(|one| one.start());
    recording.channels().iter().map(Channel::start).chain(of_events)
}

/// Whether all have a start, and all or none a zone, so that their moments can be compared.
fn are_on_one_clock(recordings: &[&Recording]) -> bool {
    let zones = recordings.iter().flat_map(|one| starts(one));
    let zones: Vec<_> = zones.map(|start| start.map(|own| own.utc_offset().is_some())).collect();
    zones.iter().all(|zone| zone.is_some() && *zone == zones[0])
}

fn points_named(recordings: &[&Recording], name: &str) -> Vec<Point> {
    let channels = recordings.iter().flat_map(|recording| recording.channels());
    channels.filter(|channel| channel.name() == name).flat_map(points).collect()
}

/// Lazy values must not depend on where a read begins.
pub(crate) fn reads_alike_in_blocks(recording: &Recording) {
    for channel in recording.channels() {
        let second = channel.second_part().map(|part| part.values());
        for series in [channel.values(), channel.x().values()].into_iter().chain(second) {
            let whole = series.to_vec().unwrap();
            assert_eq!(whole.len() as u64, channel.len());
            let blocks = series.blocks(whole.len() / 3 + 1).flat_map(Result::unwrap);
            let in_blocks = Series::from(blocks.collect::<Vec<f64>>());
            assert!(in_blocks.has_same_values(&whole.into()).unwrap());
        }
    }
}

/// Each value of `part` is in `wholes`, under that name and at that moment.
fn comes_from(part: &Recording, wholes: &[&Recording]) {
    let knows_moments = are_on_one_clock(&[wholes, &[part]].concat());
    for channel in part.channels() {
        let known = points_named(wholes, channel.name());
        for point in points(channel) {
            let is_it = |other: &Point| match knows_moments {
                true => point.is(*other),
                false => is_near(point.value, other.value),
            };
            assert!(known.iter().any(is_it), "{point:?} is not among {known:?}");
        }
    }
}

/// A range changes no value and moves none.
pub(crate) fn is_part_of(cut: &Recording, whole: &Recording) {
    comes_from(cut, &[whole]);
}

/// Joining makes up nothing, and loses nothing of the input that was given first.
pub(crate) fn joined(inputs: &[&Recording], joined: &Recording) {
    comes_from(joined, inputs);
    let first = inputs.first().and_then(|input| input.channels().first());
    // A channel's own events may overlap each other.
    if let Some(first) = first.filter(|first| first.events().is_empty()) {
        comes_from(&Recording::new(vec![first.clone()]), &[joined]);
    }
}

/// Each new value is what the method makes of the old ones around it.
pub(crate) fn resampled(old: &Recording, new: &Recording, step: f64, method: Option<Method>) {
    let numbers = old.channels().iter().filter(|channel| channel.kind() != ChannelKind::Text);
    assert_eq!(numbers.clone().count(), new.channels().len());
    for (before, after) in numbers.zip(new.channels()) {
        for x in after.x().values().to_vec().unwrap() {
            assert!(is_near(x, (x / step).round() * step), "{x} is no multiple of {step}");
        }
        // States and angles have rules of their own, and events are resampled one by one.
        let is_plain = ["V", "A"].contains(&before.unit()) && !before.meaning().is_state();
        let is_plain = is_plain && before.kind() != ChannelKind::Digital;
        if is_plain && before.events().is_empty() && are_on_one_clock(&[old]) {
            // From nearby, since seconds from 1970 have too few decimals to interpolate with.
            let base = before.start().unwrap();
            let known = points_since(before, base);
            for point in points_since(after, base) {
                check_value(point, &known, step, method.unwrap_or(Method::Linear));
            }
        }
    }
}

fn check_value(Point { at, value }: Point, known: &[Point], step: f64, method: Method) {
    let reached = known.partition_point(|point| point.at <= at + SLACK);
    let within = known.iter().filter(|point| (at..at + step).contains(&(point.at + SLACK)));
    let within: Vec<f64> = within.map(|point| point.value).filter(|one| !one.is_nan()).collect();
    let is_at_an_edge = |point: &Point| {
        [at, at + step].iter().any(|edge| (1e-12..2.0 * SLACK).contains(&(point.at - edge).abs()))
    };
    let expected = match method {
        _ if known.iter().any(is_at_an_edge) => return,
        // It may lie in a gap.
        Method::Hold | Method::Linear if value.is_nan() => return,
        Method::Hold => known[reached - 1].value,
        Method::Linear => match known[reached - 1..] {
            [a, b, ..] if at - a.at > SLACK => {
                a.value + (b.value - a.value) * (at - a.at) / (b.at - a.at)
            }
            _ => known[reached - 1].value,
        },
        Method::Min => within.iter().copied().fold(f64::NAN, f64::min),
        Method::Max => within.iter().copied().fold(f64::NAN, f64::max),
        Method::Mean => within.iter().sum::<f64>() / within.len() as f64,
        _ => return,
    };
    let scale = known.iter().map(|point| point.value.abs()).fold(1.0, f64::max);
    assert!(
        is_near(value / scale, expected / scale),
        "{method} at {at} gives {value}, not {expected}, of {known:?}"
    );
}

/// For a format that holds any channel as it is.
pub(crate) fn has_same_values(read: &Recording, written: &Recording) {
    let values = |recording: &Recording| {
        // The second part of a complex channel with a listed x comes back as a channel of its own.
        let parts = recording.channels().iter().flat_map(|channel| {
            [channel.values()].into_iter().chain(channel.second_part().map(|part| part.values()))
        });
        Series::concat(parts.cloned())
    };
    let [read, written] = [read, written].map(|recording| values(recording).to_vec().unwrap());
    assert_eq!(read.len(), written.len());
    assert!(read.iter().zip(&written).all(|(a, b)| is_near(*a, *b)), "{read:?}, not {written:?}");
}
