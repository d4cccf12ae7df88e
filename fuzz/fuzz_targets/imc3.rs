//! FAMOS files in IMC3: read, write, convert, edit and compare.

#![no_main]

#[path = "../../crates/famos/tests/it/exercise.rs"]
mod exercise;

use famos::Variant;
use libfuzzer_sys::{Corpus, fuzz_target};

fuzz_target!(|input: &[u8]| -> Corpus {
    if Variant::of(input).is_some_and(|variant| variant != Variant::Imc3) {
        return Corpus::Reject;
    }
    exercise::exercise(input);
    Corpus::Keep
});
