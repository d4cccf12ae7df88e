//! Measures the power system's frequency, for a source that does not state it.

use meas_core::{Channel, Meaning, Result, meaning::Quantity};

/// The frequencies that power systems have: railways, grids and aircraft.
const NOMINAL_HERTZ: [f64; 5] = [16.7, 25.0, 50.0, 60.0, 400.0];
/// How far a cycle's frequency may lie from the nominal one.
const TOLERANCE: f64 = 0.05;
const SAMPLES_LOOKED_AT: u64 = 1 << 16;
const CHANNELS_LOOKED_AT: usize = 6;

/// The nominal frequency that most cycles of a voltage, or else of a current, are close to.
pub(super) fn measure(channels: &[Channel]) -> Result<Option<f64>> {
    for wanted in [Quantity::Voltage, Quantity::Current] {
        let is_wanted = |channel: &&Channel| {
            let meaning = channel.meaning().into_owned();
            meaning.or(Meaning::infer(channel.name(), channel.unit())).quantity() == Some(&wanted)
        };
        for channel in channels.iter().filter(is_wanted).take(CHANNELS_LOOKED_AT) {
            let part = channel.slice(0..SAMPLES_LOOKED_AT);
            let rises = rises(&part.x().values().to_vec()?, &part.values().to_vec()?);
            let periods: Vec<f64> = rises.windows(2).map(|pair| pair[1] - pair[0]).collect();
            let fits = |hertz: &f64| {
                let close =
                    periods.iter().filter(|&period| (period * hertz - 1.0).abs() < TOLERANCE);
                3 * close.count() > 2 * periods.len()
            };
            if let Some(hertz) = NOMINAL_HERTZ.into_iter().find(fits) {
                return Ok(Some(hertz));
            }
        }
    }
    Ok(None)
}

/// The times at which the values rise through their mean. To count, a rise must come from well
/// below, so that noise and harmonics add none.
fn rises(times: &[f64], values: &[f64]) -> Vec<f64> {
    let known = || values.iter().filter(|value| value.is_finite());
    let count = known().count() as f64;
    let mean = known().sum::<f64>() / count;
    let spread = known().map(|value| (value - mean).abs()).sum::<f64>() / count;
    let (mut found, mut was_low) = (Vec::new(), false);
    for (time, value) in times.windows(2).zip(values.windows(2)) {
        was_low |= value[0] < mean - spread / 2.0;
        if was_low && value[0] < mean && value[1] >= mean {
            found.push(time[0] + (time[1] - time[0]) * (mean - value[0]) / (value[1] - value[0]));
            was_low = false;
        }
    }
    found
}
