//! Lazy series of numbers.

mod derived;
mod packed;
mod read;
mod sample;
mod scale;
mod stats;

use std::{fmt, ops::Range, sync::Arc};

use bytes::Bytes;

use self::packed::Packed;
pub use self::{
    read::Blocks,
    sample::{Sample, SampleType},
    scale::Scale,
    stats::Stats,
};
use crate::{
    Result,
    decimal::{self, Ramp},
};

/// Produces a series' stored values on demand: from a compressed record, a codec or a rule.
pub trait Source: Send + Sync {
    /// The values from `range.start` on: at least one, and as many of `range` as is convenient.
    ///
    /// The range is never empty and never leaves the series. The scaled values of the result are
    /// the stored values of the lazy series, so unless that one stores `f64`, the result must have
    /// the same stored type and no scale.
    ///
    /// # Errors
    ///
    /// If the values cannot be produced; the series passes that on to its reader.
    fn fetch(&self, range: Range<u64>) -> Result<Series>;
}

/// A series of numbers that are read only when asked for. Cloning and slicing copy no values.
///
/// It has stored values of one [`SampleType`], and scaled values in `f64`, where NaN means missing.
#[derive(Clone)]
pub struct Series {
    store: Store,
    /// Where this slice begins in the store.
    first: u64,
    len: u64,
    sample_type: SampleType,
    scale: Option<Scale>,
    missing: Option<f64>,
}

#[derive(Clone)]
enum Store {
    Packed(Packed),
    Uniform { origin: f64, step: f64 },
    Lazy(Arc<dyn Source>),
}

impl Series {
    fn new(store: Store, sample_type: SampleType, len: u64) -> Self {
        Self { store, first: 0, len, sample_type, scale: None, missing: None }
    }

    /// A copy of these values.
    pub fn from_values<T: Sample>(values: &[T]) -> Self {
        let mut bytes = vec![0; size_of_val(values)];
        T::encode(values, &mut bytes);
        Self::packed(bytes.into(), T::TYPE)
    }

    /// The little-endian samples that fit wholly in `bytes`, with no copy.
    pub fn packed(bytes: Bytes, sample_type: SampleType) -> Self {
        Self::interleaved(bytes, sample_type, 1, 0)
    }

    /// Like [`packed`](Self::packed), where each `run` samples are followed by `gap` other bytes.
    pub fn interleaved(bytes: Bytes, sample_type: SampleType, run: u64, gap: u64) -> Self {
        let packed = Packed::new(bytes, run, gap);
        let len = packed.count(sample_type.width());
        Self::new(Store::Packed(packed), sample_type, len)
    }

    /// The values `origin + i * step`, each computed on its own so that no error builds up.
    ///
    /// They have the decimal digits of `origin` and `step`: the fourth from 0 by 0.1 is 0.3.
    pub fn uniform(origin: f64, step: f64, len: u64) -> Self {
        Self::new(Store::Uniform { origin, step }, SampleType::F64, len)
    }

    /// `len` missing values.
    pub fn missing(len: u64) -> Self {
        Self::uniform(f64::NAN, 0.0, len)
    }

    /// `len` values of this stored type, which `source` produces on demand.
    pub fn lazy(source: impl Source + 'static, sample_type: SampleType, len: u64) -> Self {
        Self::new(Store::Lazy(Arc::new(source)), sample_type, len)
    }

    /// Replaces the scale.
    #[must_use]
    pub fn with_scale(self, scale: impl Into<Option<Scale>>) -> Self {
        Self { scale: scale.into(), ..self }
    }

    /// Declares that this stored number means "not measured", and scales to NaN.
    #[must_use]
    pub fn with_missing_marker(self, stored: f64) -> Self {
        Self { missing: Some(stored), ..self }
    }

    /// The stored values as a series of their own: no scale, and no marker for missing values.
    #[must_use]
    pub fn unscaled(&self) -> Self {
        Self { scale: None, missing: None, ..self.clone() }
    }

    /// The values at these positions, as far as the series has them.
    #[must_use]
    pub fn slice(&self, range: Range<u64>) -> Self {
        let end = range.end.min(self.len);
        let start = range.start.min(end);
        Self { first: self.first + start, len: end - start, ..self.clone() }
    }

    /// The number of values.
    pub fn len(&self) -> u64 {
        self.len
    }

    /// Whether there are no values.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// How the values are stored.
    pub fn sample_type(&self) -> SampleType {
        self.sample_type
    }

    /// The scale, if there is one.
    pub fn scale(&self) -> Option<Scale> {
        self.scale
    }

    /// The stored number that means "not measured".
    pub fn missing_marker(&self) -> Option<f64> {
        self.missing
    }

    /// The narrowest type that holds the scaled values exactly: the stored one if nothing scales
    /// them, else `F64`.
    pub fn value_type(&self) -> SampleType {
        let unchanged = self.scale.is_none_or(|scale| scale == Scale::linear(1.0, 0.0));
        if unchanged && self.missing.is_none() { self.sample_type } else { SampleType::F64 }
    }

    /// The first scaled value and the step, if the series is evenly spaced by rule.
    pub fn as_uniform(&self) -> Option<(f64, f64)> {
        let Store::Uniform { origin, step } = self.store else { return None };
        let first = match self.scaled_ramp(origin, step) {
            Some(ramp) => ramp.at(self.first as f64),
            None => {
                let stored = Ramp::new(origin, step).at(self.first as f64);
                self.scale.map_or(stored, |scale| scale.apply(stored))
            }
        };
        let scaled = match self.scale.map(|scale| (scale, scale.as_linear())) {
            None => (first, step),
            Some((_, Some((factor, _)))) => (first, decimal::product(step, factor)),
            Some((scale, None)) => (first, scale.apply(step)),
        };
        (scaled.0.is_finite() && scaled.1.is_finite() && self.missing.is_none()).then_some(scaled)
    }

    /// An even series with its linear scale worked in, if that leaves short decimals.
    fn scaled_ramp(&self, origin: f64, step: f64) -> Option<Ramp> {
        let (factor, offset) = self.scale?.as_linear().filter(|_| self.missing.is_none())?;
        let origin = decimal::sum(decimal::product(origin, factor), offset);
        let step = decimal::product(step, factor);
        decimal::over_common_divisor([origin, step]).map(|_| Ramp::new(origin, step))
    }
}

impl fmt::Debug for Series {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Series")
            .field("len", &self.len)
            .field("sample_type", &self.sample_type)
            .field("scale", &self.scale)
            .finish_non_exhaustive()
    }
}

impl<T: Sample> From<&[T]> for Series {
    fn from(values: &[T]) -> Self {
        Self::from_values(values)
    }
}

impl<T: Sample, const N: usize> From<&[T; N]> for Series {
    fn from(values: &[T; N]) -> Self {
        Self::from_values(values)
    }
}

impl<T: Sample> From<&Vec<T>> for Series {
    fn from(values: &Vec<T>) -> Self {
        Self::from_values(values)
    }
}

impl<T: Sample> From<Vec<T>> for Series {
    fn from(values: Vec<T>) -> Self {
        Self::from_values(&values)
    }
}
