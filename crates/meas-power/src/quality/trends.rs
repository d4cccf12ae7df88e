//! Collects each instrument's trends from its recordings.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use meas_core::{
    Hint, Result, Setting, Timestamp, Warning, figures::counted, meaning::Characteristic,
    warnings::warning_for,
};

use super::{
    assessment::Assessment,
    indicator::{Indicator, TEN_MINUTES},
    limits::LimitSet,
    measure::{Measure, is_unclear, rank},
    record::{Record, Setup},
    samples::{Aggregator, Sample},
    week::Site,
};
use crate::{
    channel::{
        Instrument, Known, epoch_seconds, for_each_value, length, positive, to_decimals, usual_step,
    },
    options::Options,
    spans::Spans,
};

/// The trends of all instruments.
#[derive(Debug, Default)]
pub(crate) struct Trends {
    records: BTreeMap<Instrument, Record>,
    /// How many channels were all zeros, and of which quantities.
    zeros: (usize, BTreeSet<String>),
}

impl Trends {
    /// Takes in the trends among the channels of one observation.
    pub(crate) fn add(
        &mut self,
        channels: &[Known],
        options: &Options,
        warnings: &mut Vec<Warning>,
    ) -> Result<()> {
        if is_a_capture(channels)? {
            return Ok(());
        }
        let (mut trends, mut best) = (Vec::new(), HashMap::new());
        for known in channels.iter().filter(|known| !known.channel.is_empty()) {
            if let Some(((measure, factor), rank)) = Measure::of(known).zip(rank(known))
                && known.channel.x().seconds_per_unit().is_some()
                && (measure != Measure::Direct(Indicator::Voltage)
                    || is_of_the_supply(known, options)?)
            {
                let best = best.entry((measure, measure.phase(known))).or_insert(rank);
                *best = rank.min(*best);
                trends.push((known, measure, factor, rank));
            }
        }
        trends.retain(|(known, measure, _, rank)| best[&(*measure, measure.phase(known))] == *rank);
        // Beside the lines, a voltage of no phase is their mean, a battery's or the like.
        let voltage = Measure::Direct(Indicator::Voltage);
        if trends.iter().any(|(known, measure, ..)| *measure == voltage && known.is_of_a_line()) {
            trends.retain(|(known, measure, ..)| *measure != voltage || known.is_of_a_line());
        }
        let unclear = channels.iter().filter(|known| is_unclear(known));
        warnings.extend(warning_for(
            "these are not judged, for want of a quantity and a unit as in \"THD Va [%]\"",
            unclear.map(|known| known.channel.name()),
        ));
        let mut undated = Vec::new();
        for (known, measure, factor, _) in trends {
            match known.channel.start() {
                Some(start) => self.add_channel(known, start, measure, factor)?,
                None => undated.push(known.channel.name()),
            }
        }
        let warning = warning_for("these trends have no date, and belong to no week", undated);
        warnings.extend(
            warning.map(|own| own.with_hint(Hint::Choose(Setting::Start, "dates a table"))),
        );
        Ok(())
    }

    fn add_channel(
        &mut self,
        known: &Known,
        start: Timestamp,
        measure: Measure,
        factor: f64,
    ) -> Result<()> {
        let (channel, indicator) = (known.channel, measure.indicator());
        let step = usual_step(channel)?.map_or(f32::NAN, |step| round_step(step) as f32);
        // Longer intervals are made at the end, when the zone of the first day is known.
        let aggregator = Aggregator {
            interval: indicator.interval().min(TEN_MINUTES),
            exponent: indicator.exponent(),
            utc_offset: start.utc_offset().unwrap_or(0).into(),
        };
        let (origin, mut samples, mut pending) = (epoch_seconds(start), Vec::new(), None::<Sample>);
        let mut has_zeros = false;
        for_each_value(channel, |seconds, value| {
            if value == 0.0 && indicator == Indicator::Frequency {
                // That is what a meter writes while it has no voltage to time.
                has_zeros = true;
            } else if value.is_finite() && start.add_seconds(seconds).is_some() {
                let time = to_decimals(origin + seconds, 3);
                let sample = Sample { time, value: value * factor, seconds: step, step };
                // Some writers give each value twice, at the start of its interval and at the end.
                if let Some(last) = pending.replace(sample).filter(|last| last.time != time) {
                    aggregator.push(&mut samples, last);
                }
            }
        })?;
        if let Some(last) = pending {
            aggregator.push(&mut samples, last);
        }
        if (has_zeros || !samples.is_empty()) && samples.iter().all(|sample| sample.value == 0.0) {
            self.zeros.0 += 1;
            self.zeros.1.insert(match indicator {
                Indicator::Harmonic(_) => "harmonics".into(),
                _ => indicator.to_string(),
            });
            return Ok(());
        }
        let Some(time) = samples.iter().map(|sample| sample.time).reduce(f64::min) else {
            return Ok(());
        };
        let setup = Setup {
            time,
            utc_offset: start.utc_offset(),
            nominal: known.stated_nominal(),
            ratio: positive(known.meaning.transducer_ratio()),
            hertz: channel.group().and_then(|group| group.line_frequency()),
        };
        let record = self.records.entry(Instrument::of(channel)).or_default();
        record.add(measure, measure.phase(known), setup, samples);
        Ok(())
    }

    /// The rows of all instruments in order of time, and what could not be judged.
    pub(crate) fn assess(
        &self,
        limits: &LimitSet,
        disturbed: &BTreeMap<Instrument, Spans>,
        options: &Options,
    ) -> (Vec<Assessment>, Vec<Warning>) {
        let (mut rows, calm) = (Vec::new(), Spans::default());
        for (instrument, record) in &self.records {
            let disturbed = disturbed.get(instrument).unwrap_or(&calm);
            rows.extend(Site::new(instrument, record, disturbed, options).assess(limits));
        }
        rows.sort_by_key(|row| row.from.utc_nanos());

        let mut warnings = Vec::new();
        if let (count @ 1.., kinds) = &self.zeros {
            let kinds = kinds.iter().map(String::as_str).collect::<Vec<_>>().join(", ");
            let count = counted(*count, "channel");
            warnings
                .push(Warning::new(format!("all zeros, and so not measured: {count} ({kinds})")));
        }
        for (setting, what) in [(Setting::Nominal, "voltage"), (Setting::Frequency, "frequency")] {
            let lacks_it = |row: &Assessment| {
                row.high.or(row.low).is_none()
                    && (row.quantity == Indicator::Frequency) == (setting == Setting::Frequency)
            };
            if rows.iter().any(lacks_it) {
                let message =
                    format!("no nominal {what} fits the values, so some limits are not known");
                warnings.push(Warning::new(message).with_hint(Hint::Choose(setting, "sets it")));
            }
        }
        (rows, warnings)
    }
}

/// Keeps six digits, since times are often stored with a float's error.
fn round_step(seconds: f64) -> f64 {
    to_decimals(seconds, 5 - seconds.log10().floor() as i32)
}

/// Whether these channels record an event: triggered, and briefer than one interval.
fn is_a_capture(channels: &[Known]) -> Result<bool> {
    let Some(group) = channels[0].channel.group().filter(|group| !group.is_periodic()) else {
        return Ok(false);
    };
    if group.trigger_time().is_none() && group.disturbance().category.is_none() {
        return Ok(false);
    }
    for known in channels {
        if length(known.channel)? >= TEN_MINUTES {
            return Ok(false);
        }
    }
    // A meter may trigger an observation of one value for each interval.
    Ok(channels.iter().any(|known| known.channel.len() > 1))
}

/// Whether a voltage is the RMS of a line. A bare name such as `Va` may also be a waveform.
fn is_of_the_supply(known: &Known, options: &Options) -> Result<bool> {
    let is_rms = known.meaning.characteristic() == Some(&Characteristic::Rms);
    let is_lone = known.meaning.phase().is_none() && (is_rms || options.nominal.is_some());
    if !(known.is_of_a_line() || is_lone) {
        return Ok(false);
    }
    let stats = known.channel.values().stats()?;
    Ok(stats.min().zip(stats.max()).is_some_and(|(min, max)| min >= -0.2 * max))
}
