//! The PQDIF model and view, from a whole file or from bare bodies.

#![no_main]

#[allow(dead_code)]
#[path = "../../crates/pqdif/tests/it/exercise.rs"]
mod exercise;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if pqdif::sniff(data) {
        exercise::logical(data);
    } else {
        exercise::logical(&exercise::framed(data));
    }
});
