//! Finds the first difference in meaning between two models.

use std::fmt::Debug;

use meas_core::{Result, Series, Timestamp};

use super::{Channel, Component, Content, Event, Model, Variable};
use crate::{Variant, clock, structure::Key};

/// Returns from the function with the first of these parts that differs between `$a` and `$b`.
macro_rules! compare {
    ($a:expr, $b:expr, $($what:literal: $part:expr),+ $(,)?) => {$(
        if let Some(found) = differs($what, $a, $b, $part) {
            return Ok(Some(found));
        }
    )+};
}

fn differs<'a, T, P: PartialEq + Debug>(
    what: &str,
    a: &'a T,
    b: &'a T,
    part: impl Fn(&'a T) -> P,
) -> Option<String> {
    let (a, b) = (part(a), part(b));
    (a != b).then(|| format!("{what}: {a:?} and {b:?}"))
}

impl Model {
    /// `None` if both mean the same and have the same values, else the first difference.
    ///
    /// Layout, code page and variant are not compared, and times that a file holds as seconds since
    /// 1980 only to that precision. Reads all values.
    ///
    /// # Errors
    ///
    /// If the values of either model cannot be read.
    pub fn difference(&self, other: &Self) -> Result<Option<String>> {
        compare!(self, other,
            "the producer": |model| &model.producer,
            "the comment": |model| &model.comment,
            "the mark as computed": |model| model.computed,
            "the language": |model| model.language,
            "the file's properties": |model| &model.properties,
            "the groups": |model| &model.groups,
            "the user data": |model| &model.user_data,
            "the extraction rules": |model| &model.extraction_rules,
            "the other keys": |model| model.other_keys.iter().map(content).collect::<Vec<_>>(),
            "the number of variables": |model| model.variables.len(),
            "the number of channels": |model| model.channels.len(),
        );
        for (a, b) in self.variables.iter().zip(&other.variables) {
            if let Some(found) = of_variables(a, b)? {
                return Ok(Some(format!("variable {:?}: {found}", a.name)));
            }
        }
        let is_coarse = self.variant == Variant::Imc3 || other.variant == Variant::Imc3;
        for (a, b) in self.channels.iter().zip(&other.channels) {
            if let Some(found) = of_channels(a, b, is_coarse || !a.events().is_empty())? {
                return Ok(Some(format!("{}: {found}", a.label())));
            }
        }
        Ok(None)
    }
}

fn content(key: &Key) -> impl PartialEq + Debug {
    (key.name(), key.version(), key.fields().iter().map(|field| field.value()).collect::<Vec<_>>())
}

fn of_variables(a: &Variable, b: &Variable) -> Result<Option<String>> {
    compare!(a, b,
        "the name": |variable| &variable.name,
        "the comment": |variable| &variable.comment,
        "the group": |variable| variable.group,
        "the properties": |variable| &variable.properties,
        "the unit": |variable| &variable.unit,
        "the time": |variable| variable.time,
        "the texts": |variable| variable.texts(),
    );
    let is_same = match (&a.content, &b.content) {
        (Content::Number(a), Content::Number(b)) => same_values(a, b)?,
        (Content::Bit(a), Content::Bit(b)) => a == b,
        (a, b) => std::mem::discriminant(a) == std::mem::discriminant(b),
    };
    Ok((!is_same).then(|| "the values differ".into()))
}

fn of_channels(a: &Channel, b: &Channel, is_coarse: bool) -> Result<Option<String>> {
    let time = |start: Option<Timestamp>| if is_coarse { start.map(clock::rounded) } else { start };
    let event = |event: &Event| Event { start: time(event.start), ..*event };
    compare!(a, b,
        "the name": |channel| &channel.name,
        "the comment": |channel| &channel.comment,
        "the group": |channel| channel.group,
        "the properties": |channel| &channel.properties,
        "the bit": |channel| channel.bit,
        "the field type": |channel| (channel.field_type(), channel.has_timed_texts()),
        "the x axis": |channel| channel.sampling(),
        "the z axis": |channel| channel.z(),
        "the trigger time": |channel| (time(channel.start()), channel.summer_time()),
        "the events": |channel| channel.events().iter().map(event).collect::<Vec<_>>(),
        "the display hints": |channel| channel.display(),
    );
    for (a, b) in a.data.components().zip(b.data.components()) {
        compare!(a, b,
            "the unit": |component| &component.unit,
            "the mark as calibrated": |component| component.calibrated,
            "the significant bits": |component| component.significant_bits,
            "the scale that is not applied": |component| component.unapplied_scale,
        );
    }
    if a.has_timed_texts() {
        return of_timed_texts(a, b);
    }
    if !same_values(&a.values(), &b.values())? {
        return Ok(Some("the values differ".into()));
    }
    let seconds = a.second().map(Component::values).zip(b.second().map(Component::values));
    let is_same = seconds.map_or(Ok(true), |(a, b)| same_values(&a, &b))?;
    Ok((!is_same).then(|| "the values of the second component differ".into()))
}

fn of_timed_texts(a: &Channel, b: &Channel) -> Result<Option<String>> {
    let is_copy = a.data.text_encoding == b.data.text_encoding
        && same_values(&a.first().stored, &b.first().stored)?
        && a.first().factor_and_offset() == b.first().factor_and_offset();
    if is_copy {
        return Ok(None);
    }
    let is_same = match a.index_texts()?.zip(b.index_texts()?) {
        Some((a, b)) => same_values(&a.times(), &b.times())? && a.all_texts()? == b.all_texts()?,
        None => false,
    };
    Ok((!is_same).then(|| "the timed texts differ".into()))
}

/// Bit for bit where both are stored alike, since `f64` blurs 64-bit integers.
fn same_values(a: &Series, b: &Series) -> Result<bool> {
    let form = |series: &Series| (series.sample_type(), series.scale(), series.missing_marker());
    if form(a) == form(b) { a.is_stored_like(b) } else { a.has_same_values(b) }
}
