//! Events that the instrument has measured itself: its log, and an observation's own figures.

use std::collections::HashMap;

use meas_core::{
    Axis, Result, Warning,
    figures::number,
    meaning::{Category, Disturbance, Phase, Quantity, ValueType},
};

use super::event::{Event, Evidence, IMPOSSIBLE, INTERRUPTED, Kind, LEAST_LIVE_VOLTS};
use crate::{
    channel::{Known, from_other_connection},
    options::Options,
    spans::Spans,
};

/// An event for each entry in the observation's logs of voltage events.
pub(super) fn from_logs(
    observation: &[Known],
    blank: &Event,
    options: &Options,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<Event>> {
    use ValueType::{Avg, Max, Min, Val};
    let (mut entries, mut lost) = (Vec::new(), HashMap::<_, Vec<[f64; 2]>>::new());
    for (position, log) in observation.iter().enumerate() {
        let (channel, phase) = (log.channel, log.meaning.phase());
        let is_of_magnitudes = log.is_log()
            && log.meaning.quantity() == Some(&Quantity::Voltage)
            && matches!(log.meaning.value_type(), None | Some(Val | Min | Avg | Max))
            && !phase.is_some_and(is_of_the_neutral);
        if !is_of_magnitudes {
            continue;
        }
        let Some(per_unit) = channel.x().seconds_per_unit() else {
            let name = channel.name();
            warnings.push(Warning::new(format!(
                "the events in {name:?} have no times, and are left out"
            )));
            continue;
        };
        let (times, values) = (channel.x().values().to_vec()?, channel.values().to_vec()?);
        let durations = durations(observation, position, options)?;
        let scale = scale(log, &values, options.nominal);
        let lost = lost.entry(phase).or_default();
        for (index, (time, value)) in times.into_iter().zip(values).enumerate() {
            if !(time.is_finite() && value.is_finite()) {
                continue;
            }
            let duration =
                durations.get(index).copied().filter(|own| own.is_finite() && *own >= 0.0);
            let phases = phase.into_iter().cloned().collect();
            let entry = Event { evidence: Evidence::Log, duration, phases, ..blank.clone() };
            let entry = entry.at(time * per_unit);
            entries.push(match &scale {
                Ok((percent_per_unit, nominal)) => {
                    let percent = value * percent_per_unit;
                    if percent < INTERRUPTED {
                        lost.push(entry.span());
                    }
                    (Event { nominal: *nominal, ..entry }, Some(percent))
                }
                Err(cause) => (entry.with_note(cause), None),
            });
        }
    }
    let all_lost = lost.into_values().map(Spans::from_iter).reduce(Spans::intersection);
    let all_lost = all_lost.unwrap_or_default();
    let measure = |(entry, percent): (Event, Option<f64>)| {
        let Some(percent) = percent else { return entry };
        let ([start, end], duration) = (entry.span(), entry.duration);
        let is_lost = percent < INTERRUPTED && all_lost.overlaps(start, end);
        entry.measured([percent.min(100.0), percent.max(100.0)], duration, is_lost)
    };
    Ok(entries.into_iter().map(measure).collect())
}

fn is_of_the_neutral(phase: &Phase) -> bool {
    matches!(phase, Phase::Ng | Phase::Residual | Phase::Net)
}

/// The seconds of the durations that go with a log's magnitudes: the next of its phase and length.
fn durations(observation: &[Known], position: usize, options: &Options) -> Result<Vec<f64>> {
    let log = &observation[position];
    let mut others = observation[position..].iter().chain(observation[..position].iter().rev());
    let Some(Known { channel, .. }) = others.find(|other| {
        other.meaning.value_type() == Some(&ValueType::Duration)
            && (other.meaning.phase(), other.meaning.quantity(), other.channel.len())
                == (log.meaning.phase(), log.meaning.quantity(), log.channel.len())
    }) else {
        return Ok(Vec::new());
    };
    let per_unit = match channel.unit() {
        "cycles" => options
            .frequency
            .or(channel.group().and_then(|own| own.line_frequency()))
            .map(f64::recip),
        unit => Axis::new(unit.to_owned(), channel.values().clone()).seconds_per_unit(),
    };
    let per_unit = per_unit.unwrap_or(f64::NAN);
    Ok(channel.values().to_vec()?.into_iter().map(|value| value * per_unit).collect())
}

/// The percentage that one unit of a log is, and the nominal volts; or why that is not known.
///
/// A log shows no healthy level, so a nominal voltage that it contradicts has no replacement.
fn scale(log: &Known, values: &[f64], given: Option<f64>) -> Result<(f64, Option<f64>), String> {
    let highest = values.iter().copied().filter(|own| own.is_finite()).fold(0.0, f64::max);
    let (percent_per_unit, nominal) = match (log.channel.unit(), log.volts_per_unit()) {
        ("%", _) => (1.0, None),
        ("pu", _) => (100.0, None),
        (unit, None) => return Err(format!("the log's unit, {unit}, is none of voltage")),
        (_, Some(volts)) => {
            let stated = log.stated_nominal();
            let nominal = match (given, stated) {
                // With no level to tell by, the file's own figure says which connection is meant.
                (Some(given), Some(stated))
                    if (from_other_connection(given, log.meaning.phase()) / stated - 1.0).abs()
                        < 0.02 =>
                {
                    stated
                }
                _ => given.or(stated).ok_or("there is no nominal voltage")?,
            };
            let (volts_at_most, percent) = (highest * volts, 100.0 * volts / nominal);
            if given.is_none()
                && highest * percent < INTERRUPTED
                && volts_at_most >= LEAST_LIVE_VOLTS
            {
                let nominal = number(nominal);
                return Err(format!(
                    "the nominal voltage of {nominal} V is far above all the log's values"
                ));
            }
            (percent, Some(nominal))
        }
    };
    if highest * percent_per_unit >= IMPOSSIBLE {
        return Err("the log has values of twice the nominal voltage or more".into());
    }
    Ok((percent_per_unit, nominal))
}

/// The event that an observation's own figures describe, if it has any.
pub(super) fn from_figures(
    stated: Disturbance,
    nominal: Option<f64>,
    blank: Event,
) -> Option<Event> {
    let Disturbance { category, magnitude, duration, .. } = stated;
    let blank = Event { evidence: Evidence::Stated, duration, ..blank };
    if category == Some(Category::Other) {
        // The magnitude of a transient is a peak, and says nothing of the RMS voltage.
        return Some(Event { kind: Kind::Other, ..blank });
    }
    let of_volts = |volts: Option<f64>| Some(100.0 * volts? / nominal?);
    let is_interruption = category == Some(Category::Interruption);
    let around = |percent: f64| [percent.min(100.0), percent.max(100.0)];
    // The standard has the magnitude in percent, and some instruments in volts. A figure under 2
    // may also be per unit, so it is believed only of an interruption.
    let is_percent = |own: &f64| *own >= 2.0 || *own == 0.0 || is_interruption;
    let magnitude = magnitude.filter(is_percent);
    // Volts that come to next to nothing are more likely held against the wrong nominal.
    let of_volts = |volts| of_volts(volts).filter(|own| *own >= INTERRUPTED || is_interruption);
    let low = stated.min_per_unit.map(|share| 100.0 * share).or(of_volts(stated.min_volts));
    let high = stated.max_per_unit.map(|share| 100.0 * share).or(of_volts(stated.max_volts));
    let lacks_low = low.is_none() && stated.min_volts.is_some();
    let extremes = low.or(high).filter(|_| !lacks_low);
    let extremes =
        extremes.map(|_| [low.unwrap_or(100.0).min(100.0), high.unwrap_or(100.0).max(100.0)]);
    let readings = [extremes, magnitude.map(around), of_volts(magnitude).map(around)];
    for [low, high] in readings.into_iter().flatten() {
        let fits = match category {
            Some(Category::Sag) => low < 100.0,
            Some(Category::Swell) => high > 100.0,
            Some(Category::Interruption) => low < INTERRUPTED,
            _ => true,
        };
        if fits && high < IMPOSSIBLE {
            let is_lost = low < INTERRUPTED && category != Some(Category::Sag);
            return Some(Event { nominal, ..blank }.measured([low, high], duration, is_lost));
        }
    }
    let has_figures = stated.magnitude.or(stated.min_volts).or(stated.max_volts).is_some();
    let kind = match category {
        Some(Category::Sag) => Kind::Sag,
        Some(Category::Swell) => Kind::Swell,
        Some(Category::Interruption) => Kind::Interruption,
        None if !has_figures && extremes.is_none() => return None,
        _ => Kind::Unknown,
    };
    Some(
        Event { kind, ..blank }
            .with_note("the file gives no magnitude that fits a nominal voltage"),
    )
}
