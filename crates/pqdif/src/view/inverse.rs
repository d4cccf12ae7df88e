//! A model from a recording of any format: the inverse of the view.

mod remaining;
mod stretch;

use std::collections::{BTreeSet, HashMap};

use meas_core::{
    Channel, ChannelKind, Error, Group, Recording, Result, Timestamp, Value, Warning,
    names as common,
};

use self::{remaining::Remaining, stretch::Stretch};
use super::names;
use crate::{
    Builder, Model, NewChannel, NewObservation, NewSeries, Tag, ids::*, model::multiplied,
    warnings::Warnings,
};

/// Evenly spaced values that say nothing else count as a waveform below this many seconds apart.
const WAVEFORM_STEP: f64 = 0.01;

impl Model {
    /// A model of the channels that have a time axis, and warnings that name what is left out.
    ///
    /// Each group, start time and event becomes an observation, or several if it holds more than
    /// 64 MiB. Values are read only when the model is written.
    pub fn from_recording(recording: &Recording) -> Result<(Self, Vec<Warning>)> {
        let mut import = Import { warnings: Warnings::brief(), unused: BTreeSet::new() };
        let stretches = stretch::stretches(recording, &mut import.warnings);
        let first = stretches.first().ok_or_else(|| {
            Error::invalid("PQDIF needs a channel of numbers with a time axis, and there is none")
        })?;
        let created = first.start;

        let mut models = Vec::new();
        for run in stretches.chunk_by(|a, b| Instrument::of(a).0 == Instrument::of(b).0) {
            let mut builder =
                Instrument::of(&run[0]).0.describe(import.builder(recording, created));
            for stretch in run {
                builder = import
                    .observations(stretch)
                    .into_iter()
                    .fold(builder, Builder::with_observation);
            }
            models.push(builder.build()?);
        }
        for variable in recording.variables() {
            let message =
                format_args!("variable {:?} is left out: PQDIF has none", variable.name());
            import.warnings.add("variables", None, message);
        }
        Ok((Self::merge(models)?, import.finish()))
    }
}

/// What a data source and its settings are made from.
#[derive(PartialEq)]
struct Instrument<'a> {
    texts: Vec<(Tag, &'a str)>,
    frequency: Option<f64>,
    vendor: Option<Vendor>,
    equipment: Option<Equipment>,
}

impl<'a> Instrument<'a> {
    /// The instrument that a stretch's group names, and the group's other properties.
    fn of(stretch: &'a Stretch) -> (Self, Remaining<'a>) {
        let mut group = Remaining::of(stretch.group.as_deref().map(Group::properties));
        let instrument = Self {
            texts: group.take_all(names::SOURCE_TEXTS, Value::as_str),
            frequency: group.take(common::NOMINAL_FREQUENCY, Value::as_f64),
            vendor: group.label(names::VENDOR, Vendor::from_label),
            equipment: group.label(names::EQUIPMENT, Equipment::from_label),
        };
        (instrument, group)
    }

    fn describe(self, builder: Builder) -> Builder {
        let mut builder = self.frequency.into_iter().fold(builder, Builder::with_nominal_frequency);
        if let Some(vendor) = self.vendor {
            builder = builder.with_tag(Tag::VENDOR_ID, vendor);
        }
        if let Some(equipment) = self.equipment {
            builder = builder.with_tag(Tag::EQUIPMENT_ID, equipment);
        }
        self.texts.into_iter().fold(builder, |builder, (tag, text)| builder.with_text(tag, text))
    }
}

struct Import {
    warnings: Warnings,
    /// The names of the properties that found no place.
    unused: BTreeSet<String>,
}

impl Import {
    fn report(&mut self, remaining: Remaining<'_>) {
        for name in remaining.names() {
            if !self.unused.contains(name) {
                self.unused.insert(name.to_owned());
            }
        }
    }

    fn finish(mut self) -> Vec<Warning> {
        const NAMED: usize = 20;
        if !self.unused.is_empty() {
            let mut list: Vec<String> = self.unused.iter().take(NAMED).cloned().collect();
            list.extend(
                self.unused.len().checked_sub(NAMED + 1).map(|n| format!("and {} more", n + 1)),
            );
            let message = format!("PQDIF has no place for these properties: {}", list.join(", "));
            self.warnings.add("properties", None, message);
        }
        self.warnings.finish()
    }

    fn builder(&mut self, recording: &Recording, created: Timestamp) -> Builder {
        let mut own = Remaining::of(Some(recording.properties()));
        let created = own.take(names::CREATED, Value::as_time).unwrap_or(created);
        own.take(names::VERSION, Some);
        let builder = Builder::new("", created);
        let builder = own.apply(names::CONTAINER_TEXTS, Value::as_str, builder, Builder::with_text);
        self.report(own);
        builder
    }

    fn empty_observation(&mut self, stretch: &Stretch) -> NewObservation {
        let group = stretch.group.as_deref();
        let (_, mut own) = Instrument::of(stretch);
        let name = group.map_or("", Group::name);
        let mut new = NewObservation::new(name, stretch.start);
        if let Some(comment) = group.map(Group::comment).filter(|comment| !comment.is_empty()) {
            new = new.with_text(Tag::MEAS_COMMENT, comment);
        }
        new = self.trigger(&mut own, new, name, stretch.start);
        new = own.apply(names::EVENT_NUMBERS, Value::as_f64, new, NewObservation::with_tag);
        let category = (names::DISTURBANCE, Tag::DISTURBANCE_CATEGORY_ID);
        new = own.apply_label(category, Disturbance::from_label, new, NewObservation::with_tag);
        let sag = (names::SAG_TYPE, Tag::SAG_TYPE_ID);
        new = own.apply_label(sag, SagType::from_label, new, NewObservation::with_tag);
        self.report(own);
        new
    }

    fn trigger(
        &mut self,
        group: &mut Remaining<'_>,
        mut new: NewObservation,
        name: &str,
        start: Timestamp,
    ) -> NewObservation {
        let mut warn = |what: &str| {
            self.warnings.add("lost triggers", None, format_args!("observation {name:?} {what}"));
        };
        let mut time = group.take(common::TRIGGER_TIME, Value::as_time);
        if time.take_if(|own| own.utc_offset().is_some() != start.utc_offset().is_some()).is_some()
        {
            warn("loses its trigger time: only one of that and its start has a zone");
        }
        match (group.label(names::TRIGGER_METHOD, TriggerMethod::from_label), time) {
            // A recording does not say which channel it was.
            (Some(TriggerMethod::CHANNEL), Some(time)) => return new.with_trigger_by(time, &[]),
            (Some(TriggerMethod::CHANNEL), None) => {
                warn("is stored as untriggered: a channel's trigger needs a time, and it has none");
            }
            (Some(method), _) => new = new.with_tag(Tag::TRIGGER_METHOD_ID, method),
            (None, _) => {}
        }
        time.into_iter().fold(new, |new, time| new.with_time(Tag::TIME_TRIGGERED, time))
    }

    fn observations(&mut self, stretch: &Stretch) -> Vec<NewObservation> {
        let mut name_counts = HashMap::new();
        for channel in &stretch.channels {
            *name_counts.entry(channel.name()).or_insert(0) += 1;
        }
        let records = stretch.records(&mut self.warnings);
        let empty = self.empty_observation(stretch);
        let observation = |pieces: &Vec<Channel>| {
            let channels = pieces.iter().map(|own| self.channel(own, name_counts[own.name()] > 1));
            channels.fold(empty.clone(), NewObservation::with_channel)
        };
        records.iter().map(observation).collect()
    }

    fn channel(&mut self, channel: &Channel, has_namesake: bool) -> NewChannel {
        let mut own = Remaining::of(Some(channel.properties()));
        own.take(names::CHANNEL_NAME, Some);
        let seconds =
            multiplied(channel.x().values(), channel.x().seconds_per_unit().unwrap_or(1.0));
        let is_wave = seconds.as_uniform().is_some_and(|(_, step)| step < WAVEFORM_STEP);
        let (usual_type, usual_characteristic) = match is_wave {
            true => (QuantityType::WAVEFORM, Characteristic::INSTANTANEOUS),
            false => (QuantityType::VALUELOG, Characteristic::NONE),
        };
        let usual_quantity = match channel.kind() {
            ChannelKind::Digital => Quantity::STATUS,
            _ => Quantity::usually_in(Unit::from_symbol(channel.unit()).unwrap_or(Unit::NONE)),
        };
        let new = NewChannel::new(
            channel.name(),
            own.label(common::PHASE, phase).unwrap_or(Phase::NONE),
            own.label(common::QUANTITY, Quantity::from_label).unwrap_or(usual_quantity),
            own.label(common::QUANTITY_TYPE, QuantityType::from_label).unwrap_or(usual_type),
        );
        let order = |value: &Value| i16::try_from(value.as_i64()?).ok();
        let new = own.apply(
            &[(names::HARMONIC_ORDER, Tag::CHANNEL_GROUP_ID)],
            order,
            new,
            NewChannel::with_tag,
        );
        let new = own.apply(names::CHANNEL_NUMBERS, Value::as_f64, new, NewChannel::with_tag);
        let new = match own.take(names::TRANSDUCER_RATIO, Value::as_f64) {
            Some(ratio) => new
                .with_tag(Tag::XD_SYSTEM_SIDE_RATIO, ratio)
                .with_tag(Tag::XD_MONITOR_SIDE_RATIO, 1.0),
            None => new,
        };

        let value_type =
            own.label(common::VALUE_TYPE, ValueType::from_label).unwrap_or(ValueType::VAL);
        let characteristic = own.label(common::CHARACTERISTIC, Characteristic::from_label);
        let series = |value_type, unit: &str, values| {
            let standard = Unit::from_symbol(unit);
            let characteristic = characteristic.unwrap_or(usual_characteristic);
            let series =
                NewSeries::new(value_type, standard.unwrap_or(Unit::NONE), characteristic, values);
            if standard.is_some() { series } else { series.with_text(Tag::MEAS_UNIT, unit) }
        };
        let mut main = series(value_type, channel.unit(), channel.values().clone());
        for table in [names::DEFINITION_NUMBERS, names::SERIES_NUMBERS] {
            main = own.apply(table, Value::as_f64, main, NewSeries::with_tag);
        }
        self.report(own);
        if !channel.comment().is_empty() {
            main = main.with_text(Tag::MEAS_COMMENT, channel.comment());
        }
        // Otherwise the view would add to the name, or make one up.
        if has_namesake || channel.name().trim().is_empty() || channel.second_part().is_some() {
            main = main.with_text(Tag::MEAS_NAME, channel.name());
        }
        let new = new.with_series(NewSeries::seconds(seconds));
        match channel.second_part() {
            None => new.with_series(main),
            Some(part) if part.is_phase() => {
                let angle = series(ValueType::PHASEANGLE, part.unit(), part.values().clone());
                let name = format!("{} phase", channel.name());
                new.with_series(main).with_series(angle.with_text(Tag::MEAS_NAME, &name))
            }
            Some(part) => new.with_series(main.with_imaginary(part.values().clone())),
        }
    }
}

/// Other formats number their phases, which must not be taken for PQDIF's own numbers.
fn phase(label: &str) -> Option<Phase> {
    Phase::from_label(label).filter(|phase| phase.name().is_none() || label.parse::<u32>().is_err())
}
