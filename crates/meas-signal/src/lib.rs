//! Chooses, joins, resamples and cuts the channels of recordings, lazily. It knows no file format.

#![forbid(unsafe_code)]

#[doc(hidden)]
pub mod clock;
mod dataset;
#[doc(hidden)]
pub mod select;

pub use crate::{
    dataset::{Dataset, NamedRecording},
    select::{Bound, Selection},
};
