//! Makes the container, the data sources and the observations.

use std::collections::HashMap;

use meas_core::{
    Error, Group, Recording, Result, Timestamp, Value, Warning, names as common, warnings::Warnings,
};

use super::{
    channel::new_channel,
    instrument::Instrument,
    labels::Labeller,
    remaining::{Remaining, Unused},
    stretch::{self, Stretch},
};
use crate::{
    ids::{Disturbance, SagType, TriggerMethod},
    model::{Builder, Model, NewObservation},
    tag::Tag,
    view::names,
};

impl Model {
    /// A model of the channels that have a time axis, and warnings that name what is left out.
    ///
    /// Each group, start time and event becomes an observation, or several if it holds more than
    /// 64 MiB. Values are read only when the model is written.
    ///
    /// A channel's identifiers come from its [meaning](meas_core::Channel::meaning). What that lacks is
    /// [inferred](meas_core::Meaning::infer) from its name, unit and times.
    /// The instrument, location and line frequency are the group's, or else the recording's.
    ///
    /// # Errors
    ///
    /// If no channel has numbers and a time axis, times cannot be read, or PQDIF cannot hold a text
    /// or a time.
    pub fn from_recording(recording: &Recording) -> Result<(Self, Vec<Warning>)> {
        Self::from_recording_with_notes(recording).map(|(model, warnings, _)| (model, warnings))
    }

    /// Like [`from_recording`](Self::from_recording). After the warnings come notes, which say what
    /// was inferred and what stayed unlabelled.
    ///
    /// # Errors
    ///
    /// As for [`from_recording`](Self::from_recording).
    pub fn from_recording_with_notes(
        recording: &Recording,
    ) -> Result<(Self, Vec<Warning>, Vec<Warning>)> {
        let mut import =
            Import { labeller: Labeller::of(recording.channels()), ..Import::default() };
        let stretches = stretch::stretches(recording, &mut import.warnings);
        let first = stretches.first().ok_or_else(|| {
            Error::invalid("PQDIF needs a channel of numbers with a time axis, and there is none")
        })?;
        let (builder, fallback) = import.builder(recording, first.start);
        let instrument = |stretch| Instrument::of_group(stretch).0.or(&fallback);

        let mut builders = Vec::new();
        let mut rest = &stretches[..];
        while let Some(first) = rest.first() {
            let own = instrument(first);
            let count = 1 + rest[1..].iter().take_while(|next| instrument(next) == own).count();
            let (mut builder, has_frequency) = (own.describe(builder.clone()), own.has_frequency());
            for stretch in rest.split_off(..count).unwrap_or_default() {
                for observation in import.observations(stretch, has_frequency)? {
                    builder = builder.with_observation(observation);
                }
            }
            builders.push(builder);
        }
        for variable in recording.variables() {
            let message = format!("variable {:?} is left out: PQDIF has none", variable.name());
            import.warnings.push("variables", || Warning::new(message));
        }
        let mut warnings = import.warnings.finish();
        warnings.extend(import.unused.warning());
        warnings.extend(import.labeller.warning());
        let notes = import.labeller.notes();
        let mut models: Vec<_> = builders.into_iter().map(Builder::build).collect::<Result<_>>()?;
        let model = if models.len() == 1 { models.remove(0) } else { Self::merge(models)? };
        Ok((model, warnings, notes))
    }
}

#[derive(Default)]
struct Import {
    warnings: Warnings,
    unused: Unused,
    labeller: Labeller,
}

impl Import {
    /// A builder with the container's tags, and the instrument that the whole recording names.
    fn builder<'a>(
        &mut self,
        recording: &'a Recording,
        created: Timestamp,
    ) -> (Builder, Instrument<'a>) {
        let mut own = Remaining::of(Some(recording.properties()));
        let created = own.take(names::CREATED, Value::as_time).unwrap_or(created);
        own.take(names::VERSION, Some);
        let mut builder = Builder::new("", created);
        for (tag, text) in own.take_all(names::CONTAINER_TEXTS, Value::as_str) {
            builder = builder.with_text(tag, text);
        }
        let instrument = Instrument::take_from(&mut own);
        self.unused.add(own);
        (builder, instrument)
    }

    fn empty_observation(&mut self, stretch: &Stretch) -> NewObservation {
        let group = stretch.group.as_deref();
        let (_, mut own) = Instrument::of_group(stretch);
        let name = group.map_or("", Group::name);
        let mut new = NewObservation::new(name, stretch.start);
        if let Some(comment) = group.map(Group::comment).filter(|comment| !comment.is_empty()) {
            new = new.with_text(Tag::MEAS_COMMENT, comment);
        }
        new = self.trigger(&mut own, new, name, stretch.start);
        for (tag, number) in own.take_all(names::EVENT_NUMBERS, Value::as_f64) {
            new = new.with_tag(tag, number);
        }
        if let Some(category) = own.label(names::DISTURBANCE, Disturbance::from_label) {
            new = new.with_disturbance(category);
        }
        if let Some(sag_type) = own.label(names::SAG_TYPE, SagType::from_label) {
            new = new.with_tag(Tag::SAG_TYPE_ID, sag_type);
        }
        self.unused.add(own);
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
            self.warnings
                .push("lost triggers", || Warning::new(format!("observation {name:?} {what}")));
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
        if let Some(time) = time { new.with_time(Tag::TIME_TRIGGERED, time) } else { new }
    }

    fn observations(
        &mut self,
        stretch: &Stretch,
        has_frequency: bool,
    ) -> Result<Vec<NewObservation>> {
        let mut name_counts = HashMap::new();
        for channel in &stretch.channels {
            *name_counts.entry(channel.name()).or_insert(0) += 1;
        }
        let records = stretch.records(&mut self.warnings);
        let empty = self.empty_observation(stretch);
        let mut observations = Vec::new();
        for pieces in records {
            let mut observation = empty.clone();
            for channel in &pieces {
                let meaning = self.labeller.meaning(channel, has_frequency)?;
                let has_namesake = name_counts[channel.name()] > 1;
                let new = new_channel(channel, &meaning, has_namesake, &mut self.unused);
                observation = observation.with_channel(new);
            }
            observations.push(observation);
        }
        Ok(observations)
    }
}
