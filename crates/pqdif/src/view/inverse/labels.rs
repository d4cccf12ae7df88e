//! Completes the meaning of channels that come without identifiers, and says what it did.

use std::collections::HashSet;

use meas_core::{
    Channel, ChannelKind, Hint, Meaning, Result, Series, Setting, Warning,
    meaning::{Characteristic, Phase, Quantity, QuantityType, ValueType},
    warnings::warning_for,
};

use super::channel::StoredUnit;
use crate::{ids, model::multiplied};

/// Steady samples count as a waveform below this many seconds apart.
const WAVEFORM_STEP: f64 = 0.01;
/// Times in a table are seldom rounded more coarsely than this, in seconds.
const COARSEST_ROUNDING: f64 = 0.001;
/// From IEC 61000-4-30's basic interval on, an AC voltage or current is logged as its RMS.
const RMS_STEP: f64 = 0.2;
/// How many channels the note on what was inferred describes.
const DESCRIBED: usize = 12;

#[derive(Default)]
pub(super) struct Labeller {
    /// The time axis that was looked at last, since the columns of a table share theirs.
    last_axis: Option<(Series, Spacing)>,
    /// A channel comes once for each of its events, but is named once.
    seen: HashSet<String>,
    inferred: Vec<String>,
    without_quantity: Vec<String>,
    without_phase: Vec<String>,
    rescaled: Vec<String>,
    lacks_frequency: bool,
    /// The phases are red, yellow and blue, so that `Vb` is not the second.
    has_colours: bool,
}

#[derive(Clone, Copy)]
struct Spacing {
    mean_step: f64,
    is_sampled_fast: bool,
}

impl Labeller {
    pub(super) fn of(channels: &[Channel]) -> Self {
        let phase = |name: &str, unit: &str| Meaning::infer(name, unit).phase().cloned();
        let is_yellow = |channel: &Channel| {
            let (name, unit) = (channel.name(), channel.unit());
            name.contains(['y', 'Y'])
                && phase(&name.replace(['y', 'Y'], "b"), unit) == Some(Phase::Bn)
                && phase(name, unit).is_none()
        };
        let is_first = |channel: &Channel| phase(channel.name(), channel.unit()) == Some(Phase::An);
        let has_colours = channels.iter().any(is_yellow) && !channels.iter().any(is_first);
        Self { has_colours, ..Self::default() }
    }

    /// The channel's own meaning, completed from its name, its unit and its times.
    pub(super) fn meaning(&mut self, channel: &Channel, has_frequency: bool) -> Result<Meaning> {
        let stated = channel.meaning().into_owned();
        let is_new = !self.seen.contains(channel.name());
        if is_new {
            self.seen.insert(channel.name().to_owned());
            if StoredUnit::of(channel.unit()).factor() != 1.0 {
                self.rescaled.push(channel.name().to_owned());
            }
        }
        // A format that says this much has identifiers, and what it leaves open is meant to be.
        if stated.quantity_type().is_some() && stated.value_type().is_some() {
            return Ok(stated);
        }
        let mut inferred = inferred(channel, &stated);
        if self.has_colours && inferred.phase() == Some(&Phase::Bn) {
            inferred = inferred.with_phase(None);
        }
        let mut meaning = stated.clone().or(inferred);
        if meaning.quantity_type().is_none() {
            let spacing = self.spacing(channel)?;
            let is_wave = spacing.is_sampled_fast && !is_summary(&meaning);
            let shape = if is_wave { QuantityType::Waveform } else { QuantityType::ValueLog };
            let is_rms = is_alternating(&meaning) && spacing.mean_step >= RMS_STEP;
            let usual =
                Meaning::default().with_characteristic(is_rms.then_some(Characteristic::Rms));
            meaning = meaning.with_quantity_type(shape).or(usual);
        }
        self.lacks_frequency |= !has_frequency && is_alternating(&meaning);
        if is_new {
            self.note(channel, &stated, &meaning);
        }
        Ok(meaning)
    }

    fn spacing(&mut self, channel: &Channel) -> Result<Spacing> {
        let x = channel.x();
        let seconds = multiplied(x.values(), x.seconds_per_unit().unwrap_or(1.0));
        match &self.last_axis {
            Some((last, spacing)) if last.is_stored_like(&seconds)? => Ok(*spacing),
            _ => Ok(self.last_axis.insert((seconds.clone(), Spacing::of(&seconds)?)).1),
        }
    }

    fn note(&mut self, channel: &Channel, stated: &Meaning, meaning: &Meaning) {
        let name = channel.name();
        let words = |of: &Meaning| {
            [
                of.quantity().map(ToString::to_string),
                of.phase().map(ToString::to_string),
                of.characteristic().map(ToString::to_string),
                of.harmonic_order().map(|order| format!("h{order}")),
                of.value_type().map(ToString::to_string),
            ]
        };
        let new = words(meaning).into_iter().zip(words(stated));
        let new: Vec<_> = new.filter_map(|(word, old)| word.filter(|_| old.is_none())).collect();
        if !new.is_empty() && channel.kind() != ChannelKind::Digital {
            self.inferred.push(format!("{name:?} ({})", new.join(" ")));
        }
        let needs_phase = meaning.characteristic() != Some(&Characteristic::Frequency);
        match meaning.quantity() {
            Some(Quantity::Voltage | Quantity::Current)
                if needs_phase && meaning.phase().is_none() =>
            {
                self.without_phase.push(name.to_owned());
            }
            None if StoredUnit::of(channel.unit()).quantity() == ids::Quantity::NONE => {
                self.without_quantity.push(name.to_owned());
            }
            _ => {}
        }
    }

    pub(super) fn warning(&self) -> Option<Warning> {
        let what = "scaled to the unit without its prefix, such as kV to V";
        warning_for(what, self.rescaled.iter().map(String::as_str))
    }

    pub(super) fn notes(mut self) -> Vec<Warning> {
        let mut notes = Vec::new();
        if self.inferred.len() > DESCRIBED {
            let more = self.inferred.drain(DESCRIBED..).count();
            self.inferred.push(format!("and {more} more"));
        }
        if !self.inferred.is_empty() {
            let list = self.inferred.join(", ");
            notes.push(Warning::new(format!("inferred from names and units: {list}")));
        }
        for (what, names) in [
            ("unlabelled, as name and unit tell no quantity", self.without_quantity),
            ("without a phase, as the name has none such as Va, Vab or U L1", self.without_phase),
        ] {
            notes.extend(warning_for(what, names.iter().map(String::as_str)));
        }
        if self.lacks_frequency {
            let note = Warning::new("no line frequency is stated, so programs will assume one");
            notes.push(note.with_hint(Hint::Choose(Setting::Frequency, "states it")));
        }
        notes
    }
}

/// What name and unit add to the `stated` meaning.
fn inferred(channel: &Channel, stated: &Meaning) -> Meaning {
    if channel.kind() == ChannelKind::Digital {
        return Meaning::default().with_quantity(Quantity::Status);
    }
    let meaning = Meaning::infer(channel.name(), channel.unit());
    match (meaning.quantity(), stated.quantity()) {
        (Some(inferred), Some(stated)) if inferred != stated => Meaning::default(),
        // The samples of a wave are no RMS or maximum, whatever they are called.
        _ if stated.is_waveform() => meaning.with_characteristic(None).with_value_type(None),
        // Meters file the system's frequency under the voltage that it is measured on.
        (None, _) if meaning.characteristic() == Some(&Characteristic::Frequency) => {
            meaning.with_quantity(Quantity::Voltage)
        }
        // The angle of a shaft is a plain value, which programs would not look for under a phase angle.
        (None, None) if meaning.is_angle() => meaning.with_value_type(None),
        _ => meaning,
    }
}

/// Whether each value sums up a stretch of time, and so is no sample of a wave.
fn is_summary(meaning: &Meaning) -> bool {
    use Characteristic::{ActivePower, ApparentPower, Instantaneous, ReactivePower};
    !matches!(meaning.value_type(), None | Some(ValueType::Val))
        || !matches!(
            meaning.characteristic(),
            None | Some(Instantaneous | ActivePower | ReactivePower | ApparentPower)
        )
}

fn is_alternating(meaning: &Meaning) -> bool {
    matches!(meaning.quantity(), Some(Quantity::Voltage | Quantity::Current))
        && meaning.phase().is_some()
}

impl Spacing {
    /// Listed times are steady if none is further from an even grid than rounding would put it.
    fn of(seconds: &Series) -> Result<Self> {
        if let Some((_, step)) = seconds.as_uniform() {
            return Ok(Self { mean_step: step, is_sampled_fast: step < WAVEFORM_STEP });
        }
        if seconds.len() < 2 {
            return Ok(Self { mean_step: f64::NAN, is_sampled_fast: false });
        }
        let (first, last) = (seconds.get(0)?, seconds.get(seconds.len() - 1)?);
        let mean_step = (last - first) / (seconds.len() - 1) as f64;
        let mut is_sampled_fast = mean_step > 0.0 && mean_step < WAVEFORM_STEP;
        let (mut blocks, mut grid) =
            (seconds.blocks(1 << 14), (0_u64..).map(|index| first + index as f64 * mean_step));
        let slack = COARSEST_ROUNDING.max(mean_step / 2.0);
        while is_sampled_fast && let Some(block) = blocks.next() {
            is_sampled_fast =
                block?.iter().zip(&mut grid).all(|(time, even)| (time - even).abs() <= slack);
        }
        Ok(Self { mean_step, is_sampled_fast })
    }
}
