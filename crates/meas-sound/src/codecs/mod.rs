//! FLAC, MP3, Ogg Vorbis, plain AIFF and compressed WAV, decoded by Symphonia.
//!
//! None of these gives a sample's place without decoding, and some not even their length, so a
//! file is decoded once, when it is opened, into a spool.

mod ogg;
mod sink;
pub(crate) mod stream;
pub(crate) mod wav;
