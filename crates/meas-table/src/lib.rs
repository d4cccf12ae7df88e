//! Recordings to and from tables: CSV, JSON, Parquet and Arrow.
//!
//! [`import`] reads them. `meas-convert` writes them, with the options that are declared here.

#![forbid(unsafe_code)]

mod describe;
#[doc(hidden)]
pub mod export;
pub mod import;
mod table;

#[doc(hidden)]
pub use crate::{describe::Description, table::Table};
pub use crate::{
    export::csv::CsvOptions,
    table::{Layout, TableOptions, TimeUnit},
};
