//! Plots and reports, seen from outside.

mod plot;
mod support;
