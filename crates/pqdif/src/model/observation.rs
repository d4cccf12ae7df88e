//! Observations, with their channel and series instances.

use std::sync::Arc;

use meas_core::{Result, Series, Timestamp};

use super::{
    source::{ChannelDefinition, DataSource, MonitorSettings, SeriesDefinition},
    tags::{Tags, accessors},
    values::Values,
};
use crate::{
    element::{Content, Scalar, StoredTime},
    ids::*,
    tag::Tag,
};

/// One event, or one stretch of trends.
#[derive(Clone, Debug)]
pub struct Observation {
    pub(crate) tags: Tags,
    pub(super) source: Option<Arc<DataSource>>,
    pub(super) settings: Option<Arc<MonitorSettings>>,
    pub(super) utc_offset: Option<i32>,
    pub(super) channels: Vec<ChannelInstance>,
}

accessors!(Observation {
    texts {
        /// The name.
        name = OBSERVATION_NAME;
    }
    values {
        /// What began it.
        trigger_method: TriggerMethod = TRIGGER_METHOD_ID;
        /// The instrument's number for it.
        serial: u32 = OBSERVATION_SERIAL;
        /// The IEEE 1159 category of the event.
        disturbance: Disturbance = DISTURBANCE_CATEGORY_ID;
        /// The IEEE 1668 type of the sag.
        sag_type: SagType = SAG_TYPE_ID;
        /// Where the event came from: 0 unknown, 1 the load's side, 2 the source's side.
        direction: u32 = CHARACT_DISTURB_DIRECTION;
        /// The event's lowest voltage.
        min_voltage: f64 = CHARACT_MIN_VOLTAGE;
        /// The event's highest voltage.
        max_voltage: f64 = CHARACT_MAX_VOLTAGE;
        /// The event's lowest current.
        min_current: f64 = CHARACT_MIN_CURRENT;
        /// The event's highest current.
        max_current: f64 = CHARACT_MAX_CURRENT;
    }
});

impl Observation {
    /// The nearest data source before it.
    pub fn data_source(&self) -> Option<&DataSource> {
        self.source.as_deref()
    }

    /// The nearest settings between that data source and it.
    pub fn settings(&self) -> Option<&MonitorSettings> {
        self.settings.as_deref()
    }

    /// The channels that can be read, in order.
    pub fn channels(&self) -> &[ChannelInstance] {
        &self.channels
    }

    /// The time that its series count from: local and with a zone if the file has offset tags.
    pub fn start(&self) -> Option<Timestamp> {
        self.time(Tag::TIME_START)
    }

    /// When the instrument triggered.
    pub fn triggered(&self) -> Option<Timestamp> {
        self.time(Tag::TIME_TRIGGERED)
    }

    /// When the record was made.
    pub fn created(&self) -> Option<Timestamp> {
        self.time(Tag::TIME_CREATE)
    }

    fn time(&self, tag: Tag) -> Option<Timestamp> {
        let stored: Timestamp = self.elements().value(tag)?;
        let Some(offset) = self.utc_offset else { return Some(stored) };
        stored.add_seconds(offset.into())?.with_utc_offset(offset)
    }

    /// The channels that triggered, as stored.
    ///
    /// The standard means positions in this observation, but real instruments give positions of
    /// channel definitions.
    ///
    /// # Errors
    ///
    /// If the values cannot be read, as when their file has changed since it was opened.
    pub fn trigger_channels(&self) -> Result<Vec<u32>> {
        match self.elements().get(Tag::CHANNEL_TRIGGER_IDX) {
            Some(Content::Vector(vector)) => {
                Ok(vector.scalars()?.filter_map(Scalar::get).collect())
            }
            other => {
                Ok(other.and_then(Content::as_scalar).and_then(Scalar::get).into_iter().collect())
            }
        }
    }

    /// The event's magnitude: the observation's own, or else that of the first channel with one.
    ///
    /// The standard means percent of nominal, but some instruments give volts.
    pub fn magnitude(&self) -> Option<f64> {
        self.characteristic(Tag::CHARACT_MAGNITUDE)
    }

    /// The event's duration in seconds, found like its [`magnitude`](Self::magnitude).
    pub fn duration(&self) -> Option<f64> {
        self.characteristic(Tag::CHARACT_DURATION)
    }

    pub(crate) fn characteristic(&self, tag: Tag) -> Option<f64> {
        let of_channels = || self.channels.iter().find_map(|channel| channel.elements().value(tag));
        self.elements().value(tag).or_else(of_channels)
    }
}

/// The data of one channel in one observation.
#[derive(Clone, Debug)]
pub struct ChannelInstance {
    pub(super) tags: Tags,
    pub(super) position: usize,
    pub(super) definition_index: u32,
    pub(super) definition: Arc<ChannelDefinition>,
    pub(super) series: Vec<SeriesInstance>,
}

accessors!(ChannelInstance {
    texts {}
    values {
        /// The order of the harmonic or interharmonic.
        harmonic_order: i32 = CHANNEL_GROUP_ID;
        /// The frequency in Hz that the channel is for.
        frequency: f64 = CHANNEL_FREQUENCY;
        /// The event's magnitude on this channel, in percent of nominal.
        magnitude: f64 = CHARACT_MAGNITUDE;
        /// The event's duration on this channel, in seconds.
        duration: f64 = CHARACT_DURATION;
        /// The event's frequency on this channel, in Hz.
        event_frequency: f64 = CHARACT_FREQUENCY;
        /// The change that made this channel trigger.
        trigger: ChannelTrigger = CHAN_TRIGGER_TYPE_ID;
    }
});

impl ChannelInstance {
    /// Its position among the observation's stored channels.
    pub fn position(&self) -> usize {
        self.position
    }

    /// What it measures.
    pub fn definition(&self) -> &ChannelDefinition {
        &self.definition
    }

    /// The position of its definition in the data source.
    pub fn definition_index(&self) -> u32 {
        self.definition_index
    }

    /// The series that can be read, in order. They may differ in length.
    pub fn series(&self) -> &[SeriesInstance] {
        &self.series
    }

    /// The first series of this value type.
    pub fn series_of(&self, value_type: ValueType) -> Option<&SeriesInstance> {
        self.series.iter().find(|series| series.definition().value_type() == Some(value_type))
    }
}

/// The values of one series in one observation.
#[derive(Clone, Debug)]
pub struct SeriesInstance {
    pub(crate) tags: Tags,
    pub(super) position: usize,
    pub(super) channel: Arc<ChannelDefinition>,
    pub(super) values: Values,
}

accessors!(SeriesInstance {
    texts {}
    values {
        /// The base for per-unit display. It never scales the values.
        base: f64 = SERIES_BASE_QUANTITY;
    }
});

impl SeriesInstance {
    /// Its position among the channel's stored series, which is also that of its definition.
    pub fn position(&self) -> usize {
        self.position
    }

    /// What it means.
    pub fn definition(&self) -> &SeriesDefinition {
        &self.channel.series()[self.position]
    }

    /// The values, with increments, shares and the scale worked in.
    ///
    /// Of complex values this is the real part, and of timestamps the seconds after the
    /// observation's start, or after 1970-01-01 if it has none.
    pub fn values(&self) -> &Series {
        &self.values.numbers
    }

    /// The imaginary part of complex values.
    pub fn imaginary(&self) -> Option<&Series> {
        self.values.imaginary.as_deref()
    }

    /// Whether the values are stored as timestamps.
    pub fn has_timestamps(&self) -> bool {
        self.values.timestamps.is_some()
    }

    /// The stored timestamps; none if the values are numbers.
    ///
    /// # Errors
    ///
    /// If the values cannot be read, as when their file has changed since it was opened.
    pub fn timestamps(&self) -> Result<Vec<StoredTime>> {
        let Some(vector) = &self.values.timestamps else { return Ok(Vec::new()) };
        Ok(vector.scalars()?.filter_map(Scalar::get).collect())
    }
}
