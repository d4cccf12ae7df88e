//! COMTRADE records, as a `.cff` or as a pair: read, write, convert, edit and compare.

#![cfg_attr(fuzzing, no_main)]

#[path = "../../crates/comtrade/tests/it/exercise.rs"]
mod exercise;

meas_fuzz::target!(exercise::exercise);
