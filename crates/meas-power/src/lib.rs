//! Power quality: what happened, and was the supply within its limits?
//!
//! A [`Survey`] takes recordings of any format, one at a time, and keeps only what it needs of each.
//! It then gives a row for each disturbance, and one for each week and limit.
//!
//! ```
//! use std::f64::consts::{SQRT_2, TAU};
//!
//! use meas_core::{Axis, Channel, Recording, Series};
//! use meas_power::{Kind, Options, Survey};
//!
//! // Half a second of 230 V at 50 Hz, with five cycles at 60 %.
//! let sample = |index: u32| {
//!     let level = if (640..960).contains(&index) { 0.6 } else { 1.0 };
//!     level * 230.0 * SQRT_2 * (TAU * f64::from(index) / 64.0).sin()
//! };
//! let wave = Channel::new("0", "Va", (0..1600).map(sample).collect::<Vec<_>>().into())
//!     .with_unit("V")
//!     .with_x(Axis::time(Series::uniform(0.0, 1.0 / 3200.0, 1600)));
//!
//! let mut survey = Survey::new(&Options::default().with_nominal(230.0))?;
//! survey.add("bench", &Recording::new(vec![wave]))?;
//! let sag = &survey.events().rows[0];
//! assert_eq!((sag.kind, sag.magnitude_percent), (Kind::Sag, Some(60.0)));
//! # Ok::<(), meas_core::Error>(())
//! ```

#![forbid(unsafe_code)]

mod channel;
mod events;
pub mod itic;
mod options;
mod quality;
#[doc(hidden)]
pub mod rms;
#[doc(hidden)]
pub mod rows;
mod spans;
mod supply;
mod survey;

pub use meas_core;

// For the report, and not part of the stable interface.
#[doc(hidden)]
pub use crate::channel::{harmonic_order, is_magnitude, meaning_of};
pub use crate::{
    events::{Event, Evidence, Kind, Observation},
    options::Options,
    quality::{Assessment, Indicator, LimitSet, Verdict},
    survey::{Findings, Survey},
};
