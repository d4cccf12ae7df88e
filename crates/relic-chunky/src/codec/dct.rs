//! The discrete cosine transform of type IV (DCT-IV), which is its own inverse up to a factor:
//!
//! ```text
//! y[n] = sum over k of x[k] * cos(pi / 256 * (n + 1/2) * (k + 1/2))      n, k < 256
//! ```
//!
//! It is computed in the usual way, on a complex FFT of half the length:
//!
//! 1. Pair the values from both ends, as `x[2n] + i x[255 - 2n]`.
//! 2. Multiply by the twiddle factors `exp(-2 pi i (n + 1/8) / 512)`.
//! 3. Take the FFT of 128 points: Cooley-Tukey, decimation in time, with the radices 8, 4 and 4.
//! 4. Multiply by the same twiddle factors, and unpair the results as `y[2n] - i y[255 - 2n]`.
//!
//! Unlike a library's FFT, it takes vectors in place of numbers, and so makes eight transforms with
//! nothing moving between lanes. It uses no fused multiply-add, so every processor rounds alike.

use std::{
    array,
    f32::consts::FRAC_1_SQRT_2,
    f64::consts::TAU,
    ops::{Add, Mul, Neg, Sub},
    sync::LazyLock,
};

use crate::frame::COEFFICIENTS;

const POINTS: usize = COEFFICIENTS / 2;

/// An `f32`, or a vector of them.
pub(super) trait Real:
    Copy + Add<Output = Self> + Sub<Output = Self> + Neg<Output = Self> + Mul<f32, Output = Self>
{
}

impl<T> Real for T where
    T: Copy + Add<Output = T> + Sub<Output = T> + Neg<Output = T> + Mul<f32, Output = T>
{
}

#[derive(Clone, Copy)]
struct Complex<T> {
    re: T,
    im: T,
}

impl<T: Real> Complex<T> {
    #[inline(always)]
    fn butterfly(self, other: Self) -> [Self; 2] {
        [
            Self { re: self.re + other.re, im: self.im + other.im },
            Self { re: self.re - other.re, im: self.im - other.im },
        ]
    }

    #[inline(always)]
    fn times(self, by: Complex<f32>) -> Self {
        Self { re: self.re * by.re - self.im * by.im, im: self.re * by.im + self.im * by.re }
    }

    #[inline(always)]
    fn times_minus_i(self) -> Self {
        Self { re: self.im, im: -self.re }
    }

    /// Times `exp(-2 pi i / 8)`.
    #[inline(always)]
    fn times_eighth_root(self) -> Self {
        Self { re: (self.re + self.im) * FRAC_1_SQRT_2, im: (self.im - self.re) * FRAC_1_SQRT_2 }
    }
}

/// Twiddle factors, all of the form `exp(-2 pi i x)`.
struct Twiddles {
    /// Before and after the FFT, these make a cosine transform of it.
    dct: [Complex<f32>; POINTS],
    /// The FFT's roots of unity.
    fft: [Complex<f32>; POINTS],
}

static TWIDDLES: LazyLock<Twiddles> = LazyLock::new(|| {
    let twiddle =
        |part: f64| Complex { re: (TAU * part).cos() as f32, im: -(TAU * part).sin() as f32 };
    Twiddles {
        dct: array::from_fn(|n| twiddle((n as f64 + 0.125) / (4 * POINTS) as f64)),
        fft: array::from_fn(|n| twiddle(n as f64 / POINTS as f64)),
    }
});

/// The transform's working memory.
pub(super) struct Dct4<T> {
    points: [Complex<T>; POINTS],
}

impl<T: Real> Dct4<T> {
    pub(super) fn new(zero: T) -> Self {
        Self { points: [Complex { re: zero, im: zero }; _] }
    }

    /// Makes sixteen FFTs of 8 points, joins those to four of 32, and those to one.
    #[inline(always)]
    pub(super) fn transform(&mut self, values: &mut [T; COEFFICIENTS]) {
        let twiddles = &*TWIDDLES;
        for (index, group) in self.points.as_chunks_mut::<8>().0.iter_mut().enumerate() {
            // The inputs of a group are every 16th, from its index with the base-4 digits reversed.
            let first = index / 4 + index % 4 * 4;
            let mut inputs = *group;
            for (step, point) in inputs.iter_mut().enumerate() {
                let n = first + 16 * step;
                let (re, im) = (values[2 * n], values[COEFFICIENTS - 1 - 2 * n]);
                *point = Complex { re, im }.times(twiddles.dct[n]);
            }
            *group = fft_of_8(inputs);
        }
        for group in self.points.as_chunks_mut::<32>().0 {
            for k in 0..8 {
                [group[k], group[k + 8], group[k + 16], group[k + 24]] =
                    radix_4(group, k, twiddles);
            }
        }
        for k in 0..32 {
            for (step, point) in radix_4(&self.points, k, twiddles).into_iter().enumerate() {
                let n = k + 32 * step;
                let Complex { re, im } = point.times(twiddles.dct[n]);
                (values[2 * n], values[COEFFICIENTS - 1 - 2 * n]) = (re, -im);
            }
        }
    }
}

/// From four FFTs of every fourth input, the points of the whole at `k` and at each quarter on.
#[inline(always)]
fn radix_4<T: Real, const N: usize>(
    quarters: &[Complex<T>; N],
    k: usize,
    twiddles: &Twiddles,
) -> [Complex<T>; 4] {
    let root = k * (POINTS / N);
    fft_of_4([
        quarters[k],
        quarters[k + N / 4].times(twiddles.fft[root]),
        quarters[k + N / 2].times(twiddles.fft[2 * root]),
        quarters[k + 3 * N / 4].times(twiddles.fft[3 * root]),
    ])
}

#[inline(always)]
fn fft_of_4<T: Real>([x0, x1, x2, x3]: [Complex<T>; 4]) -> [Complex<T>; 4] {
    let (even, odd) = (x0.butterfly(x2), x1.butterfly(x3));
    let [y0, y2] = even[0].butterfly(odd[0]);
    let [y1, y3] = even[1].butterfly(odd[1].times_minus_i());
    [y0, y1, y2, y3]
}

#[inline(always)]
fn fft_of_8<T: Real>([x0, x1, x2, x3, x4, x5, x6, x7]: [Complex<T>; 8]) -> [Complex<T>; 8] {
    let (even, odd) = (fft_of_4([x0, x2, x4, x6]), fft_of_4([x1, x3, x5, x7]));
    let [y0, y4] = even[0].butterfly(odd[0]);
    let [y1, y5] = even[1].butterfly(odd[1].times_eighth_root());
    let [y2, y6] = even[2].butterfly(odd[2].times_minus_i());
    let [y3, y7] = even[3].butterfly(odd[3].times_eighth_root().times_minus_i());
    [y0, y1, y2, y3, y4, y5, y6, y7]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_coefficient_gives_its_cosine() {
        for k in 0..COEFFICIENTS {
            let mut values = array::from_fn(|n| f32::from(n == k));
            Dct4::new(0.0).transform(&mut values);
            for (n, value) in values.into_iter().enumerate() {
                let cosine = (TAU / 512.0 * (n as f64 + 0.5) * (k as f64 + 0.5)).cos();
                assert!((f64::from(value) - cosine).abs() < 5e-7, "{k}, {n}: {value}, {cosine}");
            }
        }
    }
}
