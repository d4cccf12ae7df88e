//! What one frame will hold, how many bits that takes, and the bits themselves.

use std::array;

use super::spectrum::{BAND_OF, QUANTA, Spectrum};
use crate::frame::{BANDS, COEFFICIENTS, Exponents, HEADER_WIDTHS};

/// The bits of a coefficient's entry: its step, its magnitude and its sign.
pub(super) fn entry_bits(step_width: u32, exponent: u8) -> u32 {
    step_width + u32::from(exponent) + 2
}

/// The magnitude that comes nearest to `value` under an exponent.
#[inline(always)]
pub(super) fn magnitude(value: f32, exponent: u8) -> f32 {
    // Adding this leaves no room for a fraction. Unlike `round`, it vectorises on every processor.
    const ROUNDER: f32 = (1 << 23) as f32;
    let largest = ((2 << exponent) - 1) as f32;
    let scaled = value.abs() * QUANTA[usize::from(exponent)].recip();
    (if scaled < largest { scaled } else { largest }) + ROUNDER - ROUNDER
}

/// The coefficients that a spectrum lists, from the last to the first.
#[derive(Clone)]
pub(super) struct Positions {
    reversed: [u8; COEFFICIENTS],
    len: usize,
}

impl Positions {
    pub(super) fn from_last_to_first(positions: impl Iterator<Item = u8>) -> Self {
        let mut reversed = [0; COEFFICIENTS];
        let len = reversed.iter_mut().zip(positions).map(|(slot, at)| *slot = at).count();
        Self { reversed, len }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = usize> {
        // Decoders disagree on whether a list of all 256 has a closing step, so it loses its last.
        let listed = &self.reversed[usize::from(self.len == COEFFICIENTS)..self.len];
        listed.iter().rev().map(|&position| position.into())
    }
}

/// The choices that make a frame.
#[derive(Clone)]
pub(super) struct Plan {
    step_width: u32,
    positions: [Positions; 2],
    list: ExponentList,
    bits: u32,
}

impl Plan {
    /// Lists `positions` under the `wanted` exponents, after a frame that left `inherited` ones.
    ///
    /// At least one band must want what it inherits, or 0 if there is nothing to inherit.
    pub(super) fn new(
        step_width: u32,
        positions: [Positions; 2],
        wanted: &Exponents,
        inherited: Option<&Exponents>,
    ) -> Self {
        let mut bits = HEADER_WIDTHS.iter().sum::<u32>() + 2 * step_width;
        let mut used = 0_u32;
        for position in positions.iter().flat_map(Positions::iter) {
            let band = BAND_OF[position];
            bits += entry_bits(step_width, wanted[usize::from(band)]);
            used |= 1 << band;
        }
        let after_reset = ExponentList::shortest(wanted, used, &[0; BANDS], true);
        let list = (inherited
            .map(|inherited| ExponentList::shortest(wanted, used, inherited, false)))
        .filter(|list| list.bits < after_reset.bits)
        .unwrap_or(after_reset);
        Self { step_width, positions, bits: bits.saturating_add(list.bits), list }
    }

    pub(super) fn bits(&self) -> u32 {
        self.bits
    }

    /// The exponents that the next frame inherits.
    pub(super) fn exponents(&self) -> &Exponents {
        &self.list.result
    }

    /// Writes the frame, which must be all zeros and have room for [`bits`](Self::bits).
    pub(super) fn write(&self, spectra: &[Spectrum; 2], frame: &mut [u8]) {
        let Self { step_width, list, .. } = self;
        let mut out = BitWriter { bytes: frame.iter_mut(), word: 0, filled: 0 };
        let header = [list.reset.into(), 0, list.step_width, list.exponent_width, *step_width];
        header.into_iter().zip(HEADER_WIDTHS).for_each(|(value, width)| out.put(value, width));

        let exponent = |band: usize| (list.result[band].into(), list.exponent_width);
        out.put_list(members(list.bands), list.step_width, exponent);
        for (positions, spectrum) in self.positions.iter().zip(spectra) {
            out.put_list(positions.iter(), *step_width, |position| {
                let (value, exponent) =
                    (spectrum[position], list.result[usize::from(BAND_OF[position])]);
                let magnitude = magnitude(value, exponent) as u32;
                let sign = u32::from(value < 0.0 && magnitude > 0);
                (magnitude | sign << (exponent + 1), entry_bits(0, exponent))
            });
        }
        out.finish();
    }
}

/// How a frame brings its exponents about.
#[derive(Clone, Copy)]
struct ExponentList {
    reset: bool,
    /// A bit for each band that is listed.
    bands: u32,
    step_width: u32,
    exponent_width: u32,
    result: Exponents,
    /// `u32::MAX` if there is no such list.
    bits: u32,
}

impl ExponentList {
    /// The shortest list that takes the `used` bands from their `base` exponents to the `wanted`.
    fn shortest(wanted: &Exponents, used: u32, base: &Exponents, reset: bool) -> Self {
        let result: Exponents =
            array::from_fn(|band| if used >> band & 1 == 1 { wanted[band] } else { base[band] });
        let changed = (0..BANDS).map(|band| u32::from(result[band] != base[band]) << band).sum();
        let mut best = Self { reset, bands: 0, step_width: 0, exponent_width: 0, result, bits: 0 };
        if changed == 0 {
            return best;
        }
        best.bits = u32::MAX;
        for step_width in 1..=5 {
            let bands = with_fillers(changed, (1 << step_width) - 1);
            let exponent_width = members(bands).fold(1, |all, band| all | result[band]).ilog2() + 1;
            let bits = bands.count_ones() * (step_width + exponent_width) + step_width;
            // Decoders disagree on whether a list of all bands has a closing step.
            if bits < best.bits && bands.count_ones() < BANDS as u32 {
                best = Self { bands, step_width, exponent_width, bits, ..best };
            }
            if bands == changed {
                break;
            }
        }
        best
    }
}

/// Adds the filler entries that a list needs to get from 0 to each of `bands`.
fn with_fillers(bands: u32, longest_step: usize) -> u32 {
    let (mut all, mut at) = (bands, 0);
    for band in members(bands) {
        while band - at > longest_step {
            at += longest_step;
            all |= 1 << at;
        }
        at = band;
    }
    all
}

/// The positions of the bits that are set, lowest first.
fn members(mut set: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (set != 0).then(|| set.trailing_zeros())?;
        set &= set - 1;
        Some(lowest as usize)
    })
}

struct BitWriter<'a> {
    bytes: std::slice::IterMut<'a, u8>,
    word: u64,
    filled: u32,
}

impl BitWriter<'_> {
    fn put(&mut self, value: u32, width: u32) {
        if self.filled >= 32 {
            self.emit(4);
            (self.word, self.filled) = (self.word >> 32, self.filled - 32);
        }
        self.word |= u64::from(value) << self.filled;
        self.filled += width;
    }

    /// Writes each index as a step, followed by its value and that value's width; then a step of 0.
    fn put_list(
        &mut self,
        indices: impl Iterator<Item = usize>,
        step_width: u32,
        value_at: impl Fn(usize) -> (u32, u32),
    ) {
        let mut previous = 0;
        for index in indices {
            let (value, width) = value_at(index);
            self.put((index - previous) as u32 | value << step_width, step_width + width);
            previous = index;
        }
        self.put(0, step_width);
    }

    fn emit(&mut self, count: usize) {
        let bytes = self.word.to_le_bytes().into_iter().take(count);
        bytes.zip(&mut self.bytes).for_each(|(byte, slot)| *slot = byte);
    }

    fn finish(mut self) {
        self.emit(8);
    }
}
