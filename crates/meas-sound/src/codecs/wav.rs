//! The samples of a WAV file in ADPCM, µ-law or A-law. Its chunks are read like any WAV file's.

use meas_core::{Channel, Error, ReadOptions, Result, SampleType, Warning};
use symphonia::core::{
    audio::Channels,
    codecs::audio::{AudioCodecParameters, AudioDecoderOptions, well_known},
    packet::Packet,
    units::{Duration, Timestamp},
};

use super::sink::{Sink, guarded, translated};
use crate::{
    interleaved::Interleaving,
    wav_format::{Format, tag},
};

/// The rows of µ-law or A-law that are decoded at once.
const COMPANDED_ROWS: usize = 1024;

/// How a codec divides the data into blocks that can be decoded alone.
struct Blocks {
    bytes: usize,
    /// For each channel: the bytes that begin a block, and the samples that those hold.
    header: (usize, usize),
    /// For each channel: the bytes that follow in one piece, and the samples that those hold.
    group: (usize, usize),
    channels: usize,
}

impl Blocks {
    fn of(format: &Format) -> Self {
        let (bytes, channels) = (usize::from(format.block_bytes), usize::from(format.channels));
        let (bytes, header, group) = match format.tag {
            tag::MS_ADPCM => (bytes, (7, 2), (1, 2)),
            tag::IMA_ADPCM if channels == 1 => (bytes, (4, 1), (1, 2)),
            tag::IMA_ADPCM => (bytes, (4, 1), (4, 8)),
            _ => (COMPANDED_ROWS * channels, (0, 0), (1, 1)),
        };
        Self { bytes, header, group, channels }
    }

    /// The rows of samples in a block of this size. The last block may be short.
    fn rows_in(&self, bytes: usize) -> usize {
        match (bytes / self.channels).checked_sub(self.header.0) {
            Some(rest) => self.header.1 + rest / self.group.0 * self.group.1,
            None => 0,
        }
    }
}

pub(crate) fn can_decode(format: &Format) -> bool {
    [tag::MS_ADPCM, tag::IMA_ADPCM, tag::A_LAW, tag::MU_LAW].contains(&format.tag)
}

/// Decodes `data`, which lies at `offset` in its file. `stated_rows` is from the chunk `fact`.
pub(crate) fn decode(
    format: &Format,
    (data, offset): (&[u8], u64),
    stated_rows: Option<u32>,
    options: &ReadOptions,
) -> Result<(Vec<Channel>, Option<Warning>)> {
    let (codec, bits) = match format.tag {
        tag::MS_ADPCM => (well_known::CODEC_ID_ADPCM_MS, 4),
        tag::IMA_ADPCM => (well_known::CODEC_ID_ADPCM_IMA_WAV, 4),
        tag::A_LAW => (well_known::CODEC_ID_PCM_ALAW, 8),
        _ => (well_known::CODEC_ID_PCM_MULAW, 8),
    };
    if format.bits != bits {
        let cause = format!("expected {} of {bits} bits, found {}", format.codec(), format.bits);
        return Err(Error::unsupported(cause));
    }
    let (blocks, rate) = (Blocks::of(format), format.rate);
    let interleaving =
        Interleaving { sample_type: SampleType::I16, channels: blocks.channels, rate };
    let mut sink = Sink::new(interleaving, data.len(), options)?;
    let block_rows = blocks.rows_in(blocks.bytes) as u64;
    if block_rows == 0 {
        return Err(format.contradiction());
    }

    let mut parameters = AudioCodecParameters::new();
    parameters
        .for_codec(codec)
        .with_sample_rate(rate)
        .with_channels(Channels::Discrete(format.channels))
        .with_frames_per_block(block_rows)
        .with_max_frames_per_packet(block_rows);
    let mut decoder = symphonia::default::get_codecs()
        .make_audio_decoder(&parameters, &AudioDecoderOptions::default())
        .map_err(translated)?;
    let mut rows = 0;
    for (block, offset) in data.chunks(blocks.bytes).zip((offset..).step_by(blocks.bytes)) {
        rows += blocks.rows_in(block.len()) as u64;
        let mut whole = block.to_vec();
        whole.resize(blocks.bytes, 0);
        let packet = Packet::new(0, Timestamp::ZERO, Duration::from(block_rows), whole);
        match guarded(|| decoder.decode(&packet).map(drop).map_err(translated)) {
            Ok(()) => sink.push(&decoder.last_decoded())?,
            Err(cause) => sink.get_past(Error::damaged(cause).at(offset), block_rows)?,
        }
    }
    // ADPCM fills its last block up. A count that ends anywhere else is a writer's mistake.
    let stated = stated_rows
        .map(u64::from)
        .filter(|&stated| bits == 4 && stated > 0 && stated <= rows && rows - stated < block_rows);
    Ok(sink.finish(0..stated.unwrap_or(rows)))
}
