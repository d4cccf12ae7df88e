//! Conversions, from paths or from an open input.

use std::path::PathBuf;

use meas_convert::{Conversion, Outcome};
use pyo3::{prelude::*, types::PyDict};

use crate::{
    errors::{exception, messages},
    input::Input,
    keywords::{Keywords, With},
    options,
    values::dict,
    watch::watched,
};

#[pyfunction]
pub(crate) fn convert<'py>(
    inputs: Vec<PathBuf>,
    output: PathBuf,
    options: &Bound<'py, PyDict>,
    progress: Option<&Bound<'py, PyAny>>,
) -> PyResult<Vec<Bound<'py, PyDict>>> {
    let py = options.py();
    let (conversion, threads) = Keywords::read(options, |keywords| {
        let input = options::input(keywords)?;
        let conversion = options::conversion(keywords, &input)?
            .with_per_folder(keywords.flag("per_folder")?)
            .given(keywords.take("extension")?, Conversion::with_extension)
            .with_skip_existing(keywords.flag("skip_existing")?);
        Ok((conversion, input.formats().read().threads()))
    })?;
    let summary =
        watched(py, threads, progress, move |watch| conversion.run(&inputs, &output, watch))?
            .map_err(|failure| exception(py, &failure))?;
    summary.outcomes().iter().map(|outcome| fields(py, outcome)).collect()
}

#[pyfunction]
pub(crate) fn write<'py>(
    input: &Input,
    output: PathBuf,
    options: &Bound<'py, PyDict>,
    progress: Option<&Bound<'py, PyAny>>,
) -> PyResult<Bound<'py, PyDict>> {
    let (py, origin, files) = (options.py(), &input.origin, input.files().to_vec());
    let conversion =
        Keywords::read(options, |keywords| options::conversion(keywords, &origin.options))?;
    let outcome = watched(py, origin.threads(), progress, move |watch| {
        conversion.write_observed(&files, &output, watch)
    })?;
    fields(py, &outcome.map_err(|failure| exception(py, &failure))?)
}

/// The attributes of a `meas.Outcome`.
pub(crate) fn fields<'py>(py: Python<'py>, outcome: &Outcome) -> PyResult<Bound<'py, PyDict>> {
    let errors = outcome.failures().iter().map(|failure| exception(py, failure).into_value(py));
    Ok(dict! {py,
        input: outcome.input(),
        written: outcome.written(),
        layout: outcome.layout().map(|layout| layout.to_string()),
        warnings: messages(outcome.warnings()),
        notes: messages(outcome.notes()),
        errors: errors.collect::<Vec<_>>(),
    })
}
