//! A record as a [`Recording`](meas_core::Recording), and back.
//!
//! The record is one group. Its channels are the analog ones, then the status ones, each with its
//! position as its id. All share one x axis, in seconds after the first sample.

mod inverse;
mod line_frequency;
pub mod names;
mod phase;
mod recording;

pub use self::recording::ViewOptions;
