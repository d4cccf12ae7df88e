//! The model as a [`Recording`].
//!
//! Each observation is a group. Each series but its channel's time axis is a channel, with the id
//! `observation/channel/series`, and x in seconds after the observation's start.

mod describe;
mod inverse;
pub mod names;
mod naming;

use std::{ptr, sync::Arc};

use meas_core::{
    Axis, Channel, Group, Properties, Recording, Result, SecondPart, Timestamp, names as common,
};

use self::{
    describe::{Texts, push_label, push_numbers},
    naming::Draft,
};
use crate::{
    Model, Tag,
    ids::{Unit, ValueType},
    model::{ChannelInstance, Observation, SeriesInstance, multiplied},
    warnings::Warnings,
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
    pub fn recording(&self) -> Result<Recording> {
        self.recording_with(&ViewOptions::default())
    }

    /// Like [`recording`](Self::recording), with choices.
    pub fn recording_with(&self, options: &ViewOptions) -> Result<Recording> {
        let observed = self.observations().iter().flat_map(Observation::channels);
        let count = observed.map(|channel| channel.series().len().saturating_sub(1)).sum();
        let mut viewer = Viewer {
            options,
            texts: Texts { limits: &self.limits, copied: 0 },
            source: describe::Source::default(),
            settings: describe::Settings::default(),
            channels: Vec::with_capacity(count),
            warnings: Warnings::brief(),
            lacking_ratio: 0,
        };
        let container = self.container();
        let mut properties = viewer.texts.properties(&container.tags, names::CONTAINER_TEXTS)?;
        properties.push_some(names::CREATED, container.creation());
        let version = container.version().map(|(major, minor)| format!("{major}.{minor}"));
        properties.push_some(names::VERSION, version);

        let mut previous = None;
        for (position, observation) in self.observations().iter().enumerate() {
            viewer.follow(previous.replace(observation), observation)?;
            viewer.observation(position, observation)?;
        }
        let Viewer { channels, mut warnings, lacking_ratio, .. } = viewer;
        if lacking_ratio > 0 {
            let message = format!(
                "the values of {lacking_ratio} channels are those at the instrument: \
                 their transducer ratios are not applied"
            );
            warnings.add("ratios", None, message);
        }
        let warnings = self.warnings().iter().cloned().chain(warnings.finish()).collect();
        Ok(Recording::new(channels).with_properties(properties).with_warnings(warnings))
    }
}

struct Viewer<'a> {
    options: &'a ViewOptions,
    texts: Texts<'a>,
    source: describe::Source,
    settings: describe::Settings,
    channels: Vec<Channel>,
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
            self.source = describe::Source::of(source, &mut self.texts)?;
        }
        let old = previous.and_then(Observation::settings);
        if old.map(ptr::from_ref) != next.settings().map(ptr::from_ref) {
            self.settings = next.settings().map(describe::Settings::of).unwrap_or_default();
        }
        Ok(())
    }

    fn group(&mut self, position: usize, observation: &Observation) -> Result<Group> {
        let mut properties = self.texts.copy(&[&self.source.properties])?;
        properties.push_some(common::NOMINAL_FREQUENCY, self.settings.nominal_frequency);
        properties.push_some(common::TRIGGER_TIME, observation.triggered());
        let labels = [
            (names::TRIGGER_METHOD, observation.trigger_method().map(|id| id.label())),
            (names::DISTURBANCE, observation.disturbance().map(|id| id.label())),
            (names::SAG_TYPE, observation.sag_type().map(|id| id.label())),
        ];
        labels.into_iter().for_each(|(name, label)| push_label(&mut properties, name, label));
        for &(name, tag) in names::EVENT_NUMBERS {
            properties.push_some(name, observation.characteristic(tag));
        }
        let mut text = |tag| self.texts.read(&observation.tags, tag).map(Option::unwrap_or_default);
        Ok(Group::new(position.to_string(), text(Tag::OBSERVATION_NAME)?)
            .with_comment(text(Tag::MEAS_COMMENT)?)
            .with_start(observation.start())
            .with_properties(properties))
    }

    fn observation(&mut self, position: usize, observation: &Observation) -> Result<()> {
        let group = Arc::new(self.group(position, observation)?);
        let mut drafts = Vec::new();
        for instance in observation.channels() {
            self.describe(instance, &mut drafts)?;
        }
        naming::tell_apart(&mut drafts);
        let mut drafts = drafts.into_iter();
        for instance in observation.channels() {
            self.add_channels(instance, &group, &mut drafts);
        }
        Ok(())
    }

    fn time_axis(&mut self, time: &SeriesInstance, id: &str) -> Axis {
        if time.definition().unit() != Some(Unit::CYCLES) || time.has_timestamps() {
            return Axis::time(time.values().clone());
        }
        match self.settings.nominal_frequency.filter(|hertz| hertz.is_normal() && *hertz > 0.0) {
            Some(hertz) => Axis::time(multiplied(time.values(), 1.0 / hertz)),
            None => {
                let message =
                    format!("channel {id}: time stays in cycles, for want of a nominal frequency");
                self.warnings.add("channels with time in cycles", None, message);
                Axis::new("cycles", time.values().clone())
            }
        }
    }

    /// The transducer's ratio, if the values of this series still need it.
    fn ratio(&self, instance: &ChannelInstance, series: &SeriesInstance) -> Option<f64> {
        let index = instance.definition_index();
        let described = &self.source.channels[index as usize].series[series.position()];
        let ratio = self.settings.ratios.get(&index).copied();
        ratio.filter(|&ratio| ratio != 1.0 && described.takes_ratio)
    }

    fn describe(&mut self, instance: &ChannelInstance, drafts: &mut Vec<Draft>) -> Result<()> {
        let mut shared = Properties::new();
        shared.push_some(names::HARMONIC_ORDER, instance.harmonic_order());
        push_numbers(&mut shared, instance.elements(), names::CHANNEL_NUMBERS);
        let described = &self.source.channels[instance.definition_index() as usize];
        for series in all_but_time(instance) {
            let mut own = Properties::new();
            push_numbers(&mut own, series.elements(), names::SERIES_NUMBERS);
            if let Some(ratio) = self.ratio(instance, series)
                && !self.options.transducer_ratios
            {
                own.push(names::TRANSDUCER_RATIO, ratio);
                self.lacking_ratio += 1;
            }
            let text = &described.series[series.position()];
            self.texts.charge(text.name.len() + 2 * text.unit.len() + text.comment.len())?;
            let properties = self.texts.copy(&[&text.properties, &shared, &own])?;
            drafts.push(Draft::new(&text.name, text.is_named_in_full, properties));
        }
        Ok(())
    }

    fn add_channels(
        &mut self,
        instance: &ChannelInstance,
        group: &Arc<Group>,
        drafts: impl Iterator<Item = Draft>,
    ) {
        let time = instance.series_of(ValueType::TIME);
        let id = format!("{}/{}", group.id(), instance.position());
        let time_axis = time.map(|time| self.time_axis(time, &id));
        let counts_from_1970 = time.is_some_and(SeriesInstance::has_timestamps);
        let start = group.start().or(counts_from_1970.then_some(Timestamp::UNIX_EPOCH));

        let described = &self.source.channels[instance.definition_index() as usize];
        let abscissa =
            instance.series().first().filter(|first| described.is_curve && first.position() == 0);
        for (series, draft) in all_but_time(instance).zip(drafts) {
            let factor_of = |series| match self.options.transducer_ratios {
                true => self.ratio(instance, series).unwrap_or(1.0),
                false => 1.0,
            };
            let (text, factor) = (&described.series[series.position()], factor_of(series));
            let id = format!("{id}/{}", series.position());
            let mut channel = Channel::new(id, draft.name, multiplied(series.values(), factor))
                .with_properties(draft.properties)
                .with_group(group.clone())
                .with_start(start)
                .with_unit(&text.unit)
                .with_comment(&text.comment);
            if let Some(axis) = &time_axis {
                channel = channel.with_x(axis.clone());
            } else if let Some(x) = abscissa.filter(|x| !ptr::eq(*x, series)) {
                let unit = x.definition().unit().and_then(Unit::symbol).unwrap_or_default();
                let axis = Axis::new(unit, multiplied(x.values(), factor_of(x)));
                channel =
                    channel.with_x(if unit == "Hz" { axis.with_name("frequency") } else { axis });
            }
            if let Some(imaginary) = series.imaginary() {
                let part = SecondPart::imaginary(&text.unit, multiplied(imaginary, factor));
                channel = channel.with_second_part(part);
            }
            self.channels.push(channel);
        }
    }
}

fn all_but_time(instance: &ChannelInstance) -> impl Iterator<Item = &SeriesInstance> {
    let time = instance.series_of(ValueType::TIME).map(SeriesInstance::position);
    instance.series().iter().filter(move |series| Some(series.position()) != time)
}
