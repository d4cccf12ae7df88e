//! Parquet files, read a few columns at a time so that the inflated pages stay small.

use std::{
    io::{self, Read},
    sync::Arc,
};

use arrow_array::{cast::AsArray, types::TimestampSecondType};
use arrow_schema::{DataType, Field, Schema, TimeUnit};
use flate2::read::MultiGzDecoder;
use meas_core::{Bytes, Error, Limit, ReadOptions, Recording, Result};
use parquet::{
    arrow::{
        ProjectionMask,
        arrow_reader::{
            ArrowReaderMetadata, ArrowReaderOptions, ParquetRecordBatchReader,
            ParquetRecordBatchReaderBuilder,
        },
    },
    basic::{Compression, Type},
    file::metadata::ColumnChunkMetaData,
};

use super::{
    collector::{Collector, Import},
    column::{has_strings, is_readable, nanos_per},
    pages,
};
use crate::import::{options::ImportOptions, signature::is_parquet, table::quoted};

/// The values that one batch is decoded to.
const BATCH_CELLS: usize = 1 << 19;
const MOST_BATCH_ROWS: usize = 1 << 16;
/// What the pages of the columns that are read together should come to, and likewise one batch.
const WORKING_BYTES: u64 = 64 << 20;
/// The most that a dictionary's entry takes besides its bytes.
const ENTRY_BYTES: u64 = 16;

/// Reads a Parquet file. Columns keep their number types.
///
/// # Errors
///
/// If the bytes are not Parquet, are damaged or are over a limit, or the table has no usable x.
pub fn read_parquet(
    bytes: Bytes,
    options: &ImportOptions,
    reading: &ReadOptions,
) -> Result<Recording> {
    if !is_parquet(&bytes) {
        return Err(Error::not_this_format("this is not a Parquet file"));
    }
    let import = Import { format: "Parquet", size: bytes.len() as u64, reading };
    let metadata = import.guarded(|| ArrowReaderMetadata::load(&bytes, Default::default()))?;
    let rows = metadata.metadata().file_metadata().num_rows().unsigned_abs();
    import.check_size(metadata.schema(), rows)?;
    let mut file = File { import, bytes, metadata };
    let columns = file.readable_columns()?;

    // Views point into the pages, where plain strings would copy a dictionary's entry for each row.
    file.retype(&columns, |file, column| match file.data_type(column) {
        data_type if has_strings(data_type) => Ok(Some(DataType::Utf8View)),
        _ => file.int96_type(column, |_, _| Ok(TimeUnit::Second)),
    })?;
    file.retype(&columns, |file, column| file.int96_type(column, File::finest_unit))?;

    let working_bytes = WORKING_BYTES.min(reading.limits().get(Limit::InflatedBytes));
    let mut collector = Collector::new(import, file.metadata.schema().clone());
    if let Some(cut) = columns.iter().filter(|one| one.is_cut).min_by_key(|one| one.rows) {
        let name = quoted(file.metadata.schema().field(cut.field).name());
        let cause = format!("a page of column {name} is damaged or cut off");
        collector.end_at(cut.rows, Error::damaged(cause).within("Parquet file"))?;
    }
    let mut rest = &columns[..];
    while !rest.is_empty() {
        let mut held = 0;
        let fitting = rest.iter().take_while(|column| {
            held += column.held_bytes;
            held <= working_bytes
        });
        let set;
        (set, rest) = rest.split_at(fitting.count().max(1));
        collector.read(&Vec::from_iter(set.iter().map(|one| one.field)), file.reader(set)?)?;
    }
    collector.finish(options)
}

/// The reader lets gzip run to its end, whatever the header says. So a page that is large enough to
/// pass the limit that way is tried first, with nothing kept.
fn overruns(page: &pages::Page, limit: u64) -> bool {
    const DEFLATE_RATIO: u64 = 1032;
    let mut inflated = MultiGzDecoder::new(page.compressed).take(page.inflated + 1);
    page.stored * DEFLATE_RATIO > limit
        && io::copy(&mut inflated, &mut io::sink()).is_ok_and(|size| size > page.inflated)
}

struct File<'a> {
    import: Import<'a>,
    bytes: Bytes,
    metadata: ArrowReaderMetadata,
}

/// A column that a channel can hold, and the memory that reading it takes.
#[derive(Clone, Copy, Default)]
struct Column {
    /// Its position in the Arrow schema.
    field: usize,
    /// Its position in a row group, where a nested field has several.
    leaf: usize,
    /// A dictionary and one page.
    held_bytes: u64,
    /// What each row of a batch can add to that.
    row_bytes: u64,
    /// The rows in the pages that were measured. No others may be read.
    rows: u64,
    /// Whether a damaged page header comes after those.
    is_cut: bool,
}

impl File<'_> {
    fn data_type(&self, column: &Column) -> &DataType {
        self.metadata.schema().field(column.field).data_type()
    }

    /// The others are never inflated.
    fn readable_columns(&self) -> Result<Vec<Column>> {
        let schema = self.metadata.parquet_schema();
        let mut columns = Vec::new();
        for leaf in 0..schema.num_columns() {
            let field = schema.get_column_root_idx(leaf);
            let fields = self.metadata.schema().fields();
            if !fields.get(field).is_some_and(|field| is_readable(field.data_type())) {
                continue;
            }
            let mut column = Column { field, leaf, ..Column::default() };
            for group in self.metadata.metadata().row_groups() {
                let chunk = group.column(leaf);
                self.measure(chunk, &mut column).map_err(|error| {
                    let name = quoted(&chunk.column_path().string());
                    error.within(format!("column {name} of the Parquet file"))
                })?;
                if column.is_cut {
                    break;
                }
            }
            columns.push(column);
        }
        Ok(columns)
    }

    /// Holds a chunk's pages to the limit, and raises the column's figures to theirs.
    fn measure(&self, chunk: &ColumnChunkMetaData, column: &mut Column) -> Result<()> {
        let start = chunk.dictionary_page_offset().unwrap_or(chunk.data_page_offset());
        let [Ok(start), Ok(size)] = [start, chunk.compressed_size()].map(usize::try_from) else {
            return Err(Error::damaged("it has a negative offset or size"));
        };
        let rest = self.bytes.get(start..).unwrap_or_default();
        let mut rest = &rest[..size.min(rest.len())];
        let has_lengths = chunk.column_type() == Type::BYTE_ARRAY;
        let is_copied = has_lengths && !has_strings(self.data_type(column));
        let mut dictionary = pages::Page::default();
        column.is_cut = size > rest.len();
        while !rest.is_empty() {
            let Some(mut page) = pages::next(&mut rest) else {
                column.is_cut = true;
                break;
            };
            let held = if page.is_dictionary {
                page.inflated = page.inflated.max(page.values * ENTRY_BYTES);
                dictionary = page;
                (page.inflated, page.stored)
            } else {
                column.rows += page.values;
                (page.inflated + dictionary.inflated, page.stored + dictionary.stored)
            };
            self.import.check_inflation(held.0, held.1)?;
            let limit = self.import.reading.limits().get(Limit::InflatedBytes);
            if matches!(chunk.compression(), Compression::GZIP(_)) && overruns(&page, limit) {
                return Err(Error::damaged("a page inflates to more than its header says"));
            }
            column.held_bytes = column.held_bytes.max(held.0);
            // A batch of views keeps every page that it points into.
            let rows =
                if page.is_dictionary { chunk.num_values().unsigned_abs() } else { page.values };
            if is_copied || page.has_prefixes {
                column.row_bytes = column.row_bytes.max(page.inflated);
            } else if has_lengths {
                column.row_bytes = column.row_bytes.max(page.inflated / rows.max(1));
            }
        }
        Ok(())
    }

    /// Has the columns read as the types that `choose` gives.
    fn retype(
        &mut self,
        columns: &[Column],
        choose: impl Fn(&Self, &Column) -> Result<Option<DataType>>,
    ) -> Result<()> {
        let schema = self.metadata.schema();
        let mut fields: Vec<Field> = schema.fields().iter().map(|one| (**one).clone()).collect();
        let mut is_changed = false;
        for column in columns {
            if let Some(data_type) = choose(self, column)? {
                fields[column.field].set_data_type(data_type);
                is_changed = true;
            }
        }
        if is_changed {
            let schema = Schema::new(fields).with_metadata(schema.metadata.clone());
            let options = ArrowReaderOptions::new().with_schema(Arc::new(schema));
            let footer = self.metadata.metadata().clone();
            self.metadata =
                self.import.guarded(|| ArrowReaderMetadata::try_new(footer, options))?;
        }
        Ok(())
    }

    /// If the column has Spark's old timestamps, their type in the unit that `choose` gives.
    fn int96_type(
        &self,
        column: &Column,
        choose: impl Fn(&Self, &Column) -> Result<TimeUnit>,
    ) -> Result<Option<DataType>> {
        let stored = self.metadata.parquet_schema().column(column.leaf).physical_type();
        Ok(match self.data_type(column) {
            DataType::Timestamp(_, zone) if stored == Type::INT96 => {
                Some(DataType::Timestamp(choose(self, column)?, zone.clone()))
            }
            _ => None,
        })
    }

    /// An INT96 is a day and its nanoseconds. As 64 bits of too fine a unit it wraps around, so that
    /// the year 9999 becomes 1816. This reads it as seconds, which always fit, to find one that does.
    fn finest_unit(&self, column: &Column) -> Result<TimeUnit> {
        let (mut reader, mut farthest) = (self.reader(&[*column])?, 0);
        while let Ok(Some(batch)) = self.import.guarded(|| reader.next().transpose()) {
            let seconds = batch.column(0).as_primitive_opt::<TimestampSecondType>();
            let distances = seconds.into_iter().flatten().flatten().map(i64::unsigned_abs);
            farthest = distances.fold(farthest, u64::max);
        }
        let fits = |unit: &TimeUnit| {
            farthest < (i64::MAX / (1_000_000_000 / nanos_per(*unit))).unsigned_abs()
        };
        let finest = [TimeUnit::Nanosecond, TimeUnit::Microsecond].into_iter().find(fits);
        Ok(finest.unwrap_or(TimeUnit::Millisecond))
    }

    fn reader(&self, columns: &[Column]) -> Result<ParquetRecordBatchReader> {
        let row_bytes: u64 = columns.iter().map(|column| column.row_bytes).sum();
        let rows = (BATCH_CELLS / columns.len()).clamp(16, MOST_BATCH_ROWS);
        let rows = rows.min((WORKING_BYTES / row_bytes.max(1)) as usize).max(1);
        let leaves = columns.iter().map(|column| column.leaf);
        let mask = ProjectionMask::leaves(self.metadata.parquet_schema(), leaves);
        let builder = ParquetRecordBatchReaderBuilder::new_with_metadata(
            self.bytes.clone(),
            self.metadata.clone(),
        );
        let mut builder = builder.with_projection(mask).with_batch_size(rows);
        if let Some(whole) = columns.iter().filter(|one| one.is_cut).map(|one| one.rows).min() {
            builder = builder.with_limit(whole as usize);
        }
        self.import.guarded(|| builder.build())
    }
}
