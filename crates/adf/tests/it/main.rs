//! The crate's tests, in one binary.

mod assess;
mod builder;
mod damage;
mod edits;
mod exercise;
mod layouts;
mod names;
mod properties;
mod samples;
mod support;
mod view;
