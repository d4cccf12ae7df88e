//! Errors as the exceptions of `meas._errors`.

use std::{io, path::Path};

use meas_convert::Failure;
use meas_core::{Error, ErrorKind, Limit};
use pyo3::prelude::*;

/// The keyword argument that sets a limit.
pub(crate) fn limit_keyword(limit: Limit) -> String {
    limit.name().replace('-', "_")
}

pub(crate) fn exception(py: Python<'_>, failure: &Failure) -> PyErr {
    let error = failure.error();
    let class = match error.kind() {
        ErrorKind::NotThisFormat => "UnknownFormatError",
        ErrorKind::Damaged => "DamagedFileError",
        ErrorKind::Unsupported => "UnsupportedError",
        ErrorKind::OverLimit => "LimitError",
        ErrorKind::Invalid => "InvalidRequestError",
        _ => "Error",
    };
    let message = meas_core::printable(&format!("{failure}{}", hint(error))).into_owned();
    if let Some(kind) = error.io_kind() {
        return io::Error::new(kind, message).into();
    }
    let details = (class, message, failure.file(), error.offset(), error.is_salvageable());
    (py.import("meas._errors"))
        .and_then(|errors| errors.call_method1("from_native", details))
        .map_or_else(|error| error, PyErr::from_value)
}

fn hint(error: &Error) -> String {
    match error.limit() {
        Some(limit) => format!("; raise it with {}=", limit_keyword(limit)),
        None if error.is_salvageable() => "; salvage=True reads what is whole".to_owned(),
        None if error.io_kind() == Some(io::ErrorKind::AlreadyExists) => {
            "; force=True replaces it".to_owned()
        }
        None => String::new(),
    }
}

/// Turns the crates' errors into exceptions.
pub(crate) trait OrRaise<T> {
    /// For an error in this file.
    fn or_raise(self, py: Python<'_>, file: impl AsRef<Path>) -> PyResult<T>;

    /// For an error in the argument with this name.
    fn or_refuse(self, py: Python<'_>, argument: &str) -> PyResult<T>;
}

impl<T> OrRaise<T> for meas_core::Result<T> {
    fn or_raise(self, py: Python<'_>, file: impl AsRef<Path>) -> PyResult<T> {
        self.map_err(|error| exception(py, &Failure::new(file, error)))
    }

    fn or_refuse(self, py: Python<'_>, argument: &str) -> PyResult<T> {
        self.map_err(|error| exception(py, &Failure::usage(error.within(argument))))
    }
}
