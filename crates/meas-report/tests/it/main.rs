//! Plots and reports, seen from outside.

mod plot;
mod report;
mod support;
