//! Edits of a file in its own format.

use std::path::PathBuf;

use meas_convert::Edit;
use pyo3::{prelude::*, types::PyDict};

use crate::{
    convert::fields,
    errors::{OrRaise, exception},
    keywords::{Keywords, With},
    options,
    watch::watched,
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
    let (edit, threads) = Keywords::read(options, |keywords| {
        let pairs = |name| keywords.take::<Pairs>(name).map(Option::unwrap_or_default);
        let input = options::input(keywords)?;
        let threads = input.formats().read().threads();
        let mut edit = Edit::default()
            .with_input(input)
            .with_force(keywords.flag("force")?)
            .given(pairs("rename")?, |edit, (old, new)| edit.with_rename(old, new))
            .given(pairs("unit")?, |edit, (pattern, unit)| edit.with_unit(pattern, unit))
            .given(keywords.texts("drop")?, Edit::with_drop)
            .given(pairs("set")?, |edit, (key, value)| edit.with_property(key, value));
        for (quantity, range) in pairs("limit")? {
            edit = edit.with_limit(&quantity, &range).or_refuse(py, "limit")?;
        }
        Ok((edit, threads))
    })?;
    let outcome = watched(py, threads, None, move |watch| {
        edit.run_observed(&file, output.as_deref(), watch)
    })?;
    fields(py, &outcome.map_err(|failure| exception(py, &failure))?)
}
