//! A named channel with its axes.

use std::sync::Arc;

use meas_core::{Encoding, Error, Result, Scale, Series, Timestamp};

use super::{Component, Event, Property, TimedTexts, object::described, timed};

/// What a channel's two components are, or that it has one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FieldType {
    /// One component, evenly spaced; also timed texts.
    EvenlySpaced = 1,
    /// Values over an x track that never falls.
    XyRising,
    /// Values over any x track.
    Xy,
    /// Real and imaginary part.
    RealImaginary,
    /// Magnitude and phase.
    MagnitudePhase,
    /// Magnitude in decibels, and phase.
    DecibelPhase,
}

impl FieldType {
    pub(super) fn from_number(number: u64) -> Result<Self> {
        use FieldType::*;
        let all = [EvenlySpaced, XyRising, Xy, RealImaginary, MagnitudePhase, DecibelPhase];
        all.into_iter().find(|known| *known as u64 == number).ok_or_else(|| {
            Error::unsupported(format!("expected a field type from 1 to 6, found {number}"))
        })
    }

    /// Whether the second component is an x track.
    pub fn is_xy(self) -> bool {
        matches!(self, Self::XyRising | Self::Xy)
    }
}

/// The evenly spaced axis: x itself, or for XY data a parameter that runs along the curve.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sampling {
    /// The x of the first value, counted from the trigger.
    pub first: f64,
    /// The distance between two values.
    pub step: f64,
    /// The unit; may be empty.
    pub unit: String,
    /// Whether the axis is marked as calibrated.
    pub calibrated: bool,
    /// The number of the method by which the recorder thinned the data; 0 for none.
    pub reduction: u32,
}

impl Default for Sampling {
    fn default() -> Self {
        Self { first: 0.0, step: 1.0, unit: String::new(), calibrated: true, reduction: 0 }
    }
}

/// The axis across the rows of a segmented channel.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ZAxis {
    /// The number of values in a row; 0 if the whole channel lies at one z.
    pub segment_length: u64,
    /// The z of the first row.
    pub first: f64,
    /// The distance between two rows.
    pub step: f64,
    /// The unit; may be empty.
    pub unit: String,
    /// Whether `first` is marked as calibrated.
    pub first_calibrated: bool,
    /// Whether `step` is marked as calibrated.
    pub step_calibrated: bool,
}

impl ZAxis {
    pub(super) fn new(segment_length: u64, first: f64, step: f64, unit: String) -> Self {
        Self { segment_length, first, step, unit, first_calibrated: true, step_calibrated: true }
    }
}

/// How a viewer should draw a channel.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct DisplayHints {
    /// Red, green and blue.
    pub color: Option<[u8; 3]>,
    /// The ends of the y axis.
    pub range: Option<(f64, f64)>,
}

impl DisplayHints {
    pub(super) fn new(color: Option<[u8; 3]>, range: (f64, f64)) -> Self {
        Self { color, range: (range != (0.0, 0.0)).then_some(range) }
    }
}

/// Whether a trigger time with a zone is in summer time. The zone includes that already.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SummerTime {
    /// The file does not say.
    #[default]
    Unknown,
    /// Standard time.
    No,
    /// Summer time.
    Yes,
}

impl SummerTime {
    pub(super) fn from_number(number: i64) -> Self {
        match number {
            1 => Self::No,
            2 => Self::Yes,
            _ => Self::Unknown,
        }
    }
}

/// All of a channel but its name, so that the bits of one digital word can share it.
#[derive(Clone, Debug)]
pub(crate) struct Data {
    pub(crate) field_type: FieldType,
    pub(crate) first: Component,
    /// Boxed like `z`, as few channels have one and a file may have very many.
    pub(crate) second: Option<Box<Component>>,
    /// Set if `first` holds the clusters of timed texts, and the scale of their stamps.
    pub(super) text_encoding: Option<Encoding>,
    pub(super) sampling: Sampling,
    pub(super) start: Option<Timestamp>,
    pub(super) summer_time: SummerTime,
    pub(super) z: Option<Box<ZAxis>>,
    /// None, or at least two that cover the values.
    pub(super) events: Vec<Event>,
    pub(super) display: DisplayHints,
}

impl Data {
    pub(super) fn new(first: Component) -> Self {
        Self {
            field_type: FieldType::EvenlySpaced,
            first,
            second: None,
            text_encoding: None,
            sampling: Sampling::default(),
            start: None,
            summer_time: SummerTime::Unknown,
            z: None,
            events: Vec::new(),
            display: DisplayHints::default(),
        }
    }

    pub(super) fn components(&self) -> impl Iterator<Item = &Component> {
        std::iter::once(&self.first).chain(self.second.as_deref())
    }

    pub(super) fn components_mut(&mut self) -> impl Iterator<Item = &mut Component> {
        std::iter::once(&mut self.first).chain(self.second.as_deref_mut())
    }

    pub(super) fn len(&self) -> u64 {
        self.first.stored.len()
    }

    pub(super) fn truncate(&mut self, len: u64) {
        self.components_mut().for_each(|part| part.stored = part.stored.slice(0..len));
    }

    /// The first event gives the channel its start and axes; one event alone is a plain channel.
    pub(super) fn set_events(&mut self, mut events: Vec<Event>) {
        let Some(first) = events.first_mut() else { return };
        first.start = first.start.or(self.start);
        let first = *first;
        (self.start, self.sampling.first, self.sampling.step) =
            (first.start, first.x_first, first.x_step);
        if let (Some(z), Some(z_first)) = (&mut self.z, first.z_first) {
            z.first = z_first;
        }
        if self.z.is_none() || events.iter().all(|event| event.z_first == first.z_first) {
            events.iter_mut().for_each(|event| event.z_first = None);
        }
        self.events = if events.len() > 1 { events } else { Vec::new() };
    }
}

/// A named series of values. Cloning copies no samples.
#[derive(Clone, Debug)]
pub struct Channel {
    pub(crate) name: String,
    pub(crate) comment: String,
    pub(crate) properties: Vec<Property>,
    pub(crate) group: Option<usize>,
    pub(super) bit: Option<u8>,
    pub(crate) data: Arc<Data>,
}

described!(Channel, in a group);

/// Making a channel for a [`Builder`](super::Builder).
impl Channel {
    /// An analog channel that keeps the type and scale of `values`, at x = 0, 1, 2 and so on.
    pub fn new(name: impl Into<String>, values: impl Into<Series>) -> Self {
        Self::of(name.into(), Arc::new(Data::new(Component::new(values, ""))))
    }

    pub(super) fn of(name: String, data: Arc<Data>) -> Self {
        Self { name, comment: String::new(), properties: Vec::new(), group: None, bit: None, data }
    }

    /// A digital channel with a word to itself.
    pub fn digital(name: impl Into<String>, states: &[bool]) -> Self {
        Self::from_bit(name, states.iter().map(|&state| u16::from(state)).collect::<Vec<_>>(), 1)
    }

    /// A digital channel that is one bit of `u16` words, from 1 for the lowest to 16.
    pub fn from_bit(name: impl Into<String>, words: impl Into<Series>, bit: u8) -> Self {
        Self { bit: Some(bit), ..Self::new(name, words) }
    }

    /// Another bit of this channel's words, on the same axis. Added next to it, it shares them.
    #[must_use]
    pub fn other_bit(&self, name: impl Into<String>, bit: u8) -> Self {
        Self { bit: Some(bit), group: self.group, ..Self::of(name.into(), self.data.clone()) }
    }

    /// A text at each of `times`, in seconds. Whole numbers with a scale are kept exactly;
    /// other times to a nanosecond if they span under three days, else more coarsely.
    ///
    /// # Errors
    ///
    /// If times and texts differ in number, a time is not finite or too large for a stamp, or a
    /// text has more than 65,527 bytes.
    pub fn timed_texts(
        name: impl Into<String>,
        times: impl Into<Series>,
        texts: &[impl AsRef<str>],
    ) -> Result<Self> {
        let times = times.into();
        if times.len() != texts.len() as u64 {
            let (times, texts) = (times.len(), texts.len());
            return Err(Error::invalid(format!("{times} times do not fit {texts} texts")));
        }
        let channel = Self::new(name, timed::from_times(&times, texts)?).with_unit("s");
        Ok(channel.changed(|data| data.text_encoding = Some(Encoding::UTF_8)))
    }

    fn changed(mut self, change: impl FnOnce(&mut Data)) -> Self {
        change(Arc::make_mut(&mut self.data));
        self
    }

    /// Sets the unit of the values; for timed texts, of their times.
    #[must_use]
    pub fn with_unit(self, unit: impl Into<String>) -> Self {
        self.changed(|data| data.first.unit = unit.into())
    }

    /// Declares that a value is `stored * factor + offset`. Format 2 cannot scale floats.
    ///
    /// For timed texts it scales the times that the channel has so far.
    #[must_use]
    pub fn with_scale(self, factor: f64, offset: f64) -> Self {
        let (step, origin) = self.data.first.factor_and_offset();
        let scale = match self.has_timed_texts() {
            true => Scale::linear(step * factor, origin * factor + offset),
            false => Scale::linear(factor, offset),
        };
        self.changed(|data| data.first.stored = data.first.stored.clone().with_scale(scale))
    }

    /// Marks bits of the stored whole numbers as no part of the values. They are written as given;
    /// a reader clears them, shifts the lowest out and then scales. Only format 2 has masks.
    #[must_use]
    pub fn with_mask(self, mask: u64) -> Self {
        self.changed(|data| data.first.mask = mask)
    }

    /// Puts value `i` at `first + i * step`.
    #[must_use]
    pub fn with_sampling(self, first: f64, step: f64, unit: impl Into<String>) -> Self {
        let sampling = Sampling { first, step, unit: unit.into(), ..Sampling::default() };
        self.changed(|data| data.sampling = sampling)
    }

    /// Sets the trigger time, which x counts from. With events, it serves the first if that has none.
    #[must_use]
    pub fn with_start(self, start: impl Into<Option<Timestamp>>) -> Self {
        self.changed(|data| data.start = start.into())
    }

    /// Says whether the zone of the trigger time includes summer time.
    #[must_use]
    pub fn with_summer_time(self, summer_time: SummerTime) -> Self {
        self.changed(|data| data.summer_time = summer_time)
    }

    /// Adds the second component: the x track of XY data, an imaginary part or a phase.
    #[must_use]
    pub fn with_second(
        self,
        field_type: FieldType,
        values: impl Into<Series>,
        unit: impl Into<String>,
    ) -> Self {
        let second = Some(Component::new(values, unit));
        self.changed(|data| (data.field_type, data.second) = (field_type, second.map(Box::new)))
    }

    /// Divides the values into rows of `length`, of which row `j` lies at `z_first + j * z_step`.
    #[must_use]
    pub fn with_segments(
        self,
        length: u64,
        z_first: f64,
        z_step: f64,
        unit: impl Into<String>,
    ) -> Self {
        let z = ZAxis::new(length, z_first, z_step, unit.into());
        self.changed(|data| data.z = Some(z.into()))
    }

    /// Divides the values into events, which bring their own trigger times and spacing.
    #[must_use]
    pub fn with_events(self, events: Vec<Event>) -> Self {
        self.changed(|data| data.events = events)
    }

    /// Asks viewers to draw the channel in this red, green and blue.
    #[must_use]
    pub fn with_color(self, color: [u8; 3]) -> Self {
        self.changed(|data| data.display.color = Some(color))
    }

    /// Asks viewers to show this range of values.
    #[must_use]
    pub fn with_display_range(self, min: f64, max: f64) -> Self {
        self.changed(|data| data.display = DisplayHints::new(data.display.color, (min, max)))
    }
}

/// Reading a channel.
impl Channel {
    /// What the components are.
    pub fn field_type(&self) -> FieldType {
        self.data.field_type
    }

    /// The values: of a digital channel 0 and 1, of a complex one the first part, of timed texts
    /// none ([`Model::recording`](super::Model::recording) gives those).
    pub fn values(&self) -> Series {
        match self.bit {
            _ if self.has_timed_texts() => Series::missing(0),
            Some(bit) => self.data.first.values().bit(u32::from(bit).saturating_sub(1)),
            None => self.data.first.values(),
        }
    }

    /// The x of each value. It starts again with each event and each row.
    pub fn x(&self) -> Series {
        let data = &*self.data;
        let row = data.z.as_ref().map(|z| z.segment_length).filter(|&length| length > 0);
        let spaced = |first, step, len| Series::uniform(first, step, row.unwrap_or(len)).cycle(len);
        match &data.second {
            _ if self.has_timed_texts() => Series::missing(0),
            Some(track) if data.field_type.is_xy() => track.values(),
            _ if data.events.is_empty() => {
                spaced(data.sampling.first, data.sampling.step, data.len())
            }
            _ => Series::concat(data.events.iter().map(|e| spaced(e.x_first, e.x_step, e.len))),
        }
    }

    /// The first component as it is stored: whole words for a digital channel.
    pub fn first(&self) -> &Component {
        &self.data.first
    }

    /// The x track, the imaginary part or the phase.
    pub fn second(&self) -> Option<&Component> {
        self.data.second.as_deref()
    }

    /// Which bit of its words a digital channel is, from 1 for the lowest.
    pub fn bit(&self) -> Option<u8> {
        self.bit
    }

    /// Whether the channel holds time-stamped ASCII and no numbers.
    pub fn has_timed_texts(&self) -> bool {
        self.data.text_encoding.is_some()
    }

    /// The evenly spaced axis; with events, that of the first.
    pub fn sampling(&self) -> &Sampling {
        &self.data.sampling
    }

    /// The trigger time; with events, that of the first.
    pub fn start(&self) -> Option<Timestamp> {
        self.data.start
    }

    /// Whether the trigger time is in summer time.
    pub fn summer_time(&self) -> SummerTime {
        self.data.summer_time
    }

    /// The z axis.
    pub fn z(&self) -> Option<&ZAxis> {
        self.data.z.as_deref()
    }

    /// The events; none if the channel was triggered once.
    pub fn events(&self) -> &[Event] {
        &self.data.events
    }

    /// How a viewer should draw the channel.
    pub fn display(&self) -> DisplayHints {
        self.data.display
    }

    /// Counts the timed texts, which takes one pass over them.
    pub(crate) fn index_texts(&self) -> Result<Option<TimedTexts>> {
        let index = |encoding| TimedTexts::index(&self.data.first.stored, encoding);
        self.data.text_encoding.map(index).transpose().map_err(|error| error.within(self.label()))
    }

    pub(super) fn shares_words_with(&self, other: &Self) -> bool {
        self.bit.is_some() && other.bit.is_some() && Arc::ptr_eq(&self.data, &other.data)
    }

    pub(crate) fn label(&self) -> String {
        format!("channel {:?}", self.name)
    }
}
