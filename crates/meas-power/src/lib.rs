//! Power quality of recordings, whatever format they came from.

#![forbid(unsafe_code)]

mod channel;
mod excursion;
pub mod itic;
pub mod rms;

pub use crate::{
    channel::{harmonic_order, is_line_voltage, is_magnitude},
    excursion::{Excursion, Judgement, Reference, judge},
};
