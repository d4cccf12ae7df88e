//! A recording as a table, handed over through the Arrow C stream interface.

use std::{
    num::NonZeroU32,
    slice,
    sync::{Arc, OnceLock},
};

use arrow_array::{RecordBatch, RecordBatchReader, ffi_stream::FFI_ArrowArrayStream};
use arrow_schema::{ArrowError, SchemaRef};
use meas_convert::{ArrowBatches, Dataset, Selection};
use meas_core::{Error, Recording, Result, printable};
use pyo3::{
    prelude::*,
    types::{PyCapsule, PyDict},
};

use crate::{
    errors::{OrRaise, messages},
    input::Input,
    keywords::Keywords,
    options,
    origin::Origin,
    threads::Pool,
};

#[pyclass(frozen, module = "meas._native")]
pub(crate) struct Table {
    table: meas_convert::Table,
    origin: Arc<Origin>,
    /// What choosing the channels and laying them out left behind.
    #[pyo3(get)]
    warnings: Vec<String>,
}

#[pymethods]
impl Table {
    /// With a `share` of `(i, n)`, only the `i`th of `n` equal runs of the values, from 0.
    #[new]
    #[pyo3(signature = (input, options, share = None))]
    fn new(
        input: &Input,
        options: &Bound<'_, PyDict>,
        share: Option<(u32, NonZeroU32)>,
    ) -> PyResult<Self> {
        let (py, Input { input, origin }) = (options.py(), input);
        let (selection, options) =
            Keywords::read(options, |keywords| options::table(keywords, &origin.options))?;
        let lay_out = || -> Result<Self> {
            let mut dataset = Dataset::new(slice::from_ref(input), &selection)?;
            if let Some((index, count)) = share {
                let part = share_of(dataset.recording(), index, count);
                let part =
                    meas_convert::Input::from_recording(input.name(), input.format_name(), part);
                dataset = Dataset::new(&[part], &Selection::default())?;
            }
            let of_file = input.recording().warnings().len();
            let of_selection = dataset.recording().warnings().iter().skip(of_file);
            let mut warnings = messages(of_selection);
            let table = meas_convert::Table::new(dataset, &options)?;
            warnings.extend(messages(table.warnings().iter().chain(&table.arrow_warnings()?)));
            Ok(Self { table, origin: origin.clone(), warnings })
        };
        py.detach(|| Pool::new(origin.threads()).run(lay_out))?.or_raise(py, &origin.name)
    }

    #[getter]
    fn layout(&self) -> String {
        self.table.layout().to_string()
    }

    fn stream(&self) -> Stream {
        Stream { table: self.table.clone(), origin: self.origin.clone(), failure: Arc::default() }
    }
}

/// The channels outside the share stay, with no values, so that every share labels them alike.
fn share_of(recording: &Recording, index: u32, count: NonZeroU32) -> Recording {
    let total: u128 = recording.channels().iter().map(|channel| u128::from(channel.len())).sum();
    let boundary = |index: u128| total * index / u128::from(count.get());
    let (first, end, mut passed) = (boundary(index.into()), boundary(u128::from(index) + 1), 0);
    let channels = recording.channels().iter().map(|channel| {
        let len = u128::from(channel.len());
        let [first, end] = [first, end].map(|at| at.saturating_sub(passed).min(len) as u64);
        passed += len;
        channel.slice(first..end)
    });
    recording.clone().with_channels(channels.collect())
}

/// One pass over a table. The C interface carries only an error's text, so this keeps the error.
#[pyclass(frozen, module = "meas._native")]
pub(crate) struct Stream {
    table: meas_convert::Table,
    origin: Arc<Origin>,
    failure: Arc<OnceLock<Error>>,
}

#[pymethods]
impl Stream {
    /// The interface lets a producer ignore the requested schema.
    #[pyo3(signature = (requested_schema = None))]
    fn __arrow_c_stream__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyCapsule>> {
        drop(requested_schema);
        let mut pool = Pool::new(self.origin.threads());
        let batches = (py.detach(|| pool.run(|| self.table.arrow_batches()))?)
            .and_then(with_c_names)
            .or_raise(py, &self.origin.name)?;
        let reader = Reader { batches, pool, failure: self.failure.clone() };
        let stream = FFI_ArrowArrayStream::new(Box::new(reader));
        PyCapsule::new_with_value(py, stream, c"arrow_array_stream")
    }

    /// Raises the error that ended the stream, if one did.
    fn raise_failure(&self, py: Python<'_>) -> PyResult<()> {
        self.failure.get().cloned().map_or(Ok(()), Err).or_raise(py, &self.origin.name)
    }
}

fn with_c_names(batches: ArrowBatches) -> Result<ArrowBatches> {
    let schema = batches.schema();
    match schema.fields().iter().map(|field| field.name()).find(|name| name.contains('\0')) {
        Some(name) => Err(Error::unsupported(format!(
            "Arrow's C interface cannot pass the column name {name:?}; the long layout can"
        ))),
        None => Ok(batches),
    }
}

struct Reader {
    batches: ArrowBatches,
    pool: Pool,
    failure: Arc<OnceLock<Error>>,
}

impl Reader {
    fn keep(&self, error: ArrowError) -> ArrowError {
        // The text becomes a C string, so it must hold no NUL.
        let text = printable(&error.to_string()).into_owned();
        if let ArrowError::ExternalError(cause) = error
            && let Ok(cause) = cause.downcast::<Error>()
        {
            self.failure.get_or_init(|| *cause);
        }
        ArrowError::CDataInterface(text)
    }
}

impl Iterator for Reader {
    type Item = Result<RecordBatch, ArrowError>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = self.pool.run(|| self.batches.next());
        let batch = next.unwrap_or_else(|error| Some(Err(error.into())))?;
        Some(batch.map_err(|error| self.keep(error)))
    }
}

impl RecordBatchReader for Reader {
    fn schema(&self) -> SchemaRef {
        self.batches.schema()
    }
}
