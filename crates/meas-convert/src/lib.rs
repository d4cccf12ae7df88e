//! Converts recordings to and from CSV, JSON, Parquet, Arrow, WAV and COMTRADE.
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

mod clock;
mod dataset;
mod describe;
mod export;
mod failure;
pub mod import;
mod input;
mod job;
mod mention;
mod output;
mod pipeline;
mod select;
pub mod sound;
mod table;

pub use meas_core;
pub use meas_formats;

// For the tool and the Python package, and not part of the stable interface: Arrow's types change
// with each of its releases.
#[cfg(feature = "arrow")]
#[doc(hidden)]
pub use crate::export::ArrowBatches;
pub use crate::{
    dataset::Dataset,
    describe::{DescribeOptions, describe},
    export::{ComtradeData, ComtradeOptions, ComtradeRevision, CsvOptions, OutputFormat},
    failure::Failure,
    input::{Input, InputOptions},
    job::{Conversion, Observer, Outcome, Summary},
    select::{Bound, Selection},
    table::{Layout, TableOptions},
};
#[doc(hidden)]
pub use crate::{
    output::{discard_unfinished_outputs, write_file},
    table::Table,
};
