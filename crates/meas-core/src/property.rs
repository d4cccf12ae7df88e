//! Named values that describe a recording, a group or a channel.

use std::{borrow::Cow, collections::BTreeMap, fmt};

use crate::Timestamp;

/// Property names that mean the same in every format, so that conversions can carry them over.
pub mod names {
    /// Text, on a recording: the program or device that wrote the file.
    pub const PRODUCER: &str = "producer";
    /// Text, on a recording: a comment on the whole file.
    pub const COMMENT: &str = "comment";
    /// Text, on a group: the name of the instrument.
    pub const INSTRUMENT: &str = "instrument";
    /// Text, on a group: where the instrument or the battery is.
    pub const LOCATION: &str = "location";
    /// Time, on a group: when the instrument triggered.
    pub const TRIGGER_TIME: &str = "trigger_time";
    /// Real, on a group: the power system's frequency in Hz.
    pub const NOMINAL_FREQUENCY: &str = "nominal_frequency";
    /// Text, on a channel: `AN`, `BN`, `CN`, `NG`, `AB` and so on.
    pub const PHASE: &str = "phase";
    /// Text, on a channel: what is measured, such as `voltage` or `internal_resistance`.
    pub const QUANTITY: &str = "quantity";
    /// Text, on a channel: the shape of the data, such as `waveform`, `valuelog` or `phasor`.
    pub const QUANTITY_TYPE: &str = "quantity_type";
    /// Text, on a channel: how the quantity is summed up, such as `rms` or `instantaneous`.
    pub const CHARACTERISTIC: &str = "characteristic";
    /// Text, on a channel: `val`, `min`, `avg`, `max` and so on.
    pub const VALUE_TYPE: &str = "value_type";
    /// Real, on a channel: the nominal value.
    pub const NOMINAL: &str = "nominal";
    /// Integer, on a channel: the order of the harmonic or interharmonic.
    pub const HARMONIC_ORDER: &str = "harmonic_order";
    /// Real, on a channel: the base for per-unit display.
    pub const BASE: &str = "base";
    /// Real, on a channel: the ratio that its values still need to be those of the power system.
    pub const TRANSDUCER_RATIO: &str = "transducer_ratio";
    /// Text, on a channel: the file's own name for it, which the series of one channel share.
    pub const CHANNEL_NAME: &str = "channel_name";
    /// Text, on a group: the instrument's serial number.
    pub const SERIAL_NUMBER: &str = "serial_number";
    /// Text, on a group: what started the observation, such as `channel` or `periodic`.
    pub const TRIGGER_METHOD: &str = "trigger_method";
    /// Text, on a group: the event's class in IEEE 1159, such as `shortdur_instant_sag`.
    pub const DISTURBANCE: &str = "disturbance_category";
    /// Real, on a group or a channel: an event's magnitude, in percent of nominal or in volts.
    pub const EVENT_MAGNITUDE: &str = "event_magnitude";
    /// Real, on a group or a channel: an event's duration in seconds.
    pub const EVENT_DURATION: &str = "event_duration";
    /// Real, on a group: an event's least RMS voltage.
    pub const MIN_VOLTAGE: &str = "min_voltage";
    /// Real, on a group: an event's greatest RMS voltage.
    pub const MAX_VOLTAGE: &str = "max_voltage";
    /// Real, on a group: an event's least RMS voltage, per unit.
    pub const MIN_VOLTAGE_PU: &str = "min_voltage_pu";
    /// Real, on a group: an event's greatest RMS voltage, per unit.
    pub const MAX_VOLTAGE_PU: &str = "max_voltage_pu";
    /// Text, on a group: the battery that a set of readings belongs to.
    pub const BATTERY: &str = "battery";
    /// Integer, on a recording: the sample at which a sound's loop begins.
    pub const LOOP_BEGIN: &str = "loop_begin";
    /// Integer, on a recording: the sample at which a sound's loop ends.
    pub const LOOP_END: &str = "loop_end";
}

/// The value of a property or a [`Variable`](crate::Variable).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// A text.
    Text(Cow<'static, str>),
    /// A whole number.
    Integer(i64),
    /// A number.
    Real(f64),
    /// Yes or no.
    Bool(bool),
    /// A clock time.
    Time(Timestamp),
    /// Several values.
    List(Vec<Value>),
}

impl Value {
    /// The text, if this is one.
    pub fn as_str(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    /// The whole number, if this is one.
    pub fn as_i64(&self) -> Option<i64> {
        if let Self::Integer(number) = *self { Some(number) } else { None }
    }

    /// The number, if this is a real or a whole one.
    pub fn as_f64(&self) -> Option<f64> {
        if let Self::Real(number) = *self { Some(number) } else { self.as_i64().map(|n| n as f64) }
    }

    /// The time, if this is one.
    pub fn as_time(&self) -> Option<Timestamp> {
        if let Self::Time(time) = *self { Some(time) } else { None }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => text.fmt(f),
            Self::Integer(number) => number.fmt(f),
            Self::Real(number) => number.fmt(f),
            Self::Bool(flag) => flag.fmt(f),
            Self::Time(time) => time.fmt(f),
            Self::List(items) => items.iter().enumerate().try_for_each(|(index, item)| {
                write!(f, "{}{item}", if index == 0 { "" } else { ", " })
            }),
        }
    }
}

macro_rules! value_from {
    ($($source:ty => $variant:ident),*) => {$(
        impl From<$source> for Value {
            fn from(value: $source) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}

value_from!(
    &'static str => Text, String => Text, i64 => Integer, i32 => Integer, u32 => Integer,
    u16 => Integer, f64 => Real, bool => Bool, Timestamp => Time, Vec<Value> => List
);

/// Named values, in the order in which they were added. A name may occur more than once.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Properties(Vec<(Cow<'static, str>, Value)>);

impl Properties {
    /// No properties.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a property at the end.
    pub fn push(&mut self, name: impl Into<Cow<'static, str>>, value: impl Into<Value>) {
        self.0.push((name.into(), value.into()));
    }

    /// Adds a property at the end, if there is a value.
    pub fn push_some(&mut self, name: &'static str, value: Option<impl Into<Value>>) {
        self.0.extend(value.map(|value| (name.into(), value.into())));
    }

    /// Replaces the first value with this name, or else adds the property at the end.
    pub fn set(&mut self, name: impl Into<Cow<'static, str>>, value: impl Into<Value>) {
        let name = name.into();
        match self.0.iter_mut().find(|(own, _)| *own == name) {
            Some((_, old)) => *old = value.into(),
            None => self.push(name, value),
        }
    }

    pub(crate) fn remove_if(&mut self, name: &str, is_unwanted: impl Fn(&Value) -> bool) {
        self.0.retain(|(own, value)| own != name || !is_unwanted(value));
    }

    /// The properties of all parts, in order.
    pub fn concat(parts: &[&Self]) -> Self {
        let mut all = Vec::with_capacity(parts.iter().map(|part| part.0.len()).sum());
        parts.iter().for_each(|part| all.extend_from_slice(&part.0));
        Self(all)
    }

    /// The first value with this name.
    #[inline]
    pub fn get(&self, name: &str) -> Option<&Value> {
        self.iter().find_map(|(own, value)| (own == name).then_some(value))
    }

    /// The first value with this name, if it is a text.
    pub fn text(&self, name: &str) -> Option<&str> {
        self.get(name)?.as_str()
    }

    /// Every name and value, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &Value)> {
        self.0.iter().map(|(name, value)| (&**name, value))
    }

    /// Like [`iter`](Self::iter), for a map: a name that is taken gets ` (2)`, ` (3)` and so on.
    pub fn iter_distinct(&self) -> impl Iterator<Item = (Cow<'_, str>, &Value)> {
        let mut next_numbers = BTreeMap::<Cow<str>, u64>::new();
        self.iter().map(move |(name, value)| {
            let mut key = Cow::from(name);
            while next_numbers.contains_key(&key)
                && let Some(number) = next_numbers.get_mut(name)
            {
                key = format!("{name} ({number})").into();
                *number += 1;
            }
            next_numbers.insert(key.clone(), 2);
            (key, value)
        })
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl<N: Into<Cow<'static, str>>, V: Into<Value>> FromIterator<(N, V)> for Properties {
    fn from_iter<I: IntoIterator<Item = (N, V)>>(pairs: I) -> Self {
        Self(pairs.into_iter().map(|(name, value)| (name.into(), value.into())).collect())
    }
}
