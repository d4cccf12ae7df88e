//! How far and for how long an event's RMS voltage leaves its normal band.

use std::{f64::consts::SQRT_2, ops::RangeInclusive};

use meas_core::{Channel, Result};

use crate::{channel::is_line_voltage, itic, rms::BLOCK};

/// Percent of nominal. Below is a sag, above a swell.
const NORMAL: RangeInclusive<f64> = 90.0..=110.0;
/// A voltage that never comes into this share of nominal is on another scale, or is switched off.
const SAME_SCALE: RangeInclusive<f64> = 0.5..=2.0;
/// Less than any supply, and than any transformer's secondary.
const LEAST_LIVE_VOLTS: f64 = 30.0;

/// A sag or a swell.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Excursion {
    /// The RMS voltage furthest from the reference, in percent of that.
    pub percent: f64,
    /// The lowest and the highest, since an earth fault lowers one phase and raises the others.
    levels: [f64; 2],
    /// When the first phase leaves the normal band, in seconds.
    pub start: f64,
    /// When the last one comes back.
    end: f64,
    /// Whether the recording begins or ends during it, so that it lasted longer.
    pub is_cut_off: bool,
}

/// The RMS voltage that counts as 100 %.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reference {
    /// What the file states.
    pub nominal: f64,
    /// The voltage around the event, where the nominal one is of the other side of a transformer.
    pub stand_in: Option<f64>,
}

/// What an event's RMS voltages say.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Judgement {
    /// What counts as 100 %.
    pub reference: Reference,
    /// `None` if every phase stays in the normal band.
    pub excursion: Option<Excursion>,
}

/// `None` unless one of these RMS channels is the voltage of a line, with a nominal value.
///
/// # Errors
///
/// If the values cannot be read.
pub fn judge(channels: &[Channel]) -> Result<Option<Judgement>> {
    let mut judged_by = None;
    let (start, end) = (f64::INFINITY, f64::NEG_INFINITY);
    let mut excursion =
        Excursion { percent: 100.0, levels: [100.0; 2], start, end, is_cut_off: false };
    for channel in channels.iter().filter(|channel| is_line_voltage(channel)) {
        if let Some((reference, per_unit)) = reference(channel)?.zip(channel.x().seconds_per_unit())
        {
            judged_by.get_or_insert(reference);
            excursion.add(channel, reference.stand_in.unwrap_or(reference.nominal), per_unit)?;
        }
    }
    let excursion = (excursion.start <= excursion.end).then_some(excursion);
    Ok(judged_by.map(|reference| Judgement { reference, excursion }))
}

impl Excursion {
    /// In seconds.
    pub fn duration(self) -> f64 {
        self.end - self.start
    }

    /// Whether every phase stays inside the ITIC curve.
    pub fn is_tolerated(self) -> bool {
        itic::tolerates(self.levels[0], self.levels[1], self.duration())
    }

    fn add(&mut self, rms: &Channel, reference: f64, seconds_per_unit: f64) -> Result<()> {
        let (mut last_time, mut is_outside) = (f64::NAN, false);
        for (times, values) in rms.x().values().blocks(BLOCK).zip(rms.values().blocks(BLOCK)) {
            for (time, value) in times?.into_iter().zip(values?).filter(|(_, v)| v.is_finite()) {
                let (time, percent) = (time * seconds_per_unit, 100.0 * value / reference);
                is_outside = !NORMAL.contains(&percent);
                if is_outside {
                    // A value holds for one step.
                    self.start = self.start.min(time);
                    self.end = self.end.max(time).max(time + (time - last_time));
                    self.is_cut_off |= last_time.is_nan();
                }
                if (percent - 100.0).abs() > (self.percent - 100.0).abs() {
                    self.percent = percent;
                }
                self.levels = [self.levels[0].min(percent), self.levels[1].max(percent)];
                last_time = time;
            }
        }
        self.is_cut_off |= is_outside;
        Ok(())
    }
}

fn reference(rms: &Channel) -> Result<Option<Reference>> {
    let meaning = rms.meaning();
    let stated = |volts: Option<f64>| volts.filter(|volts| volts.is_normal() && *volts > 0.0);
    let stats = rms.values().stats()?;
    let Some((first, last)) = stats.first().zip(stats.last()) else { return Ok(None) };
    let (low, high) = (first.min(last), first.max(last));
    // A waveform's nominal value is its peak in some files. The undisturbed ends tell which.
    let as_rms = |volts| {
        if meaning.is_waveform() && high < 0.85 * volts { volts / SQRT_2 } else { volts }
    };
    let Some(nominal) = stated(meaning.base()).or(stated(meaning.nominal()).map(as_rms)) else {
        return Ok(None);
    };
    let [least, greatest] = [stats.min(), stats.max()].map(|volts| volts.unwrap_or(0.0) / nominal);
    let is_other_scale = greatest < *SAME_SCALE.start() || least > *SAME_SCALE.end();
    let is_live = low >= LEAST_LIVE_VOLTS && high - low < 0.1 * high;
    Ok(Some(Reference { nominal, stand_in: (is_other_scale && is_live).then_some(high) }))
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use meas_core::{
        Axis, Series,
        names::{self, BASE, NOMINAL},
    };

    use super::*;
    use crate::rms;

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
        let hertz = rms::frequency(waveform).unwrap().unwrap();
        assert_eq!(hertz, 60.0);
        judge(&[rms::of_waveform(waveform, hertz).unwrap().unwrap()]).unwrap()
    }

    #[test]
    fn a_sag_is_measured_whichever_way_the_file_gives_the_nominal_voltage() {
        for reference in
            [(BASE, 230.0), (NOMINAL, 230.0), (NOMINAL, 230.0 * SQRT_2), (BASE, 63_500.0)]
        {
            let sag = judged(&waveform(5..11, reference)).unwrap().excursion.unwrap();
            assert!((sag.percent - 40.0).abs() < 1e-9, "{sag:?}");
            // A window of one cycle sees six cycles of sag for six and a half.
            assert!((sag.duration() - 6.5 / 60.0).abs() < 1e-9, "{sag:?}");
            assert!(!sag.is_cut_off);
        }
    }

    #[test]
    fn a_dead_line_is_held_against_the_nominal_voltage() {
        let live = waveform(0..0, (BASE, 230.0));
        let residue = live.values().clone().with_scale(meas_core::Scale::divided_by(100.0));
        let dead = judged(&live.clone().with_data(live.x().clone(), residue)).unwrap();
        assert_eq!(dead.reference.stand_in, None);
        assert_eq!(dead.excursion.unwrap().percent.round(), 1.0);
    }

    #[test]
    fn nothing_is_claimed_that_the_recording_does_not_show() {
        let base = (BASE, 230.0);
        assert_eq!(judged(&waveform(0..0, base)).unwrap().excursion, None);
        assert!(judged(&waveform(15..20, base)).unwrap().excursion.unwrap().is_cut_off);
        assert_eq!(judged(&waveform(5..11, (BASE, 0.0))), None);
    }
}
