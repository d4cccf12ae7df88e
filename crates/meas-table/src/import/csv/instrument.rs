//! The settings in which instruments state their channels, units and sampling.
//!
//! The lists have the names of Tektronix, GW Instek, Siglent, Keysight, Yokogawa and Owon, in lower
//! case and without spaces.

use meas_core::decimal;

use super::number::Decimal;
use crate::import::{
    heading::{Heading, key_of},
    settings::Settings,
    unit::{multiple_of, seconds_per},
};

const CHANNEL_NAMES: &[&str] = &["source", "tracename", "channelname"];
const CHANNEL_UNITS: &[&str] = &["verticalunits", "verticalunit", "yunits", "yunit", "vunit"];
const X_UNITS: &[&str] = &["horizontalunits", "horizontalunit", "xunits", "xunit", "hunit"];
const ORIGINS: &[&str] = &["xorg", "xorigin", "xzero", "xstart", "x0", "t0", "hoffset"];
const STEPS: &[&str] = &[
    "sampleinterval",
    "samplinginterval",
    "sampleperiod",
    "samplingperiod",
    "timeinterval",
    "hresolution",
    "increment",
    "xincrement",
    "xinc",
    "tinc",
    "deltax",
    "deltat",
    "dt",
];
const RATES: &[&str] =
    &["samplerate", "samplingrate", "samplefrequency", "samplingfrequency", "abtastrate"];
/// These only show that a line is a setting.
const OTHERS: &[&str] = &[
    "recordlength",
    "memorylength",
    "triggerpoint",
    "triggerlevel",
    "verticalscale",
    "verticaloffset",
    "verticalposition",
    "horizontalscale",
    "horizontaloffset",
    "horizontalposition",
    "firmwareversion",
    "softwareversion",
    "modelnumber",
    "blocksize",
];

/// Whether a cell is the name of an instrument's setting, and so of no column.
pub(super) fn is_setting(cell: &str) -> bool {
    let key = key_of(cell.trim_end_matches([':', ' ']));
    // A table of measured values may begin with a column of these names.
    !matches!(key.as_str(), "source" | "dt" | "deltat" | "deltax" | "increment" | "x0" | "t0")
        && [CHANNEL_NAMES, CHANNEL_UNITS, X_UNITS, ORIGINS, STEPS, RATES, OTHERS]
            .iter()
            .any(|keys| keys.contains(&key.as_str()))
}

pub(super) fn channel_names(settings: &Settings) -> Vec<&str> {
    settings.values(CHANNEL_NAMES)
}

pub(super) fn channel_units(settings: &Settings) -> Vec<&str> {
    let mut units = Vec::new();
    for value in settings.values(CHANNEL_UNITS) {
        if value.contains(':') {
            // Siglent: `CH1:V CH2:A`.
            let parts = value.split(':').skip(1);
            units.extend(parts.map(|part| part.split_whitespace().next().unwrap_or_default()));
        } else {
            units.push(value);
        }
    }
    units
}

pub(super) fn x_unit(settings: &Settings) -> Option<&str> {
    settings.values(X_UNITS).first().map(|unit| if *unit == "S" { "s" } else { unit })
}

/// A step or an origin of x.
pub(super) struct Amount<'a> {
    /// The setting's name.
    pub(super) name: &'a str,
    /// In seconds if the setting `has_unit`.
    pub(super) value: f64,
    pub(super) has_unit: bool,
}

pub(super) fn origin(settings: &Settings, mark: Decimal) -> Option<Amount<'_>> {
    amount(settings, ORIGINS, mark, time_factor)
        // `Start` has many meanings, but just one beside `Increment`.
        .or_else(|| {
            amount(settings, &["increment"], mark, time_factor).and(amount(
                settings,
                &["start"],
                mark,
                time_factor,
            ))
        })
}

pub(super) fn step(settings: &Settings, mark: Decimal) -> Option<Amount<'_>> {
    let of_rate = || {
        let factor = |unit: &str| multiple_of(unit, &["Hz", "Sa/s", "S/s", "sps", "1/s"]);
        let rate = amount(settings, RATES, mark, factor)?;
        Some(Amount { value: 1.0 / rate.value, ..rate })
    };
    let step = amount(settings, STEPS, mark, time_factor).or_else(of_rate)?;
    (step.value.is_finite() && step.value > 0.0).then_some(step)
}

fn time_factor(unit: &str) -> Option<f64> {
    seconds_per(unit).or_else(|| multiple_of(unit, &["s"]))
}

/// The first of these settings that is a number. Its unit may follow it or its name.
fn amount<'a>(
    settings: &'a Settings,
    keys: &[&str],
    mark: Decimal,
    factor_of: impl Fn(&str) -> Option<f64>,
) -> Option<Amount<'a>> {
    settings.iter().find_map(|(name, values)| {
        let heading = Heading::parse_all(&[name]).pop()?;
        keys.contains(&heading.key().as_str()).then_some(())?;
        // Siglent: `CH1:0.000002`.
        let text = values[0].strip_prefix("CH").and_then(|rest| rest.split_once(':'));
        let text = text.map_or(values[0].as_str(), |(_, value)| value);
        let number = text.trim_end_matches(|c: char| !c.is_ascii_digit());
        let value = mark.parse(number).or_else(|| mark.other().parse(number))?;
        let next = values.get(1).filter(|next| next.starts_with(char::is_alphabetic));
        let units = [text[number.len()..].trim(), &heading.unit, next.map_or("", |next| next)];
        let unit = units.into_iter().find(|unit| !unit.is_empty());
        let value = decimal::product(value, unit.map_or(Some(1.0), &factor_of)?);
        value.is_finite().then_some(Amount { name, value, has_unit: unit.is_some() })
    })
}
