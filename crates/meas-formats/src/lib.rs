//! Opens FAMOS, PQDIF, ADF, Relic and COMTRADE files through one interface.
//!
//! The format is told from the bytes, never from the file's name. The one exception is a COMTRADE
//! `.cfg` with its `.dat`, which have no signature: either name opens the pair.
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
//! Each format has a feature, all on by default: `famos`, `pqdif`, `adf`, `relic` and `comtrade`.

#![forbid(unsafe_code)]

#[cfg(not(any(
    feature = "adf",
    feature = "comtrade",
    feature = "famos",
    feature = "pqdif",
    feature = "relic"
)))]
compile_error!("turn on at least one of the features famos, pqdif, adf, relic and comtrade");

mod dispatch;
mod file;
mod format;
mod options;
#[cfg(feature = "comtrade")]
mod pair;
mod verify;

#[cfg(feature = "adf")]
pub use adf;
#[cfg(feature = "comtrade")]
pub use comtrade;
#[cfg(feature = "famos")]
pub use famos;
pub use meas_core;
#[cfg(feature = "pqdif")]
pub use pqdif;
#[cfg(feature = "relic")]
pub use relic_chunky;

pub use crate::{
    dispatch::{Model, dump, is_recognised},
    file::{File, dump_at},
    format::Format,
    options::Options,
    verify::{Verification, verify},
};
