//! From samples to frames, on any number of threads.

use std::ops::RangeInclusive;

use meas_core::{Error, Result, Series, parallel};

use super::{
    mdct::{Analysis, SPAN},
    search::Search,
    spectrum::SILENCE,
};
use crate::{
    frame::{COEFFICIENTS, FRAME_SAMPLES},
    model::Sound,
};

/// The frames that are encoded in a row. A run inherits nothing, so runs can go to any thread.
const RUN_FRAMES: usize = 32;
/// Far beyond what a frame can hold; it keeps sums of squares finite.
const LOUDEST: f64 = 64.0;

/// Encodes sound with Relic's codec.
///
/// ```
/// use relic_chunky::{Encoder, Series};
///
/// let tone: Vec<f32> = (0..44_100).map(|n| 0.5 * (n as f32 * 0.0627).sin()).collect();
/// let sound = Encoder::new().with_block_bitrate(1024).encode(&[Series::from(tone)])?;
/// assert!(sound.sample_count() >= u64::from(Encoder::DELAY) + 44_100);
/// # Ok::<(), relic_chunky::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Encoder {
    block_bitrate: u32,
    gain_db: f64,
    threads: usize,
}

impl Default for Encoder {
    fn default() -> Self {
        Self { block_bitrate: *Self::BLOCK_BITRATES.end(), gain_db: 0.0, threads: 1 }
    }
}

impl Encoder {
    /// The samples by which the decoded sound lags its source, as with Relic's encoder.
    pub const DELAY: u32 = FRAME_SAMPLES as u32;
    /// The block bitrates that can be asked for, in multiples of 8.
    pub const BLOCK_BITRATES: RangeInclusive<u32> = 256..=2048;

    /// Block bitrate 2048, unity gain, one thread.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the block bitrate: the bits for 512 samples of one channel.
    #[must_use]
    pub fn with_block_bitrate(self, block_bitrate: u32) -> Self {
        Self { block_bitrate, ..self }
    }

    /// Makes the sound louder by this many decibels. Relic's own encoder adds 3.
    #[must_use]
    pub fn with_gain_db(self, gain_db: f64) -> Self {
        Self { gain_db, ..self }
    }

    /// Uses up to this many threads. The frames do not depend on it.
    #[must_use]
    pub fn with_threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Encodes one or two channels at [`Sound::SAMPLE_RATE`], where ±1 is full scale.
    ///
    /// Missing values are silence, and so is the rest of a channel that is shorter than the other.
    ///
    /// # Errors
    ///
    /// Unless there are one or two channels, the block bitrate is allowed and the gain is finite;
    /// if the frames would take 4 GiB; and if a channel cannot be read.
    pub fn encode(&self, channels: &[Series]) -> Result<Sound> {
        self.check(channels.len())?;
        let samples = channels.iter().map(Series::len).max().unwrap_or(0);
        let frame_count = samples.div_ceil(FRAME_SAMPLES as u64) + 1;
        let row_bytes = channels.len() * self.block_bitrate as usize / 8;
        let size = u32::try_from(frame_count.saturating_mul(row_bytes as u64)).map_err(|_| {
            Error::invalid(format!("{samples} samples would take more than the 4 GiB of a file"))
        })?;

        let mut frames = vec![0; size as usize];
        let runs = frames.chunks_mut(RUN_FRAMES * row_bytes).enumerate();
        let encode = |(run, rows)| self.encode_run(channels, run * RUN_FRAMES, rows);
        parallel::map(self.threads, runs, encode).into_iter().collect::<Result<()>>()?;
        Sound::from_frames(channels.len() as u32, self.block_bitrate, frames.into())
    }

    fn check(&self, channels: usize) -> Result<()> {
        let Self { block_bitrate, gain_db, .. } = *self;
        let cause = if !(1..=2).contains(&channels) {
            format!("Relic's codec holds 1 or 2 channels, not {channels}")
        } else if !Self::BLOCK_BITRATES.contains(&block_bitrate) || !block_bitrate.is_multiple_of(8)
        {
            let (lowest, highest) = Self::BLOCK_BITRATES.into_inner();
            format!(
                "the block bitrate must be a multiple of 8 from {lowest} to {highest}, \
                 not {block_bitrate}"
            )
        } else if !gain_db.is_finite() {
            format!("the gain must be a number of decibels, not {gain_db}")
        } else {
            return Ok(());
        };
        Err(Error::invalid(cause))
    }

    /// Fills `rows`, each of which has one frame of every channel.
    fn encode_run(&self, channels: &[Series], first_frame: usize, rows: &mut [u8]) -> Result<()> {
        let frame_bytes = self.block_bitrate as usize / 8;
        let mut analysis = Analysis::new();
        let mut spectra = SILENCE;
        for (channel, series) in channels.iter().enumerate() {
            let samples = self.run_samples(series, first_frame)?;
            let mut spans = samples.array_windows::<SPAN>().step_by(COEFFICIENTS);
            let mut search = Search::new(self.block_bitrate);
            for frame in rows.chunks_mut(frame_bytes).skip(channel).step_by(channels.len()) {
                for (spectrum, span) in spectra.iter_mut().zip(&mut spans) {
                    analysis.spectrum(span, spectrum);
                }
                search.encode(&spectra, frame);
            }
        }
        Ok(())
    }

    /// The samples that a run's spectra span. They begin half a span before its first frame's.
    fn run_samples(&self, series: &Series, first_frame: usize) -> Result<Vec<f32>> {
        let mut values = vec![0.0; COEFFICIENTS + RUN_FRAMES * FRAME_SAMPLES];
        let start = first_frame as u64 * FRAME_SAMPLES as u64;
        let part = series.slice(
            start.saturating_sub(COEFFICIENTS as u64)..start + (RUN_FRAMES * FRAME_SAMPLES) as u64,
        );
        let before_the_sound = if first_frame == 0 { COEFFICIENTS } else { 0 };
        part.read(0, &mut values[before_the_sound..][..part.len() as usize])?;
        let gain = 10_f64.powf(self.gain_db / 20.0);
        let limited =
            |value: f64| if value.is_nan() { 0.0 } else { value.clamp(-LOUDEST, LOUDEST) };
        Ok(values.into_iter().map(|value| limited(value * gain) as f32).collect())
    }
}
