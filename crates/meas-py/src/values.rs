//! Times and properties, to and from Python.

use meas_core::{Properties, Timestamp, Value};
use pyo3::{
    IntoPyObjectExt,
    exceptions::PyTypeError,
    prelude::*,
    types::{PyDateTime, PyDelta, PyDict, PyList, PyMapping, PyTzInfo},
};

use crate::errors::OrRaise;

/// A `dict` with these keys.
macro_rules! dict {
    ($py:expr, $($key:ident: $value:expr),* $(,)?) => {{
        let dict = pyo3::types::PyDict::new($py);
        $(dict.set_item(pyo3::intern!($py, stringify!($key)), $value)?;)*
        dict
    }};
}
pub(crate) use dict;

/// A `datetime` that is naive unless the file states a zone. Nanoseconds are cut off.
pub(crate) fn datetime(
    py: Python<'_>,
    time: Option<Timestamp>,
) -> PyResult<Option<Bound<'_, PyDateTime>>> {
    let Some(time) = time else { return Ok(None) };
    let zone = |seconds| PyTzInfo::fixed_offset(py, PyDelta::new(py, 0, seconds, 0, true)?);
    let (zone, civil) = (time.utc_offset().map(zone).transpose()?, time.civil());
    let [month, day, hour, minute, second] =
        [civil.month, civil.day, civil.hour, civil.minute, civil.second].map(|field| field as u8);
    let microsecond = civil.nanosecond / 1000;
    PyDateTime::new(py, civil.year, month, day, hour, minute, second, microsecond, zone.as_ref())
        .map(Some)
}

/// The length of a `timedelta` of Python, pandas or NumPy; `None` for anything else.
pub(crate) fn seconds(object: &Bound<'_, PyAny>) -> PyResult<Option<f64>> {
    let py = object.py();
    // Dividing keeps the nanoseconds, which `total_seconds` of pandas drops.
    if object.is_instance_of::<PyDelta>() {
        return object.div(PyDelta::new(py, 0, 1, 0, true)?)?.extract().map(Some);
    }
    let timedelta64 = py.import("numpy")?.getattr("timedelta64")?;
    match object.is_instance(&timedelta64)? {
        true => object.div(timedelta64.call1((1, "s"))?)?.extract().map(Some),
        false => Ok(None),
    }
}

/// A number or a time as the command line would get it.
pub(crate) fn spelled(object: &Bound<'_, PyAny>) -> PyResult<String> {
    match object.hasattr("isoformat")? {
        true => object.call_method0("isoformat")?.extract(),
        false => object.str()?.extract(),
    }
}

pub(crate) fn to_python<'py>(py: Python<'py>, value: &Value) -> PyResult<Bound<'py, PyAny>> {
    match value {
        Value::Integer(number) => number.into_bound_py_any(py),
        Value::Real(number) => number.into_bound_py_any(py),
        Value::Bool(flag) => flag.into_bound_py_any(py),
        Value::Time(time) => datetime(py, Some(*time))?.into_bound_py_any(py),
        Value::List(items) => {
            let items = items.iter().map(|item| to_python(py, item));
            items.collect::<PyResult<Vec<_>>>()?.into_bound_py_any(py)
        }
        text => text.to_string().into_bound_py_any(py),
    }
}

/// A repeated name gets ` (2)`, ` (3)` and so on, as it does in JSON.
pub(crate) fn to_dict<'py>(
    py: Python<'py>,
    properties: &Properties,
) -> PyResult<Bound<'py, PyDict>> {
    let dict = PyDict::new(py);
    for (key, value) in properties.iter_distinct() {
        dict.set_item(key, to_python(py, value)?)?;
    }
    Ok(dict)
}

pub(crate) fn to_properties(mapping: Option<Bound<'_, PyMapping>>) -> PyResult<Properties> {
    let Some(mapping) = mapping else { return Ok(Properties::new()) };
    let property = |item: Bound<'_, PyAny>| {
        let (name, value): (String, Bound<'_, PyAny>) = item.extract()?;
        let value = match value.cast::<PyList>() {
            Ok(items) => {
                let items = items.iter().map(|item| single_value(&name, &item));
                Value::List(items.collect::<PyResult<_>>()?)
            }
            Err(_) => single_value(&name, &value)?,
        };
        Ok((name, value))
    };
    mapping.items()?.iter().map(property).collect()
}

fn single_value(name: &str, object: &Bound<'_, PyAny>) -> PyResult<Value> {
    if object.hasattr("isoformat")? {
        return spelled(object)?.parse().map(Value::Time).or_refuse(object.py(), name);
    }
    // Too large a whole number is an error, and not a float.
    if object.hasattr("__index__")? && object.extract::<bool>().is_err() {
        return object.extract().map(Value::Integer);
    }
    (object.extract().map(Value::Bool))
        .or_else(|_| object.extract::<String>().map(Value::from))
        .or_else(|_| object.extract().map(Value::Real))
        .map_err(|_| {
            let expected = "a text, number, bool or datetime, or a list of them";
            PyTypeError::new_err(format!(
                "property {name:?}: expected {expected}, found {object:?}"
            ))
        })
}
