#![no_main]

#[path = "../../crates/meas-table/tests/import/exercise.rs"]
mod exercise;

libfuzzer_sys::fuzz_target!(|data: &[u8]| exercise::csv(data));
