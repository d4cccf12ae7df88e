//! The second pass over IMC3: gives each channel its samples, from the block or from its chunks.

use meas_core::{Bytes, Error, Result, Series};

use super::read::Described;
use crate::{
    Variant, clock,
    model::{
        Event,
        event::{ENTRY_BYTES, Entry},
        samples::Packing,
    },
    notes::Notes,
    number_format,
};

pub(super) fn from_chunks(channels: &mut [Described], notes: &mut Notes) -> Result<()> {
    for channel in channels {
        if channel.data.second.is_some() || channel.events > 1 {
            let cause = "streamed channels with two components or events have no published layout";
            return Err(channel.blame(Error::unsupported(cause)));
        }
        if channel.formats[0] == number_format::DIGITAL {
            notes.add(channel.label(), "no real file confirms how digital channels are streamed");
        }
        let stored = &mut channel.data.first.stored;
        *stored =
            Packing::plain(stored.sample_type()).series(&channel.chunks).with_scale(stored.scale());
    }
    Ok(())
}

/// A channel's samples and events.
type Placed = (Bytes, Vec<Event>);

pub(super) fn from_block(
    channels: &mut [Described],
    block: &Bytes,
    notes: &mut Notes,
) -> Result<()> {
    // Event lists follow each channel or all of them; only the right reading adds up.
    let placed = place(channels, block, false)
        .or_else(|error| place(channels, block, true).map_err(|_| error))?;
    for (channel, (mut bytes, events)) in channels.iter_mut().zip(placed) {
        let (room, len) = lengths(channel)?;
        if room != len {
            notes.add(channel.label(), "it stores more bytes than it uses; the rest is left out");
        }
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
            Ok((samples, if lists_come_last { Vec::new() } else { events(channel, &mut rest)? }))
        };
        placed.push(own().map_err(|error| channel.blame(error))?);
    }
    for (channel, (_, listed)) in channels.iter().zip(&mut placed).filter(|_| lists_come_last) {
        *listed = events(channel, &mut rest)?;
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

fn events(channel: &Described, rest: &mut Bytes) -> Result<Vec<Event>> {
    let list = take(rest, channel.events * ENTRY_BYTES as u64, "events")?;
    let event = |bytes| {
        let entry = Entry::new(bytes, Variant::Imc3);
        Ok(Event::new(entry.len, clock::from_seconds(entry.seconds()?), entry.x0()?, entry.dx()?))
    };
    let events = list.as_chunks().0.iter().map(event).collect::<Result<Vec<_>>>()?;
    let listed = events.iter().fold(0_u64, |sum, event| sum.saturating_add(event.len));
    let (_, len) = lengths(channel)?;
    if !events.is_empty() && listed != len {
        return Err(Error::damaged(format!(
            "expected the {listed} samples of its events, found {len}"
        )));
    }
    Ok(events)
}
