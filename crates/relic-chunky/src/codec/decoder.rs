//! From frames to samples, starting anywhere.

use std::{
    fmt,
    sync::{Arc, Mutex, PoisonError},
};

use meas_core::{Error, Result};

use super::{FULL_SCALE, transform::Synthesis};
use crate::{
    Sound,
    frame::{self, COEFFICIENTS, Damage, Exponents, FRAME_SAMPLES, SILENCE, Spectrum},
};

/// The frames from one checkpoint to the next.
const CHECKPOINT_SPACING: u64 = 64;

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
    pub fn read_f32(&mut self, out: &mut [f32]) -> Result<usize> {
        self.read(out, |sample| sample)
    }

    /// Like [`read_f32`](Self::read_f32), rounded and clipped to 16 bits.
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

/// One channel of a sound, with what its decoders share.
pub(crate) struct Track {
    sound: Sound,
    channel: u32,
    /// A file need never reset its exponents, so searching backwards could take quadratic time.
    trail: Mutex<Trail>,
}

/// How far the exponents have been followed from the first frame on.
#[derive(Default)]
struct Trail {
    checkpoints: Vec<Inheritance>,
    next_frame: u64,
    state: Inheritance,
}

/// What the frames before a frame hand on to it.
#[derive(Clone, Copy, Default)]
struct Inheritance {
    exponents: Exponents,
    /// A frame whose exponent list is damaged, with no reset since.
    spoiled_by: Option<(u64, Damage)>,
}

impl Track {
    pub(crate) fn new(sound: &Sound, channel: u32) -> Arc<Self> {
        Arc::new(Self { sound: sound.clone(), channel, trail: Mutex::default() })
    }

    fn resets(&self, frame: u64) -> bool {
        self.sound.frame(frame, self.channel)[0] & 1 == 1
    }

    fn pass_over(&self, mut state: Inheritance, frame: u64) -> Inheritance {
        match frame::read_opening(self.sound.frame(frame, self.channel), &mut state.exponents) {
            Err(damage) => state.spoiled_by = Some((frame, damage)),
            Ok(_) if self.resets(frame) => state.spoiled_by = None,
            Ok(_) => {}
        }
        state
    }

    fn inheritance(&self, frame: u64) -> Inheritance {
        let mut trail = self.trail.lock().unwrap_or_else(PoisonError::into_inner);
        let Trail { checkpoints, next_frame, state } = &mut *trail;
        if frame < *next_frame {
            let (index, passed) = (frame / CHECKPOINT_SPACING, frame % CHECKPOINT_SPACING);
            let checkpoint = checkpoints[index as usize];
            drop(trail);
            return (frame - passed..frame).fold(checkpoint, |state, at| self.pass_over(state, at));
        }
        for at in std::mem::replace(next_frame, frame)..frame {
            checkpoints.extend(at.is_multiple_of(CHECKPOINT_SPACING).then_some(*state));
            *state = self.pass_over(*state, at);
        }
        *state
    }

    fn exponents_before(&self, frame: u64) -> Result<Exponents> {
        let state = match self.resets(frame) {
            true => Inheritance::default(),
            false => self.inheritance(frame),
        };
        match state.spoiled_by {
            Some((frame, damage)) => Err(self.sound.frame_error(frame, self.channel, damage)),
            None => Ok(state.exponents),
        }
    }
}

/// Decodes one channel in blocks of 512 samples. Block `n` is made of the frames `n - 1` and `n`.
pub(crate) struct ChannelDecoder {
    track: Arc<Track>,
    exponents: Exponents,
    spectra: [Spectrum; 2],
    synthesis: Synthesis,
    /// A block, and then the first half of the next.
    samples: [[f32; COEFFICIENTS]; 3],
    /// The block that `samples` holds.
    current: Option<u64>,
    /// How many coefficients the codec rate lets through.
    bandwidth: usize,
}

impl ChannelDecoder {
    pub(crate) fn new(track: Arc<Track>) -> Self {
        let bandwidth = match track.sound.codec_rate() {
            ..22_050 => COEFFICIENTS / 4,
            22_050 => COEFFICIENTS / 2,
            _ => COEFFICIENTS,
        };
        Self {
            track,
            exponents: Exponents::default(),
            spectra: SILENCE,
            synthesis: Synthesis::new(),
            samples: [[0.0; COEFFICIENTS]; 3],
            current: None,
            bandwidth,
        }
    }

    /// The samples of a block. Asking for blocks in order is fastest.
    pub(crate) fn block(&mut self, block: u64) -> Result<&[f32]> {
        match (self.current.take(), block.checked_sub(1)) {
            (Some(current), _) if current == block => {}
            (Some(current), Some(before)) if current == before => self.advance(block)?,
            (_, Some(before)) => {
                self.exponents = self.track.exponents_before(before)?;
                self.advance(before)?;
                self.advance(block)?;
            }
            (_, None) => {
                *self = Self::new(self.track.clone());
                self.advance(block)?;
            }
        }
        self.current = Some(block);
        Ok(self.samples[..2].as_flattened())
    }

    fn advance(&mut self, frame: u64) -> Result<()> {
        let Track { sound, channel, .. } = &*self.track;
        frame::read(sound.frame(frame, *channel), &mut self.exponents, &mut self.spectra)
            .map_err(|damage| sound.frame_error(frame, *channel, damage))?;
        self.samples[0] = self.samples[2];
        for (spectrum, samples) in self.spectra.iter_mut().zip(&mut self.samples[1..]) {
            spectrum[self.bandwidth..].fill(0.0);
            self.synthesis.push(spectrum, samples);
        }
        Ok(())
    }
}
