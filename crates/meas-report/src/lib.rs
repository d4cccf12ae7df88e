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
//! let mut png = Vec::new();
//! let options = PlotOptions::default().with_title("Test drive");
//! for warning in plot(file.recording(), ImageFormat::Png, &options, &mut png)? {
//!     eprintln!("{warning}");
//! }
//! assert!(png.starts_with(b"\x89PNG"));
//!
//! let mut html = Vec::new();
//! report(&[file], &ReportOptions::default(), &mut html)?;
//! assert!(html.starts_with(b"<!DOCTYPE html>"));
//! # Ok::<(), meas_core::Error>(())
//! ```
//!
//! [`plot`] takes any [`Recording`](meas_core::Recording), also one that a program has made.
//! [`report`] takes open files, and has sections that suit each format.

#![forbid(unsafe_code)]

mod chart;
mod choice;
mod layout;
mod markup;
mod plot;
mod power;
mod report;
mod words;

pub use meas_core;
pub use meas_formats;

pub use crate::{
    plot::{ImageFormat, PlotOptions, plot},
    report::{ReportOptions, report},
};
