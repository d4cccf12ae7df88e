//! What our own exports say in a schema's metadata.

use arrow_schema::{DataType, Field, Schema};
use meas_core::{ChannelKind, Event, Properties, Timestamp, Value};
use serde_json::Value as Json;

use super::{column::utc_offset, pandas::Frame};
use crate::import::{
    heading::Heading,
    table::{Description, Export},
};

fn parse(text: Option<&String>) -> Json {
    text.and_then(|text| serde_json::from_str(text).ok()).unwrap_or_default()
}

pub(super) fn columns(schema: &Schema) -> Vec<Description> {
    let names: Vec<&str> = schema.fields().iter().map(|field| field.name().as_str()).collect();
    let (frame, ours) = (Frame::of(schema), parse(schema.metadata.get("meas")));
    let describe = |(field, parsed): (&Field, Heading)| {
        let get = |key: &str| field.metadata().get(key);
        let text = |key: &str| get(key).map_or("", String::as_str);
        Description {
            heading: match frame.nested_heading(field.name()) {
                Some(nested) => Heading::new(&nested.name, get("unit").unwrap_or(&nested.unit)),
                None => heading(field, parsed, &ours),
            },
            group: text("group").to_owned(),
            comment: text("comment").to_owned(),
            kind: kind(text("kind")),
            properties: properties(&parse(get("properties"))),
            start: text("start").parse().ok(),
            export: None,
        }
    };
    schema
        .fields()
        .iter()
        .map(|field| &**field)
        .zip(Heading::parse_all(&names))
        .map(describe)
        .collect()
}

/// The remembered name and unit, unless the column has been given another heading since.
fn heading(field: &Field, parsed: Heading, ours: &Json) -> Heading {
    let (label, unit) = (field.name(), field.metadata().get("unit"));
    let plain = |name: &str| Heading::new(name, unit.map_or("", String::as_str));
    let is_new = match field.metadata().get("name") {
        Some(name) if is_label_of(label, name) => return plain(name),
        Some(_) => true,
        None if ours.is_null() => return if unit.is_some() { plain(label) } else { parsed },
        None => !ours["channels"].as_array().into_iter().flatten().any(|channel| {
            [&channel["x_name"], &channel["name"]].iter().any(|name| name.as_str() == Some(label))
        }),
    };
    if is_new && label.ends_with(']') && !parsed.unit.is_empty() { parsed } else { plain(label) }
}

/// Whether an export may call the channel so: where names collide, it adds `group/` or ` #id`.
fn is_label_of(label: &str, name: &str) -> bool {
    let ends = label.match_indices(" #").map(|(at, _)| at).chain([label.len()]);
    let mut prefixes = ends.filter_map(|end| label[..end].strip_suffix(name));
    prefixes.any(|prefix| prefix.is_empty() || prefix.ends_with('/'))
}

/// The recording's properties and its channels, if this is an export of ours.
pub(super) fn export(schema: &Schema) -> (Properties, Vec<Description>) {
    let info = parse(schema.metadata.get("meas"));
    // We write times without a zone, so one in the type was put there since.
    let zone = match schema.field_with_name("time").map(Field::data_type) {
        Ok(DataType::Timestamp(_, Some(zone))) => Some(utc_offset(zone)),
        _ => None,
    };
    let describe = |channel: &Json| {
        let text = |key: &str| channel[key].as_str().unwrap_or_default();
        let export = Export {
            labels: (text("group_label").to_owned(), text("label").to_owned()),
            x: Heading::new(text("x_name"), text("x_unit")),
            len: channel["len"].as_u64().unwrap_or(u64::MAX),
            events: events(channel, zone).unwrap_or_default(),
        };
        Description {
            heading: Heading::new(text("name"), text("unit")),
            group: text("group").to_owned(),
            comment: text("comment").to_owned(),
            kind: kind(text("kind")),
            properties: properties(&channel["properties"]),
            start: start(channel, zone),
            export: Some(Box::new(export)),
        }
    };
    let channels = info["channels"].as_array().into_iter().flatten().map(describe).collect();
    (properties(&info["properties"]), channels)
}

/// The start of a channel or an event, moved to `zone` if there is one.
fn start(entry: &Json, zone: Option<i32>) -> Option<Timestamp> {
    let start: Timestamp = entry["start"].as_str()?.parse().ok()?;
    let Some(zone) = zone else { return Some(start) };
    let ahead = start.utc_offset().map_or(0, |own| zone - own);
    start.add_seconds(ahead.into())?.with_utc_offset(zone)
}

/// A channel's events, if they lie end to end and cover it.
fn events(channel: &Json, zone: Option<i32>) -> Option<Vec<Event>> {
    let (mut events, mut end) = (Vec::new(), 0_u64);
    for event in channel["events"].as_array()? {
        let first = event["first"].as_u64().filter(|first| *first == end)?;
        end = first.checked_add(event["len"].as_u64()?)?;
        events.push(Event::new(first..end, start(event, zone)));
    }
    (channel["len"].as_u64() == Some(end)).then_some(events)
}

/// The kind of a column of numbers.
fn kind(name: &str) -> ChannelKind {
    ChannelKind::from_name(name).filter(|kind| *kind != ChannelKind::Text).unwrap_or_default()
}

fn properties(object: &Json) -> Properties {
    let pairs = object.as_object().into_iter().flatten();
    pairs.map(|(name, json)| (name.clone(), value(json))).collect()
}

fn value(json: &Json) -> Value {
    match json {
        Json::Null => f64::NAN.into(),
        Json::Bool(flag) => (*flag).into(),
        Json::Number(number) => {
            number.as_i64().map_or_else(|| number.as_f64().unwrap_or(f64::NAN).into(), Value::from)
        }
        Json::String(text) => match text.parse().map(Value::Time) {
            Ok(time) if time.to_string() == *text => time,
            _ => text.clone().into(),
        },
        Json::Array(items) => Value::List(items.iter().map(value).collect()),
        Json::Object(_) => json.to_string().into(),
    }
}
