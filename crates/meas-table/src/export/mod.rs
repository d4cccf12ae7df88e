//! The writers of each format. Not part of the stable interface: `meas-convert` is their door.

mod arrays;
#[cfg(feature = "arrow")]
pub mod arrow;
#[cfg(any(feature = "arrow", feature = "excel"))]
mod clock;
pub mod csv;
#[cfg(feature = "hdf5")]
pub mod hdf5;
pub mod json;
pub mod mat;
mod names;
mod number;
#[cfg(feature = "arrow")]
pub mod parquet;
#[cfg(feature = "arrow")]
mod schema;
#[cfg(feature = "excel")]
pub mod xlsx;

/// Is told how much of an output is written, from 0 to 1.
pub type Progress<'a> = &'a (dyn Fn(f64) + Sync);
