//! Plots and self-contained HTML reports of recordings.

#![forbid(unsafe_code)]

mod chart;
mod choice;
mod layout;
mod markup;
mod plot;
mod power;
mod words;

pub use plot::{ImageFormat, PlotOptions, plot};
