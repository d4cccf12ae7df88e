//! Brings a channel to the rate of Relic's codec, a step at a time.

use std::fmt::Display;

use meas_core::{Error, Result, SampleType, Series};
use relic_chunky::Sound;
use rubato::{
    Fft, FixedSync, Resampler, WindowFunction, audioadapter_buffers::direct::InterleavedSlice,
};

use crate::{interleaved::Interleaving, spool::Spool};

/// The input samples in one step of the resampler, which is also the length of its filter.
const STEP: usize = 2048;

/// `values` at the codec's rate, with no delay.
pub(crate) fn resample(values: &Series, rate: u32) -> Result<Series> {
    let failed =
        |cause: &dyn Display| Error::invalid(format!("resampling from {rate} Hz: {cause}"));
    let (from, to) = (rate as usize, Sound::SAMPLE_RATE as usize);
    let window = WindowFunction::BlackmanHarris2;
    let mut resampler =
        Fft::<f32>::new_custom(from, to, step_for(rate), 1, 1, window, FixedSync::Both)
            .map_err(|error| failed(&error))?;
    let (step_in, step_out) = (resampler.input_frames_next(), resampler.output_frames_next());
    let delay = resampler.output_delay() as u64;
    let end = delay + (resampler.resample_ratio() * values.len() as f64).ceil() as u64;

    let sample_type = SampleType::F32;
    let mut spool = Spool::new(Interleaving { sample_type, channels: 1, rate: Sound::SAMPLE_RATE });
    let mut blocks = values.blocks(step_in);
    let mut output = vec![0.0; step_out];
    while spool.rows() < end {
        // One value that is not finite would spread over the length of the filter.
        let finite = |value: f32| if value.is_finite() { value } else { 0.0 };
        let block = blocks.next().transpose()?.unwrap_or_default();
        let mut input: Vec<f32> = block.into_iter().map(|value| finite(value as f32)).collect();
        input.resize(step_in, 0.0);

        let source = InterleavedSlice::new(&input, 1, step_in).map_err(|error| failed(&error))?;
        let mut target =
            InterleavedSlice::new_mut(&mut output, 1, step_out).map_err(|error| failed(&error))?;
        resampler
            .process_into_buffer(&source, &mut target, None)
            .map_err(|error| failed(&error))?;
        let bytes: Vec<_> = output.iter().map(|sample| sample.to_le_bytes()).collect();
        spool.push(bytes.as_flattened())?;
    }
    Ok(spool.column(0).slice(delay..end))
}

/// A step that is an even number of samples at both rates: half of it is the resampler's delay,
/// which can only be taken off in whole samples.
fn step_for(rate: u32) -> usize {
    let (mut divisor, mut rest) = (rate, Sound::SAMPLE_RATE);
    while rest > 0 {
        (divisor, rest) = (rest, divisor % rest);
    }
    STEP.next_multiple_of(2 * (rate / divisor) as usize)
}
