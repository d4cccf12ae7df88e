//! Cuts a channel to a range of x or of clock time.

use std::{ops::Range, sync::Arc};

use meas_core::{Axis, Channel, ChannelKind, Error, Event, Result, Segments, Series, TextSource};

use crate::{
    clock::{rounding_slack, stretches},
    points::positions_within,
    range::Window,
};

pub(crate) fn cut(channel: &Channel, window: &Window) -> Result<Channel> {
    let mut runs: Vec<Range<u64>> = Vec::new();
    for (range, start) in stretches(channel).into_iter().filter(|(range, _)| !range.is_empty()) {
        let [low, high] = window.ends(channel, start)?;
        let x = channel.x().values().slice(range.clone());
        find_runs(&x, low, high, |run| match runs.last_mut() {
            Some(last) if last.end == range.start + run.start => last.end = range.start + run.end,
            _ => runs.push(range.start + run.start..range.start + run.end),
        })?;
    }
    match &runs[..] {
        [] => Ok(channel.slice(0..0)),
        [only] => Ok(channel.slice(only.clone())),
        _ => joined(channel, &runs),
    }
}

/// Reports, in order, ranges of positions whose x lies between `low` and `high`.
fn find_runs(x: &Series, low: f64, high: f64, mut found: impl FnMut(Range<u64>)) -> Result<()> {
    let first = x.get(0)?;
    let slack = |bound: f64| rounding_slack(bound) + rounding_slack(first);
    let (low, high) = (low - slack(low), high + slack(high));
    if x.as_uniform().is_some_and(|(_, step)| step > 0.0) {
        let run = positions_within(x, low, high)?;
        if !run.is_empty() {
            found(run);
        }
        return Ok(());
    }
    let mut position = 0;
    for block in x.blocks(1 << 14) {
        for value in block? {
            if (low..=high).contains(&value) {
                found(position..position + 1);
            }
            position += 1;
        }
    }
    Ok(())
}

/// The parts of a channel whose x enters the range more than once, end to end.
fn joined(channel: &Channel, runs: &[Range<u64>]) -> Result<Channel> {
    let join = |series: &Series| Series::concat(runs.iter().map(|run| series.slice(run.clone())));
    let x = channel.x().clone().with_values(join(channel.x().values()));
    let mut result = if channel.kind() == ChannelKind::Text {
        let texts =
            runs.iter().map(|run| channel.texts(run.clone())).collect::<Result<Vec<_>>>()?;
        with_texts(channel, x, Arc::new(texts.concat()))
    } else {
        channel.clone().with_data(x, join(channel.values()))
    };
    if let Some(second) = channel.second_part() {
        result = result.with_second_part(second.clone().with_values(join(second.values())));
    }

    let mut total = 0;
    let mut place = |run: &Range<u64>| {
        total += run.end - run.start;
        total - (run.end - run.start)
    };
    let new_starts: Vec<u64> = runs.iter().map(&mut place).collect();
    let moved = |position: u64| match runs.partition_point(|run| run.start < position) {
        0 => 0,
        next => new_starts[next - 1] + position.min(runs[next - 1].end) - runs[next - 1].start,
    };
    let events = (channel.events().iter())
        .map(|event| {
            Event::new(moved(event.range().start)..moved(event.range().end), event.start())
        })
        .filter(|event| !event.range().is_empty());
    result = result.with_events(events.collect());

    let length = runs[0].end - runs[0].start;
    let cuts_each_row_alike = |rows: &&Segments| {
        (0..).zip(runs).all(|(row, run)| {
            run.start == runs[0].start + row * rows.length() && run.end - run.start == length
        })
    };
    if let Some(rows) = channel.segments().filter(cuts_each_row_alike) {
        let z_first = rows.z(runs[0].start / rows.length());
        result = result.with_segments(Segments::new(length, z_first, rows.z_step(), rows.unit()));
    }
    Ok(result)
}

/// What [`Channel::with_data`] is for numbers.
pub(crate) fn with_texts(channel: &Channel, x: Axis, texts: Arc<dyn TextSource>) -> Channel {
    Channel::of_texts(channel.id(), channel.name(), x, texts)
        .with_group(channel.group().cloned())
        .with_comment(channel.comment())
        .with_properties(channel.properties().clone())
        .with_start(channel.start())
}

/// The error for a range that holds nothing, with the range that would.
pub(crate) fn nothing_left<'a>(mut channels: impl Iterator<Item = &'a Channel>) -> Result<Error> {
    let mut cause = "no value lies in the range".to_owned();
    if let Some(channel) = channels.find(|channel| !channel.is_empty()) {
        let x = channel.x().values();
        let (first, last) = (x.get(0)?, x.get(x.len() - 1)?);
        cause +=
            format!("; {:?} runs from {first} to {last} {}", channel.name(), channel.x().unit())
                .trim_end();
        cause.extend(channel.start().map(|start| format!(" and starts at {start}")));
    }
    Ok(Error::invalid(cause))
}
