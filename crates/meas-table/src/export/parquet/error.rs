//! The `parquet` crate's errors as ours.

use meas_core::Error;
use parquet::errors::ParquetError;

pub(super) fn from_parquet(error: ParquetError) -> Error {
    match error {
        ParquetError::External(inner) => match inner.downcast::<std::io::Error>() {
            Ok(error) => (*error).into(),
            Err(other) => Error::invalid(other),
        },
        other => Error::invalid(other),
    }
}
