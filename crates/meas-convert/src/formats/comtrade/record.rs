//! Sorts channels into records, each with one time base.

use std::collections::HashMap;

use meas_core::{
    Axis, Channel, ChannelKind, Error, Recording, Result, Series, Warning, warnings::warning_for,
};
use meas_signal::{
    clock::{earliest_start, whole_x_since},
    select::{Between, interpolated},
};

/// A recording for each record, whose channels share their start and their x.
pub(super) fn records(recording: &Recording) -> Result<(Vec<Recording>, Vec<Warning>)> {
    let (taken, left) = choose(recording)?;
    if taken.is_empty() {
        return Err(Error::invalid(
            "COMTRADE needs a channel with values over time, and there is none",
        ));
    }
    let mut observations: Vec<Vec<&Channel>> = Vec::new();
    let mut positions = HashMap::new();
    for channel in taken {
        let position = *positions.entry(observation(channel)).or_insert(observations.len());
        observations.resize_with(observations.len().max(position + 1), Vec::new);
        observations[position].push(channel);
    }
    let (mut records, mut moved) = (Vec::new(), Vec::new());
    for channels in &observations {
        let record = Recording::new(on_one_time_base(channels, &mut moved)?);
        records.push(record.with_properties(recording.properties().clone()));
    }
    let warnings = [
        warning_for("left out, since they are not waveforms", left.iter().map(|one| one.name())),
        warning_for("interpolated to the record's one time base", moved),
    ];
    Ok((records, warnings.into_iter().flatten().collect()))
}

/// Only an observation has a start; other groups were recorded together.
fn observation(channel: &Channel) -> Option<&str> {
    channel.group().filter(|group| group.start().is_some()).map(|group| group.id())
}

/// The waveforms and what was sampled along with them, or with no waveform all that has a time
/// axis; and the channels that are left.
fn choose(recording: &Recording) -> Result<(Vec<&Channel>, Vec<&Channel>)> {
    let is_timed = |channel: &Channel| {
        let has_numbers = channel.kind() != ChannelKind::Text && !channel.is_empty();
        has_numbers && channel.x().seconds_per_unit().is_some()
    };
    let mut first_waveforms = HashMap::new();
    for channel in recording.channels() {
        if channel.meaning().is_waveform() && is_timed(channel) {
            first_waveforms.entry(observation(channel)).or_insert(channel);
        }
    }
    let (mut taken, mut left) = (Vec::new(), Vec::new());
    for channel in recording.channels() {
        let is_wanted = match first_waveforms.get(&observation(channel)) {
            Some(_) if channel.meaning().is_waveform() => true,
            Some(waveform) => waveform.x().values().has_same_values(channel.x().values())?,
            None => first_waveforms.is_empty(),
        };
        if is_wanted && is_timed(channel) { taken.push(channel) } else { left.push(channel) }
    }
    Ok((taken, left))
}

/// Adds the names of the channels that this interpolates to `moved`.
fn on_one_time_base<'a>(
    channels: &[&'a Channel],
    moved: &mut Vec<&'a str>,
) -> Result<Vec<Channel>> {
    let origin = earliest_start(channels.iter().copied());
    let axes: Vec<Series> = channels.iter().map(|channel| whole_x_since(channel, origin)).collect();
    let seconds = time_base(&axes)?;
    let mut aligned = Vec::new();
    for (&channel, x) in channels.iter().zip(&axes) {
        let mut values = channel.values().clone();
        if !x.has_same_values(&seconds)? {
            values = interpolated(x, values, &seconds, Between::points_of(channel))
                .map_err(|error| error.within(format!("channel {:?}", channel.name())))?;
            moved.push(channel.name());
        }
        let mut new = channel.clone().with_data(Axis::time(seconds.clone()), values);
        // It is not written, and stays only so that the writer says so.
        if let Some(part) = channel.second_part() {
            new = new.with_second_part(part.clone());
        }
        aligned.push(new.with_start(channel.start().and(origin)));
    }
    Ok(aligned)
}

/// The one axis that all have; else the finest of their steps over all their ranges.
fn time_base(axes: &[Series]) -> Result<Series> {
    let mut shared = true;
    let (mut first, mut last, mut step) = (f64::INFINITY, f64::NEG_INFINITY, f64::INFINITY);
    for x in axes {
        shared &= x.has_same_values(&axes[0])?;
        let (own_first, own_last) = (x.get(0)?, x.get(x.len() - 1)?);
        let own_step =
            x.as_uniform().map_or((own_last - own_first) / (x.len() - 1) as f64, |(_, step)| step);
        (first, last) = (first.min(own_first), last.max(own_last));
        step = if own_step > 0.0 { step.min(own_step) } else { step };
    }
    if shared {
        return Ok(axes[0].clone());
    }
    let step = if step.is_finite() { step } else { (last - first).max(1e-6) };
    let len = ((last - first) / step + 1e-6).floor() + 1.0;
    // Otherwise two short captures that lie days apart would become gigabytes of gaps.
    if len > 1000.0 * axes.iter().map(|x| x.len() as f64).sum::<f64>() {
        return Err(Error::invalid(
            "the channels lie too far apart in time for one COMTRADE record; choose some",
        ));
    }
    Ok(Series::uniform(first, step, len as u64))
}
