//! FAMOS files in format 2: read, write, convert, edit and compare.

#![cfg_attr(fuzzing, no_main)]

#[path = "../../crates/famos/tests/it/exercise.rs"]
mod exercise;

use famos::Variant;

meas_fuzz::target!(|input: &[u8]| {
    if Variant::of(input).is_none_or(|variant| variant == Variant::Format2) {
        exercise::exercise(input);
    }
});
