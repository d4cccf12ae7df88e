//! A record's voltages at its ends and extremes, and how they stand to a nominal voltage.

use std::ops::RangeInclusive;

use super::{
    circuit::{Circuit, Curve, balanced_level},
    event::{IMPOSSIBLE, INTERRUPTED, LEAST_LIVE_VOLTS, NORMAL},
};
use crate::supply;

/// A supply that stays at such a percentage of nominal is poor, but does not disprove that nominal.
const PLAUSIBLE: RangeInclusive<f64> = 80.0..=120.0;
/// IEEE 1159's swells end at this many times nominal, so of two levels further apart the higher
/// is the healthy one.
const GREATEST_SWELL: f64 = 1.8;

pub(super) fn percent(volts: f64, nominal: f64) -> f64 {
    100.0 * volts / nominal
}

/// In volts.
pub(super) struct Levels {
    /// Each phase at the start, and each at the end.
    ends: [Vec<f64>; 2],
    /// The level of all phases at their highest, if they agree on one.
    top: Option<f64>,
    lowest: f64,
    pub highest: f64,
}

impl Levels {
    pub(super) fn of(circuit: &Circuit) -> Self {
        let curves = || circuit.curves.iter();
        let lowest = curves().flat_map(Curve::volts).fold(f64::INFINITY, f64::min);
        let top = balanced_level(&curves().map(Curve::highest).collect::<Vec<_>>());
        Self { ends: circuit.ends(), top, lowest, highest: circuit.highest() }
    }

    pub(super) fn allows(&self, nominal: f64) -> bool {
        percent(self.highest, nominal) < IMPOSSIBLE
    }

    /// Whether all phases are in this band of percentages at the start, and whether at the end.
    pub(super) fn ends_in(&self, band: RangeInclusive<f64>, nominal: f64) -> [bool; 2] {
        let is_in = |volts: &f64| band.contains(&percent(*volts, nominal));
        self.ends.each_ref().map(|end| self.allows(nominal) && end.iter().all(is_in))
    }

    pub(super) fn has_a_normal_end(&self, nominal: f64) -> bool {
        self.ends_in(NORMAL, nominal).contains(&true)
    }

    pub(super) fn has_a_plausible_end(&self, nominal: f64) -> bool {
        self.ends_in(PLAUSIBLE, nominal).contains(&true)
    }

    pub(super) fn begins_far_above(&self, nominal: f64) -> bool {
        self.ends[0].iter().all(|volts| percent(*volts, nominal) > *PLAUSIBLE.end())
    }

    /// Whether a level that seems healthy may as well be that of a sag under `nominal`. It matters
    /// little if the supply fails from there.
    pub(super) fn may_be_sagged(&self, level: f64, nominal: f64) -> bool {
        (nominal / 3.0..nominal).contains(&level) && percent(self.lowest, level) >= INTERRUPTED
    }

    /// How far the end that fits better is from `nominal`, in percentage points on its worst phase.
    pub(super) fn distance(&self, nominal: f64) -> f64 {
        let away = |volts: &f64| (percent(*volts, nominal) - 100.0).abs();
        let [first, last] =
            self.ends.each_ref().map(|end| end.iter().map(away).fold(0.0, f64::max));
        first.min(last)
    }

    /// Whether the phases all reach `level`, and one is there at an end.
    pub(super) fn returns_to(&self, level: f64) -> bool {
        let is_there = |volts: &f64| NORMAL.contains(&percent(*volts, level));
        self.reaches(level) && self.ends.iter().flatten().any(is_there)
    }

    /// Whether the phases are all at `level` at their highest.
    pub(super) fn reaches(&self, level: f64) -> bool {
        self.top.is_some_and(|top| NORMAL.contains(&percent(top, level)))
    }

    /// Whether some phase is plausible at an end.
    pub(super) fn comes_near(&self, nominal: f64) -> bool {
        let is_near = |volts: &f64| PLAUSIBLE.contains(&percent(*volts, nominal));
        self.allows(nominal) && self.ends.iter().flatten().any(is_near)
    }

    pub(super) fn stays_near(&self, level: f64) -> bool {
        [self.lowest, self.highest].iter().all(|volts| NORMAL.contains(&percent(*volts, level)))
    }

    pub(super) fn is_dead(&self, nominal: f64) -> bool {
        self.highest < LEAST_LIVE_VOLTS && percent(self.highest, nominal) < INTERRUPTED
    }

    /// Whether both ends may be inside sags, although they agree on `level`.
    ///
    /// A rise of all phases has the same shape as their recovery between two sags. It counts as a
    /// swell only from a usual supply voltage and, if it reaches another, only if it is brief.
    pub(super) fn may_lie_between_sags(&self, level: f64, circuit: &Circuit) -> bool {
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
        let is_usual = |volts| supply::is_usual(volts, circuit.phase());
        let is_swell = top <= GREATEST_SWELL * level
            && is_usual(level)
            && (!is_usual(top) || circuit.curves.iter().all(is_brief));
        !is_swell && !self.ends.iter().flatten().any(|volts| is_raised(*volts))
    }

    /// The mean of the phases at the end that is undisturbed, if it is clear which that is.
    pub(super) fn healthy(&self) -> Option<f64> {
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
