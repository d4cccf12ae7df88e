//! A model while it is being read: the part of the work that both variants share.

use std::{collections::HashMap, sync::Arc};

use meas_core::{Encoding, Error, Limit, ReadOptions, Result, Series};

use super::{
    Channel, Content, Event, Group, Model, Property, Variable, channel::Data, code_page, event,
    file_property,
};
use crate::{
    Variant, clock,
    notes::Notes,
    number_format,
    structure::{Fields, Key, declared_encoding},
};

pub(super) const UNSCALED_BITS: &str = "digital data can have no scale, so it is ignored";

/// A key `CN` with the properties that belong to it.
#[derive(Default)]
pub(super) struct Name {
    pub(super) group: u64,
    pub(super) bit: u8,
    pub(super) name: String,
    pub(super) comment: String,
    pub(super) properties: Vec<Property>,
}

/// What properties outside a channel belong to.
#[derive(Clone, Copy)]
pub(super) enum Owner {
    File,
    LastGroup,
    LastVariable,
}

pub(super) struct Draft<'a> {
    pub(super) model: Model,
    pub(super) options: &'a ReadOptions,
    pub(super) owner: Owner,
    /// The origin comes before the code page that it is written in.
    origin: Option<Key>,
    first_encoding: Option<Encoding>,
    group_positions: HashMap<u64, usize>,
    variable_groups: Vec<u64>,
    names: u64,
    repeats: u64,
    /// How many more bytes the channels can take before some must be taken twice.
    byte_budget: u64,
}

impl<'a> Draft<'a> {
    pub(super) fn new(variant: Variant, file_size: usize, options: &'a ReadOptions) -> Self {
        let encoding = options.encoding().unwrap_or(Encoding::WINDOWS_1252);
        Self {
            model: Model { encoding, salvage: options.salvage(), ..Model::empty(variant) },
            options,
            owner: Owner::File,
            origin: None,
            first_encoding: None,
            group_positions: HashMap::new(),
            variable_groups: Vec::new(),
            names: 0,
            repeats: 0,
            byte_budget: file_size as u64,
        }
    }

    pub(super) fn text(&self, fields: Fields<'_>, name: &str) -> Result<String> {
        Ok(self.model.encoding.decode(fields.bytes(name)?).into_owned())
    }

    /// Warns if the texts of `key` are not valid in the current code page.
    pub(super) fn check_texts(&self, key: &Key, notes: &mut Notes) {
        // The origin is checked last, and the others are never decoded.
        if !matches!(&key.name, b"NO" | b"CO" | b"NL" | b"Nv") {
            check_texts(key, self.model.encoding, notes);
        }
    }

    /// Of files that were appended to each other, the first gives the origin.
    pub(super) fn origin(&mut self, key: &Key) {
        self.origin.get_or_insert_with(|| key.clone());
    }

    pub(super) fn code_page(&mut self, key: &Key, notes: &mut Notes) -> Result<()> {
        match self.options.encoding().or_else(|| declared_encoding(key)) {
            Some(encoding) => self.model.encoding = encoding,
            // 0 is Windows' number for the writing computer's own code page.
            None if !key.read().flag("code_page")? => {}
            None => {
                notes.add_at(key.offset, key, "its code page is unknown, so texts may be wrong")
            }
        }
        self.first_encoding.get_or_insert(self.model.encoding);
        Ok(())
    }

    pub(super) fn group(&mut self, index: u64, fields: Fields<'_>) -> Result<()> {
        let group =
            Group::new(self.text(fields, "name")?).with_comment(self.text(fields, "comment")?);
        insert_new(&mut self.group_positions, index, self.model.groups.len())?;
        self.model.groups.push(group);
        self.owner = Owner::LastGroup;
        Ok(())
    }

    /// Takes a text, a text array or a single value; their fields tell which.
    pub(super) fn variable(&mut self, group: u64, key: &Key, notes: &mut Notes) -> Result<()> {
        let fields = key.read();
        let content = if key.get("format").is_some() {
            let (format, value) = (fields.unsigned("format")?, fields.bytes("value")?);
            match format {
                number_format::DIGITAL => {
                    Content::Bit(value.first().is_some_and(|low| low & 1 == 1))
                }
                _ => {
                    let sample_type = number_format::sample_type(format)?;
                    Content::Number(Series::packed(value.clone(), sample_type).slice(0..1))
                }
            }
        } else if key.get("count").is_some() {
            let texts = fields.entries("content").map(|entry| self.text(entry, "content"));
            Content::Texts(texts.collect::<Result<_>>()?)
        } else {
            Content::Text(self.text(fields, "content")?)
        };
        let mut variable = Variable::new(self.text(fields, "name")?, content)
            .with_comment(self.text(fields, "comment")?);
        if !variable.is_text() {
            variable.unit = self.text(fields, "unit")?;
            variable.time = clock::read(
                fields.real("time")?,
                format_args!("variable {:?}", variable.name),
                notes,
            );
        }
        self.model.variables.push(variable);
        self.variable_groups.push(group);
        self.owner = Owner::LastVariable;
        Ok(())
    }

    pub(super) fn add_properties(&mut self, properties: Vec<Property>) {
        let model = &mut self.model;
        let list = match self.owner {
            Owner::File => None,
            Owner::LastGroup => model.groups.last_mut().map(|group| &mut group.properties),
            Owner::LastVariable => model.variables.last_mut().map(|v| &mut v.properties),
        };
        list.unwrap_or(&mut model.properties).extend(properties);
    }

    pub(super) fn name(&mut self, group: u64, fields: Fields<'_>) -> Result<Name> {
        self.names += 1;
        self.options.limits().check(Limit::Channels, self.names)?;
        let (name, comment) = (self.text(fields, "name")?, self.text(fields, "comment")?);
        Ok(Name { group, bit: fields.integer("bit")?, name, comment, properties: Vec::new() })
    }

    /// Counts what is stored once and described many times, such as a buffer that channels share.
    pub(super) fn count_repeats(&mut self, count: u64) -> Result<()> {
        self.repeats = self.repeats.saturating_add(count);
        self.options.limits().check(Limit::Keys, self.repeats)
    }

    /// Cuts `data` and `events` to each other, since either may be stale or cut off.
    pub(super) fn reconcile(
        &self,
        data: &mut Data,
        events: &mut Vec<Event>,
        label: &str,
        notes: &mut Notes,
    ) -> Result<()> {
        let mut left = data.len();
        if let Some(cause) = event::mismatch(events.iter().map(Event::len), left) {
            let error = Error::damaged(cause).within(label);
            notes.salvage(self.options, error, "only the samples that lie in events are read")?;
            events.retain_mut(|event| {
                event.len = event.len.min(left);
                left -= event.len;
                event.len > 0
            });
            data.truncate(data.len() - left);
        }
        Ok(())
    }

    /// Makes a channel of each name.
    pub(super) fn add_channels(
        &mut self,
        data: Data,
        is_digital: bool,
        mut names: Vec<Name>,
        notes: &mut Notes,
    ) -> Result<()> {
        if names.is_empty() {
            let position = self.model.channels.len();
            notes.add(format_args!("channel {position}"), "it has samples but no name");
            names.push(Name::default());
        }
        self.count_copies(&data, names.len() as u64)?;
        let (word, data) = (data.first.stored.sample_type(), Arc::new(data));
        let bits = if word.is_float() { 0 } else { word.width() * 8 };
        for Name { group, bit, name, comment, properties } in names {
            let bit =
                Some(bit).filter(|&bit| is_digital && bit > 0 && data.text_encoding.is_none());
            let mut channel =
                Channel { comment, properties, bit, ..Channel::of(name, data.clone()) };
            if let Some(bit) = bit.filter(|&bit| usize::from(bit) > bits) {
                let cause =
                    format!("expected one of the {bits} digital bits of {word}, found bit {bit}");
                return Err(Error::damaged(cause).within(channel.label()));
            }
            if bit.is_some() && data.first.factor_and_offset() != (1.0, 0.0) {
                notes.add(channel.label(), UNSCALED_BITS);
            }
            channel.group = self.group_position(group, &channel.name, notes);
            self.model.channels.push(channel);
        }
        self.options.limits().check(Limit::Channels, self.model.channels.len() as u64)
    }

    /// Counts what the view copies or passes over for each of the channels that share `data`.
    fn count_copies(&mut self, data: &Data, channels: u64) -> Result<()> {
        const BYTES_PER_REPEAT: u64 = 64;
        let units = data.components().map(|component| &component.unit);
        let units = units.chain([&data.sampling.unit]).chain(data.z.iter().map(|z| &z.unit));
        let unit_bytes: u64 = units.map(|unit| unit.len() as u64).sum();
        // Unless it is stored once and read many times, a value takes a bit and a sample a byte.
        let passes = if data.text_encoding.is_some() { channels } else { channels.div_ceil(8) };
        let bytes = data.len().saturating_mul(passes);
        let excess = bytes.saturating_sub(self.byte_budget);
        self.byte_budget -= bytes - excess;
        let each = data.events.len() as u64 + unit_bytes / BYTES_PER_REPEAT;
        self.count_repeats(each.saturating_mul(channels).saturating_add(excess / BYTES_PER_REPEAT))
    }

    fn group_position(&self, index: u64, member: &str, notes: &mut Notes) -> Option<usize> {
        let position = self.group_positions.get(&index).copied().filter(|_| index > 0);
        if index > 0 && position.is_none() {
            notes.add(format_args!("{member:?}"), "its group is not in the file");
        }
        position
    }

    pub(super) fn finish(mut self, notes: &mut Notes) -> Result<Model> {
        if let Some(origin) = &self.origin {
            let fields = origin.read();
            let encoding = match origin.is_utf8 {
                true => self.options.encoding().unwrap_or(Encoding::UTF_8),
                false => self.first_encoding.unwrap_or(self.model.encoding),
            };
            check_texts(origin, encoding, notes);
            self.model.producer = encoding.decode(fields.bytes("producer")?).into_owned();
            self.model.comment = encoding.decode(fields.bytes("comment")?).into_owned();
            self.model.computed = origin.get("computed").is_some() && fields.flag("computed")?;
        }
        for (position, &index) in self.variable_groups.iter().enumerate() {
            let group = self.group_position(index, &self.model.variables[position].name, notes);
            self.model.variables[position].group = group;
        }
        self.model.properties.extend(file_property::take_from(&mut self.model.variables));
        self.model.channels.shrink_to_fit();
        Ok(self.model)
    }
}

fn check_texts(key: &Key, encoding: Encoding, notes: &mut Notes) {
    if !key.texts().all(|text| code_page::decodes(encoding, text)) {
        notes.add_at(key.offset, key, code_page::UNDECODABLE);
    }
}

/// Files `value` under an index that no earlier key of its kind has.
pub(super) fn insert_new<T>(known: &mut HashMap<u64, T>, index: u64, value: T) -> Result<()> {
    match known.insert(index, value) {
        None => Ok(()),
        Some(_) => Err(Error::damaged(format!("expected a new index, found {index} again"))),
    }
}
