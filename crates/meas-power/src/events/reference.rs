//! Decides what voltage counts as 100 %.
//!
//! Meters state the nominal voltage of a transformer's other side, the line voltage for phase
//! channels, or a waveform's peak. So a nominal voltage is held against the two ends of the record,
//! of which at least one is usually undisturbed. `docs/power-quality.md` lists the rules in order.

use meas_core::{figures::rounded, meaning::Phase};

use super::{
    circuit::Circuit,
    event::{INTERRUPTED, NORMAL},
    levels::{Levels, percent},
};
use crate::{
    channel::{SQRT_3, positive},
    supply,
};

/// The RMS voltage that counts as 100 %.
pub(super) struct Reference {
    pub volts: f64,
    /// Whether it replaces a nominal voltage that the file lacks, or that does not fit.
    pub is_assumed: bool,
    pub note: Option<String>,
}

/// A reference, or why there is none.
type Choice = Result<Reference, String>;

/// `given` is the user's nominal voltage.
pub(super) fn choose(circuit: &Circuit, given: Option<f64>) -> Choice {
    let (known, levels) = (circuit.first, Levels::of(circuit));
    let is_per_unit = known.channel.unit() == "pu";
    let given = given.filter(|_| !is_per_unit);
    let nominal = if is_per_unit { Some(1.0) } else { given.or(known.stated_nominal()) };
    let Some(nominal) = nominal else {
        let cause = "there is no nominal voltage";
        return match levels.healthy() {
            Some(level) => assume(level, cause, &levels, circuit),
            None => Err(format!("{cause}, and no end is clearly healthy")),
        };
    };
    let meanings = supply::meanings(nominal, positive(known.meaning.transducer_ratio()));
    let rules = Rules { circuit, levels, nominal, is_given: given.is_some(), meanings };
    rules.by_a_normal_end().or_else(|| rules.by_a_near_fit()).unwrap_or_else(|| rules.by_no_fit())
}

fn trust(volts: f64) -> Choice {
    Ok(Reference { volts, is_assumed: false, note: None })
}

fn assume(healthy: f64, cause: &str, levels: &Levels, circuit: &Circuit) -> Choice {
    if levels.may_lie_between_sags(healthy, circuit) {
        return Err(format!("{cause}, and this may be a swell or the time between two sags"));
    }
    let level = rounded(healthy, 4);
    let note = format!("{cause}, so the healthy level of {level} V is taken as 100 %");
    Ok(Reference { volts: healthy, is_assumed: true, note: Some(note) })
}

struct Rules<'a> {
    circuit: &'a Circuit<'a>,
    levels: Levels,
    nominal: f64,
    is_given: bool,
    /// What the nominal voltage may mean, if it is that of the circuit's own connection.
    meanings: Vec<f64>,
}

impl Rules<'_> {
    fn is_standard(&self, volts: f64) -> bool {
        supply::is_standard(volts, self.circuit.phase())
    }

    /// What the circuit's nominal voltage is if `volts` is that of another connection.
    fn conversions(&self, volts: f64) -> Vec<f64> {
        let phases = self.circuit.phase_count();
        if self.circuit.phase().is_some_and(Phase::is_line_to_line) {
            return vec![volts * SQRT_3];
        }
        // Line voltages may be named as phases. Two at √3 are rather what an earth fault leaves.
        let of_lines = (phases != 2).then_some(volts * SQRT_3);
        let has_legs = phases < 3 || self.circuit.high_leg.is_some();
        supply::to_neutral(volts, has_legs).chain(of_lines).collect()
    }

    /// The conversion that is a common voltage for these conductors, where `volts` is not.
    fn likelier(&self, volts: f64) -> Option<f64> {
        let converted = *self.conversions(volts).first()?;
        let is_split = converted == volts / 2.0 && self.circuit.phase_count() > 1;
        (self.is_standard(converted) && (is_split || !self.is_standard(volts))).then_some(converted)
    }

    fn convert(&self, volts: f64) -> Choice {
        let (from, to) = (rounded(self.nominal, 5), rounded(volts, 4));
        let note =
            format!("the nominal voltage of {from} V is converted to {to} V for this connection");
        Ok(Reference { volts, is_assumed: !self.is_given, note: Some(note) })
    }

    fn undecided(&self, [one, other]: [f64; 2]) -> Choice {
        let (one, other) = (rounded(one, 4), rounded(other, 4));
        Err(format!("the nominal voltage may be {one} V or {other} V for this connection"))
    }

    fn by_a_normal_end(&self) -> Option<Choice> {
        let (levels, meanings) = (&self.levels, || self.meanings.iter().copied());
        if let Some(volts) = meanings().find(|volts| levels.has_a_normal_end(*volts)) {
            // Line voltages that fall to the figure for a phase are a sag, and no swell's end.
            let higher = |other: &f64| *other > volts && levels.has_a_normal_end(*other);
            return Some(
                self.likelier(volts).filter(higher).map_or(trust(volts), |own| self.convert(own)),
            );
        }
        let (volts, converted) = meanings()
            .flat_map(|volts| {
                self.conversions(volts).into_iter().map(move |converted| (volts, converted))
            })
            .filter(|(_, converted)| levels.has_a_normal_end(*converted))
            .min_by(|a, b| levels.distance(a.1).total_cmp(&levels.distance(b.1)))?;

        // Unconverted, the same record is a sag to about 58 % at that end.
        let is_a_recovery = volts > converted
            && levels.reaches(volts)
            && (self.is_standard(volts) || levels.may_lie_between_sags(converted, self.circuit));
        if is_a_recovery || levels.returns_to(volts) && volts > converted {
            return Some(trust(volts));
        }
        // It takes both ends to overrule a common figure, and an event too if the new one is uncommon.
        let is_overruled = levels.ends_in(NORMAL, converted) == [true; 2]
            && (self.is_standard(converted) || !levels.stays_near(converted));
        let stands = self.is_standard(volts) && self.likelier(volts).is_none() && !is_overruled;
        let is_doubtful = levels.has_a_plausible_end(volts)
            || (volts > converted && (stands || levels.begins_far_above(converted)));
        Some(if is_doubtful { self.undecided([volts, converted]) } else { self.convert(converted) })
    }

    /// For a record that lies inside an event at both ends, and for a poor supply.
    fn by_a_near_fit(&self) -> Option<Choice> {
        let levels = &self.levels;
        let fits = |volts: f64| levels.reaches(volts) || levels.comes_near(volts);
        // A file's figure that needs both a conversion and a wide margin is no match for a healthy end.
        let may_convert = self.is_given || levels.healthy().is_none();
        self.meanings.iter().find_map(|&volts| match self.likelier(volts) {
            _ if levels.reaches(volts) || levels.has_a_plausible_end(volts) => Some(trust(volts)),
            Some(converted) if converted < volts && levels.begins_far_above(converted) => {
                self.is_given.then(|| self.undecided([volts, converted]))
            }
            Some(converted) if may_convert && fits(converted) && !fits(volts) => {
                Some(self.convert(converted))
            }
            // An earth fault raises the other two phases to the line voltage.
            Some(converted) if fits(volts) && converted < volts => {
                Some(self.undecided([volts, converted]))
            }
            _ => fits(volts).then(|| trust(volts)),
        })
    }

    fn by_no_fit(&self) -> Choice {
        let Self { levels, nominal, .. } = self;
        let healthy = levels.healthy();
        let changes = healthy.is_some_and(|level| !levels.stays_near(level));
        let likelier = self.likelier(*nominal).filter(|volts| levels.allows(*volts));
        let volts = likelier.unwrap_or(*nominal);
        let is_other_scale = percent(levels.highest, volts) < INTERRUPTED && changes;
        if self.is_given && levels.allows(volts) && !is_other_scale {
            let is_possible = supply::is_possible(*nominal, self.circuit.phase());
            return match likelier {
                Some(_) if is_possible && !levels.is_dead(volts) => {
                    self.undecided([*nominal, volts])
                }
                Some(_) => self.convert(volts),
                None => trust(volts),
            };
        }
        let misfit =
            format!("the nominal voltage of {} V does not fit the values", rounded(*nominal, 5));
        match healthy {
            Some(level) if levels.may_be_sagged(level, *nominal) => {
                Err(format!("{misfit}, and both ends may lie inside a sag"))
            }
            // A steady level far under nominal may be the inside of an event; one far over it cannot.
            Some(level) if changes || !levels.allows(*nominal) => {
                assume(level, &misfit, levels, self.circuit)
            }
            None if levels.is_dead(*nominal) => trust(*nominal),
            _ => Err(format!("{misfit}, and no end is clearly healthy")),
        }
    }
}
