//! Relic's sound codec: a modified cosine transform with coarsely quantised, sparse spectra.
//!
//! jTommy's specification of 2005 stops at the frames: its section "DATA" says only that they are
//! compressed. The description that this code follows is the section "The codec" of
//! `docs/relic.md`, and the results are tested against vgmstream's.
//!
//! Code that is generic over `Simd` is `#[inline(always)]`: only inside `Simd::vectorize` may the
//! compiler use the instructions that were chosen at run time.

mod batch;
pub(crate) mod channel;
mod dct;
mod decoder;
mod encoder;
mod mdct;
mod plan;
mod search;
mod spectrum;
pub(crate) mod track;

pub use self::{decoder::Decoder, encoder::Encoder};
