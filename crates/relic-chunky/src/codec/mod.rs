//! Relic's sound codec: a modified cosine transform with coarsely quantised, sparse spectra.

mod decoder;
mod encoder;
mod plan;
mod search;
mod transform;

pub(crate) use self::decoder::{ChannelDecoder, Track};
pub use self::{decoder::Decoder, encoder::Encoder};

/// Spectra are on the scale of 16-bit samples, where this is full scale.
const FULL_SCALE: f32 = 32_768.0;
