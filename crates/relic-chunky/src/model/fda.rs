//! Sound in a Chunky file: the folder `FDA ` with its INFO and DATA.
//!
//! See the sections "FDA_", "INFO" and "DATA" of jTommy's specification of 2005.

use meas_core::{
    Bytes, Error, ReadOptions, Result, Warning,
    parse::{Parsed, field},
};
use nom::{Parser, number::complete::le_u32};

use super::{
    burn_info::{self, BurnInfo},
    contents::Model,
    fields::Fields,
    sound::Sound,
};
use crate::structure::Chunk;

const FOLDER: &[u8; 4] = b"FDA ";
const INFO: &[u8; 4] = b"INFO";
const DATA: &[u8; 4] = b"DATA";

const INFO_FIELDS: [&str; 7] = [
    "the channel count",
    "the sample size",
    "the block bitrate",
    "the codec rate",
    "the loop's beginning",
    "the loop's end",
    "the start offset",
];

/// Moves what is understood out of the model's chunks and into its fields.
pub(super) fn read(model: &mut Model, options: &ReadOptions) -> Result<()> {
    let is_burn_info = |chunk: &&Chunk| chunk.id() == *burn_info::ID && chunk.body().is_some();
    let mut after_burn_info = None;
    match model.chunks.iter().find(is_burn_info).map(|chunk| BurnInfo::read(chunk, options)) {
        Some(Ok((rest, info))) => (after_burn_info, model.burn_info) = (Some(rest), Some(info)),
        Some(Err(error)) => {
            model.warnings.push(Warning::new(format!("{error}; the burn info is kept as bytes")));
        }
        None => {}
    }
    let Some(folder) = Model::take(&mut model.chunks, "FOLD", FOLDER) else { return Ok(()) };
    if let Some(unread) = after_burn_info
        && let Some(chunk) = Model::take(&mut model.chunks, "DATA", burn_info::ID)
    {
        model.keep_remnant(&chunk, unread);
    }
    model.keep_remnant(&folder, Bytes::new());
    let mut children = folder.children().unwrap_or_default().to_vec();
    let mut take = |id| {
        Model::take(&mut children, "DATA", id).ok_or_else(|| {
            let cause = format!("expected a chunk \"{}\" in it, found none", id.escape_ascii());
            Error::damaged(cause).at(folder.offset().unwrap_or(0)).within(folder.label())
        })
    };
    let (info, data) = (take(INFO)?, take(DATA)?);
    model.sound = Some(read_sound(model, &Fields::of(&info), &Fields::of(&data), options)?);
    model.sound_folder_extras = children;
    if model.chunks.iter().any(|chunk| chunk.id() == *FOLDER && chunk.children().is_some()) {
        model.warnings.push(Warning::new("the file holds several sounds; only the first is read"));
    }
    Ok(())
}

fn read_sound(
    model: &mut Model,
    info: &Fields,
    data: &Fields,
    options: &ReadOptions,
) -> Result<Sound> {
    let (unread, [channels, sample_size, block_bitrate, codec_rate, positions @ ..]) =
        info.parse(info_fields)?;
    model.keep_remnant(info.chunk, unread);
    model.keep_remnant(data.chunk, Bytes::new());
    let (mut frames, stated) = data.parse(byte_count)?;
    let (stated, found) = (stated as usize, frames.len());
    if stated != found {
        let cause = format!("expected {stated} bytes of frames, found {found}");
        model.get_past(data.place(Error::damaged(cause), 0), "read the fewer", options)?;
        frames.truncate(stated);
    }

    let mut sound =
        Sound::new(channels, block_bitrate, frames).map_err(|error| info.place(error, 0))?;
    (sound.sample_size, sound.codec_rate) = (sample_size, codec_rate);
    sound.offset = Some(data.offset(4));
    sound.set_standard_positions(positions);
    if sound.spare_bytes() > 0 && stated == found {
        let message =
            format!("{} bytes after the last whole frame are not played", sound.spare_bytes());
        model.warnings.push(Warning::new(message).at(data.offset(4 + sound.frames().len())));
    }
    Ok(sound)
}

fn info_fields(mut rest: &[u8]) -> Parsed<'_, [u32; 7]> {
    let mut numbers = [0; 7];
    for (number, what) in numbers.iter_mut().zip(INFO_FIELDS) {
        (rest, *number) = field(what, le_u32)(rest)?;
    }
    Ok((rest, numbers))
}

fn byte_count(body: &[u8]) -> Parsed<'_, u32> {
    field("the number of bytes of frames", le_u32).parse(body)
}

/// The chunks that the model's fields stand for.
pub(super) fn chunks(model: &Model, sound: &Sound) -> Result<Vec<Chunk>> {
    let format =
        [sound.channel_count(), sound.sample_size, sound.block_bitrate(), sound.codec_rate];
    let numbers = format.into_iter().chain(sound.standard_positions());
    let info: Vec<u8> = numbers.flat_map(u32::to_le_bytes).collect();

    // FDA has no frame count, so whole frames to spare would be played.
    let spare_frames =
        sound.spare_bytes() >= (sound.block_bitrate() / 8 * sound.channel_count()) as usize;
    let frames = if spare_frames { sound.frames() } else { sound.data.clone() };
    let count = u32::try_from(frames.len())
        .map_err(|_| Error::invalid("the frames of an FDA file must stay under 4 GiB"))?;
    let data = [&count.to_le_bytes()[..], &frames].concat();

    let own = [Chunk::data(*INFO, info), Chunk::data(*DATA, data)];
    let mut children = own.map(|chunk| model.restored(chunk)).to_vec();
    children.extend_from_slice(&model.sound_folder_extras);
    let burn_info = model.burn_info.as_ref().map(BurnInfo::to_chunk).transpose()?;
    let own = burn_info.into_iter().chain([Chunk::folder(*FOLDER, children)]);
    Ok(own.map(|chunk| model.restored(chunk)).collect())
}

/// The fields of a Chunky chunk in words, if they are known and whole.
pub(crate) fn describe(
    chunk: &Chunk,
    folder: Option<[u8; 4]>,
    options: &ReadOptions,
) -> Option<String> {
    let body = chunk.body()?;
    match (folder.as_ref(), &chunk.id()) {
        (None, burn_info::ID) => BurnInfo::read(chunk, options).ok().map(|(_, info)| {
            let (plugin, version) = (info.plugin(), info.plugin_version());
            let (user, time) = (info.user_name(), info.time_text());
            format!("plug-in \"{plugin}\" {version}, user \"{user}\", time \"{time}\"")
        }),
        (Some(FOLDER), INFO) => {
            let [channels, size, bitrate, rate, begin, end, start] = info_fields(body).ok()?.1;
            Some(format!(
                "channels {channels}, sample size {size}, block bitrate {bitrate}, \
                 codec rate {rate}, loop {begin} to {end}, start offset {start}"
            ))
        }
        (Some(FOLDER), DATA) => Some(format!("{} bytes of frames", byte_count(body).ok()?.1)),
        _ => None,
    }
}
