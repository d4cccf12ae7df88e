//! Which channels a picture shows when it cannot show them all.

use meas_core::{Channel, Recording, names};

use crate::{
    layout,
    measurand::{Connection, Topic, is_waveform},
    observations::Sorted,
    sets::gather,
};

/// The most channels in a picture that nobody has chosen the channels for.
const MOST_BY_DEFAULT: usize = 16;
/// The most curves in each of the two parts of an overview.
const CURVES_IN_OVERVIEW: usize = 12;

pub(crate) fn with_values(recording: &Recording) -> Vec<&Channel> {
    recording.channels().iter().filter(|channel| !channel.is_empty()).collect()
}

/// The channels for a first look at a recording, and what they are, to follow the words "it shows".
pub(crate) fn first_look<'a>(channels: &[&'a Channel]) -> (Vec<&'a Channel>, &'static str) {
    let of_power = overview(channels);
    if channels.len() > MOST_BY_DEFAULT && !of_power.is_empty() {
        return (of_power, "the RMS trends and one event, as far as there are any");
    }
    let (mut chosen, what) = match latest_readings(channels) {
        latest if latest.is_empty() => (channels.to_vec(), "the first ones"),
        latest => (latest, "the latest readings"),
    };
    chosen.truncate(MOST_BY_DEFAULT);
    (chosen, what)
}

/// The latest set of readings of each battery.
fn latest_readings<'a>(channels: &[&'a Channel]) -> Vec<&'a Channel> {
    let battery = |channel: &&'a Channel| channel.group()?.properties().text(names::BATTERY);
    let of_batteries = channels.iter().copied().filter(|channel| {
        // If its values cannot be read, drawing it will say so.
        battery(channel).is_some()
            && !channel.values().stats().is_ok_and(|stats| stats.count() == 0)
    });
    let latest = |channels: Vec<&'a Channel>| {
        let sets = gather(channels, |channel| channel.group().map(|group| group.id()));
        sets.into_iter().max_by_key(|set| set[0].start().map(|start| start.utc_nanos()))
    };
    gather(of_batteries, battery).into_iter().filter_map(latest).flatten().collect()
}

/// The RMS trends of the three phases, and the waveforms of the first event that has any.
fn overview<'a>(channels: &[&'a Channel]) -> Vec<&'a Channel> {
    let Sorted { events, mut trends, .. } = Sorted::of(channels);
    trends.retain(|channel| {
        Topic::of(channel).is_basic() && Connection::of(channel) != Connection::Other
    });
    let waveforms = events.into_iter().find_map(|mut event| {
        event.retain(|channel| is_waveform(channel));
        (!event.is_empty()).then_some(event)
    });
    let parts = [trends, waveforms.unwrap_or_default()];
    parts.iter().flat_map(|part| layout::first_curves(part, CURVES_IN_OVERVIEW)).collect()
}
