//! Turns channels into the interleaved samples of a WAV file.

use std::{
    ops::Range,
    sync::atomic::{AtomicU64, Ordering::Relaxed},
};

use meas_core::{Result, SampleType, Series};
use multiversion::multiversion;

use super::tracks::PEAK;

const FULL_SCALE: f32 = 32_768.0;

/// Counts the samples that could not be written as they are.
#[derive(Default)]
pub(super) struct Losses {
    pub(super) clipped: AtomicU64,
    pub(super) missing: AtomicU64,
}

/// Appends these rows as 16-bit integers. A channel that ends early is silent.
pub(super) fn to_16_bits(
    channels: &[Series],
    rows: &Range<u64>,
    losses: &Losses,
    out: &mut Vec<u8>,
) -> Result<()> {
    let rounded = |series: &Series| {
        let part = series.slice(rows.clone());
        // Decoded sound is `f32`, and takes twice as long by way of `f64`.
        if part.value_type() == SampleType::F32 {
            return Ok(round_singles(part.to_bytes()?.as_chunks().0, losses));
        }
        Ok(round_doubles(&part.to_vec()?, losses))
    };
    interleave(channels.iter().map(rounded).collect::<Result<_>>()?, rows, out);
    Ok(())
}

/// Like [`to_16_bits`], as 32-bit floats, which are never clipped.
pub(super) fn to_floats(
    channels: &[Series],
    rows: &Range<u64>,
    losses: &Losses,
    out: &mut Vec<u8>,
) -> Result<()> {
    let narrowed = |series: &Series| {
        let values = series.slice(rows.clone()).to_vec()?;
        losses.missing.fetch_add(values.iter().filter(|v| v.is_nan()).count() as u64, Relaxed);
        let sample = |&value: &f64| if value.is_nan() { 0.0 } else { value as f32 };
        Ok(values.iter().map(|value| sample(value).to_le_bytes()).collect())
    };
    interleave(channels.iter().map(narrowed).collect::<Result<_>>()?, rows, out);
    Ok(())
}

/// Adding one and a half times the power of two above which a float has no fraction leaves the
/// rounded number in the lowest bits. Unlike a cast, that vectorises.
macro_rules! rounding {
    ($name:ident, $stored:ty, $float:ty, $read:expr) => {
        #[multiversion(targets("x86_64+avx2"))]
        fn $name(values: &[$stored], losses: &Losses) -> Vec<[u8; 2]> {
            const ROUNDER: $float = (3_u64 << (<$float>::MANTISSA_DIGITS - 2)) as $float;
            let (mut samples, mut clipped, mut missing) =
                (vec![[0; 2]; values.len()], 0_u32, 0_u32);
            for (sample, &stored) in samples.iter_mut().zip(values) {
                let value: $float = $read(stored);
                clipped += u32::from(value.abs() > 1.0);
                missing += u32::from(value.is_nan());
                let tamed = if value.is_nan() { 0.0 } else { value.clamp(-1.0, PEAK as $float) };
                *sample = ((tamed * FULL_SCALE as $float + ROUNDER).to_bits() as u16).to_le_bytes();
            }
            losses.clipped.fetch_add(clipped.into(), Relaxed);
            losses.missing.fetch_add(missing.into(), Relaxed);
            samples
        }
    };
}

rounding!(round_singles, [u8; 4], f32, f32::from_le_bytes);
rounding!(round_doubles, f64, f64, f64::from);

fn interleave<const WIDTH: usize>(
    channels: Vec<Vec<[u8; WIDTH]>>,
    rows: &Range<u64>,
    out: &mut Vec<u8>,
) {
    let start = out.len();
    out.resize(start + (rows.end - rows.start) as usize * channels.len() * WIDTH, 0);
    let slots = out[start..].as_chunks_mut::<WIDTH>().0;
    match &channels[..] {
        // A constant stride vectorises.
        [left, right] if left.len() == right.len() => {
            for ((row, left), right) in slots.as_chunks_mut().0.iter_mut().zip(left).zip(right) {
                *row = [*left, *right];
            }
        }
        _ => {
            for (index, samples) in channels.iter().enumerate() {
                for (row, sample) in slots.chunks_exact_mut(channels.len()).zip(samples) {
                    row[index] = *sample;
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
