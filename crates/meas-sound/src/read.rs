//! Opens the sound files that are not WAV.

use meas_core::{Bytes, Error, ReadOptions, Recording, Result, parse::excerpt};

#[cfg(feature = "codecs")]
use crate::codecs::stream::read;
use crate::encoded::Encoded;

/// Reads a FLAC, MP3, Ogg Vorbis or AIFF file, scaled so that ±1 is full scale.
///
/// All of it is decoded now, and kept in a temporary file unless it is short. The delay and the
/// padding that an MP3 file states are taken off.
///
/// # Errors
///
/// If the file is of no [`Encoded`] kind, holds another codec, or decodes to more than the limits
/// allow; without salvage, also if it is cut short or damaged.
/// Without the feature `codecs`, always.
pub fn read_encoded(bytes: Bytes, options: &ReadOptions) -> Result<Recording> {
    let Some(kind) = Encoded::of(&bytes) else {
        let cause = format!("expected FLAC, MP3, Ogg or AIFF, found {}", excerpt(&bytes));
        return Err(Error::not_this_format(cause).at(0));
    };
    read(kind, &bytes, options).map_err(|error| error.within(kind.title()))
}

#[cfg(not(feature = "codecs"))]
fn read(_: Encoded, _: &Bytes, _: &ReadOptions) -> Result<Recording> {
    Err(Error::unsupported("this build lacks the feature `codecs`"))
}
