//! The second pass over IMC3: gives each channel its samples, from the block or from its chunks.

use meas_core::{Bytes, Error, ReadOptions, Result, Series};

use super::description::Described;
use crate::{
    Variant, clock,
    model::{
        Event,
        event::{self, ENTRY_BYTES, Entry},
        samples::{Packing, STRAY_BYTES},
    },
    notes::Notes,
    number_format,
};

pub(super) fn from_chunks(
    channels: &mut [Described],
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<()> {
    for channel in channels {
        if channel.data.second.is_some() || channel.events > 1 {
            let cause = "streamed channels with two components or events have no published layout";
            return Err(channel.blame(Error::unsupported(cause)));
        }
        if channel.formats[0] == number_format::DIGITAL {
            notes.add(channel.label(), "no real file confirms how digital channels are streamed");
        }
        let (declared, found) = (channel.extent.map_or(0, |e| e.stored), channel.chunk_bytes);
        if declared > found {
            let cause =
                format!("expected {declared} bytes in a key RN1 or in chunks, found {found}");
            let error = channel.blame(Error::damaged(cause));
            notes.salvage(options, error, "the samples that are missing are left out")?;
        }
        let packing = Packing::plain(channel.data.first.stored.sample_type());
        if packing.leaves_bytes_of(&channel.chunks) {
            notes.add(channel.label(), STRAY_BYTES);
        }
        let stored = &mut channel.data.first.stored;
        *stored = packing.series(&channel.chunks).with_scale(stored.scale());
    }
    Ok(())
}

/// A channel's samples and its event list.
type Placed = (Bytes, Bytes);

pub(super) fn from_block(
    channels: &mut [Described],
    block: &Bytes,
    notes: &mut Notes,
) -> Result<()> {
    // Event lists follow each channel or all of them; only the right reading adds up.
    let placed = place(channels, block, false)
        .or_else(|error| place(channels, block, true).map_err(|_| error))?;
    for (channel, (mut bytes, list)) in channels.iter_mut().zip(placed) {
        let (room, len) = lengths(channel)?;
        if room != len {
            notes.add(channel.label(), "it stores more bytes than it uses; the rest is left out");
        }
        if channel.extent.is_some_and(|extent| extent.effective > extent.stored) {
            notes.add(
                channel.label(),
                "it uses more bytes than it stores, so samples may be missing",
            );
        }
        if channel.chunk_bytes > 0 {
            notes.add(
                channel.label(),
                "it has chunks beside the block of samples; they are left out",
            );
        }
        let events = events(channel, &list, notes).map_err(|error| channel.blame(error))?;
        for component in channel.data.components_mut() {
            let (sample_type, scale) = (component.stored.sample_type(), component.stored.scale());
            let own = bytes.split_to(room as usize * sample_type.width());
            component.stored = Series::packed(own, sample_type).with_scale(scale).slice(0..len);
        }
        channel.data.set_events(events);
    }
    Ok(())
}

/// How many samples the channel has room for, and how many it holds.
fn lengths(channel: &Described) -> Result<(u64, u64)> {
    let extent = channel.extent.ok_or_else(|| Error::damaged("expected a key CH1, found none"))?;
    let width: u64 = channel.data.components().map(|c| c.stored.sample_type().width() as u64).sum();
    if !extent.stored.is_multiple_of(width) {
        let cause =
            format!("expected whole samples of {width} bytes, found {} bytes", extent.stored);
        return Err(Error::damaged(cause));
    }
    Ok((extent.stored / width, extent.effective.min(extent.stored) / width))
}

fn place(channels: &[Described], block: &Bytes, lists_come_last: bool) -> Result<Vec<Placed>> {
    let mut rest = block.clone();
    let mut placed = Vec::with_capacity(channels.len());
    for channel in channels {
        let mut own = || {
            lengths(channel)?;
            let (stored, envelope) = channel.extent.map_or((0, 0), |e| (e.stored, e.envelope));
            let samples = take(&mut rest, stored, "samples")?;
            take(&mut rest, envelope, "envelope")?;
            Ok((
                samples,
                if lists_come_last { Bytes::new() } else { event_list(channel, &mut rest)? },
            ))
        };
        placed.push(own().map_err(|error| channel.blame(error))?);
    }
    for (channel, (_, listed)) in channels.iter().zip(&mut placed).filter(|_| lists_come_last) {
        *listed = event_list(channel, &mut rest)?;
    }
    if !rest.is_empty() {
        let (expected, found) = (block.len() - rest.len(), block.len());
        let cause = format!("expected the channels' {expected} bytes of samples, found {found}");
        let offset = channels.last().map_or(0, |channel| channel.offset);
        return Err(Error::damaged(cause).within("key RN1").at(offset));
    }
    Ok(placed)
}

fn take(rest: &mut Bytes, size: u64, what: &str) -> Result<Bytes> {
    if size > rest.len() as u64 {
        let left = rest.len();
        return Err(Error::damaged(format!("expected {size} bytes of {what}, found only {left}")));
    }
    Ok(rest.split_to(size as usize))
}

fn entries(list: &[u8]) -> impl Iterator<Item = Entry<'_>> {
    list.as_chunks().0.iter().map(|bytes| Entry::new(bytes, Variant::Imc3))
}

pub(crate) fn event_list_bytes(events: u64) -> u64 {
    events * ENTRY_BYTES as u64
}

/// Whether the events in `list` add up to `len` samples.
pub(crate) fn events_cover(list: &[u8], len: u64) -> bool {
    event::mismatch(entries(list).map(|entry| entry.len), len).is_none()
}

fn event_list(channel: &Described, rest: &mut Bytes) -> Result<Bytes> {
    let list = take(rest, event_list_bytes(channel.events), "events")?;
    let (_, len) = lengths(channel)?;
    match event::mismatch(entries(&list).map(|entry| entry.len), len) {
        Some(cause) if !list.is_empty() => Err(Error::damaged(cause)),
        _ => Ok(list),
    }
}

fn events(channel: &Described, list: &[u8], notes: &mut Notes) -> Result<Vec<Event>> {
    // No reader confirms where an entry has its scale, so it is not applied. 0 may mean unset.
    let agrees = |own: Result<f64>, shared| own.is_ok_and(|own| own == 0.0 || own == shared);
    let has_shared_scale = |entry: Entry<'_>| {
        channel.data.components().enumerate().all(|(which, component)| {
            let (factor, offset) = component.factor_and_offset();
            agrees(entry.factor(which), factor) && agrees(entry.offset(which), offset)
        })
    };
    if !entries(list).all(has_shared_scale) {
        let remark = "its events seem to have scales of their own, so values may be wrong";
        notes.add(channel.label(), remark);
    }
    let subject = std::fmt::from_fn(|f| write!(f, "an event of {}", channel.label()));
    let event = |entry: Entry<'_>| {
        let start = clock::read(entry.seconds()?, &subject, notes);
        Ok(Event::new(entry.len, start, entry.x0()?, entry.dx()?))
    };
    entries(list).map(event).collect()
}
