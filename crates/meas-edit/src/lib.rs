//! Changes names, units, properties and limits in a file, and leaves the rest of it as it was.
//!
//! There is a module for each format. This crate is not part of the stable interface: programs use
//! `meas_convert::Edit`, which also opens the file and puts the result in its place.

#![forbid(unsafe_code)]
#![doc(hidden)]

pub mod adf;
mod changes;
pub mod comtrade;
mod edited;
pub mod famos;
pub mod pqdif;

pub use crate::{
    changes::{Changes, Limits},
    edited::{Edited, Editor},
};
