//! Tables read as recordings.

#[cfg(feature = "arrow")]
mod arrow;
mod dialects;
mod exercise;
mod layouts;
mod safety;
mod support;
mod time;
