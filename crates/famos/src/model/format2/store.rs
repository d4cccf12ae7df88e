//! Lays samples out in buffers, and buffers in the keys `CS`. No sample is read before it is written.

use std::ops::Range;

use meas_core::{Result, SampleType, Series, Source};

use crate::{
    model::{Layout, layout::MAX_BUFFER_BYTES, mapped, timed},
    structure::{Key, key},
};

/// The most that a buffer may hold, rounded down so that no sample or cluster is split.
const BUFFER_LIMIT: u64 = MAX_BUFFER_BYTES / (3 * timed::CLUSTER) * (3 * timed::CLUSTER);

/// A stretch of a key `CS` that belongs to one component, or to several that are multiplexed.
#[derive(Clone, Copy, Default)]
pub(crate) struct Buffer {
    pub(crate) reference: u64,
    pub(crate) samples_key: u64,
    pub(crate) start: u64,
    pub(crate) size: u64,
    pub(crate) oldest: u64,
    pub(crate) filled: u64,
    /// `x0` and the time to add, if the buffer is the component's first.
    pub(crate) timing: Option<(f64, f64)>,
}

impl Buffer {
    pub(crate) fn key(self) -> Result<Key> {
        let (x0, add_time) = self.timing.unwrap_or_default();
        key!(Format2 "Cb" 1: 1, 0, self.reference, self.samples_key, self.start, self.size,
            self.oldest, self.filled, self.timing.is_some(), x0, add_time, "")
    }
}

/// The data of one key `CS`.
#[derive(Default)]
pub(crate) struct SamplesKey {
    pub(crate) pieces: Vec<Series>,
    pub(super) size: u64,
    is_exclusive: bool,
}

/// The keys `CS` of a file, as they fill.
pub(super) struct Store {
    pub(super) first_index: u64,
    pub(super) keys: Vec<SamplesKey>,
}

impl Store {
    /// Stores `tracks`, multiplexed if there are several, and gives the buffers that they fill.
    pub(super) fn add(&mut self, tracks: &[Series], layout: Layout) -> Vec<Buffer> {
        let (run, len) = (layout.run.unwrap_or(1), tracks[0].len());
        let width: u64 = tracks.iter().map(width_of).sum();
        let content = match tracks {
            [only] => only.clone(),
            _ => {
                let source = Multiplexed { tracks: tracks.to_vec(), run };
                Series::lazy(source, SampleType::U8, len.saturating_mul(width))
            }
        };
        let step = width / width_of(&content);
        let most = match layout.buffer_size {
            Some(size) => size,
            None if layout.oldest > 0 => len,
            None => (BUFFER_LIMIT / width / run).max(1) * run,
        };
        let buffers = (0..len.div_ceil(most).max(1)).map(|index| {
            let (skipped, oldest) = (index * most, layout.oldest);
            let filled = (len - skipped).min(most);
            let size = layout.buffer_size.unwrap_or(filled);
            let key = self.key_for(layout);
            // Counted from the oldest sample, a buffer begins with what has wrapped.
            for Range { start, end } in [size - oldest..size, 0..size - oldest] {
                let valid = start.min(filled) + skipped..end.min(filled) + skipped;
                let spare = (end - start - (valid.end - valid.start)) * width;
                let samples = content.slice(valid.start * step..valid.end * step);
                key.pieces.extend((!samples.is_empty()).then_some(samples));
                key.pieces.extend((spare > 0).then(|| zeros(spare)));
            }
            let [size, oldest, filled] = [size, oldest, filled].map(|count| count * width);
            let start = key.size;
            key.size = start.saturating_add(size);
            let samples_key = self.first_index + self.keys.len() as u64 - 1;
            Buffer { samples_key, start, size, oldest, filled, ..Buffer::default() }
        });
        buffers.collect()
    }

    fn key_for(&mut self, layout: Layout) -> &mut SamplesKey {
        let is_exclusive = layout.key_per_buffer;
        if is_exclusive || self.keys.last().is_none_or(|key| key.is_exclusive) {
            self.keys.push(SamplesKey { is_exclusive, ..SamplesKey::default() });
        }
        let last = self.keys.len() - 1;
        &mut self.keys[last]
    }
}

pub(super) fn width_of(track: &Series) -> u64 {
    track.sample_type().width() as u64
}

fn zeros(len: u64) -> Series {
    mapped(&Series::missing(len), SampleType::U8, |block| {
        Ok(vec![0_u8; block.len() as usize].into())
    })
}

/// The bytes of tracks of one length that take turns with `run` samples each.
struct Multiplexed {
    tracks: Vec<Series>,
    run: u64,
}

impl Source for Multiplexed {
    fn fetch(&self, range: Range<u64>) -> Result<Series> {
        let period = self.run * self.tracks.iter().map(width_of).sum::<u64>();
        let (mut bytes, mut offset) = (vec![0_u8; (range.end - range.start) as usize], 0);
        for track in &self.tracks {
            let (width, share) = (width_of(track), self.run * width_of(track));
            // How many of the track's own bytes lie before each end of the range.
            let [mut next, end] = [range.start, range.end]
                .map(|at| at / period * share + (at % period).saturating_sub(offset).min(share));
            let block = track.slice(next / width..end.div_ceil(width)).to_bytes()?;
            let mut rest = &block[(next % width) as usize..];
            while next < end {
                let place = next / share * period + offset + next % share - range.start;
                let (turn, later) = rest.split_at((share - next % share).min(end - next) as usize);
                bytes[place as usize..][..turn.len()].copy_from_slice(turn);
                (next, rest) = (next + turn.len() as u64, later);
            }
            offset += share;
        }
        Ok(bytes.into())
    }
}
