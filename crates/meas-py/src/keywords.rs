//! Takes keyword arguments one at a time, and refuses those that are left.

use std::str::FromStr;

use meas_core::{Error, Setting};
use meas_signal::clock::in_units;
use pyo3::{
    exceptions::PyTypeError,
    prelude::*,
    types::{PyDict, PyString},
};

use crate::{
    errors::{OrRaise, keyword},
    values,
};

pub(crate) struct Keywords<'py> {
    left: Bound<'py, PyDict>,
    /// Those that were given as anything but `None` or `False`.
    pub(crate) given: Vec<Setting>,
}

impl<'py> Keywords<'py> {
    /// What `read` makes of the arguments. It is an error if it does not take them all.
    pub(crate) fn read<T>(
        arguments: &Bound<'py, PyDict>,
        read: impl FnOnce(&Self) -> PyResult<T>,
    ) -> PyResult<T> {
        let is_given = |setting: &Setting| {
            let value = arguments.get_item(keyword(*setting)).ok().flatten();
            value.is_some_and(|value| !value.is_none() && value.extract().unwrap_or(true))
        };
        let given = Setting::ALL.iter().copied().filter(is_given).collect();
        let keywords = Self { left: arguments.copy()?, given };
        let result = read(&keywords)?;
        match keywords.left.keys().iter().next() {
            Some(name) => {
                Err(PyTypeError::new_err(format!("unexpected keyword argument {name:?}")))
            }
            None => Ok(result),
        }
    }

    pub(crate) fn py(&self) -> Python<'py> {
        self.left.py()
    }

    /// `None` counts as not given.
    fn remove(&self, name: &str) -> PyResult<Option<Bound<'py, PyAny>>> {
        let value = self.left.get_item(name)?;
        if value.is_some() {
            self.left.del_item(name)?;
        }
        Ok(value.filter(|value| !value.is_none()))
    }

    pub(crate) fn take<T: FromPyObjectOwned<'py>>(&self, name: &str) -> PyResult<Option<T>> {
        self.remove(name)?.map(|value| self.extract(name, &value)).transpose()
    }

    fn extract<T: FromPyObjectOwned<'py>>(
        &self,
        name: &str,
        value: &Bound<'py, PyAny>,
    ) -> PyResult<T> {
        value.extract::<T>().or_else(|error| {
            let error: PyErr = error.into();
            let cause = error.value(self.py());
            match error.is_instance_of::<PyTypeError>(self.py()) {
                true => Err(PyTypeError::new_err(format!("{name}: {cause}"))),
                false => Err(Error::invalid(cause)).or_refuse(self.py(), name),
            }
        })
    }

    /// A number, or a duration in seconds.
    pub(crate) fn seconds(&self, name: &str) -> PyResult<Option<f64>> {
        self.span(name, Some(1.0))
    }

    /// A number, or a duration in units of so many seconds, if the unit is one of time.
    pub(crate) fn span(&self, name: &str, seconds_per_unit: Option<f64>) -> PyResult<Option<f64>> {
        let Some(value) = self.remove(name)? else { return Ok(None) };
        match (values::seconds(&value)?, seconds_per_unit) {
            (None, _) => self.extract(name, &value).map(Some),
            (Some(seconds), Some(unit)) => Ok(Some(in_units(seconds, unit))),
            (Some(_), None) => Err(Error::invalid("a duration needs an x in units of time"))
                .or_refuse(self.py(), name),
        }
    }

    pub(crate) fn flag(&self, name: &str) -> PyResult<bool> {
        Ok(self.take(name)?.unwrap_or(false))
    }

    /// A value that the command line takes as text.
    pub(crate) fn parse<T: FromStr<Err = Error>>(&self, name: &str) -> PyResult<Option<T>> {
        let parse = |value| values::spelled(&value)?.parse().or_refuse(self.py(), name);
        self.remove(name)?.map(parse).transpose()
    }

    /// One text or several.
    pub(crate) fn texts(&self, name: &str) -> PyResult<Vec<String>> {
        match self.remove(name)? {
            None => Ok(Vec::new()),
            Some(one) if one.is_instance_of::<PyString>() => Ok(vec![one.extract()?]),
            // An empty selection would mean everything, which is the opposite of what was asked.
            Some(several) if several.is_empty().unwrap_or(false) => {
                Err(Error::invalid("the list is empty")).or_refuse(self.py(), name)
            }
            Some(several) => self.extract(name, &several),
        }
    }
}

/// Lets a chain of `with_` calls pass over the values that were not given.
pub(crate) trait With: Sized {
    fn given<V>(self, values: impl IntoIterator<Item = V>, set: impl Fn(Self, V) -> Self) -> Self {
        values.into_iter().fold(self, set)
    }
}

impl<T> With for T {}
