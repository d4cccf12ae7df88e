//! The columns of the data.

use meas_core::{Error, Result, Series};

/// Stored numbers, with no scale; missing ones read as NaN. There may be more rows than the
/// configuration states.
#[derive(Clone, Debug)]
pub(crate) struct Samples {
    pub(crate) numbers: Series,
    pub(crate) stamps: Series,
    pub(crate) analog: Vec<Series>,
    pub(crate) status: Vec<Series>,
}

/// The rows that are whole, and what is wrong with the data after them.
pub(crate) struct WholeRows {
    pub(crate) samples: Samples,
    pub(crate) fault: Option<Error>,
}

impl Samples {
    pub(crate) fn rows(&self) -> u64 {
        self.numbers.len()
    }

    /// In the order of a row.
    pub(crate) fn columns(&self) -> impl Iterator<Item = &Series> {
        [&self.numbers, &self.stamps].into_iter().chain(&self.analog).chain(&self.status)
    }

    /// The position in a row of the first column that differs from the other's.
    pub(crate) fn differing_column(&self, other: &Self) -> Result<Option<usize>> {
        for (index, (own, other)) in self.columns().zip(other.columns()).enumerate() {
            if !own.has_same_values(other)? {
                return Ok(Some(index));
            }
        }
        Ok(None)
    }
}
