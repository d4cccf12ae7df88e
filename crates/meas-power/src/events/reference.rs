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
    supply,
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
    let phase = known.meaning.phase();
    let assumed = |volts, cause: &str| {
        let is_confirmed = nominal.is_some_and(|own| {
            NORMAL.contains(&percent(volts, from_other_connection(own, phase)))
                && !levels.reaches(own)
        });
        if !is_confirmed && levels.may_lie_between_sags(volts, circuit) {
            return Err(format!("{cause}, and this may be a swell or the time between two sags"));
        }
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
    // A peak has a rival, since it may as well be the voltage of the other connection.
    let converted = from_other_connection(nominal, phase);
    let mut readings = vec![(nominal, None)];
    let is_wave = circuit.evidence == Evidence::Waveform;
    if given.is_none() && positive(known.meaning.base()).is_none() && is_wave {
        readings.push((nominal / SQRT_2, (!supply::is_peak(nominal)).then_some(converted)));
    }
    if let Some(ratio) = positive(known.meaning.transducer_ratio()) {
        for (volts, rival) in readings.clone() {
            readings.push((volts / ratio, rival.map(|rival| rival / ratio)));
        }
    }
    if let Some(&(volts, rival)) = readings.iter().find(|own| levels.has_a_normal_end(own.0)) {
        if rival.is_some_and(|rival| levels.has_a_normal_end(rival)) {
            let nominal = rounded(nominal, 5);
            return Err(format!(
                "the nominal voltage of {nominal} V fits one end as a peak, and the other by √3"
            ));
        }
        return trusted(volts);
    }

    let is_other_connection = levels.has_a_normal_end(converted) && !levels.returns_to(nominal);
    let misfit =
        format!("the nominal voltage of {} V does not fit the values", rounded(nominal, 5));
    let changes = healthy.filter(|level| !levels.stays_near(*level));
    if given.is_some() {
        let is_sagged = levels.reaches(nominal) && levels.may_lie_between_sags(converted, circuit);
        if is_other_connection && !is_sagged {
            let note =
                format!("the nominal voltage is converted by √3 to {} V", rounded(converted, 4));
            return Ok(Reference { volts: converted, is_assumed: false, note: Some(note) });
        }
        let is_other_scale = percent(levels.highest, nominal) < INTERRUPTED && changes.is_some();
        if levels.allows(nominal) && !is_other_scale {
            return trusted(nominal);
        }
    } else if !is_other_connection
        && let Some(&(volts, _)) = readings.iter().find(|(volts, rival)| {
            levels.comes_near(*volts, PLAUSIBLE)
                && !rival.is_some_and(|rival| levels.comes_near(rival, NORMAL))
        })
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
        self.reaches(level) && self.ends.iter().flatten().any(is_there)
    }

    /// Whether the phases are all at `level` at their highest.
    fn reaches(&self, level: f64) -> bool {
        self.top.is_some_and(|top| NORMAL.contains(&percent(top, level)))
    }

    /// Whether some phase is in this band of percentages at an end, or at its highest.
    fn comes_near(&self, nominal: f64, band: RangeInclusive<f64>) -> bool {
        let mut levels = self.ends.iter().flatten().chain([&self.highest]);
        self.allows(nominal) && levels.any(|volts| band.contains(&percent(*volts, nominal)))
    }

    fn stays_near(&self, level: f64) -> bool {
        [self.lowest, self.highest].iter().all(|volts| NORMAL.contains(&percent(*volts, level)))
    }

    fn is_dead(&self, nominal: f64) -> bool {
        self.highest < LEAST_LIVE_VOLTS && percent(self.highest, nominal) < INTERRUPTED
    }

    /// Whether both ends may be inside sags, although they agree on `level`.
    ///
    /// A rise of all phases has the same shape as their recovery between two sags. It counts as a
    /// swell only from a usual supply voltage and, if it reaches another, only if it is brief.
    fn may_lie_between_sags(&self, level: f64, circuit: &Circuit) -> bool {
        let is_raised = |volts: f64| percent(volts, level) > *NORMAL.end();
        let Some(top) = self.top.filter(|top| is_raised(*top)) else { return false };
        let is_brief = |curve: &Curve| {
            let (mut raised, mut other) = (0.0, 0.0);
            for pair in curve.points.windows(2) {
                let seconds = if is_raised(pair[0][1]) { &mut raised } else { &mut other };
                *seconds += pair[1][0] - pair[0][0];
            }
            raised < other
        };
        let is_usual = |volts| supply::is_usual(volts, circuit.first.meaning.phase());
        let is_swell = top <= GREATEST_SWELL * level
            && is_usual(level)
            && (!is_usual(top) || circuit.curves.iter().all(is_brief));
        !is_swell && !self.ends.iter().flatten().any(|volts| is_raised(*volts))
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
