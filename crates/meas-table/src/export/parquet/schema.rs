//! The table's Arrow schema as a message of the IPC format (`Schema.fbs`), for the footer.
//!
//! `arrow-ipc` encodes only a whole schema, which in memory takes twice as much as its encoding.
//! Here each field is dropped once it is in.

use arrow_ipc::{self as ipc, convert::metadata_to_fb};
use arrow_schema::{DataType, Field, TimeUnit};
use flatbuffers::{FlatBufferBuilder, UnionWIPOffset, WIPOffset};
use meas_core::Result;

use crate::{export::schema, table::Table};

/// More than most fields take. Growing would copy the message, while untouched room costs nothing.
const ROOM_PER_FIELD: usize = 1024;
const MOST_ROOM: usize = 1 << 30;

type Builder = FlatBufferBuilder<'static>;

pub(super) fn message(table: &Table) -> Result<Builder> {
    let metadata = schema::metadata(table)?;
    let texts: usize = metadata.iter().map(|(_, text)| text.len()).sum();
    let room = texts + ROOM_PER_FIELD * (table.columns.len() + 1);
    let mut builder = Builder::with_capacity(room.min(MOST_ROOM));
    let custom_metadata = Some(metadata_to_fb(&mut builder, &metadata));
    drop(metadata);

    let fields = schema::fields(table)?.map(|field| Ok(add_field(&mut builder, &field?)));
    let fields: Vec<_> = fields.collect::<Result<_>>()?;
    let fields = Some(builder.create_vector(&fields));
    let schema = ipc::SchemaArgs { fields, custom_metadata, ..Default::default() };
    let message = ipc::MessageArgs {
        version: ipc::MetadataVersion::V5,
        header_type: ipc::MessageHeader::Schema,
        header: Some(ipc::Schema::create(&mut builder, &schema).as_union_value()),
        ..Default::default()
    };
    let message = ipc::Message::create(&mut builder, &message);
    builder.finish_minimal(message);
    Ok(builder)
}

fn add_field(builder: &mut Builder, field: &Field) -> WIPOffset<ipc::Field<'static>> {
    let (type_type, details) = add_type(builder, field.data_type());
    let metadata = Some(field.metadata()).filter(|metadata| !metadata.is_empty());
    let field = ipc::FieldArgs {
        name: Some(builder.create_string(field.name())),
        nullable: field.is_nullable(),
        type_type,
        type_: Some(details),
        dictionary: None,
        // Arrow's C++ library refuses a field without this list.
        children: Some(builder.create_vector::<WIPOffset<ipc::Field>>(&[])),
        custom_metadata: metadata.map(|metadata| metadata_to_fb(builder, metadata)),
    };
    ipc::Field::create(builder, &field)
}

/// A table has only times without a zone, floats, whole numbers and texts.
fn add_type(builder: &mut Builder, own: &DataType) -> (ipc::Type, WIPOffset<UnionWIPOffset>) {
    match (own, own.primitive_width()) {
        (DataType::Timestamp(unit, _), _) => {
            let unit = match unit {
                TimeUnit::Microsecond => ipc::TimeUnit::MICROSECOND,
                _ => ipc::TimeUnit::NANOSECOND,
            };
            let time =
                ipc::Timestamp::create(builder, &ipc::TimestampArgs { unit, timezone: None });
            (ipc::Type::Timestamp, time.as_union_value())
        }
        (_, Some(bytes)) if own.is_floating() => {
            let precision =
                if bytes == 4 { ipc::Precision::SINGLE } else { ipc::Precision::DOUBLE };
            let float = ipc::FloatingPoint::create(builder, &ipc::FloatingPointArgs { precision });
            (ipc::Type::FloatingPoint, float.as_union_value())
        }
        (_, Some(bytes)) => {
            let whole =
                ipc::IntArgs { bitWidth: 8 * bytes as i32, is_signed: own.is_signed_integer() };
            (ipc::Type::Int, ipc::Int::create(builder, &whole).as_union_value())
        }
        (_, None) => {
            (ipc::Type::Utf8, ipc::Utf8::create(builder, &ipc::Utf8Args {}).as_union_value())
        }
    }
}
