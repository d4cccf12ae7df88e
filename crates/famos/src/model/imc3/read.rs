//! The first pass over IMC3: gathers the descriptions, and the chunks of the streamed layout.

use std::{collections::HashMap, fmt};

use meas_core::{Bytes, Encoding, Error, ReadOptions, Result, Series, Timestamp};

use super::{
    ENDS_CHANNEL, HOLDS_COLORS, NO_ZONE, TIMED_TEXTS, assemble,
    description::{Described, Extent},
    zone,
};
use crate::{
    Variant, clock,
    model::{
        Component, DisplayHints, FieldType, Model, Property, Sampling, SummerTime, ZAxis,
        channel::Data,
        draft::{Draft, Owner, UNSCALED_BITS, insert_new},
    },
    notes::Notes,
    number_format,
    structure::{self, Fields, Key, little_endian},
};

struct Reader<'a> {
    draft: Draft<'a>,
    channels: Vec<Described>,
    /// From a channel's index to its position.
    positions: HashMap<u64, usize>,
    /// From a channel's position and a bit to the position of that name.
    bits: HashMap<(usize, u64), usize>,
    in_channel: bool,
    zone: Option<i32>,
    summer_time: SummerTime,
    block: Option<Bytes>,
    declared_channels: Option<(Key, u64)>,
}

pub(in crate::model) fn read(
    bytes: &Bytes,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Model> {
    let mut reader = Reader {
        draft: Draft::new(Variant::Imc3, bytes.len(), options),
        channels: Vec::new(),
        positions: HashMap::new(),
        bits: HashMap::new(),
        in_channel: false,
        zone: None,
        summer_time: SummerTime::Unknown,
        block: None,
        declared_channels: None,
    };
    structure::walk(bytes, options, notes, |key, notes| {
        reader.take(&key, notes).map_err(|error| key.blame(error))
    })?;
    let Reader { mut draft, mut channels, block, zone, summer_time, declared_channels, .. } =
        reader;
    if let Some((key, _)) = declared_channels.filter(|(_, count)| *count != channels.len() as u64) {
        notes.add_at(key.offset, &key, "its count of channels is not the number in the file");
    }
    channels.iter().try_for_each(check_components)?;
    match block {
        Some(block) => assemble::from_block(&mut channels, &block, notes)?,
        None => assemble::from_chunks(&mut channels, options, notes)?,
    }
    for Described { mut data, formats, names, offset, .. } in channels {
        let starts = data.events.iter_mut().map(|event| &mut event.start).chain([&mut data.start]);
        starts.flatten().for_each(|start| *start = clock::in_zone(*start, zone));
        if data.start.is_some() && zone.is_some() {
            data.summer_time = summer_time;
        }
        let is_digital = formats[0] == number_format::DIGITAL;
        draft.add_channels(data, is_digital, names, notes).map_err(|error| error.at(offset))?;
    }
    draft.finish(notes)
}

fn check_components(channel: &Described) -> Result<()> {
    let expected = if channel.data.field_type == FieldType::EvenlySpaced { 1 } else { 2 };
    let found = channel.formats.len();
    if found != expected {
        return Err(
            channel.blame(Error::damaged(format!("expected {expected} keys CM1, found {found}")))
        );
    }
    if channel.formats.contains(&number_format::TIMED_TEXTS) && (found > 1 || channel.events > 0) {
        let cause = "timed texts in events or pairs have no published layout";
        return Err(channel.blame(Error::unsupported(cause)));
    }
    Ok(())
}

impl Reader<'_> {
    fn take(&mut self, key: &Key, notes: &mut Notes) -> Result<()> {
        let fields = key.read();
        if ENDS_CHANNEL.contains(&key.name()) {
            (self.in_channel, self.draft.owner) = (false, Owner::File);
        }
        self.draft.check_texts(key, notes);
        match &key.name {
            _ if key.is_indexed() => {}
            b"CB" => self.header(key, notes)?,
            b"Cd" => self.draft.model.program_keys.push(key.clone()),
            b"CL" => {
                self.draft.code_page(key, notes)?;
                self.draft.model.language = fields.integer("language")?;
            }
            b"CO" => self.draft.origin(key),
            b"CA" => self.declared_channels = Some((key.clone(), fields.unsigned("channels")?)),
            b"CG" => self.draft.group(fields.unsigned("index")?, fields)?,
            b"Ct" | b"CT" | b"CV" => self.draft.variable(fields.unsigned("group")?, key, notes)?,
            b"CC" => self.open_channel(key, notes)?,
            b"CM" | b"CH" | b"Cw" | b"CZ" | b"CD" | b"CN" => self.describe_channel(key, notes)?,
            b"CP" => self.properties(fields)?,
            b"RN" if self.block.is_some() => {
                return Err(Error::damaged("expected one block of samples, found a second"));
            }
            b"RN" => self.block = Some(fields.bytes("data")?.clone()),
            b"RT" => self.trigger(fields)?,
            b"RC" => self.chunks(fields)?,
            b"CS" => self.check_totals(fields.bytes("totals")?, notes),
            _ => {}
        }
        Ok(())
    }

    fn header(&mut self, key: &Key, notes: &mut Notes) -> Result<()> {
        let fields = key.read();
        if fields.flag("unicode")? {
            notes.add_at(
                key.offset,
                key,
                "its unicode flag is undocumented, so texts may be wrong",
            );
        }
        let minutes: i32 = fields.integer("zone")?;
        self.zone = zone(minutes);
        if self.zone.is_none() && minutes != NO_ZONE {
            notes.add_at(
                key.offset,
                key,
                "there is no such zone, so the times are given without one",
            );
        }
        self.summer_time = SummerTime::from_number(fields.integer("summer_time")?);
        self.draft.model.program_keys.push(key.clone());
        Ok(())
    }

    fn open_channel(&mut self, key: &Key, notes: &mut Notes) -> Result<()> {
        let (fields, index) = (key.read(), key.read().unsigned("index")?);
        insert_new(&mut self.positions, index, self.channels.len())?;
        let count = self.channels.len() as u64 + 1;
        self.draft.options.limits().check(meas_core::Limit::Channels, count)?;
        if fields.integer::<u8>("flags")? & HOLDS_COLORS != 0 {
            notes.add_at(key.offset, key, "its values are colours, and are read as plain numbers");
        }
        let field_type = match fields.integer("field_type")? {
            TIMED_TEXTS => FieldType::EvenlySpaced,
            number => FieldType::from_number(number.into())?,
        };
        let (first, step, unit) =
            (fields.real("x0")?, fields.real("dx")?, self.draft.text(fields, "unit")?);
        let sampling = Sampling { first, step, unit, ..Sampling::default() };
        self.channels.push(Described {
            offset: key.offset,
            data: Data {
                field_type,
                sampling,
                ..Data::new(Component::new(Series::missing(0), ""))
            },
            formats: Vec::new(),
            names: Vec::with_capacity(1),
            extent: None,
            events: 0,
            chunks: Vec::new(),
            chunk_bytes: 0,
            group: fields.unsigned("group")?,
            uses_pretrigger: fields.unsigned("pretrigger_use")? == 1,
            is_triggered: false,
        });
        self.in_channel = true;
        Ok(())
    }

    fn describe_channel(&mut self, key: &Key, notes: &mut Notes) -> Result<()> {
        let (fields, position) = (key.read(), self.channels.len().wrapping_sub(1));
        let Some(channel) = self.channels.last_mut().filter(|_| self.in_channel) else {
            return Err(Error::damaged("expected a key CC1 before it, found none"));
        };
        match &key.name {
            b"CM" => add_component(channel, key, &self.draft, notes)?,
            b"CH" => {
                channel.extent = Some(Extent {
                    effective: fields.unsigned("effective_bytes")?,
                    stored: fields.unsigned("stored_bytes")?,
                    envelope: fields.unsigned("envelope_bytes")?,
                });
                if key.version == 1 {
                    channel.data.start = clock::read(fields.real("time")?, key, notes);
                } else {
                    notes.add_at(
                        key.offset,
                        key,
                        "the form of its time is unknown, so that is left out",
                    );
                }
            }
            b"Cw" => channel.events = fields.unsigned("events")?,
            b"CZ" => {
                channel.data.z = Some(Box::new(ZAxis::new(
                    fields.unsigned("segment_length")?,
                    fields.real("z0")?,
                    fields.real("dz")?,
                    self.draft.text(fields, "unit")?,
                )));
            }
            b"CD" => {
                let color =
                    [fields.integer("red")?, fields.integer("green")?, fields.integer("blue")?];
                let range = (fields.real("y_min")?, fields.real("y_max")?);
                channel.data.display =
                    DisplayHints::new(fields.flag("fixed_color")?.then_some(color), range);
            }
            _ => {
                let name = self.draft.name(channel.group, fields)?;
                if !channel.names.is_empty() {
                    self.bits.insert((position, name.bit.into()), channel.names.len());
                }
                channel.names.push(name);
            }
        }
        Ok(())
    }

    fn position(&self, fields: Fields<'_>) -> Result<usize> {
        let index = fields.unsigned("channel")?;
        self.positions.get(&index).copied().ok_or_else(|| {
            Error::damaged(format!("expected the index of a channel, found {index}"))
        })
    }

    fn properties(&mut self, fields: Fields<'_>) -> Result<()> {
        let properties = properties_of(fields, self.draft.model.encoding)?;
        if !self.in_channel && !fields.flag("channel")? {
            self.draft.add_properties(properties);
            return Ok(());
        }
        let position = match fields.flag("channel")? {
            true => self.position(fields)?,
            false => self.channels.len() - 1,
        };
        let name = self.bits.get(&(position, fields.unsigned("bit")?)).copied().unwrap_or(0);
        let owner = self.channels[position].names.get_mut(name);
        let nameless = || Error::damaged("expected the channel's key CN1 before it, found none");
        owner.ok_or_else(nameless)?.properties.extend(properties);
        Ok(())
    }

    fn trigger(&mut self, fields: Fields<'_>) -> Result<()> {
        let nanos = fields.integer::<i128>("nanoseconds")?;
        let start = Timestamp::from_clock_nanos(clock::epoch(None).clock_nanos() + nanos);
        for entry in fields.entries("pretrigger") {
            let position = self.position(entry)?;
            let channel = &mut self.channels[position];
            if std::mem::replace(&mut channel.is_triggered, true) {
                let cause = "streamed channels with several triggers have no published layout";
                return Err(Error::unsupported(cause).within(channel.label()));
            }
            channel.data.start = start.filter(|_| nanos > 0);
            if channel.uses_pretrigger {
                channel.data.sampling.first = entry.real("pretrigger")?;
            }
        }
        Ok(())
    }

    fn chunks(&mut self, fields: Fields<'_>) -> Result<()> {
        let mut payloads = fields.bytes("payloads")?.clone();
        for entry in fields.entries("channel") {
            let position = self.position(entry)?;
            let (channel, chunk) =
                (&mut self.channels[position], payloads.split_to(entry.integer("bytes")?));
            channel.chunk_bytes += chunk.len() as u64;
            channel.chunks.push(chunk);
        }
        Ok(())
    }

    fn check_totals(&self, totals: &[u8], notes: &mut Notes) {
        for (channel, totals) in self.channels.iter().zip(totals.as_chunks::<40>().0) {
            if little_endian(&totals[..8]) != channel.chunk_bytes {
                notes.add(
                    fmt::from_fn(|f| f.write_str(&channel.label())),
                    "its chunks do not add up to the size in the summary",
                );
            }
        }
    }
}

fn add_component(
    channel: &mut Described,
    key: &Key,
    draft: &Draft<'_>,
    notes: &mut Notes,
) -> Result<()> {
    let fields = key.read();
    let format = fields.unsigned("format")?;
    let empty = Series::packed(Bytes::new(), number_format::sample_type(format)?);
    let mut component = Component::new(empty, draft.text(fields, "unit")?);
    // Texts have no samples for it to describe.
    if format != number_format::TIMED_TEXTS {
        component.set_significant_bits(fields.unsigned("significant_bits")?);
    }
    if format != number_format::DIGITAL {
        component.set_scale((fields.real("factor")?, fields.real("offset")?));
    } else if !matches!((fields.real("factor"), fields.real("offset")), (Ok(0.0 | 1.0), Ok(0.0))) {
        notes.add_at(key.offset, key, UNSCALED_BITS);
    }
    if channel.formats.is_empty() {
        channel.data.first = component;
        channel.data.text_encoding =
            (format == number_format::TIMED_TEXTS).then_some(draft.model.encoding);
    } else {
        channel.data.second = Some(component.into());
    }
    channel.formats.push(format);
    Ok(())
}

/// The entries of a key `CP1`.
pub(crate) fn properties_of(fields: Fields<'_>, encoding: Encoding) -> Result<Vec<Property>> {
    let property = |entry: Fields<'_>| {
        let text = |name| entry.bytes(name).map(|bytes| encoding.decode(bytes).into_owned());
        let (kind, flags) = (entry.integer("kind")?, entry.integer("flags")?);
        Ok(Property { name: text("name")?, value: text("value")?, kind, flags })
    };
    fields.entries("flags").map(property).collect()
}
