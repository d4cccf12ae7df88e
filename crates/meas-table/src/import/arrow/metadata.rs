//! What our own exports and pandas say in a schema's metadata.

use arrow_schema::{Field, Schema};
use meas_core::{ChannelKind, Event, Properties, Value};
use serde_json::Value as Json;

use crate::import::{
    heading::Heading,
    table::{Column, Data, Description, Export},
};

fn parse(text: Option<&String>) -> Json {
    text.and_then(|text| serde_json::from_str(text).ok()).unwrap_or_default()
}

pub(super) fn columns(schema: &Schema) -> Vec<Description> {
    let names: Vec<&str> = schema.fields().iter().map(|field| field.name().as_str()).collect();
    let is_ours = schema.metadata.contains_key("meas");
    let describe = |(field, parsed): (&Field, Heading)| {
        let get = |key: &str| field.metadata().get(key);
        let text = |key: &str| get(key).map_or("", String::as_str);
        let is_plain = is_ours || get("unit").is_some() || get("name").is_some();
        Description {
            heading: if is_plain {
                Heading::new(get("name").unwrap_or(field.name()), text("unit"))
            } else {
                parsed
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

/// The recording's properties and its channels, if this is an export of ours.
pub(super) fn export(schema: &Schema) -> (Properties, Vec<Description>) {
    let info = parse(schema.metadata.get("meas"));
    let describe = |channel: &Json| {
        let text = |key: &str| channel[key].as_str().unwrap_or_default();
        let export = Export {
            labels: (text("group_label").to_owned(), text("label").to_owned()),
            x: Heading::new(text("x_name"), text("x_unit")),
            len: channel["len"].as_u64().unwrap_or(u64::MAX),
            events: events(channel).unwrap_or_default(),
        };
        Description {
            heading: Heading::new(text("name"), text("unit")),
            group: text("group").to_owned(),
            comment: text("comment").to_owned(),
            kind: kind(text("kind")),
            properties: properties(&channel["properties"]),
            start: text("start").parse().ok(),
            export: Some(Box::new(export)),
        }
    };
    let channels = info["channels"].as_array().into_iter().flatten().map(describe).collect();
    (properties(&info["properties"]), channels)
}

/// A channel's events, if they lie end to end and cover it.
fn events(channel: &Json) -> Option<Vec<Event>> {
    let (mut events, mut end) = (Vec::new(), 0_u64);
    for event in channel["events"].as_array()? {
        let first = event["first"].as_u64().filter(|first| *first == end)?;
        end = first.checked_add(event["len"].as_u64()?)?;
        let start = event["start"].as_str().and_then(|start| start.parse().ok());
        events.push(Event::new(first..end, start));
    }
    (channel["len"].as_u64() == Some(end)).then_some(events)
}

/// pandas shows a frame's index first, but stores it last.
pub(super) fn put_index_first(schema: &Schema, columns: &mut [Column]) {
    let pandas = parse(schema.metadata.get("pandas"));
    let Some(name) = pandas["index_columns"][0].as_str() else { return };
    let Some(at) = schema.fields().iter().position(|field| field.name() == name) else { return };
    // Unnamed numbers are only what filtering left of the row numbers.
    let is_unnamed = name.starts_with("__index_level_");
    let has_unit = !columns[at].about.heading.unit.is_empty();
    if !is_unnamed || has_unit || matches!(columns[at].data, Data::Times(_)) {
        columns[..=at].rotate_right(1);
    }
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
