//! A dataset's channels, texts and single values as MATLAB structs.

use meas_core::{
    Channel, ChannelKind, Properties, Result, SampleType, Series, Timestamp, Variable,
};
use meas_signal::Dataset;

use super::{
    names::identifier,
    value::{Fields, Value},
};
use crate::{
    Layout, TableOptions,
    export::{arrays::Array, names::UniqueNames},
    table::Labels,
};

pub(super) fn variables(dataset: &Dataset, options: &TableOptions) -> Result<Fields> {
    let (recording, labels) = (dataset.recording(), Labels::new(dataset, Layout::Wide));
    let (mut variables, mut names) = (Vec::new(), UniqueNames::default());
    for (channel, label) in recording.channels().iter().zip(&labels.channels) {
        variables.push((identifier(label, &mut names), channel_struct(channel, options)?));
    }
    for variable in recording.variables() {
        variables.push((identifier(variable.name(), &mut names), variable_struct(variable)));
    }
    Ok(variables)
}

fn channel_struct(channel: &Channel, options: &TableOptions) -> Result<Value> {
    let (series, unit) = options.values(channel.values(), channel.unit());
    let second =
        channel.second_part().map(|part| (part, options.values(part.values(), part.unit())));
    let values = match &second {
        _ if channel.kind() == ChannelKind::Text => {
            Value::Cells(channel.texts(0..channel.len())?.into_iter().map(Value::Text).collect())
        }
        Some((part, (imaginary, _))) if !part.is_phase() => {
            Value::Complex(Array::doubles(series), Array::doubles(imaginary.clone()))
        }
        _ => numbers(series, options),
    };
    let mut fields = vec![
        ("name", text(channel.name())),
        ("unit", text(unit)),
        ("values", values),
        ("x", doubles(channel.x().values().clone())),
        ("x_unit", text(channel.x().unit())),
        ("start", time(channel.start())),
        ("comment", text(channel.comment())),
        ("group", text(channel.group().map_or("", |group| group.name()))),
        ("metadata", properties(channel.properties())),
    ];
    match second {
        Some((part, (phase, unit))) if part.is_phase() => {
            fields.extend([("phase", numbers(phase, options)), ("phase_unit", text(unit))]);
        }
        Some((_, (_, own))) if own != unit => fields.push(("imaginary_unit", text(own))),
        _ => {}
    }
    if !channel.events().is_empty() {
        let events = channel.events().iter();
        let firsts: Vec<u64> = events.clone().map(|event| event.range().start + 1).collect();
        let starts = events.map(|event| time(event.start())).collect();
        fields.extend([("event_first", doubles(firsts)), ("event_start", Value::Cells(starts))]);
    }
    if let Some(rows) = channel.segments() {
        let z = Series::uniform(rows.z(0), rows.z_step(), channel.len().div_ceil(rows.length()));
        let length = doubles(vec![rows.length()]);
        fields.extend([("row_length", length), ("z", doubles(z)), ("z_unit", text(rows.unit()))]);
    }
    Ok(structure(fields))
}

/// With a channel's fields, so that one loop serves all variables.
fn variable_struct(variable: &Variable) -> Value {
    structure(vec![
        ("name", text(variable.name())),
        ("unit", text(variable.unit())),
        ("values", property(variable.value())),
        ("x", doubles(Series::missing(0))),
        ("x_unit", text("")),
        ("start", time(variable.time())),
        ("comment", text(variable.comment())),
        ("group", text(variable.group().map_or("", |group| group.name()))),
        ("metadata", properties(variable.properties())),
    ])
}

/// MATLAB rounds and clips in arithmetic on integer classes, so whole numbers become doubles where
/// that is exact.
fn numbers(series: Series, options: &TableOptions) -> Value {
    match series.value_type() {
        SampleType::F32 | SampleType::I64 | SampleType::U64 => Value::Numbers(Array::new(series)),
        _ if options.stored => Value::Numbers(Array::new(series)),
        _ => doubles(series),
    }
}

fn doubles(series: impl Into<Series>) -> Value {
    Value::Numbers(Array::doubles(series.into()))
}

fn text(text: &str) -> Value {
    Value::Text(text.to_owned())
}

/// ISO 8601, which keeps the zone and the nanoseconds that a `datenum` would lose.
fn time(time: Option<Timestamp>) -> Value {
    Value::Text(time.map(|time| time.to_string()).unwrap_or_default())
}

fn structure(fields: Vec<(&str, Value)>) -> Value {
    Value::Struct(fields.into_iter().map(|(name, value)| (name.to_owned(), value)).collect())
}

fn properties(properties: &Properties) -> Value {
    let mut names = UniqueNames::default();
    let field = |(name, value)| (identifier(name, &mut names), property(value));
    Value::Struct(properties.iter().map(field).collect())
}

fn property(value: &meas_core::Value) -> Value {
    use meas_core::Value::{Bool, Integer, List, Real};

    match value {
        Integer(number) if number.unsigned_abs() > 1 << 53 => {
            Value::Numbers(Array::new(vec![*number].into()))
        }
        Integer(number) => doubles(vec![*number]),
        Real(number) => doubles(vec![*number]),
        Bool(flag) => doubles(vec![u8::from(*flag)]),
        List(items) => Value::Cells(items.iter().map(property).collect()),
        other => Value::Text(other.to_string()),
    }
}
