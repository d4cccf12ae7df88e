//! From a record to a recording.

use std::{collections::HashSet, sync::Arc};

use meas_core::{
    Axis, Channel, ChannelKind, Group, Hint, Meaning, Properties, Recording, Result, Scale, Series,
    Setting, Text, Timestamp, decimal,
    meaning::{Characteristic, Phase, Quantity, QuantityType, ValueType},
    names as shared,
    warnings::warning_for,
};

use super::{
    names,
    phase::{self, Letters},
};
use crate::{Analog, Model, Side, Status};

/// With fewer samples to a cycle, the values are a trend and not the wave itself.
const FEWEST_SAMPLES_PER_CYCLE: f64 = 3.0;

/// How a record is shown as a [`Recording`].
#[derive(Clone, Debug, Default)]
pub struct ViewOptions {
    transducer_ratios: bool,
}

impl ViewOptions {
    /// Turns secondary values into primary ones. By default, values are as the file states them.
    #[must_use]
    pub fn with_transducer_ratios(mut self, apply: bool) -> Self {
        self.transducer_ratios = apply;
        self
    }

    /// Whether secondary values are turned into primary ones.
    pub fn transducer_ratios(&self) -> bool {
        self.transducer_ratios
    }
}

impl Model {
    /// The record in the terms that all formats share, with values as the file states them.
    ///
    /// # Errors
    ///
    /// If the times cannot be read.
    pub fn recording(&self) -> Result<Recording> {
        self.recording_with(&ViewOptions::default())
    }

    /// Like [`recording`](Self::recording), with options.
    ///
    /// # Errors
    ///
    /// If the times cannot be read.
    pub fn recording_with(&self, options: &ViewOptions) -> Result<Recording> {
        let view = View {
            options,
            letters: Letters::of(self.description.analog.iter().map(|it| &it.phase.bytes()[..])),
            symbols: self.description.analog.iter().map(|it| symbol(&it.name().decode())).collect(),
            shape: self.shape()?,
        };
        let analog = self.analog().map(|(channel, values)| view.analog(channel, values));
        let status = self.status().map(|(channel, values)| view.status(channel, values));
        let (group, x) = (Arc::new(self.group()), Axis::time(self.seconds()));
        let channels = analog.chain(status).enumerate().map(|(position, channel)| {
            let channel = channel.with_id(position.to_string()).with_group(group.clone());
            channel.with_start(group.start()).with_x(x.clone())
        });
        let channels: Vec<Channel> = channels.collect();

        let secondary = channels.iter().filter(|it| it.meaning().transducer_ratio().is_some());
        let pending = warning_for("the values are secondary", secondary.map(Channel::name));
        let hint = Hint::Enable(Setting::TransducerRatios, "makes them primary");
        let mut warnings = self.warnings.clone();
        warnings.extend(pending.map(|warning| warning.with_hint(hint)));

        let mut properties = Properties::new();
        properties.push(names::REVISION, self.revision().year());
        properties.push(names::DATA_TYPE, self.data_type().name());
        properties.push_some(shared::COMMENT, filled(&self.header));
        Ok(Recording::new(channels).with_properties(properties).with_warnings(warnings))
    }

    fn group(&self) -> Group {
        let (station, device) = (filled(self.station()), filled(self.device()));
        let name = station.clone().or(device.clone()).unwrap_or_default();
        let mut properties = Properties::new();
        properties.push_some(shared::INSTRUMENT, device);
        properties.push_some(shared::LOCATION, station);
        properties.push_some(shared::NOMINAL_FREQUENCY, self.line_frequency());
        // A recorder that had no trigger writes the zero of its clock.
        let is_real = |trigger: &Timestamp| trigger.clock_nanos() != 0;
        properties.push_some(shared::TRIGGER_TIME, self.trigger().filter(is_real));
        if let Some([of_times, of_place]) = &self.description.zones
            && of_times != of_place
        {
            properties.push_some(names::LOCAL_ZONE, filled(of_place));
        }
        if let Some([quality, leap_second]) = &self.description.clock {
            properties.push_some(names::TIME_QUALITY, filled(quality));
            properties.push_some(names::LEAP_SECOND, filled(leap_second));
        }
        Group::new("0", name).with_start(self.start()).with_properties(properties)
    }

    /// The file does not say whether it holds waves, so the fastest rate decides.
    fn shape(&self) -> Result<QuantityType> {
        let mut fastest = self.rates().iter().map(|rate| rate.hertz()).fold(0.0, f64::max);
        let first_times = self.seconds().slice(0..if fastest > 0.0 { 0 } else { 16 }).to_vec()?;
        if let [first, .., last] = first_times[..] {
            fastest = (first_times.len() - 1) as f64 / (last - first);
        }
        let is_fast = fastest >= FEWEST_SAMPLES_PER_CYCLE * self.line_frequency().unwrap_or(50.0);
        Ok(if is_fast { QuantityType::Waveform } else { QuantityType::ValueLog })
    }
}

struct View<'a> {
    options: &'a ViewOptions,
    letters: Letters,
    symbols: HashSet<String>,
    shape: QuantityType,
}

impl View<'_> {
    fn analog(&self, channel: &Analog, mut values: Series) -> Channel {
        let (name, unit) = (channel.name().decode(), channel.unit().decode());
        let mut meaning = self.shaped(&name, Meaning::infer(&name, &unit));
        if self.is_sequence(&name) {
            let value_type = meaning.value_type().cloned().unwrap_or(ValueType::Val);
            meaning = meaning.with_phase(None).with_value_type(value_type);
        }
        // A voltage between two phases is often labelled with the first alone.
        let is_between = meaning.phase().is_some_and(Phase::is_line_to_line);
        if let Some(phase) = self.letters.phase(channel.phase().bytes())
            && !(is_between && phase.is_line_to_neutral())
        {
            meaning = meaning.with_phase(phase);
        }

        let mut properties = labels(channel.phase(), channel.circuit(), &meaning);
        properties.push_some(names::SKEW, Some(channel.skew()).filter(|skew| *skew != 0.0));
        if let Some((primary, secondary)) = channel.ratings().filter(|(one, other)| one != other) {
            properties.push(names::PRIMARY, primary);
            properties.push(names::SECONDARY, secondary);
            let ratio = primary / secondary;
            match channel.side() {
                Some(Side::Secondary) if self.options.transducer_ratios => {
                    let [factor, offset] =
                        [channel.factor(), channel.offset()].map(|it| decimal::product(it, ratio));
                    values = values.with_scale(Scale::linear(factor, offset));
                }
                Some(Side::Secondary) => meaning = meaning.with_transducer_ratio(ratio),
                _ => {}
            }
        }
        Channel::new("", name, values)
            .with_unit(unit)
            .with_properties(properties)
            .with_meaning(meaning)
    }

    /// Beside `IA` or `I0`, a relay's `I1` and `I2` are symmetrical components and no phases.
    fn is_sequence(&self, name: &str) -> bool {
        let symbol = symbol(name);
        let Some(letter @ ("i" | "u" | "v")) = symbol.strip_suffix(['1', '2']) else {
            return false;
        };
        let has = |suffix: char| self.symbols.contains(&format!("{letter}{suffix}"));
        (has('a') || has('0')) && !has('3')
    }

    /// Relays record magnitudes, angles and frequencies beside the waves, at the same rate.
    fn shaped(&self, name: &str, meaning: Meaning) -> Meaning {
        let name = name.to_lowercase();
        let mut words = name.split(|c: char| !c.is_alphanumeric());
        let is_raw = !words.any(|word| matches!(word, "mag" | "magnitude" | "rms"))
            && meaning.characteristic().is_none_or(|it| *it == Characteristic::Instantaneous)
            && meaning.value_type().is_none_or(|it| *it == ValueType::Val);
        if !is_raw || self.shape != QuantityType::Waveform {
            return meaning.with_quantity_type(QuantityType::ValueLog);
        }
        (meaning.with_quantity_type(QuantityType::Waveform))
            .with_characteristic(Characteristic::Instantaneous)
            .with_value_type(ValueType::Val)
    }

    fn status(&self, channel: &Status, values: Series) -> Channel {
        let meaning = Meaning::default()
            .with_quantity(Quantity::Status)
            .with_quantity_type(self.shape.clone())
            .with_phase(self.letters.phase(channel.phase().bytes()));
        let mut properties = labels(channel.phase(), channel.circuit(), &meaning);
        properties
            .push_some(names::NORMAL_STATE, (channel.normal_state() == Some(true)).then_some(1));
        Channel::new("", channel.name().decode(), values)
            .with_kind(ChannelKind::Digital)
            .with_properties(properties)
            .with_meaning(meaning)
    }
}

/// The first word of a name, in lower case.
fn symbol(name: &str) -> String {
    name.split(|c: char| !c.is_alphanumeric()).next().unwrap_or_default().to_lowercase()
}

fn labels(phase: &Text, circuit: &Text, meaning: &Meaning) -> Properties {
    let usual = meaning.phase().and_then(phase::label);
    let mut properties = Properties::new();
    properties.push_some(names::PHASE_LABEL, filled(phase).filter(|it| Some(&**it) != usual));
    properties.push_some(names::CIRCUIT, filled(circuit));
    properties
}

fn filled(text: &Text) -> Option<String> {
    (!text.is_empty()).then(|| text.to_string())
}
