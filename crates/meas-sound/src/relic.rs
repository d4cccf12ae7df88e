//! From any recording to FDA or Relic AIFF-C.

use std::ops::RangeInclusive;

use meas_core::{Error, Limit, Recording, Result, Series, Warning};
use rayon::prelude::*;
use relic_chunky::{Builder, Container, Encoder, Model, Sound, model::BurnInfo};
use rubato::{
    Fft, FixedSync, Resampler, WindowFunction, audioadapter_buffers::direct::InterleavedSlice,
};

use super::{
    SoundOptions,
    tracks::{Tracks, missing_values},
};

/// The rates that are resampled. Outside them, the work is out of all proportion to the input.
const RATES: RangeInclusive<u32> = 1_000..=1_000_000;
/// The input samples in one step of the resampler, which is also the length of its filter.
const RESAMPLER_STEP: usize = 2048;

/// Encodes the one or two channels of `recording` with Relic's codec, resampled to 44,100 Hz.
///
/// The sound comes out [`Encoder::DELAY`] samples late, and its loop moves with it. Channels are
/// taken as by [`write_wav`](super::write_wav).
pub fn encode(
    recording: &Recording,
    container: Container,
    options: &SoundOptions,
) -> Result<(Model, Vec<Warning>)> {
    let Tracks { mut channels, len, rate, loop_range, mut warnings } =
        Tracks::new(recording, |channels, _| match channels {
            ..=2 => Ok(()),
            _ => Err(Error::invalid(format!(
                "{container} holds one or two channels, and there are {channels}; choose two"
            ))),
        })?;
    let missing = |values: &Series| Result::<_>::Ok(values.len() - values.stats()?.count());
    warnings.extend(missing_values(channels.par_iter().map(missing).sum::<Result<_>>()?));
    let resampled_position = |at: u64| {
        ((u128::from(at) * u128::from(Sound::SAMPLE_RATE) + u128::from(rate / 2))
            / u128::from(rate)) as u64
    };
    if rate != Sound::SAMPLE_RATE {
        if !RATES.contains(&rate) {
            let (lowest, highest) = RATES.into_inner();
            let cause = format!("expected a rate from {lowest} to {highest} Hz, found {rate} Hz");
            return Err(Error::invalid(cause));
        }
        options.limits.check(Limit::SeriesLength, resampled_position(len))?;
        channels =
            channels.par_iter().map(|values| resample(values, rate)).collect::<Result<_>>()?;
    }

    let encoder = Encoder::new()
        .with_gain_db(options.gain_db.unwrap_or(0.0))
        .with_threads(rayon::current_num_threads());
    let encoder = options.bitrate.into_iter().fold(encoder, Encoder::with_block_bitrate);
    let mut sound = encoder.encode(&channels)?;
    let moved = |at: u32| {
        u32::try_from(resampled_position(at.into()) + u64::from(Encoder::DELAY)).unwrap_or(u32::MAX)
    };
    sound.set_loop_range(loop_range.map(|range| moved(range.start)..moved(range.end)));

    let mut builder = Builder::from_sound(sound).with_container(container);
    if container == Container::Fda {
        let info = BurnInfo::new().with_user_name(options.user_name.as_deref().unwrap_or_default());
        builder =
            builder.with_burn_info(options.burn_time.into_iter().fold(info, BurnInfo::with_time));
    } else if options.user_name.is_some() {
        warnings.push(Warning::new(format!("{container} has no place for a user name")));
    }
    Ok((builder.build()?, warnings))
}

/// `values` at the codec's rate, with no delay.
fn resample(values: &Series, rate: u32) -> Result<Series> {
    let mut input = Vec::new();
    for block in values.blocks(1 << 14) {
        // One value that is not finite would spread over the length of the filter.
        input.extend(
            block?
                .into_iter()
                .map(|value| value as f32)
                .map(|value| if value.is_finite() { value } else { 0.0 }),
        );
    }
    let failed = |cause: &dyn std::fmt::Display| {
        Error::invalid(format!("resampling from {rate} Hz: {cause}"))
    };
    let (from, to) = (rate as usize, Sound::SAMPLE_RATE as usize);
    let window = WindowFunction::BlackmanHarris2;
    let mut resampler =
        Fft::<f32>::new_custom(from, to, step_for(rate), 1, 1, window, FixedSync::Both)
            .map_err(|error| failed(&error))?;
    let adapter = InterleavedSlice::new(&input, 1, input.len()).map_err(|error| failed(&error))?;
    let output =
        resampler.process_all(&adapter, input.len(), None).map_err(|error| failed(&error))?;
    Ok(output.take_data().into())
}

/// A step that is an even number of samples at both rates: half of it is the resampler's delay,
/// which can only be taken off in whole samples.
fn step_for(rate: u32) -> usize {
    let (mut divisor, mut rest) = (rate, Sound::SAMPLE_RATE);
    while rest > 0 {
        (divisor, rest) = (rest, divisor % rest);
    }
    RESAMPLER_STEP.next_multiple_of(2 * (rate / divisor) as usize)
}
