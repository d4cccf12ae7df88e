//! A table as Arrow record batches.

use std::{fmt, io::Write, sync::Arc};

use arrow_array::{
    ArrayRef, ArrowPrimitiveType, Int64Array, PrimitiveArray, RecordBatch, RecordBatchReader,
    StringArray, new_null_array, types,
};
use arrow_schema::{ArrowError, Schema, SchemaRef};
use meas_core::{
    Channel, Error, Hint, Result, Sample, SampleType, Series, Setting, Warning,
    warnings::warning_for,
};
use meas_signal::clock::stretches;
use rayon::prelude::*;

use super::{
    Progress,
    clock::{Zone, merges_rows, rounded},
    schema::{self, with_arrow_type},
};
use crate::table::{Batch, Batches, Content, Data, Table, TimeUnit, Times};

/// A table's rows as Arrow record batches, read as they are asked for. Missing values are null.
pub struct ArrowBatches {
    converter: Converter,
    batches: Batches,
    progress: f64,
}

impl ArrowBatches {
    /// How much of the table has been read, from 0 to 1.
    pub fn progress(&self) -> f64 {
        self.progress
    }
}

impl Table {
    /// The rows as Arrow record batches.
    ///
    /// # Errors
    ///
    /// If an x cannot be read.
    pub fn arrow_batches(&self) -> Result<ArrowBatches> {
        Ok(ArrowBatches {
            converter: Converter::new(self)?,
            batches: self.batches(),
            progress: 0.0,
        })
    }

    /// What Arrow's timestamps do to the times.
    ///
    /// # Errors
    ///
    /// If an x cannot be read.
    pub fn arrow_warnings(&self) -> Result<Vec<Warning>> {
        let loss = match self.time_unit {
            TimeUnit::Nanoseconds => self.times_out_of_range()?,
            TimeUnit::Microseconds => merges_rows(self, 1000)?.then(|| {
                Warning::new("some rows are less than a microsecond apart, and share a time")
                    .with_hint(Hint::Use(Setting::TimeUnit, "ns".into(), "keeps them apart"))
            }),
        };
        Ok(Zone::of(self)?.warning().into_iter().chain(loss).collect())
    }

    fn times_out_of_range(&self) -> Result<Option<Warning>> {
        let has_times = self.columns.iter().any(|column| column.content == Content::Times);
        let mut names = Vec::new();
        for channel in self.dataset.recording().channels() {
            if has_times && passes_64_bits(channel)? {
                names.push(channel.name());
            }
        }
        let warning = warning_for("times outside the years 1677 to 2262 are null", names);
        let hint = Hint::Use(Setting::TimeUnit, "us".into(), "holds them");
        Ok(warning.map(|warning| warning.with_hint(hint)))
    }
}

/// Whether a channel has a time whose nanoseconds since 1970 fit no `i64`.
fn passes_64_bits(channel: &Channel) -> Result<bool> {
    for (rows, start) in stretches(channel) {
        let Some(start) = start else { continue };
        let x = channel.x().values().slice(rows);
        let ends = match x.as_uniform() {
            Some((first, step)) => [first, first + step * x.len().saturating_sub(1) as f64],
            None => x.stats().map(|all| [all.min(), all.max()].map(Option::unwrap_or_default))?,
        };
        let seconds_per_unit = channel.x().seconds_per_unit().unwrap_or(0.0);
        let mut times = ends.into_iter().filter_map(|x| start.add_seconds(x * seconds_per_unit));
        if times.any(|time| i64::try_from(time.clock_nanos()).is_err()) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Makes Arrow arrays of a table's cells.
pub(super) struct Converter {
    schema: SchemaRef,
    contents: Vec<Content>,
    time_unit: TimeUnit,
    zone: Zone,
}

impl Converter {
    fn new(table: &Table) -> Result<Self> {
        Self::with_schema(table, schema::described(table)?)
    }

    /// The metadata of very many columns take more memory than all else.
    pub(super) fn without_metadata(table: &Table) -> Result<Self> {
        Self::with_schema(table, schema::bare(table))
    }

    fn with_schema(table: &Table, schema: Schema) -> Result<Self> {
        let contents = table.columns.iter().map(|column| column.content).collect();
        let (time_unit, zone) = (table.time_unit, Zone::of(table)?);
        Ok(Self { schema: schema.into(), contents, time_unit, zone })
    }

    pub(super) fn schema(&self) -> SchemaRef {
        self.schema.clone()
    }

    fn convert(&self, batch: &Batch) -> Result<RecordBatch> {
        let columns = (0..self.contents.len()).into_par_iter().with_min_len(2);
        let arrays = columns.map(|column| self.array(batch, column)).collect::<Result<_>>()?;
        RecordBatch::try_new(self.schema(), arrays).map_err(from_arrow)
    }

    pub(super) fn array(&self, batch: &Batch, column: usize) -> Result<ArrayRef> {
        let (cells, rows) = (&batch.columns[column], batch.rows);
        let present = cells.present.as_deref();
        Ok(match (&cells.data, self.contents[column]) {
            (Data::Numbers(series), Content::Numbers(SampleType::F64)) => {
                numbers::<types::Float64Type>(series.to_vec()?, present)
            }
            (Data::Numbers(series), Content::Numbers(sample_type)) => {
                with_arrow_type!(sample_type, T => stored::<T>(series, present)?)
            }
            (Data::Constant(text), _) => Arc::new(StringArray::new_repeated(&**text, rows)),
            (Data::Texts(channel), _) => {
                let texts = channel.texts(0..channel.len())?.into_iter().map(Some);
                Arc::new(spread(texts, present, rows).collect::<StringArray>())
            }
            (Data::Times(times), _) => {
                match self.even_ticks(times)?.filter(|_| present.is_none()) {
                    Some((first, step)) => {
                        let ticks = (0..rows as i64).map(|row| first + row * step);
                        self.timestamps(Int64Array::from_iter_values(ticks))
                    }
                    None => {
                        let ticks = times.read()?.map(|time| self.ticks(self.zone.nanos(time?)));
                        self.timestamps(spread(ticks, present, rows).collect())
                    }
                }
            }
            (Data::Empty | Data::Numbers(_), _) => {
                new_null_array(self.schema.field(column).data_type(), rows)
            }
        })
    }

    /// The first timestamp and the step, if all are whole steps apart and none is null.
    pub(super) fn even_ticks(&self, times: &Times) -> Result<Option<(i64, i64)>> {
        let steps = times.x.len().saturating_sub(1);
        if times.x.is_empty() || (steps > 0 && times.x.as_uniform().is_none()) {
            return Ok(None);
        }
        let [first, second, last] = [0, steps.min(1), steps].map(|row| times.get(row));
        let nanos = [first?, second?, last?].map(|time| Some(self.zone.nanos(time?)));
        let [Some(first), Some(second), Some(last)] = nanos else { return Ok(None) };
        // A line that rounds to these steps at both ends does so all along.
        let step = second - first;
        let is_even = last - first == step * i128::from(steps)
            && (self.time_unit == TimeUnit::Nanoseconds || step % 1000 == 0);
        Ok(match [first, second, last].map(|nanos| self.ticks(nanos)) {
            [Some(first), Some(second), Some(last)] if last.checked_sub(first).is_some() => {
                is_even.then(|| (first, second - first))
            }
            _ => None,
        })
    }

    #[inline]
    fn ticks(&self, nanos: i128) -> Option<i64> {
        match self.time_unit {
            TimeUnit::Nanoseconds => nanos.try_into().ok(),
            TimeUnit::Microseconds => rounded(nanos, 1000).try_into().ok(),
        }
    }

    fn timestamps(&self, ticks: Int64Array) -> ArrayRef {
        match self.time_unit {
            TimeUnit::Nanoseconds => {
                Arc::new(ticks.reinterpret_cast::<types::TimestampNanosecondType>())
            }
            TimeUnit::Microseconds => {
                Arc::new(ticks.reinterpret_cast::<types::TimestampMicrosecondType>())
            }
        }
    }
}

impl Iterator for ArrowBatches {
    type Item = Result<RecordBatch, ArrowError>;

    fn next(&mut self) -> Option<Self::Item> {
        let converted = self.batches.next()?.and_then(|batch| {
            self.progress = batch.progress;
            self.converter.convert(&batch)
        });
        Some(converted.map_err(|error| ArrowError::ExternalError(error.into())))
    }
}

impl RecordBatchReader for ArrowBatches {
    fn schema(&self) -> SchemaRef {
        self.converter.schema()
    }
}

impl fmt::Debug for ArrowBatches {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ArrowBatches").field("schema", &self.schema()).finish_non_exhaustive()
    }
}

/// Writes an Arrow IPC file.
///
/// # Errors
///
/// If reading a value or writing fails.
pub fn write_ipc(table: &Table, out: &mut dyn Write, progress: Progress) -> Result<()> {
    let converter = Converter::new(table)?;
    let mut writer =
        arrow_ipc::writer::FileWriter::try_new(out, &converter.schema).map_err(from_arrow)?;
    for batch in table.batches() {
        let batch = batch?;
        writer.write(&converter.convert(&batch)?).map_err(from_arrow)?;
        progress(batch.progress);
    }
    writer.finish().map_err(from_arrow)
}

fn from_arrow(error: ArrowError) -> Error {
    match error {
        ArrowError::IoError(_, error) => error.into(),
        other => Error::invalid(other),
    }
}

fn stored<T: ArrowPrimitiveType<Native: Sample>>(
    series: &Series,
    present: Option<&[bool]>,
) -> Result<ArrayRef> {
    Ok(numbers::<T>(series.to_stored_vec()?, present))
}

fn numbers<T: ArrowPrimitiveType>(values: Vec<T::Native>, present: Option<&[bool]>) -> ArrayRef {
    // Only NaN has no order.
    let is_number = |value: &T::Native| value.partial_cmp(value).is_some();
    // A fold, since a search that can stop early does not vectorise.
    if present.is_none() && values.iter().fold(true, |all, value| all & is_number(value)) {
        return Arc::new(PrimitiveArray::<T>::new(values.into(), None));
    }
    let rows = present.map_or(values.len(), <[bool]>::len);
    let cells = values.into_iter().map(|value| Some(value).filter(is_number));
    Arc::new(spread(cells, present, rows).collect::<PrimitiveArray<T>>())
}

/// Puts `cells` in the rows that are present, and nothing in the others.
fn spread<T>(
    mut cells: impl Iterator<Item = Option<T>>,
    present: Option<&[bool]>,
    rows: usize,
) -> impl Iterator<Item = Option<T>> {
    (0..rows).map(
        move |row| if present.is_none_or(|present| present[row]) { cells.next()? } else { None },
    )
}
