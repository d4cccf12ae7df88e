//! The crate's tests, in one binary.

mod building;
mod building_layouts;
mod converting;
mod damage;
mod editing;
mod editing_files;
mod exercise;
mod format2_keys;
mod format2_samples;
mod imc3;
mod layout;
mod other_readers;
mod other_writers;
mod properties;
