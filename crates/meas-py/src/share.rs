//! The part of a file that one of Spark's partitions reads.
//!
//! Channels outside it stay, with no values, so that every part labels them alike.

use std::{collections::HashSet, num::NonZeroU32, ops::Range};

use meas_convert::{Dataset, Selection};
use meas_core::{Channel, Recording, Result, Timestamp};
use meas_signal::clock::stretches;
use pyo3::{prelude::*, types::PyDict};

use crate::{
    errors::OrRaise,
    input::Input,
    keywords::{Keywords, With},
    watch::briefly,
};

/// Times are cut to the microsecond before they are compared, and rounded before that.
const MARGIN_SECONDS: f64 = 1e-3;

/// Run `index` of the `count` equal runs of the values that may be wanted, from 0.
///
/// `channels` chooses. `ids`, `since` and `until` only spare work: more than they name may remain.
#[pyfunction]
pub(crate) fn share(
    input: &Input,
    index: u32,
    count: NonZeroU32,
    wanted: &Bound<'_, PyDict>,
) -> PyResult<Input> {
    let py = wanted.py();
    let (selection, ids, since, until) = Keywords::read(wanted, |keywords| {
        let selection =
            Selection::default().given(keywords.texts("channels")?, Selection::with_channel);
        let ids = keywords.take::<HashSet<String>>("ids")?;
        Ok((selection, ids, keywords.parse("since")?, keywords.parse("until")?))
    })?;
    let part = || -> Result<Recording> {
        let dataset = Dataset::new(input.files(), &selection)?;
        let recording = dataset.recording();
        let mut channels = recording.channels().to_vec();
        // With several zones, which rows there are decides the clock that their times are on.
        if has_one_zone(&channels) {
            for channel in &mut channels {
                let is_wanted = ids.as_ref().is_none_or(|ids| ids.contains(channel.id()));
                let range = if is_wanted { during(channel, since, until)? } else { 0..0 };
                *channel = channel.slice(range);
            }
        }
        Ok(recording.clone().with_channels(run_of(&channels, index, count)))
    };
    Ok(input.with_recording(briefly(py, part)?.or_raise(py, &input.origin.name)?))
}

fn has_one_zone(channels: &[Channel]) -> bool {
    let mut offsets =
        channels.iter().flat_map(stretches).filter_map(|(_, start)| start?.utc_offset());
    offsets.next().is_none_or(|first| offsets.all(|offset| offset == first))
}

/// One range of positions that covers all values between these times on the file's own clock.
fn during(
    channel: &Channel,
    since: Option<Timestamp>,
    until: Option<Timestamp>,
) -> Result<Range<u64>> {
    if since.is_none() && until.is_none() {
        return Ok(0..channel.len());
    }
    let mut covered: Option<Range<u64>> = None;
    let mut cover = |range: Range<u64>| {
        if !range.is_empty() {
            covered.get_or_insert(range.clone()).end = range.end;
        }
    };
    for (range, start) in stretches(channel) {
        let Some(start) = start else { continue };
        let low =
            since.map_or(f64::NEG_INFINITY, |time| time.seconds_since(start)) - MARGIN_SECONDS;
        let high = until.map_or(f64::INFINITY, |time| time.seconds_since(start)) + MARGIN_SECONDS;
        // Where x is no time, all values have that of the start.
        let Some(per_unit) = channel.x().seconds_per_unit() else {
            cover(if (low..=high).contains(&0.0) { range } else { 0..0 });
            continue;
        };
        let (x, low, high) =
            (channel.x().values().slice(range.clone()), low / per_unit, high / per_unit);
        if let Some((first, step)) = x.as_uniform().filter(|(_, step)| *step > 0.0) {
            let position = |steps: f64| range.start + (steps as u64).min(x.len());
            cover(position((low - first) / step)..position((high - first) / step + 1.0));
            continue;
        }
        let mut position = range.start;
        for block in x.blocks(1 << 14) {
            for value in block? {
                if (low..=high).contains(&value) {
                    cover(position..position + 1);
                }
                position += 1;
            }
        }
    }
    Ok(covered.unwrap_or(0..0))
}

fn run_of(channels: &[Channel], index: u32, count: NonZeroU32) -> Vec<Channel> {
    let total: u128 = channels.iter().map(|channel| u128::from(channel.len())).sum();
    let boundary = |index: u128| total * index / u128::from(count.get());
    let (first, end, mut passed) = (boundary(index.into()), boundary(u128::from(index) + 1), 0);
    let part = |channel: &Channel| {
        let len = u128::from(channel.len());
        let [first, end] = [first, end].map(|at| at.saturating_sub(passed).min(len) as u64);
        passed += len;
        channel.slice(first..end)
    };
    channels.iter().map(part).collect()
}
