//! Makes the recording and its groups, observation by observation.

use std::{ptr, sync::Arc};

use meas_core::{
    Group, Hint, Recording, Result, Setting, Warning, names as common, warnings::Warnings,
};

use super::{
    channels::{self, GroupedObservation, all_but_time, counts_cycles},
    describe::{self, Texts, push_label},
    names,
};
use crate::{
    ids::ValueType,
    model::{Model, Observation},
    tag::Tag,
};

/// Choices for [`Model::recording_with`].
#[derive(Clone, Debug, Default)]
pub struct ViewOptions {
    transducer_ratios: bool,
}

impl ViewOptions {
    /// Multiplies values by their transducer's ratio, where the settings say that they need it.
    ///
    /// Times, angles, frequencies, counts and ratios never change.
    #[must_use]
    pub fn with_transducer_ratios(mut self, apply: bool) -> Self {
        self.transducer_ratios = apply;
        self
    }
}

impl Model {
    /// The file in the form that all formats share. No values are read.
    ///
    /// # Errors
    ///
    /// If the definitions, or the names and comments of all channels together, are over a limit.
    pub fn recording(&self) -> Result<Recording> {
        self.recording_with(&ViewOptions::default())
    }

    /// Like [`recording`](Self::recording), with choices.
    ///
    /// # Errors
    ///
    /// As for [`recording`](Self::recording).
    pub fn recording_with(&self, options: &ViewOptions) -> Result<Recording> {
        let mut viewer = Viewer {
            options,
            texts: Texts { limits: &self.limits, copied: 0 },
            source: Arc::default(),
            settings: Arc::default(),
            warnings: Warnings::default(),
            lacking_ratio: 0,
        };
        let container = self.container();
        let mut properties = viewer.texts.properties(&container.tags, names::CONTAINER_TEXTS)?;
        properties.push_some(names::CREATED, container.creation());
        let version = container.version().map(|(major, minor)| format!("{major}.{minor}"));
        properties.push_some(names::VERSION, version);

        let (mut observations, mut previous) = (Vec::new(), None);
        for (position, observation) in self.observations().iter().enumerate() {
            viewer.follow(previous.replace(observation), observation)?;
            observations.push(viewer.grouped(position, observation)?);
        }
        let channels = channels::of_all(&observations, self.threads);
        let Viewer { mut warnings, lacking_ratio, .. } = viewer;
        if lacking_ratio > 0 {
            let message = format!(
                "the values of {lacking_ratio} channels are those at the instrument: \
                 their transducer ratios are not applied"
            );
            let hint = Hint::Enable(Setting::TransducerRatios, "applies them");
            warnings.push("ratios", || Warning::new(message).with_hint(hint));
        }
        let warnings = self.warnings().iter().cloned().chain(warnings.finish()).collect();
        Ok(Recording::new(channels).with_properties(properties).with_warnings(warnings))
    }
}

/// Does all that depends on the order of the observations, or can fail.
struct Viewer<'a> {
    options: &'a ViewOptions,
    texts: Texts<'a>,
    source: Arc<describe::Source>,
    settings: Arc<describe::Settings>,
    warnings: Warnings,
    lacking_ratio: u64,
}

impl Viewer<'_> {
    /// Takes up the data source and the settings of `next`, unless `previous` has the same.
    fn follow(&mut self, previous: Option<&Observation>, next: &Observation) -> Result<()> {
        let old = previous.and_then(Observation::data_source);
        if let Some(source) =
            next.data_source().filter(|&new| !old.is_some_and(|old| ptr::eq(old, new)))
        {
            self.source = describe::Source::of(source, &mut self.texts)?.into();
        }
        let old = previous.and_then(Observation::settings);
        if old.map(ptr::from_ref) != next.settings().map(ptr::from_ref) {
            self.settings = next.settings().map(describe::Settings::of).unwrap_or_default().into();
        }
        Ok(())
    }

    fn group(&mut self, position: usize, observation: &Observation) -> Result<Group> {
        let mut properties = self.texts.copy(&self.source.properties)?;
        properties.push_some(common::NOMINAL_FREQUENCY, self.settings.nominal_frequency);
        properties.push_some(common::TRIGGER_TIME, observation.triggered());
        let labels = [
            (names::TRIGGER_METHOD, observation.trigger_method().map(|id| id.label())),
            (names::DISTURBANCE, observation.disturbance().map(|id| id.label())),
            (names::SAG_TYPE, observation.sag_type().map(|id| id.label())),
        ];
        for (name, label) in labels {
            push_label(&mut properties, name, label);
        }
        for &(name, tag) in names::EVENT_NUMBERS {
            properties.push_some(name, observation.characteristic(tag));
        }
        let mut text = |tag| self.texts.read(&observation.tags, tag).map(Option::unwrap_or_default);
        Ok(Group::new(position.to_string(), text(Tag::OBSERVATION_NAME)?)
            .with_comment(text(Tag::MEAS_COMMENT)?)
            .with_start(observation.start())
            .with_properties(properties))
    }

    fn grouped<'m>(
        &mut self,
        position: usize,
        observation: &'m Observation,
    ) -> Result<GroupedObservation<'m>> {
        let grouped = GroupedObservation {
            observation,
            group: self.group(position, observation)?.into(),
            source: self.source.clone(),
            settings: self.settings.clone(),
            applies_ratios: self.options.transducer_ratios,
        };
        for instance in observation.channels() {
            if instance.series_of(ValueType::TIME).is_some_and(counts_cycles)
                && grouped.seconds_per_cycle().is_none()
            {
                let message = format!(
                    "channel {position}/{}: time stays in cycles, for want of a nominal frequency",
                    instance.position()
                );
                self.warnings.push("channels with time in cycles", || Warning::new(message));
            }
            for series in all_but_time(instance) {
                self.texts.read(&series.tags, Tag::MEAS_NAME)?;
                self.texts.charge(grouped.described(instance, series).text_bytes)?;
                let lacks_ratio =
                    !grouped.applies_ratios && grouped.ratio(instance, series).is_some();
                self.lacking_ratio += u64::from(lacks_ratio);
            }
        }
        Ok(grouped)
    }
}
