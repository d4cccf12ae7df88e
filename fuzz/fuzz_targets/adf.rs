//! A whole ADF file, container and all.

#![cfg_attr(fuzzing, no_main)]

#[allow(dead_code)]
#[path = "../../crates/adf/tests/it/exercise.rs"]
mod exercise;

meas_fuzz::target!(exercise::container);
