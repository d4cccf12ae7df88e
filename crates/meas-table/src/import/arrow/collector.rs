//! Collects record batches as the columns of a table, within the limits.

use std::{
    fmt::Display,
    panic::{AssertUnwindSafe, catch_unwind},
    sync::Arc,
};

use arrow_array::RecordBatchReader;
use arrow_schema::{Schema, SchemaRef};
use meas_core::{Error, Limit, ReadOptions, Recording, Result, Warning};

use super::{
    column::{Builder, long_text_bytes},
    metadata, x_column,
};
use crate::import::{
    layout,
    options::ImportOptions,
    spool::Spool,
    table::{Column, Table},
};

/// What compression may add to each stored byte before that counts against the limit. A large
/// honest file is then not refused for being large.
const FREE_RATIO: u64 = 4;
/// The columns of a long table that are no channels.
const MOST_LABEL_COLUMNS: u64 = 7;

/// The file that is being read.
#[derive(Clone, Copy)]
pub(super) struct Import<'a> {
    pub(super) format: &'static str,
    pub(super) size: u64,
    pub(super) reading: &'a ReadOptions,
}

impl Import<'_> {
    /// Runs a step of the Arrow libraries, which panic on some damage.
    pub(super) fn guarded<T, E: Display>(&self, step: impl FnOnce() -> Result<T, E>) -> Result<T> {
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
    pub(super) fn check_size(&self, schema: &Schema, rows: u64) -> Result<()> {
        let columns = schema.fields().len() as u64;
        let limits = self.reading.limits();
        limits.check(Limit::Channels, columns.saturating_sub(MOST_LABEL_COLUMNS))?;
        limits.check(
            Limit::SeriesLength,
            rows.saturating_mul(columns.max(1)).saturating_sub(self.size * 8),
        )
    }

    /// Holds what `stored` bytes inflate to, all at once, to the limit.
    pub(super) fn check_inflation(&self, inflated: u64, stored: u64) -> Result<()> {
        let counted = inflated.saturating_sub(stored.saturating_mul(FREE_RATIO));
        self.reading.limits().check(Limit::InflatedBytes, counted)
    }
}

pub(super) struct Collector<'a> {
    import: Import<'a>,
    schema: SchemaRef,
    spool: Arc<Spool>,
    builders: Vec<Builder>,
    /// The rows that every column so far has.
    rows: Option<u64>,
    long_text_bytes: u64,
    /// What ended a salvage.
    damage: Option<Error>,
}

impl<'a> Collector<'a> {
    pub(super) fn new(import: Import<'a>, schema: SchemaRef) -> Self {
        let spool = Spool::new(schema.fields().len());
        let builders = schema.fields().iter().map(|field| Builder::new(field, &spool)).collect();
        Self { import, schema, spool, builders, rows: None, long_text_bytes: 0, damage: None }
    }

    /// Ends the table at damage that comes after this many rows, if it is being salvaged.
    pub(super) fn end_at(&mut self, rows: u64, damage: Error) -> Result<()> {
        if rows == 0 {
            return Err(damage);
        }
        if !self.import.reading.salvage() {
            return Err(damage.salvageable());
        }
        self.damage = Some(damage);
        Ok(())
    }

    /// Reads the whole of the columns at these positions, which are those that `reader` has.
    pub(super) fn read(
        &mut self,
        columns: &[usize],
        mut reader: impl RecordBatchReader,
    ) -> Result<()> {
        let mut rows = 0_u64;
        loop {
            let batch = match self.import.guarded(|| reader.next().transpose()) {
                Ok(Some(batch)) => batch,
                Ok(None) => break,
                Err(error) => {
                    self.end_at(rows, error)?;
                    break;
                }
            };
            rows = rows.saturating_add(batch.num_rows() as u64);
            self.import.check_size(&self.schema, rows)?;
            for (&column, array) in columns.iter().zip(batch.columns()) {
                // Through a dictionary, one long text can stand in any number of rows.
                self.long_text_bytes += long_text_bytes(array);
                (self.import.check_inflation(self.long_text_bytes, self.import.size))
                    .map_err(|error| error.within("the table's long texts"))?;
                self.builders[column].push(array)?;
            }
        }
        let earlier = self.rows.unwrap_or(rows);
        if earlier != rows && self.damage.is_none() {
            let cause = format!("one column has {earlier} rows, and another {rows}");
            return Err(Error::damaged(cause).within(format!("{} file", self.import.format)));
        }
        self.rows = Some(earlier.min(rows));
        Ok(())
    }

    pub(super) fn finish(self, options: &ImportOptions) -> Result<Recording> {
        let Self { import, schema, spool, builders, rows, damage, .. } = self;
        let rows = rows.unwrap_or(0);
        let cut = |error| Warning::new(format!("{error}; only the first {rows} rows are read"));
        let mut warnings = Vec::from_iter(damage.map(cut));
        let mut columns = Vec::new();
        for (builder, mut about) in builders.into_iter().zip(metadata::columns(&schema)) {
            warnings.extend(builder.warning(&about.heading.name));
            let data = builder.finish(rows, &mut about)?;
            columns.push(Column { number: columns.len() + 1, about, data });
        }
        let doubtful = x_column::arrange(&schema, &mut columns, rows, options);
        let (properties, exported) = metadata::export(&schema);
        let place = |row| format!("row {}", row + 1);
        let table = Table { columns, rows, spool, place: &place, properties, exported };
        let recording = layout::recording(table, options, import.reading.limits(), warnings)?;
        Ok(x_column::with_warning(recording, doubtful))
    }
}
