//! Between spectra and samples: the modified cosine transform, on a complex FFT of 128 points.

use std::{
    array,
    f64::consts::PI,
    sync::{Arc, LazyLock},
};

use rustfft::{Fft, FftDirection, FftPlanner, algorithm::Radix4, num_complex::Complex32};

use super::FULL_SCALE;
use crate::frame::{COEFFICIENTS, Spectrum};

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

/// The constants of one direction.
#[repr(C, align(32))]
struct Tables {
    twiddle_cos: [f32; HALF],
    twiddle_sin: [f32; HALF],
    /// With the transform's scale, and with the sign that folding gives the last three quarters.
    window: [f32; SPAN],
    fft: Arc<dyn Fft<f32>>,
}

impl Tables {
    fn new(fft: Arc<dyn Fft<f32>>, window: fn(usize) -> f64, scale: f64) -> Self {
        let angle = |n| -PI * (n as f64 + 0.125) / COEFFICIENTS as f64;
        let scale = scale / (SPAN as f64).sqrt();
        Self {
            fft,
            twiddle_cos: array::from_fn(|n| angle(n).cos() as f32),
            twiddle_sin: array::from_fn(|n| angle(n).sin() as f32),
            window: array::from_fn(|n| (window(n) * if n < HALF { scale } else { -scale }) as f32),
        }
    }

    fn twiddle(&self, n: usize) -> Complex32 {
        Complex32::new(self.twiddle_cos[n], self.twiddle_sin[n])
    }
}

static SYNTHESIS: LazyLock<Tables> = LazyLock::new(|| {
    let fft = FftPlanner::new().plan_fft_forward(HALF);
    Tables::new(fft, synthesis_window, 4.0 / f64::from(FULL_SCALE))
});

// Not planned for the processor at hand, so that every processor rounds alike and encodes alike.
static ANALYSIS: LazyLock<Tables> = LazyLock::new(|| {
    let fft = Arc::new(Radix4::new(HALF, FftDirection::Forward));
    Tables::new(fft, analysis_window, FULL_SCALE.into())
});

/// The cosine transform of type IV, which is its own inverse, with its working memory.
#[repr(C, align(32))]
struct Cosine {
    points: [Complex32; HALF],
    tables: &'static Tables,
    scratch: Vec<Complex32>,
}

impl Cosine {
    fn new(tables: &'static Tables) -> Self {
        let scratch = vec![Complex32::ZERO; tables.fft.get_inplace_scratch_len()];
        Self { tables, points: [Complex32::ZERO; HALF], scratch }
    }

    #[inline(always)]
    fn transform(&mut self, input: &Spectrum, output: &mut Spectrum) {
        let tables = self.tables;
        for (n, point) in self.points.iter_mut().enumerate() {
            *point =
                Complex32::new(input[2 * n], input[COEFFICIENTS - 1 - 2 * n]) * tables.twiddle(n);
        }
        tables.fft.process_with_scratch(&mut self.points, &mut self.scratch);
        let (mut even, mut odd) = ([0.0; HALF], [0.0; HALF]);
        for (n, point) in self.points.iter().enumerate() {
            let turned = point * tables.twiddle(n);
            (even[n], odd[n]) = (turned.re, -turned.im);
        }
        for (n, pair) in output.as_chunks_mut().0.iter_mut().enumerate() {
            *pair = [even[n], odd[HALF - 1 - n]];
        }
    }
}

/// Turns one channel's spectra into samples, where ±1 is full scale.
pub(super) struct Synthesis {
    cosine: Cosine,
    /// The last spectrum's transform, half of which overlaps the next one's.
    previous: Spectrum,
}

impl Synthesis {
    pub(super) fn new() -> Self {
        Self { cosine: Cosine::new(&SYNTHESIS), previous: [0.0; COEFFICIENTS] }
    }

    /// Gives the samples in which the first half of `spectrum` overlaps the one before.
    pub(super) fn push(&mut self, spectrum: &Spectrum, samples: &mut [f32; COEFFICIENTS]) {
        #[multiversion::multiversion(targets("x86_64+avx2"))]
        fn widest(own: &mut Synthesis, spectrum: &Spectrum, samples: &mut [f32; COEFFICIENTS]) {
            own.overlap(spectrum, samples);
        }
        widest(self, spectrum, samples);
    }

    #[inline(always)]
    fn overlap(&mut self, spectrum: &Spectrum, samples: &mut [f32; COEFFICIENTS]) {
        let mut current = [0.0; COEFFICIENTS];
        self.cosine.transform(spectrum, &mut current);
        let (window, previous) = (&self.cosine.tables.window, &self.previous);
        for n in 0..HALF {
            samples[n] =
                window[n] * current[HALF + n] + window[2 * HALF + n] * previous[HALF - 1 - n];
        }
        for n in 0..HALF {
            samples[HALF + n] =
                window[HALF + n] * current[2 * HALF - 1 - n] + window[3 * HALF + n] * previous[n];
        }
        self.previous[..HALF].copy_from_slice(&current[..HALF]);
    }
}

/// Turns samples, where ±1 is full scale, into the spectra that [`Synthesis`] restores them from.
pub(super) struct Analysis(Cosine);

impl Analysis {
    pub(super) fn new() -> Self {
        Self(Cosine::new(&ANALYSIS))
    }

    pub(super) fn spectrum(&mut self, samples: &[f32; SPAN], spectrum: &mut Spectrum) {
        let windowed = |n: usize| self.0.tables.window[n] * samples[n];
        let folded = array::from_fn(|n| {
            windowed(3 * HALF - 1 - n) + windowed(if n < HALF { 3 * HALF + n } else { n - HALF })
        });
        self.0.transform(&folded, spectrum);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn synthesis_undoes_analysis() {
        let source: Vec<f32> = (0..4 * SPAN).map(|n| (n * n % 1009) as f32 / 505.0 - 1.0).collect();
        let (mut analysis, mut synthesis) = (Analysis::new(), Synthesis::new());
        let (mut spectrum, mut restored) = ([0.0; COEFFICIENTS], [0.0; COEFFICIENTS]);
        for (index, span) in source.array_windows().step_by(COEFFICIENTS).enumerate() {
            analysis.spectrum(span, &mut spectrum);
            synthesis.push(&spectrum, &mut restored);
            let worst = span.iter().zip(restored).map(|(a, b)| (a - b).abs()).fold(0.0, f32::max);
            assert!(index == 0 || worst < 1e-5, "spectrum {index} is off by {worst}");
        }
    }
}
