//! Plots and self-contained HTML reports of recordings.
//!
//! Draw a test drive, then write a page about it that can be sent to anyone with a browser:
//!
//! ```
//! use meas_formats::{File, Options};
//! use meas_report::{ImageFormat, PlotOptions, ReportOptions, plot, report};
//!
//! let file = File::open("../../testdata/famos/drive.dat", &Options::default())?;
//!
//! let mut svg = Vec::new();
//! let options = PlotOptions::default().with_title("Test drive");
//! for warning in plot(file.recording(), ImageFormat::Svg, &options, &mut svg)? {
//!     eprintln!("{warning}");
//! }
//! assert!(svg.starts_with(b"<svg"));
//!
//! let mut html = Vec::new();
//! report(&[file], &ReportOptions::default(), &mut html)?;
//! assert!(html.starts_with(b"<!DOCTYPE html>"));
//! # Ok::<(), meas_core::Error>(())
//! ```
//!
//! [`plot`] takes any [`Recording`](meas_core::Recording), also one that a program has made.
//! [`report`] takes open files, and has sections that suit each format. [`report_on`] takes any
//! recording beside them.

#![forbid(unsafe_code)]

mod chart;
mod choice;
mod layout;
mod markup;
mod measurand;
mod observations;
mod plot;
mod report;
mod sets;
mod wording;
#[doc(hidden)]
pub mod zoom;

pub use meas_core;
pub use meas_formats;
pub use meas_power;

pub use crate::{
    plot::{ImageFormat, PlotOptions, plot},
    report::{ReportOptions, Subject, report, report_on},
};
