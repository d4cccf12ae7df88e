//! New channels and observations.

use meas_core::{Error, Result, Series, Timestamp};

use super::{
    extras::{Extras, tag_setters},
    series::NewSeries,
};
use crate::{element::Vector, ids::*, tag::Tag};

/// One channel for a [`NewObservation`].
#[derive(Clone, Debug)]
pub struct NewChannel {
    pub(super) name: String,
    quantity: Quantity,
    pub(super) series: Vec<NewSeries>,
    pub(super) extras: Extras,
}

tag_setters!(
    NewChannel,
    "It goes in the definition or the channel's setting if it belongs there, else in the instance."
);

impl NewChannel {
    /// A channel of any shape, with no series yet.
    pub fn new(name: &str, phase: Phase, quantity: Quantity, quantity_type: QuantityType) -> Self {
        Self { name: name.to_owned(), quantity, series: Vec::new(), extras: Extras::default() }
            .with_text(Tag::CHANNEL_NAME, name)
            .with_tag(Tag::PHASE_ID, phase)
            .with_tag(Tag::QUANTITY_TYPE_ID, quantity_type)
            .with_tag(Tag::QUANTITY_MEASURED_ID, quantity)
    }

    /// A wave in the quantity's usual unit, sampled `rate` times a second from the start.
    pub fn waveform(
        name: &str,
        phase: Phase,
        quantity: Quantity,
        rate: f64,
        samples: impl Into<Series>,
    ) -> Self {
        let samples = samples.into();
        let mut channel = Self::new(name, phase, quantity, QuantityType::WAVEFORM);
        if !(rate.is_normal() && rate > 0.0) {
            channel.extras.fail(Error::invalid(format!("expected a rate above 0, found {rate}")));
        }
        channel
            .with_series(NewSeries::seconds(Series::uniform(0.0, 1.0 / rate, samples.len())))
            .with_values(ValueType::VAL, Characteristic::INSTANTANEOUS, samples)
    }

    /// A log at these seconds after the start. Add its [values](Self::with_values).
    pub fn trend(name: &str, phase: Phase, quantity: Quantity, seconds: impl Into<Series>) -> Self {
        Self::new(name, phase, quantity, QuantityType::VALUELOG)
            .with_series(NewSeries::seconds(seconds))
    }

    /// Adds a series.
    #[must_use]
    pub fn with_series(mut self, series: NewSeries) -> Self {
        // Most channels have two, and a file may have a million channels.
        self.series.reserve_exact(1);
        self.series.push(series);
        self
    }

    /// Adds a series in the quantity's usual unit: V, A, W, Wh, °C and so on.
    #[must_use]
    pub fn with_values(
        self,
        value_type: ValueType,
        characteristic: Characteristic,
        values: impl Into<Series>,
    ) -> Self {
        let unit = self.quantity.usual_unit();
        self.with_series(NewSeries::new(value_type, unit, characteristic, values))
    }

    /// Sets the nominal value of the series added so far, other than time.
    #[must_use]
    pub fn with_nominal(mut self, nominal: f64) -> Self {
        let set = |series: NewSeries| match series.value_type {
            ValueType::TIME => series,
            _ => series.with_nominal(nominal),
        };
        self.series = self.series.into_iter().map(set).collect();
        self
    }

    /// Sets the order of the harmonic.
    #[must_use]
    pub fn with_harmonic_order(self, order: i16) -> Self {
        self.with_tag(Tag::CHANNEL_GROUP_ID, order)
    }

    /// Sets an event's magnitude, in percent of nominal, and its duration in seconds.
    #[must_use]
    pub fn with_event(self, magnitude: f64, duration: f64) -> Self {
        self.with_tag(Tag::CHARACT_MAGNITUDE, magnitude).with_tag(Tag::CHARACT_DURATION, duration)
    }

    /// Says that the values still need this transducer's ratio, such as 20000 to 100.
    #[must_use]
    pub fn with_transducer(self, kind: TransformerType, system: f64, monitor: f64) -> Self {
        self.with_tag(Tag::XD_TRANSFORMER_TYPE_ID, kind)
            .with_tag(Tag::XD_SYSTEM_SIDE_RATIO, system)
            .with_tag(Tag::XD_MONITOR_SIDE_RATIO, monitor)
    }

    pub(super) fn check_zones(&self, start: Timestamp) -> Result<()> {
        self.extras.check_zones(start)?;
        self.series.iter().try_for_each(|series| series.check_zones(start))
    }
}

/// One event or stretch of trends for a [`Builder`](super::Builder).
#[derive(Clone, Debug)]
pub struct NewObservation {
    pub(super) name: String,
    pub(super) start: Timestamp,
    pub(super) channels: Vec<NewChannel>,
    pub(super) extras: Extras,
}

tag_setters!(NewObservation, "It goes in the observation's record.");

impl NewObservation {
    /// An observation with no channels yet. A `start` with a zone is stored as UTC and an offset.
    ///
    /// Its other times need a zone if `start` has one, and else none; a mix fails in `build`.
    pub fn new(name: &str, start: Timestamp) -> Self {
        let observation =
            Self { name: name.to_owned(), start, channels: Vec::new(), extras: Extras::default() }
                .with_text(Tag::OBSERVATION_NAME, name)
                .with_time(Tag::TIME_CREATE, start)
                .with_time(Tag::TIME_START, start)
                .with_tag(Tag::TRIGGER_METHOD_ID, TriggerMethod::NONE);
        match start.utc_offset() {
            Some(offset) => observation.with_tag(Tag::LST_TO_LOCAL, f64::from(offset)),
            None => observation,
        }
    }

    /// Adds a channel.
    #[must_use]
    pub fn with_channel(mut self, channel: NewChannel) -> Self {
        self.channels.push(channel);
        self
    }

    /// Says that the channel at this position in the observation triggered at `time`.
    #[must_use]
    pub fn with_trigger(self, time: Timestamp, channel: u32) -> Self {
        self.with_trigger_by(time, &[channel])
    }

    #[must_use]
    pub(crate) fn with_trigger_by(mut self, time: Timestamp, channels: &[u32]) -> Self {
        let channels = Vector::from_series(Series::from_values(channels));
        self.extras.set(Tag::CHANNEL_TRIGGER_IDX, channels.map(Into::into));
        self.with_tag(Tag::TRIGGER_METHOD_ID, TriggerMethod::CHANNEL)
            .with_time(Tag::TIME_TRIGGERED, time)
    }

    /// Sets the IEEE 1159 category of the event.
    #[must_use]
    pub fn with_disturbance(self, category: Disturbance) -> Self {
        self.with_tag(Tag::DISTURBANCE_CATEGORY_ID, category)
    }
}
