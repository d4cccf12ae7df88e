//! The model as a [`Recording`](meas_core::Recording), and back.
//!
//! Each set of readings is a group named `battery/stream name`, with a channel for each quantity
//! along an axis of cell numbers. What was not measured is missing, so a quantity with no value at all
//! is a channel of missing values. Comments are variables.
//!
//! ```
//! let recording = adf::Model::open("../../testdata/adf/substation.adf")?.recording()?;
//! let voltage = recording.channel("Station battery/20260317/voltage")?;
//! assert_eq!((voltage.len(), voltage.unit()), (60, "V"));
//! # Ok::<(), adf::Error>(())
//! ```

mod inverse;
mod losses;
pub mod names;
mod plausibility;
mod recording;

pub use crate::options::ViewOptions;
