//! The low-pass filter's impulse response, as a polynomial for each step of its length.
//!
//! It is a sinc under a Kaiser window, sized by Kaiser's formulas so that the stopband begins at half
//! the new rate. Time is counted in new steps throughout.

use std::{array, f64::consts::PI, sync::LazyLock};

/// The Chebyshev polynomials that stand for the response within one step, to a few parts in a million.
pub(super) const TERMS: usize = 8;
/// How far the whole filter reaches to either side.
pub(super) const LONGEST_REACH: usize = 20;
/// The shortest filter that still has its stopband. Its response is nowhere negative.
pub(super) const SHORTEST_REACH: usize = 3;
/// In decibels. The formulas are rough for short filters, so this is well above the promised 60.
const ATTENUATION: f64 = 72.0;

pub(super) type Terms = [f64; TERMS];

/// The responses by their reach, less the shortest.
static RESPONSES: LazyLock<Vec<Vec<Terms>>> = LazyLock::new(|| {
    (SHORTEST_REACH..=LONGEST_REACH).map(|reach| fitted(reach, |t| response(reach, t))).collect()
});

/// The shortest response times `t` and times `t²`, for fitting a line.
pub(super) static MOMENTS: LazyLock<[Vec<Terms>; 2]> = LazyLock::new(|| {
    [1, 2].map(|power| fitted(SHORTEST_REACH, |t| response(SHORTEST_REACH, t) * t.powi(power)))
});

/// The coefficients for each step from `-reach` to `reach`.
pub(super) fn with_reach(reach: usize) -> &'static [Terms] {
    &RESPONSES[reach - SHORTEST_REACH]
}

/// The Chebyshev polynomials at a place within a step, from 0 to 1.
#[inline]
pub(super) fn polynomials(place: f64) -> Terms {
    let u = 2.0 * place - 1.0;
    let mut terms = [1.0; TERMS];
    terms[1] = u;
    for degree in 2..TERMS {
        terms[degree] = 2.0 * u * terms[degree - 1] - terms[degree - 2];
    }
    terms
}

/// A shorter filter has a wider transition, and so a lower cutoff.
fn response(reach: usize, t: f64) -> f64 {
    let reach = reach as f64;
    let transition = (ATTENUATION - 7.95) / (14.36 * 2.0 * reach);
    let cutoff = 0.5 - transition / 2.0;
    let beta = 0.1102 * (ATTENUATION - 8.7);
    // Less 1, so that the window ends at 0 and a value on its very edge cannot tilt it.
    let window = bessel_i0(beta * (1.0 - (t / reach).powi(2)).sqrt()) - 1.0;
    window * (2.0 * PI * cutoff * t).sin() / t
}

/// By its power series.
fn bessel_i0(x: f64) -> f64 {
    let (mut sum, mut term) = (1.0, 1.0);
    for k in 1..30 {
        term *= (x / 2.0 / f64::from(k)).powi(2);
        sum += term;
    }
    sum
}

/// Interpolates `function` at the Chebyshev nodes of each step. No node lies at a whole `t`.
fn fitted(reach: usize, function: impl Fn(f64) -> f64) -> Vec<Terms> {
    let nodes: Terms =
        array::from_fn(|k| (1.0 + (PI * (k as f64 + 0.5) / TERMS as f64).cos()) / 2.0);
    let of_step = |step: usize| {
        let mut coefficients = [0.0; TERMS];
        for node in nodes {
            let value = function(step as f64 - reach as f64 + node) * 2.0 / TERMS as f64;
            for (coefficient, term) in coefficients.iter_mut().zip(polynomials(node)) {
                *coefficient += value * term;
            }
        }
        coefficients[0] /= 2.0;
        coefficients
    };
    (0..2 * reach).map(of_step).collect()
}
