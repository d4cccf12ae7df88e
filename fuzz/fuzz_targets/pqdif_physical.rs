//! PQDIF records and elements: parse, dump, write exactly, edit and compact.

#![no_main]

#[allow(dead_code)]
#[path = "../../crates/pqdif/tests/it/exercise.rs"]
mod exercise;

libfuzzer_sys::fuzz_target!(|data: &[u8]| exercise::physical(data));
