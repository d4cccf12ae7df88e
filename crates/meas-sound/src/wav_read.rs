//! Reads WAV files as recorders, editors and pipes write them.

use meas_core::{
    Bytes, Channel, Error, Limit, Properties, ReadOptions, Recording, Result, Warning, names,
    parse::{Parsed, excerpt, finish, offset_in},
};
use nom::{
    Parser,
    bytes::complete::take,
    number::complete::{le_u32, le_u64},
};
use relic_chunky::view::names::{SAMPLE_RATE, SAMPLE_SIZE};

use crate::{tags, wav_format::Format};

const HEADER_BYTES: usize = 12;

/// Whether a file that begins with `prefix` is WAV, of any kind.
pub fn is_wav(prefix: &[u8]) -> bool {
    matches!(prefix.get(..4), Some(b"RIFF" | b"RF64" | b"RIFX"))
        && prefix.get(8..12) == Some(b"WAVE")
}

/// Reads a WAV or RF64 file of 8, 16, 24 or 32-bit integers, or of 32 or 64-bit floats.
///
/// The channels are slices of `bytes`, scaled so that ±1 is full scale. The first loop of a `smpl`
/// chunk becomes the properties [`names::LOOP_BEGIN`] and [`names::LOOP_END`]. With the feature
/// `codecs`, ADPCM, µ-law and A-law are decoded too, as by [`read_encoded`](crate::read_encoded).
///
/// # Errors
///
/// If the file is not WAV, lacks its format or its samples, has another codec or passes a limit;
/// without salvage, also if it is cut short.
pub fn read_wav(bytes: Bytes, options: &ReadOptions) -> Result<Recording> {
    if !is_wav(&bytes) {
        let cause = format!("expected a WAV file, found {}", excerpt(&bytes));
        return Err(Error::not_this_format(cause).at(0));
    }
    if bytes.starts_with(b"RIFX") {
        return Err(Error::unsupported("big-endian WAV (RIFX) cannot be read").at(0));
    }
    let mut reader = Reader { file: &bytes, options, warnings: Vec::new() };
    let chunks = reader.chunks()?;
    let absent = |id| {
        Error::damaged(format!("expected a chunk \"{id}\", found the end of the file"))
            .at(bytes.len() as u64)
    };
    let format_body = chunks.format.ok_or_else(|| absent("fmt "))?;
    let (_, format) = finish(&bytes, Format::parse(format_body))?;
    let data = chunks.data.ok_or_else(|| absent("data"))?;
    let (channels, sample_size) = (reader.channels(&format, data, chunks.fact))
        .map_err(|error| error.at(offset_in(&bytes, format_body)))?;

    let mut properties = Properties::new();
    properties.push(SAMPLE_RATE, format.rate);
    properties.push(SAMPLE_SIZE, sample_size);
    let first_loop = chunks.sampler.and_then(|body| reader.first_loop(body));
    if let Some((begin, last)) = first_loop.filter(|&ends| ends != (0, 0)) {
        // A loop that "ends with" the sample after the last one is common, and means the end.
        let is_past_the_end = u64::from(last) == channels[0].len();
        properties.push(names::LOOP_BEGIN, begin);
        properties.push(names::LOOP_END, i64::from(last) + i64::from(!is_past_the_end));
    }
    Ok(Recording::new(channels).with_properties(properties).with_warnings(reader.warnings))
}

/// The bodies of the chunks that matter.
#[derive(Default)]
struct Chunks<'a> {
    format: Option<&'a [u8]>,
    data: Option<&'a [u8]>,
    sampler: Option<&'a [u8]>,
    fact: Option<&'a [u8]>,
}

struct Reader<'a> {
    file: &'a Bytes,
    options: &'a ReadOptions,
    warnings: Vec<Warning>,
}

impl<'a> Reader<'a> {
    fn chunks(&mut self) -> Result<Chunks<'a>> {
        let file = self.file;
        let (_, (_, riff_size)) = finish(file, chunk_header(file))?;
        let riff_end = u64::from(riff_size) + 8;
        let is_short = riff_end > file.len() as u64 + 1;
        let mut chunks = Chunks::default();
        let mut long_data_size = None;
        let mut rest = &file[HEADER_BYTES..];
        // Editors append loops and tags, and may or may not count them, so the stated end is no end.
        while let Ok((after, (id, size))) = chunk_header(rest) {
            if let Some(after_tag) = tags::after_id3(rest).filter(|_| chunks.data.is_some()) {
                rest = after_tag;
                continue;
            }
            let offset = offset_in(file, after);
            let size = match (id, long_data_size) {
                (b"data", Some(long)) if size == u32::MAX && long > 0 => long,
                (b"data", _) if is_placeholder(size, after.len(), riff_end <= offset) => {
                    let message =
                        "the header gives no length, as from a pipe; read to the file's end";
                    self.warnings.push(Warning::new(message).at(offset - 4));
                    tags::without_trailing(after).len() as u64
                }
                _ => size.into(),
            };
            let body = &after[..size.min(after.len() as u64) as usize];
            // Once the samples are whole, a size that is too large may be a tag's text.
            let is_cut = (body.len() as u64) < size;
            if is_cut && (chunks.data.is_none() || id == b"smpl" || is_short && is_known(id)) {
                let cause = format!("expected a body of {size} bytes, found only {}", body.len());
                let chunk = format!("chunk \"{}\"", id.escape_ascii());
                self.get_past(Error::damaged(cause).at(offset).within(chunk))?;
            }
            match id {
                b"fmt " => chunks.format = chunks.format.or(Some(body)),
                b"data" => chunks.data = chunks.data.or(Some(body)),
                b"smpl" => chunks.sampler = chunks.sampler.or(Some(body)),
                b"fact" => chunks.fact = chunks.fact.or(Some(body)),
                b"ds64" => long_data_size = long_sizes(body).ok().map(|(_, (_, data))| data),
                _ => {}
            }
            rest = &after[body.len()..];
            // Some writers forget the pad byte after an odd size.
            if size % 2 == 1
                && !rest.get(..4).is_some_and(is_known)
                && tags::after_id3(rest).is_none()
            {
                rest = rest.get(1..).unwrap_or_default();
            }
        }
        if is_short && self.warnings.is_empty() && long_data_size.is_none() {
            let message =
                format!("the header promises {riff_end} bytes; a loop may be lost with the rest");
            self.warnings.push(Warning::new(message).at(file.len() as u64));
        }
        Ok(chunks)
    }

    fn get_past(&mut self, damage: Error) -> Result<()> {
        if !self.options.salvage() {
            return Err(damage.salvageable());
        }
        self.warnings.push(Warning::new(format!("{damage}; kept what is there")));
        Ok(())
    }

    /// The channels, and the bits in each of their samples.
    fn channels(
        &mut self,
        format: &Format,
        data: &[u8],
        #[cfg_attr(not(feature = "codecs"), allow(unused_variables))] fact: Option<&[u8]>,
    ) -> Result<(Vec<Channel>, u32)> {
        self.options.limits().check(Limit::Channels, format.channels.into())?;
        #[cfg(feature = "codecs")]
        if crate::codecs::wav::can_decode(format) {
            let stated_rows = fact.and_then(<[u8]>::first_chunk).copied().map(u32::from_le_bytes);
            let data = (data, offset_in(self.file, data));
            let (channels, warning) =
                crate::codecs::wav::decode(format, data, stated_rows, self.options)?;
            self.warnings.extend(warning);
            return Ok((channels, format.bits.into()));
        }
        let (interleaving, data) = (format.interleaving()?, self.file.slice_ref(data));
        let channels = interleaving.channels(|index| interleaving.column(&data, index));
        Ok((channels, 8 * interleaving.sample_type.width() as u32))
    }

    /// The first and the last sample of the first loop.
    fn first_loop(&mut self, body: &[u8]) -> Option<(u32, u32)> {
        let parsed: Parsed<_> = (take(28_u8), le_u32, take(4_u8)).parse(body);
        let (rest, (_, count @ 1.., _)) = parsed.ok()? else { return None };
        let parsed: Parsed<_> = (le_u32, le_u32, le_u32, le_u32).parse(rest);
        let (_, (_, kind, first, last)) = parsed.ok()?;
        if count > 1 || kind != 0 {
            let message = "only the first loop is read, and as one that runs forwards";
            self.warnings.push(Warning::new(message).at(offset_in(self.file, body)));
        }
        Some((first, last))
    }
}

/// Whether the size of `data` is one that a writer puts there when it cannot go back to the header.
fn is_placeholder(size: u32, bytes_left: usize, riff_ends_here: bool) -> bool {
    match size {
        0 => bytes_left > 0 && riff_ends_here,
        // The largest signed or unsigned number, less what writers take off for headers and rows.
        0x7FFF_0000..=0x8000_0000 | 0xFFFF_0000.. => size as usize > bytes_left,
        _ => false,
    }
}

fn is_known(id: &[u8]) -> bool {
    matches!(id, b"fmt " | b"data" | b"smpl" | b"LIST" | b"cue " | b"id3 ")
}

fn chunk_header(input: &[u8]) -> Parsed<'_, (&[u8], u32)> {
    (take(4_u8), le_u32).parse(input)
}

/// The sizes of the file and of `data` in RF64.
fn long_sizes(body: &[u8]) -> Parsed<'_, (u64, u64)> {
    (le_u64, le_u64).parse(body)
}
