//! Decodes one channel, a batch of frames at a time.

use std::{ops::Range, panic::AssertUnwindSafe, sync::Arc};

use fearless_simd::{Level, dispatch, f32x8, prelude::*};
use meas_core::Result;

use super::{
    batch::{Batch, LANES, Spectra},
    mdct::Synthesis,
    track::Track,
};
use crate::frame::{COEFFICIENTS, Damage, Exponents, FRAME_SAMPLES};

/// Decodes one channel in blocks of 512 samples. Block `n` is made of the frames `n - 1` and `n`.
pub(crate) struct ChannelDecoder {
    track: Arc<Track>,
    level: Level,
    /// It holds only numbers, so a public decoder stays unwind-safe.
    kernel: AssertUnwindSafe<Box<dyn Kernel>>,
    /// The frame that `kernel` takes next.
    next_frame: u64,
    /// The blocks of the latest batch that are whole.
    ready: Range<u64>,
}

impl ChannelDecoder {
    pub(crate) fn new(track: Arc<Track>) -> Self {
        Self::with_level(track, Level::new())
    }

    fn with_level(track: Arc<Track>, level: Level) -> Self {
        Self {
            track,
            level,
            kernel: AssertUnwindSafe(new_kernel(level)),
            next_frame: 0,
            ready: 0..0,
        }
    }

    /// The samples of a block. Asking for blocks in order is fastest.
    pub(crate) fn block(&mut self, block: u64) -> Result<&[f32]> {
        if !self.ready.contains(&block) {
            self.decode_from(block)?;
        }
        let lane = (block + LANES as u64 - self.next_frame) as usize;
        Ok(&self.kernel.samples()[lane * FRAME_SAMPLES..][..FRAME_SAMPLES])
    }

    fn decode_from(&mut self, block: u64) -> Result<()> {
        let first = if (self.ready.end, self.next_frame) == (block, block) {
            block
        } else if let Some(before) = block.checked_sub(1) {
            // The stale overlap spoils only the block `before`, which is not handed out.
            *self.kernel.exponents() = self.track.exponents_before(before)?;
            before
        } else {
            *self.kernel = new_kernel(self.level);
            0
        };
        let Track { sound, channel, .. } = &*self.track;
        self.next_frame = first + LANES as u64;
        let frames = first..self.next_frame.min(sound.frame_count());
        let damaged = self.kernel.advance(&self.track, frames.clone());
        self.ready = block..damaged.map_or(frames.end, |(frame, _)| frame);
        match damaged {
            // Damage further on is found again when its turn comes.
            Some((frame, damage)) if frame <= block => {
                Err(sound.frame_error(frame, *channel, damage))
            }
            _ => Ok(()),
        }
    }
}

/// A decoding in progress, with whichever vector instructions the processor has.
trait Kernel: Send + Sync {
    fn exponents(&mut self) -> &mut Exponents;
    /// Decodes up to [`LANES`] frames, and gives the first that is damaged.
    fn advance(&mut self, track: &Track, frames: Range<u64>) -> Option<(u64, Damage)>;
    /// A block for each of those frames.
    fn samples(&self) -> &[f32];
}

fn new_kernel(level: Level) -> Box<dyn Kernel> {
    dispatch!(level, simd => Box::new(SimdKernel::new(simd)))
}

struct SimdKernel<S: Simd> {
    simd: S,
    exponents: Exponents,
    batch: Batch<S>,
    spectra: [Spectra<S>; 2],
    synthesis: Synthesis<S>,
    /// A frame's samples begin in the middle of a block, so only half of the first entry is used.
    samples: [[[f32; COEFFICIENTS]; 2]; 1 + LANES],
}

impl<S: Simd> SimdKernel<S> {
    fn new(simd: S) -> Self {
        Self {
            simd,
            exponents: Exponents::default(),
            batch: Batch::new(simd),
            spectra: [[f32x8::splat(simd, 0.0); _]; _],
            synthesis: Synthesis::new(simd),
            samples: [[[0.0; _]; _]; _],
        }
    }

    #[inline(always)]
    fn decode(&mut self, track: &Track, frames: Range<u64>) -> Option<(u64, Damage)> {
        let Track { sound, channel, .. } = track;
        self.batch.clear();
        let in_exponents = frames.clone().enumerate().find_map(|(lane, frame)| {
            let frame = sound.frame(frame, *channel);
            let loaded = self.batch.load(lane, frame, &mut self.exponents, || sound.full_list());
            Some((lane, loaded.err()?))
        });
        let damaged = self.batch.read(&mut self.spectra).or(in_exponents);

        let bandwidth = match sound.codec_rate() {
            ..22_050 => COEFFICIENTS / 4,
            22_050 => COEFFICIENTS / 2,
            _ => COEFFICIENTS,
        };
        for spectra in &mut self.spectra {
            spectra[bandwidth..].fill(f32x8::splat(self.simd, 0.0));
        }
        let [carried, fresh @ ..] = &mut self.samples;
        carried[1] = fresh[LANES - 1][1];
        self.synthesis.push(&mut self.spectra, fresh);
        damaged.map(|(lane, damage)| (frames.start + lane as u64, damage))
    }
}

impl<S: Simd> Kernel for SimdKernel<S> {
    fn exponents(&mut self) -> &mut Exponents {
        &mut self.exponents
    }

    fn advance(&mut self, track: &Track, frames: Range<u64>) -> Option<(u64, Damage)> {
        self.simd.vectorize(
            #[inline(always)]
            || self.decode(track, frames),
        )
    }

    fn samples(&self) -> &[f32] {
        &self.samples.as_flattened().as_flattened()[COEFFICIENTS..]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Model;

    #[test]
    fn every_instruction_set_gives_the_same_bits() {
        let model = Model::open("../../testdata/relic/fanfare.fda").unwrap();
        let sound = model.sound().unwrap();
        let bits = |level| -> Vec<u32> {
            let mut decoder = ChannelDecoder::with_level(Track::new(sound, 1), level);
            let blocks = (0..sound.frame_count()).map(|n| decoder.block(n).unwrap().to_vec());
            blocks.flatten().map(f32::to_bits).collect()
        };
        let mut levels = vec![Level::new()];
        #[cfg(target_arch = "x86_64")]
        {
            levels.extend(Level::new().as_avx2().map(Simd::level));
            levels.extend(Level::new().as_sse4_2().map(Simd::level));
        }
        let plainest = bits(Level::baseline());
        assert!(levels.into_iter().all(|level| bits(level) == plainest));
    }
}
