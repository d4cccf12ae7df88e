//! Texts to and from the bytes of a code page, with nothing lost unnoticed.

use meas_core::{Encoding, Error, Result};

/// Fails also where an encoder would put a look-alike, as Shift JIS does for `¥`.
pub(crate) fn encode(encoding: Encoding, text: &str) -> Result<Vec<u8>> {
    let bytes = encoding.encode(text)?;
    if encoding.decode(&bytes) != text {
        return Err(Error::invalid(format!("{encoding} cannot hold the text {text:?}")));
    }
    Ok(bytes)
}

pub(super) const UNDECODABLE: &str = "bytes that are no text in the code page are read as U+FFFD";

/// Whether each U+FFFD in the decoded text was stored as that.
pub(crate) fn decodes(encoding: Encoding, bytes: &[u8]) -> bool {
    let text = encoding.decode(bytes);
    !text.contains(char::REPLACEMENT_CHARACTER)
        || encoding.encode(&text).is_ok_and(|same| same == bytes)
}
