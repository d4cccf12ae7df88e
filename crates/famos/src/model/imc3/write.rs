//! Writes a model in IMC3's block layout: header, samples, descriptions, footer.

use std::io::Write;

use meas_core::{Encoding, Result, Series};

use super::{HAS_EVENTS, NO_ZONE, TIMED_TEXTS};
use crate::{
    Variant, clock,
    model::{
        Channel, Content, DisplayHints, Model, Property, SummerTime, Variable, code_page,
        component::factor_and_offset, event, file_property, samples, transcode,
    },
    number_format,
    structure::{Counted, Key, Value, key},
    variant::IMC3_SIGNATURE,
};

/// Real files have two arbitrary-looking numbers that the footer repeats.
const MAGICS: [&[u8; 4]; 2] = [b"meas", b"imc3"];

pub(in crate::model) fn write(model: &Model, out: &mut impl Write) -> Result<()> {
    let (encoding, code_page) = transcode::choose_code_page(model);
    let (writer, out) = (Writer { encoding }, &mut Counted::new(out));
    out.write_all(IMC3_SIGNATURE)?;
    let header = header(model)?;
    header.write(out)?;
    key!(Imc3 "CL" 1: code_page, model.language)?.write(out)?;
    key!(Imc3 "CO" 1: &writer.text(&model.producer)?, &writer.text(&model.comment)?)?.write(out)?;
    match model.program_keys.iter().find(|key| &key.name == b"Cd") {
        Some(program) => program.write(out)?,
        None => key!(Imc3 "Cd" 1: "", "", "", 0, 0)?.write(out)?,
    }
    key!(Imc3 "RR" 1)?.write(out)?;
    key!(Imc3 "RN" 1: "")?.write(out)?;
    model.stored_together().try_for_each(|channels| writer.samples(&channels[0], out))?;
    let samples_end = out.count;
    key!(Imc3 "RE" 1)?.write(out)?;
    writer.objects(model, &mut |key| key.write(out))?;
    let (magic_1, magic_2) =
        (header.read().unsigned("magic_1")?, header.read().unsigned("magic_2")?);
    key!(Imc3 "CJ" 1: magic_1, samples_end, magic_2, 32, 0)?.write(out)?;
    key!(Imc3 "CE" 1)?.write(out)
}

fn header(model: &Model) -> Result<Key> {
    let zoned = model.channels.iter().find_map(|channel| {
        let mut starts = channel.events().iter().map(|event| event.start).chain([channel.start()]);
        Some(starts.find_map(|start| start?.utc_offset())? / 60)
    });
    let mut summer_times = model.channels.iter().map(Channel::summer_time);
    let summer_time = summer_times.find(|known| *known != SummerTime::Unknown).unwrap_or_default();
    let [magic_1, magic_2] = MAGICS.map(|magic| u32::from_le_bytes(*magic));
    let mut header = key!(Imc3 "CB" 1: magic_1, magic_2, 0, 0, 0, 0, zoned.unwrap_or(NO_ZONE),
        summer_time as u8, 1, 1)?;
    if let Some(read) = model.program_keys.iter().find(|key| &key.name == b"CB") {
        for name in ["magic_1", "magic_2", "major", "minor"] {
            header.set(name, read.read().unsigned(name)?)?;
        }
    }
    Ok(header)
}

pub(crate) struct Writer {
    pub(crate) encoding: Encoding,
}

type Emit<'a> = &'a mut dyn FnMut(Key) -> Result<()>;

impl Writer {
    fn text(&self, text: &str) -> Result<Vec<u8>> {
        code_page::encode(self.encoding, text)
    }

    fn stored(&self, channel: &Channel) -> Result<Vec<Series>> {
        if channel.has_timed_texts() {
            return Ok(vec![transcode::timed_texts_in(self.encoding, channel)?]);
        }
        Ok(channel.data.components().map(|part| samples::storable(&part.values(), true)).collect())
    }

    /// Writes the channel's share of the block: each component in turn, then the event list.
    pub(crate) fn samples(&self, channel: &Channel, out: &mut impl Write) -> Result<()> {
        let mut scales = [(1.0, 0.0); 2];
        for (scale, series) in scales.iter_mut().zip(self.stored(channel)?) {
            *scale = factor_and_offset(&series);
            series.write_bytes(&mut *out)?;
        }
        Ok(out.write_all(&event::encode_list(channel.events(), scales, Variant::Imc3))?)
    }

    fn objects(&self, model: &Model, emit: Emit<'_>) -> Result<()> {
        let properties = file_property::to_variables(&model.properties, Variant::Imc3);
        let variables = || properties.iter().chain(&model.variables);
        let texts = variables().filter(|variable| variable.is_text()).count();
        emit(key!(Imc3 "CA" 1: model.groups.len(), model.channels.len(),
            model.stored_together().count(), texts, variables().count() - texts)?)?;
        for (position, group) in model.groups.iter().enumerate() {
            emit(
                key!(Imc3 "CG" 1: position + 1, &self.text(&group.name)?, &self.text(&group.comment)?)?,
            )?;
            self.properties((0, 0), &group.properties, emit)?;
        }
        for variable in variables() {
            emit(self.variable(variable)?)?;
            self.properties((0, 0), &variable.properties, emit)?;
        }
        let mut indexed = (1..).zip(model.stored_together());
        indexed.try_for_each(|(index, channels)| self.channel(index, channels, emit))
    }

    fn properties(&self, owner: (u64, u8), properties: &[Property], emit: Emit<'_>) -> Result<()> {
        let mut parts = properties.chunks(u16::MAX.into());
        parts.try_for_each(|part| emit(properties_key(owner, part, self.encoding)?))
    }

    pub(crate) fn variable(&self, variable: &Variable) -> Result<Key> {
        let group = variable.group.map_or(0, |position| position + 1);
        let (name, comment) = (self.text(&variable.name)?, self.text(&variable.comment)?);
        match &variable.content {
            Content::Text(text) => key!(Imc3 "Ct" 1: group, &name, &comment, &self.text(text)?),
            Content::Texts(texts) => {
                let texts = texts.iter().map(|text| self.text(text)).collect::<Result<Vec<_>>>()?;
                let mut values: Vec<Value<'_>> = vec![group.into(), texts.len().into()];
                values.extend([&name, &comment].into_iter().chain(&texts).map(Value::from));
                Key::new(Variant::Imc3, *b"CT", 1, &values)
            }
            Content::Number(_) | Content::Bit(_) => {
                let ((format, value), time) =
                    (variable.stored()?, clock::to_seconds(variable.time));
                key!(Imc3 "CV" 1: group, time, &value, format, &name, &comment, &self.text(&variable.unit)?)
            }
        }
    }

    /// `channels` are one channel, or the bits of one word.
    pub(crate) fn channel(&self, index: u64, channels: &[Channel], emit: Emit<'_>) -> Result<()> {
        let [channel, ..] = channels else { return Ok(()) };
        let (data, group) = (&*channel.data, channel.group.map_or(0, |position| position + 1));
        let flags = if data.events.is_empty() { 0 } else { HAS_EVENTS };
        let field_type =
            if channel.has_timed_texts() { TIMED_TEXTS } else { data.field_type as u8 };
        emit(
            key!(Imc3 "CC" 1: index, data.sampling.step, data.sampling.first, group, 0, flags, 0,
            field_type, 0, &self.text(&data.sampling.unit)?)?,
        )?;
        let mut size = 0_u64;
        for (role, (component, series)) in data.components().zip(self.stored(channel)?).enumerate()
        {
            let format = match data.text_encoding {
                Some(_) => number_format::TIMED_TEXTS,
                None => {
                    number_format::of(series.sample_type(), role == 0 && channel.bit.is_some())?
                }
            };
            let ((factor, offset), bits) = (factor_and_offset(&series), component.significant_bits);
            emit(key!(Imc3 "CM" 1: format, bits.unwrap_or(0), 0, factor, offset,
                &self.text(&component.unit)?)?)?;
            size = size
                .saturating_add(series.len().saturating_mul(series.sample_type().width() as u64));
        }
        emit(key!(Imc3 "CH" 1: 0, clock::to_seconds(data.start), size, size, 0)?)?;
        if !data.events.is_empty() {
            emit(key!(Imc3 "Cw" 1: data.events.len(), 0)?)?;
        }
        if let Some(z) = &data.z {
            emit(key!(Imc3 "CZ" 1: 0, z.step, z.first, z.segment_length, &self.text(&z.unit)?)?)?;
        }
        if data.display != DisplayHints::default() {
            let DisplayHints { color, range } = data.display;
            let ([red, green, blue], (min, max)) =
                (color.unwrap_or_default(), range.unwrap_or_default());
            emit(key!(Imc3 "CD" 1: color.is_some(), red, green, blue, min, max)?)?;
        }
        for channel in channels {
            let bit = channel.bit.unwrap_or(0);
            emit(
                key!(Imc3 "CN" 1: bit, &self.text(&channel.name)?, &self.text(&channel.comment)?)?,
            )?;
            self.properties((index, bit), &channel.properties, emit)?;
        }
        Ok(())
    }
}

/// `owner` is a channel's index and bit, or zeros for the object before the key.
pub(crate) fn properties_key(
    owner: (u64, u8),
    properties: &[Property],
    encoding: Encoding,
) -> Result<Key> {
    let encode = |property: &Property| {
        Ok([
            code_page::encode(encoding, &property.name)?,
            code_page::encode(encoding, &property.value)?,
        ])
    };
    let texts = properties.iter().map(encode).collect::<Result<Vec<_>>>()?;
    let mut values: Vec<Value<'_>> = vec![owner.0.into(), owner.1.into(), properties.len().into()];
    for (property, [name, value]) in properties.iter().zip(&texts) {
        values.extend([
            property.flags.into(),
            property.kind.into(),
            Value::from(name),
            value.into(),
        ]);
    }
    Key::new(Variant::Imc3, *b"CP", 1, &values)
}
