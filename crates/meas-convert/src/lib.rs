//! Converts files and folders from any format that meas reads to any that it writes.
//!
//! Every output is written from the common model, so it serves every input, and streams.
//!
//! ```
//! use meas_convert::{Conversion, Selection};
//!
//! let folder = tempfile::tempdir()?;
//! let output = folder.path().join("speed.csv");
//! let selection = Selection::default().with_channel("speed").with_until("0.1".parse()?);
//! Conversion::default()
//!     .with_selection(selection)
//!     .run(&["../../testdata/famos/drive.dat"], &output, &())?
//!     .into_result()?;
//!
//! let text = std::fs::read_to_string(output)?;
//! assert!(text.starts_with("time since 2026-03-02T09:15:00 [s],speed [km/h]\n"));
//! assert_eq!(text.lines().count(), 4);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![forbid(unsafe_code)]

mod dataset;
mod describe;
mod failure;
mod formats;
mod input;
mod job;
mod listing;
mod merge;
mod open;
mod output;
mod output_format;
mod scan;

pub use meas_core;
pub use meas_formats;
pub use meas_signal::{Bound, Method, Overrides, Selection};
pub use meas_sound as sound;
// For the tool and the Python package, and not part of the stable interface: Arrow's types change
// with each of its releases.
#[doc(hidden)]
pub use meas_table::Table;
#[cfg(feature = "arrow")]
#[doc(hidden)]
pub use meas_table::export::arrow::ArrowBatches;
pub use meas_table::{CsvOptions, Layout, TableOptions, TimeUnit, import};

pub use crate::{
    dataset::Dataset,
    describe::{DescribeOptions, describe},
    failure::Failure,
    formats::{
        OutputFormat,
        comtrade::{ComtradeData, ComtradeOptions, ComtradeRevision},
    },
    input::{Input, InputOptions},
    job::{Conversion, Edit, Observer, Outcome, Summary},
    open::readable_formats,
    scan::Found,
};
#[doc(hidden)]
pub use crate::{
    job::Sources,
    listing::Listing,
    output::{discard_unfinished_outputs, write_file},
};
