//! Opens FAMOS, PQDIF, ADF and Relic files through one interface.
//!
//! The format is told from the bytes, never from the file's name.
//!
//! ```
//! # #[cfg(feature = "famos")] {
//! use meas_formats::{File, Options};
//!
//! let file = File::open("../../testdata/famos/drive.dat", &Options::default())?;
//! let speed = file.recording().channel("speed")?;
//! assert_eq!((file.format().name(), speed.unit(), speed.len()), ("famos", "km/h", 1001));
//! println!("top speed: {:?}", speed.values().stats()?.max());
//! # }
//! # Ok::<(), meas_core::Error>(())
//! ```
//!
//! Each format has a feature, all on by default: `famos`, `pqdif`, `adf` and `relic`.

#![forbid(unsafe_code)]

#[cfg(not(any(feature = "adf", feature = "famos", feature = "pqdif", feature = "relic")))]
compile_error!("turn on at least one of the features famos, pqdif, adf and relic");

mod dispatch;
mod file;
mod format;
mod options;
mod verify;

#[cfg(feature = "adf")]
pub use adf;
#[cfg(feature = "famos")]
pub use famos;
pub use meas_core;
#[cfg(feature = "pqdif")]
pub use pqdif;
#[cfg(feature = "relic")]
pub use relic_chunky;

pub use crate::{
    dispatch::{Model, dump, is_recognised},
    file::File,
    format::Format,
    options::Options,
    verify::{Verification, verify},
};
