//! The streams of one battery, inside a sound container.

#![cfg_attr(fuzzing, no_main)]

#[allow(dead_code)]
#[path = "../../crates/adf/tests/it/exercise.rs"]
mod exercise;

meas_fuzz::target!(exercise::streams);
