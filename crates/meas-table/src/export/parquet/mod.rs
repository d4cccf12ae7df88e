//! Writes a table as Parquet with Snappy, encoding the columns of a row group on all cores.

mod column_order;
mod error;
mod words;

use std::io::Write;

use meas_core::{Bytes, Channel, Result};
use parquet::{
    arrow::{
        ArrowWriter,
        arrow_writer::{ArrowColumnChunk, ArrowColumnWriter, compute_leaves},
    },
    basic::Compression,
    column::writer::ColumnCloseResult,
    file::properties::{EnabledStatistics, WriterProperties},
};
use rayon::prelude::*;

use self::{
    column_order::{FooterWriter, widen_zero_bounds},
    error::from_parquet,
};
use super::{Progress, arrow::Converter};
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
///
/// # Errors
///
/// If reading a value or writing fails.
pub fn write(table: &Table, out: &mut (dyn Write + Send), progress: Progress) -> Result<()> {
    let converter = Converter::new(table)?;
    let (schema, out) = (converter.schema(), FooterWriter::new(out));
    let (mut file, factory) = ArrowWriter::try_new(out, schema, Some(properties(table)))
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
                None => encode(&group, index, &converter, writer).map(Encoded::General),
            };
        let columns = writers.into_par_iter().enumerate().with_min_len(columns_per_task);
        let chunks: Vec<Encoded> = columns.map(encode_column).collect::<Result<_>>()?;

        let mut row_group = file.next_row_group().map_err(from_parquet)?;
        for chunk in chunks {
            match chunk {
                Encoded::General(mut chunk) => {
                    widen_zero_bounds(chunk.close_mut())?;
                    chunk.append_to_row_group(&mut row_group)
                }
                Encoded::Words(bytes, mut close) => {
                    widen_zero_bounds(&mut close)?;
                    row_group.append_column(&bytes, close)
                }
            }
            .map_err(from_parquet)?;
        }
        row_group.close().map_err(from_parquet)?;
        if let Some(last) = group.last() {
            progress(last.progress);
        }
    }
    file.flush()?;
    file.inner_mut().begin_footer();
    file.into_inner().map_err(from_parquet)?.finish(table.columns.len())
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
    converter: &Converter,
    mut writer: ArrowColumnWriter,
) -> Result<ArrowColumnChunk> {
    let schema = converter.schema();
    for batch in group {
        let array = converter.array(batch, column)?;
        let leaves = compute_leaves(schema.field(column), &array).map_err(from_parquet)?;
        leaves.iter().try_for_each(|leaf| writer.write(leaf)).map_err(from_parquet)?;
    }
    writer.close().map_err(from_parquet)
}
