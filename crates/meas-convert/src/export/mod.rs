//! The writers of each output format.

#[cfg(feature = "arrow")]
mod arrow;
pub(crate) mod comtrade;
pub(crate) mod csv;
mod format;
pub(crate) mod json;
pub(crate) mod native;
mod number;
#[cfg(feature = "arrow")]
pub(crate) mod parquet;

#[cfg(feature = "arrow")]
pub use self::arrow::ArrowBatches;
#[cfg(feature = "arrow")]
pub(crate) use self::arrow::write_ipc;
pub use self::{
    comtrade::{ComtradeData, ComtradeOptions, ComtradeRevision},
    csv::CsvOptions,
    format::OutputFormat,
};

/// Is told how much of an output is written, from 0 to 1.
pub(crate) type Progress<'a> = &'a (dyn Fn(f64) + Sync);
