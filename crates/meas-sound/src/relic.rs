//! From any recording to FDA or Relic AIFF-C.

use std::ops::RangeInclusive;

use meas_core::{Error, Hint, Limit, Recording, Result, Series, Setting, Warning};
use rayon::prelude::*;
use relic_chunky::{Builder, Container, Encoder, Model, Sound, model::BurnInfo};

use crate::{
    looping,
    options::SoundOptions,
    resample::resample,
    tracks::{Tracks, missing_values},
};

/// The rates that are resampled. Outside them, the work is out of all proportion to the input.
const RATES: RangeInclusive<u32> = 1_000..=1_000_000;

/// Encodes the one or two channels of `recording` with Relic's codec, resampled to 44,100 Hz.
///
/// The sound comes out [`Encoder::DELAY`] samples late, and its loop moves with it, to the
/// nearest multiples of 512. Channels are taken as by [`write_wav`](crate::write_wav).
///
/// # Errors
///
/// If there are more than two channels and they are not mixed down, they have no common rate from 1
/// kHz to 1 MHz, an option is out of range, a limit is passed or a value cannot be read.
pub fn encode(
    recording: &Recording,
    container: Container,
    options: &SoundOptions,
) -> Result<(Model, Vec<Warning>)> {
    let Tracks { mut channels, len, rate, loop_range, mut warnings, .. } =
        Tracks::new(recording, options.mono, |channels, _| match channels {
            ..=2 => Ok(()),
            _ => Err(Error::invalid(format!(
                "{container} holds one or two channels, and there are {channels}; choose two"
            ))
            .with_hint(Hint::Enable(Setting::Mono, "mixes them down"))),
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

    let mut encoder = Encoder::new()
        .with_gain_db(options.gain_db.unwrap_or(0.0))
        .with_threads(rayon::current_num_threads());
    if let Some(bitrate) = options.bitrate {
        encoder = encoder.with_block_bitrate(bitrate);
    }
    let mut sound = encoder.encode(&channels)?;
    if let Some(range) = loop_range {
        let delayed = |at: u64| resampled_position(at) + u64::from(Encoder::DELAY);
        let wanted = delayed(range.start.into())..delayed(range.end.into());
        let found = looping::aligned(&wanted, delayed(len));
        warnings.extend(looping::warning(&wanted, &found));
        let stored = |at: u64| u32::try_from(at).unwrap_or(u32::MAX);
        sound.set_loop_range(Some(stored(found.start)..stored(found.end)));
    }

    let mut builder = Builder::from_sound(sound).with_container(container);
    if container == Container::Fda {
        let mut info = BurnInfo::new().with_user_name(options.user_name.as_deref().unwrap_or(""));
        if let Some(time) = options.burn_time {
            info = info.with_time(time);
        }
        builder = builder.with_burn_info(info);
    } else if options.user_name.is_some() {
        warnings.push(Warning::new(format!("{container} has no place for a user name")));
    }
    Ok((builder.build()?, warnings))
}
