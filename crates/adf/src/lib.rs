//! Reads, writes and assesses Albér Cellcorder ADF battery readings.
//!
//! Find the cells of a battery that need attention:
//!
//! ```
//! use adf::{Model, Severity, Thresholds, ViewOptions};
//!
//! let file = Model::open("../../testdata/adf/substation.adf")?;
//! let assessments = file.assess(&ViewOptions::default(), &Thresholds::default());
//! for cell in assessments[0].attention() {
//!     println!("cell {}: {}. {}", cell.cell(), cell.severity(), cell.reasons()[0]);
//! }
//! let worst = assessments[0].attention()[0];
//! assert_eq!((worst.cell(), worst.severity()), (23, Severity::Replace));
//! # Ok::<(), adf::Error>(())
//! ```
//!
//! The crate has three layers: [`structure`] is the file as stored, [`model`] is batteries and their
//! readings, and [`view`] shows those as a [`Recording`]. [`Builder`] makes new files.
//!
//! No file from the vendor's software was available. The layout follows the vendor's description, but
//! the [`Scales`], the header's packing and the date in a stream's name are inferred, and nobody has
//! checked that the vendor's software opens what this crate writes.

#![forbid(unsafe_code)]

pub mod assess;
mod dump;
mod identify;
pub mod model;
mod options;
mod quantity;
mod sheet;
pub mod structure;
mod unit;
pub mod view;

pub use meas_core;
pub use meas_core::{
    Bytes, DumpEntry, Encoding, Error, ErrorKind, Limit, Limits, ReadOptions, Recording, Result,
    Scale, Series, Text, Timestamp, Warning,
};

pub use self::{
    assess::{Assessment, Severity, Thresholds},
    dump::dump,
    identify::sniff,
    model::{Battery, Bound, Builder, Model, Readings, Visit},
    quantity::{Quantity, Scales, TemperatureUnit},
    sheet::Sheet,
    structure::Structure,
    view::ViewOptions,
};
#[doc(hidden)]
pub use self::{identify::other_format, view::names::UNCONFIRMED};
