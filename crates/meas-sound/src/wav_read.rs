//! Reads WAV files as recorders, editors and pipes write them.

use meas_core::{
    Axis, Bytes, Channel, ChannelKind, Error, Limit, Properties, ReadOptions, Recording, Result,
    SampleType, Scale, Series, Warning, names,
    parse::{Parsed, excerpt, field, finish, offset_in},
};
use nom::{
    Parser,
    bytes::complete::take,
    combinator::cond,
    number::complete::{le_u16, le_u32, le_u64},
};
use relic_chunky::view::names::{SAMPLE_RATE, SAMPLE_SIZE};

use super::format_tag;

const HEADER_BYTES: usize = 12;

/// Whether a file that begins with `prefix` is WAV, of any kind.
pub fn is_wav(prefix: &[u8]) -> bool {
    matches!(prefix.get(..4), Some(b"RIFF" | b"RF64" | b"RIFX"))
        && prefix.get(8..12) == Some(b"WAVE")
}

/// Reads a WAV or RF64 file of 8, 16, 24 or 32-bit integers, or of 32 or 64-bit floats.
///
/// The channels are slices of `bytes`, scaled so that ±1 is full scale. The first loop of a `smpl`
/// chunk becomes the properties [`names::LOOP_BEGIN`] and [`names::LOOP_END`].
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
    let format = reader.format(chunks.format.ok_or_else(|| absent("fmt "))?)?;
    let data = chunks.data.ok_or_else(|| absent("data"))?;

    let mut properties = Properties::new();
    properties.push(SAMPLE_RATE, format.rate);
    properties.push(SAMPLE_SIZE, 8 * format.sample_type.width() as u32);
    let channels = format.channels(bytes.slice_ref(data));
    if let Some((begin, last)) = chunks.sampler.and_then(|body| reader.first_loop(body)) {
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
}

struct Reader<'a> {
    file: &'a [u8],
    options: &'a ReadOptions,
    warnings: Vec<Warning>,
}

impl<'a> Reader<'a> {
    fn chunks(&mut self) -> Result<Chunks<'a>> {
        let file = self.file;
        let (_, (_, riff_size)) = finish(file, chunk_header(file))?;
        let riff_end = u64::from(riff_size) + 8;
        let mut chunks = Chunks::default();
        let mut long_data_size = None;
        let mut rest = &file[HEADER_BYTES..];
        // Taggers append to the file without counting it, so the stated end matters once all is found.
        while !rest.is_empty() && (chunks.data.is_none() || offset_in(file, rest) < riff_end) {
            let Ok((after, (id, size))) = chunk_header(rest) else { break };
            let offset = offset_in(file, after);
            let size = match (id, long_data_size) {
                (b"data", Some(long)) if size == u32::MAX && long > 0 => long,
                (b"data", _) if is_placeholder(size, after.len(), riff_end <= offset) => {
                    let message =
                        "the header gives no length, as from a pipe; read to the file's end";
                    self.warnings.push(Warning::new(message).at(offset - 4));
                    after.len() as u64
                }
                _ => size.into(),
            };
            let body = &after[..size.min(after.len() as u64) as usize];
            if (body.len() as u64) < size {
                let cause = format!("expected a body of {size} bytes, found only {}", body.len());
                let chunk = format!("chunk \"{}\"", id.escape_ascii());
                self.get_past(Error::damaged(cause).at(offset).within(chunk))?;
            }
            match id {
                b"fmt " => chunks.format = chunks.format.or(Some(body)),
                b"data" => chunks.data = chunks.data.or(Some(body)),
                b"smpl" => chunks.sampler = chunks.sampler.or(Some(body)),
                b"ds64" => long_data_size = long_sizes(body).ok().map(|(_, (_, data))| data),
                _ => {}
            }
            rest = &after[body.len()..];
            // Some writers forget the pad byte after an odd size.
            if size % 2 == 1 && !rest.first_chunk::<4>().is_some_and(is_known) {
                rest = rest.get(1..).unwrap_or_default();
            }
        }
        if riff_end > file.len() as u64 + 1 && self.warnings.is_empty() && long_data_size.is_none()
        {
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

    fn format(&self, body: &'a [u8]) -> Result<Format> {
        let at = offset_in(self.file, body);
        let (_, (tag, channels, rate, row_bytes, bits)) = finish(self.file, format_fields(body))?;
        self.options.limits().check(Limit::Channels, channels.into())?;
        let width = bits.div_ceil(8);
        if ![format_tag::INTEGER, format_tag::FLOAT].contains(&tag) {
            let name = match tag {
                2 | 0x11 => "ADPCM",
                6 => "A-law",
                7 => "µ-law",
                0x50 | 0x55 => "MPEG",
                _ => "another codec",
            };
            let cause = format!("expected integer or float samples, found {name} (code {tag:#x})");
            return Err(Error::unsupported(cause).at(at));
        }
        if channels == 0
            || rate == 0
            || u32::from(row_bytes) != u32::from(channels) * u32::from(width)
        {
            return Err(Error::damaged(format!(
                "expected a format whose numbers agree, found {channels} channels of {bits} bits \
                 in {row_bytes} bytes at {rate} Hz"
            ))
            .at(at));
        }
        let sample_type = match (tag, width) {
            (format_tag::INTEGER, 1) => SampleType::U8,
            (format_tag::INTEGER, 2) => SampleType::I16,
            (format_tag::INTEGER, 3) => SampleType::I24,
            (format_tag::INTEGER, 4) => SampleType::I32,
            (format_tag::FLOAT, 4) => SampleType::F32,
            (format_tag::FLOAT, 8) => SampleType::F64,
            _ => {
                return Err(Error::unsupported(format!("{bits}-bit samples cannot be read")).at(at));
            }
        };
        Ok(Format { sample_type, channels: channels.into(), rate })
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

fn is_known(id: &[u8; 4]) -> bool {
    matches!(id, b"fmt " | b"data" | b"smpl" | b"LIST" | b"cue " | b"id3 ")
}

fn chunk_header(input: &[u8]) -> Parsed<'_, (&[u8], u32)> {
    (take(4_u8), le_u32).parse(input)
}

/// The sizes of the file and of `data` in RF64.
fn long_sizes(body: &[u8]) -> Parsed<'_, (u64, u64)> {
    (le_u64, le_u64).parse(body)
}

/// The format's code, the channels, the rate, the bytes in a row of samples and the bits in one.
fn format_fields(body: &[u8]) -> Parsed<'_, (u16, u16, u32, u16, u16)> {
    let (rest, (tag, channels, rate, _, row_bytes, bits)) = (
        field("the format's code", le_u16),
        field("the channel count", le_u16),
        field("the sample rate", le_u32),
        field("the bytes per second", le_u32),
        field("the block alignment", le_u16),
        field("the bits per sample", le_u16),
    )
        .parse(body)?;
    let extension = field("the extensible format's fields", (take(8_u8), le_u16));
    let (rest, extension) = cond(tag == format_tag::EXTENSIBLE, extension).parse(rest)?;
    Ok((rest, (extension.map_or(tag, |(_, tag)| tag), channels, rate, row_bytes, bits)))
}

struct Format {
    sample_type: SampleType,
    channels: usize,
    rate: u32,
}

impl Format {
    fn channels(&self, data: Bytes) -> Vec<Channel> {
        let width = self.sample_type.width();
        let len = (data.len() / (width * self.channels)) as u64;
        let time = Axis::time(Series::uniform(0.0, f64::from(self.rate).recip(), len));
        let factor = 2.0 / (1_u128 << (8 * width)) as f64;
        let scale = match self.sample_type {
            SampleType::F32 | SampleType::F64 => None,
            SampleType::U8 => Some(Scale::linear(factor, -1.0)),
            _ => Some(Scale::linear(factor, 0.0)),
        };
        let channel = |index: usize| {
            let name = match (self.channels, index) {
                (1, _) => "mono".to_owned(),
                (2, _) => ["left", "right"][index].to_owned(),
                _ => format!("channel {}", index + 1),
            };
            let bytes = data.slice((index * width).min(data.len())..);
            let gap = (self.channels - 1) * width;
            let values = Series::interleaved(bytes, self.sample_type, 1, gap as u64).slice(0..len);
            Channel::new(index.to_string(), name, values.with_scale(scale))
                .with_kind(ChannelKind::Sound)
                .with_x(time.clone())
        };
        (0..self.channels).map(channel).collect()
    }
}
