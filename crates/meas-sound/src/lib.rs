//! WAV in and out, other sound files in, and encoding for Relic games.
//!
//! ```
//! use meas_sound::{self as sound, SoundOptions};
//! use meas_core::{ReadOptions, input};
//! use relic_chunky::Container;
//!
//! let source = sound::read_wav(input::map("../../testdata/relic/fanfare.wav")?, &ReadOptions::new())?;
//! let options = SoundOptions::default().with_bitrate(1024);
//! let (model, _warnings) = sound::encode(&source, Container::Fda, &options)?;
//!
//! let (mut fda, mut preview) = (Vec::new(), Vec::new());
//! model.write(&mut fda)?;
//! sound::write_wav(&model.recording()?, &SoundOptions::default(), &mut preview)?;
//! # Ok::<(), meas_core::Error>(())
//! ```
//!
//! FLAC, MP3, Ogg, plain AIFF and compressed WAV need the feature `codecs`.

#![forbid(unsafe_code)]

#[cfg(feature = "codecs")]
mod codecs;
mod encoded;
mod interleaved;
mod looping;
mod mono;
mod options;
mod pcm;
mod read;
mod relic;
mod resample;
mod spool;
mod tags;
mod tracks;
mod wav_format;
mod wav_read;
mod wav_write;

pub use self::{
    encoded::Encoded,
    options::SoundOptions,
    read::read_encoded,
    relic::encode,
    wav_read::{is_wav, read_wav},
    wav_write::write_wav,
};
