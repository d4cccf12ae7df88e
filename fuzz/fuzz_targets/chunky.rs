//! The tree of chunks, in Chunky and AIFF-C.

#![no_main]

#[allow(dead_code)]
#[path = "../../crates/relic-chunky/tests/it/exercise.rs"]
mod exercise;

libfuzzer_sys::fuzz_target!(|data: &[u8]| exercise::chunky(data));
