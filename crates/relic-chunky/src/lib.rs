//! Reads and writes Relic Chunky files, and the sounds of Relic's games: FDA and Relic AIFF-C.
//!
//! Decode a sound, and encode it again at half the size:
//!
//! ```
//! # #[cfg(feature = "codec")] {
//! use relic_chunky::{Builder, Encoder, Model};
//!
//! let recording = Model::open("../../testdata/relic/fanfare.fda")?.recording()?;
//! let [left, right] = recording.channels() else { panic!("the fanfare is in stereo") };
//! println!("{} samples, peak {:?}", left.len(), left.values().stats()?.max());
//!
//! let encoder = Encoder::new().with_block_bitrate(1024);
//! let sound = encoder.encode(&[left.values().clone(), right.values().clone()])?;
//! let mut file = Vec::new();
//! Builder::from_sound(sound).build()?.write(&mut file)?;
//! assert!(file.starts_with(b"Relic Chunky"));
//! # }
//! # Ok::<(), relic_chunky::Error>(())
//! ```
//!
//! There are three layers:
//!
//! - [`Structure`] is the tree of chunks as it is stored. It is edited by path and written back
//!   exactly. Models, textures and game data are opaque bodies in it.
//! - [`Model`] is what the file means: burn info, and a [`Sound`] with its frames and loop.
//! - `Model::recording` is the view that all meas formats share.
//!
//! The view, `Decoder` and `Encoder` need the default feature `codec`.

#![forbid(unsafe_code)]

#[cfg(feature = "codec")]
mod codec;
mod dump;
mod frame;
mod full_list;
pub mod model;
pub mod structure;
#[cfg(feature = "codec")]
pub mod view;

pub use meas_core;
pub use meas_core::{
    Bytes, DumpEntry, Encoding, Error, ErrorKind, Limit, Limits, ReadOptions, Recording, Result,
    Scale, Series, Text, Timestamp, Warning,
};

#[cfg(feature = "codec")]
pub use self::codec::{Decoder, Encoder};
pub use self::{
    dump::dump,
    model::{Builder, Container, Model, Sound},
    structure::{Chunk, Structure, layout::sniff},
};
