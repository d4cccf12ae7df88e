//! Reads, writes and edits COMTRADE (IEEE C37.111), the records of relays and fault recorders.
//!
//! Find the highest current of a fault:
//!
//! ```
//! let record = comtrade::Model::open("../../testdata/comtrade/fault.cfg")?;
//! let recording = record.recording()?;
//! let current = recording.channel("IA")?;
//! println!("{}: up to {:?} {}", record.station(), current.values().stats()?.max(), current.unit());
//! assert_eq!((current.len(), record.rates()[0].hertz()), (320, 1600.0));
//! # Ok::<(), comtrade::Error>(())
//! ```
//!
//! A record is a `.cfg` with a `.dat`, and perhaps a `.hdr` and an `.inf`; or it is one `.cff` that
//! holds them all. `parse` and `write` are for a `.cff`, and `parse_files` and `write_part` for the
//! separate [`Files`].
//!
//! The crate has three layers: [`structure`] is the record as stored, and edits it; [`model`] is its
//! channels, rates and times; and [`view`] shows those as a [`Recording`]. [`Builder`] makes new
//! records.

#![forbid(unsafe_code)]

mod dump;
mod files;
mod kinds;
mod locate;
pub mod model;
pub mod structure;
pub mod view;

pub use meas_core;
pub use meas_core::{
    Bytes, DumpEntry, Encoding, Error, ErrorKind, Limit, Limits, ReadOptions, Recording, Result,
    Scale, Series, Text, Timestamp, Warning,
};

pub use self::{
    dump::{dump, dump_files},
    files::Files,
    kinds::{DataType, Part, Revision},
    model::{Analog, Builder, Model, Rate, Side, Status, WriteOptions},
    structure::{Structure, is_config, sniff},
    view::ViewOptions,
};
