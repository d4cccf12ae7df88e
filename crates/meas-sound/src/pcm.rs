//! Turns channels into the interleaved samples of a WAV file.

use std::{
    ops::Range,
    sync::atomic::{AtomicU64, Ordering::Relaxed},
};

use fearless_simd::{Level, dispatch};
use meas_core::{Result, SampleType, Series};

use crate::tracks::PEAK;

const FULL_SCALE: f32 = 32_768.0;

/// Counts the samples that could not be written as they are.
#[derive(Default)]
pub(crate) struct Losses {
    pub(crate) clipped: AtomicU64,
    pub(crate) missing: AtomicU64,
}

impl Losses {
    fn add(&self, clipped: u32, missing: u32) {
        self.clipped.fetch_add(clipped.into(), Relaxed);
        self.missing.fetch_add(missing.into(), Relaxed);
    }
}

/// Appends these rows as 16-bit integers. A channel that ends early is silent.
pub(crate) fn to_16_bits(
    channels: &[Series],
    rows: &Range<u64>,
    losses: &Losses,
    out: &mut Vec<u8>,
) -> Result<()> {
    let slots = silence(channels, rows, out);
    // Decoded sound is `f32`, and takes twice as long by way of `f64`.
    if channels.iter().all(|series| series.value_type() == SampleType::F32) {
        let parts = read(channels, rows, Series::to_bytes)?;
        let parts: Vec<_> = parts.iter().map(|bytes| bytes.as_chunks().0).collect();
        dispatch!(Level::new(), _ => round_singles(&parts, slots, losses));
    } else {
        let parts = read(channels, rows, Series::to_vec)?;
        dispatch!(Level::new(), _ => round_doubles(&parts, slots, losses));
    }
    Ok(())
}

/// Like [`to_16_bits`], as 32-bit floats, which are never clipped.
pub(crate) fn to_floats(
    channels: &[Series],
    rows: &Range<u64>,
    losses: &Losses,
    out: &mut Vec<u8>,
) -> Result<()> {
    let (slots, mut missing) = (silence::<4>(channels, rows, out), 0);
    interleave(&read(channels, rows, Series::to_vec)?, slots, |value| {
        missing += u32::from(value.is_nan());
        (if value.is_nan() { 0.0 } else { value as f32 }).to_bits()
    });
    losses.add(0, missing);
    Ok(())
}

fn read<T>(
    channels: &[Series],
    rows: &Range<u64>,
    values: fn(&Series) -> Result<T>,
) -> Result<Vec<T>> {
    channels.iter().map(|series| values(&series.slice(rows.clone()))).collect()
}

/// Appends silent rows, and gives their samples.
fn silence<'a, const WIDTH: usize>(
    channels: &[Series],
    rows: &Range<u64>,
    out: &'a mut Vec<u8>,
) -> &'a mut [[u8; WIDTH]] {
    let start = out.len();
    out.resize(start + (rows.end - rows.start) as usize * channels.len() * WIDTH, 0);
    out[start..].as_chunks_mut().0
}

/// Adding one and a half times the power of two above which a float has no fraction leaves the
/// rounded number in the lowest bits. Unlike a cast, that vectorises.
macro_rules! rounding {
    ($name:ident, $stored:ty, $float:ty, $read:expr) => {
        #[inline(always)]
        fn $name(channels: &[impl AsRef<[$stored]>], slots: &mut [[u8; 2]], losses: &Losses) {
            const ROUNDER: $float = (3_u64 << (<$float>::MANTISSA_DIGITS - 2)) as $float;
            let (mut clipped, mut missing) = (0, 0);
            interleave(channels, slots, |stored| {
                let value: $float = $read(stored);
                clipped += u32::from(value.abs() > 1.0);
                missing += u32::from(value.is_nan());
                let tamed = (if value.is_nan() { 0.0 } else { value }).clamp(-1.0, PEAK as $float);
                u32::from((tamed * FULL_SCALE as $float + ROUNDER).to_bits() as u16)
            });
            losses.add(clipped, missing);
        }
    };
}

rounding!(round_singles, [u8; 4], f32, f32::from_le_bytes);
rounding!(round_doubles, f64, f64, f64::from);

/// Fills `slots` with the `bits` of each channel's values in turn.
///
/// Inlined, so that it uses the vector instructions that its caller has chosen.
#[inline(always)]
fn interleave<T: Copy, const WIDTH: usize>(
    channels: &[impl AsRef<[T]>],
    slots: &mut [[u8; WIDTH]],
    mut bits: impl FnMut(T) -> u32,
) {
    // Only a constant stride vectorises.
    match channels {
        [only] => {
            for (slot, &value) in slots.iter_mut().zip(only.as_ref()) {
                slot.copy_from_slice(&bits(value).to_le_bytes()[..WIDTH]);
            }
        }
        [left, right] if left.as_ref().len() == right.as_ref().len() => {
            let pairs = left.as_ref().iter().zip(right.as_ref());
            for (row, (&left, &right)) in slots.as_chunks_mut::<2>().0.iter_mut().zip(pairs) {
                // As one number, a row needs no shuffling.
                let both = u64::from(bits(left)) | u64::from(bits(right)) << (8 * WIDTH);
                row.as_flattened_mut().copy_from_slice(&both.to_le_bytes()[..2 * WIDTH]);
            }
        }
        _ => {
            for (index, values) in channels.iter().enumerate() {
                for (row, &value) in slots.chunks_exact_mut(channels.len()).zip(values.as_ref()) {
                    row[index].copy_from_slice(&bits(value).to_le_bytes()[..WIDTH]);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_widths_round_and_clip_as_the_plain_rule_does() {
        let halves = (-70_000..70_000).map(|half| half as f32 / 65_536.0);
        let values: Vec<f32> = halves.chain([f32::NAN, f32::INFINITY, -1e30, 1e-30]).collect();
        let plain = |value: &f32| ((value * FULL_SCALE).round_ties_even() as i16).to_le_bytes();
        let expected: Vec<u8> = values.iter().flat_map(plain).collect();
        let beyond = values.iter().filter(|value| value.abs() > 1.0).count() as u64;

        let doubles: Vec<f64> = values.iter().map(|&value| value.into()).collect();
        for series in [Series::from(values), Series::from(doubles)] {
            let (losses, mut bytes, rows) = (Losses::default(), Vec::new(), 0..series.len());
            to_16_bits(&[series], &rows, &losses, &mut bytes).unwrap();
            assert!(bytes == expected);
            assert_eq!((losses.clipped.into_inner(), losses.missing.into_inner()), (beyond, 1));
        }
    }
}
