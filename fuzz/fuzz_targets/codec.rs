//! Bare frames of Relic's codec, through the decoder and the encoder.

#![cfg_attr(fuzzing, no_main)]

#[allow(dead_code)]
#[path = "../../crates/relic-chunky/tests/it/exercise.rs"]
mod exercise;

meas_fuzz::target!(exercise::codec);
