//! The writers of each format. Not part of the stable interface: `meas-convert` is their door.

#[cfg(feature = "arrow")]
pub mod arrow;
#[cfg(feature = "arrow")]
mod clock;
pub mod csv;
pub mod json;
mod number;
#[cfg(feature = "arrow")]
pub mod parquet;

/// Is told how much of an output is written, from 0 to 1.
pub type Progress<'a> = &'a (dyn Fn(f64) + Sync);
