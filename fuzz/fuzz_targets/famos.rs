//! FAMOS files in format 2: read, write, convert, edit and compare.

#![no_main]

#[path = "../../crates/famos/tests/it/exercise.rs"]
mod exercise;

use famos::Variant;
use libfuzzer_sys::{Corpus, fuzz_target};

fuzz_target!(|input: &[u8]| -> Corpus {
    if Variant::of(input).is_some_and(|variant| variant != Variant::Format2) {
        return Corpus::Reject;
    }
    exercise::exercise(input);
    Corpus::Keep
});
