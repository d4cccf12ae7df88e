//! A whole ADF file, container and all.

#![no_main]

#[allow(dead_code)]
#[path = "../../crates/adf/tests/it/exercise.rs"]
mod exercise;

libfuzzer_sys::fuzz_target!(|data: &[u8]| exercise::container(data));
