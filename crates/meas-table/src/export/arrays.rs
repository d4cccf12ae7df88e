//! Series as plain arrays of one type, for the formats that store a channel as a whole.

use std::sync::atomic::{AtomicU64, Ordering};

use meas_core::{Bytes, Result, SampleType, Series};

use super::Progress;

/// The values that are read at a time.
pub(super) const BLOCK: u64 = 1 << 17;

/// A series, and the type that it is written in.
#[derive(Clone)]
pub(super) struct Array {
    series: Series,
    sample_type: SampleType,
}

impl Array {
    /// In the narrowest of the ten usual types that holds the values.
    pub(super) fn new(series: Series) -> Self {
        Self { sample_type: series.value_type().widened(), series }
    }

    pub(super) fn doubles(series: Series) -> Self {
        Self { series, sample_type: SampleType::F64 }
    }

    pub(super) fn sample_type(&self) -> SampleType {
        self.sample_type
    }

    pub(super) fn len(&self) -> u64 {
        self.series.len()
    }

    pub(super) fn byte_len(&self) -> u64 {
        self.len().saturating_mul(self.sample_type.width() as u64)
    }

    /// Up to `count` values from position `first` on, little-endian.
    pub(super) fn bytes(&self, first: u64, count: u64) -> Result<Bytes> {
        let part = self.series.slice(first..first.saturating_add(count));
        match self.sample_type {
            SampleType::F64 => Series::from(part.to_vec()?),
            same if same == part.sample_type() => part,
            SampleType::I32 => Series::from(part.to_stored_vec::<i32>()?),
            SampleType::U32 => Series::from(part.to_stored_vec::<u32>()?),
            SampleType::I64 => Series::from(part.to_stored_vec::<i64>()?),
            _ => Series::from(part.to_stored_vec::<u64>()?),
        }
        .to_bytes()
    }

    /// All values, `size` at a time.
    pub(super) fn blocks(&self, size: u64) -> impl Iterator<Item = Result<Bytes>> {
        (0..self.len()).step_by(size as usize).map(move |first| self.bytes(first, size))
    }
}

/// Turns the bytes that are written into a share of the whole.
pub(super) struct Meter<'a> {
    progress: Progress<'a>,
    total: u64,
    done: AtomicU64,
}

impl<'a> Meter<'a> {
    pub(super) fn new(progress: Progress<'a>, total: u64) -> Self {
        Self { progress, total, done: AtomicU64::new(0) }
    }

    pub(super) fn add(&self, bytes: usize) {
        let done = self.done.fetch_add(bytes as u64, Ordering::Relaxed) + bytes as u64;
        (self.progress)((done as f64 / self.total.max(1) as f64).min(1.0));
    }
}
