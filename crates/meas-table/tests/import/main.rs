//! Tables read as recordings.

#[cfg(feature = "arrow")]
mod arrow;
mod dialects;
#[cfg(feature = "excel")]
mod excel;
mod exercise;
#[cfg(feature = "arrow")]
mod footer;
mod headers;
mod instruments;
mod large;
mod layouts;
mod safety;
mod sheets;
mod support;
mod time;
