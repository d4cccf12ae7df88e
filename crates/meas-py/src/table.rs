//! A recording as a table, handed over through the Arrow C stream interface.

use std::sync::{
    Arc, OnceLock,
    atomic::{AtomicU64, Ordering::Relaxed},
};

use arrow_array::{RecordBatch, RecordBatchReader, ffi_stream::FFI_ArrowArrayStream};
use arrow_schema::{ArrowError, SchemaRef};
use meas_convert::{ArrowBatches, Dataset};
use meas_core::{Error, Result, printable};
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
    watch::watched,
};

#[pyclass(frozen, module = "meas._native")]
pub(crate) struct Table {
    table: meas_convert::Table,
    origin: Arc<Origin>,
}

#[pymethods]
impl Table {
    /// One table, or with `split_rates` one for each x axis; and the warnings.
    #[staticmethod]
    fn lay_out(
        input: &Input,
        options: &Bound<'_, PyDict>,
        split_rates: bool,
    ) -> PyResult<(Vec<Self>, Vec<String>)> {
        let (py, origin, input) = (options.py(), &input.origin, input.clone());
        let (selection, options) =
            Keywords::read(options, |keywords| options::table(keywords, &origin.options))?;
        let lay_out = move |_: &_| {
            let dataset = Dataset::new(input.files(), &selection)?;
            let mut warnings = input.new_warnings(dataset.recording());
            let tables = if split_rates {
                meas_convert::Table::per_axis(&dataset.into(), &options.with_split_rates(true))?
            } else {
                vec![meas_convert::Table::new(dataset, &options)?]
            };
            for table in &tables {
                warnings.extend([table.warnings(), &table.arrow_warnings()?].concat());
            }
            let tables =
                tables.into_iter().map(|table| Self { table, origin: input.origin.clone() });
            Ok((tables.collect(), messages(&warnings)))
        };
        watched(py, origin.threads(), None, lay_out)?.or_raise(py, &origin.name)
    }

    #[getter]
    fn layout(&self) -> String {
        self.table.layout().to_string()
    }

    fn stream(&self) -> Stream {
        Stream { table: self.table.clone(), origin: self.origin.clone(), state: Arc::default() }
    }
}

/// What the C interface does not carry.
#[derive(Default)]
struct State {
    /// It has only an error's text.
    failure: OnceLock<Error>,
    /// The bits of an `f64`.
    progress: AtomicU64,
}

/// One pass over a table.
#[pyclass(frozen, module = "meas._native")]
pub(crate) struct Stream {
    table: meas_convert::Table,
    origin: Arc<Origin>,
    state: Arc<State>,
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
        let reader = Reader { batches, pool, state: self.state.clone() };
        let stream = FFI_ArrowArrayStream::new(Box::new(reader));
        PyCapsule::new_with_value(py, stream, c"arrow_array_stream")
    }

    /// How much has been read, from 0 to 1.
    #[getter]
    fn progress(&self) -> f64 {
        f64::from_bits(self.state.progress.load(Relaxed))
    }

    /// Raises the error that ended the stream, if one did.
    fn raise_failure(&self, py: Python<'_>) -> PyResult<()> {
        self.state.failure.get().cloned().map_or(Ok(()), Err).or_raise(py, &self.origin.name)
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
    state: Arc<State>,
}

impl Reader {
    fn keep(&self, error: ArrowError) -> ArrowError {
        // The text becomes a C string, so it must hold no NUL.
        let text = printable(&error.to_string()).into_owned();
        if let ArrowError::ExternalError(cause) = error
            && let Ok(cause) = cause.downcast::<Error>()
        {
            self.state.failure.get_or_init(|| *cause);
        }
        ArrowError::CDataInterface(text)
    }
}

impl Iterator for Reader {
    type Item = Result<RecordBatch, ArrowError>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = self.pool.run(|| self.batches.next());
        let batch = next.unwrap_or_else(|error| Some(Err(error.into())))?;
        self.state.progress.store(self.batches.progress().to_bits(), Relaxed);
        Some(batch.map_err(|error| self.keep(error)))
    }
}

impl RecordBatchReader for Reader {
    fn schema(&self) -> SchemaRef {
        self.batches.schema()
    }
}
