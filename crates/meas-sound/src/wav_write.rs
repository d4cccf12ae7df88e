//! Writes WAV files in one pass, producing the samples on all cores.

use std::{io::Write, ops::Range};

use meas_core::{Error, Hint, Recording, Result, Setting, Warning, pipeline::render_in_order};

use crate::{
    options::SoundOptions,
    pcm::{self, Losses},
    tracks::{Tracks, amplified, missing_values},
    wav_format::tag,
};

/// The samples, of all channels together, that one task converts.
///
/// Relic's frames of 512 are decoded in eights, and a task needs one frame from before its own.
const BLOCK_SAMPLES: usize = 2 * (32 - 1) * 512;
/// More than all chunks but the samples take.
const HEADER_ROOM: u64 = 256;

/// Writes the channels of `recording` as one WAV file, with its loop in a `smpl` chunk.
///
/// The channels must be evenly spaced, at one rate. Those that are not sound are each brought to
/// full scale. The warnings tell of that, and of whatever was rounded, clipped or left out.
///
/// # Errors
///
/// Before the first byte, if there is no channel of numbers, the channels have no common rate, the
/// gain is not finite or the file would take 4 GiB. After it, if a value cannot be read or `out`
/// fails.
pub fn write_wav(
    recording: &Recording,
    options: &SoundOptions,
    mut out: impl Write + Send,
) -> Result<Vec<Warning>> {
    let width = if options.float { 4 } else { 2 };
    let mut tracks =
        Tracks::new(recording, options.mono, |channels, len| check_size(channels, len, width))?;
    let gain_db = options.gain_db.unwrap_or(0.0);
    let gain = 10_f64.powf(gain_db / 20.0);
    if !gain.is_finite() {
        return Err(Error::invalid(format!("a gain of {gain_db} dB is not possible")));
    }
    tracks.channels.iter_mut().for_each(|values| *values = amplified(values, gain));

    let sampler = tracks.loop_range.clone().map(|range| sampler_chunk(range, tracks.rate));
    let sampler = sampler.unwrap_or_default();
    out.write_all(&header(&tracks, width, sampler.len())?)?;
    let Losses { clipped, missing } = write_samples(&tracks, width, &mut out)?;
    let (clipped, missing) = (clipped.into_inner(), missing.into_inner());
    out.write_all(&sampler)?;

    if tracks.is_high_resolution && !options.float {
        let warning = Warning::new("the samples have more than 16 bits, and are rounded to 16");
        tracks.warnings.push(warning.with_hint(Hint::Enable(Setting::Float, "keeps 24")));
    }
    if clipped > 0 {
        let message = format!("{clipped} samples are beyond full scale and were clipped");
        let hint = Hint::Enable(Setting::Float, "keeps them");
        tracks.warnings.push(Warning::new(message).with_hint(hint));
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
    let tag = if width == 4 { tag::FLOAT } else { tag::INTEGER };
    let (stated_tag, extension) = match (channels, tag) {
        (..=2, tag::INTEGER) => (tag, Vec::new()),
        (..=2, _) => (tag, vec![0; 2]),
        _ => {
            // The extension's size, the valid bits, no speaker positions, and the real code.
            let numbers = [22, bits, 0, 0, tag].map(u16::to_le_bytes);
            (tag::EXTENSIBLE, [numbers.as_flattened(), &tag::GUID_TAIL].concat())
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
    if tag == tag::FLOAT {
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

fn write_samples(tracks: &Tracks, width: usize, out: &mut (dyn Write + Send)) -> Result<Losses> {
    let block_rows = (BLOCK_SAMPLES / tracks.channels.len()).max(1);
    let blocks = (0..tracks.len).step_by(block_rows);
    let blocks = blocks.map(|first| Ok(first..tracks.len.min(first + block_rows as u64)));
    let losses = Losses::default();
    render_in_order(
        blocks,
        |rows, bytes| match width {
            2 => pcm::to_16_bits(&tracks.channels, rows, &losses, bytes),
            _ => pcm::to_floats(&tracks.channels, rows, &losses, bytes),
        },
        |_, bytes| Ok(out.write_all(bytes)?),
    )?;
    Ok(losses)
}
