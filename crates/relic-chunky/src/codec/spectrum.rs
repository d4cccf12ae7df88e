//! What the numbers in a frame stand for.

use crate::frame::{BAND_EDGES, COEFFICIENTS};

/// Spectra are on the scale of 16-bit samples, where this is full scale.
pub(super) const FULL_SCALE: f32 = 32_768.0;

pub(super) type Spectrum = [f32; COEFFICIENTS];
pub(super) const SILENCE: [Spectrum; 2] = [[0.0; COEFFICIENTS]; 2];

/// The band of each coefficient.
pub(super) const BAND_OF: [u8; COEFFICIENTS] = {
    let (mut bands, mut band, mut index) = ([0; COEFFICIENTS], 0, 0);
    while index < COEFFICIENTS {
        band += (index == BAND_EDGES[band + 1]) as usize;
        bands[index] = band as u8;
        index += 1;
    }
    bands
};

/// What a magnitude of 1 is worth under each exponent `e`: `10^(e+1) / (2^(e+1) - 1)`, up to 5.
pub(super) const QUANTA: [f32; 8] =
    [1e1, 1e2 / 3.0, 1e3 / 7.0, 1e4 / 15.0, 1e5 / 31.0, 1e6 / 63.0, 0.0, 0.0];
