//! Chooses, joins, resamples and cuts the channels of recordings, lazily. It knows no file format.
//!
//! A [`Selection`] says what to do, and a [`Dataset`] is the result. The steps come in that order, so
//! a value just outside a range still serves to interpolate. [`DatasetBuilder`] takes its inputs one
//! at a time, for more files than fit in memory.
//!
//! ```
//! use meas_core::{Axis, Channel, Recording, Series, Timestamp};
//! use meas_signal::{DatasetBuilder, Method, NamedRecording, Selection};
//!
//! // Two files of ten-minute values become half-hour means.
//! let selection = Selection::default().with_concat(true).with_step(1800.0).with_method(Method::Mean);
//! let mut builder = DatasetBuilder::new(&selection);
//! for (start, volts) in [
//!     ("2026-03-02T00:30:00", [233.0, 234.0, 235.0]),
//!     ("2026-03-02T00:00:00", [229.0, 230.0, 231.0]),
//! ] {
//!     let channel = Channel::new("0", "Va", Series::from(&volts))
//!         .with_unit("V")
//!         .with_start(start.parse::<Timestamp>()?)
//!         .with_x(Axis::time(Series::uniform(0.0, 600.0, 3)));
//!     builder.push(&NamedRecording::new(start, "example", Recording::new(vec![channel])))?;
//! }
//! let dataset = builder.finish()?;
//! assert_eq!(dataset.recording().channel("Va")?.values().to_vec()?, [230.0, 234.0]);
//! # Ok::<(), meas_core::Error>(())
//! ```

#![forbid(unsafe_code)]

mod builder;
#[doc(hidden)]
pub mod clock;
mod cut;
mod dataset;
#[doc(hidden)]
pub mod gap;
mod identity;
mod inputs;
mod join;
mod overrides;
mod pattern;
mod points;
mod range;
mod resample;
mod selection;

#[doc(hidden)]
pub use crate::pattern::Unmatched;
pub use crate::{
    builder::DatasetBuilder, dataset::Dataset, inputs::NamedRecording, overrides::Overrides,
    range::Bound, resample::Method, selection::Selection,
};

/// Interpolation for writers that need one time base. Not part of the stable interface.
#[doc(hidden)]
pub mod select {
    pub use crate::resample::{Between, interpolated};
}
