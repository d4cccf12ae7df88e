//! WAV in and out, and encoding for Relic games.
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

#![forbid(unsafe_code)]

mod pcm;
mod relic;
mod tracks;
mod wav_read;
mod wav_write;

use meas_core::{Limits, Timestamp};

pub use self::{
    relic::encode,
    wav_read::{is_wav, read_wav},
    wav_write::write_wav,
};

/// The codes of a WAV file's `fmt ` chunk.
mod format_tag {
    pub(super) const INTEGER: u16 = 1;
    pub(super) const FLOAT: u16 = 3;
    /// The real code follows later, as the start of a GUID.
    pub(super) const EXTENSIBLE: u16 = 0xFFFE;
    /// The rest of that GUID.
    pub(super) const GUID_TAIL: [u8; 14] =
        [0, 0, 0, 0, 0x10, 0, 0x80, 0, 0, 0xAA, 0, 0x38, 0x9B, 0x71];
}

/// How [`write_wav`] and [`encode`] work.
#[derive(Clone, Debug, Default)]
pub struct SoundOptions {
    bitrate: Option<u32>,
    gain_db: Option<f64>,
    float: bool,
    user_name: Option<String>,
    burn_time: Option<Timestamp>,
    limits: Limits,
}

impl SoundOptions {
    /// Sets the block bitrate of Relic's codec: a multiple of 8 from 256 to the default, 2048.
    #[must_use]
    pub fn with_bitrate(self, bitrate: u32) -> Self {
        Self { bitrate: Some(bitrate), ..self }
    }

    /// Makes the sound louder by this many decibels; the default is 0.
    #[must_use]
    pub fn with_gain_db(self, gain_db: f64) -> Self {
        Self { gain_db: Some(gain_db), ..self }
    }

    /// Writes WAV as 32-bit floats, which are never clipped, instead of 16-bit integers.
    #[must_use]
    pub fn with_float(self, float: bool) -> Self {
        Self { float, ..self }
    }

    /// Puts a user name in an FDA file's burn info, which has none by default.
    #[must_use]
    pub fn with_user_name(self, user_name: impl Into<String>) -> Self {
        Self { user_name: Some(user_name.into()), ..self }
    }

    /// Sets the time in an FDA file's burn info.
    ///
    /// The default is the environment's `SOURCE_DATE_EPOCH` or else the present, in UTC.
    #[must_use]
    pub fn with_burn_time(self, burn_time: Timestamp) -> Self {
        Self { burn_time: Some(burn_time), ..self }
    }

    /// Sets the limit on the length of a resampled sound.
    #[doc(hidden)]
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    #[doc(hidden)]
    pub fn changes_frames(&self) -> bool {
        self.bitrate.is_some() || self.gain_db.is_some()
    }

    #[doc(hidden)]
    pub fn sets_burn_info(&self) -> bool {
        self.user_name.is_some() || self.burn_time.is_some()
    }
}
