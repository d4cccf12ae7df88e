//! FDA and Relic AIFF-C, down to the samples.

#![cfg_attr(fuzzing, no_main)]

#[allow(dead_code)]
#[path = "../../crates/relic-chunky/tests/it/exercise.rs"]
mod exercise;

meas_fuzz::target!(exercise::sound);
