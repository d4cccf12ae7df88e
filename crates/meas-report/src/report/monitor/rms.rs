//! RMS values from waveforms, and how far and how long a voltage leaves its band.

use meas_core::{Axis, Channel, Result, Series, Value, names};
use meas_formats::pqdif::view::names::{BASE, NOMINAL};

use crate::{chart::Range, power};

const BLOCK: usize = 1 << 16;
/// Hours of waveform; a longer one is no event, and gets no RMS.
const MOST_HALF_CYCLES: usize = 1 << 20;
const LEAST_SAMPLES_IN_HALF_A_CYCLE: f64 = 4.0;
const POWER_FREQUENCIES: [f64; 4] = [16.7, 50.0, 60.0, 400.0];
/// Percent of nominal. Below is a sag, above a swell.
const NORMAL: Range = Range { low: 90.0, high: 110.0 };

fn number(channel: &Channel, name: &str) -> Option<f64> {
    channel
        .properties()
        .get(name)
        .and_then(Value::as_f64)
        .filter(|value| value.is_normal() && *value > 0.0)
}

/// The frequency in Hz that the file states, or else the usual one that this waveform is close to.
pub(super) fn frequency(waveform: &Channel) -> Result<Option<f64>> {
    let stated =
        waveform.group().and_then(|g| g.properties().get(names::NOMINAL_FREQUENCY)?.as_f64());
    if let Some(stated) = stated.filter(|hertz| *hertz > 0.0) {
        return Ok(Some(stated));
    }
    let first = waveform.slice(0..BLOCK as u64);
    let (times, values) = (first.x().values().to_vec()?, first.values().to_vec()?);
    // Well clear of zero, so that noise makes no crossings.
    let threshold = values.iter().copied().collect::<Range>().span() / 8.0;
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
pub(super) fn of_waveform(waveform: &Channel, hertz: f64) -> Result<Option<Channel>> {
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

/// A sag or a swell.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Excursion {
    /// The RMS voltage furthest from nominal, in percent of that.
    pub percent: f64,
    /// From the first phase leaving the normal band to the last one coming back.
    pub seconds: f64,
    /// Whether the recording begins or ends during it, so that it lasted longer.
    pub is_cut_off: bool,
}

/// What an event's RMS voltages say.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Judgement {
    pub nominal: f64,
    /// `None` if every phase stays within 10 % of nominal.
    pub excursion: Option<Excursion>,
}

/// `None` unless one of these RMS channels is the voltage of a line, with a nominal value.
pub(super) fn judge(channels: &[&Channel]) -> Result<Option<Judgement>> {
    let (mut judged_by, mut outside, mut worst, mut is_cut_off) =
        (None, Range::EMPTY, 100.0_f64, false);
    for channel in channels.iter().filter(|channel| is_line_voltage(channel)) {
        let (Some(nominal), Some(per_unit)) = (nominal(channel)?, channel.x().seconds_per_unit())
        else {
            continue;
        };
        judged_by.get_or_insert(nominal);
        let (mut is_first, mut was_outside) = (true, false);
        for (times, values) in
            channel.x().values().blocks(BLOCK).zip(channel.values().blocks(BLOCK))
        {
            for (time, value) in times?.into_iter().zip(values?).filter(|(_, v)| v.is_finite()) {
                let percent = 100.0 * value / nominal;
                let is_outside = !NORMAL.contains(percent);
                if is_outside || was_outside {
                    outside = outside.union(Range::between(time * per_unit, time * per_unit));
                }
                if (percent - 100.0).abs() > (worst - 100.0).abs() {
                    worst = percent;
                }
                is_cut_off |= is_first && is_outside;
                (is_first, was_outside) = (false, is_outside);
            }
        }
        is_cut_off |= was_outside;
    }
    let excursion = Excursion { percent: worst, seconds: outside.span(), is_cut_off };
    let excursion = (!outside.is_empty()).then_some(excursion);
    Ok(judged_by.map(|nominal| Judgement { nominal, excursion }))
}

pub(super) fn is_line_voltage(channel: &Channel) -> bool {
    let topic = power::Topic::of(channel);
    (topic.quantity, topic.unit) == ("voltage", "V")
        && matches!(topic.characteristic, "rms" | "instantaneous" | "none" | "")
        && matches!(power::value_type(channel), "min" | "avg" | "max" | "val")
        && power::is_of_a_line(channel)
}

/// The nominal RMS voltage.
fn nominal(rms: &Channel) -> Result<Option<f64>> {
    let (None, Some(nominal)) = (number(rms, BASE), number(rms, NOMINAL)) else {
        return Ok(number(rms, BASE));
    };
    // A waveform's nominal value is its peak in some files. The undisturbed ends tell which.
    let stats = rms.values().stats()?;
    let ends = stats.first().zip(stats.last()).map_or(0.0, |(first, last)| first.max(last));
    let is_peak = power::is_waveform(rms) && ends < 0.85 * nominal;
    Ok(Some(if is_peak { nominal / std::f64::consts::SQRT_2 } else { nominal }))
}

#[cfg(test)]
mod tests {
    use std::f64::consts::{SQRT_2, TAU};

    use super::*;

    /// Twenty cycles of 230 V at 60 Hz, of which `dip` are at 40 %.
    fn waveform(dip: std::ops::Range<u32>, reference: (&'static str, f64)) -> Channel {
        let sample = |index: u32| {
            let level = if dip.contains(&(index / 64)) { 0.4 } else { 1.0 };
            level * 230.0 * SQRT_2 * (TAU * f64::from(index) / 64.0).sin()
        };
        let texts = [
            (names::QUANTITY, "voltage"),
            (names::QUANTITY_TYPE, "waveform"),
            (names::VALUE_TYPE, "val"),
            (names::PHASE, "AN"),
        ];
        let mut properties = meas_core::Properties::from_iter(texts);
        properties.push(reference.0, reference.1);
        Channel::new("0", "Va", (0..1280).map(sample).collect::<Vec<_>>().into())
            .with_unit("V")
            .with_x(Axis::time(Series::uniform(0.0, 1.0 / 3840.0, 1280)))
            .with_properties(properties)
    }

    fn judged(waveform: &Channel) -> Option<Judgement> {
        let hertz = frequency(waveform).unwrap().unwrap();
        assert_eq!(hertz, 60.0);
        judge(&[&of_waveform(waveform, hertz).unwrap().unwrap()]).unwrap()
    }

    #[test]
    fn a_sag_is_measured_whichever_way_the_file_gives_the_nominal_voltage() {
        for reference in [(BASE, 230.0), (NOMINAL, 230.0), (NOMINAL, 230.0 * SQRT_2)] {
            let sag = judged(&waveform(5..11, reference)).unwrap().excursion.unwrap();
            assert!((sag.percent - 40.0).abs() < 1e-9, "{sag:?}");
            // A window of one cycle sees six cycles of sag for six and a half.
            assert!((sag.seconds - 6.5 / 60.0).abs() < 1e-9, "{sag:?}");
            assert!(!sag.is_cut_off);
        }
    }

    #[test]
    fn nothing_is_claimed_that_the_recording_does_not_show() {
        let base = (BASE, 230.0);
        assert_eq!(judged(&waveform(0..0, base)).unwrap().excursion, None);
        assert!(judged(&waveform(15..20, base)).unwrap().excursion.unwrap().is_cut_off);
        assert_eq!(judged(&waveform(5..11, (BASE, 0.0))), None);
    }
}
