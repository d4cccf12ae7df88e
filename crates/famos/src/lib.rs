//! Reads and writes imc FAMOS recordings (`.dat`, `.raw`): format 2 and its successor IMC3.
//!
//! Find the top speed of a test drive:
//!
//! ```
//! let drive = famos::Model::open("../../testdata/famos/drive.dat")?.recording()?;
//! let speed = drive.channel("speed")?;
//!
//! assert_eq!((speed.unit(), speed.len()), ("km/h", 1001));
//! println!("top speed: {:?}", speed.values().stats()?.max());
//! # Ok::<(), famos::Error>(())
//! ```
//!
//! Write a file:
//!
//! ```
//! use famos::{Builder, Timestamp, model::Channel};
//!
//! let oil = Channel::new("oil", &[215_i16, 220, 240])
//!     .with_scale(0.1, 0.0)
//!     .with_unit("°C")
//!     .with_sampling(0.0, 0.5, "s")
//!     .with_start("2026-03-02T09:15:00".parse::<Timestamp>()?);
//! let mut file = Vec::new();
//! Builder::new().with_channel(oil).build()?.write(&mut file)?;
//! # assert!(famos::sniff(&file));
//! # Ok::<(), famos::Error>(())
//! ```
//!
//! There are three layers:
//!
//! - [`Structure`]: the keys as they are stored. Writes the same bytes back, and takes edits.
//! - [`Model`]: what they mean. Made by reading, by a [`Builder`] or from any [`Recording`].
//! - [`Model::recording`]: the model in the types that all meas formats share.

#![forbid(unsafe_code)]

mod clock;
mod edit;
pub mod model;
mod notes;
mod number_format;
pub mod structure;
mod variant;
pub mod view;

pub use meas_core::{
    self, Bytes, DumpEntry, Encoding, Error, ErrorKind, Limit, Limits, ReadOptions, Recording,
    Result, Scale, Series, Text, Timestamp, Warning,
};

pub use self::{
    edit::ChannelEditor,
    model::{Builder, Model, StreamWriter},
    structure::{Structure, dump::dump},
    variant::{Variant, sniff},
};
