//! From frames to samples, starting anywhere.

use std::fmt;

use meas_core::{Error, Result};

use super::{channel::ChannelDecoder, spectrum::FULL_SCALE, track::Track};
use crate::{frame::FRAME_SAMPLES, model::Sound};

/// Decodes a [`Sound`] frame by frame, in constant memory.
///
/// ```
/// use relic_chunky::{Decoder, Model, Sound};
///
/// let model = Model::open("../../testdata/relic/fanfare.fda")?;
/// let mut decoder = Decoder::new(model.sound().expect("an FDA file has one"));
/// decoder.seek((Sound::SAMPLE_RATE / 2).into());
///
/// let mut left_and_right = [0; 2 * 1024];
/// while let count @ 1.. = decoder.read_i16(&mut left_and_right)? {
///     println!("{:?}", &left_and_right[..count]);
/// }
/// # Ok::<(), relic_chunky::Error>(())
/// ```
pub struct Decoder {
    channels: Vec<ChannelDecoder>,
    position: u64,
    end: u64,
}

impl Decoder {
    /// A decoder at the sound's first sample.
    pub fn new(sound: &Sound) -> Self {
        let decoder = |channel| ChannelDecoder::new(Track::new(sound, channel));
        let channels = (0..sound.channel_count()).map(decoder).collect();
        Self { channels, position: 0, end: sound.sample_count() }
    }

    /// The sample that is read next, counted in one channel.
    pub fn position(&self) -> u64 {
        self.position
    }

    /// Moves to a sample, or to the end. Of what comes before, only one frame is synthesised.
    ///
    /// The exponents of the frames before it are read once, and those of one in 64 are kept.
    pub fn seek(&mut self, sample: u64) {
        self.position = sample.min(self.end);
    }

    /// Fills `out` with the channels' samples in turn, and gives their number; 0 at the end.
    ///
    /// ±1 is full scale. Loud sounds go beyond it, and are not clipped.
    ///
    /// # Errors
    ///
    /// If a frame is damaged, or `out` has room for some channels only. The position stays then.
    pub fn read_f32(&mut self, out: &mut [f32]) -> Result<usize> {
        self.read(out, |sample| sample)
    }

    /// Like [`read_f32`](Self::read_f32), rounded and clipped to 16 bits.
    ///
    /// # Errors
    ///
    /// As for [`read_f32`](Self::read_f32).
    pub fn read_i16(&mut self, out: &mut [i16]) -> Result<usize> {
        self.read(out, |sample| (sample * FULL_SCALE).round_ties_even() as i16)
    }

    fn read<T>(&mut self, out: &mut [T], convert: impl Fn(f32) -> T) -> Result<usize> {
        let channels = self.channels.len();
        if (1..channels).contains(&out.len()) {
            return Err(Error::invalid("the buffer must have room for a sample of each channel"));
        }
        let wanted = ((out.len() / channels) as u64).min(self.end - self.position) as usize;
        let mut done = 0;
        while done < wanted {
            let position = self.position + done as u64;
            let skipped = position as usize % FRAME_SAMPLES;
            let count = (FRAME_SAMPLES - skipped).min(wanted - done);
            for (channel, decoder) in self.channels.iter_mut().enumerate() {
                let samples = &decoder.block(position / FRAME_SAMPLES as u64)?[skipped..][..count];
                let slots = out[done * channels + channel..].iter_mut().step_by(channels);
                slots.zip(samples).for_each(|(slot, &sample)| *slot = convert(sample));
            }
            done += count;
        }
        self.position += done as u64;
        Ok(done * channels)
    }
}

impl fmt::Debug for Decoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").field("position", &self.position).finish_non_exhaustive()
    }
}
