//! Lazy values, read into arrays that NumPy has allocated.

use std::sync::Arc;

use meas_core::{Sample, with_sample_type};
use numpy::{Element, PyArrayDescr, PyReadonlyArray1, PyReadwriteArray1};
use pyo3::{exceptions::PyTypeError, prelude::*, types::PyDict};

use crate::{
    errors::OrRaise, origin::Origin, threads::fill_in_parts, values::dict, watch::watched,
};

/// So many values are read before anyone could interrupt it.
const AT_ONCE: usize = 1 << 23;

#[pyclass(frozen, module = "meas._native")]
pub(crate) struct Series {
    pub(crate) values: meas_core::Series,
    is_stored: bool,
    origin: Arc<Origin>,
}

impl Series {
    pub(crate) fn scaled(values: &meas_core::Series, origin: &Arc<Origin>) -> Self {
        Self { values: values.clone(), is_stored: false, origin: origin.clone() }
    }

    fn fill<T: Element + Sample>(
        &self,
        out: &Bound<'_, PyAny>,
        read: impl Fn(u64, &mut [T]) -> meas_core::Result<()> + Send + Sync,
    ) -> PyResult<()> {
        let mut array: PyReadwriteArray1<T> = out.extract()?;
        let (py, threads) = (out.py(), self.origin.threads());
        let size = AT_ONCE.saturating_mul(threads.min(8));
        for (index, values) in array.as_slice_mut()?.chunks_mut(size).enumerate() {
            py.check_signals()?;
            let read = |start, part: &mut [T]| read((index * size) as u64 + start, part);
            py.detach(|| fill_in_parts(values, threads, read)).or_raise(py, &self.origin.name)?;
        }
        Ok(())
    }
}

/// A copy of a contiguous array, which keeps its number type.
pub(crate) fn copy_of(array: &Bound<'_, PyAny>) -> PyResult<meas_core::Series> {
    macro_rules! try_types {
        ($($rust:ty),*) => {$(
            if let Ok(typed) = array.extract::<PyReadonlyArray1<$rust>>() {
                return Ok(meas_core::Series::from_values(typed.as_slice()?));
            }
        )*};
    }
    try_types!(f64, f32, i8, u8, i16, u16, i32, u32, i64, u64);
    let found = array.getattr("dtype")?;
    Err(PyTypeError::new_err(format!("expected an array of integers or floats, found {found}")))
}

#[pymethods]
impl Series {
    #[getter]
    fn len(&self) -> u64 {
        self.values.len()
    }

    #[getter]
    fn dtype<'py>(&self, py: Python<'py>) -> Bound<'py, PyArrayDescr> {
        match self.is_stored {
            true => with_sample_type!(self.values.sample_type(), T => numpy::dtype::<T>(py)),
            false => numpy::dtype::<f64>(py),
        }
    }

    /// The factor and the offset.
    #[getter]
    fn scale(&self) -> Option<(f64, f64)> {
        self.values.scale().map(meas_core::Scale::nearest_linear)
    }

    #[getter]
    fn step(&self) -> Option<f64> {
        self.values.as_uniform().map(|(_, step)| step)
    }

    fn stored(&self) -> Self {
        Self { is_stored: true, ..Self::scaled(&self.values.unscaled(), &self.origin) }
    }

    /// Fills `out`, which is of this series' `dtype`, with the values from position `first` on.
    fn read_into(&self, first: u64, out: &Bound<'_, PyAny>) -> PyResult<()> {
        let values = self.values.slice(first..u64::MAX);
        match self.is_stored {
            true => with_sample_type!(values.sample_type(), T => {
                self.fill::<T>(out, |start, part| values.read_stored(start, part))
            }),
            false => self.fill(out, |start, part| values.read(start, part)),
        }
    }

    fn stats<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let values = self.values.clone();
        let stats = match values.len() <= AT_ONCE as u64 {
            true => py.detach(|| values.stats()),
            false => watched(py, 1, None, move |_| values.stats())?,
        };
        let stats = stats.or_raise(py, &self.origin.name)?;
        Ok(dict! {py,
            count: stats.count(),
            first: stats.first(),
            last: stats.last(),
            min: stats.min(),
            max: stats.max(),
            sum: stats.sum(),
            mean: stats.mean(),
        })
    }
}
