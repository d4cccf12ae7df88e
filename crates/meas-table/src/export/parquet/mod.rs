//! Writes a table as Parquet with Snappy. The columns of a row group are encoded on all cores, while
//! the group before is written.
//!
//! The `general` encoder takes any column. `floats`, `words` and `runs` are short cuts for the kinds
//! that make up most of a recording.

mod chunk;
mod column_order;
mod error;
mod floats;
mod footer;
mod general;
mod runs;
mod schema;
mod words;

use std::io::Write;

use meas_core::{Channel, Result};
use parquet::{
    arrow::{ArrowSchemaConverter, arrow_writer::ArrowColumnChunk},
    file::writer::SerializedFileWriter,
    schema::types::ColumnDescPtr,
};
use rayon::prelude::*;

use self::{column_order::widen_zero_bounds, error::from_parquet, footer::FooterWriter};
use super::{Progress, arrow::Converter};
use crate::table::{Batch, Column, Content, Table};

/// A row group is held in memory, encoded, until it is whole: at 8 bytes a cell, up to 48 MB.
const ROW_GROUP_CELLS: usize = 6 << 20;
const ROW_GROUP_ROWS: usize = 1 << 20;
/// Below this, handing columns to other threads costs more than it saves.
const CELLS_WORTH_THREADS: usize = 1 << 16;

/// One column of a row group. Boxed, so that each is freed as soon as it is written.
enum Encoded {
    General(Box<ArrowColumnChunk>),
    Own(Box<chunk::Finished>),
}

/// Writes the file.
///
/// # Errors
///
/// If reading a value or writing fails.
pub fn write(table: &Table, out: &mut (dyn Write + Send), progress: Progress) -> Result<()> {
    let converter = Converter::without_metadata(table)?;
    let out = FooterWriter::new(out, table.columns.len());
    let schema = ArrowSchemaConverter::new().convert(&converter.schema()).map_err(from_parquet)?;
    let mut file =
        SerializedFileWriter::new(out, schema.root_schema_ptr(), general::properties(false).into())
            .map_err(from_parquet)?;
    drop(schema);
    let descriptors = file.schema_descr().columns().to_vec();
    let most_rows = (ROW_GROUP_CELLS / table.columns.len()).min(ROW_GROUP_ROWS);
    let mut batches = table.batches().peekable();
    let mut encode_next = || -> Result<Option<(Vec<Encoded>, f64)>> {
        let (mut group, mut rows) = (Vec::new(), 0);
        while let Some(batch) =
            batches.next_if(|_| group.is_empty() || rows < most_rows).transpose()?
        {
            rows += batch.rows;
            group.push(batch);
        }
        let Some(last) = group.last() else { return Ok(None) };
        let per_task = CELLS_WORTH_THREADS.div_ceil(rows.max(1));
        let columns =
            descriptors.par_iter().enumerate().with_min_len(per_task).with_max_len(per_task);
        let chunks = columns
            .map(|(column, descriptor)| encode(table, &converter, &group, column, descriptor));
        Ok(Some((chunks.collect::<Result<_>>()?, last.progress)))
    };
    let mut encoded = encode_next()?;
    while let Some((chunks, done)) = encoded {
        // After the last group, there is nothing that is worth another thread.
        let (written, next) = match done < 1.0 {
            true => rayon::join(|| append(&mut file, chunks), &mut encode_next),
            false => (append(&mut file, chunks), encode_next()),
        };
        encoded = written.and(next)?;
        progress(done);
    }
    drop((converter, descriptors));
    file.flush()?;
    let placeholder = file.inner_mut().begin_footer();
    file.append_key_value_metadata(placeholder);
    let footer = file.into_inner().map_err(from_parquet)?;
    footer.finish(schema::message(table)?.finished_data())
}

fn encode(
    table: &Table,
    converter: &Converter,
    group: &[Batch],
    column: usize,
    descriptor: &ColumnDescPtr,
) -> Result<Encoded> {
    let (about, descriptor) = (&table.columns[column], descriptor.clone());
    let has_dictionary = repeats_values(table, about);
    let own = match about.content {
        Content::Texts => runs::labels(group, column, descriptor)?,
        Content::Times => runs::even_times(group, column, converter, descriptor)?,
        Content::Numbers(_) => match words::encode(group, column, descriptor.clone())? {
            None if !has_dictionary => floats::encode(group, column, descriptor)?,
            words => words,
        },
    };
    match own {
        Some(chunk) => Ok(Encoded::Own(chunk.into())),
        None => {
            Ok(Encoded::General(general::encode(group, column, converter, has_dictionary)?.into()))
        }
    }
}

/// A dictionary pays where there are few distinct values, and only costs time elsewhere.
fn repeats_values(table: &Table, column: &Column) -> bool {
    let channel = column.channel.map(|index| &table.dataset.recording().channels()[index]);
    let has_few_words =
        |channel: &Channel| channel.values().sample_type().width() <= 2 && channel.len() > 4096;
    column.content == Content::Texts || channel.is_some_and(has_few_words)
}

fn append(file: &mut SerializedFileWriter<impl Write + Send>, chunks: Vec<Encoded>) -> Result<()> {
    let mut row_group = file.next_row_group().map_err(from_parquet)?;
    for chunk in chunks {
        match chunk {
            Encoded::General(mut chunk) => {
                widen_zero_bounds(chunk.close_mut())?;
                chunk.append_to_row_group(&mut row_group)
            }
            Encoded::Own(chunk) => {
                let (bytes, mut close) = chunk.close()?;
                widen_zero_bounds(&mut close)?;
                row_group.append_column(&bytes, close)
            }
        }
        .map_err(from_parquet)?;
    }
    row_group.close().map(drop).map_err(from_parquet)
}
