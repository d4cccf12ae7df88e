//! The tree of chunks, in Chunky and AIFF-C.

#![cfg_attr(fuzzing, no_main)]

#[allow(dead_code)]
#[path = "../../crates/relic-chunky/tests/it/exercise.rs"]
mod exercise;

meas_fuzz::target!(exercise::chunky);
