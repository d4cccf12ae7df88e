//! Keeps the work on a whole file in step with its size.

use meas_core::{Limit, Limits, Result};

/// What reading one or more bodies took.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cost {
    /// Bytes that were inflated.
    pub(crate) inflated: u64,
    /// Bytes that links lead to, counted again for each link.
    pub(crate) linked: u64,
    pub(crate) elements: u64,
}

/// Records that are each within the limits could still add up to any amount, so their sum has a cap.
#[derive(Clone, Debug)]
pub(crate) struct Budget {
    limits: Limits,
    file_size: u64,
    spent: Cost,
}

/// All records together may take this many times the limit for one, ...
const FULL_RECORDS: u64 = 4;
/// ... and this many bytes more for each byte of the file. Real bodies inflate up to 43 times.
const BYTES_PER_FILE_BYTE: u64 = 128;

impl Budget {
    pub(crate) fn new(limits: &Limits, file_size: u64) -> Self {
        Self { limits: limits.clone(), file_size, spent: Cost::default() }
    }

    pub(crate) fn spend(&mut self, cost: Cost) -> Result<()> {
        self.spent.inflated += cost.inflated;
        self.spent.linked += cost.linked;
        self.spent.elements += cost.elements;
        let bytes = self.spent.inflated.max(self.spent.linked);
        let bytes = bytes.saturating_sub(self.file_size.saturating_mul(BYTES_PER_FILE_BYTE));
        let elements = self.spent.elements.saturating_sub(self.file_size / 2);
        (self.limits.check(Limit::InflatedBytes, bytes / FULL_RECORDS))
            .and_then(|()| self.limits.check(Limit::Elements, elements))
            .map_err(|error| error.within("all records together"))
    }

    /// Runs `work`, and charges what it took even if it fails.
    pub(crate) fn run<T>(&mut self, work: impl FnOnce(&mut Cost) -> Result<T>) -> Result<T> {
        let mut cost = Cost::default();
        let outcome = work(&mut cost);
        let charged = self.spend(cost);
        match outcome {
            Err(error) if error.limit().is_some() => Err(error),
            outcome => charged.and(outcome),
        }
    }
}
