//! The nominal voltage and frequency that a week's values are held against.
//!
//! An event can fall back on its healthy level. A trend cannot: against its own mean, any steady
//! supply would meet its limits.

use std::ops::RangeInclusive;

use meas_core::{
    figures::{number, rounded},
    meaning::Phase,
};

use super::samples::Sample;
use crate::{
    channel::{SQRT_3, median},
    supply,
};

/// A usual level in this share of nominal bears it out. Factors of √2 and √3 lie outside.
const FITS: RangeInclusive<f64> = 0.75..=1.25;
/// The user's own figure is believed further, and so is one that another phase bears out.
const POSSIBLE: RangeInclusive<f64> = 0.5..=1.5;

/// A nominal value with a remark or none, or why there is no such value.
pub(super) type Nominal = Result<(f64, Option<String>), String>;

/// The usual value while the supply is on.
pub(super) fn level(samples: &[Sample]) -> Option<f64> {
    let values = || samples.iter().map(|sample| sample.value);
    let least = values().fold(0.0, f64::max) / 10.0;
    median(values().filter(|value| *value > least).collect())
}

/// What is known of one voltage channel besides its values.
pub(super) struct Voltage<'a> {
    pub phase: Option<&'a Phase>,
    pub given: Option<f64>,
    pub stated: Option<f64>,
    /// The transducer's ratio, where the values are those at the instrument.
    pub ratio: Option<f64>,
    /// Whether the supply has two phases half a cycle apart, so that its line voltage is double.
    pub is_split_phase: bool,
    pub has_third_phase: bool,
}

impl Voltage<'_> {
    /// The nominal voltage for values at `level`. `peers` are the usual levels of its connection.
    ///
    /// The level that fits best decides for all, or a phase at 58 % would pass for another connection.
    pub(super) fn nominal(&self, level: Option<f64>, peers: &[f64]) -> Nominal {
        let nominal = self.given.or(self.stated).ok_or("there is no nominal voltage")?;
        let Some(level) = level else { return Ok((nominal, None)) };
        let fitting = peers.iter().chain([&level]).filter_map(|own| {
            let (volts, note) = self.reading(nominal, *own)?;
            Some(((own / volts - 1.0).abs(), volts, note))
        });
        let best = fitting.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, volts, note)| (volts, note));
        (best.or(self.given.map(|given| (given, None))))
            .filter(|(volts, _)| POSSIBLE.contains(&(level / volts)))
            .ok_or_else(|| {
                format!("the nominal voltage of {} V does not fit the values", rounded(nominal, 5))
            })
    }

    /// The way to read `nominal` that `level` bears out, with a remark if it is converted.
    fn reading(&self, nominal: f64, level: f64) -> Option<(f64, Option<String>)> {
        let distance = |volts: &f64| (level / volts - 1.0).abs();
        let fits = |volts: &f64| FITS.contains(&(level / volts));
        let conversions = |volts: f64| match self.phase.is_some_and(Phase::is_line_to_line) {
            true => vec![volts * if self.is_split_phase { 2.0 } else { SQRT_3 }],
            // Of three phases, two may be the legs of a high-leg delta.
            false => supply::to_neutral(volts, true)
                .chain(self.has_third_phase.then_some(volts / SQRT_3))
                .collect(),
        };
        supply::meanings(nominal, self.ratio).into_iter().find_map(|volts| {
            if fits(&volts) {
                return Some((volts, None));
            }
            let fitting = conversions(volts).into_iter().filter(fits);
            let converted = fitting.min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
            let (from, to) = (rounded(volts, 5), rounded(converted, 4));
            let note = format!(
                "the nominal voltage of {from} V is converted to {to} V for this connection"
            );
            Some((converted, Some(note)))
        })
    }
}

/// The user's frequency; or the file's, 50 or 60 Hz, as far as the values bear it out.
pub(super) fn frequency(given: Option<f64>, stated: Option<f64>, level: Option<f64>) -> Nominal {
    let fits = |hertz: &f64| level.is_none_or(|level| (level / hertz - 1.0).abs() < 0.09);
    let usual = [50.0, 60.0].into_iter().find(fits).filter(|_| level.is_some());
    match (given.or(stated.filter(fits)), usual) {
        (Some(hertz), _) => Ok((hertz, None)),
        (None, Some(hertz)) => {
            let note = stated.map(|stated| {
                format!(
                    "the nominal frequency of {} Hz does not fit, so {hertz} Hz is taken",
                    number(stated)
                )
            });
            Ok((hertz, note))
        }
        (None, None) => Err("there is no nominal frequency that fits the values".into()),
    }
}
