//! One channel, read from a file or made from arrays.

use std::sync::Arc;

use meas_core::{Axis, ChannelKind, Error, Event, Scale, SecondPart, Timestamp};
use pyo3::{exceptions::PyTypeError, prelude::*, types::PyDict};

use crate::{
    errors::OrRaise,
    keywords::{Keywords, With},
    origin::Origin,
    series::{Series, copy_of},
    values::{datetime, dict, to_dict, to_properties},
};

#[pyclass(frozen, module = "meas._native")]
pub(crate) struct Channel {
    pub(crate) channel: meas_core::Channel,
    pub(crate) origin: Arc<Origin>,
}

#[pymethods]
impl Channel {
    /// What `details` leaves open is as in `like`, and so are the values if there are none.
    #[new]
    fn new(
        name: &str,
        values: Option<&Bound<'_, PyAny>>,
        like: Option<&Self>,
        details: &Bound<'_, PyDict>,
    ) -> PyResult<Self> {
        let (values, like) = (values.map(copy_of).transpose()?, like.map(|like| &like.channel));
        let channel = Keywords::read(details, |keywords| {
            let channel = with_values(like, values, keywords)?;
            described(channel.with_id("").with_name(name).with_group(None), keywords)
        })?;
        Ok(Self { channel, origin: Origin::memory() })
    }

    /// The attributes of a `meas.Channel`.
    fn fields<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let channel = &self.channel;
        Ok(dict! {py,
            id: channel.id(),
            name: channel.name(),
            unit: channel.unit(),
            comment: channel.comment(),
            kind: channel.kind().name(),
            group: channel.group().map(|group| group.name()),
            group_id: channel.group().map(|group| group.id()),
            start: datetime(py, channel.start())?,
            start_iso: channel.start().as_ref().map(Timestamp::to_string),
            properties: to_dict(py, channel.properties())?,
            _values: Series::scaled(channel.values(), &self.origin),
        })
    }

    fn x(&self) -> (Series, &str, &str) {
        let x = self.channel.x();
        (Series::scaled(x.values(), &self.origin), x.name(), x.unit())
    }

    fn second_part(&self) -> Option<(Series, &str, &str)> {
        let part = self.channel.second_part()?;
        Some((Series::scaled(part.values(), &self.origin), part.name(), part.unit()))
    }

    fn events<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyDict>>> {
        let fields = |event: &Event| {
            let (range, start) = (event.range(), datetime(py, event.start())?);
            Ok(dict!(py, first: range.start, length: range.end - range.start, start: start))
        };
        self.channel.events().iter().map(fields).collect()
    }

    fn segments<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyDict>>> {
        let Some(rows) = self.channel.segments() else { return Ok(None) };
        Ok(Some(dict! {py,
            length: rows.length(),
            z_first: rows.z(0),
            z_step: rows.z_step(),
            z_unit: rows.unit(),
        }))
    }

    fn texts(&self, py: Python<'_>, first: u64, end: u64) -> PyResult<Vec<String>> {
        py.detach(|| self.channel.texts(first..end)).or_raise(py, &self.origin.name)
    }
}

fn with_values(
    like: Option<&meas_core::Channel>,
    values: Option<meas_core::Series>,
    keywords: &Keywords,
) -> PyResult<meas_core::Channel> {
    let scale =
        keywords.take("scale")?.map(|[factor, offset]: [f64; 2]| Scale::linear(factor, offset));
    let imaginary = keywords.take("imaginary")?.as_ref().map(copy_of).transpose()?;
    let channel = match (like, values.map(|values| values.with_scale(scale))) {
        (Some(like), None) => like.clone(),
        (Some(like), Some(values)) if values.len() == like.len() => {
            let events = like.events().to_vec();
            like.clone().with_data(like.x().clone(), values).with_events(events)
        }
        (Some(like), Some(values)) => {
            let cause = format!("expected {} values, found {}", values.len(), like.len());
            return Err(Error::invalid(cause)).or_refuse(keywords.py(), "x");
        }
        (None, Some(values)) => {
            let counted = meas_core::Series::uniform(0.0, 1.0, values.len());
            meas_core::Channel::new("", "", values).with_x(Axis::new("", counted))
        }
        (None, None) => return Err(PyTypeError::new_err("expected values")),
    };
    Ok(match imaginary {
        Some(part) => channel.with_second_part(SecondPart::imaginary("", part.with_scale(scale))),
        None => channel,
    })
}

fn described(mut channel: meas_core::Channel, keywords: &Keywords) -> PyResult<meas_core::Channel> {
    if let Some(kind) = keywords.take::<String>("kind")? {
        let expected = format!("expected analog, digital or sound, found {kind:?}");
        let kind = ChannelKind::from_name(&kind).filter(|kind| *kind != ChannelKind::Text);
        let kind = kind.ok_or_else(|| Error::invalid(expected)).or_refuse(keywords.py(), "kind")?;
        channel = channel.with_kind(kind);
    }
    if let Some(unit) = keywords.take::<String>("unit")? {
        if let Some(part) = channel.second_part().filter(|part| !part.is_phase()) {
            let part = SecondPart::imaginary(&unit, part.values().clone());
            channel = channel.with_second_part(part);
        }
        channel = channel.with_unit(unit);
    }
    if let Some(start) = keywords.parse::<Timestamp>("start")? {
        channel = starting_at(channel, start);
    }
    if let Some(properties) = keywords.take("properties")? {
        channel = channel.with_properties(to_properties(Some(properties))?);
    }
    let mut x = match keywords.take::<String>("x_unit")? {
        Some(unit) => Axis::new(unit, channel.x().values().clone()),
        None => channel.x().clone(),
    };
    if let Some(values) = x_values(&x, keywords)? {
        // The new x counts from the channel's start throughout.
        (x, channel) = (x.with_values(values), channel.with_events(Vec::new()));
    }
    Ok(channel
        .with_x(x)
        .given(keywords.take::<String>("comment")?, meas_core::Channel::with_comment))
}

/// Events move along with the start.
fn starting_at(channel: meas_core::Channel, start: Timestamp) -> meas_core::Channel {
    let old = channel.start().or_else(|| channel.events().first()?.start());
    let moved = |event: &Event| {
        let time = || start.add_seconds(event.start()?.seconds_since(old?));
        Event::new(event.range(), time())
    };
    let events = channel.events().iter().map(moved).collect();
    channel.with_start(start).with_events(events)
}

/// The values that take the place of those of `old`, if any are given.
fn x_values(old: &Axis, keywords: &Keywords) -> PyResult<Option<meas_core::Series>> {
    let (len, per_unit) = (old.values().len(), old.seconds_per_unit());
    let (first, step) = (keywords.span("x_first", per_unit)?, keywords.span("x_step", per_unit)?);
    let old_step = old.values().as_uniform().map(|(_, step)| step);
    let x = keywords.take("x")?.as_ref().map(copy_of).transpose()?;
    let refuse =
        |argument, cause: &str| Err(Error::invalid(cause)).or_refuse(keywords.py(), argument);
    match (x, first.unwrap_or(0.0), step.or(old_step)) {
        (None, ..) if first.or(step).is_none() => Ok(None),
        (Some(_), ..) if first.or(step).is_some() => refuse("x", "give it or x_step, not both"),
        (Some(x), ..) if x.len() == len => Ok(Some(x)),
        (Some(x), ..) => refuse("x", &format!("expected {len} values, found {}", x.len())),
        (None, first, _) if !first.is_finite() => {
            refuse("x_first", &format!("expected a finite number, found {first}"))
        }
        (None, _, None) => {
            refuse("x_first", "the values are not evenly spaced, so give x_step too")
        }
        (None, first, Some(step)) if step > 0.0 && step.is_finite() => {
            Ok(Some(meas_core::Series::uniform(first, step, len)))
        }
        (None, _, Some(step)) => {
            refuse("x_step", &format!("expected a number above 0, found {step}"))
        }
    }
}
