//! Between spectra and samples: the modified discrete cosine transform (MDCT), with overlap-add.
//!
//! Spectrum `j` adds this to the sample `256 (j + 1) + n`, for `n` below 512
//! (`docs/relic.md`, "The codec"):
//!
//! ```text
//! 4 / sqrt(512) * sin(pi n / 512) * sum over k of X[k] * cos(2 pi (n + 128.5) (k + 0.5) / 512)
//! ```
//!
//! The sum is a DCT-IV read from its middle on, and continued by its symmetries. With `a` and `b`
//! for the halves of the DCT's result, and `'` for one in reverse, the four quarters are:
//!
//! ```text
//! n =  0      128      256      384      512
//!      |   b   |  -b'   |  -a'   |  -a    |
//!      '---- head ------'----- tail ------'
//! ```
//!
//! Each half thus holds a mirror image of itself, an alias. Adding one spectrum's windowed tail to
//! the next one's head cancels it: this is time-domain aliasing cancellation (TDAC). Analysis does
//! the reverse, and folds 512 windowed samples into 256 values for the same DCT.

use std::{array, f64::consts::PI, sync::LazyLock};

use fearless_simd::{f32x8, prelude::*};

use super::{
    batch::{LANES, Spectra},
    dct::Dct4,
    spectrum::{FULL_SCALE, Spectrum},
};
use crate::frame::COEFFICIENTS;

/// The samples that one spectrum spans.
pub(super) const SPAN: usize = 2 * COEFFICIENTS;
const HALF: usize = COEFFICIENTS / 2;

fn synthesis_window(n: usize) -> f64 {
    (PI * n as f64 / SPAN as f64).sin()
}

/// The synthesis window is not symmetric, so only its mirror image cancels its aliasing.
fn analysis_window(n: usize) -> f64 {
    let mirrored = |n| synthesis_window(SPAN - 1 - n);
    let both = |n| synthesis_window(n) * mirrored(n);
    mirrored(n) / (both(n) + both((n + COEFFICIENTS) % SPAN))
}

/// A window with the transform's scale, and with the sign that folding gives the last three quarters.
fn table(window: fn(usize) -> f64, scale: f64) -> [f32; SPAN] {
    let scale = scale / (SPAN as f64).sqrt();
    array::from_fn(|n| (window(n) * if n < HALF { scale } else { -scale }) as f32)
}

static SYNTHESIS_WINDOW: LazyLock<[f32; SPAN]> =
    LazyLock::new(|| table(synthesis_window, 4.0 / f64::from(FULL_SCALE)));
static ANALYSIS_WINDOW: LazyLock<[f32; SPAN]> =
    LazyLock::new(|| table(analysis_window, FULL_SCALE.into()));

/// For each frame and each of its spectra, the samples in which that overlaps the one before.
pub(super) type Overlaps = [[[f32; COEFFICIENTS]; 2]; LANES];

/// Turns one channel's spectra into samples, where ±1 is full scale.
pub(super) struct Synthesis<S: Simd> {
    dct: Dct4<f32x8<S>>,
    /// The part of the latest second spectra's transforms that overlaps what follows.
    tails: [f32x8<S>; HALF],
}

impl<S: Simd> Synthesis<S> {
    pub(super) fn new(simd: S) -> Self {
        let zero = f32x8::splat(simd, 0.0);
        Self { dct: Dct4::new(zero), tails: [zero; _] }
    }

    /// Takes the first and the second spectra of the next frames, and uses them up.
    #[inline(always)]
    pub(super) fn push(&mut self, spectra: &mut [Spectra<S>; 2], samples: &mut Overlaps) {
        for spectra in &mut *spectra {
            self.dct.transform(spectra);
        }
        // Before a first spectrum comes the second of the lane before.
        for (tail, second) in self.tails.iter_mut().zip(&spectra[1]) {
            *tail = tail.slide::<{ LANES - 1 }>(*second);
        }
        for (which, tails) in [&self.tails, &spectra[0][..HALF]].into_iter().enumerate() {
            overlap(&tails[..HALF], &spectra[which][HALF..], samples, which);
        }
        self.tails.copy_from_slice(&spectra[1][..HALF]);
    }
}

/// Unfolds the end of one transform and the start of the next, each value to two mirrored places.
#[inline(always)]
fn overlap<S: Simd>(tails: &[f32x8<S>], heads: &[f32x8<S>], samples: &mut Overlaps, which: usize) {
    let (rising, falling) = SYNTHESIS_WINDOW.split_at(COEFFICIENTS);
    for first in (0..HALF).step_by(LANES) {
        let (mut early, mut late) = ([heads[0]; LANES], [heads[0]; LANES]);
        for step in 0..LANES {
            let (n, mirrored) = (first + step, COEFFICIENTS - 1 - first - step);
            let (head, tail) = (heads[n], tails[HALF - 1 - n]);
            // Adding 0 changes nothing but the -0 that silence gives under a negative weight.
            early[step] = head * rising[n] + tail * falling[n] + 0.0;
            late[LANES - 1 - step] = head * rising[mirrored] + tail * falling[mirrored] + 0.0;
        }
        for (frame, run) in samples.iter_mut().zip(transposed(early)) {
            run.store_slice(&mut frame[which][first..][..LANES]);
        }
        for (frame, run) in samples.iter_mut().zip(transposed(late)) {
            run.store_slice(&mut frame[which][COEFFICIENTS - LANES - first..][..LANES]);
        }
    }
}

#[inline(always)]
fn transposed<S: Simd>(rows: [f32x8<S>; LANES]) -> [f32x8<S>; LANES] {
    perfect_shuffle(perfect_shuffle(perfect_shuffle(rows)))
}

/// Interleaves the first half of all values with the second.
#[inline(always)]
fn perfect_shuffle<S: Simd>([a, b, c, d, e, f, g, h]: [f32x8<S>; LANES]) -> [f32x8<S>; LANES] {
    let [(a, b), (c, d), (e, f), (g, h)] =
        [a.interleave(e), b.interleave(f), c.interleave(g), d.interleave(h)];
    [a, b, c, d, e, f, g, h]
}

/// Turns samples, where ±1 is full scale, into the spectra that [`Synthesis`] restores them from.
pub(super) struct Analysis(Dct4<f32>);

impl Analysis {
    pub(super) fn new() -> Self {
        Self(Dct4::new(0.0))
    }

    pub(super) fn spectrum(&mut self, samples: &[f32; SPAN], spectrum: &mut Spectrum) {
        let window = &*ANALYSIS_WINDOW;
        let windowed = |n: usize| window[n] * samples[n];
        *spectrum = array::from_fn(|n| {
            windowed(3 * HALF - 1 - n) + windowed(if n < HALF { 3 * HALF + n } else { n - HALF })
        });
        self.0.transform(spectrum);
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;

    fn there_and_back<S: Simd>(simd: S, source: &[f32]) -> Vec<f32> {
        let (mut analysis, mut synthesis) = (Analysis::new(), Synthesis::new(simd));
        let spans: Vec<_> = source.array_windows().step_by(COEFFICIENTS).collect();
        let (mut spectrum, mut samples) = ([0.0; COEFFICIENTS], [[[0.0; COEFFICIENTS]; 2]; LANES]);
        let mut restored = Vec::new();
        for batch in spans.chunks_exact(2 * LANES) {
            let mut spectra = [[f32x8::splat(simd, 0.0); COEFFICIENTS]; 2];
            for (index, span) in batch.iter().enumerate() {
                analysis.spectrum(span, &mut spectrum);
                for (lanes, value) in spectra[index % 2].iter_mut().zip(spectrum) {
                    lanes[index / 2] = value;
                }
            }
            synthesis.push(&mut spectra, &mut samples);
            restored.extend(samples.as_flattened().as_flattened());
        }
        restored
    }

    #[test]
    fn synthesis_undoes_analysis() {
        let source: Vec<f32> =
            (0..17 * SPAN).map(|n| (n * n % 1009) as f32 / 505.0 - 1.0).collect();
        let restored = dispatch!(Level::new(), simd => there_and_back(simd, &source));
        assert_eq!(restored.len(), 16 * SPAN);
        for (index, (a, b)) in source.iter().zip(restored).enumerate().skip(COEFFICIENTS) {
            assert!((a - b).abs() < 1e-5, "sample {index} is {b}, not {a}");
        }
    }
}
