//! Reads the records of timed texts one after the other.

use meas_core::{Bytes, Result, Series};

use crate::structure::little_endian;

pub(super) const RECORD_HEAD: u64 = 8;

/// Why there is no record at a place in the stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Flaw {
    /// The length reaches past the end of the stream, or over the start of other records.
    Cut,
    /// A length of 0 with more than zeros after it.
    EarlyEnd,
    ShortLength(u64),
}

pub(super) struct Records<'a> {
    stream: &'a Series,
    pub(super) position: u64,
    /// Bytes from `position` on that are already fetched.
    ahead: Bytes,
}

impl<'a> Records<'a> {
    const READ_AHEAD: u64 = 4096;

    pub(super) fn new(stream: &'a Series, position: u64) -> Self {
        Self { stream, position, ahead: Bytes::new() }
    }

    fn has(&mut self, count: u64) -> Result<bool> {
        if (self.ahead.len() as u64) < count {
            let end = self.position + count + Self::READ_AHEAD;
            self.ahead = self.stream.slice(self.position..end).to_bytes()?;
        }
        Ok(self.ahead.len() as u64 >= count)
    }

    fn advance(&mut self, count: u64) {
        self.position += count;
        self.ahead = self.ahead.slice((count as usize).min(self.ahead.len())..);
    }

    pub(super) fn skip_filler(&mut self) -> Result<()> {
        while self.has(4)? && self.ahead[..4] == [0; 4] {
            self.advance(4);
        }
        Ok(())
    }

    /// The next stamp and text.
    pub(super) fn next_record(&mut self) -> Result<Option<(u64, Bytes)>> {
        self.skip_filler()?;
        let length = self.ahead.get(..2).map_or(0, little_endian);
        if length < RECORD_HEAD || !self.has(length)? {
            return Ok(None);
        }
        let record = (little_endian(&self.ahead[2..8]), self.ahead.slice(8..length as usize));
        self.advance(length.next_multiple_of(4));
        Ok(Some(record))
    }

    /// Why there is no next record, unless the stream is simply over.
    pub(super) fn flaw(&self) -> Result<Option<Flaw>> {
        match little_endian(&self.ahead[..self.ahead.len().min(2)]) {
            0 => {}
            length @ ..RECORD_HEAD if self.ahead.len() > 1 => {
                return Ok(Some(Flaw::ShortLength(length)));
            }
            _ => return Ok(Some(Flaw::Cut)),
        }
        for block in
            self.stream.slice(self.position + 4..u64::MAX).blocks(Self::READ_AHEAD as usize)
        {
            if block?.iter().any(|&byte| byte != 0.0) {
                return Ok(Some(Flaw::EarlyEnd));
            }
        }
        Ok(None)
    }
}
