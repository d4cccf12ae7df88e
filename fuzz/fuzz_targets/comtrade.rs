//! COMTRADE records, as a `.cff` or as a pair: read, write, convert, edit and compare.

#![no_main]

#[path = "../../crates/comtrade/tests/it/exercise.rs"]
mod exercise;

libfuzzer_sys::fuzz_target!(|data: &[u8]| exercise::exercise(data));
