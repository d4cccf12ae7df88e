//! Decodes a file from its first packet to its last, and checks that none is missing.
//!
//! Symphonia is made for playing, and passes over damage without a word. So what it gives is
//! counted against what the file states.

use std::{io::Cursor, ops::Range};

use meas_core::{Bytes, Error, Properties, ReadOptions, Recording, Result, SampleType, Warning};
use relic_chunky::view::names::{SAMPLE_RATE, SAMPLE_SIZE};
use symphonia::{
    core::{
        codecs::audio::{AudioCodecParameters, AudioDecoder, AudioDecoderOptions, well_known},
        errors::Error as SymphoniaError,
        formats::{FormatOptions, FormatReader, TrackType},
        io::{MediaSource, MediaSourceStream, ReadOnlySource},
    },
    default::formats::{AiffReader, FlacReader, MpaReader, OggReader},
};

use super::{
    ogg,
    sink::{Sink, guarded, translated},
};
use crate::{
    encoded::{Encoded, after_tags},
    interleaved::Interleaving,
    tags,
};

/// Writers of MP3 and Vorbis miscount by up to a packet, which has at most this many samples.
const MP3_FRAME: u64 = 1152;
const VORBIS_PACKET: u64 = 4096;

pub(crate) fn read(kind: Encoded, bytes: &Bytes, options: &ReadOptions) -> Result<Recording> {
    let stream = match kind {
        Encoded::Mp3 | Encoded::Flac => tags::without_trailing(after_tags(bytes)),
        Encoded::Ogg | Encoded::Aiff => bytes,
    };
    guarded(|| decode(kind, bytes.slice_ref(stream), options))
}

fn open(kind: Encoded, stream: &Bytes) -> Result<Box<dyn FormatReader>> {
    let attempt = |is_seekable| -> Result<Box<dyn FormatReader>, SymphoniaError> {
        let cursor = Cursor::new(stream.clone());
        let source: Box<dyn MediaSource> =
            if is_seekable { Box::new(cursor) } else { Box::new(ReadOnlySource::new(cursor)) };
        let (source, options) =
            (MediaSourceStream::new(source, Default::default()), FormatOptions::default());
        Ok(match kind {
            Encoded::Flac => Box::new(FlacReader::try_new(source, options)?),
            Encoded::Mp3 => Box::new(MpaReader::try_new(source, options)?),
            Encoded::Ogg => Box::new(OggReader::try_new(source, options)?),
            Encoded::Aiff => Box::new(AiffReader::try_new(source, options)?),
        })
    };
    // Where it can seek, Symphonia guesses the length of an MP3 file that states none, and refuses
    // other files for what is wrong at their end.
    attempt(kind != Encoded::Mp3).or_else(|_| attempt(false)).map_err(translated)
}

/// The sound of a file. An Ogg file may have several, one after the other.
struct Track {
    id: u32,
    decoder: Box<dyn AudioDecoder>,
    interleaving: Interleaving,
    /// The bits in a sample, unless the codec is lossy.
    sample_size: Option<u32>,
    /// Without the delay and the padding.
    stated_rows: Option<u64>,
    delay: Option<u32>,
    padding: Option<u32>,
}

impl Track {
    fn of(reader: &dyn FormatReader, kind: Encoded) -> Result<Self> {
        let no_sound = || Error::unsupported("expected sound in a known codec, found none");
        let track = reader.first_track_known_codec(TrackType::Audio).ok_or_else(no_sound)?;
        let parameters = track.codec_params.as_ref().and_then(|any| any.audio());
        let parameters = parameters.ok_or_else(no_sound)?;
        // Symphonia would drop all of an MP3 file that follows its stated length.
        let options = AudioDecoderOptions::default().verify(true).gapless(kind != Encoded::Mp3);
        let decoder = match parameters.codec {
            well_known::CODEC_ID_OPUS => Err(Error::unsupported("expected Vorbis, found Opus")),
            well_known::CODEC_ID_MP1 | well_known::CODEC_ID_MP2 => {
                Err(Error::unsupported("expected MPEG layer III, found layer I or II"))
            }
            _ => symphonia::default::get_codecs()
                .make_audio_decoder(parameters, &options)
                .map_err(translated),
        }?;
        let (sample_type, sample_size) = sample_type(decoder.codec_params());
        let channels = parameters.channels.as_ref().map_or(0, |channels| channels.count());
        let rate = parameters.sample_rate.unwrap_or(0);
        Ok(Self {
            id: track.id,
            decoder,
            interleaving: Interleaving { sample_type, channels, rate },
            sample_size,
            stated_rows: track.num_frames,
            delay: track.delay,
            padding: track.padding,
        })
    }
}

/// The narrowest type that holds a codec's samples exactly, and their bits if it is lossless.
fn sample_type(parameters: &AudioCodecParameters) -> (SampleType, Option<u32>) {
    match (parameters.codec, parameters.bits_per_sample) {
        (well_known::CODEC_ID_MP3 | well_known::CODEC_ID_VORBIS, _) => (SampleType::F32, None),
        (well_known::CODEC_ID_PCM_F32BE, _) => (SampleType::F32, Some(32)),
        (well_known::CODEC_ID_PCM_F64BE, _) => (SampleType::F64, Some(64)),
        (well_known::CODEC_ID_PCM_ALAW | well_known::CODEC_ID_PCM_MULAW, _) => {
            (SampleType::I16, Some(16))
        }
        (_, bits @ Some(..=16)) => (SampleType::I16, bits),
        (_, bits @ Some(..=24)) => (SampleType::I24, bits),
        (_, bits) => (SampleType::I32, bits),
    }
}

fn decode(kind: Encoded, stream: Bytes, options: &ReadOptions) -> Result<Recording> {
    let mut reader = open(kind, &stream)?;
    let mut track = Track::of(&*reader, kind)?;
    let mut sink = Sink::new(track.interleaving, stream.len(), options)?;
    if kind == Encoded::Ogg
        && let Some(damage) = ogg::first_damage(&stream)
    {
        sink.get_past(damage, 0)?;
    }
    let (mut stated_rows, mut packet_bytes) = (track.stated_rows, 0);
    loop {
        let rows = sink.rows();
        let here = |error: Error| error.within(format!("sample {rows}"));
        let packet = match reader.next_packet() {
            Ok(Some(packet)) if packet.track_id == track.id => packet,
            Ok(Some(_)) => continue,
            Ok(None) => break,
            Err(SymphoniaError::ResetRequired) => {
                track = Track::of(&*reader, kind)?;
                if track.interleaving != sink.interleaving {
                    let cause = "another sound follows, with another rate or other channels";
                    sink.get_past(here(Error::unsupported(cause)), 0)?;
                    break;
                }
                stated_rows = track.stated_rows.map(|more| rows.saturating_add(more));
                continue;
            }
            Err(error) => {
                sink.get_past(here(translated(error)), 0)?;
                break;
            }
        };
        packet_bytes += packet.data.len();
        // FLAC's frames are numbered, and those with a wrong checksum never arrive.
        let lost = u64::try_from(packet.pts.get()).unwrap_or(0).saturating_sub(rows);
        if kind == Encoded::Flac && rows > 0 && lost > 0 {
            let cause = format!("expected a frame, found {lost} samples missing");
            sink.get_past(here(Error::damaged(cause)), lost)?;
        }
        match track.decoder.decode(&packet) {
            Ok(decoded) => sink.push(&decoded)?,
            Err(error) => {
                let len = if kind == Encoded::Mp3 { packet.block_dur() } else { packet.dur };
                sink.get_past(here(translated(error)), len.get())?;
            }
        }
    }

    let mut warnings = Vec::new();
    let rows = match kind {
        Encoded::Mp3 => {
            let stray_bytes = stream.len().saturating_sub(packet_bytes);
            mp3_rows(&track, stray_bytes, &mut sink, &mut warnings)?
        }
        _ => {
            let slack = if track.sample_size.is_none() { VORBIS_PACKET } else { 0 };
            warnings.extend(check_length(stated_rows, slack, &mut sink)?);
            0..sink.rows()
        }
    };
    if !sink.is_damaged() && track.decoder.finalize().verify_ok == Some(false) {
        sink.get_past(Error::damaged("the samples do not match the file's checksum"), 0)?;
    }

    let mut properties = Properties::new();
    properties.push(SAMPLE_RATE, sink.interleaving.rate);
    properties.push_some(SAMPLE_SIZE, track.sample_size);
    let (channels, salvaged) = sink.finish(rows);
    warnings.extend(salvaged);
    Ok(Recording::new(channels).with_properties(properties).with_warnings(warnings))
}

/// Up to `slack` samples too few are worth a warning, and more are damage.
fn check_length(stated: Option<u64>, slack: u64, sink: &mut Sink<'_>) -> Result<Option<Warning>> {
    let found = sink.rows();
    let Some(stated) = stated.filter(|&stated| stated > found) else { return Ok(None) };
    let cause = format!("expected {stated} samples, found {found}");
    if stated - found <= slack {
        return Ok(Some(Warning::new(cause)));
    }
    if !sink.is_damaged() {
        sink.get_past(Error::damaged(cause), 0)?;
    }
    Ok(None)
}

/// The samples between the encoder's delay and its padding, which a LAME tag in the first frame
/// states. The delay that Symphonia gives includes the decoder's own 529 samples.
fn mp3_rows(
    track: &Track,
    stray_bytes: usize,
    sink: &mut Sink<'_>,
    warnings: &mut Vec<Warning>,
) -> Result<Range<u64>> {
    let [delay, padding] = [track.delay, track.padding].map(|rows| u64::from(rows.unwrap_or(0)));
    if delay == 0 {
        warnings.push(Warning::new(
            "this MP3 file does not state its encoder's delay, so that is not taken off; \
             it is often 1105 samples",
        ));
    }
    let stated = track.stated_rows.map(|rows| delay + rows + padding);
    warnings.extend(check_length(stated, MP3_FRAME, sink)?);
    let found = sink.rows();
    let end = match stated {
        Some(stated) if found <= stated => found.min(stated - padding),
        Some(stated) => {
            let message = format!("{} samples follow the stated end, and are kept", found - stated);
            warnings.push(Warning::new(message));
            found
        }
        None if stray_bytes > 0 => {
            let message = format!("passed over {stray_bytes} bytes that are no whole frame");
            warnings.push(Warning::new(message));
            found
        }
        None => found,
    };
    Ok(delay.min(end)..end)
}
