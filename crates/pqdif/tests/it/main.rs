//! The crate's integration tests, as one program.

mod builder;
mod damage;
mod editing;
mod exercise;
mod files;
mod import;
mod labels;
mod limits;
mod merge;
mod physical;
mod properties;
mod salvage;
mod selection;
mod series;
mod spec;
mod validation;
mod view;
