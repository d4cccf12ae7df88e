//! The flags that say how sound is written.

use clap::Args;
use meas_convert::sound::SoundOptions;

#[derive(Args)]
#[command(next_help_heading = "Writing sound")]
pub(super) struct SoundArgs {
    /// FDA and AIFF-C: bits per frame, from 256 to 2048 [default: 2048]
    #[arg(long, value_name = "BITS", value_parser = bitrate)]
    bitrate: Option<u32>,
    /// Make the sound louder or softer; Relic's encoder adds 3
    #[arg(long, value_name = "DB", allow_negative_numbers = true)]
    gain: Option<f64>,
    /// Mix all channels down to one, as the games' effects are
    #[arg(long)]
    mono: bool,
    /// WAV: 32-bit floats instead of 16-bit samples
    #[arg(long)]
    float: bool,
    /// FDA: the user name in the burn info [default: none]
    #[arg(long, value_name = "NAME")]
    user_name: Option<String>,
}

fn bitrate(text: &str) -> Result<u32, &'static str> {
    let is_valid = |bits: &u32| (256..=2048).contains(bits) && bits.is_multiple_of(8);
    text.parse().ok().filter(is_valid).ok_or("expected a multiple of 8 from 256 to 2048")
}

impl SoundArgs {
    pub(super) fn options(&self) -> SoundOptions {
        let mut options = SoundOptions::default().with_float(self.float).with_mono(self.mono);
        if let Some(bitrate) = self.bitrate {
            options = options.with_bitrate(bitrate);
        }
        if let Some(gain) = self.gain {
            options = options.with_gain_db(gain);
        }
        if let Some(name) = &self.user_name {
            options = options.with_user_name(name);
        }
        options
    }
}
