//! The streams of one battery, inside a sound container.

#![no_main]

#[allow(dead_code)]
#[path = "../../crates/adf/tests/it/exercise.rs"]
mod exercise;

libfuzzer_sys::fuzz_target!(|data: &[u8]| exercise::streams(data));
