//! `meas events` and `meas quality`.

pub(crate) mod events;
mod footnotes;
pub(crate) mod quality;
mod survey;
