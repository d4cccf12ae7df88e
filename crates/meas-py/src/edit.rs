//! Edits of a file in its own format.

use std::path::PathBuf;

use meas_convert::Edit;
use pyo3::{prelude::*, types::PyDict};

use crate::{
    convert::fields,
    errors::{OrRaise, exception},
    keywords::{Keywords, With},
    options,
};

type Pairs = Vec<(String, String)>;

/// With no `output`, the edit is in place.
#[pyfunction]
pub(crate) fn edit<'py>(
    file: PathBuf,
    output: Option<PathBuf>,
    options: &Bound<'py, PyDict>,
) -> PyResult<Bound<'py, PyDict>> {
    let py = options.py();
    let edit = Keywords::read(options, |keywords| {
        let pairs = |name| keywords.take::<Pairs>(name).map(Option::unwrap_or_default);
        let mut edit = Edit::default()
            .with_input(options::input(keywords)?)
            .with_force(keywords.flag("force")?)
            .given(pairs("rename")?, |edit, (old, new)| edit.with_rename(old, new))
            .given(pairs("unit")?, |edit, (pattern, unit)| edit.with_unit(pattern, unit))
            .given(keywords.texts("drop")?, Edit::with_drop)
            .given(pairs("set")?, |edit, (key, value)| edit.with_property(key, value));
        for (quantity, range) in pairs("limit")? {
            edit = edit.with_limit(&quantity, &range).or_refuse(py, "limit")?;
        }
        Ok(edit)
    })?;
    let outcome = py.detach(|| match &output {
        Some(output) => edit.run(&file, output),
        None => edit.run_in_place(&file),
    });
    fields(py, &outcome.map_err(|failure| exception(py, &failure))?)
}
