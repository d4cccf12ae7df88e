//! A table's Arrow schema, with units, start times and properties as metadata.

use std::{collections::HashMap, io};

use arrow_array::{ArrowPrimitiveType, types};
use arrow_schema::{DataType, Field, Metadata, Schema};
use meas_core::{Error, Result, SampleType};

use super::{clock::Zone, json::write_up_to_channels};
use crate::{
    describe::{ChannelEntry, PropertyMap},
    table::{Column, Content, Table, TimeUnit},
};

/// More than most channels take in the description.
const ROOM_PER_CHANNEL: usize = 512;

/// Evaluates `$body` with `$alias` standing for the Arrow type of a sample type.
macro_rules! with_arrow_type {
    ($sample_type:expr, $alias:ident => $body:expr) => {
        with_arrow_type!($sample_type, $alias, $body, U8 UInt8Type, I8 Int8Type, U16 UInt16Type,
            I16 Int16Type, U32 UInt32Type, I32 Int32Type, U64 UInt64Type, I64 Int64Type, F32 Float32Type)
    };
    ($sample_type:expr, $alias:ident, $body:expr, $($sample:ident $arrow:ident),*) => {
        match $sample_type.widened() {
            $(SampleType::$sample => { type $alias = types::$arrow; $body })*
            _ => { type $alias = types::Float64Type; $body }
        }
    };
}

pub(super) use with_arrow_type;

/// With all metadata.
pub(super) fn described(table: &Table) -> Result<Schema> {
    let fields: Vec<Field> = fields(table)?.collect::<Result<_>>()?;
    Ok(Schema::new(fields).with_metadata(metadata(table)?))
}

/// With only names and types.
pub(super) fn bare(table: &Table) -> Schema {
    let field = |own: &Column| Field::new(&own.name, data_type(own.content, table.time_unit), true);
    Schema::new(Vec::from_iter(table.columns.iter().map(field)))
}

pub(super) fn fields(table: &Table) -> Result<impl Iterator<Item = Result<Field>>> {
    let zone = Zone::of(table)?;
    Ok(table.columns.iter().map(move |column| field(table, column, zone)))
}

/// That of the whole table.
pub(super) fn metadata(table: &Table) -> Result<Metadata> {
    let channels = table.dataset.recording().channels();
    // Growing would copy the text, while room that is never touched costs nothing.
    let mut text = Vec::with_capacity(ROOM_PER_CHANNEL * channels.len());
    write_up_to_channels(&table.dataset, &mut text)?;
    for (index, channel) in channels.iter().enumerate() {
        let mut entry = ChannelEntry::new(channel, false)?;
        entry.label = Some(&table.labels.channels[index]);
        entry.group_label = table.labels.groups[index].as_deref();
        text.extend((index > 0).then_some(b','));
        serde_json::to_writer(&mut text, &entry).map_err(io::Error::from)?;
    }
    text.extend(b"]}");
    let text = String::from_utf8(text).map_err(Error::invalid)?;
    Ok(HashMap::from([("meas".to_owned(), text)]).into())
}

fn json(value: &impl serde::Serialize) -> Result<String> {
    Ok(serde_json::to_string(value).map_err(io::Error::from)?)
}

fn field(table: &Table, column: &Column, zone: Zone) -> Result<Field> {
    let mut metadata = vec![("unit", column.unit.clone())];
    metadata.extend(column.start.map(|start| ("start", start.to_string())));
    if column.content == Content::Times && zone == Zone::Utc {
        // Not in the type, so that the tables of all files keep one schema.
        metadata.push(("zone", "UTC".to_owned()));
    }
    if let Some(channel) = column.channel.map(|index| &table.dataset.recording().channels()[index])
    {
        metadata.extend([
            ("name", channel.name().to_owned()),
            ("id", channel.id().to_owned()),
            ("comment", channel.comment().to_owned()),
            ("kind", channel.kind().name().to_owned()),
            ("properties", json(&PropertyMap(channel.properties()))?),
        ]);
        metadata.extend(channel.group().map(|group| ("group", group.name().to_owned())));
        metadata.extend(channel.start().map(|start| ("start", start.to_string())));
    }
    let given = metadata.into_iter().filter(|(_, value)| !value.is_empty());
    let metadata: HashMap<String, String> =
        given.map(|(key, value)| (key.to_owned(), value)).collect();
    Ok(Field::new(&column.name, data_type(column.content, table.time_unit), true)
        .with_metadata(metadata))
}

fn data_type(content: Content, time_unit: TimeUnit) -> DataType {
    use arrow_schema::TimeUnit::{Microsecond, Nanosecond};

    match (content, time_unit) {
        (Content::Numbers(sample_type), _) => with_arrow_type!(sample_type, T => T::DATA_TYPE),
        (Content::Texts, _) => DataType::Utf8,
        (Content::Times, TimeUnit::Nanoseconds) => DataType::Timestamp(Nanosecond, None),
        (Content::Times, TimeUnit::Microseconds) => DataType::Timestamp(Microsecond, None),
    }
}
