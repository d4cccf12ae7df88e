//! Bare frames of Relic's codec, through the decoder and the encoder.

#![no_main]

#[allow(dead_code)]
#[path = "../../crates/relic-chunky/tests/it/exercise.rs"]
mod exercise;

libfuzzer_sys::fuzz_target!(|data: &[u8]| exercise::codec(data));
