//! Conversions, from paths or from an open input.

use std::{path::PathBuf, slice};

use meas_convert::{Conversion, Outcome};
use pyo3::{prelude::*, types::PyDict};

use crate::{
    errors::{exception, messages},
    input::Input,
    keywords::{Keywords, With},
    options,
    threads::Pool,
    values::dict,
};

#[pyfunction]
pub(crate) fn convert<'py>(
    inputs: Vec<PathBuf>,
    output: PathBuf,
    options: &Bound<'py, PyDict>,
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
    let summary = (py
        .detach(|| Pool::new(threads).run(|| conversion.run(&inputs, &output, &())))?)
    .map_err(|failure| exception(py, &failure))?;
    summary.outcomes().iter().map(|outcome| fields(py, outcome)).collect()
}

#[pyfunction]
pub(crate) fn write<'py>(
    input: &Input,
    output: PathBuf,
    options: &Bound<'py, PyDict>,
) -> PyResult<Bound<'py, PyDict>> {
    let (py, Input { input, origin }) = (options.py(), input);
    let conversion =
        Keywords::read(options, |keywords| options::conversion(keywords, &origin.options))?;
    let write = || conversion.write(slice::from_ref(input), &output);
    let outcome = py.detach(|| Pool::new(origin.threads()).run(write))?;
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
