//! Relic's sound codec: a modified cosine transform with coarsely quantised, sparse spectra.
//!
//! Code that is generic over `Simd` is `#[inline(always)]`: only inside `Simd::vectorize` may the
//! compiler use the instructions that were chosen at run time.

mod batch;
mod channel;
mod cosine;
mod decoder;
mod encoder;
mod plan;
mod search;
mod spectrum;
mod track;
mod transform;

pub(crate) use self::{channel::ChannelDecoder, track::Track};
pub use self::{decoder::Decoder, encoder::Encoder};

/// Spectra are on the scale of 16-bit samples, where this is full scale.
const FULL_SCALE: f32 = 32_768.0;
/// How many frames are decoded at once, each in its own lane of a vector.
const LANES: usize = 8;
