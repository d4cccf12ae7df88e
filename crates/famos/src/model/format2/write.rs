//! Writes a model as keys, by default as FAMOS does: a field per channel, then all samples.

use std::io::Write;

use meas_core::{Encoding, Result, Series, Timestamp};

use super::{
    listed, no_start,
    store::{Buffer, SamplesKey, Store, width_of},
};
use crate::{
    Variant, clock,
    model::{
        Channel, Content, DisplayHints, Layout, Model, Property, SummerTime, Variable,
        channel::Data, code_page, component::factor_and_offset, event, file_property,
        layout::Member, transcode,
    },
    number_format,
    structure::{Key, Value, key},
};

/// Where a component's samples lie in its buffers, as the key `CP` gives it.
#[derive(Clone, Copy)]
struct Place {
    offset: u64,
    run: u64,
    gap: u64,
}

/// Turns channels into keys, and gathers what goes into the keys `CV` and `CS` behind them.
pub(crate) struct Writer<'a> {
    emit: &'a mut dyn FnMut(Key) -> Result<()>,
    encoding: Encoding,
    /// The index of the key `CV` and of the first `CS`, and the reference of the first buffer.
    index: u64,
    references: u64,
    store: Store,
    event_list: Vec<u8>,
}

pub(in crate::model) fn write(model: &Model, closed: bool, out: &mut impl Write) -> Result<()> {
    let (encoding, code_page) = transcode::choose_code_page(model);
    let mut emit = |key: Key| key.write(out);
    let mut writer = Writer::new(&mut emit, encoding, 1);
    writer.header(model, closed, code_page)?;
    for (position, group) in model.groups.iter().enumerate() {
        let (name, comment) = (writer.text(&group.name)?, writer.text(&group.comment)?);
        writer.put(key!(Format2 "CB" 1: position + 1, &name, &comment))?;
        writer.properties(&group.properties)?;
    }
    let properties = file_property::to_variables(&model.properties, Variant::Format2);
    for variable in properties.iter().chain(&model.variables) {
        writer.variable(variable)?;
    }
    let mut done = 0;
    for (range, layout) in &model.layouts {
        writer.fields(&model.channels[done..range.start], Layout::new())?;
        writer.fields(&model.channels[range.clone()], *layout)?;
        done = range.end;
    }
    writer.fields(&model.channels[done..], Layout::new())?;
    for (index, samples) in (1_u64..).zip(writer.finish()?) {
        let key = key!(Format2 "CS" 1: index, "")?;
        key.write_head(samples.size, out)?;
        samples.pieces.iter().try_for_each(|series| series.write_bytes(&mut *out))?;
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
        let store = Store { first_index: index, keys: Vec::new() };
        Self { emit, encoding, index, references: 0, store, event_list: Vec::new() }
    }

    /// Emits the event list, and gives the data of the keys `CS`.
    pub(crate) fn finish(mut self) -> Result<Vec<SamplesKey>> {
        let count = self.event_list.len() / event::ENTRY_BYTES;
        if count > 0 {
            self.put(key!(Format2 "CV" 1: self.index, count, &self.event_list))?;
        }
        Ok(self.store.keys)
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

    pub(crate) fn variable(&mut self, variable: &Variable) -> Result<()> {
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

    pub(crate) fn fields(&mut self, channels: &[Channel], layout: Layout) -> Result<()> {
        let fields = layout.fields(channels);
        let tracks = fields.iter().flatten().map(|member| self.track(member));
        let tracks = tracks.collect::<Result<Vec<_>>>()?;
        let (run, all_widths) = (layout.run.unwrap_or(1), tracks.iter().map(width_of).sum::<u64>());
        let (mut position, mut offset) = (0, 0);
        for members in &fields {
            let data = &*members[0].channels[0].data;
            let dimension = data.components().count();
            self.put(key!(Format2 "CG" 1: members.len(), data.field_type as u8, dimension))?;
            let timing = (data.sampling.first, self.axes(data)?);
            let second_scale = (data.second.as_ref())
                .map_or((1.0, 0.0), |_| factor_and_offset(&tracks[position + members.len() - 1]));
            for member in members {
                let track = &tracks[position];
                let (sharing, width) = match layout.run {
                    Some(_) => (&tracks[..], all_widths),
                    None => (&tracks[position..=position], width_of(track)),
                };
                // The first of the components that share buffers declares them.
                let declares = offset == 0;
                self.references += u64::from(declares);
                let place = Place { offset, run, gap: run * (width - width_of(track)) };
                self.packing(member, track, place)?;
                if declares {
                    self.buffers(sharing, layout, timing)?;
                }
                self.meaning(member, [factor_and_offset(track), second_scale])?;
                (position, offset) =
                    (position + 1, (offset + run * width_of(track)) % (run * width));
            }
        }
        Ok(())
    }

    fn track(&self, member: &Member<'_>) -> Result<Series> {
        match &member.channels[0] {
            channel if channel.has_timed_texts() => {
                transcode::timed_texts_in(self.encoding, channel)
            }
            _ => Ok(member.component.for_format_2()),
        }
    }

    /// Gives the seconds that the buffer must add to the trigger time.
    fn axes(&mut self, data: &Data) -> Result<f64> {
        let (x, has_events) = (&data.sampling, !data.events.is_empty());
        let unit = self.text(&x.unit)?;
        self.put(key!(Format2 "CD" 1: x.step, x.calibrated, &unit, x.reduction, 0, 0))?;
        // Some readers add the times of an event list to NT, so for events it is 1980.
        let trigger = match data.start {
            Some(start) if !has_events => start,
            start => clock::epoch(start),
        };
        let add_time = self.trigger(trigger, data.summer_time)?;
        if let Some(z) = &data.z {
            let unit = self.text(&z.unit)?;
            self.put(key!(Format2 "CZ" 1: z.step, z.step_calibrated, z.first, z.first_calibrated,
                &unit, z.segment_length))?;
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

    /// The reference of the latest buffers.
    fn reference(&self) -> u64 {
        self.index + self.references - 1
    }

    fn packing(&mut self, member: &Member<'_>, track: &Series, place: Place) -> Result<()> {
        let (component, is_digital, width) =
            (member.component, member.is_digital(), width_of(track));
        self.put(key!(Format2 "CC" 1: 1 + u8::from(member.is_second), 1 + u8::from(is_digital)))?;
        let format = match member.channels[0].has_timed_texts() {
            true => number_format::TIMED_TEXTS,
            false => number_format::of(track.sample_type(), is_digital)?,
        };
        let is_converted = track.sample_type() != component.stored.sample_type();
        let bits =
            component.significant_bits.filter(|_| !is_converted).map_or(width * 8, u64::from);
        let mask = if is_converted { 0 } else { component.mask };
        let Place { offset, run, gap } = place;
        // With nothing between the runs, the spec wants runs of 1.
        let run = if gap == 0 { 1 } else { run };
        self.put(
            key!(Format2 "CP" 1: self.reference(), width, format, bits, mask, offset, run, gap),
        )
    }

    fn buffers(&mut self, tracks: &[Series], layout: Layout, timing: (f64, f64)) -> Result<()> {
        let (reference, mut timing) = (self.reference(), Some(timing));
        (self.store.add(tracks, layout).into_iter()).try_for_each(|buffer| {
            self.put(Buffer { reference, timing: timing.take(), ..buffer }.key())
        })
    }

    /// `scales` are those of `member` and of its field's second component.
    fn meaning(&mut self, member: &Member<'_>, scales: [(f64, f64); 2]) -> Result<()> {
        let (component, data) = (member.component, &*member.channels[0].data);
        if !member.is_digital() || !component.unit.is_empty() || !component.calibrated {
            let (factor, offset) = component.unapplied_scale.unwrap_or(scales[0]);
            let transform = (factor, offset) != (1.0, 0.0) || data.text_encoding.is_some();
            let unit = self.text(&component.unit)?;
            self.put(key!(Format2 "CR" 1: transform, factor, offset, component.calibrated, &unit))?;
        }
        if member.is_second {
            return Ok(());
        }
        self.display(data.display)?;
        self.events(data, scales)?;
        member.channels.iter().try_for_each(|channel| self.name(channel))
    }

    fn display(&mut self, display: DisplayHints) -> Result<()> {
        if display == DisplayHints::default() {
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
        let mark = channel.start().is_none().then(no_start::mark);
        self.properties(&[&channel.properties, mark.as_slice()].concat())?;
        let (name, comment) = (self.text(&channel.name)?, self.text(&channel.comment)?);
        let group = channel.group.map_or(0, |position| position + 1);
        self.put(key!(Format2 "CN" 1: group, 0, channel.bit.unwrap_or(0), &name, &comment))
    }
}
