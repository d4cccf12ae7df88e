//! RMS values from waveforms: over one cycle, every half cycle, as in IEC 61000-4-30.
//!
//! Not part of the stable interface.

use meas_core::{Axis, Channel, Result};

use crate::channel::{BLOCK, for_each_value, median, usual_step};

const POWER_FREQUENCIES: [f64; 4] = [16.7, 50.0, 60.0, 400.0];
/// EN 50160 lets the frequency of an island stray by this share.
const FURTHEST_OFF_NOMINAL: f64 = 0.15;
/// Eight, with room for a frequency above nominal.
const LEAST_SAMPLES_IN_A_CYCLE: f64 = 7.5;
/// The frequency is looked for in this many blocks, since a recording may begin in an outage.
const BLOCKS_SEARCHED: u64 = 64;

/// The frequency of this waveform in Hz, if it is steady and near `nominal` or a usual one.
///
/// A window of the nominal cycle would be off by half a percent for each percent of frequency.
///
/// # Errors
///
/// If the values cannot be read.
pub fn frequency(waveform: &Channel, nominal: Option<f64>) -> Result<Option<f64>> {
    let is_of_a_power_system = |hertz: &f64| {
        let mut usual = POWER_FREQUENCIES.into_iter().chain(nominal);
        usual.any(|usual| (hertz / usual - 1.0).abs() <= FURTHEST_OFF_NOMINAL)
    };
    for start in (0..waveform.len()).step_by(BLOCK).take(BLOCKS_SEARCHED as usize) {
        let period = steady_period(&waveform.slice(start..start + BLOCK as u64))?;
        if let Some(hertz) = period.map(f64::recip).filter(is_of_a_power_system) {
            return Ok(Some(hertz));
        }
    }
    Ok(None)
}

/// The usual time from one rise through zero to the next, if most are close to it.
fn steady_period(waveform: &Channel) -> Result<Option<f64>> {
    let stats = waveform.values().stats()?;
    // A crossing counts once the wave is well clear of zero, so that noise makes none.
    let clear = (stats.max().unwrap_or(0.0) - stats.min().unwrap_or(0.0)) / 8.0;
    let (mut last, mut crossing, mut was_low) = ([f64::NAN; 2], f64::NAN, false);
    let mut rises = Vec::new();
    for_each_value(waveform, |time, value| {
        if last[1] <= 0.0 && value > 0.0 {
            crossing = time - (time - last[0]) * value / (value - last[1]);
        }
        if value.abs() > clear {
            if was_low && value > 0.0 {
                rises.push(crossing);
            }
            was_low = value < 0.0;
        }
        last = [time, value];
    })?;
    let periods: Vec<f64> = rises.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let Some(usual) = median(periods.clone()) else { return Ok(None) };
    let close: Vec<f64> =
        periods.iter().copied().filter(|period| (period / usual - 1.0).abs() < 0.02).collect();
    let is_steady = 2 * close.len() > periods.len();
    Ok(is_steady.then(|| close.iter().sum::<f64>() / close.len() as f64))
}

/// The RMS as a channel like the waveform. `None` if the samples are too few or too far apart.
///
/// # Errors
///
/// If the values cannot be read.
pub fn of_waveform(waveform: &Channel, hertz: f64) -> Result<Option<Channel>> {
    let (times, values): (Vec<f64>, Vec<f64>) =
        points(waveform, hertz)?.into_iter().map(|[time, rms]| (time, rms)).unzip();
    let is_empty = times.is_empty();
    Ok((!is_empty).then(|| waveform.clone().with_data(Axis::time(times.into()), values.into())))
}

/// The middle of each window in seconds, and its RMS. A NaN marks where samples are missing.
///
/// The square is integrated by trapezoids, and the one on a window's edge is split there. So a
/// cycle need not be a whole number of samples, and the rate may change.
pub(crate) fn points(waveform: &Channel, hertz: f64) -> Result<Vec<[f64; 2]>> {
    let mut points: Vec<[f64; 2]> = Vec::new();
    if usual_step(waveform)?.is_none_or(|step| step * hertz * LEAST_SAMPLES_IN_A_CYCLE > 1.0) {
        return Ok(points);
    }
    let half = 0.5 / hertz;
    let (mut last_time, mut last_square) = (f64::NAN, f64::NAN);
    // The end of the present half cycle, its integral so far, and that of the one before it.
    let (mut edge, mut integral, mut earlier) = (f64::NAN, 0.0, None);
    for_each_value(waveform, |time, value| {
        let (square, step) = (value * value, time - last_time);
        if !((0.0..half / 2.0).contains(&step) && (square + last_square).is_finite()) {
            if points.last().is_some_and(|[_, rms]| !rms.is_nan()) {
                points.push([last_time, f64::NAN]);
            }
            (edge, integral, earlier) = (time + half, 0.0, None);
        } else if time >= edge && step > 0.0 {
            let at_edge = square + (last_square - square) * (time - edge) / step;
            integral += (edge - last_time) * last_square.midpoint(at_edge);
            if let Some(earlier) = earlier.replace(integral) {
                points.push([edge - half, ((earlier + integral) * hertz).sqrt()]);
            }
            integral = (time - edge) * at_edge.midpoint(square);
            edge += half;
        } else {
            integral += step * last_square.midpoint(square);
        }
        (last_time, last_square) = (time, square);
    })?;
    points.pop_if(|[_, rms]| rms.is_nan());
    Ok(points)
}
