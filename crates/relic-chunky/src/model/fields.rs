//! Reads the fields in a chunk's body.

use meas_core::{
    Bytes, Encoding, Error, ReadOptions, Result, Text,
    parse::{Parsed, finish},
};

use crate::structure::Chunk;

/// A text of the file, which never says how it is encoded.
pub(crate) fn text(bytes: &[u8], options: &ReadOptions) -> Text {
    Text::new(bytes.to_vec(), options.encoding().unwrap_or_else(|| Encoding::guess(bytes)))
}

/// The body of a data chunk, for reading its fields and for placing errors in the file.
pub(super) struct Fields<'a> {
    pub(super) chunk: &'a Chunk,
    pub(super) body: Bytes,
}

impl<'a> Fields<'a> {
    pub(super) fn of(chunk: &'a Chunk) -> Self {
        Self { chunk, body: chunk.body().cloned().unwrap_or_default() }
    }

    /// Where this byte of the body is in the file.
    pub(super) fn offset(&self, in_body: usize) -> u64 {
        self.chunk.place.map_or(0, |place| place.body_offset) + in_body as u64
    }

    pub(super) fn place(&self, error: Error, in_body: usize) -> Error {
        error.at(self.offset(in_body)).within(self.chunk.label())
    }

    /// Runs `parser` from the start of the body, and gives the bytes that it leaves as well.
    pub(super) fn parse<T>(
        &self,
        parser: impl FnOnce(&[u8]) -> Parsed<'_, T>,
    ) -> Result<(Bytes, T)> {
        let (rest, value) = finish(&self.body, parser(&self.body))
            .map_err(|error| error.in_part_at(self.offset(0)).within(self.chunk.label()))?;
        Ok((self.body.slice_ref(rest), value))
    }
}
