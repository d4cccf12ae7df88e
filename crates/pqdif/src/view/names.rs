//! The names of the view's properties, besides those in [`meas_core::names`].

use meas_core::names::{self as common, COMMENT, INSTRUMENT, LOCATION, PRODUCER, SERIAL_NUMBER};

use crate::tag::Tag;

/// Time, on the recording: when the file was made.
pub const CREATED: &str = "created";
/// Text, on the recording: the version of the format, such as `1.5`.
pub const VERSION: &str = "version";
/// Text, on a group: the [`Vendor`](crate::ids::Vendor)'s label.
pub const VENDOR: &str = "vendor";
/// Text, on a group: the [`Equipment`](crate::ids::Equipment)'s label.
pub const EQUIPMENT: &str = "equipment";
/// Text, on a group: the [`TriggerMethod`](crate::ids::TriggerMethod)'s label.
pub const TRIGGER_METHOD: &str = "trigger_method";
/// Text, on a group: the [`Disturbance`](crate::ids::Disturbance)'s label.
pub const DISTURBANCE: &str = "disturbance_category";
/// Text, on a group: the [`SagType`](crate::ids::SagType)'s label.
pub const SAG_TYPE: &str = "sag_type";
/// Real, on a group or a channel: an event's magnitude, in percent of nominal or in volts.
pub const EVENT_MAGNITUDE: &str = "event_magnitude";
/// Real, on a group or a channel: an event's duration in seconds.
pub const EVENT_DURATION: &str = "event_duration";
/// Real, on a group or a channel: an event's frequency in Hz.
pub const EVENT_FREQUENCY: &str = "event_frequency";
/// Text, on a channel: the file's own name for it.
pub const CHANNEL_NAME: &str = common::CHANNEL_NAME;
/// Integer, on a channel: the order of the harmonic or interharmonic.
pub const HARMONIC_ORDER: &str = common::HARMONIC_ORDER;
/// Real, on a channel: the frequency in Hz that it is for.
pub const FREQUENCY: &str = "frequency";
/// Real, on a channel: the nominal value.
pub const NOMINAL: &str = common::NOMINAL;
/// Real, on a channel: the base for per-unit display.
pub const BASE: &str = common::BASE;
/// Real, on a channel: the percentile that it holds, from 0 to 100.
pub const PERCENTILE: &str = "percentile";
/// Real, on a channel: the ratio that its values still need to be those of the power system.
pub const TRANSDUCER_RATIO: &str = common::TRANSDUCER_RATIO;

/// Properties that are just the value of a tag, in the view and on the way back.
type Table = &'static [(&'static str, Tag)];

pub(crate) const CONTAINER_TEXTS: Table = &[
    (PRODUCER, Tag::APPLICATION),
    (COMMENT, Tag::COMMENTS),
    ("file_name", Tag::FILE_NAME),
    ("title", Tag::TITLE),
    ("subject", Tag::SUBJECT),
    ("author", Tag::AUTHOR),
    ("keywords", Tag::KEYWORDS),
    ("owner", Tag::OWNER),
    ("copyright", Tag::COPYRIGHT),
    ("notes", Tag::NOTES),
];

pub(crate) const SOURCE_TEXTS: Table = &[
    (INSTRUMENT, Tag::NAME_DS),
    (LOCATION, Tag::LOCATION_DS),
    (SERIAL_NUMBER, Tag::SERIAL_NUMBER_DS),
    ("time_zone", Tag::TIME_ZONE_DS),
];

pub(crate) const EVENT_NUMBERS: Table = &[
    (EVENT_MAGNITUDE, Tag::CHARACT_MAGNITUDE),
    (EVENT_DURATION, Tag::CHARACT_DURATION),
    (EVENT_FREQUENCY, Tag::CHARACT_FREQUENCY),
    ("min_voltage", Tag::CHARACT_MIN_VOLTAGE),
    ("max_voltage", Tag::CHARACT_MAX_VOLTAGE),
    ("min_voltage_pu", Tag::CHARACT_MIN_VOLTAGE_PU),
    ("max_voltage_pu", Tag::CHARACT_MAX_VOLTAGE_PU),
    ("min_current", Tag::CHARACT_MIN_CURRENT),
    ("max_current", Tag::CHARACT_MAX_CURRENT),
];

pub(crate) const CHANNEL_NUMBERS: Table = &[
    (FREQUENCY, Tag::CHANNEL_FREQUENCY),
    (EVENT_MAGNITUDE, Tag::CHARACT_MAGNITUDE),
    (EVENT_DURATION, Tag::CHARACT_DURATION),
    (EVENT_FREQUENCY, Tag::CHARACT_FREQUENCY),
];

pub(crate) const DEFINITION_NUMBERS: Table =
    &[(PERCENTILE, Tag::PROB_PERCENTILE), ("percentile_interval", Tag::PROB_INTERVAL)];
