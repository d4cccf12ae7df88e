//! Sorts a recording's channels into the records that will hold them.

use std::{collections::HashMap, ops::Range, sync::Arc};

use meas_core::{
    Channel, ChannelKind, Group, Recording, SampleType, Timestamp, Warning, warnings::Warnings,
};

use crate::model::NewSeries;

/// The values in one record. Readers hold a whole record in memory.
const RECORD_BYTES: u64 = 64 << 20;
/// The working group's library drops longer vectors.
const VECTOR_VALUES: u64 = (16 << 20) - 1;
/// About what a channel's entries take in a record.
const CHANNEL_BYTES: u64 = 512;

/// Channels that share a group and a start, and so make one observation unless they are too long.
pub(super) struct Stretch {
    pub(super) group: Option<Arc<Group>>,
    pub(super) start: Timestamp,
    pub(super) channels: Vec<Channel>,
}

impl Stretch {
    /// The channels, or pieces of them, for each record that it takes.
    pub(super) fn records(&self, warnings: &mut Warnings) -> Vec<Vec<Channel>> {
        let mut pieces = Vec::new();
        for channel in &self.channels {
            let ranges = ranges(channel);
            if ranges.len() > 1 {
                let what =
                    format!("is too long for one record, and is split into {}", ranges.len());
                warn(warnings, "split channels", channel, &what);
            }
            pieces.extend(ranges.into_iter().map(|range| channel.slice(range)).enumerate());
        }
        pieces.sort_by_key(|(turn, _)| *turn);

        let mut records: Vec<Vec<Channel>> = Vec::new();
        let (mut current_turn, mut size) = (0, 0);
        for (turn, piece) in pieces {
            let needed = piece.len() * bytes_per_point(&piece) + CHANNEL_BYTES;
            match records.last_mut() {
                Some(record) if turn == current_turn && size + needed <= RECORD_BYTES => {
                    record.push(piece);
                    size += needed;
                }
                _ => {
                    records.push(vec![piece]);
                    (current_turn, size) = (turn, needed);
                }
            }
        }
        records
    }
}

pub(super) fn stretches(recording: &Recording, warnings: &mut Warnings) -> Vec<Stretch> {
    let (mut stretches, mut positions) = (Vec::new(), HashMap::new());
    for channel in recording.channels().iter() {
        if !accepts(channel, warnings) {
            continue;
        }
        let group = channel.group();
        let own_start = channel.start().or_else(|| group?.start());
        let events = channel.events().iter().map(|event| (event.range(), event.start()));
        let whole = channel.events().is_empty().then_some((0..channel.len(), None));
        let plain = without_events(channel);
        let mut occurrences = HashMap::new();
        for (range, start) in events.chain(whole) {
            let start = start.or(own_start).unwrap_or_else(|| {
                warn(
                    warnings,
                    "channels without a start",
                    channel,
                    "has no start; it gets 1970-01-01",
                );
                Timestamp::UNIX_EPOCH
            });
            let occurrence = *occurrences.entry(start).and_modify(|n| *n += 1).or_insert(0_u64);
            let key = (group.map(|group| group.id()), start, occurrence);
            let position = *positions.entry(key).or_insert_with(|| {
                stretches.push(Stretch { group: group.cloned(), start, channels: Vec::new() });
                stretches.len() - 1
            });
            stretches[position].channels.push(plain.slice(range));
        }
    }
    stretches
}

/// Slicing a channel goes through all of its events, so they are taken off first.
fn without_events(channel: &Channel) -> Channel {
    match channel.events() {
        [] => channel.clone(),
        _ => channel.clone().with_events(Vec::new()),
    }
}

fn accepts(channel: &Channel, warnings: &mut Warnings) -> bool {
    let refusal = match channel.x().seconds_per_unit() {
        _ if channel.kind() == ChannelKind::Text => Some("is left out: it holds texts"),
        None => Some("is left out: it has no time axis"),
        Some(_) => None,
    };
    if let Some(refusal) = refusal {
        warn(warnings, "channels that are left out", channel, refusal);
        return false;
    }
    if channel.segments().is_some() {
        warn(warnings, "channels with rows", channel, "keeps its values, but not its rows");
    }
    if matches!(channel.values().value_type(), SampleType::U64 | SampleType::I64) {
        warn(
            warnings,
            "64-bit channels",
            channel,
            "is stored as f64, which rounds numbers over 2^53",
        );
    }
    true
}

fn warn(warnings: &mut Warnings, kind: &'static str, channel: &Channel, what: &str) {
    warnings.push(kind, || Warning::new(format!("channel {:?} {what}", channel.name())));
}

fn bytes_per_point(channel: &Channel) -> u64 {
    let values = match channel.second_part() {
        Some(_) => 16,
        None => NewSeries::bytes_per_value(channel.values()),
    };
    values + NewSeries::bytes_per_value(channel.x().values())
}

/// The pieces of a channel that each fit in a record.
fn ranges(channel: &Channel) -> Vec<Range<u64>> {
    let most = match bytes_per_point(channel) {
        0 => u64::MAX,
        bytes => VECTOR_VALUES.min(RECORD_BYTES / bytes),
    };
    let count = channel.len().div_ceil(most).max(1);
    (0..count).map(|piece| piece * most..(piece + 1).saturating_mul(most)).collect()
}
