//! Sound in AIFF-C: the chunks FVER, COMM, SSND and MARK.
//!
//! See the sections "SSND (Sound Data)" and "MARK (Marker)" of jTommy's specification of 2005.

use meas_core::{
    Error, ReadOptions, Result, Warning,
    parse::{Parsed, expected, field},
};
use nom::{
    Parser,
    bytes::complete::take,
    combinator::{cond, opt},
    multi::{length_count, length_data},
    number::complete::{be_u8, be_u16, be_u32, be_u64},
};

use super::{
    contents::Model,
    fields::{Fields, text},
    sound::{Marker, Sound},
};
use crate::structure::Chunk;

const VERSION: &[u8; 4] = b"FVER";
const COMMON: &[u8; 4] = b"COMM";
const SOUND_DATA: &[u8; 4] = b"SSND";
const MARKERS: &[u8; 4] = b"MARK";

/// The only version of AIFF-C there is.
const AIFC_VERSION: u32 = 0xA280_5140;
const COMPRESSION: &[u8; 4] = b"COMP";
const COMPRESSION_NAME: &[u8] = b"Relic Codec v1.6";
/// The exponent of an 80-bit float whose 64 bits of mantissa are a whole number.
const WHOLE_MANTISSA_EXPONENT: u16 = 16_383 + 63;

struct Common {
    channels: u16,
    frame_count: u32,
    sample_size: u16,
    codec_rate: u32,
    compression: [u8; 4],
    compression_name: Vec<u8>,
}

/// Moves what is understood out of the model's chunks and into its fields.
pub(super) fn read(model: &mut Model, options: &ReadOptions) -> Result<()> {
    let mut take = |id| {
        Model::take(&mut model.chunks, "DATA", id).ok_or_else(|| {
            let cause = format!("expected a chunk \"{}\" in FORM, found none", id.escape_ascii());
            Error::damaged(cause).at(0)
        })
    };
    let (_, common_chunk, data_chunk, markers) =
        (take(VERSION), take(COMMON)?, take(SOUND_DATA), take(MARKERS));
    let common_fields = Fields::of(&common_chunk);
    let (unread, common) = common_fields.parse(common)?;
    model.keep_remnant(&common_chunk, unread);
    if common.compression != *COMPRESSION || common.compression_name != COMPRESSION_NAME {
        let (id, name) =
            (common.compression.escape_ascii(), common.compression_name.escape_ascii());
        let cause =
            format!("this AIFF-C file is not Relic's: its compression is {id} (\"{name}\")");
        return Err(Error::unsupported(cause).at(common_fields.offset(18)));
    }

    let data_chunk = data_chunk?;
    let data = Fields::of(&data_chunk);
    let (frames, block_bitrate) = data.parse(sound_data_header)?;
    let frames_start = data.body.len() - frames.len();
    let mut sound =
        Sound::new(common.channels.into(), block_bitrate.into(), frames).map_err(|error| {
            match common.channels {
                1 | 2 => data.place(error, frames_start - 2),
                _ => common_fields.place(error, 0),
            }
        })?;
    (sound.sample_size, sound.codec_rate) = (common.sample_size.into(), common.codec_rate);
    sound.offset = Some(data.offset(frames_start));

    let (stated, found) = (u64::from(common.frame_count), sound.frame_count);
    if stated > found {
        let cause = format!("expected {stated} frames of each channel, found {found}");
        model.get_past(data.place(Error::damaged(cause), frames_start), "read those", options)?;
    }
    // Real files often store one frame more than they state.
    if found > stated + 1 {
        let message = format!("only {stated} of the {found} frames of each channel are played");
        model.warnings.push(Warning::new(message).at(common_fields.offset(2)));
    }
    sound.frame_count = stated.min(found);

    match markers.map(|chunk| Fields::of(&chunk).parse(|body| marker_list(body, options))) {
        Ok(Ok((_, markers))) => sound.markers = markers,
        Ok(Err(damage)) => model.get_past(damage, "the markers are left out", options)?,
        Err(_absent) => {}
    }
    model.sound = Some(sound);
    Ok(())
}

fn common(body: &[u8]) -> Parsed<'_, Common> {
    let (rest, (channels, frame_count, sample_size, codec_rate, compression, name)) = (
        field("the channel count", be_u16),
        field("the frame count", be_u32),
        field("the sample size", be_u16),
        field("the codec rate", rate),
        field("the compression type", be_u32.map(u32::to_be_bytes)),
        field("the compression's name", length_data(be_u8)),
    )
        .parse(body)?;
    let compression_name = name.to_vec();
    Ok((
        rest,
        Common { channels, frame_count, sample_size, codec_rate, compression, compression_name },
    ))
}

/// An 80-bit float, without its fraction.
fn rate(input: &[u8]) -> Parsed<'_, u32> {
    let (rest, (exponent, mantissa)) = (be_u16, be_u64).parse(input)?;
    let whole = (WHOLE_MANTISSA_EXPONENT.checked_sub(exponent))
        .and_then(|shift| u32::try_from(mantissa.unbounded_shr(shift.into())).ok());
    whole.map_or_else(|| expected(input, "a codec rate from 0 to 2^32 Hz"), |rate| Ok((rest, rate)))
}

fn rate_bytes(rate: u32) -> Vec<u8> {
    let shift = u64::from(rate).leading_zeros();
    let exponent = if rate == 0 { 0 } else { WHOLE_MANTISSA_EXPONENT - shift as u16 };
    [&exponent.to_be_bytes()[..], &u64::from(rate).unbounded_shl(shift).to_be_bytes()].concat()
}

/// What precedes the frames; gives the block bitrate.
fn sound_data_header(body: &[u8]) -> Parsed<'_, u16> {
    let (rest, offset) = field("the offset of the sound", be_u32)(body)?;
    if offset != 0 {
        // AIFF-C would skip that many bytes, but nothing shows whether before or after the bitrate.
        return expected(body, "an offset of 0");
    }
    let (rest, _) = field("the block size", be_u32)(rest)?;
    field("the block bitrate", be_u16)(rest)
}

fn marker_list<'a>(body: &'a [u8], options: &ReadOptions) -> Parsed<'a, Vec<Marker>> {
    let marker = |input| {
        let (rest, (id, position, name)) = (
            field("a marker's id", be_u16),
            field("the marker's position", be_u32),
            field("the marker's name", length_data(be_u8)),
        )
            .parse(input)?;
        let (rest, _pad) = cond(name.len() % 2 == 0, opt(take(1_u8))).parse(rest)?;
        Ok((rest, Marker { id, position, name: text(name, options) }))
    };
    length_count(field("the number of markers", be_u16), marker).parse(body)
}

/// The chunks that a sound is stored in.
pub(super) fn chunks(model: &Model, sound: &Sound) -> Result<Vec<Chunk>> {
    let common = [
        &fit::<u16>("channel count", sound.channel_count().into())?.to_be_bytes()[..],
        &fit::<u32>("frame count", sound.frame_count)?.to_be_bytes(),
        &fit::<u16>("sample size", sound.sample_size.into())?.to_be_bytes(),
        &rate_bytes(sound.codec_rate),
        COMPRESSION,
        &[COMPRESSION_NAME.len() as u8],
        COMPRESSION_NAME,
    ]
    .concat();
    let block_bitrate = fit::<u16>("block bitrate", sound.block_bitrate().into())?;
    let mut chunks = vec![
        Chunk::data(*VERSION, AIFC_VERSION.to_be_bytes().to_vec()),
        model.restored(Chunk::data(*COMMON, common)),
        Chunk::data(*SOUND_DATA, [&[0; 8][..], &block_bitrate.to_be_bytes(), &sound.data].concat()),
    ];
    // A further MARK among the other chunks must not become the first.
    if !sound.markers.is_empty() || model.chunks.iter().any(|chunk| chunk.id() == *MARKERS) {
        let count = fit::<u16>("marker count", sound.markers.len() as u64)?;
        let mut body = count.to_be_bytes().to_vec();
        for Marker { id, position, name } in &sound.markers {
            body.extend(id.to_be_bytes());
            body.extend(position.to_be_bytes());
            body.push(fit("marker name length", name.bytes().len() as u64)?);
            body.extend_from_slice(name.bytes());
            body.resize(body.len().next_multiple_of(2), 0);
        }
        chunks.push(Chunk::data(*MARKERS, body));
    }
    Ok(chunks)
}

fn fit<T: TryFrom<u64>>(what: &str, value: u64) -> Result<T> {
    value.try_into().map_err(|_| Error::invalid(format!("AIFF-C cannot hold a {what} of {value}")))
}

/// The fields of a chunk in words, if they are known and whole.
pub(crate) fn describe(chunk: &Chunk, options: &ReadOptions) -> Option<String> {
    let body = chunk.body()?;
    match &chunk.id() {
        VERSION => Some(format!("version {:08X}", u32::from_be_bytes(*body.first_chunk()?))),
        COMMON => common(body).ok().map(|(_, common)| {
            let Common { channels, frame_count, sample_size, codec_rate, .. } = common;
            format!(
                "channels {channels}, frames {frame_count}, sample size {sample_size}, \
                 codec rate {codec_rate}, compression {} \"{}\"",
                common.compression.escape_ascii(),
                text(&common.compression_name, options),
            )
        }),
        SOUND_DATA => sound_data_header(body).ok().map(|(frames, bitrate)| {
            format!("block bitrate {bitrate}, {} bytes of frames", frames.len())
        }),
        MARKERS => marker_list(body, options).ok().map(|(_, markers)| {
            let describe = |marker: &Marker| format!("\"{}\" at {}", marker.name, marker.position);
            markers.iter().map(describe).collect::<Vec<_>>().join(", ")
        }),
        _ => None,
    }
}
