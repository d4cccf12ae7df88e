//! Finds the next whole record after bytes that are none.
//!
//! A record has no signature, and any two bytes read as a length. So a place counts as the start
//! of a record only if several follow each other from there, with stamps that never fall.

use meas_core::{Bytes, Result, Series};

use super::{clusters::CLUSTER, records::RECORD_HEAD};
use crate::structure::little_endian;

/// This many records in a row are taken for no accident.
const CONVINCING_RUN: usize = 8;

pub(super) struct Resync<'a> {
    stream: &'a Series,
    /// Where the heads of the clusters say that records start.
    record_starts: &'a [u64],
    /// The whole stream, fetched only once it has turned out to be damaged.
    bytes: Option<Bytes>,
}

impl<'a> Resync<'a> {
    pub(super) fn new(stream: &'a Series, record_starts: &'a [u64]) -> Self {
        Self { stream, record_starts, bytes: None }
    }

    fn bytes(&mut self) -> Result<Bytes> {
        let bytes = match self.bytes.take() {
            Some(bytes) => bytes,
            None => self.stream.to_bytes()?,
        };
        Ok(self.bytes.insert(bytes).clone())
    }

    /// Whether what reads as a record from `start` to `end` is none, since others start inside it.
    pub(super) fn is_false_record(&mut self, start: u64, end: u64) -> Result<bool> {
        let next = self.record_starts.partition_point(|&at| at <= start);
        let inside = self.record_starts[next..].iter().take(2).filter(|&&at| at < end);
        if inside.clone().next().is_none() {
            return Ok(false);
        }
        let bytes = self.bytes()?;
        // A false length can land on a true record by luck, and one head can be wrong. Two are not.
        Ok(match inside.filter(|&&at| starts_run(&bytes, at as usize, 2)).count() {
            0 => false,
            1 => !starts_run(&bytes, start as usize, 2),
            _ => true,
        })
    }

    /// The first place after `position` where records start.
    pub(super) fn next_start(&mut self, position: u64) -> Result<Option<u64>> {
        // Later on, one record that ends the stream could be the inside of a record that is cut off.
        let fewest = if position == 0 { 1 } else { 2 };
        let bytes = self.bytes()?;
        for at in (position as usize + 4..bytes.len()).step_by(4) {
            if starts_run(&bytes, at, fewest) {
                let (start, length) = (at as u64, little_endian(&bytes[at..at + 2]));
                if !self.is_false_record(start, start + length)? {
                    return Ok(Some(start));
                }
            }
        }
        Ok(None)
    }
}

/// Whether a convincing run of records starts at `at`, or one of at least `fewest` that ends the stream.
fn starts_run(stream: &[u8], mut at: usize, fewest: usize) -> bool {
    let mut last_stamp = 0;
    for count in 1..=CONVINCING_RUN {
        let Some(head) = stream.get(at..at + RECORD_HEAD as usize) else { return false };
        let (length, stamp) = (little_endian(&head[..2]) as usize, little_endian(&head[2..]));
        if length < head.len() || at + length > stream.len() || stamp < last_stamp {
            return false;
        }
        (at, last_stamp) = (at + length.next_multiple_of(4), stamp);
        if at >= stream.len() {
            return count >= fewest;
        }
        let zeros =
            stream[at..].iter().take(CLUSTER as usize).take_while(|&&byte| byte == 0).count();
        // A false length easily lands in unused space, so one record before that proves nothing.
        if zeros == CLUSTER as usize || at + zeros == stream.len() {
            return count > 1;
        }
        at += zeros / 4 * 4;
    }
    true
}
