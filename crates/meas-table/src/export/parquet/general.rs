//! Encodes any column with the `parquet` crate.

use std::{io, sync::Arc};

use arrow_schema::Schema;
use meas_core::Result;
use parquet::{
    arrow::{
        ArrowWriter,
        arrow_writer::{ArrowColumnChunk, ArrowWriterOptions, compute_leaves},
    },
    basic::Compression,
    file::properties::{EnabledStatistics, WriterProperties},
};

use super::error::from_parquet;
use crate::{export::arrow::Converter, table::Batch};

pub(super) fn properties(has_dictionary: bool) -> WriterProperties {
    WriterProperties::builder()
        .set_compression(Compression::SNAPPY)
        .set_statistics_enabled(EnabledStatistics::Chunk)
        .set_offset_index_disabled(true)
        .set_dictionary_enabled(has_dictionary)
        .build()
}

pub(super) fn encode(
    group: &[Batch],
    column: usize,
    converter: &Converter,
    has_dictionary: bool,
) -> Result<ArrowColumnChunk> {
    // The crate makes the writers of a file's columns only all at once, at kilobytes each. So this
    // one comes from a file that has no other column, and is never written.
    let field = converter.schema().fields()[column].clone();
    let schema = Arc::new(Schema::new([field.clone()]));
    let options = ArrowWriterOptions::new()
        .with_properties(properties(has_dictionary))
        .with_skip_arrow_metadata(true);
    let mut writer = ArrowWriter::try_new_with_options(io::sink(), schema, options)
        .and_then(ArrowWriter::into_serialized_writer)
        .and_then(|(_, factory)| factory.create_column_writers(0))
        .map_err(from_parquet)?
        .remove(0);
    for batch in group {
        let leaves = compute_leaves(&field, &converter.array(batch, column)?);
        let leaves = leaves.map_err(from_parquet)?;
        leaves.iter().try_for_each(|leaf| writer.write(leaf)).map_err(from_parquet)?;
    }
    writer.close().map_err(from_parquet)
}
