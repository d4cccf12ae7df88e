//! The model as a [`Recording`], and back.
//!
//! What a [`Recording`] has no field for travels as a property, under one of the [`names`].
//! So does a channel's [`Meaning`](meas_core::Meaning), as the properties that show it.

mod inverse;
pub mod names;
pub(crate) mod time_channel;

use std::sync::Arc;

use meas_core::{
    Axis, Channel, ChannelKind, Event, Group, Properties, Recording, Result, SecondPart, Segments,
    Series, Value, Variable, names as common,
};

use self::names::{COLOR, DECIBEL, GROUP_START, X_NAME, Y_MAX, Y_MIN, Z, Z_UNIT};
use self::time_channel::TimeChannels;
use crate::{
    Model, clock,
    model::{self, Content, FieldType, Property, PropertyKind},
    notes::Notes,
};

impl Model {
    /// Every channel in file order, with its position as its id, and every variable.
    ///
    /// Reads no samples, but passes once over timed texts to count them.
    ///
    /// # Errors
    ///
    /// If a record of timed texts is damaged and the model was read without salvage.
    pub fn recording(&self) -> Result<Recording> {
        let groups: Vec<_> = self.groups.iter().enumerate().map(group).collect();
        let group_at = |position: Option<usize>| groups.get(position?).cloned();
        let mut notes = Notes::default();
        let mut channels = Vec::with_capacity(self.channels.len());
        let time_channels = TimeChannels::among(&self.channels);
        for (position, own) in self.channels.iter().enumerate() {
            let times = time_channels.times_of(position, own, self.salvage, &mut notes);
            let channel = channel(position, own, times, self.salvage, &mut notes)?;
            channels.push(channel.with_group(group_at(own.group)));
        }
        let variables =
            self.variables.iter().map(|own| Ok(variable(own)?.with_group(group_at(own.group))));
        let origin = [(common::PRODUCER, &self.producer), (common::COMMENT, &self.comment)];
        let origin = origin.into_iter().filter(|(_, text)| !text.is_empty());
        let origin = origin.map(|(name, text)| (name.to_owned(), text.clone().into()));
        Ok(Recording::new(channels)
            .with_variables(variables.collect::<Result<_>>()?)
            .with_properties(origin.chain(self.properties.iter().map(property)).collect())
            .with_warnings([self.warnings(), &notes.into_warnings()].concat()))
    }
}

fn group((position, own): (usize, &model::Group)) -> Arc<Group> {
    let (start, properties) = without(&own.properties, GROUP_START, |text| text.parse().ok());
    let group = Group::new(position.to_string(), &own.name).with_comment(&own.comment);
    Arc::new(group.with_start(start).with_properties(properties))
}

/// What `parse` makes of the first property with this name, and the other properties.
fn without<T>(
    all: &[Property],
    name: &str,
    parse: impl Fn(&str) -> Option<T>,
) -> (Option<T>, Properties) {
    let mut found = None;
    let others = all.iter().filter(|own| {
        let is_wanted = found.is_none() && own.name() == name;
        if is_wanted {
            found = parse(own.value());
        }
        !is_wanted || found.is_none()
    });
    let others = others.map(property).collect();
    (found, others)
}

/// A value that is not what its kind says stays text.
fn property(own: &Property) -> (String, Value) {
    let text = own.value().trim();
    let typed = match own.kind() {
        PropertyKind::Text if own.name() == common::TRIGGER_TIME => {
            text.parse().ok().map(Value::Time)
        }
        PropertyKind::Text => None,
        PropertyKind::Integer | PropertyKind::Enumeration => text.parse().ok().map(Value::Integer),
        PropertyKind::Real => text.parse().ok().map(Value::Real),
        PropertyKind::Time => text.parse().ok().and_then(clock::from_seconds).map(Value::Time),
        PropertyKind::Bool => text.parse().ok().map(|number: i64| Value::Bool(number != 0)),
    };
    (own.name().to_owned(), typed.unwrap_or_else(|| own.value().to_owned().into()))
}

fn variable(own: &model::Variable) -> Result<Variable> {
    let value = match &own.content {
        Content::Text(text) => text.clone().into(),
        Content::Texts(texts) => Value::List(texts.iter().cloned().map(Value::from).collect()),
        Content::Bit(state) => Value::Bool(*state),
        Content::Number(number) => single_value(number)?,
    };
    Ok(Variable::new(&own.name, value)
        .with_unit(&own.unit)
        .with_comment(&own.comment)
        .with_time(own.time)
        .with_properties(own.properties.iter().map(property).collect()))
}

fn single_value(number: &Series) -> Result<Value> {
    use meas_core::SampleType::{F32, F64, I64, U64};
    let real = number.get(0)?;
    Ok(match number.value_type() {
        F32 | F64 => Value::Real(real),
        I64 => Value::Integer(number.to_stored_vec()?[0]),
        U64 => {
            number.to_stored_vec::<u64>()?[0].try_into().map_or(Value::Real(real), Value::Integer)
        }
        _ => Value::Integer(real as i64),
    })
}

/// `times` are the unit and the values of the time channel that `own` names, if it names one.
fn channel(
    position: usize,
    own: &model::Channel,
    times: Option<(&str, Series)>,
    salvage: bool,
    notes: &mut Notes,
) -> Result<Channel> {
    let (id, unit) = (position.to_string(), own.first().unit());
    let (x_name, mut properties) = without(&own.properties, X_NAME, |name| Some(name.to_owned()));
    let axis = |unit: &str, values| {
        let axis = Axis::new(unit.to_owned(), values);
        match x_name {
            Some(name) => axis.with_name(name),
            None => axis,
        }
    };
    let mut channel = if let Some(texts) = own.index_texts()? {
        texts.report(&own.label(), salvage, notes)?;
        let unit = if unit.is_empty() { &own.sampling().unit } else { unit };
        Channel::of_texts(id, &own.name, axis(unit, texts.times()), Arc::new(texts))
    } else {
        let track = own.second().filter(|_| own.field_type().is_xy());
        let x = match (times, track) {
            (Some((unit, times)), _) => axis(unit, times),
            (None, Some(track)) => axis(track.unit(), own.x()),
            (None, None) => axis(&own.sampling().unit, own.x()),
        };
        let kind = if own.bit().is_some() { ChannelKind::Digital } else { ChannelKind::Analog };
        Channel::new(id, &own.name, own.values()).with_x(x).with_unit(unit).with_kind(kind)
    };
    if let Some(second) = own.second().filter(|_| !own.field_type().is_xy()) {
        channel = channel.with_second_part(match own.field_type() {
            FieldType::RealImaginary => SecondPart::imaginary(second.unit(), second.values()),
            _ => SecondPart::phase(second.unit(), second.values()),
        });
    }
    if let Some(z) = own.z().filter(|z| z.segment_length > 0) {
        channel = channel.with_segments(Segments::new(z.segment_length, z.first, z.step, &z.unit));
    }
    if let [first, ..] = own.events() {
        if first.z_first().is_some() {
            notes.add(own.label(), "each event has a z axis of its own; that of the first runs on");
        }
        if channel.segments().is_some() {
            notes.add(
                own.label(),
                "it has events and rows: x starts again in each event, z does not",
            );
        }
        channel = channel.with_events(events(own.events()));
    }
    add_hints(own, &mut properties);
    Ok(channel.with_comment(&own.comment).with_start(own.start()).with_properties(properties))
}

fn events(own: &[model::Event]) -> Vec<Event> {
    let mut end = 0;
    let event = |event: &model::Event| {
        end += event.len;
        Event::new(end - event.len..end, event.start)
    };
    own.iter().map(event).collect()
}

fn add_hints(own: &model::Channel, properties: &mut Properties) {
    let display = own.display();
    let color = display.color.map(|[red, green, blue]| format!("#{red:02x}{green:02x}{blue:02x}"));
    properties.push_some(COLOR, color);
    properties.push_some(Y_MIN, display.range.map(|range| range.0));
    properties.push_some(Y_MAX, display.range.map(|range| range.1));
    properties.push_some(DECIBEL, (own.field_type() == FieldType::DecibelPhase).then_some(true));
    if let Some(z) = own.z().filter(|z| z.segment_length == 0) {
        properties.push(Z, z.first);
        properties.push(Z_UNIT, z.unit.clone());
    }
}
