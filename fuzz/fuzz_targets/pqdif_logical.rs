//! The PQDIF model and view, from a whole file or from bare bodies.

#![cfg_attr(fuzzing, no_main)]

#[allow(dead_code)]
#[path = "../../crates/pqdif/tests/it/exercise.rs"]
mod exercise;

meas_fuzz::target!(|data: &[u8]| {
    if pqdif::sniff(data) {
        exercise::logical(data);
    } else {
        exercise::logical(&exercise::framed(data));
    }
});
