//! A recording's description as JSON, for `meas info --json` and for the metadata of exports.

use meas_core::{Channel, Group, Properties, Recording, Result, Series, Stats, Value, Variable};
use rayon::prelude::*;
use serde::{Serialize, Serializer};

/// All that a recording says of itself, without its values.
#[derive(Serialize)]
#[allow(missing_debug_implementations, reason = "it is only there to be serialised")]
pub struct Description<'a> {
    path: &'a str,
    format: &'a str,
    /// The recording's warnings, as text.
    pub warnings: Vec<String>,
    properties: PropertyMap<'a>,
    groups: Vec<GroupEntry<'a>>,
    variables: Vec<VariableEntry<'a>>,
    /// The condition of each battery, for the caller to fill in.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub assessments: Option<Vec<serde_json::Value>>,
    channels: Vec<ChannelEntry<'a>>,
}

impl<'a> Description<'a> {
    /// With `stats`, reads every value.
    ///
    /// # Errors
    ///
    /// If a value cannot be read.
    pub fn new(
        path: &'a str,
        format: &'a str,
        recording: &'a Recording,
        stats: bool,
    ) -> Result<Self> {
        let entry = |channel| ChannelEntry::new(channel, stats);
        // Collected before the first error is taken, so that it is the same one on every run.
        let channels: Vec<Result<_>> = match stats {
            true => recording.channels().par_iter().map(entry).collect(),
            false => recording.channels().iter().map(entry).collect(),
        };
        let channels = channels.into_iter().collect::<Result<_>>()?;
        Ok(Self { channels, ..Self::without_channels(path, format, recording) })
    }

    /// For a writer that adds one channel after another, and so never holds them all.
    pub(crate) fn without_channels(
        path: &'a str,
        format: &'a str,
        recording: &'a Recording,
    ) -> Self {
        Self {
            path,
            format,
            warnings: recording.warnings().iter().map(ToString::to_string).collect(),
            properties: PropertyMap(recording.properties()),
            groups: recording.groups().into_iter().map(|group| GroupEntry::new(group)).collect(),
            variables: recording.variables().iter().map(VariableEntry::new).collect(),
            assessments: None,
            channels: Vec::new(),
        }
    }
}

#[derive(Serialize)]
struct GroupEntry<'a> {
    id: &'a str,
    name: &'a str,
    comment: &'a str,
    start: Option<String>,
    properties: PropertyMap<'a>,
}

impl<'a> GroupEntry<'a> {
    fn new(group: &'a Group) -> Self {
        Self {
            id: group.id(),
            name: group.name(),
            comment: group.comment(),
            start: group.start().map(|time| time.to_string()),
            properties: PropertyMap(group.properties()),
        }
    }
}

#[derive(Serialize)]
struct VariableEntry<'a> {
    name: &'a str,
    group: Option<&'a str>,
    value: JsonValue<'a>,
    unit: &'a str,
    comment: &'a str,
    time: Option<String>,
    properties: PropertyMap<'a>,
}

impl<'a> VariableEntry<'a> {
    fn new(variable: &'a Variable) -> Self {
        Self {
            name: variable.name(),
            group: variable.group().map(|group| group.name()),
            value: JsonValue(variable.value()),
            unit: variable.unit(),
            comment: variable.comment(),
            time: variable.time().map(|time| time.to_string()),
            properties: PropertyMap(variable.properties()),
        }
    }
}

#[derive(Serialize)]
pub(crate) struct ChannelEntry<'a> {
    id: &'a str,
    group: Option<&'a str>,
    name: &'a str,
    pub(crate) unit: &'a str,
    len: u64,
    start: Option<String>,
    x_name: &'a str,
    x_unit: &'a str,
    x_first: Option<f64>,
    x_last: Option<f64>,
    x_step: Option<f64>,
    group_id: Option<&'a str>,
    kind: &'static str,
    stored_type: String,
    scale: Option<ScaleEntry>,
    comment: &'a str,
    properties: PropertyMap<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) second_part: Option<SecondPartEntry<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    events: Vec<EventEntry>,
    #[serde(skip_serializing_if = "Option::is_none")]
    segments: Option<SegmentsEntry<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stats: Option<StatsEntry>,
    /// What a table calls the channel and its group.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) label: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) group_label: Option<&'a str>,
}

#[derive(Serialize)]
pub(crate) struct SecondPartEntry<'a> {
    name: &'a str,
    pub(crate) unit: &'a str,
    scale: Option<ScaleEntry>,
}

/// What turns a stored number into a value.
#[derive(Serialize)]
struct ScaleEntry {
    factor: f64,
    offset: f64,
}

impl ScaleEntry {
    fn of(values: &Series) -> Option<Self> {
        let (factor, offset) = values.scale()?.nearest_linear();
        Some(Self { factor, offset })
    }
}

#[derive(Serialize)]
struct EventEntry {
    first: u64,
    len: u64,
    start: Option<String>,
}

#[derive(Serialize)]
struct SegmentsEntry<'a> {
    len: u64,
    z_first: f64,
    z_step: f64,
    z_unit: &'a str,
}

#[derive(Serialize)]
struct StatsEntry {
    first: Option<f64>,
    last: Option<f64>,
    min: Option<f64>,
    max: Option<f64>,
    sum: f64,
    mean: Option<f64>,
    count: u64,
}

impl From<Stats> for StatsEntry {
    fn from(stats: Stats) -> Self {
        Self {
            first: stats.first(),
            last: stats.last(),
            min: stats.min(),
            max: stats.max(),
            sum: stats.sum(),
            mean: stats.mean(),
            count: stats.count(),
        }
    }
}

impl<'a> ChannelEntry<'a> {
    pub(crate) fn new(channel: &'a Channel, stats: bool) -> Result<Self> {
        let x = channel.x().values();
        let x_at = |position: u64| (!x.is_empty()).then(|| x.get(position)).transpose();
        let events = channel.events().iter().map(|event| EventEntry {
            first: event.range().start,
            len: event.range().end - event.range().start,
            start: event.start().map(|time| time.to_string()),
        });
        Ok(Self {
            id: channel.id(),
            group: channel.group().map(|group| group.name()),
            name: channel.name(),
            unit: channel.unit(),
            len: channel.len(),
            start: channel.start().map(|time| time.to_string()),
            x_name: channel.x().name(),
            x_unit: channel.x().unit(),
            x_first: x_at(0)?,
            x_last: x_at(x.len().saturating_sub(1))?,
            x_step: x.as_uniform().map(|(_, step)| step),
            group_id: channel.group().map(|group| group.id()),
            kind: channel.kind().name(),
            stored_type: channel.values().sample_type().to_string(),
            scale: ScaleEntry::of(channel.values()),
            comment: channel.comment(),
            properties: PropertyMap(channel.properties()),
            second_part: (channel.second_part()).map(|second| SecondPartEntry {
                name: second.name(),
                unit: second.unit(),
                scale: ScaleEntry::of(second.values()),
            }),
            events: events.collect(),
            segments: channel.segments().map(|rows| SegmentsEntry {
                len: rows.length(),
                z_first: rows.z(0),
                z_step: rows.z_step(),
                z_unit: rows.unit(),
            }),
            stats: stats.then(|| channel.values().stats()).transpose()?.map(StatsEntry::from),
            label: None,
            group_label: None,
        })
    }
}

/// Properties as an object. A repeated name gets ` (2)`, ` (3)` and so on, since readers keep only one.
pub(crate) struct PropertyMap<'a>(pub(crate) &'a Properties);

impl Serialize for PropertyMap<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter_distinct().map(|(name, value)| (name, JsonValue(value))))
    }
}

struct JsonValue<'a>(&'a Value);

impl Serialize for JsonValue<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            Value::Text(text) => serializer.serialize_str(text),
            Value::Integer(number) => serializer.serialize_i64(*number),
            Value::Real(number) => serializer.serialize_f64(*number),
            Value::Bool(flag) => serializer.serialize_bool(*flag),
            Value::List(items) => serializer.collect_seq(items.iter().map(JsonValue)),
            other => serializer.collect_str(other),
        }
    }
}
