//! The crate's tests, in one binary.

mod building;
mod building_layouts;
mod converting;
mod damage;
mod editing;
mod exercise;
mod format2_keys;
mod format2_samples;
mod imc3;
mod layout;
mod properties;
