//! Writes WAV files in one pass, producing the samples on all cores.

use std::{io::Write, ops::Range};

use meas_core::{Error, Recording, Result, Series, Warning};
use rayon::prelude::*;

use super::{
    SoundOptions, format_tag,
    tracks::{PEAK, Tracks, amplified, missing_values},
};

/// The samples, of all channels together, that one task converts.
const BLOCK_SAMPLES: usize = 1 << 15;
/// The blocks for each thread that are converted while the ones before are written.
const BLOCKS_PER_THREAD: usize = 8;
/// More than all chunks but the samples take.
const HEADER_ROOM: u64 = 256;

/// Writes the channels of `recording` as one WAV file, with its loop in a `smpl` chunk.
///
/// The channels must be evenly spaced, at one rate. Those that are not sound are each brought to
/// full scale. The warnings tell of that, and of whatever was rounded, clipped or left out.
pub fn write_wav(
    recording: &Recording,
    options: &SoundOptions,
    out: &mut dyn Write,
) -> Result<Vec<Warning>> {
    let width = if options.float { 4 } else { 2 };
    let mut tracks = Tracks::new(recording, |channels, len| check_size(channels, len, width))?;
    let gain = 10_f64.powf(options.gain_db / 20.0);
    if !gain.is_finite() {
        return Err(Error::invalid(format!("a gain of {} dB is not possible", options.gain_db)));
    }
    tracks.channels.iter_mut().for_each(|values| *values = amplified(values, gain));

    let sampler = tracks.loop_range.clone().map(|range| sampler_chunk(range, tracks.rate));
    let sampler = sampler.unwrap_or_default();
    out.write_all(&header(&tracks, width, sampler.len())?)?;
    let Losses { clipped, missing } = write_samples(&tracks, width, out)?;
    out.write_all(&sampler)?;

    if clipped > 0 {
        let what = "samples are beyond full scale and were clipped; float output keeps them";
        tracks.warnings.push(Warning::new(format!("{clipped} {what}")));
    }
    tracks.warnings.extend(missing_values(missing));
    Ok(tracks.warnings)
}

fn check_size(channels: usize, len: u64, width: usize) -> Result<()> {
    let size = len.saturating_mul((channels * width) as u64);
    if channels * width > u16::MAX.into() {
        Err(Error::invalid(format!("a WAV file cannot hold {channels} channels")))
    } else if size > u64::from(u32::MAX) - HEADER_ROOM {
        Err(Error::invalid(format!(
            "the samples take {size} bytes, and a WAV file must stay under 4 GiB; \
             choose fewer channels or a shorter time"
        )))
    } else {
        Ok(())
    }
}

fn chunk(id: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [id, &(body.len() as u32).to_le_bytes(), body].concat()
}

/// All that precedes the samples, in a file that has `trailer_bytes` after them.
fn header(tracks: &Tracks, width: usize, trailer_bytes: usize) -> Result<Vec<u8>> {
    let Tracks { len, rate, .. } = *tracks;
    let (channels, bits) = (tracks.channels.len() as u16, 8 * width as u16);
    let row_bytes = channels * width as u16;
    let bytes_per_second = rate.checked_mul(row_bytes.into()).ok_or_else(|| {
        Error::invalid(format!("a WAV file cannot hold {channels} channels at {rate} Hz"))
    })?;
    let tag = if width == 4 { format_tag::FLOAT } else { format_tag::INTEGER };
    let (stated_tag, extension) = match (channels, tag) {
        (..=2, format_tag::INTEGER) => (tag, Vec::new()),
        (..=2, _) => (tag, vec![0; 2]),
        _ => {
            // The extension's size, the valid bits, no speaker positions, and the real code.
            let numbers = [22, bits, 0, 0, tag].map(u16::to_le_bytes);
            (format_tag::EXTENSIBLE, [numbers.as_flattened(), &format_tag::GUID_TAIL].concat())
        }
    };
    let format = [
        [stated_tag, channels].map(u16::to_le_bytes).as_flattened(),
        [rate, bytes_per_second].map(u32::to_le_bytes).as_flattened(),
        [row_bytes, bits].map(u16::to_le_bytes).as_flattened(),
        &extension,
    ]
    .concat();

    let mut form = [&b"WAVE"[..], &chunk(b"fmt ", &format)].concat();
    if tag == format_tag::FLOAT {
        form.extend(chunk(b"fact", &(len as u32).to_le_bytes()));
    }
    let data_size = len as u32 * u32::from(row_bytes);
    form.extend([*b"data", data_size.to_le_bytes()].as_flattened());
    let riff_size = (form.len() + trailer_bytes) as u32 + data_size;
    Ok([&b"RIFF"[..], &riff_size.to_le_bytes(), &form].concat())
}

fn sampler_chunk(range: Range<u32>, rate: u32) -> Vec<u8> {
    const MIDDLE_C: u32 = 60;
    let nanos_per_sample = 1_000_000_000 / rate;
    let one_loop = [0, 0, nanos_per_sample, MIDDLE_C, 0, 0, 0, 1, 0];
    let forwards_for_ever = [0, 0, range.start, range.end - 1, 0, 0];
    let numbers = one_loop.into_iter().chain(forwards_for_ever);
    chunk(b"smpl", &numbers.flat_map(u32::to_le_bytes).collect::<Vec<_>>())
}

#[derive(Clone, Copy, Default)]
struct Losses {
    clipped: u64,
    missing: u64,
}

fn write_samples(tracks: &Tracks, width: usize, out: &mut dyn Write) -> Result<Losses> {
    let row_bytes = tracks.channels.len() * width;
    let block_rows = (BLOCK_SAMPLES / tracks.channels.len()).max(1);
    let batch_rows = block_rows * BLOCKS_PER_THREAD * rayon::current_num_threads();
    let convert = |first_row: u64, batch: &mut Vec<u8>| -> Vec<Result<Losses>> {
        batch.resize((tracks.len - first_row).min(batch_rows as u64) as usize * row_bytes, 0);
        (batch.par_chunks_mut(block_rows * row_bytes).enumerate())
            .map(|(index, rows)| {
                convert_block(
                    &tracks.channels,
                    first_row + (index * block_rows) as u64,
                    width,
                    rows,
                )
            })
            .collect()
    };

    let (mut ready, mut next) = (Vec::new(), Vec::new());
    let mut total = Losses::default();
    for first_row in (0..tracks.len).step_by(batch_rows) {
        let mut outcomes = Vec::new();
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| outcomes = convert(first_row, &mut next));
            out.write_all(&ready)
        })?;
        for losses in outcomes {
            let Losses { clipped, missing } = losses?;
            total = Losses { clipped: total.clipped + clipped, missing: total.missing + missing };
        }
        std::mem::swap(&mut ready, &mut next);
    }
    out.write_all(&ready)?;
    Ok(total)
}

/// Fills `rows` with the samples from `first_row` on.
fn convert_block(
    channels: &[Series],
    first_row: u64,
    width: usize,
    rows: &mut [u8],
) -> Result<Losses> {
    let row_count = rows.len() / (channels.len() * width);
    let mut values = vec![0.0; row_count];
    let mut losses = Losses::default();
    for (index, series) in channels.iter().enumerate() {
        let part = series.slice(first_row..first_row + row_count as u64);
        let (present, padding) = values.split_at_mut(part.len() as usize);
        part.read(0, present)?;
        padding.fill(0.0);

        // One quick look spares nearly every block the counting.
        if values.iter().filter(|value| value.abs() <= PEAK).count() < values.len() {
            losses.tame(&mut values, width == 2);
        }
        if width == 2 {
            interleave(&values, index, rows, to_16_bits);
        } else {
            interleave(&values, index, rows, |value| (value as f32).to_le_bytes());
        }
    }
    Ok(losses)
}

impl Losses {
    fn tame(&mut self, values: &mut [f64], clip: bool) {
        for value in values {
            if value.is_nan() {
                self.missing += 1;
                *value = 0.0;
            } else if clip {
                self.clipped += u64::from(value.abs() > 1.0);
                *value = value.clamp(-1.0, PEAK);
            }
        }
    }
}

/// Rounds a value within full scale.
fn to_16_bits(value: f64) -> [u8; 2] {
    // Adding this leaves the rounded number in the lowest bits, which is quicker than a cast.
    const ROUNDER: f64 = (3_u64 << 51) as f64;
    ((value * 32_768.0 + ROUNDER).to_bits() as u16).to_le_bytes()
}

fn interleave<const WIDTH: usize>(
    values: &[f64],
    channel: usize,
    rows: &mut [u8],
    convert: impl Fn(f64) -> [u8; WIDTH],
) {
    let slots = rows.as_chunks_mut::<WIDTH>().0;
    let channels = slots.len() / values.len();
    let mut fill = |channels: usize| {
        for (row, &value) in slots.chunks_exact_mut(channels).zip(values) {
            row[channel] = convert(value);
        }
    };
    // A constant stride lets the compiler unroll the usual cases.
    match channels {
        1 => fill(1),
        2 => fill(2),
        _ => fill(channels),
    }
}
