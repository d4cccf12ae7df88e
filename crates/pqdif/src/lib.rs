//! Reads, validates and writes PQDIF (IEEE 1159.3), the interchange format for power quality.
//!
//! How deep was the first sag in a file?
//!
//! ```
//! use pqdif::meas_core::Channel;
//!
//! let recording = pqdif::Model::open("../../testdata/pqdif/feeder.pqd")?.recording()?;
//!
//! let in_a_sag = |channel: &&Channel| channel.group().unwrap().name().contains("sag");
//! let rms = recording.channels().iter().filter(in_a_sag).find(|c| c.name() == "Va RMS").unwrap();
//! let lowest = rms.values().stats()?.min().unwrap();
//!
//! println!("{lowest:.0} {} at {}", rms.unit(), rms.start().unwrap());
//! assert!(lowest < 0.9 * 230.0);
//! # Ok::<(), pqdif::Error>(())
//! ```
//!
//! There are three layers:
//!
//! - [`structure`]: records and elements as they are stored, written again byte for byte, and the
//!   [`Editor`](structure::Editor) that appends to a file on disk.
//! - [`model`]: data sources, settings, observations and series, typed with the [`ids`]; the
//!   validator, and the [`Builder`] for new files.
//! - [`view`]: the model as a [`Recording`], which all meas formats share.

#![forbid(unsafe_code)]

mod budget;
mod element;
mod guid;
pub mod ids;
mod link;
pub mod model;
mod physical_type;
pub mod structure;
mod tag;
pub mod view;
mod zlib;

pub use meas_core;
pub use meas_core::{
    Bytes, DumpEntry, Encoding, Error, ErrorKind, Limit, Limits, ReadOptions, Recording, Result,
    Scale, Series, Text, Timestamp, Warning,
};

pub use self::{
    guid::Guid,
    model::{Builder, Model, NewChannel, NewObservation, NewSeries},
    structure::{Structure, dump::dump},
    tag::Tag,
    view::ViewOptions,
};

/// Whether a file that begins with `prefix` is PQDIF. It takes 16 bytes to tell.
pub fn sniff(prefix: &[u8]) -> bool {
    prefix.starts_with(&structure::SIGNATURE)
}
