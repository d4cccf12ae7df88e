//! FDA and Relic AIFF-C, down to the samples.

#![no_main]

#[allow(dead_code)]
#[path = "../../crates/relic-chunky/tests/it/exercise.rs"]
mod exercise;

libfuzzer_sys::fuzz_target!(|data: &[u8]| exercise::sound(data));
