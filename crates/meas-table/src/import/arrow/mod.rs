//! Parquet and Arrow IPC, which share their column types.

mod column;
mod metadata;

use std::{
    fmt::Display,
    io::Cursor,
    panic::{AssertUnwindSafe, catch_unwind},
};

use arrow_array::{RecordBatch, RecordBatchReader};
use arrow_ipc::{
    reader::{FileReader, StreamReader, read_footer_length},
    root_as_footer,
};
use arrow_schema::SchemaRef;
use meas_core::{Bytes, Error, Limit, ReadOptions, Recording, Result, Warning};
use parquet::{
    arrow::arrow_reader::ParquetRecordBatchReaderBuilder, file::metadata::ColumnChunkMetaData,
};

use self::column::Builder;
use super::{
    ImportOptions, layout,
    spool::Spool,
    table::{Column, Table, quoted},
};

/// The values that one batch of a Parquet file is decoded to.
const BATCH_CELLS: usize = 1 << 19;

/// Reads a Parquet file. Columns keep their number types.
pub fn read_parquet(
    bytes: Bytes,
    options: &ImportOptions,
    reading: &ReadOptions,
) -> Result<Recording> {
    if !super::is_parquet(&bytes) {
        return Err(Error::not_this_format("this is not a Parquet file"));
    }
    let import = Import { format: "Parquet", size: bytes.len() as u64, options, reading };
    let builder = import.guarded(|| ParquetRecordBatchReaderBuilder::try_new(bytes))?;
    let mut chunks = builder.metadata().row_groups().iter().flat_map(|group| group.columns());
    let is_negative = |chunk: &ColumnChunkMetaData| {
        chunk
            .dictionary_page_offset()
            .unwrap_or(chunk.data_page_offset())
            .min(chunk.compressed_size())
            < 0
    };
    if let Some(chunk) = chunks.find(|chunk| is_negative(chunk)) {
        let name = quoted(&chunk.column_path().string());
        return Err(Error::damaged(format!(
            "Parquet file: column {name} has a negative offset or size"
        )));
    }
    // The batches' own schema lacks the file's metadata.
    let schema = builder.schema().clone();
    import.check_size(&schema, builder.metadata().file_metadata().num_rows().unsigned_abs())?;
    let batch_rows = (BATCH_CELLS / schema.fields().len().max(1)).clamp(16, 1 << 16);
    let reader = import.guarded(|| builder.with_batch_size(batch_rows).build())?;
    import.read(&schema, reader)
}

/// Reads an Arrow IPC file or stream. Columns keep their number types.
///
/// With salvage, the batches before a damaged one are kept.
pub fn read_arrow(
    bytes: Bytes,
    options: &ImportOptions,
    reading: &ReadOptions,
) -> Result<Recording> {
    if !super::is_arrow(&bytes) {
        return Err(Error::not_this_format("this is not an Arrow IPC file or stream"));
    }
    let import = Import { format: "Arrow", size: bytes.len() as u64, options, reading };
    if bytes.starts_with(b"ARROW1") {
        import.guarded(|| check_blocks(&bytes))?;
        let reader = import.guarded(|| FileReader::try_new(Cursor::new(bytes), None))?;
        import.read(&reader.schema(), reader)
    } else {
        let reader = import.guarded(|| StreamReader::try_new(Cursor::new(bytes), None))?;
        import.read(&reader.schema(), reader)
    }
}

/// The file reader allocates what its footer claims, and panics if that is negative.
fn check_blocks(file: &[u8]) -> Result<(), String> {
    let footer = file.split_last_chunk().and_then(|(rest, trailer)| {
        let start = rest.len().checked_sub(read_footer_length(*trailer).ok()?)?;
        root_as_footer(&rest[start..]).ok()
    });
    let footer = footer.ok_or("its footer is missing or damaged")?;
    for block in [footer.dictionaries(), footer.recordBatches()].into_iter().flatten().flatten() {
        let parts = [block.offset(), block.metaDataLength().into(), block.bodyLength()];
        if parts.iter().any(|part| *part < 0)
            || parts.map(i128::from).iter().sum::<i128>() > file.len() as i128
        {
            let [offset, _, length] = parts;
            return Err(format!(
                "a batch of {length} bytes at byte {offset} lies outside the file"
            ));
        }
    }
    Ok(())
}

struct Import<'a> {
    format: &'static str,
    size: u64,
    options: &'a ImportOptions,
    reading: &'a ReadOptions,
}

impl Import<'_> {
    /// Runs a step of the Arrow libraries, which panic on some damage.
    fn guarded<T, E: Display>(&self, step: impl FnOnce() -> Result<T, E>) -> Result<T> {
        let cause = match catch_unwind(AssertUnwindSafe(step)) {
            Ok(Ok(value)) => return Ok(value),
            Ok(Err(error)) => meas_core::printable(&error.to_string()).into_owned(),
            Err(_) => "its parts contradict each other".to_owned(),
        };
        // The libraries have no error type for a codec that is not built in.
        let error = if cause.contains("feature") {
            Error::unsupported(format!(
                "its compression is not built in; save it with Snappy or zstd ({cause})"
            ))
        } else {
            Error::damaged(cause)
        };
        Err(error.within(format!("{} file", self.format)))
    }

    /// A few bytes can claim any number of equal values.
    fn check_size(&self, schema: &SchemaRef, rows: u64) -> Result<()> {
        let columns = schema.fields().len() as u64;
        let limits = self.reading.limits();
        limits.check(Limit::Channels, columns.saturating_sub(7))?;
        limits.check(
            Limit::SeriesLength,
            rows.saturating_mul(columns.max(1)).saturating_sub(self.size * 8),
        )
    }

    fn read(&self, schema: &SchemaRef, mut reader: impl RecordBatchReader) -> Result<Recording> {
        let spool = Spool::new(schema.fields().len());
        let mut builders: Vec<Builder> =
            schema.fields().iter().map(|field| Builder::new(field.data_type(), &spool)).collect();
        let (mut rows, mut warnings) = (0_u64, Vec::new());
        loop {
            let batch: RecordBatch = match self.guarded(|| reader.next().transpose()) {
                Ok(Some(batch)) => batch,
                Ok(None) => break,
                Err(error) if rows == 0 => return Err(error),
                Err(error) if !self.reading.salvage() => return Err(error.salvageable()),
                Err(error) => {
                    warnings.push(Warning::new(format!(
                        "{error}; only the first {rows} rows are read"
                    )));
                    break;
                }
            };
            rows = rows.saturating_add(batch.num_rows() as u64);
            self.check_size(schema, rows)?;
            builders
                .iter_mut()
                .zip(batch.columns())
                .try_for_each(|(builder, array)| builder.push(array))?;
        }

        let mut columns = Vec::new();
        for (index, (builder, mut about)) in
            builders.into_iter().zip(metadata::columns(schema)).enumerate()
        {
            let data = builder.finish(&mut about)?;
            columns.push(Column { number: index + 1, about, data });
        }
        metadata::put_index_first(schema, &mut columns);
        let (properties, exported) = metadata::export(schema);
        let place = |row| format!("row {}", row + 1);
        let table = Table { columns, rows, spool, place: &place, properties, exported };
        layout::recording(table, self.options, self.reading.limits(), warnings)
    }
}
