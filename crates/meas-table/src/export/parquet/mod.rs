//! Writes a table as Parquet with Snappy, encoding the columns of a row group on all cores.

mod words;

use std::io::Write;

use arrow_schema::Field;
use meas_core::{Bytes, Channel, Error, Result};
use parquet::{
    arrow::{
        ArrowWriter,
        arrow_writer::{ArrowColumnChunk, ArrowColumnWriter, compute_leaves},
    },
    basic::Compression,
    column::writer::ColumnCloseResult,
    errors::ParquetError,
    file::properties::{EnabledStatistics, WriterProperties},
};
use rayon::prelude::*;

use super::{Progress, arrow};
use crate::table::{Batch, Column, Content, Table};

/// A row group is held in memory, encoded, until it is whole: at 8 bytes a cell, up to 48 MB.
const ROW_GROUP_CELLS: usize = 6 << 20;
const ROW_GROUP_ROWS: usize = 1 << 20;
/// Below this, handing columns to other threads costs more than it saves.
const CELLS_WORTH_THREADS: usize = 1 << 16;

/// One column of a row group.
enum Encoded {
    General(ArrowColumnChunk),
    Words(Bytes, ColumnCloseResult),
}

/// Writes the file.
pub fn write(table: &Table, out: &mut (dyn Write + Send), progress: Progress) -> Result<()> {
    let schema = arrow::schema(table)?;
    let (mut file, factory) = ArrowWriter::try_new(out, schema.clone(), Some(properties(table)))
        .and_then(ArrowWriter::into_serialized_writer)
        .map_err(from_parquet)?;
    let most_rows = (ROW_GROUP_CELLS / table.columns.len()).min(ROW_GROUP_ROWS);
    let mut batches = table.batches().peekable();
    while batches.peek().is_some() {
        let (mut group, mut rows) = (Vec::new(), 0);
        while let Some(batch) =
            batches.next_if(|_| group.is_empty() || rows < most_rows).transpose()?
        {
            rows += batch.rows;
            group.push(batch);
        }
        let writers =
            factory.create_column_writers(file.flushed_row_groups().len()).map_err(from_parquet)?;
        let columns_per_task = CELLS_WORTH_THREADS.div_ceil(rows.max(1));
        let descriptors = file.schema_descr();
        let encode_column =
            |(index, writer)| match words::encode(&group, index, descriptors.column(index))? {
                Some((bytes, close)) => Ok(Encoded::Words(bytes, close)),
                None => {
                    encode(&group, index, table.columns[index].content, schema.field(index), writer)
                        .map(Encoded::General)
                }
            };
        let columns = writers.into_par_iter().enumerate().with_min_len(columns_per_task);
        let chunks: Vec<Encoded> = columns.map(encode_column).collect::<Result<_>>()?;

        let mut row_group = file.next_row_group().map_err(from_parquet)?;
        for chunk in chunks {
            match chunk {
                Encoded::General(chunk) => chunk.append_to_row_group(&mut row_group),
                Encoded::Words(bytes, close) => row_group.append_column(&bytes, close),
            }
            .map_err(from_parquet)?;
        }
        row_group.close().map_err(from_parquet)?;
        group.last().into_iter().for_each(|batch| progress(batch.progress));
    }
    file.close().map(drop).map_err(from_parquet)
}

fn properties(table: &Table) -> WriterProperties {
    let mut builder = WriterProperties::builder()
        .set_compression(Compression::SNAPPY)
        .set_statistics_enabled(EnabledStatistics::Chunk)
        .set_offset_index_disabled(true)
        .set_dictionary_enabled(false);
    for column in table.columns.iter().filter(|column| repeats_values(table, column)) {
        builder = builder.set_column_dictionary_enabled(column.name.as_str().into(), true);
    }
    builder.build()
}

/// A dictionary pays where there are few distinct values, and only costs time elsewhere.
fn repeats_values(table: &Table, column: &Column) -> bool {
    let channel = column.channel.map(|index| &table.dataset.recording().channels()[index]);
    let has_few_words =
        |channel: &Channel| channel.values().sample_type().width() <= 2 && channel.len() > 4096;
    column.content == Content::Texts || channel.is_some_and(has_few_words)
}

fn encode(
    group: &[Batch],
    column: usize,
    content: Content,
    field: &Field,
    mut writer: ArrowColumnWriter,
) -> Result<ArrowColumnChunk> {
    for batch in group {
        let array = arrow::array(&batch.columns[column], content, batch.rows)?;
        let leaves = compute_leaves(field, &array).map_err(from_parquet)?;
        leaves.iter().try_for_each(|leaf| writer.write(leaf)).map_err(from_parquet)?;
    }
    writer.close().map_err(from_parquet)
}

fn from_parquet(error: ParquetError) -> Error {
    match error {
        ParquetError::External(inner) => match inner.downcast::<std::io::Error>() {
            Ok(error) => (*error).into(),
            Err(other) => Error::invalid(other),
        },
        other => Error::invalid(other),
    }
}
