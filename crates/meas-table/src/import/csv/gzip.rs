//! Inflates a `.csv.gz`.

use std::io::{ErrorKind, Read};

use flate2::bufread::MultiGzDecoder;
use meas_core::{Bytes, Error, Limit, ReadOptions, Result, Warning};

use crate::import::scratch::Scratch;

/// The content of a gzip file, and any other file as it is.
pub(super) fn inflate(
    bytes: Bytes,
    reading: &ReadOptions,
    warnings: &mut Vec<Warning>,
) -> Result<Bytes> {
    if !bytes.starts_with(b"\x1f\x8b\x08") {
        return Ok(bytes);
    }
    let (mut decoder, mut buffer) = (MultiGzDecoder::new(&bytes[..]), vec![0; 1 << 16]);
    let mut content = Scratch::default();
    loop {
        match decoder.read(&mut buffer) {
            Ok(0) => return content.finish(),
            Ok(count) => content.push(&buffer[..count])?,
            Err(error) if error.kind() == ErrorKind::UnexpectedEof => break,
            // Only the checksum at the end finds damage, so nothing before it can be trusted.
            Err(error) => return Err(Error::damaged(error).within("gzip")),
        }
        reading.limits().check(Limit::InflatedBytes, content.len())?;
    }
    let cause = "the gzip file ends early";
    if !reading.salvage() {
        return Err(Error::damaged(cause).salvageable());
    }
    warnings.push(Warning::new(format!("{cause}; its whole lines are read")));
    let mut text = content.finish()?;
    let last_end = text.iter().rposition(|byte| matches!(byte, b'\n' | b'\r'));
    text.truncate(last_end.unwrap_or(0));
    Ok(text)
}
