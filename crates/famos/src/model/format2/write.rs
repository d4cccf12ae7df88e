//! Writes a model as FAMOS does: a field per channel, then one key with all samples back to back.

use std::io::Write;

use meas_core::{Encoding, Result, Series, Timestamp};

use super::listed;
use crate::{
    Variant, clock,
    model::{
        Channel, Component, Content, Display, Model, Property, SummerTime, Variable, channel::Data,
        code_page, component::factor_and_offset, event, samples, timed,
    },
    number_format,
    structure::{Key, Value, key},
};

/// The most that a buffer may hold, rounded down so that no sample or cluster is split.
const BUFFER_LIMIT: u64 = i32::MAX as u64 / (3 * timed::CLUSTER) * (3 * timed::CLUSTER);

/// A stretch of a key `CS` that belongs to one component.
#[derive(Clone, Copy)]
pub(crate) struct Buffer {
    pub(crate) reference: u64,
    pub(crate) samples_key: u64,
    pub(crate) start: u64,
    pub(crate) size: u64,
    /// `x0` and the time to add, if the buffer is the component's first.
    pub(crate) timing: Option<(f64, f64)>,
}

impl Buffer {
    /// The keys that declare it: several if it is over the limit.
    pub(crate) fn keys(self) -> impl Iterator<Item = Result<Key>> {
        (0..self.size.div_ceil(BUFFER_LIMIT).max(1)).map(move |part| {
            let (skipped, timing) = (part * BUFFER_LIMIT, self.timing.filter(|_| part == 0));
            let (size, (x0, add_time)) = ((self.size - skipped).min(BUFFER_LIMIT), timing.unwrap_or_default());
            key!(Format2 "Cb" 1: 1, 0, self.reference, self.samples_key, self.start + skipped, size, 0,
                size, timing.is_some(), x0, add_time, "")
        })
    }
}

/// Turns channels into keys, and gathers what goes into the keys `CV` and `CS` behind them.
pub(crate) struct Writer<'a> {
    emit: &'a mut dyn FnMut(Key) -> Result<()>,
    encoding: Encoding,
    /// The index of the keys `CS` and `CV`, and the reference of the first buffer.
    index: u64,
    samples: Vec<Series>,
    sample_bytes: u64,
    event_list: Vec<u8>,
}

pub(in crate::model) fn write(model: &Model, closed: bool, out: &mut impl Write) -> Result<()> {
    let (encoding, code_page) = code_page::choose(model);
    let mut emit = |key: Key| key.write(out);
    let mut writer = Writer::new(&mut emit, encoding, 1);
    writer.header(model, closed, code_page)?;
    for (position, group) in model.groups.iter().enumerate() {
        let (name, comment) = (writer.text(&group.name)?, writer.text(&group.comment)?);
        writer.put(key!(Format2 "CB" 1: position + 1, &name, &comment))?;
        writer.properties(&group.properties)?;
    }
    model.variables.iter().try_for_each(|variable| writer.variable(variable))?;
    model.stored_together().try_for_each(|channels| writer.field(channels))?;
    let (samples, size) = writer.finish()?;
    if !samples.is_empty() {
        let key = key!(Format2 "CS" 1: 1, "")?;
        key.write_head(size, out)?;
        samples.iter().try_for_each(|series| series.write_bytes(&mut *out))?;
        key.write_end(out)?;
    }
    Ok(())
}

impl<'a> Writer<'a> {
    pub(crate) fn new(
        emit: &'a mut dyn FnMut(Key) -> Result<()>,
        encoding: Encoding,
        index: u64,
    ) -> Self {
        Self { emit, encoding, index, samples: Vec::new(), sample_bytes: 0, event_list: Vec::new() }
    }

    /// Emits the event list, and gives the samples for the key `CS` with their size.
    pub(crate) fn finish(mut self) -> Result<(Vec<Series>, u64)> {
        let count = self.event_list.len() / event::ENTRY_BYTES;
        if count > 0 {
            self.put(key!(Format2 "CV" 1: self.index, count, &self.event_list))?;
        }
        Ok((self.samples, self.sample_bytes))
    }

    fn put(&mut self, key: Result<Key>) -> Result<()> {
        (self.emit)(key?)
    }

    fn text(&self, text: &str) -> Result<Vec<u8>> {
        code_page::encode(self.encoding, text)
    }

    fn header(&mut self, model: &Model, closed: bool, code_page: u16) -> Result<()> {
        self.put(key!(Format2 "CF" 2: 1))?;
        self.put(key!(Format2 "CK" 1: 1, closed))?;
        let (producer, comment) = (self.text(&model.producer)?, self.text(&model.comment)?);
        self.put(key!(Format2 "NO" 1: model.computed, &producer, &comment))?;
        self.put(key!(Format2 "NL" 1: code_page, &format!("{:#x}", model.language)))?;
        self.properties(&model.properties)?;
        for block in &model.user_data {
            self.put(key!(Format2 "NU" 1: &self.text(&block.identifier)?, &block.data))?;
        }
        if let Some(rules) = &model.extraction_rules {
            self.put(key!(Format2 "NE" 1: rules))?;
        }
        model.other_keys.iter().try_for_each(|key| self.put(Ok(key.clone())))
    }

    fn properties(&mut self, properties: &[Property]) -> Result<()> {
        if properties.is_empty() {
            return Ok(());
        }
        self.put(key!(Format2 "Np" 1: &self.text(&Property::spell_list(properties))?))
    }

    fn variable(&mut self, variable: &Variable) -> Result<()> {
        let group = variable.group.map_or(0, |position| position + 1);
        let (name, comment) = (self.text(&variable.name)?, self.text(&variable.comment)?);
        self.put(match &variable.content {
            Content::Text(text) => key!(Format2 "CT" 1: group, &name, &self.text(text)?, &comment),
            Content::Texts(texts) => {
                let texts = texts.iter().map(|text| self.text(text)).collect::<Result<Vec<_>>>()?;
                let mut values: Vec<Value<'_>> =
                    vec![group.into(), (&name).into(), texts.len().into()];
                values.extend(texts.iter().chain([&comment]).map(Value::from));
                Key::new(Variant::Format2, *b"CT", 2, &values)
            }
            Content::Number(_) | Content::Bit(_) => {
                let ((format, value), time) =
                    (variable.stored()?, clock::to_seconds(variable.time));
                let unit = self.text(&variable.unit)?;
                key!(Format2 "CI" 1: group, format, &name, &value, &unit, &comment, time)
            }
        })?;
        self.properties(&variable.properties)
    }

    /// `channels` are one channel, or the bits of one word.
    pub(crate) fn field(&mut self, channels: &[Channel]) -> Result<()> {
        let [channel, ..] = channels else { return Ok(()) };
        let (data, count) = (&*channel.data, channel.data.components().count());
        self.put(key!(Format2 "CG" 1: count, data.field_type as u8, count))?;
        let add_time = self.axes(data)?;
        let mut scales = [(1.0, 0.0); 2];
        let stored: Vec<Series> = match data.text_encoding {
            Some(_) => vec![code_page::timed_texts_in(self.encoding, channel)?],
            None => data.components().map(Component::for_format_2).collect(),
        };
        scales
            .iter_mut()
            .zip(&stored)
            .for_each(|(scale, series)| *scale = factor_and_offset(series));
        for (role, (component, series)) in (1_u8..).zip(data.components().zip(stored)) {
            let is_digital = role == 1 && channel.bit.is_some();
            self.put(key!(Format2 "CC" 1: role, 1 + u8::from(is_digital)))?;
            let format = match data.text_encoding {
                Some(_) => number_format::TIMED_TEXTS,
                None => number_format::of(series.sample_type(), is_digital)?,
            };
            self.component(component, series, format, (data.sampling.first, add_time), is_digital)?;
            if role == 1 {
                self.display(data.display)?;
                self.events(data, scales)?;
                channels.iter().try_for_each(|channel| self.name(channel))?;
            }
        }
        Ok(())
    }

    /// Gives the seconds that the buffer must add to the trigger time.
    fn axes(&mut self, data: &Data) -> Result<f64> {
        let (x, has_events) = (&data.sampling, !data.events.is_empty());
        let unit = self.text(&x.unit)?;
        self.put(key!(Format2 "CD" 1: x.step, x.calibrated, &unit, x.reduction, 0, 0))?;
        // Some readers add the times of an event list to NT, so for events it is 1980.
        let trigger =
            data.start.map(|start| if has_events { clock::epoch(Some(start)) } else { start });
        let add_time = trigger.map_or(Ok(0.0), |time| self.trigger(time, data.summer_time))?;
        if let Some(z) = &data.z {
            let (unit, (first_calibrated, step_calibrated)) = (self.text(&z.unit)?, z.calibrated);
            self.put(
                key!(Format2 "CZ" 1: z.step, step_calibrated, z.first, first_calibrated, &unit,
                z.segment_length),
            )?;
        }
        Ok(add_time)
    }

    /// Gives the nanoseconds that the key's seven decimals leave over, in seconds.
    fn trigger(&mut self, time: Timestamp, summer_time: SummerTime) -> Result<f64> {
        let t = time.civil();
        let second = f64::from(t.second * 10_000_000 + t.nanosecond / 100) / 1e7;
        self.put(match time.utc_offset() {
            None => key!(Format2 "NT" 1: t.day, t.month, t.year, t.hour, t.minute, second),
            Some(offset) => key!(Format2 "NT" 2: t.day, t.month, t.year, t.hour, t.minute, second,
                offset / 60, summer_time as u8),
        })?;
        Ok(f64::from(t.nanosecond % 100) / 1e9)
    }

    fn component(
        &mut self,
        component: &Component,
        series: Series,
        format: u64,
        timing: (f64, f64),
        is_digital: bool,
    ) -> Result<()> {
        let (reference, width) =
            (self.index + self.samples.len() as u64, series.sample_type().width());
        let is_converted = series.sample_type() != component.stored.sample_type();
        let bits =
            component.significant_bits.filter(|_| !is_converted).map_or(width * 8, usize::from);
        let mask = if is_converted { 0 } else { component.mask };
        self.put(key!(Format2 "CP" 1: reference, width, format, bits, mask, 0, 1, 0))?;
        let (start, size) = (self.sample_bytes, series.len().saturating_mul(width as u64));
        let buffer =
            Buffer { reference, samples_key: self.index, start, size, timing: Some(timing) };
        buffer.keys().try_for_each(|key| self.put(key))?;
        if !is_digital || !component.unit.is_empty() || !component.calibrated {
            let (factor, offset) = component.unapplied_scale.unwrap_or(factor_and_offset(&series));
            let transform = (factor, offset) != (1.0, 0.0) || format == number_format::TIMED_TEXTS;
            let unit = self.text(&component.unit)?;
            self.put(key!(Format2 "CR" 1: transform, factor, offset, component.calibrated, &unit))?;
        }
        self.sample_bytes = start.saturating_add(size);
        self.samples.push(series);
        Ok(())
    }

    fn display(&mut self, display: Display) -> Result<()> {
        if display == Display::default() {
            return Ok(());
        }
        let [red, green, blue] = display.color.map_or([-1; 3], |color| color.map(i32::from));
        let (min, max) = display.range.unwrap_or_default();
        self.put(key!(Format2 "ND" 1: red, green, blue, min, max))
    }

    fn events(&mut self, data: &Data, scales: [(f64, f64); 2]) -> Result<()> {
        let [first, ..] = &data.events[..] else { return Ok(()) };
        // An entry has one field for x0 and z0.
        let has_own_x0 = data.events.iter().any(|event| event.x_first != first.x_first);
        let axes = match (first.z_first, has_own_x0) {
            (None, _) => listed::DX | listed::X0,
            (Some(_), false) => listed::DX | listed::Z0,
            (Some(_), true) => listed::DX | listed::X0 | listed::Z0,
        };
        let position = self.event_list.len() / event::ENTRY_BYTES;
        self.event_list.extend(event::encode_list(&data.events, scales, Variant::Format2));
        self.put(key!(Format2 "Cv" 1: self.index, position, 1, 0, data.events.len(),
            first.start.is_some(), axes, 0, 0))
    }

    fn name(&mut self, channel: &Channel) -> Result<()> {
        self.properties(&channel.properties)?;
        let (name, comment) = (self.text(&channel.name)?, self.text(&channel.comment)?);
        let group = channel.group.map_or(0, |position| position + 1);
        self.put(key!(Format2 "CN" 1: group, 0, channel.bit.unwrap_or(0), &name, &comment))
    }
}

impl Component {
    /// The samples as format 2 stores them: only integers may have a scale.
    pub(in crate::model) fn for_format_2(&self) -> Series {
        let stored = samples::storable(&self.stored, !self.stored.sample_type().is_float());
        let keeps_mask = self.mask == 0 || stored.sample_type() == self.stored.sample_type();
        if keeps_mask { stored } else { samples::as_f64(&self.values()) }
    }
}
