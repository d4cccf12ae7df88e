//! The crate's tests, in one binary.

mod builder;
mod damage;
mod edits;
mod exercise;
mod files;
mod layouts;
mod properties;
mod support;
mod view;
