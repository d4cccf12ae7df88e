//! Makes a model of any recording.

use std::{collections::HashMap, sync::Arc};

use meas_core::{
    Axis, ChannelKind, Group, Properties, Recording, Result, SampleType, Series, Value, Warning,
    names as common,
};

use super::names::{COLOR, DECIBEL, GROUP_START, X_NAME, Y_MAX, Y_MIN, Z, Z_UNIT};
use crate::{
    Model, Variant, clock,
    model::{self, Channel, Content, Event, FieldType, Property, PropertyKind, Variable, mapped},
    notes::Notes,
};

const BLOCK: usize = 1 << 14;

impl Model {
    /// The model that holds `recording` as well as `variant` can. The warnings name what had to give.
    ///
    /// Values keep their stored type and scale where the format can declare them, and become `f64`
    /// elsewhere. 64-bit integers get the narrowest type that is exact. Values stay lazy: only
    /// those integers, x tracks and digital states are passed over, to classify them, and only timed
    /// texts are held in memory.
    ///
    /// # Errors
    ///
    /// If values cannot be read, an axis is not finite, or a timed text or its time is too large.
    pub fn from_recording(recording: &Recording, variant: Variant) -> Result<(Self, Vec<Warning>)> {
        let (mut model, mut notes) = (Self::empty(variant), Notes::default());
        let own = recording.properties();
        model.producer = own.text(common::PRODUCER).unwrap_or("meas").to_owned();
        model.comment = own.text(common::COMMENT).unwrap_or_default().to_owned();
        let origin =
            [common::PRODUCER, common::COMMENT].into_iter().filter(|name| own.text(name).is_some());
        model.properties = properties(own, origin.collect(), &mut notes);
        let mut positions = HashMap::new();
        for source in recording.groups() {
            positions.insert(source.id(), model.groups.len());
            model.groups.push(group(source, &mut notes));
        }
        let position = |group: Option<&Arc<Group>>| positions.get(group?.id()).copied();
        for source in recording.variables() {
            let group = position(source.group());
            model.variables.push(Variable { group, ..variable(source, &mut notes) });
        }
        for source in recording.channels() {
            let label = format!("channel {:?}", source.name());
            for mut channel in channels(source, &label, &mut notes).map_err(|e| e.within(&label))? {
                channel.group = position(source.group());
                model.channels.push(channel);
            }
        }
        model.fit(&mut notes)?;
        model.narrow_integers(&mut notes)?;
        Ok((model, notes.into_warnings()))
    }
}

/// Leaves out the first property with each of the names in `used`.
fn properties(source: &Properties, mut used: Vec<&str>, notes: &mut Notes) -> Vec<Property> {
    let is_unused = |(name, _): &(&str, &Value)| {
        used.iter().position(|used| used == name).map(|at| used.swap_remove(at)).is_none()
    };
    source.iter().filter(is_unused).map(|(name, value)| property(name, value, notes)).collect()
}

fn property(name: &str, value: &Value, notes: &mut Notes) -> Property {
    let (kind, text) = match value {
        Value::Text(text) => (PropertyKind::Text, text.to_string()),
        Value::Integer(number) => (PropertyKind::Integer, number.to_string()),
        Value::Real(number) => (PropertyKind::Real, format!("{number:?}")),
        Value::Bool(flag) => (PropertyKind::Bool, u8::from(*flag).to_string()),
        &Value::Time(time) if clock::from_seconds(clock::to_seconds(Some(time))) == Some(time) => {
            (PropertyKind::Time, clock::to_seconds(Some(time)).to_string())
        }
        // Seconds since 1980 have no zone. The view reads this one back as a time.
        Value::Time(time) if name == common::TRIGGER_TIME => (PropertyKind::Text, time.to_string()),
        other => {
            notes.add(
                format_args!("property {name:?}"),
                "no type holds its value, so it becomes text",
            );
            (PropertyKind::Text, other.to_string())
        }
    };
    Property::new(name, text).with_kind(kind)
}

fn group(source: &Group, notes: &mut Notes) -> model::Group {
    let mut group = model::Group::new(source.name()).with_comment(source.comment());
    group
        .properties
        .extend(source.start().map(|start| Property::new(GROUP_START, start.to_string())));
    group.properties.extend(properties(source.properties(), Vec::new(), notes));
    group
}

fn variable(source: &meas_core::Variable, notes: &mut Notes) -> Variable {
    let mut as_text = |value: &Value| {
        if value.as_str().is_none() {
            let subject = format_args!("variable {:?}", source.name());
            notes.add(subject, "no type holds its value, so it becomes text");
        }
        value.to_string()
    };
    let content = match source.value() {
        &Value::Real(number) => Content::Number(Series::from(&[number])),
        &Value::Integer(number) => Content::Number(match i32::try_from(number) {
            Ok(small) => Series::from(&[small]),
            Err(_) => Series::from(&[number]),
        }),
        &Value::Bool(state) => Content::Bit(state),
        Value::List(items) => Content::Texts(items.iter().map(as_text).collect()),
        other => Content::Text(as_text(other)),
    };
    let variable = Variable::new(source.name(), content).with_unit(source.unit());
    let properties = properties(source.properties(), Vec::new(), notes);
    Variable { time: source.time(), properties, ..variable.with_comment(source.comment()) }
}

/// One channel, or two for complex values over an x track, which would be three components.
fn channels(source: &meas_core::Channel, label: &str, notes: &mut Notes) -> Result<Vec<Channel>> {
    let channel = described(content(source, label, notes)?, source, notes);
    if source.kind() == ChannelKind::Text {
        return Ok(vec![channel]);
    }
    let (x, (events, is_even)) = (source.x(), events(source)?);
    let is_rising = !is_even && is_rising(x.values(), &events)?;
    let place = |channel: Channel| {
        let channel = channel.with_events(events.clone());
        match (is_even, is_rising) {
            (true, _) => channel.with_sampling(0.0, 1.0, x.unit()),
            (_, true) => channel.with_second(FieldType::XyRising, x.values().clone(), x.unit()),
            _ => channel.with_second(FieldType::Xy, x.values().clone(), x.unit()),
        }
    };
    let Some(part) = source.second_part() else { return Ok(vec![place(channel)]) };
    if is_even {
        let field_type = match part.is_phase() {
            true if is_decibel(source) => FieldType::DecibelPhase,
            true => FieldType::MagnitudePhase,
            false => FieldType::RealImaginary,
        };
        return Ok(vec![place(channel).with_second(
            field_type,
            part.values().clone(),
            part.unit(),
        )]);
    }
    notes.add(label, "complex values need an evenly spaced x, so each part becomes a channel");
    let second = Channel::new(format!("{}_{}", source.name(), part.name()), part.values().clone());
    Ok(vec![place(channel), place(described(second.with_unit(part.unit()), source, notes))])
}

fn content(source: &meas_core::Channel, label: &str, notes: &mut Notes) -> Result<Channel> {
    let (name, values) = (source.name(), source.values());
    let channel = match source.kind() {
        ChannelKind::Text => return timed_texts(source, label, notes),
        ChannelKind::Digital if all(values, |state| state == 0.0 || state == 1.0)? => {
            let words = mapped(values, SampleType::U16, |block| {
                Ok(block.to_vec()?.into_iter().map(|state| state as u16).collect::<Vec<_>>().into())
            });
            Channel::from_bit(name, words, 1)
        }
        kind => {
            match kind {
                ChannelKind::Analog => {}
                ChannelKind::Digital => {
                    notes.add(label, "it has states besides 0 and 1, so it becomes analog")
                }
                _ => notes.add(label, "the format has no mark for sound, so it becomes analog"),
            }
            Channel::new(name, values.clone())
        }
    };
    Ok(channel.with_unit(source.unit()))
}

fn timed_texts(source: &meas_core::Channel, label: &str, notes: &mut Notes) -> Result<Channel> {
    let (x, texts) = (source.x(), source.texts(0..source.len())?);
    let channel =
        Channel::timed_texts(source.name(), x.values().clone(), &texts)?.with_unit(x.unit());
    if let Some(kept) = channel.index_texts()?
        && !kept.times().has_same_values(x.values())?
    {
        notes.add(label, "its times are rounded to 48-bit stamps");
    }
    if !source.events().is_empty() || !source.unit().is_empty() {
        notes.add(label, "timed texts can have no events and no unit");
    }
    Ok(channel.with_start(source.start()))
}

fn is_decibel(source: &meas_core::Channel) -> bool {
    source.second_part().is_some_and(|part| part.is_phase())
        && source.properties().get(DECIBEL) == Some(&Value::Bool(true))
}

fn described(mut channel: Channel, source: &meas_core::Channel, notes: &mut Notes) -> Channel {
    let (own, x, mut used) = (source.properties(), source.x(), Vec::new());
    if let Some(color) = own.text(COLOR).and_then(color) {
        channel = channel.with_color(color);
        used.push(COLOR);
    }
    let real = |name| own.get(name)?.as_f64().filter(|real| real.is_finite());
    if let Some((min, max)) = real(Y_MIN).zip(real(Y_MAX)).filter(|&range| range != (0.0, 0.0)) {
        channel = channel.with_display_range(min, max);
        used.extend([Y_MIN, Y_MAX]);
    }
    used.extend(is_decibel(source).then_some(DECIBEL));
    if x.name() != Axis::new(x.unit().to_owned(), Series::missing(0)).name() {
        channel.properties.push(Property::new(X_NAME, x.name()));
    }
    if let Some(rows) = source.segments() {
        channel = channel.with_segments(rows.length(), rows.z(0), rows.z_step(), rows.unit());
    } else if let Some((z, unit)) = real(Z).zip(own.text(Z_UNIT)) {
        channel = channel.with_segments(0, z, 1.0, unit);
        used.extend([Z, Z_UNIT]);
    }
    channel.properties.extend(properties(own, used, notes));
    channel.with_comment(source.comment())
}

fn color(text: &str) -> Option<[u8; 3]> {
    let digits = text.strip_prefix('#').filter(|digits| digits.len() == 6)?;
    let [_, red, green, blue] = u32::from_str_radix(digits, 16).ok()?.to_be_bytes();
    Some([red, green, blue])
}

/// The events, or one for the whole channel, and whether x is evenly spaced in all of them.
fn events(source: &meas_core::Channel) -> Result<(Vec<Event>, bool)> {
    let whole = [meas_core::Event::new(0..source.len(), source.start())];
    let stretches = if source.events().is_empty() { &whole } else { source.events() };
    let row = source.segments().map(|rows| rows.length());
    let spacings =
        stretches.iter().map(|event| spacing(&source.x().values().slice(event.range()), row));
    let spacings = spacings.collect::<Result<Option<Vec<_>>>>()?;
    let event = |(index, event): (usize, &meas_core::Event)| {
        let (first, step) = spacings.as_ref().map_or((0.0, 1.0), |spacings| spacings[index]);
        Event::new(
            event.range().end.saturating_sub(event.range().start),
            event.start(),
            first,
            step,
        )
    };
    Ok((stretches.iter().enumerate().map(event).collect(), spacings.is_some()))
}

/// The first x and the step that give exactly these values, in each row if there are rows.
fn spacing(x: &Series, row: Option<u64>) -> Result<Option<(f64, f64)>> {
    let (len, row) = (x.len(), row.unwrap_or(u64::MAX).min(x.len()));
    if let Some(rule) = x.as_uniform().filter(|_| row == len) {
        return Ok(Some(rule));
    }
    if row == 0 {
        return Ok(Some((0.0, 1.0)));
    }
    let (first, last) = (x.get(0)?, x.get(row - 1)?);
    let mean = if row == 1 { 1.0 } else { (last - first) / (row - 1) as f64 };
    // The step that made the values is most often a short decimal, which subtraction has blurred.
    let short = format!("{mean:.9e}").parse().unwrap_or(mean);
    for step in [short, mean, x.get(1.min(row - 1))? - first] {
        let is_finite = first.is_finite() && step.is_finite();
        if is_finite && Series::uniform(first, step, row).cycle(len).has_same_values(x)? {
            return Ok(Some((first, step)));
        }
    }
    Ok(None)
}

fn is_rising(x: &Series, events: &[Event]) -> Result<bool> {
    let mut start = 0;
    for event in events {
        let mut last = f64::NEG_INFINITY;
        if !all(&x.slice(start..start + event.len), |next| {
            std::mem::replace(&mut last, next) <= next
        })? {
            return Ok(false);
        }
        start += event.len;
    }
    Ok(true)
}

fn all(values: &Series, mut holds: impl FnMut(f64) -> bool) -> Result<bool> {
    for block in values.blocks(BLOCK) {
        if !block?.into_iter().all(&mut holds) {
            return Ok(false);
        }
    }
    Ok(true)
}
