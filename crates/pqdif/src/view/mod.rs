//! The model as a [`Recording`](meas_core::Recording).
//!
//! Each observation is a group. Each series but its channel's time axis is a channel, with the id
//! `observation/channel/series`, and x in seconds after the observation's start.

mod channels;
mod describe;
mod inverse;
mod meaning;
pub mod names;
mod naming;
mod recording;
mod selection;

pub use self::recording::ViewOptions;
