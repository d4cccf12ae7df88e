//! PQDIF records and elements: parse, dump, write exactly, edit and compact.

#![cfg_attr(fuzzing, no_main)]

#[allow(dead_code)]
#[path = "../../crates/pqdif/tests/it/exercise.rs"]
mod exercise;

meas_fuzz::target!(exercise::physical);
