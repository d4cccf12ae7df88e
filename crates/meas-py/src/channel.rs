//! One channel, read from a file or made from arrays.

use std::sync::Arc;

use meas_core::{Axis, ChannelKind, Error, Scale, SecondPart, Timestamp};
use pyo3::{prelude::*, types::PyDict};

use crate::{
    errors::OrRaise,
    keywords::Keywords,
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
    #[new]
    fn new(name: &str, values: &Bound<'_, PyAny>, details: &Bound<'_, PyDict>) -> PyResult<Self> {
        let values = copy_of(values)?;
        let channel = Keywords::read(details, |keywords| described(name, values, keywords))?;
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
        let fields = |event: &meas_core::Event| {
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

fn described(
    name: &str,
    values: meas_core::Series,
    keywords: &Keywords,
) -> PyResult<meas_core::Channel> {
    let text = |name| PyResult::Ok(keywords.take::<String>(name)?.unwrap_or_default());
    let scale =
        keywords.take("scale")?.map(|[factor, offset]: [f64; 2]| Scale::linear(factor, offset));
    let (unit, kind) = (text("unit")?, text("kind")?);
    let kind = ChannelKind::from_name(&kind)
        .filter(|kind| *kind != ChannelKind::Text)
        .ok_or_else(|| Error::invalid(format!("expected analog, digital or sound, found {kind:?}")))
        .or_refuse(keywords.py(), "kind")?;
    let x = Axis::new(text("x_unit")?, x_values(values.len(), keywords)?);
    let channel = meas_core::Channel::new("", name, values.with_scale(scale))
        .with_x(x)
        .with_kind(kind)
        .with_unit(&unit)
        .with_comment(text("comment")?)
        .with_start(keywords.parse::<Timestamp>("start")?)
        .with_properties(to_properties(keywords.take("properties")?)?);
    Ok(match keywords.take("imaginary")? {
        Some(part) => {
            channel.with_second_part(SecondPart::imaginary(unit, copy_of(&part)?.with_scale(scale)))
        }
        None => channel,
    })
}

fn x_values(len: u64, keywords: &Keywords) -> PyResult<meas_core::Series> {
    let (first, step) = (keywords.take::<f64>("x_first")?, keywords.take::<f64>("x_step")?);
    let x = keywords.take("x")?.as_ref().map(copy_of).transpose()?;
    let refuse =
        |argument, cause: &str| Err(Error::invalid(cause)).or_refuse(keywords.py(), argument);
    match (x, first.unwrap_or(0.0), step.unwrap_or(1.0)) {
        (Some(_), ..) if first.or(step).is_some() => refuse("x", "give it or x_step, not both"),
        (Some(x), ..) if x.len() == len => Ok(x),
        (Some(x), ..) => refuse("x", &format!("expected {len} values, found {}", x.len())),
        (None, first, _) if !first.is_finite() => {
            refuse("x_first", &format!("expected a finite number, found {first}"))
        }
        (None, first, step) if step > 0.0 && step.is_finite() => {
            Ok(meas_core::Series::uniform(first, step, len))
        }
        (None, _, step) => refuse("x_step", &format!("expected a number above 0, found {step}")),
    }
}
