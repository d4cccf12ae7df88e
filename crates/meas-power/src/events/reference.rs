//! Decides what voltage counts as 100 %.
//!
//! Meters state the nominal voltage of a transformer's other side, the line voltage for phase
//! channels, or a waveform's peak. So a nominal voltage is held against the two ends of the record,
//! of which at least one is usually undisturbed.

use std::{f64::consts::SQRT_2, ops::RangeInclusive};

use meas_core::figures::rounded;

use super::{
    circuit::{Circuit, Curve, balanced_level},
    event::{Evidence, IMPOSSIBLE, INTERRUPTED, LEAST_LIVE_VOLTS, NORMAL},
};
use crate::channel::{from_other_connection, positive};

/// A supply that stays at such a percentage of nominal is poor, but does not disprove that nominal.
const PLAUSIBLE: RangeInclusive<f64> = 80.0..=120.0;
/// IEEE 1159's swells end at this many times nominal, so of two levels further apart the higher
/// is the healthy one.
const GREATEST_SWELL: f64 = 1.8;

/// The RMS voltage that counts as 100 %.
pub(super) struct Reference {
    pub volts: f64,
    /// Whether it is the level at the healthy end.
    pub is_assumed: bool,
    pub note: Option<String>,
}

/// The reference for this circuit, or why there is none. `given` is the user's nominal voltage.
pub(super) fn choose(circuit: &Circuit, given: Option<f64>) -> Result<Reference, String> {
    let (known, levels) = (circuit.first, Levels::of(circuit));
    let is_per_unit = known.channel.unit() == "pu";
    let given = given.filter(|_| !is_per_unit);
    let nominal = if is_per_unit { Some(1.0) } else { given.or(known.stated_nominal()) };
    let healthy = levels.healthy();
    let assumed = |volts, cause: &str| {
        let level = rounded(volts, 4);
        let note = format!("{cause}, so the healthy level of {level} V is taken as 100 %");
        Ok(Reference { volts, is_assumed: true, note: Some(note) })
    };
    let Some(nominal) = nominal else {
        return match healthy {
            Some(level) => assumed(level, "there is no nominal voltage"),
            None => Err("there is no nominal voltage, and no end is clearly healthy".into()),
        };
    };
    let trusted = |volts| Ok(Reference { volts, is_assumed: false, note: None });

    // The ways to read the nominal voltage: as it is, as a peak, and behind a transducer.
    let mut readings = vec![nominal];
    let is_wave = circuit.evidence == Evidence::Waveform;
    if given.is_none() && positive(known.meaning.base()).is_none() && is_wave {
        readings.push(nominal / SQRT_2);
    }
    if let Some(ratio) = positive(known.meaning.transducer_ratio()) {
        readings.extend(readings.clone().into_iter().map(|volts| volts / ratio));
    }
    if let Some(&volts) = readings.iter().find(|volts| levels.has_a_normal_end(**volts)) {
        return trusted(volts);
    }

    let converted = from_other_connection(nominal, known.meaning.phase());
    let is_other_connection = levels.has_a_normal_end(converted) && !levels.returns_to(nominal);
    let misfit =
        format!("the nominal voltage of {} V does not fit the values", rounded(nominal, 5));
    let changes = healthy.filter(|level| !levels.stays_near(*level));
    if given.is_some() {
        if is_other_connection {
            let note =
                format!("the nominal voltage is converted by √3 to {} V", rounded(converted, 4));
            return Ok(Reference { volts: converted, is_assumed: false, note: Some(note) });
        }
        let is_other_scale = percent(levels.highest, nominal) < INTERRUPTED && changes.is_some();
        if levels.allows(nominal) && !is_other_scale {
            return trusted(nominal);
        }
    } else if !is_other_connection
        && let Some(&volts) = readings.iter().find(|volts| levels.comes_near(**volts))
    {
        return trusted(volts);
    }
    match healthy {
        // A steady level far under nominal may be the inside of an event; one far over it cannot.
        Some(level) if changes.is_some() || !levels.allows(nominal) => assumed(level, &misfit),
        None if levels.is_dead(nominal) => trusted(nominal),
        _ => Err(format!("{misfit}, and no end is clearly healthy")),
    }
}

fn percent(volts: f64, nominal: f64) -> f64 {
    100.0 * volts / nominal
}

/// What the choice is made from, in volts.
struct Levels {
    /// Each phase at the start, and each at the end.
    ends: [Vec<f64>; 2],
    /// The level of all phases at their highest, if they agree on one.
    top: Option<f64>,
    lowest: f64,
    highest: f64,
}

impl Levels {
    fn of(circuit: &Circuit) -> Self {
        let curves = || circuit.curves.iter();
        let lowest = curves().flat_map(Curve::volts).fold(f64::INFINITY, f64::min);
        let top = balanced_level(&curves().map(Curve::highest).collect::<Vec<_>>());
        Self { ends: circuit.ends(), top, lowest, highest: circuit.highest() }
    }

    fn allows(&self, nominal: f64) -> bool {
        percent(self.highest, nominal) < IMPOSSIBLE
    }

    fn has_a_normal_end(&self, nominal: f64) -> bool {
        let is_normal = |volts: &f64| NORMAL.contains(&percent(*volts, nominal));
        self.allows(nominal) && self.ends.iter().any(|end| end.iter().all(is_normal))
    }

    /// Whether the phases all reach `level`, and one is there at an end.
    fn returns_to(&self, level: f64) -> bool {
        let is_there = |volts: &f64| NORMAL.contains(&percent(*volts, level));
        self.top.as_ref().is_some_and(is_there) && self.ends.iter().flatten().any(is_there)
    }

    /// Whether some phase is near nominal at an end, or at its highest.
    fn comes_near(&self, nominal: f64) -> bool {
        let mut levels = self.ends.iter().flatten().chain([&self.highest]);
        self.allows(nominal) && levels.any(|volts| PLAUSIBLE.contains(&percent(*volts, nominal)))
    }

    fn stays_near(&self, level: f64) -> bool {
        [self.lowest, self.highest].iter().all(|volts| NORMAL.contains(&percent(*volts, level)))
    }

    fn is_dead(&self, nominal: f64) -> bool {
        self.highest < LEAST_LIVE_VOLTS && percent(self.highest, nominal) < INTERRUPTED
    }

    /// The mean of the phases at the end that is undisturbed, if it is clear which that is.
    fn healthy(&self) -> Option<f64> {
        let level = match self.ends.each_ref().map(|end| balanced_level(end)) {
            [Some(first), Some(last)] if NORMAL.contains(&percent(last, first)) => first,
            [Some(first), Some(last)] => {
                // Else a sag that begins looks the same as a swell that ends.
                Some(first.max(last)).filter(|high| *high > GREATEST_SWELL * first.min(last))?
            }
            // An end that lies under a level to which the phases return may be inside a sag.
            [first, last] => first.or(last).filter(|level| {
                !self
                    .top
                    .is_some_and(|top| percent(top, *level) > *NORMAL.end() && self.returns_to(top))
            })?,
        };
        (level >= LEAST_LIVE_VOLTS && self.allows(level)).then_some(level)
    }
}
