//! Errors as the exceptions of `meas._errors`.

use std::{io, path::Path};

use meas_convert::Failure;
use meas_core::{ErrorKind, Hint, Limit, Setting, Warning};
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
    let message = meas_core::printable(&failure.worded(&with_keywords)).into_owned();
    if let Some(kind) = error.io_kind() {
        return io::Error::new(kind, message).into();
    }
    let details = (class, message, failure.file(), error.offset(), error.is_salvageable());
    (py.import("meas._errors"))
        .and_then(|errors| errors.call_method1("from_native", details))
        .map_or_else(|error| error, PyErr::from_value)
}

/// The keyword argument that gives a setting.
pub(crate) fn keyword(setting: Setting) -> String {
    match setting {
        Setting::Channel => "channels".to_owned(),
        Setting::Group => "groups".to_owned(),
        Setting::From => "since".to_owned(),
        Setting::AdfScale => "adf_scales".to_owned(),
        Setting::Float => "float_samples".to_owned(),
        _ => setting.name().replace('-', "_"),
    }
}

/// Puts a hint with the keyword argument that it means.
pub(crate) fn with_keywords(hint: &Hint) -> String {
    match hint {
        Hint::Enable(setting, effect) => format!("{}=True {effect}", keyword(*setting)),
        Hint::Choose(setting, effect) => format!("{}= {effect}", keyword(*setting)),
        Hint::Use(setting, value, effect) if value.parse::<f64>().is_ok() => {
            format!("{}={value} {effect}", keyword(*setting))
        }
        Hint::Use(setting, value, effect) => format!("{}={value:?} {effect}", keyword(*setting)),
        Hint::Unused(setting) => format!("{}= has no effect", keyword(*setting)),
        Hint::Raise(limit) => format!("raise it with {}=", limit_keyword(*limit)),
        other => other.to_string(),
    }
}

pub(crate) fn messages<'a>(warnings: impl IntoIterator<Item = &'a Warning>) -> Vec<String> {
    warnings.into_iter().map(|warning| warning.worded(&with_keywords)).collect()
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
        self.map_err(|error| exception(py, &Failure::of_request(error.within(argument))))
    }
}
