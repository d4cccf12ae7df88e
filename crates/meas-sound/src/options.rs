//! The choices in writing sound.

use meas_core::{Limits, Timestamp};

/// How [`write_wav`](crate::write_wav) and [`encode`](crate::encode) work.
#[derive(Clone, Debug, Default)]
pub struct SoundOptions {
    pub(crate) bitrate: Option<u32>,
    pub(crate) gain_db: Option<f64>,
    pub(crate) float: bool,
    pub(crate) mono: bool,
    pub(crate) user_name: Option<String>,
    pub(crate) burn_time: Option<Timestamp>,
    pub(crate) limits: Limits,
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

    /// Mixes all channels down to one, their mean.
    #[must_use]
    pub fn with_mono(self, mono: bool) -> Self {
        Self { mono, ..self }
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

    /// Whether a Relic sound of this many channels must be encoded anew.
    #[doc(hidden)]
    pub fn changes_frames(&self, channels: usize) -> bool {
        self.bitrate.is_some() || self.gain_db.is_some() || self.mono && channels > 1
    }

    #[doc(hidden)]
    pub fn sets_burn_info(&self) -> bool {
        self.user_name.is_some() || self.burn_time.is_some()
    }
}
