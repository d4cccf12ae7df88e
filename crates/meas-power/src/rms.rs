//! RMS values from waveforms.

use meas_core::{Axis, Channel, Result, Series};

pub(crate) const BLOCK: usize = 1 << 16;
/// Hours of waveform; a longer one is no event, and gets no RMS.
const MOST_HALF_CYCLES: usize = 1 << 20;
const LEAST_SAMPLES_IN_HALF_A_CYCLE: f64 = 4.0;
const POWER_FREQUENCIES: [f64; 4] = [16.7, 50.0, 60.0, 400.0];

/// The frequency in Hz that the file states, or else the usual one that this waveform is close to.
///
/// # Errors
///
/// If the values cannot be read.
pub fn frequency(waveform: &Channel) -> Result<Option<f64>> {
    if let Some(stated) = waveform.group().and_then(|group| group.line_frequency()) {
        return Ok(Some(stated));
    }
    let first = waveform.slice(0..BLOCK as u64);
    let (times, values) = (first.x().values().to_vec()?, first.values().to_vec()?);
    // Well clear of zero, so that noise makes no crossings.
    let stats = first.values().stats()?;
    let threshold = (stats.max().unwrap_or(0.0) - stats.min().unwrap_or(0.0)) / 8.0;
    let (mut was_low, mut rises) = (false, Vec::new());
    for (time, value) in times.into_iter().zip(values).filter(|(_, value)| value.abs() > threshold)
    {
        if was_low && value > 0.0 {
            rises.push(time * waveform.x().seconds_per_unit().unwrap_or(f64::NAN));
        }
        was_low = value < 0.0;
    }
    let mut periods: Vec<f64> = rises.windows(2).map(|pair| pair[1] - pair[0]).collect();
    periods.sort_by(f64::total_cmp);
    let Some(period) = periods.get(periods.len() / 2) else { return Ok(None) };
    Ok(POWER_FREQUENCIES.into_iter().find(|hertz| (hertz * period - 1.0).abs() < 0.05))
}

/// The RMS of each whole cycle, every half cycle. `None` if the samples are too few for one.
///
/// # Errors
///
/// If the values cannot be read.
pub fn of_waveform(waveform: &Channel, hertz: f64) -> Result<Option<Channel>> {
    let Some(per_unit) = waveform.x().seconds_per_unit() else { return Ok(None) };
    let start = waveform.x().values().get(0)? * per_unit;
    // The count and the sum of squares of each half cycle.
    let mut halves: Vec<[f64; 2]> = Vec::new();
    for (times, values) in waveform.x().values().blocks(BLOCK).zip(waveform.values().blocks(BLOCK))
    {
        for (time, value) in times?.into_iter().zip(values?) {
            // The slack keeps a sample on a boundary in its place when the step is rounded.
            let half = ((time * per_unit - start) * 2.0 * hertz + 1e-4) as usize;
            if half >= MOST_HALF_CYCLES.min(waveform.len() as usize) {
                return Ok(None);
            }
            halves.resize(halves.len().max(half + 1), [0.0; 2]);
            halves[half] = [halves[half][0] + 1.0, halves[half][1] + value * value];
        }
    }
    let full = halves.iter().fold(0.0, |most, [count, _]| count.max(most));
    let rms: Vec<f64> = (halves.windows(2))
        .map(|pair| match pair[0][0] + pair[1][0] {
            count if count < 2.0 * full - 2.0 => f64::NAN,
            count => ((pair[0][1] + pair[1][1]) / count).sqrt(),
        })
        .collect();
    if full < LEAST_SAMPLES_IN_HALF_A_CYCLE || rms.is_empty() {
        return Ok(None);
    }
    let middles = Series::uniform(start + 0.5 / hertz, 0.5 / hertz, rms.len() as u64);
    Ok(Some(waveform.clone().with_data(Axis::time(middles), rms.into())))
}
